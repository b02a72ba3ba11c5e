//! A window that slides over a plan. What lies before it is timed forward and what lies after it backward, so a
//! change inside is judged at the cost of the window alone: every path to the end leaves it by a machine or by an
//! operation's successors.

use std::collections::BinaryHeap;

use sched_core::Time;

use super::Context;
use super::slack::{Downtime, Goal, Slack, Timed};
use crate::goal::Cost;
use crate::plan::Solution;
use crate::shop::{Batch, NEVER, Shop};
use crate::timing::{Placed, Timeline, balance};

/// A missed deadline weighs this much more than tardiness, and the makespan this much less.
const RANK_FACTOR: f64 = 30.0;
/// In a full shop: the weights of priced machine time, and of lateness above the wide floor.
const LOAD_WEIGHT: f64 = 2.0;
const SPREAD_WEIGHT: f64 = 0.3;
/// What delaying the rest of a plan costs, for each late order there.
const HOLD_WEIGHT: f64 = 2.0;

#[derive(Clone, Copy)]
pub(super) struct Score {
    /// What the annealer minimises: the cost, smoothed so that nearly critical paths and machine time count too.
    pub(super) energy: f64,
    /// The whole plan's cost. It is an estimate where the rest of the plan meets downtime or deadlines.
    pub(super) cost: Cost,
}

/// The operations whose batches a trial sizes afresh as it times them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Resize {
    None,
    Only(u32),
    /// This one, and every split operation after it.
    From(u32),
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
    /// Tardiness is a sum, which slack cannot judge. It is counted for the orders that end in the window, which then
    /// has `lookahead` more batches; the orders beyond are held to their lateness.
    sums_tardiness: bool,
    pub(super) lookahead: usize,
    /// The cost of `done`, and the weight of the late orders in the rest.
    passed: Cost,
    weight_ahead: i64,
    /// The lateness of paths that jump from `done` to an operation in the rest. Entries may be out of date.
    jumps: BinaryHeap<(Time, u32)>,
    /// The worst lateness that no change in the window can affect; of paths that end in `done`, and of all.
    passed_lateness: Time,
    fixed_lateness: Time,
    operations: Vec<u32>,
    machines: Vec<u32>,
    /// The operations that something outside waits for, with their latest ends.
    exits: Vec<(u32, Time)>,
    /// The operations in the window whose ends can set the cost.
    graded: Vec<u32>,
    /// Lateness below these does not count: in the energy's main term, and in a gentle pull on all late paths.
    floor: Time,
    wide_floor: Time,
    /// The energy of a unit of time on each machine.
    prices: Vec<f64>,
    mean_weight: f64,
    spread_weight: f64,
    seen: [Vec<bool>; 2],
}

/// The weight of the order that this batch ends, if that is late.
fn late_weight(shop: &Shop, timed: &Timed) -> i64 {
    let operation = &shop.operations[timed.batch.op as usize];
    if timed.end > operation.due { operation.weight } else { 0 }
}

