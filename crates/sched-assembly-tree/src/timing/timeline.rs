//! Timing a list of batches forward, each as early as it can run.

use sched_core::Time;

use super::state::{MachineState, Placed, PlantState, Timeline};
use crate::goal::Cost;
use crate::shop::{Batch, Opening, Shop};

impl Timeline {
    /// The shop before any batch.
    pub fn new(shop: &Shop) -> Self {
        let (ends, plant) = (vec![0; shop.operations.len()], PlantState::default());
        let mut timeline = Self { machines: Vec::new(), ready: Vec::new(), ends, setup: 0, plant };
        timeline.reset(shop);
        timeline
    }

    pub(crate) fn reset(&mut self, shop: &Shop) {
        self.machines.clear();
        let opened = shop.calendars.iter().zip(&shop.openings);
        self.machines.extend(opened.map(|(calendar, &Opening { free, product, family })| MachineState {
            free,
            next_stop: calendar.next_stop(free),
            product,
            family,
        }));
        self.ready.clear();
        self.ready.extend(shop.operations.iter().map(|op| op.release));
        self.ends.fill(0);
        self.setup = 0;
        self.plant.reset(shop);
    }

    /// As `clone_from`, but in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.machines.clone_from(&other.machines);
        self.ready.clone_from(&other.ready);
        self.ends.clone_from(&other.ends);
        self.setup = other.setup;
        self.plant.copy_from(&other.plant);
    }

    /// When the batch would run if it came next.
    #[inline(always)]
    pub(crate) fn peek(&self, shop: &Shop, batch: Batch) -> Placed {
        if shop.has_plant_rules {
            return self.peek_in_plant(shop, batch);
        }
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
        if shop.has_plant_rules {
            return self.place_in_plant(shop, batch);
        }
        let (placed, mode) = (self.peek(shop, batch), &shop.modes[batch.mode as usize]);
        let machine = &mut self.machines[mode.machine as usize];
        (machine.free, machine.product) = (placed.end, mode.product);
        if placed.end > machine.next_stop {
            machine.next_stop = shop.calendars[mode.machine as usize].next_stop(placed.end);
        }
        self.setup += placed.setup;
        self.finish(shop, batch.op as usize, placed.end, placed.end);
        placed
    }

    /// Notes a batch's end, and the time from which its successors may start.
    #[inline(always)]
    pub(crate) fn finish(&mut self, shop: &Shop, op: usize, end: Time, arrival: Time) {
        self.ends[op] = end.max(self.ends[op]);
        for &next in shop.precedence.after(op) {
            let ready = &mut self.ready[next as usize];
            *ready = arrival.max(*ready);
        }
    }

    /// The cost of the batches placed so far.
    pub(crate) fn cost(&self, shop: &Shop) -> Cost {
        let mut cost = Cost { overrun: self.plant.overrun, ..Cost::default() };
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
