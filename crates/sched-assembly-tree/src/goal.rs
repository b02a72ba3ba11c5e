//! The terms by which plans are ranked. Each is a function of the operations' ends, and none falls as they rise.

use sched_core::Time;

use crate::shop::{Operation, Shop};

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

    /// Counts an operation that ends at `end`.
    #[inline]
    pub(crate) fn add(&mut self, op: &Operation, end: Time) {
        self.overrun = self.overrun.max(end - op.deadline);
        self.tardiness += op.weight * (end - op.due).max(0);
        self.makespan = self.makespan.max(end);
    }

    /// What orders that are overdue at time 0 have cost by then.
    pub(crate) fn at_start(shop: &Shop) -> Self {
        let mut cost = Self::default();
        shop.operations.iter().for_each(|op| cost.add(op, 0));
        cost
    }

    /// Counts an operation as ending at `end`, which was counted as ending at `counted`.
    #[inline]
    pub(crate) fn extend(&mut self, op: &Operation, [counted, end]: [Time; 2]) {
        self.tardiness -= op.weight * (counted - op.due).max(0);
        self.add(op, end);
    }
}
