//! The rules, tested on the instance as stated. No method shares this code.

use std::collections::HashMap;

use sched_core::toolkit::{Audit, from_micros, micros};
use sched_core::{Objective, Problem, Task, Violation};

use crate::Instance;
use crate::instance::{ASSEMBLY, machine_names};

/// For each task's id, and whether it is an assembly: its product, and its number among all assemblies and jobs.
pub(crate) fn owners(instance: &Instance) -> HashMap<(bool, &str), (usize, usize)> {
    let keys = instance.stated.products.iter().zip(0..).flat_map(|(product, index)| {
        let jobs = product.jobs.iter().map(|job| (false, job.id.as_str()));
        std::iter::once((true, product.id.as_str())).chain(jobs).map(move |key| (key, index))
    });
    keys.zip(0..).map(|((key, product), number)| (key, (product, number))).collect()
}

pub(crate) fn check(instance: &Instance, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
    let (stated, owners, mut audit) = (&instance.stated, owners(instance), Audit::new(instance.clock()));
    let number = |task: &Task| owners.get(&(task.machine == ASSEMBLY, task.id.as_str())).map(|owner| owner.1);
    let mut slots: Vec<(usize, Option<&Task>)> = vec![(0, None); owners.len()];
    for (number, task) in audit.rows(tasks, machine_names(stated).chain([ASSEMBLY]), number).into_iter().flatten() {
        slots[number] = (slots[number].0 + 1, Some(task));
    }
    let (mut slots, mut total, mut tardy) = (slots.into_iter(), 0, 0);
    for product in &stated.products {
        let (count, assembly) = slots.next().unwrap_or_default();
        audit.exactly_one(count, format_args!("the assembly of `{}`", product.id));
        if let Some(assembly) = assembly {
            audit.length(assembly, micros(product.assembly));
            (total, tardy) = (total + micros(assembly.end), tardy + i64::from(assembly.end > product.due));
        }
        for (job, (count, task)) in product.jobs.iter().zip(&mut slots) {
            audit.exactly_one(count, format_args!("`{}`", job.id));
            let Some(task) = task else { continue };
            match job.times.iter().find(|(machine, _)| *machine == task.machine) {
                Some(&(_, time)) => audit.length(task, micros(time)),
                None => audit.ineligible(task),
            }
            assembly.into_iter().for_each(|assembly| audit.follows(assembly, task));
        }
    }
    audit.finish([
        ("mean_flow_time", from_micros(total / stated.products.len().max(1) as i128)),
        ("tardy_products", tardy.into()),
    ])
}
