//! The chores. Everything that turns HiGHS on uses the release profile, so that HiGHS is compiled once.

use std::process::{Command, ExitCode};

use anyhow::Result;

use crate::process::{cargo, run, target};
use crate::{python, system};

/// The `highs` crate cannot read LP or MPS files, so that test uses the Python package of HiGHS.
const HIGHSPY: &str = "highspy==1.16.1";

pub(crate) fn test() -> Result<ExitCode> {
    system::require(system::HIGHS.iter().chain([&system::BROWSER]))?;
    let python = python::environment("test", &[HIGHSPY])?;
    let browser = system::browser().unwrap_or_default();
    eprintln!("testing the default build, with debug assertions");
    run(cargo("test --locked --workspace --no-fail-fast -- --include-ignored").env("SCHED_BROWSER", browser))?;
    announce_highs()?;
    eprintln!("testing with HiGHS");
    run(cargo("test --locked --release --workspace --features highs --no-fail-fast --test *_highs")
        .env("SCHED_PYTHON", python))?;
    Ok(ExitCode::SUCCESS)
}

pub(crate) fn lint() -> Result<ExitCode> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --locked --workspace --all-targets -- -D warnings"))?;
    run(cargo("doc --locked --workspace --no-deps --lib").env("RUSTDOCFLAGS", "-D warnings"))?;
    system::require(&system::HIGHS)?;
    announce_highs()?;
    run(&mut cargo("clippy --locked --release --workspace --all-targets --features highs -- -D warnings"))?;
    Ok(ExitCode::SUCCESS)
}

/// Builds the experiments, optimised and with HiGHS, and hands them the arguments.
pub(crate) fn experiment(arguments: &[String]) -> Result<ExitCode> {
    let program = if arguments.len() == 1 || arguments.iter().any(|argument| argument == "--help" || argument == "-h") {
        run(&mut cargo("build --locked --package sched-experiments"))?;
        "debug/sched-experiments"
    } else {
        system::require(&system::HIGHS)?;
        announce_highs()?;
        run(&mut cargo("build --locked --release --package sched-experiments --features highs"))?;
        "release/sched-experiments"
    };
    let status = Command::new(target()?.join(program)).args(arguments).env("SCHED_TARGET", target()?).status()?;
    Ok(ExitCode::from(status.code().unwrap_or(1) as u8))
}

fn announce_highs() -> Result<()> {
    let builds = target()?.join("release/build").read_dir().into_iter().flatten().flatten();
    if !builds.into_iter().any(|build| build.path().join("out/include/highs").exists()) {
        eprintln!("HiGHS will be compiled from source. This happens once, and takes about ten CPU-minutes.");
    }
    Ok(())
}
