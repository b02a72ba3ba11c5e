//! The rules. No method shares this code.

use std::collections::HashMap;

use sched_core::toolkit::Audit;
use sched_core::{Objective, Problem, Task, Violation};

use crate::Instance;

pub(crate) fn check(instance: &Instance, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
    let (shop, [products, machines], mut audit) = (&instance.shop, instance.ids(), Audit::new(instance.clock()));
    let index: HashMap<&str, usize> = products.iter().copied().zip(0..).collect();
    let rows = audit.rows(tasks, machines, |task| index.get(task.id.as_str()).copied());
    let mut visits: Vec<Vec<(usize, Option<&Task>)>> = vec![vec![(0, None); shop.stages.len()]; products.len()];
    for (machine, row) in shop.machines.iter().zip(rows) {
        let mut previous = None;
        for (product, task) in row {
            match machine.times[product] {
                ..0 => audit.ineligible(task),
                work => audit.setup_and_work(task, machine.setup(previous, product), work),
            }
            previous = Some(product);
            visits[product][machine.stage] = (visits[product][machine.stage].0 + 1, Some(task));
        }
    }
    let stage_ids: Vec<&String> =
        instance.stated.lines.iter().flat_map(|line| &line.stages).map(|stage| &stage.id).collect();
    for ((id, routes), visits) in products.iter().zip(&shop.routes).zip(visits) {
        let mut last: [Option<&Task>; 2] = [None; 2];
        for (line, &stage) in
            routes.iter().enumerate().flat_map(|(line, route)| route.iter().map(move |stage| (line, stage)))
        {
            let (count, task) = visits[stage];
            audit.exactly_one(count, format_args!("`{id}` at stage `{}`", stage_ids[stage]));
            task.zip(last[line]).into_iter().for_each(|(task, earlier)| audit.follows(task, earlier));
            last[line] = task;
        }
        if let [Some(first), Some(second)] = last
            && first.end != second.end
        {
            audit.report("synchronisation", format!("the parts of `{id}` end at {} and at {}", first.end, second.end));
        }
    }
    audit.finish([("makespan", tasks.iter().map(|task| task.end).max().unwrap_or_default())])
}
