//! The page's requests. None of them names a path: a workbook arrives as bytes, and files leave as bytes.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use sched::Files;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::change::Change;
use crate::download::Download;
use crate::guard::{self, Guard};
use crate::refusal::Refusal;
use crate::scenario::Scenario;
use crate::search::{Planner, Search};
use crate::session::Session;
use crate::{page, view};

const MOST_COMMAND_BYTES: usize = 64 << 10;
const MOST_WORKBOOK_BYTES: usize = 32 << 20;

type Shared = State<Arc<Planner>>;

pub(crate) fn router(planner: Arc<Planner>, guard: Guard) -> Router {
    let page = Html(page::html(&guard.nonce));
    Router::new()
        .route("/", get(page))
        .route("/status", get(status))
        .route("/plan", get(plan))
        .route("/why-late", get(why_late))
        .route("/load", get(load))
        .route("/download", get(download))
        .route("/command", post(command))
        .route("/workbook", post(workbook).layer(DefaultBodyLimit::max(MOST_WORKBOOK_BYTES)))
        .layer(DefaultBodyLimit::max(MOST_COMMAND_BYTES))
        .layer(middleware::from_fn_with_state(guard, guard::check))
        .with_state(planner)
}

/// Does the work where it holds up no other request.
async fn answer<T: IntoResponse>(work: impl FnOnce() -> Result<T, Refusal> + Send + 'static) -> Response {
    let refuse = |refusal: Refusal| (StatusCode::UNPROCESSABLE_ENTITY, Json(refusal));
    let done = tokio::task::spawn_blocking(move || work().map_err(refuse).into_response()).await;
    done.unwrap_or_else(|_| {
        (StatusCode::INTERNAL_SERVER_ERROR, "The board failed; please report this.").into_response()
    })
}

async fn status(State(planner): Shared) -> Response {
    answer(move || {
        // Read first, so that a search that has ended has also given its last plan.
        let searching_for = planner.searching_for().map(|time| time.as_secs_f64());
        let mut session = planner.session();
        let (unread_file, (on_trial, undoable)) = (session.unread_file(), session.labels());
        Ok(Json(json!({
            "revision": session.revision, "isOpen": session.current().is_ok(), "searchingFor": searching_for,
            "onTrial": on_trial, "undoable": undoable, "unreadFile": unread_file,
            "faults": session.faults.as_ref().map(|faults| &faults.0), "unsaved": session.unsaved,
        })))
    })
    .await
}

/// Which scenario a request is about.
#[derive(Deserialize)]
struct Side {
    #[serde(default)]
    before: bool,
}

impl Side {
    fn of(&self, planner: &Planner) -> Result<Arc<Scenario>, Refusal> {
        let session = planner.session();
        session.before().filter(|_| self.before).map_or_else(|| session.current(), Ok)
    }
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

async fn plan(State(planner): Shared, Query(side): Query<Side>) -> Response {
    #[derive(serde::Serialize)]
    struct Answer {
        plan: view::PlanView,
        comparison: Option<Value>,
    }
    answer(move || {
        let (before, after) = {
            let session = planner.session();
            (session.before(), session.current()?)
        };
        let plan = view::plan(before.as_ref().filter(|_| side.before).unwrap_or(&after));
        Ok(Json(Answer { plan, comparison: before.map(|before| view::comparison(&before, &after)) }))
    })
    .await
}

async fn why_late(State(planner): Shared, Query(side): Query<Side>, Query(order): Query<Named>) -> Response {
    answer(move || Ok(Json(view::why_late(&*side.of(&planner)?, &order.name)))).await
}

async fn load(State(planner): Shared, Query(side): Query<Side>) -> Response {
    answer(move || Ok(Json(view::load(&*side.of(&planner)?)))).await
}

#[derive(Deserialize)]
struct Wanted {
    file: Download,
}

async fn download(State(planner): Shared, Query(side): Query<Side>, Query(wanted): Query<Wanted>) -> Response {
    answer(move || wanted.file.of(&*side.of(&planner)?)).await
}

async fn workbook(State(planner): Shared, Query(file): Query<Named>, bytes: Bytes) -> Response {
    let open = move |session: &mut Session| session.open_other(Some(Files::one(&file.name, bytes)));
    answer(move || planner.command(|session| Ok((Json(open(session)?), Some(Search::Free))))).await
}

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
enum Command {
    Change { changes: Vec<Change> },
    Quote { order: String, product: String, quantity: f64, is_urgent: bool },
    Optimise { is_steady: bool },
    Stop,
    Keep,
    Undo,
    Discard,
    Reload,
    Template,
}

async fn command(State(planner): Shared, Json(command): Json<Command>) -> Response {
    answer(move || planner.command(|session| obey(command, session)).map(Json)).await
}

/// The answer, and the search to start.
fn obey(command: Command, session: &mut Session) -> Result<(Value, Option<Search>), Refusal> {
    let mut search = None;
    match command {
        Command::Change { changes } => {
            let label = Vec::from_iter(changes.iter().map(Change::describe)).join("; ");
            session.push(label, session.current()?.changed(&changes)?)?;
        }
        Command::Quote { order, product, quantity, is_urgent } => {
            let before = session.current()?;
            let (after, end) = before.quoted(&order, &product, quantity, is_urgent)?;
            let answer = json!({"end": end, "comparison": view::comparison(&before, &after)});
            let label = after.facts.changes.last().map(Change::describe).unwrap_or_default();
            return session.push(label, after).map(|()| (answer, None));
        }
        Command::Optimise { is_steady } => {
            let label = if is_steady { "Re-optimised with few moves" } else { "Re-optimised" };
            session.push(label.into(), Scenario::clone(&*session.current()?))?;
            search = Some(if is_steady { Search::Steady } else { Search::Free });
        }
        Command::Stop => {}
        Command::Keep => session.keep(),
        Command::Undo => session.undo(false)?,
        Command::Discard => session.undo(true)?,
        Command::Reload => search = session.reload()?.then_some(Search::Free),
        Command::Template => search = session.open_other(None).map(|()| Some(Search::Free))?,
    }
    Ok((Value::Null, search))
}
