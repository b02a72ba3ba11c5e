//! What every part of the search reads.

use sched_core::toolkit::{Budget, Meter, Random, Run};
use sched_core::{Problem, Time};

use crate::Instance;
use crate::plan::Solution;
use crate::shop::Shop;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) instance: &'a Instance,
    pub(super) shop: &'a Shop,
    pub(super) run: &'a Run<'a>,
    pub(super) budget: &'a Budget,
    /// The lines that can hold the other up.
    pub(super) lines: &'a [usize],
    pub(super) bound: Time,
    /// The mean length of a task on the heavier line, which sets the scale of temperatures.
    pub(super) scale: f64,
    /// Whether every stage has machines that are all alike, and no setups. The order then decides nearly everything.
    pub(super) is_plain: bool,
}

impl Context<'_> {
    /// Keeps `found` if it is better than `best`, and ends the search if it meets the bound.
    pub(super) fn offer(&self, found: &Solution, best: &mut Solution, meter: &mut Meter) {
        if found.0 < best.0 {
            best.clone_from(found);
            self.run.found(self.instance.clock().decimal(best.0));
        }
        if best.0 <= self.bound {
            meter.settle();
        }
    }

    /// A random stream for an island of one of the searches.
    pub(super) fn random(&self, search: usize, island: usize) -> Random {
        self.run.random(search << 16 | island)
    }

    pub(super) fn goes_on(&self, best: &Solution) -> bool {
        best.0 > self.bound && !self.budget.is_over()
    }
}
