//! `sched check`.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use sched_core::toolkit::counted;
use sched_core::{Problem, Schedule};

use crate::arguments::Input;
use crate::dates::{Now, Reach};
use crate::family::with_family;
use crate::files::PlanFile;
use crate::source::Source;
use crate::{NO_SCHEDULE, files, terminal};

pub(super) fn run(input: &Input, path: &Path, now: Option<&str>) -> Result<ExitCode> {
    let (source, plan) = (Source::open(input)?, files::read_plan(path, &input.conventions)?);
    let now = now.map(|text| Now::parse(text, &input.conventions)).transpose()?;
    let replanned = plan.schedule.now().and_then(|now| plan.schedule.clock().exact_date(now)).map(Now::Date);
    let reach = Reach { plan: Some(&plan.schedule), now: now.or(replanned), ..Reach::default() };
    with_family!(source.family, P => check(&source.into_instance::<P>(input, reach)?, plan, now))
}

fn check<P: Problem>(instance: &P, plan: PlanFile, now: Option<Now>) -> Result<ExitCode> {
    let (clock, plan) = (instance.clock(), plan.for_instance(instance).on_clock(instance.clock()));
    let plan = now.map(|now| now.on(clock)).transpose()?.into_iter().fold(plan, Schedule::replanned_at);
    match instance.check(&plan) {
        Ok(objective) => {
            let orders = sched_report::orders_line(&instance.chart(plan.tasks()));
            let mut lines = Vec::from_iter(orders.map(|orders| ("orders".into(), orders)));
            lines.extend(sched_report::objective_lines(&objective, clock));
            lines.extend(plan.now().map(|now| {
                let started = counted(plan.tasks().iter().filter(|task| task.start < now).count(), "task");
                ("taken as fact".into(), format!("{started} that started before {}", clock.moment(now)))
            }));
            terminal::show(&format!("valid\n{}", terminal::labelled(lines))).map(|()| ExitCode::SUCCESS)
        }
        Err(violations) => {
            let heading = format!("invalid: {}", counted(violations.len(), "broken rule"));
            let lines = terminal::labelled(violations.into_iter().map(|v| (v.rule.to_owned(), v.message)).collect());
            terminal::show(&format!("{heading}\n{lines}")).map(|()| NO_SCHEDULE.into())
        }
    }
}
