//! What every part of the search reads.

use sched_core::toolkit::{Meter, Run};

use crate::bound::Bounds;
use crate::goal::Cost;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::shop::Shop;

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
    pub(super) run: &'a Run<'a>,
    /// Of an operation, in ticks. It sets the scale of temperatures.
    pub(super) mean_length: f64,
}

impl<'a> Context<'a> {
    pub(super) fn new(instance: &'a Instance, bounds: &'a Bounds, run: &'a Run<'a>) -> Self {
        let mean_length = (bounds.lengths.iter().sum::<i64>() as f64 / bounds.lengths.len() as f64).max(1.0);
        Self { instance, shop: &instance.shop, bounds, run, mean_length }
    }

    /// Whether it is proved that no plan does better by this goal.
    pub(super) fn has_reached(&self, goal: Goal, cost: Cost) -> bool {
        match goal {
            Goal::Lateness => cost.lateness() <= self.bounds.cost.lateness(),
            Goal::Makespan => cost <= self.bounds.cost,
        }
    }

    /// Keeps `found` if it is better than `best`, and ends the search if that has reached the goal.
    pub(super) fn offer(&self, goal: Goal, found: &Solution, best: &mut Solution, meter: &mut Meter) {
        if found.cost < best.cost {
            best.copy_from(found);
            best.cost.announce(self.instance, self.run);
        }
        if self.has_reached(goal, best.cost) {
            meter.settle();
        }
    }
}
