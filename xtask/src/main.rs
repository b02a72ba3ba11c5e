//! `cargo xtask`: gets what a chore needs, then has cargo do it.
#![expect(clippy::print_stderr, reason = "it talks to the developer")]

mod chores;
mod process;
mod python;
mod system;

use std::process::ExitCode;

const USAGE: &str = "\
usage: cargo xtask COMMAND

  test        run every test, first getting the outside programs that they need
  lint        rustfmt, clippy, rustdoc, ruff, mypy, Biome and tsc, with warnings denied
  reproduce   rebuild a paper's tables and figures; see `cargo xtask reproduce --help`
  bench       measure `auto` against public records, the papers and CP-SAT; see `cargo xtask bench --help`
  bench-board time the planning board in Chromium; `--screenshot FILE` also takes the README's picture";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let done = match arguments.split_first().map(|(command, rest)| (command.as_str(), rest)) {
        Some(("test", [])) => chores::test(),
        Some(("lint", [])) => chores::lint(),
        Some(("bench-board", rest)) => chores::bench_board(rest),
        Some(("reproduce" | "bench", _)) => chores::experiment(&arguments),
        other => {
            eprintln!("{USAGE}");
            return if matches!(other, Some(("help" | "--help" | "-h", _))) { ExitCode::SUCCESS } else { 2.into() };
        }
    };
    done.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
