//! The `sched` command: arguments, files, progress and signals.

mod arguments;
mod commands;
mod dates;
mod family;
mod files;
mod interrupt;
mod output;
mod progress;
mod results;
mod source;
mod terminal;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use sched_core::SolveError;
use tracing::Level;

use crate::arguments::Arguments;

/// No schedule, or a schedule that fails its check.
const NO_SCHEDULE: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let started = Instant::now();
    let arguments = Arguments::parse();
    if arguments.verbose > 0 {
        let level = if arguments.verbose > 1 { Level::DEBUG } else { Level::INFO };
        let logs = tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).with_target(false);
        logs.with_timer(tracing_subscriber::fmt::time::uptime()).log_internal_errors(false).init();
    }
    commands::run(arguments.command, started).unwrap_or_else(|error| {
        terminal::tell(&format!("error: {error:#}"));
        let is_ours = matches!(error.downcast_ref(), Some(SolveError::Backend(_) | SolveError::Rejected(_)));
        ExitCode::from(if is_ours { NO_SCHEDULE } else { BAD_INPUT })
    })
}
