//! Timing under a plant's rules: changeovers, unlimited machines, waits, transfer lots and resources.
//!
//! A batch follows its machine's last one, and takes the first time from then on at which its resources are free. That
//! may lie before their use by batches that came earlier in the plan.

use std::ops::ControlFlow::{Break, Continue};

use sched_core::Time;

use super::profile::Profile;
use super::state::{MachineState, Placed, PlantState, Span, Timeline};
use crate::shop::{Batch, Feed, Mode, Need, Shop};

impl PlantState {
    pub(super) fn reset(&mut self, shop: &Shop) {
        self.profiles.resize_with(shop.resources.len(), Profile::default);
        self.profiles.iter_mut().zip(&*shop.resources).for_each(|(profile, resource)| profile.reset(resource));
        if self.sources.is_empty() && shop.operations.iter().any(|op| op.transfer > 0) {
            self.sources.resize(shop.operations.len(), (0, 0));
        }
        self.overrun = 0;
        self.reserve_pins(shop);
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.profiles.iter_mut().zip(&other.profiles).for_each(|(own, other)| own.copy_from(other));
        self.sources.clone_from(&other.sources);
        self.pins.copy_from(&other.pins);
        (self.overrun, self.culprit) = (other.overrun, other.culprit);
    }

    pub(super) fn blame(&mut self, op: u32, overrun: Time) {
        if overrun > 0 {
            (self.overrun, self.culprit) = (self.overrun.saturating_add(overrun), op);
        }
    }

    /// The earliest span from `ready` on in which the mode's calendars are open and its resources free.
    #[inline]
    pub(crate) fn earliest(&self, shop: &Shop, mode: &Mode, mut ready: Time, [setup, work]: [Time; 2]) -> Span {
        let demand = shop.demand(mode);
        loop {
            let span = demand.earliest(ready, setup, work);
            if demand.needs.is_empty() {
                return span;
            }
            let shortage = demand.needs.iter().try_for_each(|need| {
                let (resource, profile) =
                    (&shop.resources[need.resource as usize], &self.profiles[need.resource as usize]);
                demand.holdings(need, resource.is_tool, span, |stretch, amount| {
                    profile.shortage(resource, stretch, amount).map_or(Continue(()), Break)
                })
            });
            let Break(end) = shortage else { return span };
            ready = end;
        }
    }

    /// Takes the mode's resources for this span, or with a `sign` of -1 gives them back.
    #[inline]
    pub(crate) fn hold(&mut self, shop: &Shop, mode: &Mode, span: Span, sign: i64) {
        let demand = shop.demand(mode);
        for need in &demand.needs {
            let (resource, profile) =
                (&shop.resources[need.resource as usize], &mut self.profiles[need.resource as usize]);
            _ = demand.holdings::<()>(need, resource.is_tool, span, |stretch, amount| {
                profile.add(stretch, sign * amount);
                Continue(())
            });
        }
    }
}

impl Shop {
    /// A batch's setup, with its changeover, on a machine in this state.
    #[inline]
    pub(crate) fn setup_on(&self, machine: &MachineState, mode: &Mode) -> Time {
        let changeovers = &self.machines[mode.machine as usize].changeovers;
        mode.setup_after(machine.product) + changeovers.between(machine.family, mode.family)
    }

    /// For how long the batch would use a resource after the last time at which there is enough of it.
    #[inline]
    pub(super) fn excess(&self, mode: &Mode, span: Span) -> Time {
        let of_need = |need: &Need| {
            let resource = &self.resources[need.resource as usize];
            let in_setup = if span.setup > 0 { Profile::excess(resource, span.set_up, need.in_setup) } else { 0 };
            in_setup.max(if span.end > span.set_up { Profile::excess(resource, span.end, need.in_work) } else { 0 })
        };
        self.demand(mode).needs.iter().map(of_need).max().unwrap_or(0)
    }

    /// The batch as a source of transfer lots.
    pub(super) fn feed(&self, op: usize, mode: usize, [set_up, end]: [Time; 2]) -> Feed {
        let source = &self.operations[op];
        Feed { mode: self.modes[mode], quantity: source.quantity, lot: source.transfer, wait: source.wait, set_up, end }
    }

    /// The same for a batch of which only the end is sure, so that its last lots are on time.
    pub(crate) fn feed_ending(&self, batch: Batch, end: Time) -> Feed {
        let mode = &self.modes[batch.mode as usize];
        let set_up = self.demand(mode).work_calendar.latest_start(end, mode.work(batch.size), true);
        self.feed(batch.op as usize, batch.mode as usize, [set_up, end])
    }
}