impl<'a> Window<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let shop = context.shop;
        let (count, machines) = (shop.operations.len(), shop.calendars.len());
        let weights: Vec<f64> = shop.operations.iter().filter(|op| op.weight > 0).map(|op| op.weight as f64).collect();
        let load_bound = context.fullness();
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
            sums_tardiness: false,
            lookahead: 0,
            passed: Cost::default(),
            weight_ahead: 0,
            jumps: BinaryHeap::new(),
            passed_lateness: 0,
            fixed_lateness: 0,
            operations: Vec::new(),
            machines: Vec::new(),
            exits: Vec::new(),
            graded: Vec::new(),
            floor: 0,
            wide_floor: 0,
            prices: context
                .bounds
                .dual_prices
                .iter()
                .map(|price| price * LOAD_WEIGHT * load_bound / machines as f64)
                .collect(),
            spread_weight: SPREAD_WEIGHT * load_bound,
            mean_weight: weights.iter().sum::<f64>().max(1.0) / weights.len().max(1) as f64,
            seen: [vec![false; count], vec![false; machines]],
        }
    }

    /// Starts a sweep over `plan`, reordered by time so that a window holds what runs together. `sort_key` gives the
    /// time of a batch on a machine. The makespan stays within `ceiling`. With none, lateness is measured through the
    /// calendars: that is erratic, but it alone pulls a batch from behind a downtime to before it.
    pub(super) fn begin(
        &mut self,
        plan: &[Batch],
        best: Cost,
        ceiling: Option<Time>,
        sort_key: impl Fn(usize, Placed) -> Time,
    ) {
        let shop = self.context.shop;
        self.sums_tardiness = best.overrun == 0 && best.tardiness > 0;
        let is_punctual = best.overrun == 0 && best.tardiness == 0;
        let makespan = if is_punctual { best.makespan - 1 } else { NEVER };
        let goal = Goal { makespan, is_punctual, holds_lateness: self.sums_tardiness };
        self.sort_by_time(plan, sort_key);
        (self.passed, self.weight_ahead) =
            (Cost::at_start(shop), self.source.iter().map(|timed| late_weight(shop, timed)).sum());
        self.slack.compute(shop, &self.source, goal, if ceiling.is_some() { Downtime::AsNow } else { Downtime::Exact });
        if let Some(guard) = &mut self.guard {
            guard.compute(
                shop,
                &self.source,
                Goal { makespan: goal.makespan.max(ceiling.unwrap_or(NEVER)), ..goal },
                Downtime::Exact,
            );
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
                self.source.push(Timed {
                    batch: *batch,
                    skips_setup: placed.setup == 0,
                    ready,
                    delay,
                    end: placed.end,
                    sort_key: 0,
                });
            }
            self.source[first..].iter_mut().for_each(|entry| entry.sort_key = key);
            run.iter().for_each(|batch| keys.machines[machine(batch)].free = key);
            for &successor in shop.precedence.after(op) {
                keys.ready[successor as usize] = key.max(keys.ready[successor as usize]);
            }
        }
        self.source.sort_by_key(|entry| entry.sort_key);
    }

    /// Whether nothing is left beyond the first `width` batches.
    pub(super) fn is_last(&self, width: usize) -> bool {
        self.next == self.source.len() && (!self.sums_tardiness || self.batches.len() <= width)
    }

    /// Fills the window to `width` batches and scores it. Paths within `margin` of the latest will count.
    pub(super) fn open(&mut self, width: usize, [margin, wide_margin]: [Time; 2]) -> Score {
        let shop = self.context.shop;
        let width = width + if self.sums_tardiness { self.lookahead } else { 0 };
        while let Some(timed @ &Timed { batch, .. }) = self.source.get(self.next) {
            let continues_run = self.batches.last().is_some_and(|last| last.op == batch.op);
            if self.batches.len() >= width && !continues_run {
                break;
            }
            self.weight_ahead -= late_weight(shop, timed);
            self.slack.drop_first(shop, batch);
            self.guard.iter_mut().for_each(|guard| guard.drop_first(shop, batch));
            self.is_used_outside[batch.mode as usize] = false;
            self.batches.push(batch);
            self.next += 1;
        }
        self.list_members(shop);
        let is_graded = |&op: &u32| {
            let operation = &shop.operations[op as usize];
            shop.precedence.after(op as usize).is_empty() || operation.due < NEVER || operation.deadline < shop.horizon
        };
        self.graded.clear();
        self.graded.extend(self.operations.iter().copied().filter(|op| self.sums_tardiness && is_graded(op)));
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
    fn time(&mut self, batches: &mut [Batch], mut resize: Resize) -> f64 {
        let (shop, base, trial) = (self.context.shop, &self.base, &mut self.trial);
        self.machines.iter().for_each(|&machine| trial.machines[machine as usize] = base.machines[machine as usize]);
        for op in self.operations.iter().map(|&op| op as usize) {
            (trial.ready[op], trial.ends[op]) = (base.ready[op], base.ends[op]);
        }
        let (mut price, mut resizes_all, mut run_end) = (0.0, false, 0);
        for index in 0..batches.len() {
            let op = batches[index].op;
            if resize != Resize::None && index >= run_end {
                resizes_all |= resize == Resize::From(op);
                if resizes_all || resize == Resize::Only(op) {
                    run_end = index + batches[index..].iter().take_while(|batch| batch.op == op).count();
                    if run_end > index + 1 {
                        balance(shop, trial, &mut batches[index..run_end]);
                        resize = if resizes_all { resize } else { Resize::None };
                    }
                }
            }
            let (batch, mode) = (batches[index], &shop.modes[batches[index].mode as usize]);
            let placed = trial.place(shop, batch);
            price += self.prices[mode.machine as usize] * (placed.setup + mode.work(batch.size)) as f64;
        }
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
        if !self.sums_tardiness {
            return self.score_lateness(price);
        }
        let (operations, mut cost) = (&self.context.shop.operations, self.passed);
        self.graded.iter().for_each(|&op| {
            cost.extend(&operations[op as usize], [self.base.ends[op as usize], self.trial.ends[op as usize]])
        });
        let mut energy = cost.overrun as f64 * RANK_FACTOR + cost.tardiness as f64 / self.mean_weight + price;
        if self.next == self.source.len() {
            return Score { energy: energy + cost.makespan as f64 / RANK_FACTOR, cost };
        }
        let late_orders = (self.weight_ahead as f64 / self.mean_weight).max(1.0);
        energy += HOLD_WEIGHT * late_orders * self.score_lateness(price).energy;
        Score { energy, cost: Cost::WORST }
    }

    #[inline]
    fn score_lateness(&self, price: f64) -> Score {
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
        let cost = match self.slack.goal.makespan {
            NEVER => Cost { overrun: worst.max(0), tardiness: i64::MAX, makespan: 0 },
            goal => Cost { overrun: 0, tardiness: 0, makespan: goal + worst },
        };
        let smooth = if powers > 0.0 { powers.sqrt().sqrt() } else { (worst - self.floor) as f64 };
        Score { energy: smooth + price, cost }
    }

    fn worst_for_guard(&self) -> Time {
        let Some(guard) = self.guard.as_ref().filter(|_| !self.sums_tardiness || self.next < self.source.len()) else {
            return 0;
        };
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
            let (ended, end) = (self.base.ends[op], self.base.place(shop, batch).end);
            self.trial.ends[op] = self.base.ends[op];
            self.is_used_outside[batch.mode as usize] = true;
            self.done.push(batch);
            self.passed.extend(&shop.operations[op], [ended, self.base.ends[op]]);
            let limit = self.slack.goal.own_limit(&shop.operations[op]).min(self.slack.goal.makespan);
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

    use super::super::construct::{Constructor, DispatchParameters};
    use super::super::moves::Mover;
    use super::*;
    use crate::bound::Bounds;
    use crate::{Instance, Rules};

    fn compare_with_full_evaluation(instance: &Instance, run: &Run<'_>) -> Result<toolkit::Outcome, SolveError> {
        let (shop, bounds, mut random) = (&instance.shop, Bounds::new(instance).unwrap(), run.random(0));
        let start = Constructor::new(shop, &bounds).build(DispatchParameters::FIRST);
        let (mut window, mut mover) = (Window::new(Context { instance, shop, bounds: &bounds, run }), Mover::new(shop));
        let (mut whole, mut agreed) = (start.clone(), 0);
        window.begin(&start.plan, start.cost, Some(start.cost.makespan), |_, placed| placed.start);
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
            if window.is_last(10) {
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
