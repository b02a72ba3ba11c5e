//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) inside a window that sweeps the plan from start to end,
//! again and again. It shortens the makespan, and lets no order get later than it is.

mod frame;
mod slack;

use sched_core::Time;
use sched_core::toolkit::{Budget, Cooling, Follower, Islands, Meter, Random, follow_leader};

use self::frame::Window;
use super::construct::Constructor;
use super::context::{Context, Goal};
use super::moves::Mover;
use crate::plan::Solution;
use crate::shop::{Batch, Operation, Rule, Shop};
use crate::timing::{Placed, Timeline};

/// Temperatures, in mean operation lengths. Later cycles may start hotter, by `REHEAT` for each that has ended.
const HOT: f64 = 0.006;
const COLD: f64 = 0.0008;
const REHEAT: f64 = 15.0;
/// A cycle's steps, for each pair of operations.
const STEPS_PER_PAIR: f64 = 30.0;
const NARROWEST: usize = 10;
const MOST_DOUBLINGS: u32 = 4;
const TRIES_PER_BATCH: usize = 4;
/// Paths within this many temperatures of the longest count as nearly critical.
const MARGIN: f64 = 60.0;
/// How many temperatures a sweep may add to the makespan. Without pauses, a small slip can cost a whole batch.
const HEADROOM_WITH_PAUSES: f64 = 30.0;
const HEADROOM: f64 = 3.0;
/// When the islands compare their work.
const ROUNDS: [f64; 8] = [0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];

/// Whether the rest of a plan can be timed backward in this shop.
pub(super) fn suits(shop: &Shop) -> bool {
    shop.has_only(Rule::OF_MACHINES_ALONE)
}

/// The best plan found within the budget.
pub(super) fn search(
    context: Context<'_>,
    budget: &Budget,
    start: Solution,
    stream: impl Fn(usize) -> Random + Sync,
) -> Solution {
    let mut islands =
        Islands::new(context.run, budget, |island| WindowAnnealer::new(context, start.clone(), stream(island)));
    for until in ROUNDS {
        if !islands.round(until, WindowAnnealer::run) {
            break;
        }
        follow_leader(islands.states());
    }
    islands.finish().into_iter().map(|island| island.best).min_by_key(|best| best.cost).unwrap_or(start)
}

struct WindowAnnealer<'a> {
    context: Context<'a>,
    random: Random,
    window: Window<'a>,
    mover: Mover<'a>,
    current: Solution,
    best: Solution,
    /// The best plan that the present sweep has passed through, by the window's estimate.
    incumbent: Solution,
    /// By when each operation is to end, and the lateness of the plan from which that is taken.
    limits: Vec<Time>,
    limits_for: Option<(Time, i64)>,
    trial: Vec<Batch>,
    incumbent_batches: Vec<Batch>,
    cooling: Cooling,
    /// Whether this cycle sweeps with no ceiling; see [`Window::begin`].
    is_bold: bool,
}

impl<'a> WindowAnnealer<'a> {
    fn new(context: Context<'a>, start: Solution, random: Random) -> Self {
        let count = context.shop.operations.len() as f64;
        let scale = context.mean_length;
        Self {
            context,
            random,
            window: Window::new(context),
            mover: Mover::new(context.shop),
            current: start.clone(),
            incumbent: start.clone(),
            best: start,
            limits: Vec::new(),
            limits_for: None,
            trial: Vec::new(),
            incumbent_batches: Vec::new(),
            is_bold: false,
            cooling: Cooling::new(scale * HOT, scale * COLD, STEPS_PER_PAIR * count * count),
        }
    }

    fn run(&mut self, meter: &mut Meter) {
        self.context.offer(Goal::Makespan, &self.current, &mut self.best, meter);
        while meter.step() {
            let (cycle, temperature) = (self.cooling.cycle(), self.cooling.temperature(meter));
            if self.cooling.cycle() == cycle {
                self.sweep(temperature, meter);
                continue;
            }
            let hottest = (REHEAT * (1 + cycle) as f64).min(1.0 / HOT);
            self.cooling.reheat_to(self.context.mean_length * HOT * hottest.powf(self.random.unit()));
            if self.random.chance(0.3) {
                self.current = self.best.clone();
            } else if self.random.chance(0.7) {
                self.current =
                    Constructor::new(self.context.shop, self.context.bounds).build_shuffled(&mut self.random);
                self.cooling.reheat_to(self.context.mean_length * HOT);
            }
            self.is_bold = self.random.chance(0.4);
        }
    }

