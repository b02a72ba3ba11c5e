//! Between plans, which are in indexes and ticks, and what the caller sees: tasks, objectives and outcomes.

use sched_core::toolkit::{Outcome, Run, from_micros, micros};
use sched_core::{Decimal, Problem, Task};

use crate::goal::Cost;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::shop::Batch;
use crate::timing::{Placed, Timeline};

impl Cost {
    /// Tells the run's listener, if the deadlines are kept.
    pub(crate) fn announce(&self, instance: &Instance, run: &Run<'_>) {
        if self.overrun == 0 {
            run.found(self.first_objective(instance));
        }
    }

    /// The objective that ranks first, in the user's units.
    pub fn first_objective(&self, instance: &Instance) -> Decimal {
        if instance.has_due_dates {
            from_micros(micros(instance.tardiness(self.tardiness)) + micros(instance.past.tardiness))
        } else {
            instance.clock().decimal(self.makespan).max(instance.past.end)
        }
    }
}

impl Solution {
    /// The answer for the caller, given that no plan costs less than `bound`.
    pub(crate) fn outcome(&self, instance: &Instance, bound: Cost) -> Outcome {
        if self.cost.overrun == 0 {
            return Outcome::one(
                tasks_of(instance, &self.plan),
                Some(bound.first_objective(instance)),
                self.cost <= bound,
            );
        }
        let (shop, mut timeline) = (&instance.shop, Timeline::new(&instance.shop));
        timeline.evaluate(shop, self.plan.iter().copied());
        let worst = (0..shop.operations.len()).max_by_key(|&op| timeline.ends[op] - shop.operations[op].deadline);
        Outcome::Unknown(format!(
            "no schedule that keeps every deadline was found, and none was ruled out: in the best, `{}` ends {} late; \
             search for longer, or move that deadline",
            instance.operation_id(worst.unwrap_or(0)),
            instance.clock().span(instance.clock().decimal(self.cost.overrun)),
        ))
    }
}

/// A plan's tasks, by start.
pub fn tasks_of(instance: &Instance, plan: &[Batch]) -> Vec<Task> {
    let (shop, clock, mut timeline) = (&instance.shop, instance.clock(), Timeline::new(&instance.shop));
    let mut placed: Vec<_> = plan.iter().map(|&batch| (batch, timeline.place(shop, batch))).collect();
    placed.sort_by_key(|(_, placed)| (placed.start, placed.end));
    let task = |(batch, Placed { start, setup, end }): (Batch, Placed)| {
        let machine = instance.machine_id(shop.modes[batch.mode as usize].machine as usize);
        let task =
            Task::new(instance.operation_id(batch.op as usize), machine, clock.decimal(start), clock.decimal(end));
        task.with_setup(clock.decimal(setup)).with_quantity(batch.size as u64)
    };
    placed.into_iter().map(task).collect()
}

/// The plan nearest to these tasks. It keeps their machines, sizes and order wherever the rules allow, and puts an
/// operation that they lack or get wrong on its fastest machine.
pub fn plan_of(instance: &Instance, tasks: &[Task]) -> Vec<Batch> {
    let (shop, index) = (&instance.shop, instance.operation_index());
    let mut sorted: Vec<&Task> = tasks.iter().collect();
    sorted.sort_by_key(|task| (task.start, task.end));
    let mut ranked = vec![Vec::new(); shop.operations.len()];
    for (rank, task) in sorted.into_iter().enumerate() {
        let Some(&op) = index.get(task.id.as_str()) else { continue };
        let is_its_machine = |&mode: &usize| instance.machine_id(shop.modes[mode].machine as usize) == task.machine;
        if let Some(mode) = shop.operations[op].modes.clone().find(is_its_machine)
            && ranked[op].iter().all(|(_, batch): &(usize, Batch)| batch.mode as usize != mode)
        {
            ranked[op]
                .push((rank, Batch::new(op, mode, task.quantity.min(shop.operations[op].quantity as u64) as i64)));
        }
    }
    let (mut plan, mut last_rank) = (Vec::new(), vec![0; ranked.len()]);
    for op in shop.precedence.order() {
        let (operation, own) = (&shop.operations[op], &mut ranked[op]);
        let made = own.iter().fold(0, |made: i64, (_, batch)| made.saturating_add(batch.size));
        if made != operation.quantity || own.iter().any(|(_, batch)| batch.size < operation.min_batch) {
            let fastest = shop.lengths(op).zip(operation.modes.clone()).min().map_or(0, |(_, mode)| mode);
            let (rank, mode) = own.first().map_or((tasks.len(), fastest), |(rank, batch)| (*rank, batch.mode as usize));
            *own = vec![(rank, Batch::new(op, mode, operation.quantity))];
        }
        let after_predecessors =
            shop.precedence.before(op).iter().map(|&predecessor| last_rank[predecessor as usize]).max().unwrap_or(0);
        plan.extend(own.iter().map(|&(rank, batch)| (rank.max(after_predecessors), batch)));
        last_rank[op] = own.iter().map(|&(rank, _)| rank).fold(after_predecessors, usize::max);
    }
    plan.sort_by_key(|&(rank, _)| rank);
    plan.into_iter().map(|(_, batch)| batch).collect()
}
