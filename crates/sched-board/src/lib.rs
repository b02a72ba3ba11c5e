//! The planning board behind `sched serve`. Its routes are private to its page, and change with it.

mod change;
mod download;
mod guard;
mod page;
mod refusal;
mod routes;
mod scenario;
mod search;
mod session;
mod settings;
mod store;
mod view;
mod watch;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use sched::Stop;

use crate::guard::Guard;
use crate::search::Planner;
use crate::session::Session;
pub use crate::settings::Settings;

/// How soon the server notices that it is to stop.
const POLLING: Duration = Duration::from_millis(50);

/// Why a board cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read or written. A workbook's own faults are shown on the board instead.
    #[error("{}", .0.with_flags())]
    File(sched::Error),
    /// The port is taken, or the system refuses a server.
    #[error("cannot listen on loopback; give another --port, or leave it out: {0}")]
    Listen(io::Error),
}

/// A board that is ready to serve.
pub struct Board {
    listener: TcpListener,
    guard: Guard,
    planner: Arc<Planner>,
}

impl Board {
    /// Takes the port, and opens the workbook or what an earlier board kept of it.
    pub fn open(settings: &Settings) -> Result<Self, Error> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, settings.port)).map_err(Error::Listen)?;
        let guard = listener.local_addr().and_then(|address| Guard::new(address.port())).map_err(Error::Listen)?;
        let (session, is_new) = Session::open(settings).map_err(Error::File)?;
        let planner = Arc::new(Planner::new(session, settings.time_limit));
        if is_new {
            planner.improve_first_plan();
        }
        Ok(Self { listener, guard, planner })
    }

    /// The address of its page, with the token that every request needs.
    pub fn url(&self) -> String {
        self.guard.url()
    }

    /// The file that keeps its changes.
    pub fn state_path(&self) -> PathBuf {
        self.planner.session().state_path().to_owned()
    }

    /// Serves until `stop` is requested. A running search then ends, and its best plan is kept.
    pub fn serve(self, stop: &Stop) -> Result<(), Error> {
        let router = routes::router(Arc::clone(&self.planner), self.guard);
        let serve = async {
            self.listener.set_nonblocking(true)?;
            tokio::spawn(axum::serve(tokio::net::TcpListener::from_std(self.listener)?, router).into_future());
            while !stop.is_requested() {
                tokio::time::sleep(POLLING).await;
            }
            Ok(())
        };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let served = runtime.and_then(|runtime| runtime.block_on(serve));
        self.planner.stop();
        served.map_err(Error::Listen)
    }
}
