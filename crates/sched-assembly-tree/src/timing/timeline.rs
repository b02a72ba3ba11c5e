//! Timing a list of batches forward, each as early as it can run.

use sched_core::Time;

use crate::goal::Cost;
use crate::shop::{Batch, Shop};

/// Where a machine stands after some batches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MachineState {
    pub(crate) free: Time,
    /// Work that ends by this time needs no look at the calendar.
    pub(crate) next_stop: Time,
    pub(crate) product: u32,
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
}

impl Timeline {
    /// The shop before any batch.
    pub fn new(shop: &Shop) -> Self {
        let mut timeline = Self { machines: Vec::new(), ready: Vec::new(), ends: vec![0; shop.operations.len()] };
        timeline.reset(shop);
        timeline
    }

    pub(crate) fn reset(&mut self, shop: &Shop) {
        self.machines.clear();
        let opened = shop.calendars.iter().zip(&shop.openings);
        self.machines.extend(opened.map(|(calendar, &(free, product))| MachineState {
            free,
            next_stop: calendar.next_stop(free),
            product,
        }));
        self.ready.clear();
        self.ready.extend(shop.operations.iter().map(|op| op.release));
        self.ends.fill(0);
    }

    /// As `clone_from`, but in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.machines.clone_from(&other.machines);
        self.ready.clone_from(&other.ready);
        self.ends.clone_from(&other.ends);
    }

    /// When the batch would run if it came next.
    #[inline(always)]
    pub(crate) fn peek(&self, shop: &Shop, batch: Batch) -> Placed {
        let mode = &shop.modes[batch.mode as usize];
        let machine = &self.machines[mode.machine as usize];
        let setup = mode.setup_after(machine.product);
        let (start, length) = (machine.free.max(self.ready[batch.op as usize]), setup + mode.work(batch.size));
        if start + length <= machine.next_stop {
            return Placed { start, setup, end: start + length };
        }
        let [start, end] = shop.earliest(mode, start, length);
        Placed { start, setup, end }
    }

    /// Runs the batch next.
    #[inline(always)]
    pub fn place(&mut self, shop: &Shop, batch: Batch) -> Placed {
        let (placed, mode) = (self.peek(shop, batch), &shop.modes[batch.mode as usize]);
        let machine = &mut self.machines[mode.machine as usize];
        (machine.free, machine.product) = (placed.end, mode.product);
        if placed.end > machine.next_stop {
            machine.next_stop = shop.calendars[mode.machine as usize].next_stop(placed.end);
        }
        let end = &mut self.ends[batch.op as usize];
        *end = placed.end.max(*end);
        for &next in shop.precedence.after(batch.op as usize) {
            let ready = &mut self.ready[next as usize];
            *ready = placed.end.max(*ready);
        }
        placed
    }

    /// The cost of the batches placed so far.
    pub(crate) fn cost(&self, shop: &Shop) -> Cost {
        let mut cost = Cost::default();
        shop.operations.iter().zip(&self.ends).for_each(|(op, &end)| cost.add(op, end));
        cost
    }

    /// Runs a whole plan from the start.
    pub fn evaluate(&mut self, shop: &Shop, plan: impl IntoIterator<Item = Batch>) -> Cost {
        self.reset(shop);
        plan.into_iter().for_each(|batch| _ = self.place(shop, batch));
        self.cost(shop)
    }
}
