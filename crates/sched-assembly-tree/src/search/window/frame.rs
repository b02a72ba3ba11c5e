//! A window that slides over a plan. What lies before it is timed forward and what lies after it backward, so a
//! change inside is judged at the cost of the window alone: every path to the end leaves it by a machine or by an
//! operation's successors.

use std::collections::BinaryHeap;

use sched_core::Time;

use super::slack::{Downtime, Slack, Timed};
use crate::goal::Cost;
use crate::plan::Solution;
use crate::search::context::Context;
use crate::search::moves::Resize;
use crate::shop::{Batch, NEVER, Shop};
use crate::timing::{Placed, Timeline};

/// In a full shop: the weights of priced machine time, and of lateness above the wide floor.
const LOAD_WEIGHT: f64 = 2.0;
const SPREAD_WEIGHT: f64 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Score {
    /// What the annealer minimises: the cost, smoothed so that nearly critical paths and machine time count too.
    pub(super) energy: f64,
    /// The whole plan's cost. It is an estimate where the rest of the plan meets downtime or deadlines.
    pub(super) cost: Cost,
}

pub(super) struct Window<'a> {
    context: Context<'a>,
    /// The plan as it was when the sweep began.
    source: Vec<Timed>,
    /// Where in `source` the rest begins.
    next: usize,
    done: Vec<Batch>,
    pub(super) batches: Vec<Batch>,
    /// Whether each mode has a batch outside the window.
    pub(super) is_used_outside: Vec<bool>,
    /// The state after `done`.
    base: Timeline,
    trial: Timeline,
    slack: Slack,
    /// Where there is downtime, a small delay can cost much more than `slack` says. This holds the cost to a ceiling.
    guard: Option<Slack>,
    /// What `guard` allowed for the window as it opened, and its latest ends of the `exits`.
    guard_lateness: Time,
    guard_ends: Vec<Time>,
    /// That of the best plan, which any plan has that keeps the limits.
    tardiness: i64,
    /// The lateness of paths that jump from `done` to an operation in the rest. Entries may be out of date.
    jumps: BinaryHeap<(Time, u32)>,
    /// The worst lateness that no change in the window can affect; of paths that end in `done`, and of all.
    passed_lateness: Time,
    fixed_lateness: Time,
    operations: Vec<u32>,
    machines: Vec<u32>,
    /// The operations that something outside waits for, with their latest ends.
    exits: Vec<(u32, Time)>,
    /// Lateness below these does not count: in the energy's main term, and in a gentle pull on all late paths.
    floor: Time,
    wide_floor: Time,
    /// The energy of a unit of time on each machine.
    prices: Vec<f64>,
    spread_weight: f64,
    seen: [Vec<bool>; 2],
}

/// Near 1 where the machines' load sets the makespan, and near 0 where a path does.
fn fullness(Context { shop, bounds, .. }: Context<'_>) -> f64 {
    let least_work = |op: usize| shop.lengths(op).min().unwrap_or(0) as f64;
    let open_time = (bounds.cost.makespan as f64 * shop.calendars.len() as f64).max(1.0);
    ((0..shop.operations.len()).map(least_work).sum::<f64>() / open_time).min(1.0).powi(3)
}

