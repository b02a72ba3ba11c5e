//! A module for each subcommand.

mod check;
mod instances;
mod methods;
mod model;
mod solve;

use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use sched_core::Problem;

use crate::arguments::Command;
use crate::family::with_family;
use crate::input::Source;

pub(crate) fn run(command: Command, started: Instant) -> Result<ExitCode> {
    match command {
        Command::Solve(arguments) => return solve::run(&arguments, started),
        Command::Check { input, schedule } => {
            let source = Source::open(&input)?;
            return with_family!(source.family, P => check::run(&source.into_instance::<P>(&input)?, &schedule, &input));
        }
        Command::Convert { input, target } => {
            let source = Source::open(&input)?;
            with_family!(source.family, P => instances::write(&source.into_instance::<P>(&input)?, &target, Some(&input.file)))
        }
        Command::Model { input, target } => {
            let source = Source::open(&input)?;
            with_family!(source.family, P => model::run(&source.into_instance::<P>(&input)?, &target))
        }
        Command::Generate { family, settings, seed, variant, target } => {
            with_family!(family, P => instances::write(&instances::generate::<P>(&settings, seed, variant)?, &target, None))
        }
        Command::Example { family, target } => with_family!(family, P => instances::write(&P::example(), &target, None)),
        Command::Methods { family } => methods::run(family),
    }
    .map(|()| ExitCode::SUCCESS)
}
