//! The rules, tested on the instance as stated. No method shares this code.

mod closed;
mod machines;
mod operations;
mod resources;
mod transfer;

use sched_core::toolkit::{Audit, Micros, from_micros, micros};
use sched_core::{Decimal, Objective, Problem, Task, Violation};

use self::closed::Stretch;
use crate::Instance;
use crate::builder::{Mode, Operation};

const MILLION: Micros = 1_000_000;

/// A task of a known operation on a known machine.
struct Batch<'a> {
    task: &'a Task,
    /// `None` if it has no mode or its times do not fit its mode, which has been reported.
    timing: Option<Timing<'a>>,
}

/// When a batch advances.
struct Timing<'a> {
    mode: &'a Mode,
    setup: Vec<Stretch>,
    work: Vec<Stretch>,
}

pub(crate) fn check(instance: &Instance, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
    let (stated, index) = (&instance.stated, instance.operation_index());
    let mut audit = Audit::new(instance.clock());
    let batches = machines::batches(&mut audit, stated, &index, tasks);
    resources::check(&mut audit, &stated.resources, batches.iter().flatten());
    operations::check(&mut audit, stated, &index, &batches);
    let cost = |(operation, own): (&Operation, &Vec<Batch<'_>>)| {
        let end = own.iter().map(|batch| batch.task.end).max()?;
        let delay = (micros(end) - micros(operation.due?)).max(0);
        Some(delay.saturating_mul(micros(operation.weight.unwrap_or(Decimal::ONE))))
    };
    let tardiness = stated.operations.iter().zip(&batches).filter_map(cost).reduce(Micros::saturating_add);
    let tardiness = tardiness.map(|total| ("weighted_tardiness", from_micros(total / MILLION)));
    audit.finish(tardiness.into_iter().chain([("makespan", tasks.iter().map(|t| t.end).max().unwrap_or_default())]))
}

/// The time that this many units take after the setup.
fn work(mode: &Mode, units: u64) -> Micros {
    let loads = Micros::from(units.div_ceil(mode.load.max(1)));
    micros(mode.unit_time).saturating_mul(loads).saturating_add(micros(mode.fixed_time)).min(closed::FOREVER)
}
