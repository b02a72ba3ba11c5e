//! People and tools: never more in use than there are.

use std::collections::{BTreeMap, HashMap};

use sched_core::Task;
use sched_core::toolkit::{Audit, Micros, from_micros};

use super::Batch;
use super::closed::{Stretch, capacities};
use crate::builder::Resource;

/// How many of the batches that share an overload its message names.
const NAMED: usize = 4;

struct Hold<'a> {
    task: &'a Task,
    is_fact: bool,
    stretch: Stretch,
    amount: u64,
}

enum Event {
    Take(usize),
    Return(usize),
    Capacity(u64),
}

pub(super) fn check<'a>(audit: &mut Audit, resources: &[Resource], batches: impl Iterator<Item = &'a Batch<'a>>) {
    let index: HashMap<&str, usize> = resources.iter().map(|resource| resource.id.as_str()).zip(0..).collect();
    let mut holds: Vec<_> = resources.iter().map(|_| Vec::new()).collect();
    for &Batch { task, is_fact, ref timing, .. } in batches {
        let Some(timing) = timing else { continue };
        for need in &timing.mode.needs {
            let Some(&resource) = index.get(need.resource.as_str()) else { continue };
            let mut stretches = [&timing.setup[..], if need.setup_only { &[] } else { &timing.work }].concat();
            if let (true, Some(first), Some(last)) = (resources[resource].tool, stretches.first(), stretches.last()) {
                stretches = vec![[first[0], last[1]]];
            }
            holds[resource].extend(stretches.into_iter().map(|stretch| Hold {
                task,
                is_fact,
                stretch,
                amount: need.amount,
            }));
        }
    }
    for (resource, holds) in resources.iter().zip(holds) {
        check_capacity(audit, resource, &holds);
    }
}

/// Reports the start of each time of overload.
fn check_capacity(audit: &mut Audit, resource: &Resource, holds: &[Hold<'_>]) {
    let mut events: Vec<(Micros, Event)> =
        capacities(resource).into_iter().map(|([from, _], capacity)| (from, Event::Capacity(capacity))).collect();
    for (index, Hold { stretch: [from, to], .. }) in holds.iter().enumerate() {
        events.extend([(*from, Event::Take(index)), (*to, Event::Return(index))]);
    }
    events.sort_by_key(|&(time, _)| time);
    let (mut holders, mut in_use, mut capacity, mut was_overloaded) = (BTreeMap::new(), 0_u128, 0, false);
    let mut planned_holders = 0;
    for moment in events.chunk_by(|a, b| a.0 == b.0) {
        for (_, event) in moment {
            match *event {
                Event::Take(hold) => {
                    in_use += u128::from(holds[hold].amount);
                    planned_holders += usize::from(!holds[hold].is_fact);
                    holders.insert(hold, holds[hold].task);
                }
                Event::Return(hold) => {
                    in_use -= u128::from(holds[hold].amount);
                    planned_holders -= usize::from(!holds[hold].is_fact);
                    holders.remove(&hold);
                }
                Event::Capacity(count) => capacity = u128::from(count),
            }
        }
        // While there is none, all that need it pause, and a tool stays where it is.
        let is_overloaded = capacity > 0 && in_use > capacity && planned_holders > 0;
        if is_overloaded && !was_overloaded {
            let name = |task: &&Task| format!("`{}` on `{}`", task.id, task.machine);
            let mut names: Vec<_> = holders.values().take(NAMED).map(name).collect();
            names.dedup();
            let (names, more) = (names.join(", "), if holders.len() > NAMED { " and others" } else { "" });
            let (id, time) = (&resource.id, audit.at(from_micros(moment[0].0)));
            audit.report("resource", format!("{in_use} of `{id}` are in use at {time}, of {capacity}: {names}{more}"));
        }
        was_overloaded = is_overloaded;
    }
}
