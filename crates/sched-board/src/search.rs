//! The session, and the search that improves its plan in the background.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use sched::{SolveOptions, Status, Stop};

use crate::refusal::Refusal;
use crate::session::Session;

/// A search shows its plan only as it ends. So the board runs one after another, each from the last one's plan and twice
/// as long: the first answer comes at once, and most of the time still goes to long searches.
const FIRST_ROUND: Duration = Duration::from_millis(250);
const LONGEST_ROUND: Duration = Duration::from_secs(8);
/// A steady search has one round, since the next would count its moves from another plan.
const STEADY_ROUND: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Search {
    Free,
    Steady,
}

struct Running {
    stop: Stop,
    thread: JoinHandle<()>,
}

pub(crate) struct Planner {
    session: Mutex<Session>,
    /// Held throughout a command, so that commands take turns.
    running: Mutex<Option<Running>>,
    searching_since: Mutex<Option<Instant>>,
    time_limit: Duration,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn end(running: &mut Option<Running>) {
    if let Some(Running { stop, thread }) = running.take() {
        stop.request();
        _ = thread.join();
    }
}

impl Planner {
    pub(crate) fn new(session: Session, time_limit: Duration) -> Self {
        Self { session: session.into(), running: None.into(), searching_since: None.into(), time_limit }
    }

    pub(crate) fn session(&self) -> MutexGuard<'_, Session> {
        lock(&self.session)
    }

    /// How long the running search has taken.
    pub(crate) fn searching_for(&self) -> Option<Duration> {
        lock(&self.searching_since).map(|since| since.elapsed())
    }

    pub(crate) fn stop(&self) {
        end(&mut lock(&self.running));
    }

    pub(crate) fn improve_first_plan(self: &Arc<Self>) {
        _ = self.command(|_| Ok(((), Some(Search::Free))));
    }

    /// Ends any search, keeping its best plan; does the work; and starts the search that it asks for.
    pub(crate) fn command<T>(
        self: &Arc<Self>,
        work: impl FnOnce(&mut Session) -> Result<(T, Option<Search>), Refusal>,
    ) -> Result<T, Refusal> {
        let mut running = lock(&self.running);
        end(&mut running);
        *lock(&self.searching_since) = None;
        let (answer, search) = work(&mut self.session())?;
        if let Some(search) = search {
            let (planner, stop) = (Arc::clone(self), Stop::new());
            let heeded = stop.clone();
            *lock(&self.searching_since) = Some(Instant::now());
            let thread = std::thread::Builder::new().spawn(move || {
                _ = planner.search(search, &heeded);
                *lock(&planner.searching_since) = None;
            });
            *running = Some(Running { stop, thread: thread.map_err(|error| Refusal::new(error.to_string()))? });
        }
        Ok(answer)
    }

    fn search(&self, search: Search, stop: &Stop) -> Result<(), Refusal> {
        let (began, is_steady) = (Instant::now(), search == Search::Steady);
        let mut round = if is_steady { STEADY_ROUND } else { FIRST_ROUND };
        let first_seed = self.session().revision;
        for seed in first_seed.. {
            let (scenario, left) = (self.session().current()?, self.time_limit.saturating_sub(began.elapsed()));
            if stop.is_requested() || left.is_zero() {
                break;
            }
            let options = SolveOptions::new().seed(seed).stop(stop.clone()).time_limit(round.min(left));
            let found = scenario.searched(options, is_steady)?;
            let is_optimal = found.plan.status() == Status::Optimal;
            if is_optimal || found.plan.tasks() != scenario.plan.tasks() {
                self.session().improve(Arc::new(found));
            }
            if is_optimal || is_steady {
                break;
            }
            round = LONGEST_ROUND.min(2 * round);
        }
        Ok(())
    }
}
