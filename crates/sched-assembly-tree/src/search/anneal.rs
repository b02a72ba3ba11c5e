//! Simulated annealing inside a window that sweeps the plan from start to end, again and again.

use sched_core::toolkit::{Cooling, Meter, Random};

use super::Context;
use super::construct::Constructor;
use super::moves::Mover;
use super::pack::Packer;
use super::window::Window;
use crate::plan::Solution;
use crate::shop::{Batch, Rule};
use crate::timing::Placed;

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
/// In a full shop: the steps of packing for each step of annealing, and how many one attempt takes.
const PACKING_SHARE: f64 = 0.35;
const PACKING_STEPS: u64 = 300;
/// While orders are late, a plan of up to this many batches is timed to its end for every move.
const MOST_SUMMED_WHOLE: usize = 300;
/// How much hotter a sum of delays is annealed than a makespan: in a long plan, and in one that short.
const LATE_HEAT: [f64; 2] = [12.0, 35.0];

pub(super) struct Annealer<'a> {
    context: Context<'a>,
    random: Random,
    window: Window<'a>,
    mover: Mover<'a>,
    packer: Packer<'a>,
    /// The steps of packing that each step of annealing earns, and those that are not yet spent.
    packing_share: f64,
    packing_credit: f64,
    current: Solution,
    best: Solution,
    /// The best plan that the present sweep has passed through, by the window's estimate.
    incumbent: Solution,
    trial: Vec<Batch>,
    incumbent_batches: Vec<Batch>,
    /// The mean length of an operation, which sets the scale of temperatures.
    scale: f64,
    cooling: Cooling,
    /// Whether this cycle sweeps with no ceiling; see [`Window::begin`].
    is_bold: bool,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(context: Context<'a>, start: Solution, random: Random) -> Self {
        let count = context.shop.operations.len() as f64;
        let scale = (context.bounds.lengths.iter().sum::<i64>() as f64 / count).max(1.0);
        Self {
            context,
            random,
            window: Window::new(context),
            mover: Mover::new(context.shop),
            packer: Packer::new(context),
            packing_share: if context.shop.has(Rule::Splitting) {
                0.0
            } else {
                PACKING_SHARE * context.fullness().powi(2)
            },
            packing_credit: 0.0,
            current: start.clone(),
            incumbent: start.clone(),
            best: start,
            trial: Vec::new(),
            incumbent_batches: Vec::new(),
            scale,
            is_bold: false,
            cooling: Cooling::new(scale * HOT, scale * COLD, STEPS_PER_PAIR * count * count),
        }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        self.context.offer(&self.current, &mut self.best, meter);
        while meter.step() {
            let (cycle, temperature) = (self.cooling.cycle(), self.cooling.temperature(meter));
            if self.cooling.cycle() == cycle {
                let before = meter.taken();
                self.sweep(temperature, meter);
                self.packing_credit += self.packing_share * (meter.taken() - before) as f64;
                self.pack(meter);
                continue;
            }
            let hottest = (REHEAT * (1 + cycle) as f64).min(1.0 / HOT);
            self.cooling.reheat_to(self.scale * HOT * hottest.powf(self.random.unit()));
            if self.random.chance(0.3) {
                self.current = self.best.clone();
            } else if self.random.chance(0.7) {
                self.current =
                    Constructor::new(self.context.shop, self.context.bounds).build_shuffled(&mut self.random);
                self.cooling.reheat_to(self.scale * HOT);
            }
            self.is_bold = self.random.chance(0.4);
        }
    }

    /// Islands that are cooling for the last time go on from the best plan that any of them is at.
    pub(super) fn follow_leader(islands: &mut [Self]) {
        let cooling = || islands.iter().filter(|island| island.cooling.is_last());
        let Some(leader) = cooling().map(|island| &island.current).min_by_key(|plan| plan.cost).cloned() else {
            return;
        };
        islands.iter_mut().filter(|island| island.cooling.is_last()).for_each(|island| island.current = leader.clone());
    }

    pub(super) fn into_best(self) -> Solution {
        self.best
    }

    /// Tries for a packing that beats the best plan, if enough steps have been earned.
    fn pack(&mut self, meter: &mut Meter) {
        if self.packing_credit < PACKING_STEPS as f64 || self.best.cost.tardiness > 0 {
            return;
        }
        let before = meter.taken();
        let from = if self.random.chance(0.3) { &self.best } else { &self.current };
        let cut = from.cost.makespan - (self.scale * (0.5 + 0.4 * self.random.unit())) as i64;
        let goal = self.best.cost.makespan - 1;
        if let Some(found) = self.packer.pack(&from.plan, [cut, goal], PACKING_STEPS, &mut self.random, meter) {
            self.context.offer(&found, &mut self.best, meter);
            if found.cost < self.current.cost {
                self.current = found;
            }
        }
        self.packing_credit -= (meter.taken() - before) as f64 + 2.0 * self.current.plan.len() as f64;
    }

    fn sweep(&mut self, temperature: f64, meter: &mut Meter) {
        // Wide windows allow far moves and narrow ones are quick. Each doubling of the width is drawn half as often.
        let width = NARROWEST << self.random.bits().trailing_zeros().min(MOST_DOUBLINGS);
        let margin = (temperature * MARGIN) as i64 + 1;
        // Rounding times down on a grid of each machine's own brings the batches of one machine together in the plan.
        let (by_end, phase) = (self.random.chance(0.5), self.random.bits());
        let quantum = if self.random.chance(0.75) { (3.0 * self.scale) as i64 + 1 } else { 1 };
        let sort_key = |machine: usize, placed: Placed| {
            let time = if by_end { placed.end } else { placed.start };
            time - (time + ((phase.wrapping_mul(2 * machine as u64 + 1)) >> 8) as i64) % quantum
        };
        let headroom = if self.context.shop.pauses { HEADROOM_WITH_PAUSES } else { HEADROOM };
        let ceiling = self.current.cost.makespan + (headroom * temperature * self.random.exponential()) as i64;
        let (is_short, is_late) = (self.current.plan.len() <= MOST_SUMMED_WHOLE, self.best.cost.tardiness > 0);
        self.window.lookahead = if is_short { MOST_SUMMED_WHOLE } else { 8 << self.random.below(4) };
        let temperature = temperature * if is_late { LATE_HEAT[usize::from(is_short)] } else { 1.0 };
        self.window.begin(&self.current.plan, self.best.cost, (!self.is_bold).then_some(ceiling), sort_key);
        self.incumbent.cost = self.best.cost;
        let mut reach = width / 2 + self.random.below(width / 2) + 1;
        while self.improve_window(reach, margin, temperature, meter) && !self.window.is_last(reach) {
            self.window.advance(reach.saturating_sub(width / 2));
            reach = width;
        }
        self.window.write_plan(&self.window.batches, &mut self.current.plan);
        self.window.evaluate(&mut self.current);
        if self.incumbent.cost < self.best.cost {
            self.window.evaluate(&mut self.incumbent);
            self.context.offer(&self.incumbent, &mut self.best, meter);
        }
        self.context.offer(&self.current, &mut self.best, meter);
    }

    /// Returns whether the budget allows more.
    fn improve_window(&mut self, width: usize, margin: i64, temperature: f64, meter: &mut Meter) -> bool {
        let mut energy = self.window.open(width, [margin, (2.0 * self.scale) as i64]).energy;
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
