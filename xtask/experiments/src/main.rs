//! The papers' experiments. `cargo xtask` builds this program, optimised and with HiGHS, and runs it.
#![expect(clippy::print_stderr, reason = "it talks to the researcher")]

mod job;
mod lab;
mod papers;
mod plot;
mod report;
mod reproduce;
mod results;
mod statistics;
mod store;
mod subject;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Rebuild a paper's tables and figures, and test its claims
    Reproduce(reproduce::Arguments),
}

fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Reproduce(arguments) => reproduce::run(&arguments),
    };
    done.map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
