//! How late the unvisited rest of a plan lets machines and operations be, if it is to meet a goal.

use sched_core::Time;

use crate::shop::{Batch, NEVER, NO_PRODUCT, Shop};
use crate::timing::MachineState;

/// A batch as it runs in the plan that a sweep starts from.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    pub(super) batch: Batch,
    pub(super) skips_setup: bool,
    /// When its release and predecessors let it start.
    pub(super) ready: Time,
    /// The time that it loses to downtime.
    pub(super) delay: Time,
    pub(super) sort_key: Time,
}

/// How a backward pass counts downtime.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Downtime {
    /// Through the calendars. This tells whether the goal is met, but not by how much.
    Exact,
    /// As the delays that batches have now. This gives a slope to follow, which holds for small changes.
    AsNow,
}

/// By when a machine must be free for its next batch.
#[derive(Clone, Copy)]
struct Handover {
    with_setup: Time,
    without_setup: Time,
    product: u32,
    /// If the batch skips its setup now, when it is ready. Losing the skip then costs time even on an idle machine.
    ready: Time,
}

const UNUSED: Handover = Handover { with_setup: NEVER, without_setup: NEVER, product: NO_PRODUCT, ready: 0 };

impl Handover {
    #[inline]
    fn after(&self, product: u32) -> Time {
        if product == self.product { self.without_setup } else { self.with_setup }
    }
}

#[derive(Default)]
pub(super) struct Slack {
    /// The goal: by when each operation is to end, and all. The latter is [`NEVER`] while deadlines are missed.
    pub(super) limits: Vec<Time>,
    pub(super) makespan: Time,
    machines: Vec<Handover>,
    latest_starts: Vec<Time>,
    /// What each batch overwrote in the backward pass; the plan's first batch is on top.
    overwritten: Vec<(Handover, Time)>,
}

impl Slack {
    pub(super) fn compute(&mut self, shop: &Shop, plan: &[Timed], limits: &[Time], makespan: Time, downtime: Downtime) {
        limits.clone_into(&mut self.limits);
        self.makespan = makespan;
        self.machines.clear();
        self.machines.resize(shop.calendars.len(), UNUSED);
        self.latest_starts.clear();
        self.latest_starts.resize(shop.operations.len(), NEVER);
        self.overwritten.clear();
        for &Timed { batch, skips_setup, ready, delay, .. } in plan.iter().rev() {
            let (op, mode) = (batch.op as usize, &shop.modes[batch.mode as usize]);
            let machine = mode.machine as usize;
            let end = self.latest_end(shop, op).min(self.machines[machine].after(mode.product));
            let start = |length: Time| match downtime {
                _ if end == NEVER => NEVER,
                Downtime::Exact => shop.latest_start(mode, end, length),
                Downtime::AsNow => end - length - delay,
            };
            let work = mode.work(batch.size);
            let ready = if skips_setup && mode.setup > 0 { ready } else { 0 };
            let handover = Handover {
                with_setup: start(mode.setup + work),
                without_setup: start(work),
                product: mode.product,
                ready,
            };
            self.overwritten.push((std::mem::replace(&mut self.machines[machine], handover), self.latest_starts[op]));
            let own_start = if skips_setup { handover.without_setup } else { handover.with_setup };
            self.latest_starts[op] = self.latest_starts[op].min(own_start);
        }
    }

    /// Leaves out the first batch of the rest, which is `batch`.
    pub(super) fn drop_first(&mut self, shop: &Shop, batch: Batch) {
        if let Some((handover, latest_start)) = self.overwritten.pop() {
            self.machines[shop.modes[batch.mode as usize].machine as usize] = handover;
            self.latest_starts[batch.op as usize] = latest_start;
        }
    }

    /// [`NEVER`] if the operation has no batch in the rest.
    pub(super) fn latest_start(&self, op: usize) -> Time {
        self.latest_starts[op]
    }

    /// [`NEVER`] if only batches outside the rest wait for the operation.
    pub(super) fn latest_end(&self, shop: &Shop, op: usize) -> Time {
        let (successors, own) = (shop.precedence.after(op), self.limits[op]);
        let own = if successors.is_empty() { own.min(self.makespan) } else { own };
        successors.iter().map(|&successor| self.latest_starts[successor as usize]).fold(own, Time::min)
    }

    /// By how much a machine in this state is too late for the rest.
    #[inline]
    pub(super) fn machine_lateness(&self, machine: usize, state: &MachineState) -> Time {
        let handover = &self.machines[machine];
        let free = if state.product == handover.product { state.free } else { state.free.max(handover.ready) };
        free - handover.after(state.product)
    }
}
