//! The rules, tested on the instance as stated. No method shares this code.

use std::collections::BTreeMap;

use sched_core::toolkit::{Audit, Micros, micros, show_micros};
use sched_core::{Objective, Problem, Task, Violation};

use crate::Instance;
use crate::builder::Fixture;

fn begin(task: &Task) -> Micros {
    micros(task.start) + micros(task.setup)
}

pub(crate) fn check(instance: &Instance, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
    let (stated, indexed, index, clock) =
        (&instance.stated, &instance.shop.orders, instance.order_index(), instance.clock());
    let mut audit = Audit::new(clock);
    let rows = audit
        .rows(tasks, stated.lines.iter().map(|line| line.id.as_str()), |task| index.get(task.id.as_str()).copied());
    let (mut done, mut uses) = (vec![None; indexed.len()], BTreeMap::<_, Vec<&Task>>::new());
    for ((line, row), number) in stated.lines.iter().zip(&rows).zip(0..) {
        let mut last_model = None;
        for &(order, task) in row {
            let setup = line
                .setups
                .as_ref()
                .zip(last_model.replace(indexed[order].model))
                .map(|(rows, last)| rows[last][indexed[order].model]);
            match stated.orders[order].times[number] {
                Some(time) => audit.setup_and_work(task, clock.ticks(setup.unwrap_or_default()), clock.ticks(time)),
                None => audit.ineligible(task),
            }
            if done[order].replace(task).is_some() {
                audit.report("repeated", format!("`{}` is done twice", task.id));
            }
            if let Some(fixture) = indexed[order].fixture {
                uses.entry((fixture, task.fixture_copy.unwrap_or(0))).or_default().push(task);
            }
        }
    }
    for ((order, indexed), task) in stated.orders.iter().zip(indexed).zip(&done) {
        let (Some(task), id, limit) =
            (task, &order.id, order.due.map_or(stated.horizon, |due| due.min(stated.horizon)))
        else {
            continue;
        };
        if begin(task) < micros(order.release) {
            audit.report(
                "release",
                format!("`{id}` starts at {}, before its release at {}", show_micros(begin(task)), order.release),
            );
        }
        if task.end > limit {
            audit.report("due", format!("`{id}` ends at {}, after {limit}", task.end));
        }
        let has_passed = |trial: usize| {
            done[trial].is_some_and(|trial| micros(trial.end) + micros(stated.inspection) <= begin(task))
        };
        if let Some(trial) = indexed.trial.filter(|&trial| !has_passed(trial)) {
            audit.report(
                "trial",
                format!("`{id}` starts before its trial `{}` has passed inspection", stated.orders[trial].id),
            );
        }
    }
    uses.into_iter()
        .for_each(|((fixture, copy), tasks)| check_copy(&mut audit, &stated.fixtures[fixture], copy, tasks));
    audit.finish([("completed_orders", (tasks.len() as i64).into())])
}

fn check_copy(audit: &mut Audit, fixture: &Fixture, copy: u32, mut tasks: Vec<&Task>) {
    let Fixture { id: name, copies, max_use, cooling } = fixture;
    tasks.sort_by_key(|task| (begin(task), task.end));
    let (mut run_start, mut free) = (0, None);
    for task in tasks {
        let id = &task.id;
        if !(1..=*copies).contains(&copy.into()) {
            audit.report("fixture", format!("`{id}` needs a `fixture_copy` of `{name}` from 1 to {copies}"));
            continue;
        }
        if free != Some(begin(task)) {
            if let Some(cool) = free.map(|free| free + micros(*cooling)).filter(|&cool| begin(task) < cool) {
                audit.report(
                    "cooling",
                    format!(
                        "`{id}` takes copy {copy} of `{name}`, which is in use or cools until {}",
                        show_micros(cool)
                    ),
                );
            }
            run_start = begin(task);
        }
        if micros(task.end) - run_start > micros(*max_use) {
            audit.report("max-use", format!("`{id}` keeps copy {copy} of `{name}` running for more than {max_use}"));
        }
        free = Some(micros(task.end));
    }
}
