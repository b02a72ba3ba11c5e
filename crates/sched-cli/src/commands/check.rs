//! `sched check`.

use std::path::Path;

use anyhow::Result;
use sched::{Plan, StoredPlan};
use sched_core::toolkit::counted;

use crate::arguments::Input;
use crate::{DONE, NO_SCHEDULE, terminal};

pub(super) fn run(input: &Input, path: &Path, now: Option<&str>) -> Result<u8> {
    match input.open()?.check(StoredPlan::open(path, &input.options()?)?, input.now(now)?) {
        Ok(plan) => terminal::show(&format!("valid\n{}", terminal::labelled(figures(&plan)))).map(|()| DONE),
        Err(error) if error.violations().is_empty() => Err(error.into()),
        Err(error) => {
            let heading = format!("invalid: {}", counted(error.violations().len(), "broken rule"));
            let lines = error.violations().iter().map(|broken| (broken.rule.to_owned(), broken.message.clone()));
            terminal::show(&format!("{heading}\n{}", terminal::labelled(lines.collect()))).map(|()| NO_SCHEDULE)
        }
    }
}

fn figures(plan: &Plan) -> Vec<(String, String)> {
    let mut lines = Vec::from_iter(sched_report::orders_line(&plan.chart()).map(|orders| ("orders".into(), orders)));
    lines.extend(sched_report::objective_lines(plan.objective(), plan.clock()));
    lines.extend(plan.schedule().now().map(|now| {
        let started = counted(plan.tasks().iter().filter(|task| task.start < now).count(), "task");
        ("taken as fact".into(), format!("{started} that started before {}", plan.clock().moment(now)))
    }));
    lines
}
