//! Ctrl-C. The first ends the search and keeps its result; the second ends the process, but never in mid-write.

use std::sync::{Mutex, PoisonError};

use sched_core::Stop;

const INTERRUPTED: i32 = 130;

static WRITING: Mutex<()> = Mutex::new(());

/// The switch that Ctrl-C throws.
pub(crate) fn install() -> Stop {
    let stop = Stop::new();
    let thrown = stop.clone();
    let installed = ctrlc::set_handler(move || {
        if thrown.is_requested() {
            shielded(|| std::process::exit(INTERRUPTED));
        }
        thrown.request();
    });
    if let Err(error) = installed {
        tracing::warn!(%error, "Ctrl-C will not keep the best schedule");
    }
    stop
}

/// Runs `work` to its end even if a second Ctrl-C comes meanwhile.
pub(crate) fn shielded<T>(work: impl FnOnce() -> T) -> T {
    let _guard = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    work()
}
