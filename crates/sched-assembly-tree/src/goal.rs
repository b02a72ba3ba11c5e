//! The terms by which plans are ranked. Each is a function of the operations' ends, and none falls as they rise.

use sched_core::Time;

use crate::shop::Operation;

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

    /// The terms that rank before the makespan.
    pub(crate) fn lateness(&self) -> (Time, i64) {
        (self.overrun, self.tardiness)
    }

    /// Counts an operation that ends at `end`.
    #[inline]
    pub(crate) fn add(&mut self, op: &Operation, end: Time) {
        self.overrun = self.overrun.max(end - op.deadline);
        self.tardiness += op.weight * (end - op.due).max(0);
        self.makespan = self.makespan.max(end);
    }
}
