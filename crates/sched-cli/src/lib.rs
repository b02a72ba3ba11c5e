//! The `sched` command: arguments, the terminal and signals, over the crate `sched`. It is a library so that the Python
//! package can install the command too.

mod arguments;
mod commands;
mod progress;
mod signals;
mod terminal;

use std::ffi::OsString;
use std::time::Instant;

use clap::Parser;
use tracing::Level;

use crate::arguments::Arguments;

const DONE: u8 = 0;
/// No schedule, or a schedule that fails its check.
const NO_SCHEDULE: u8 = 1;
const BAD_INPUT: u8 = 2;

/// Runs the command on these arguments, the first of which is its name, and returns its exit status. It takes over the
/// process's logging and signals, and exits on a usage error, so call it once, from `main`.
pub fn run(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    let started = Instant::now();
    let arguments = Arguments::parse_from(arguments);
    if arguments.verbose > 0 {
        let level = if arguments.verbose > 1 { Level::DEBUG } else { Level::INFO };
        let logs = tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).with_target(false);
        _ = logs.with_timer(tracing_subscriber::fmt::time::uptime()).log_internal_errors(false).try_init();
    }
    commands::run(arguments.command, started).unwrap_or_else(|error| {
        let own = error.downcast_ref::<sched::Error>();
        terminal::error(&own.map_or_else(|| format!("{error:#}"), sched::Error::with_flags));
        if own.is_some_and(sched::Error::is_solver_failure) { NO_SCHEDULE } else { BAD_INPUT }
    })
}
