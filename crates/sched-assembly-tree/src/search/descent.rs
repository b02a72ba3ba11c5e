//! Descent on the critical paths of late orders (Essafi, Mati and Dauzère-Pérès 2008), with every move timed exactly.
//! It sees what smoothed paths cannot: the ends of shifts, and the sizes of batches.

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::context::{Context, Goal};
use super::moves::Mover;
use crate::plan::Solution;
use crate::shop::Batch;
use crate::timing::Timeline;

/// A move stays within this many batches of a critical one.
const REACH: usize = 24;
/// The moves tried around one batch, which share the timing of what comes before.
const TRIES: u64 = 4;
/// A move counts as one step for this many batches that it times.
const BATCHES_PER_STEP: usize = 128;

pub(super) struct Descent<'a> {
    context: Context<'a>,
    mover: Mover<'a>,
    before: Timeline,
    trial: Timeline,
    stretch: Vec<Batch>,
    is_used: Vec<bool>,
    /// For each batch of the plan, the one whose end it waits for.
    blockers: Vec<Option<usize>>,
    /// The last batches of the late orders, and their weights.
    late: Vec<usize>,
    weights: Vec<f64>,
}

impl<'a> Descent<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let shop = context.shop;
        Self {
            context,
            mover: Mover::new(shop),
            before: Timeline::new(shop),
            trial: Timeline::new(shop),
            stretch: Vec::new(),
            is_used: vec![false; shop.modes.len()],
            blockers: Vec::new(),
            late: Vec::new(),
            weights: Vec::new(),
        }
    }

    /// Tries about this many moves, and keeps those that cost nothing.
    pub(super) fn improve(&mut self, solution: &mut Solution, moves: u64, random: &mut Random, meter: &mut Meter) {
        let (shop, steps) = (self.context.shop, TRIES * solution.plan.len().div_ceil(BATCHES_PER_STEP) as u64);
        let mut is_traced = false;
        for _ in 0..moves / TRIES {
            if self.context.has_reached(Goal::Lateness, solution.cost) || !meter.take(steps) {
                return;
            }
            if !std::mem::replace(&mut is_traced, true) {
                self.trace(&solution.plan);
            }
            let path =
                std::iter::successors(self.late.get(random.weighted(&self.weights)).copied(), |&at| self.blockers[at]);
            let Some(at) = path.clone().nth(random.below(path.count())) else { return };
            let range = at.saturating_sub(REACH)..solution.plan.len().min(at + REACH);
            self.before.evaluate(shop, solution.plan[..range.start].iter().copied());
            for _ in 0..TRIES {
                solution.plan[range.clone()].clone_into(&mut self.stretch);
                let Some(resize) = self.mover.change(&mut self.stretch, at - range.start, &self.is_used, random) else {
                    continue;
                };
                self.trial.copy_from(&self.before);
                resize.place_all(shop, &mut self.trial, &mut self.stretch, |_, _| ());
                solution.plan[range.end..].iter().for_each(|&batch| _ = self.trial.place(shop, batch));
                let cost = self.trial.cost(shop);
                if cost <= solution.cost {
                    solution.plan.splice(range, self.stretch.iter().copied());
                    (solution.cost, is_traced) = (cost, false);
                    debug_assert_eq!(cost, Timeline::new(shop).evaluate(shop, solution.plan.iter().copied()));
                    break;
                }
            }
        }
    }

    fn trace(&mut self, plan: &[Batch]) {
        let (shop, timeline) = (self.context.shop, &mut self.trial);
        let mut last_on = vec![None; shop.calendars.len()];
        let mut last_of: Vec<(Time, Option<usize>)> = vec![(0, None); shop.operations.len()];
        timeline.reset(shop);
        self.blockers.clear();
        self.is_used.fill(false);
        for (at, &batch) in plan.iter().enumerate() {
            let (op, machine) = (batch.op as usize, shop.modes[batch.mode as usize].machine as usize);
            let by_job = shop.precedence.before(op).iter().map(|&other| last_of[other as usize]).max();
            let waits_for_machine = timeline.machines[machine].free >= timeline.ready[op];
            self.blockers.push(if waits_for_machine { last_on[machine] } else { by_job.and_then(|last| last.1) });
            last_of[op] = last_of[op].max((timeline.place(shop, batch).end, Some(at)));
            (last_on[machine], self.is_used[batch.mode as usize]) = (Some(at), true);
        }
        let misses_deadline = timeline.cost(shop).overrun > 0;
        self.late.clear();
        self.weights.clear();
        for (op, &(end, last)) in shop.operations.iter().zip(&last_of) {
            let (limit, weight) = if misses_deadline { (op.deadline, 1) } else { (op.due, op.weight) };
            if end > limit && weight > 0 {
                self.late.extend(last);
                self.weights.push(weight as f64);
            }
        }
    }
}
