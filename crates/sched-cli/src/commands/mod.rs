//! A module for each subcommand.

mod check;
mod inspect;
mod instances;
mod methods;
mod model;
mod solve;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::CommandFactory;
use sched_core::{Problem, Schedule};

use crate::arguments::{Arguments, Command};
use crate::dates::Reach;
use crate::family::with_family;
use crate::source::Source;
use crate::terminal;

pub(crate) fn run(command: Command, started: Instant) -> Result<ExitCode> {
    match command {
        Command::Solve(arguments) => return solve::run(&arguments, started),
        Command::Check { input, schedule, now } => return check::run(&input, &schedule, now.as_deref()),
        Command::Inspect { input, order } => inspect::run(&input, order.as_deref()),
        Command::Convert { input, target } => instances::convert(&input, &target),
        Command::Model { input, target } => {
            let source = Source::open(&input)?;
            with_family!(source.family, P => model::run(&source.into_instance::<P>(&input, Reach::default())?, &target))
        }
        Command::Generate { family, settings, seed, variant, target } => {
            with_family!(family, P => instances::write(&instances::generate::<P>(&settings, seed, variant)?, &target, None))
        }
        Command::Example { family, start, target } => instances::example(family, start.as_deref(), &target),
        Command::Methods { family } => methods::run(family),
        Command::Schema { family: Some(family) } => terminal::emit(with_family!(family, P => P::json_schema()).as_bytes()),
        Command::Schema { family: None } => terminal::emit(Schedule::json_schema().as_bytes()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sched", &mut script);
            terminal::emit(&script)
        }
    }
    .map(|()| ExitCode::SUCCESS)
}
