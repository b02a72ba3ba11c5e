//! What timing keeps part of the way through a plan. The files beside it give each rule.

use sched_core::Time;

use super::profile::Profile;
use crate::shop::Batch;

/// When a batch runs, and when it goes from its setup to its work.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub(crate) start: Time,
    pub(crate) set_up: Time,
    pub(crate) end: Time,
    /// The length of the setup, without pauses.
    pub(crate) setup: Time,
    pub(crate) is_paused: bool,
}

/// Where a machine stands after some batches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MachineState {
    pub(crate) free: Time,
    /// Work that ends by this time needs no look at the calendar.
    pub(crate) next_stop: Time,
    pub(crate) product: u32,
    pub(crate) family: u32,
}

/// When a batch runs.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Placed {
    pub start: Time,
    pub setup: Time,
    pub end: Time,
}

/// The machines and operations part of the way through a plan.
#[derive(Clone, Debug)]
pub struct Timeline {
    pub(crate) machines: Vec<MachineState>,
    /// When each operation's release and the predecessors placed so far let it start.
    pub(crate) ready: Vec<Time>,
    pub(crate) ends: Vec<Time>,
    /// The sum of the setups so far.
    pub(crate) setup: Time,
    pub(crate) plant: PlantState,
}

/// What a timeline keeps only under a plant's rules.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlantState {
    pub(crate) profiles: Vec<Profile>,
    /// For each operation with transfer lots, its mode and the end of its setup.
    pub(super) sources: Vec<(u32, Time)>,
    pub(super) pins: Pins,
    /// By how much pinned starts are missed and resources used past their last day, in all; and by which operation.
    pub(crate) overrun: Time,
    pub(crate) culprit: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Pins {
    /// For each of the shop's pins, the span that it has taken.
    pub(super) spans: Vec<Option<Span>>,
    /// For each machine, the first of the shop's pins that may still be open.
    pub(super) next: Vec<usize>,
    /// The pins that other batches have run into, in that order.
    pub(super) ahead: Vec<Batch>,
}
