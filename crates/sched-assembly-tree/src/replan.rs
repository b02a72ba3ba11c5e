//! Replanning. What has started stays; the rest becomes an instance of its own, in which nothing starts before now.

use std::collections::{HashMap, HashSet};

use sched_core::toolkit::{Faults, Outcome, from_micros, micros};
use sched_core::{Decimal, InputError, Problem, Task};

use crate::compile::Outset;
use crate::instance::{Instance, Past};
use crate::shop::{Batch, NEVER, NO_PRODUCT};
use crate::timing::Timeline;

/// The tasks that stay, and what is left to plan.
pub(crate) struct Replan {
    kept: Vec<Task>,
    pub(crate) rest: Instance,
}

impl Replan {
    pub(crate) fn new(instance: &Instance, plan: &[Task], now: Decimal) -> Result<Self, InputError> {
        // A plan's times may be finer than the instance's, if it was itself made at such a moment.
        let outset = Outset { times: plan.iter().map(|task| task.start).collect(), ..Outset::default() };
        let finer = Instance::compile(instance.to_builder(), &outset)?;
        let kept = started(&finer, plan, now)?;
        Ok(Self { rest: rest(instance, &kept, now)?, kept })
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

/// The instance in which what these tasks had not started by `now` is released then.
pub(crate) fn released_at(instance: &Instance, tasks: &[Task], now: Decimal) -> Instance {
    let (mut later, tick) = (instance.clone(), instance.clock().ticks(now));
    let started: HashSet<&String> = tasks.iter().filter(|task| task.start < now).map(|task| &task.id).collect();
    for (operation, stated) in later.shop.operations.iter_mut().zip(&instance.stated.operations) {
        if !started.contains(&stated.id) {
            operation.release = operation.release.max(tick.min(NEVER / 4));
        }
    }
    later
}

/// The tasks that have started by `now`, if the plant followed the plan as far as today's instance let it. So new
/// downtime holds up a task that it meets, and those behind it; what that pushes to `now` or later has not started.
fn started(instance: &Instance, plan: &[Task], now: Decimal) -> Result<Vec<Task>, InputError> {
    let (shop, clock, index) = (&instance.shop, instance.clock(), instance.operation_index());
    let known = plan.iter().filter_map(|task| Some((*index.get(task.id.as_str())?, task)));
    let mut planned = vec![0_u128; shop.operations.len()];
    known.for_each(|(op, task)| planned[op] += u128::from(task.quantity));
    let mut ranks = vec![0; planned.len()];
    shop.precedence.order().enumerate().for_each(|(rank, op)| ranks[op] = rank);
    let mut early: Vec<_> =
        plan.iter().filter(|task| task.start < now).map(|task| (index.get(task.id.as_str()).copied(), task)).collect();
    early.sort_by_key(|&(op, task)| (task.start, task.end, op.map(|op| ranks[op])));
    // The machines whose last task has left the instance.
    let mut vacated = HashSet::new();
    let (mut timeline, mut faults, mut kept) = (Timeline::new(shop), Faults::default(), Vec::new());
    let (mut made, mut is_taken) = (vec![0; planned.len()], vec![false; shop.modes.len()]);
    for (op, task) in early {
        let Some(op) = op else {
            vacated.insert(&task.machine);
            continue;
        };
        let may_inherit = (vacated.remove(&task.machine) || task.inherits_setup) && instance.rules().skip_repeat_setup;
        let (operation, place) = (&shop.operations[op], format!("the plan, `{}` on `{}`", task.id, task.machine));
        let is_its_machine = |&mode: &usize| instance.machine_id(shop.modes[mode].machine as usize) == task.machine;
        let Some(mode) = operation.modes.clone().find(is_its_machine) else {
            faults.add(
                place,
                "it has started, but cannot run there",
                "correct the plan's machine, or keep that machine in its routing",
            );
            continue;
        };
        if task.start < Decimal::ZERO {
            faults.add(place, "it started before the new plan does", "leave out --start, or give the old plan's");
            continue;
        }
        if planned[op] != operation.quantity as u128 {
            let cause = format!("it has started as {} units, but is now {}", planned[op], operation.quantity);
            faults.add(place, cause, "restore the quantity, and order any more units separately");
            continue;
        }
        if task.quantity < operation.min_batch as u64 || std::mem::replace(&mut is_taken[mode], true) {
            faults.add(place, "it has started as a batch that the rules forbid", "give the plan's own --variant");
            continue;
        }
        let is_made = |&predecessor: &u32| made[predecessor as usize] == shop.operations[predecessor as usize].quantity;
        let (batch, machine) = (Batch::new(op, mode, task.quantity as i64), shop.modes[mode].machine as usize);
        let before = timeline.machines[machine];
        let inherits_setup = may_inherit && task.setup.is_zero() && shop.modes[mode].setup_after(before.product) > 0;
        if inherits_setup || !task.setup.is_zero() {
            timeline.machines[machine].product = if inherits_setup { shop.modes[mode].product } else { NO_PRODUCT };
        }
        timeline.machines[machine].free = before.free.max(clock.ticks(task.start).min(NEVER / 4));
        let begins = clock.decimal(timeline.peek(shop, batch).start);
        if begins >= now || !shop.precedence.before(op).iter().all(is_made) {
            timeline.machines[machine] = before;
            continue;
        }
        let placed = timeline.place(shop, batch);
        made[op] += batch.size;
        let end = clock.decimal(placed.end);
        if placed.end > operation.deadline {
            faults.add(place, format!("it has started, and ends at {}", clock.moment(end)), "move its deadline");
        }
        let mut task = task.clone().with_setup(clock.decimal(placed.setup));
        (task.start, task.end, task.inherits_setup) = (begins, end, inherits_setup);
        kept.push(task);
    }
    faults.finish().map(|()| kept)
}

fn rest(instance: &Instance, kept: &[Task], now: Decimal) -> Result<Instance, InputError> {
    let (mut stated, index) = (instance.to_builder(), instance.operation_index());
    let (mut begun, mut last) = (vec![Vec::new(); stated.operations.len()], HashMap::new());
    for task in kept {
        begun[index[task.id.as_str()]].push(task);
        last.insert(task.machine.as_str(), task);
    }
    let left =
        |op: usize| instance.stated.operations[op].quantity - begun[op].iter().map(|task| task.quantity).sum::<u64>();
    let end = |op: usize| begun[op].iter().map(|task| task.end).max();
    let mut tardiness = 0_i128;
    for (op, operation) in stated.operations.iter_mut().enumerate() {
        if let Some((end, due)) = end(op).zip(operation.due).filter(|(end, due)| end > due) {
            tardiness += (micros(end) - micros(due)) * micros(operation.weight.unwrap_or(Decimal::ONE));
            operation.due = Some(end);
        }
        let predecessors = operation.after.iter().filter_map(|predecessor| end(index[predecessor.as_str()]));
        operation.release = predecessors.fold(operation.release.max(now), Decimal::max);
        operation.after.retain(|predecessor| left(index[predecessor.as_str()]) > 0);
        operation.modes.retain(|mode| begun[op].iter().all(|task| task.machine != mode.machine));
        operation.quantity = left(op);
    }
    stated.operations.retain(|operation| operation.quantity > 0);
    for machine in &mut stated.machines {
        machine.downtime.extend(last.get(machine.id.as_str()).map(|task| [Decimal::ZERO, task.end]));
    }
    let last_made = |task: &Task| (task.end, instance.stated.operations[index[task.id.as_str()]].product.as_deref());
    let outset = Outset {
        times: Vec::new(),
        machines: last.into_iter().map(|(machine, task)| (machine, last_made(task))).collect(),
        min_batches: stated
            .operations
            .iter()
            .map(|op| instance.shop.operations[index[op.id.as_str()]].min_batch)
            .collect(),
        has_due_dates: instance.has_due_dates,
        past: Past {
            tardiness: from_micros(tardiness / micros(Decimal::ONE)),
            end: kept.iter().map(|task| task.end).max().unwrap_or_default(),
        },
    };
    Instance::compile(stated, &outset)
}
