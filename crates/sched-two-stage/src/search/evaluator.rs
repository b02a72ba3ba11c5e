//! Judging a change to a stretch of the order, from the stored state before each place.
//!
//! After the stretch the part machines are as they were, so only the assembly stage is timed on: until it is as it was
//! too, or the change is plainly too costly.

use std::ops::Range;

use sched_core::Time;

/// How many jobs are timed between two looks at whether to go on.
pub(super) const STRIDE: usize = 6;

pub(super) trait Evaluator {
    /// By how much `order`, changed at `changed` alone, raises the total; `None` if that seems to be above `allowed`.
    fn trial(&mut self, order: &[usize], changed: Range<usize>, allowed: Time) -> Option<Time>;

    /// Makes `order`, changed at `changed` alone, the stored one.
    fn commit(&mut self, order: &[usize], changed: Range<usize>);
}

/// How the assembly machines' free times differ from the stored ones: the sum, and the sum of sizes.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub(super) net: Time,
    pub(super) gross: Time,
}

impl Shift {
    /// Whether `left` more jobs are unlikely to win back `excess`. Each gains at most about the mean shift, and all
    /// together about the gross shift from a better spread.
    #[inline]
    pub(super) fn is_hopeless(self, excess: Time, left: usize, machines: usize) -> bool {
        (excess - self.gross / 2) as f64 * machines as f64 + self.net.min(0) as f64 * left as f64 > 0.0
    }
}
