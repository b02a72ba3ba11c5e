//! A plan is a list of batches, each after all batches of its inputs. Machines follow the list's order, and every
//! batch starts as early as it can. Some optimal schedule is always of this kind.

use sched_core::toolkit::{Outcome, Run, from_micros, micros};
use sched_core::{Decimal, Problem, Task, Time};

use crate::Instance;
use crate::bound::Bounds;
use crate::shop::Shop;

/// Some units of an operation in one of its modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Batch {
    pub op: u32,
    /// An index into [`Shop::modes`].
    pub mode: u32,
    pub size: i64,
}

impl Batch {
    /// A batch of these indexes and this size.
    pub fn new(op: usize, mode: usize, size: i64) -> Self {
        Self { op: op as u32, mode: mode as u32, size }
    }
}

/// How good a plan is; fields rank in order, and less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct Cost {
    /// By how much the worst deadline is missed.
    pub overrun: Time,
    pub tardiness: i64,
    pub makespan: Time,
}

impl Cost {
    pub(crate) const WORST: Self = Self { overrun: Time::MAX, tardiness: 0, makespan: 0 };

    /// Counts an operation that ends at `end`.
    #[inline]
    pub(crate) fn add(&mut self, op: &crate::shop::Operation, end: Time) {
        self.overrun = self.overrun.max(end - op.deadline);
        self.tardiness += op.weight * (end - op.due).max(0);
        self.makespan = self.makespan.max(end);
    }

    /// What orders that are overdue at time 0 have cost by then.
    pub(crate) fn at_start(shop: &Shop) -> Self {
        let mut cost = Self::default();
        shop.operations.iter().for_each(|op| cost.add(op, 0));
        cost
    }

    /// Counts an operation as ending at `end`, which was counted as ending at `counted`.
    #[inline]
    pub(crate) fn extend(&mut self, op: &crate::shop::Operation, [counted, end]: [Time; 2]) {
        self.tardiness -= op.weight * (counted - op.due).max(0);
        self.add(op, end);
    }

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

/// Where a machine stands after some batches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MachineState {
    pub(crate) free: Time,
    /// Work that ends by this time needs no look at the calendar.
    pub(crate) next_stop: Time,
    pub(crate) product: u32,
}

/// When a batch runs.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Placed {
    pub start: Time,
    pub setup: Time,
    pub end: Time,
}

/// The machines and operations part of the way through a plan.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub(crate) machines: Vec<MachineState>,
    /// When each operation's release and the inputs placed so far let it start.
    pub(crate) ready: Vec<Time>,
    pub(crate) ends: Vec<Time>,
}

impl Timeline {
    /// The shop before any batch.
    pub fn new(shop: &Shop) -> Self {
        let mut timeline = Self { machines: Vec::new(), ready: Vec::new(), ends: vec![0; shop.operations.len()] };
        timeline.reset(shop);
        timeline
    }

    pub(crate) fn reset(&mut self, shop: &Shop) {
        self.machines.clear();
        let opened = shop.calendars.iter().zip(&shop.openings);
        self.machines.extend(opened.map(|(calendar, &(free, product))| MachineState {
            free,
            next_stop: calendar.next_stop(free),
            product,
        }));
        self.ready.clear();
        self.ready.extend(shop.operations.iter().map(|op| op.release));
        self.ends.fill(0);
    }

    /// When the batch would run if it came next.
    #[inline(always)]
    pub(crate) fn peek(&self, shop: &Shop, batch: Batch) -> Placed {
        let mode = &shop.modes[batch.mode as usize];
        let machine = &self.machines[mode.machine as usize];
        let setup = mode.setup_after(machine.product);
        let (start, length) = (machine.free.max(self.ready[batch.op as usize]), setup + batch.size * mode.unit_time);
        if start + length <= machine.next_stop {
            return Placed { start, setup, end: start + length };
        }
        let [start, end] = shop.calendars[mode.machine as usize].earliest(start, length, shop.pauses);
        Placed { start, setup, end }
    }

    /// Runs the batch next.
    #[inline(always)]
    pub fn place(&mut self, shop: &Shop, batch: Batch) -> Placed {
        let (placed, mode) = (self.peek(shop, batch), &shop.modes[batch.mode as usize]);
        let machine = &mut self.machines[mode.machine as usize];
        (machine.free, machine.product) = (placed.end, mode.product);
        if placed.end > machine.next_stop {
            machine.next_stop = shop.calendars[mode.machine as usize].next_stop(placed.end);
        }
        let end = &mut self.ends[batch.op as usize];
        *end = placed.end.max(*end);
        for &next in shop.precedence.after(batch.op as usize) {
            let ready = &mut self.ready[next as usize];
            *ready = placed.end.max(*ready);
        }
        placed
    }

    /// The cost of the batches placed so far.
    pub(crate) fn cost(&self, shop: &Shop) -> Cost {
        let mut cost = Cost::default();
        shop.operations.iter().zip(&self.ends).for_each(|(op, &end)| cost.add(op, end));
        cost
    }

    /// Runs a whole plan from the start.
    pub fn evaluate(&mut self, shop: &Shop, plan: impl IntoIterator<Item = Batch>) -> Cost {
        self.reset(shop);
        plan.into_iter().for_each(|batch| _ = self.place(shop, batch));
        self.cost(shop)
    }
}

/// A plan and its cost.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub(crate) plan: Vec<Batch>,
    pub(crate) cost: Cost,
}

impl Solution {
    pub(crate) fn new(shop: &Shop, plan: Vec<Batch>) -> Self {
        Self { cost: Timeline::new(shop).evaluate(shop, plan.iter().copied()), plan }
    }

    pub(crate) fn outcome(&self, instance: &Instance, bounds: &Bounds) -> Outcome {
        if self.cost.overrun == 0 {
            let bound = bounds.cost.first_objective(instance);
            return Outcome::one(tasks_of(instance, &self.plan), Some(bound), self.cost <= bounds.cost);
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
        let after_inputs = shop.precedence.before(op).iter().map(|&input| last_rank[input as usize]).max().unwrap_or(0);
        plan.extend(own.iter().map(|&(rank, batch)| (rank.max(after_inputs), batch)));
        last_rank[op] = own.iter().map(|&(rank, _)| rank).fold(after_inputs, usize::max);
    }
    plan.sort_by_key(|&(rank, _)| rank);
    plan.into_iter().map(|(_, batch)| batch).collect()
}