impl<'a> Window<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let shop = context.shop;
        let (count, machines) = (shop.operations.len(), shop.calendars.len());
        let load_bound = fullness(context);
        Self {
            context,
            source: Vec::new(),
            next: 0,
            done: Vec::new(),
            batches: Vec::new(),
            is_used_outside: vec![false; shop.modes.len()],
            base: Timeline::new(shop),
            trial: Timeline::new(shop),
            slack: Slack::default(),
            guard: shop.calendars.iter().any(|calendar| !calendar.is_empty()).then(Slack::default),
            guard_lateness: 0,
            guard_ends: Vec::new(),
            tardiness: 0,
            jumps: BinaryHeap::new(),
            passed_lateness: 0,
            fixed_lateness: 0,
            operations: Vec::new(),
            machines: Vec::new(),
            exits: Vec::new(),
            floor: 0,
            wide_floor: 0,
            prices: context
                .bounds
                .dual_prices
                .iter()
                .map(|price| price * LOAD_WEIGHT * load_bound / machines as f64)
                .collect(),
            spread_weight: SPREAD_WEIGHT * load_bound,
            seen: [vec![false; count], vec![false; machines]],
        }
    }

    /// Starts a sweep over `plan`, reordered by time so that a window holds what runs together. `sort_key` gives the
    /// time of a batch on a machine. The aim is to beat `best` with no operation past its limit. The makespan stays within `ceiling`. With none, lateness is measured through the
    /// calendars: that is erratic, but it alone pulls a batch from behind a downtime to before it.
    pub(super) fn begin(
        &mut self,
        plan: &[Batch],
        (best, limits): (Cost, &[Time]),
        ceiling: Option<Time>,
        sort_key: impl Fn(usize, Placed) -> Time,
    ) {
        let shop = self.context.shop;
        let goal = if best.overrun == 0 { best.makespan - 1 } else { NEVER };
        self.tardiness = best.tardiness;
        self.sort_by_time(plan, sort_key);
        let downtime = if ceiling.is_some() { Downtime::AsNow } else { Downtime::Exact };
        self.slack.compute(shop, &self.source, limits, goal, downtime);
        if let Some(guard) = &mut self.guard {
            guard.compute(shop, &self.source, limits, goal.max(ceiling.unwrap_or(NEVER)), Downtime::Exact);
        }
        self.is_used_outside.fill(false);
        plan.iter().for_each(|batch| self.is_used_outside[batch.mode as usize] = true);
        self.base.reset(shop);
        self.done.clear();
        self.batches.clear();
        self.jumps.clear();
        let released = shop.operations.iter().zip(0..).filter(|(op, _)| op.release > 0);
        self.jumps.extend(released.map(|(op, index)| (op.release - self.slack.latest_start(index as usize), index)));
        (self.next, self.passed_lateness) = (0, -NEVER);
    }

    /// An operation's neighbouring batches share a key, and no key is below that of what must come earlier.
    fn sort_by_time(&mut self, plan: &[Batch], sort_key: impl Fn(usize, Placed) -> Time) {
        let (shop, keys) = (self.context.shop, &mut self.trial);
        self.base.reset(shop);
        keys.reset(shop);
        self.source.clear();
        for run in plan.chunk_by(|a, b| a.op == b.op) {
            let (op, first) = (run[0].op as usize, self.source.len());
            let machine = |batch: &Batch| shop.modes[batch.mode as usize].machine as usize;
            let mut key = keys.ready[op];
            for batch in run {
                let (ready, free) = (self.base.ready[op], self.base.machines[machine(batch)].free);
                let placed = self.base.place(shop, *batch);
                let delay =
                    placed.end - ready.max(free) - placed.setup - shop.modes[batch.mode as usize].work(batch.size);
                key = key.max(keys.machines[machine(batch)].free).max(sort_key(machine(batch), placed));
                self.source.push(Timed { batch: *batch, skips_setup: placed.setup == 0, ready, delay, sort_key: 0 });
            }
            self.source[first..].iter_mut().for_each(|entry| entry.sort_key = key);
            run.iter().for_each(|batch| keys.machines[machine(batch)].free = key);
            for &successor in shop.precedence.after(op) {
                keys.ready[successor as usize] = key.max(keys.ready[successor as usize]);
            }
        }
        self.source.sort_by_key(|entry| entry.sort_key);
    }

    /// Whether nothing is left beyond the window.
    pub(super) fn is_last(&self) -> bool {
        self.next == self.source.len()
    }

    /// Fills the window to `width` batches and scores it. Paths within `margin` of the latest will count.
    pub(super) fn open(&mut self, width: usize, [margin, wide_margin]: [Time; 2]) -> Score {
        let shop = self.context.shop;
        while let Some(&Timed { batch, .. }) = self.source.get(self.next) {
            let continues_run = self.batches.last().is_some_and(|last| last.op == batch.op);
            if self.batches.len() >= width && !continues_run {
                break;
            }
            self.slack.drop_first(shop, batch);
            self.guard.iter_mut().for_each(|guard| guard.drop_first(shop, batch));
            self.is_used_outside[batch.mode as usize] = false;
            self.batches.push(batch);
            self.next += 1;
        }
        self.list_members(shop);
        let latest_ends = self.operations.iter().map(|&op| (op, self.slack.latest_end(shop, op as usize)));
        self.exits.clear();
        self.exits.extend(latest_ends.filter(|exit| exit.1 < NEVER));
        if let Some(guard) = &self.guard {
            self.guard_ends.clear();
            self.guard_ends.extend(self.exits.iter().map(|&(op, _)| guard.latest_end(shop, op as usize)));
        }
        self.fixed_lateness = self.passed_lateness.max(self.worst_jump());
        let mut batches = std::mem::take(&mut self.batches);
        self.time(&mut batches, Resize::None);
        self.floor = self.latenesses().fold(self.fixed_lateness, Time::max) - margin;
        self.wide_floor = self.floor - wide_margin;
        self.guard_lateness = self.worst_for_guard();
        let score = self.score(&mut batches, Resize::None);
        self.batches = batches;
        score
    }

    fn list_members(&mut self, shop: &Shop) {
        let [seen_operations, seen_machines] = &mut self.seen;
        self.operations.drain(..).for_each(|op| seen_operations[op as usize] = false);
        self.machines.drain(..).for_each(|machine| seen_machines[machine as usize] = false);
        for op in self.batches.iter().map(|batch| batch.op) {
            if !std::mem::replace(&mut seen_operations[op as usize], true) {
                self.operations.push(op);
                let machines = shop.modes_of(op as usize).iter().map(|mode| mode.machine);
                self.machines.extend(machines.filter(|&m| !std::mem::replace(&mut seen_machines[m as usize], true)));
            }
        }
    }

    fn worst_jump(&mut self) -> Time {
        let untouched = (0..self.base.machines.len()).filter(|&machine| !self.seen[1][machine]);
        let by_machine =
            untouched.map(|m| self.slack.machine_lateness(m, &self.base.machines[m])).fold(-NEVER, Time::max);
        while let Some(&(lateness, op)) = self.jumps.peek() {
            let now = self.base.ready[op as usize] - self.slack.latest_start(op as usize);
            if now >= lateness {
                return by_machine.max(now);
            }
            self.jumps.pop();
            self.jumps.extend((now > -NEVER / 2).then_some((now, op)));
        }
        by_machine
    }

    /// Times `batches` in the window's place, and returns the price of their machine time.
    #[inline]
    fn time(&mut self, batches: &mut [Batch], resize: Resize) -> f64 {
        let (shop, base, trial) = (self.context.shop, &self.base, &mut self.trial);
        self.machines.iter().for_each(|&machine| trial.machines[machine as usize] = base.machines[machine as usize]);
        for op in self.operations.iter().map(|&op| op as usize) {
            (trial.ready[op], trial.ends[op]) = (base.ready[op], base.ends[op]);
        }
        let mut price = 0.0;
        resize.place_all(shop, trial, batches, |batch, placed| {
            let mode = &shop.modes[batch.mode as usize];
            price += self.prices[mode.machine as usize] * (placed.setup + mode.work(batch.size)) as f64;
        });
        price
    }

    #[inline]
    fn latenesses(&self) -> impl Iterator<Item = Time> {
        let by_machine =
            self.machines.iter().map(|&m| self.slack.machine_lateness(m as usize, &self.trial.machines[m as usize]));
        by_machine.chain(self.exits.iter().map(|&(op, latest_end)| self.trial.ends[op as usize] - latest_end))
    }

    /// Scores `batches` in the window's place.
    #[inline]
    pub(super) fn score(&mut self, batches: &mut [Batch], resize: Resize) -> Score {
        let price = self.time(batches, resize);
        let power = |lateness: Time| {
            let excess = (lateness - self.floor).max(0) as f64;
            (excess * excess) * (excess * excess)
        };
        let square = |lateness: Time| ((lateness - self.wide_floor).max(0) as f64).powi(2);
        let first = (self.fixed_lateness, power(self.fixed_lateness), square(self.fixed_lateness));
        let add = |(worst, powers, squares): (Time, f64, f64), late| {
            (worst.max(late), powers + power(late), squares + square(late))
        };
        let (worst, powers, squares) = self.latenesses().fold(first, add);
        let price = price + self.spread_weight * squares.sqrt();
        let cost = match self.slack.makespan {
            NEVER => Cost { overrun: worst.max(0), tardiness: i64::MAX, makespan: 0 },
            goal => Cost { overrun: 0, tardiness: self.tardiness, makespan: goal + worst },
        };
        let smooth = if powers > 0.0 { powers.sqrt().sqrt() } else { (worst - self.floor) as f64 };
        Score { energy: smooth + price, cost }
    }

    fn worst_for_guard(&self) -> Time {
        let Some(guard) = &self.guard else { return 0 };
        let by_machine =
            self.machines.iter().map(|&m| guard.machine_lateness(m as usize, &self.trial.machines[m as usize]));
        let by_exit =
            self.exits.iter().zip(&self.guard_ends).map(|(&(op, _), latest)| self.trial.ends[op as usize] - latest);
        by_machine.chain(by_exit).fold(0, Time::max)
    }

    /// Whether the batches last scored keep the makespan within the sweep's ceiling.
    pub(super) fn is_safe(&self) -> bool {
        self.worst_for_guard() <= self.guard_lateness
    }

    /// Fixes the window's first batches, at least `count` of them.
    pub(super) fn advance(&mut self, count: usize) {
        let shop = self.context.shop;
        let is_between_runs = |&at: &usize| self.batches[at - 1].op != self.batches[at].op;
        let count = (count.max(1)..self.batches.len()).find(is_between_runs).unwrap_or(self.batches.len());
        for batch in self.batches.drain(..count) {
            let op = batch.op as usize;
            let end = self.base.place(shop, batch).end;
            self.trial.ends[op] = self.base.ends[op];
            self.is_used_outside[batch.mode as usize] = true;
            self.done.push(batch);
            let limit = self.slack.limits[op].min(self.slack.makespan);
            self.passed_lateness = self.passed_lateness.max(end - limit);
            let successors = shop
                .precedence
                .after(op)
                .iter()
                .map(|&successor| (self.slack.latest_start(successor as usize), successor));
            self.jumps.extend(
                successors
                    .filter(|successor| successor.0 < NEVER)
                    .map(|(latest_start, successor)| (end - latest_start, successor)),
            );
        }
    }

    /// Writes the whole plan, with `batches` in the window's place.
    pub(super) fn write_plan(&self, batches: &[Batch], plan: &mut Vec<Batch>) {
        plan.clear();
        plan.extend_from_slice(&self.done);
        plan.extend_from_slice(batches);
        plan.extend(self.source[self.next..].iter().map(|entry| entry.batch));
    }

    /// Gives a solution its true cost.
    pub(super) fn evaluate(&mut self, solution: &mut Solution) {
        solution.cost = self.trial.evaluate(self.context.shop, solution.plan.iter().copied());
    }
}

