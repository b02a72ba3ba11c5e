//! What the constraint engine has proved so far.

use std::sync::atomic::{AtomicI64, Ordering};

use crate::bound::Bounds;
use crate::goal::Cost;

/// The bounds of a run, which rise between the rounds of its searches. That on a goal which ranks second holds only
/// among the plans that are best in the first.
pub(super) struct Proved {
    pub(super) overrun: AtomicI64,
    pub(super) tardiness: AtomicI64,
    pub(super) makespan: AtomicI64,
}

impl Proved {
    pub(super) fn new() -> Self {
        Self { overrun: 0.into(), tardiness: 0.into(), makespan: 0.into() }
    }

    /// The higher of these and the cheap bounds. An overrun means that no schedule keeps the deadlines.
    pub(super) fn beside(&self, bounds: &Bounds) -> Cost {
        let [overrun, tardiness, makespan] =
            [&self.overrun, &self.tardiness, &self.makespan].map(|own| own.load(Ordering::Relaxed));
        Cost { overrun, tardiness: tardiness.max(bounds.cost.tardiness), makespan: makespan.max(bounds.cost.makespan) }
    }
}
