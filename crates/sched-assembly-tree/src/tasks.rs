//! Between plans, which are in indexes and ticks, and what the caller sees: tasks, objectives and outcomes.

use sched_core::toolkit::{Outcome, Run, from_micros, micros};
use sched_core::{Decimal, Problem, Task, Time};

use crate::goal::Cost;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::shop::Batch;
use crate::timing::{Placed, Span, Timeline};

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
            self.last_end(instance)
        }
    }

    pub(crate) fn last_end(&self, instance: &Instance) -> Decimal {
        instance.clock().decimal(self.makespan).max(instance.past.end)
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
        let overrun = |op: usize| timeline.ends[op] - shop.operations[op].deadline;
        let worst = (0..shop.operations.len()).max_by_key(|&op| overrun(op)).filter(|&op| overrun(op) > 0);
        let span = |ticks: Time| instance.clock().span(instance.clock().decimal(ticks));
        let culprit = timeline.plant.culprit as usize;
        let (rule, failure, remedy) = match worst {
            Some(op) => {
                let late = format!(
                    "`{}` ends {} late{}",
                    instance.operation_id(op),
                    span(overrun(op)),
                    instance.pin_behind_deadline(op)
                );
                ("deadline", late, "move that deadline")
            }
            None if shop.operations[culprit].pin.is_some() => {
                ("pin", format!("`{}` cannot start at its pin", instance.operation_id(culprit)), "move that pin")
            }
            None => {
                let late = format!(
                    "`{}` runs past the last time at which there is enough of what it needs",
                    instance.operation_id(culprit)
                );
                ("resource's capacity", late, "add capacity")
            }
        };
        Outcome::Unknown(format!(
            "no schedule that keeps every {rule} was found, and none was ruled out: in the best, {failure}; \
             search for longer, or {remedy}"
        ))
    }
}

pub(crate) fn task_of(instance: &Instance, batch: Batch, Placed { start, setup, end }: Placed) -> Task {
    let (clock, stated) = (instance.clock(), &instance.stated.operations[batch.op as usize]);
    let machine = instance.machine_id(instance.shop.modes[batch.mode as usize].machine as usize);
    let task = Task::new(&stated.id, machine, clock.decimal(start), clock.decimal(end));
    let task = task.with_setup(clock.decimal(setup)).with_quantity(batch.size as u64);
    let shares_machine = stated.modes.iter().filter(|mode| mode.machine == machine).count() > 1;
    if shares_machine { task.with_mode(instance.mode_numbers[batch.mode as usize] + 1) } else { task }
}

/// The tasks of batches that are listed in the order of their machines, by start.
pub(crate) fn tasks_at(instance: &Instance, mut spans: Vec<(Batch, Span)>) -> Vec<Task> {
    spans.sort_by_key(|(_, span)| (span.start, span.end));
    spans.into_iter().map(|(batch, span)| task_of(instance, batch, span.placed())).collect()
}

/// A plan's tasks, by start.
pub fn tasks_of(instance: &Instance, plan: &[Batch]) -> Vec<Task> {
    tasks_at(instance, Timeline::new(&instance.shop).trace(&instance.shop, plan))
}

/// The plan nearest to these tasks. It keeps their machines, sizes and order wherever the rules allow, and puts an
/// operation that they get wrong on its fastest machine, in its place; one that they lack comes last.
pub fn plan_of(instance: &Instance, tasks: &[Task]) -> Vec<Batch> {
    let (shop, index) = (&instance.shop, instance.operation_index());
    let mut sorted: Vec<&Task> = tasks.iter().collect();
    sorted.sort_by_key(|task| (task.start, task.end));
    let (machines, mut ranked) = (instance.machine_index(), vec![Vec::new(); shop.operations.len()]);
    let mut first_ranks = vec![tasks.len(); ranked.len()];
    for (rank, task) in sorted.into_iter().enumerate() {
        let Some(&op) = index.get(task.id.as_str()) else { continue };
        first_ranks[op] = first_ranks[op].min(rank);
        if let Some(&machine) = machines.get(task.machine.as_str())
            && let Some(mode) = instance.mode_named(op, machine, task.mode)
            && ranked[op].iter().all(|(_, batch): &(usize, Batch)| shop.modes[batch.mode as usize].machine != machine)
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
            let (rank, mode) =
                own.first().map_or((first_ranks[op], fastest), |(rank, batch)| (*rank, batch.mode as usize));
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
