//! The papers' experiments, and the benchmark. `cargo xtask` builds this program and runs it.
#![expect(clippy::print_stderr, reason = "it talks to the researcher")]

mod bench;
mod cluster;
mod dialogue;
mod job;
mod lab;
mod papers;
mod plot;
mod report;
mod reproduce;
mod results;
mod runner;
mod statistics;
mod store;
mod subject;
mod verdict;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Rebuild a paper's tables and figures, and test its claims
    Reproduce(reproduce::Arguments),
    /// Measure `auto` against public records, the papers' methods and OR-Tools CP-SAT
    Bench(bench::Arguments),
    /// Do the runs that come on standard input, as a worker does
    #[command(hide = true)]
    Work,
}

fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Reproduce(arguments) => reproduce::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Work => runner::serve(),
    };
    done.map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
