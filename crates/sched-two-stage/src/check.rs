//! The rules, tested on the instance as stated. No method shares this code.

use std::collections::HashMap;

use sched_core::toolkit::{Audit, from_micros, micros};
use sched_core::{Objective, Problem, Task, Violation};

use crate::Instance;

pub(crate) fn check(instance: &Instance, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
    let (jobs, names, stages) = (&instance.stated.jobs, instance.machine_names(), instance.size()[1] + 1);
    let index: HashMap<&str, usize> = jobs.iter().map(|job| job.id.as_str()).zip(0..).collect();
    let mut audit = Audit::new(instance.clock());
    let rows = audit.rows(tasks, names.iter().map(String::as_str), |task| index.get(task.id.as_str()).copied());
    // For each job and each part machine, then for its assembly: how many tasks, and one of them.
    let mut slots: Vec<(usize, Option<&Task>)> = vec![(0, None); jobs.len() * stages];
    for (machine, row) in rows.iter().enumerate() {
        for &(job, task) in row {
            audit.length(task, micros(*jobs[job].parts.get(machine).unwrap_or(&jobs[job].assembly)));
            let slot = &mut slots[job * stages + machine.min(stages - 1)];
            *slot = (slot.0 + 1, Some(task));
        }
    }
    let mut total = 0;
    for (job, own) in jobs.iter().zip(slots.chunks(stages)) {
        let (parts, (assemblies, assembly)) = (&own[..stages - 1], own[stages - 1]);
        audit.exactly_one(assemblies, format_args!("the assembly of `{}`", job.id));
        for (&(count, part), machine) in parts.iter().zip(&names) {
            audit.exactly_one(count, format_args!("`{}` on `{machine}`", job.id));
            assembly.zip(part).into_iter().for_each(|(assembly, part)| audit.follows(assembly, part));
        }
        total += assembly.map_or(0, |assembly| micros(assembly.end));
    }
    audit.finish([("total_completion_time", from_micros(total))])
}
