//! Replanning. What has started stays; the rest becomes an instance of its own, in which nothing starts before now.

mod rest;
mod started;

use std::collections::HashSet;

use sched_core::toolkit::Outcome;
use sched_core::{Decimal, InputError, Task};

use self::started::Started;
use crate::builder::{Builder, Mode};
use crate::instance::Instance;

/// The tasks that stay, and what is left to plan.
pub(crate) struct Replan {
    kept: Vec<Task>,
    pub(crate) rest: Instance,
}

impl Replan {
    pub(crate) fn new(instance: &Instance, plan: &[Task], now: Decimal) -> Result<Self, InputError> {
        // A plan's times may be finer than the instance's, if it was itself made at such a moment.
        let reported = instance.stated.progress.iter().flat_map(|fact| [fact.start, fact.end.unwrap_or(now)]);
        let past = plan.iter().filter(|task| task.start < now).flat_map(|task| [task.start, task.end, task.setup]);
        let moments: Vec<Decimal> = reported.chain(past).chain([now]).collect();
        let as_run = Instance::compile(as_run(instance, plan, now), &moments)?;
        let started = Started::new(&as_run, plan, now)?;
        Ok(Self { rest: rest::instance(instance, &as_run, &started)?, kept: started.tasks() })
    }

    /// The tasks of the old plan that do not stay.
    pub(crate) fn unstarted(&self, plan: &[Task]) -> Vec<Task> {
        let kept: HashSet<_> = self.kept.iter().map(|task| (&task.id, &task.machine)).collect();
        plan.iter().filter(|task| !kept.contains(&(&task.id, &task.machine))).cloned().collect()
    }

    /// Adds the tasks that stay to an answer for the rest.
    pub(crate) fn whole(self, mut outcome: Outcome) -> Outcome {
        if let Outcome::Found { points, .. } = &mut outcome {
            points.iter_mut().for_each(|tasks| drop(tasks.splice(..0, self.kept.iter().cloned())));
        }
        outcome
    }
}

/// The instance with a mode for every machine on which an operation has started, and with no pinned start before `now`.
fn as_run(instance: &Instance, plan: &[Task], now: Decimal) -> Builder {
    let (mut stated, index) = (instance.to_builder(), instance.operation_index());
    let machines: HashSet<&String> = instance.stated.machines.iter().map(|machine| &machine.id).collect();
    let planned = plan.iter().filter(|task| task.start < now).map(|task| (&task.id, &task.machine));
    let reported = instance.stated.progress.iter().filter_map(|fact| Some((&fact.operation, fact.machine.as_ref()?)));
    for (id, machine) in planned.chain(reported).filter(|(_, machine)| machines.contains(machine)) {
        let Some(operation) = index.get(id.as_str()).map(|&op| &mut stated.operations[op]) else { continue };
        operation.pin.machine.take_if(|pinned| pinned != machine);
        if operation.modes.iter().all(|mode| mode.machine != *machine) {
            operation.modes.push(Mode { machine: machine.clone(), ..operation.modes[0].clone() });
        }
    }
    stated.operations.iter_mut().for_each(|operation| _ = operation.pin.start.take_if(|start| *start < now));
    stated
}

impl Instance {
    /// Refuses an instance with facts from the floor, for a method that does not replan.
    #[doc(hidden)]
    pub fn require_no_progress(&self) -> Result<(), InputError> {
        let remedy = "give the moment of replanning with --now and use `auto`, or empty the progress";
        match self.stated.progress.first() {
            Some(fact) => Err(InputError::new("progress", format!("`{}` has started", fact.operation), remedy)),
            None => Ok(()),
        }
    }
}