#[cfg(test)]
mod tests {
    use sched_core::toolkit::Run;
    use sched_core::{Method, Options, Problem, SolveError, toolkit};

    use super::*;
    use crate::bound::Bounds;
    use crate::search::construct::{Constructor, DispatchParameters};
    use crate::search::moves::Mover;
    use crate::{Instance, Rules};

    fn compare_with_full_evaluation(instance: &Instance, run: &Run<'_>) -> Result<toolkit::Outcome, SolveError> {
        let (shop, bounds, mut random) = (&instance.shop, Bounds::new(instance).unwrap(), run.random(0));
        let start = Constructor::new(shop, &bounds).build(DispatchParameters::FIRST);
        let proved = crate::search::proved::Proved::new();
        let (mut window, mut mover) = (Window::new(Context::new(instance, &bounds, &proved, run)), Mover::new(shop));
        let (mut whole, mut agreed) = (start.clone(), 0);
        let limits: Vec<Time> = shop.operations.iter().map(|op| op.deadline).collect();
        window.begin(&start.plan, (start.cost, &limits), Some(start.cost.makespan), |_, placed| placed.start);
        loop {
            window.open(10, [1000, 5000]);
            for _ in 0..20 {
                let mut trial = window.batches.clone();
                let at = random.below(trial.len());
                let Some(resize) = mover.change(&mut trial, at, &window.is_used_outside, &mut random) else { continue };
                let predicted = window.score(&mut trial, resize).cost.makespan;
                window.write_plan(&trial, &mut whole.plan);
                let actual = Solution::new(shop, whole.plan.clone()).cost.makespan;
                match window.guard {
                    Some(_) => assert_eq!(window.is_safe(), actual <= start.cost.makespan),
                    None => assert_eq!(predicted, actual),
                }
                agreed += 1;
            }
            if window.is_last() {
                assert!(agreed > 20);
                return Ok(whole.outcome(instance, bounds.cost));
            }
            window.advance(5);
        }
    }

    #[test]
    fn a_window_predicts_the_makespan_and_with_downtime_whether_it_keeps_the_ceiling() {
        for seed in 0..24 {
            let stops = if seed < 12 { "0" } else { "40" };
            let settings = [("depth", "4"), ("machines", "5"), ("units-max", "2"), ("maintenances-max", stops)];
            let rules = Rules::default().split(seed % 3 > 0).pause_for_downtime(seed % 4 > 1);
            let instance = Instance::generate(&settings, seed).unwrap().to_builder().rules(rules).build().unwrap();
            let method = Method::new("test", "", &[], compare_with_full_evaluation);
            method.solve(&instance, &Options::new().seed(seed)).unwrap();
        }
    }
}
