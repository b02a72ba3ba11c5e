//! What a bound on machines rests on.

use sched_core::Time;

/// Operations that together keep some machines busy for so long that nothing ends before `end`, tails counted.
pub(super) struct Bottleneck {
    pub(super) end: Time,
    pub(super) machines: Vec<usize>,
    pub(super) operations: Vec<usize>,
}
