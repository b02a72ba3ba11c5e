//! `sched check`.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use sched_core::Problem;
use sched_core::toolkit::counted;

use crate::arguments::Input;
use crate::{NO_SCHEDULE, input, terminal};

pub(super) fn run<P: Problem>(instance: &P, path: &Path, input: &Input) -> Result<ExitCode> {
    match instance.check(&input::read_schedule(path, input.encoding.as_deref())?) {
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
