//! A module for each subcommand.

mod check;
mod inspect;
mod instances;
mod methods;
mod serve;
mod solve;

use std::time::Instant;

use anyhow::Result;
use clap::CommandFactory;
use sched::{Family, Instance, Schedule};

use crate::arguments::{Arguments, Command};
use crate::{DONE, terminal};

/// Returns the exit status.
pub(crate) fn run(command: Command, started: Instant) -> Result<u8> {
    match command {
        Command::Solve(arguments) => return solve::run(&arguments, started),
        Command::Check { input, schedule, now } => return check::run(&input, &schedule, now.as_deref()),
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Inspect { input, order } => inspect::run(&input, order.as_deref()),
        Command::Convert { input, target } => instances::convert(&input, &target),
        Command::Model { input, target } => instances::model(&input.open()?.instance()?, &target),
        Command::Generate { family, settings, seed, variant, target } => {
            let instance = variant.into_iter().try_fold(family.generate(&settings, seed)?, Instance::with_variant)?;
            instances::write(&instance, &target, None)
        }
        Command::Example { family, start, target } => instances::example(family, start.as_deref(), &target),
        Command::Methods { family } => methods::run(family),
        Command::Schema { family } => {
            terminal::emit(family.map_or_else(Schedule::json_schema, Family::json_schema).as_bytes())
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sched", &mut script);
            terminal::emit(&script)
        }
    }
    .map(|()| DONE)
}
