//! `sched check`.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use sched_core::Problem;
use sched_core::toolkit::counted;

use crate::arguments::Input;
use crate::dates::Reach;
use crate::family::with_family;
use crate::files::PlanFile;
use crate::source::Source;
use crate::{NO_SCHEDULE, files, terminal};

pub(super) fn run(input: &Input, path: &Path) -> Result<ExitCode> {
    let (source, plan) = (Source::open(input)?, files::read_plan(path, &input.conventions)?);
    let reach = Reach { plan: Some(&plan.schedule), now: None };
    with_family!(source.family, P => check(&source.into_instance::<P>(input, reach)?, plan))
}

fn check<P: Problem>(instance: &P, plan: PlanFile) -> Result<ExitCode> {
    match instance.check(&plan.for_instance(instance)) {
        Ok(objective) => {
            let lines = terminal::labelled(sched_report::objective_lines(&objective, instance.clock()));
            terminal::show(&format!("valid\n{lines}")).map(|()| ExitCode::SUCCESS)
        }
        Err(violations) => {
            let heading = format!("invalid: {}", counted(violations.len(), "broken rule"));
            let lines = terminal::labelled(violations.into_iter().map(|v| (v.rule.to_owned(), v.message)).collect());
            terminal::show(&format!("{heading}\n{lines}")).map(|()| NO_SCHEDULE.into())
        }
    }
}