impl Timeline {
    /// When the batch's release and inputs let it start, if it has this setup.
    #[inline]
    pub(crate) fn ready_for(&self, shop: &Shop, batch: Batch, setup: Time) -> Time {
        let (op, mode) = (batch.op as usize, &shop.modes[batch.mode as usize]);
        if !shop.operations[op].is_fed {
            return self.ready[op];
        }
        let sources = shop.precedence.before(op).iter().map(|&source| source as usize);
        let planned = sources.map(|source| self.arrival_for(shop, source, batch, setup));
        let running = &shop.feeds[shop.feeds.partition_point(|feed| feed.0 < batch.op)..];
        let running = running.iter().take_while(|feed| feed.0 == batch.op);
        let running = running.map(|(_, feed)| feed.earliest_start(shop, mode, batch.size, setup));
        planned.chain(running).fold(self.ready[op], Time::max)
    }

    /// When one of its inputs lets the batch start.
    #[inline]
    pub(crate) fn arrival_for(&self, shop: &Shop, input: usize, batch: Batch, setup: Time) -> Time {
        if shop.operations[input].transfer == 0 {
            return self.ends[input] + shop.operations[input].wait;
        }
        let (mode, set_up) = self.plant.sources[input];
        let feed = shop.feed(input, mode as usize, [set_up, self.ends[input]]);
        feed.earliest_start(shop, &shop.modes[batch.mode as usize], batch.size, setup)
    }

    /// Notes a batch whose times are given.
    pub(crate) fn record(&mut self, shop: &Shop, batch: Batch, span: Span) {
        self.occupy(shop, batch, span);
        let set_up = shop.feed_ending(batch, span.end).set_up;
        self.hand_on(shop, batch, Span { set_up, ..span });
    }

    /// When the batch would run next on a machine in this state.
    #[inline(always)]
    pub(crate) fn fit(&self, shop: &Shop, batch: Batch, machine: &MachineState) -> Span {
        let mode = &shop.modes[batch.mode as usize];
        let setup = shop.setup_on(machine, mode);
        let ready = machine.free.max(self.ready_for(shop, batch, setup));
        self.plant.earliest(shop, mode, ready, [setup, mode.work(batch.size)])
    }

    pub(super) fn peek_in_plant(&self, shop: &Shop, batch: Batch) -> Placed {
        if !shop.pins.is_empty() {
            return self.peek_among_pins(shop, batch).placed();
        }
        self.fit(shop, batch, &self.machines[shop.modes[batch.mode as usize].machine as usize]).placed()
    }

    pub(super) fn place_in_plant(&mut self, shop: &Shop, batch: Batch) -> Placed {
        if !shop.pins.is_empty() {
            let (batch, span) = self.occupy_among_pins(shop, batch);
            self.hand_on(shop, batch, span);
            return span.placed();
        }
        let span = self.fit(shop, batch, &self.machines[shop.modes[batch.mode as usize].machine as usize]);
        self.occupy(shop, batch, span);
        self.hand_on(shop, batch, span);
        span.placed()
    }

    /// Gives the batch its machine and its resources for this span.
    #[inline(always)]
    pub(super) fn occupy(&mut self, shop: &Shop, batch: Batch, span: Span) {
        let mode = &shop.modes[batch.mode as usize];
        self.machines[mode.machine as usize].run(shop, mode, span.end);
        self.setup += span.setup;
        if !shop.demand(mode).needs.is_empty() {
            self.plant.hold(shop, mode, span, 1);
            self.plant.blame(batch.op, shop.excess(mode, span));
        }
    }

    /// Tells the batch's successors when its units are there.
    #[inline(always)]
    fn hand_on(&mut self, shop: &Shop, batch: Batch, span: Span) {
        let (op, operation) = (batch.op as usize, &shop.operations[batch.op as usize]);
        let mut arrival = span.end + operation.wait;
        if operation.transfer > 0 {
            self.plant.sources[op] = (batch.mode, span.set_up);
            arrival = shop.feed(op, batch.mode as usize, [span.set_up, span.end]).first_arrival(shop);
        }
        self.finish(shop, op, span.end, arrival);
    }
}

impl MachineState {
    /// Moves on past a batch. An unlimited machine stays as it is.
    #[inline]
    pub(crate) fn run(&mut self, shop: &Shop, mode: &Mode, end: Time) {
        if !shop.is_unlimited(mode) {
            (self.free, self.product, self.family) = (self.free.max(end), mode.product, mode.family);
        }
    }
}
