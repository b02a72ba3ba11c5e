//! The `sched` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    sched_cli::run(std::env::args_os()).into()
}