    /// Once the deadlines are kept, no order may get later than it is in the best plan.
    fn set_limits(&mut self) {
        let (shop, mut timeline) = (self.context.shop, Timeline::new(self.context.shop));
        let keeps_deadlines = timeline.evaluate(shop, self.best.plan.iter().copied()).overrun == 0;
        let limit = |(op, &end): (&Operation, &Time)| match keeps_deadlines && op.weight > 0 {
            true => op.deadline.min(op.due.max(end)),
            false => op.deadline,
        };
        self.limits = shop.operations.iter().zip(&timeline.ends).map(limit).collect();
        self.limits_for = Some(self.best.cost.lateness());
    }

    fn sweep(&mut self, temperature: f64, meter: &mut Meter) {
        // Wide windows allow far moves and narrow ones are quick. Each doubling of the width is drawn half as often.
        let width = NARROWEST << self.random.geometric().min(MOST_DOUBLINGS);
        let margin = (temperature * MARGIN) as i64 + 1;
        // Rounding times down on a grid of each machine's own brings the batches of one machine together in the plan.
        let (by_end, phase) = (self.random.chance(0.5), self.random.bits());
        let quantum = if self.random.chance(0.75) { (3.0 * self.context.mean_length) as i64 + 1 } else { 1 };
        let sort_key = |machine: usize, placed: Placed| {
            let time = if by_end { placed.end } else { placed.start };
            time - (time + ((phase.wrapping_mul(2 * machine as u64 + 1)) >> 8) as i64) % quantum
        };
        let headroom = if self.context.shop.pauses { HEADROOM_WITH_PAUSES } else { HEADROOM };
        let ceiling = self.current.cost.makespan + (headroom * temperature * self.random.exponential()) as i64;
        if self.limits_for != Some(self.best.cost.lateness()) {
            self.set_limits();
        }
        self.window.begin(
            &self.current.plan,
            (self.best.cost, &self.limits),
            (!self.is_bold).then_some(ceiling),
            sort_key,
        );
        self.incumbent.cost = self.best.cost;
        let mut reach = width / 2 + self.random.below(width / 2) + 1;
        while self.improve_window(reach, margin, temperature, meter) && !self.window.is_last() {
            self.window.advance(reach.saturating_sub(width / 2));
            reach = width;
        }
        self.window.write_plan(&self.window.batches, &mut self.current.plan);
        self.window.evaluate(&mut self.current);
        if self.incumbent.cost < self.best.cost {
            self.window.evaluate(&mut self.incumbent);
            self.context.offer(Goal::Makespan, &self.incumbent, &mut self.best, meter);
        }
        self.context.offer(Goal::Makespan, &self.current, &mut self.best, meter);
    }

    /// Returns whether the budget allows more.
    fn improve_window(&mut self, width: usize, margin: i64, temperature: f64, meter: &mut Meter) -> bool {
        let mut energy = self.window.open(width, [margin, (2.0 * self.context.mean_length) as i64]).energy;
        let (incumbent_before, mut tries) =
            (self.incumbent.cost, TRIES_PER_BATCH * width.min(self.window.batches.len()));
        while tries > 0 && meter.step() {
            tries -= 1;
            let at = self.random.below(self.window.batches.len().min(width + 4));
            self.trial.clone_from(&self.window.batches);
            let change = self.mover.change(&mut self.trial, at, &self.window.is_used_outside, &mut self.random);
            let Some(resize) = change else { continue };
            let score = self.window.score(&mut self.trial, resize);
            if score.cost < self.incumbent.cost && self.window.is_safe() {
                self.incumbent.cost = score.cost;
                self.incumbent_batches.clone_from(&self.trial);
            }
            if score.energy <= energy + temperature * self.random.exponential() && self.window.is_safe() {
                energy = score.energy;
                std::mem::swap(&mut self.window.batches, &mut self.trial);
            }
        }
        if self.incumbent.cost < incumbent_before {
            self.window.write_plan(&self.incumbent_batches, &mut self.incumbent.plan);
        }
        tries == 0
    }
}

impl Follower for WindowAnnealer<'_> {
    type Solution = Solution;
    type Cost = crate::goal::Cost;

    fn current(&self) -> Option<(Self::Cost, &Self::Solution)> {
        self.cooling.is_last().then_some((self.current.cost, &self.current))
    }

    fn adopt(&mut self, solution: &Self::Solution) {
        self.current.clone_from(solution);
    }
}
