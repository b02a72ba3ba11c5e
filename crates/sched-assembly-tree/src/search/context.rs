//! What every part of the search reads.

use sched_core::toolkit::{Meter, Run, from_micros, micros};
use sched_core::{Decimal, Problem};

use super::proved::Proved;
use super::terms::Term;
use crate::bound::Bounds;
use crate::goal::Cost;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::shop::{Rule, Shop};

/// The batches that are timed in about a microsecond: on machines alone, under a plant's rules, and with resources.
const BATCHES_PER_STEP: [usize; 3] = [128, 64, 16];

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Keeping the deadlines, and then the least weighted tardiness.
    Lateness,
    Makespan,
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) instance: &'a Instance,
    pub(super) shop: &'a Shop,
    pub(super) bounds: &'a Bounds,
    pub(super) proved: &'a Proved,
    pub(super) run: &'a Run<'a>,
    /// Of an operation, in ticks. It sets the scale of temperatures.
    pub(super) mean_length: f64,
    /// Of an order that has one.
    pub(super) mean_weight: f64,
    /// What timing a whole plan counts for against a limit on steps.
    pub(super) steps_per_timing: u64,
    /// The term that the run's listener hears of.
    announced: Term,
}

impl<'a> Context<'a> {
    pub(super) fn new(instance: &'a Instance, bounds: &'a Bounds, proved: &'a Proved, run: &'a Run<'a>) -> Self {
        let mean_length = (bounds.lengths.iter().sum::<i64>() as f64 / bounds.lengths.len() as f64).max(1.0);
        let (shop, announced) = (&instance.shop, if instance.has_due_dates { Term::Tardiness } else { Term::Makespan });
        let weights = shop.operations.iter().map(|op| op.weight as f64).filter(|&weight| weight > 0.0);
        let mean_weight = weights.clone().sum::<f64>().max(1.0) / weights.count().max(1) as f64;
        let batches_per_step =
            BATCHES_PER_STEP[usize::from(shop.has_plant_rules) + usize::from(shop.has(Rule::Resources))];
        let steps_per_timing = shop.operations.len().div_ceil(batches_per_step).max(1) as u64;
        Self { instance, shop, bounds, proved, run, mean_length, mean_weight, steps_per_timing, announced }
    }

    pub(super) fn announcing(self, announced: Term) -> Self {
        Self { announced, ..self }
    }

    /// Tells the run's listener of a plan that keeps the deadlines.
    pub(super) fn announce(&self, cost: Cost) {
        match self.announced {
            Term::Tardiness => cost.announce(self.instance, self.run),
            Term::Makespan if cost.overrun == 0 => self.run.found(cost.last_end(self.instance)),
            _ => {}
        }
    }

    /// The best bounds so far.
    pub(super) fn least(&self) -> Cost {
        self.proved.beside(self.bounds)
    }

    /// That on the term which is announced, in the caller's units.
    pub(super) fn bound(&self) -> Decimal {
        let instance = self.instance;
        match self.announced {
            Term::Setup => {
                from_micros(micros(instance.clock().decimal(self.bounds.setup)) + micros(instance.past.setup))
            }
            Term::Makespan => self.least().last_end(instance),
            _ => self.least().first_objective(instance),
        }
    }

    pub(super) fn announce_bound(&self) {
        self.run.proved(self.bound());
    }

    /// Whether it is proved that no plan does better by this goal, or that none keeps the deadlines.
    pub(super) fn has_reached(&self, goal: Goal, cost: Cost) -> bool {
        let least = self.least();
        least.overrun > 0 || if goal == Goal::Lateness { cost.lateness() <= least.lateness() } else { cost <= least }
    }

    /// Keeps `found` if it is better than `best`, and ends the search if that has reached the goal.
    pub(super) fn offer(&self, goal: Goal, found: &Solution, best: &mut Solution, meter: &mut Meter) {
        if found.cost < best.cost {
            best.copy_from(found);
            self.announce(best.cost);
        }
        if self.has_reached(goal, best.cost) {
            meter.settle();
        }
    }
}
