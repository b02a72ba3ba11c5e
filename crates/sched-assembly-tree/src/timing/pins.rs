//! Pinned starts. Room is kept for each on its resources, and it takes its machine as soon as another batch would run
//! into it, wherever it stands in the plan. So a plan misses a pin only through late inputs or another pin.

use sched_core::Time;

use super::state::{MachineState, Pins, PlantState, Span, Timeline};
use crate::shop::{Batch, Shop};

impl Pins {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.spans.clone_from(&other.spans);
        self.next.clone_from(&other.next);
        self.ahead.clone_from(&other.ahead);
    }

    /// The machine's open pins, by start.
    fn open(&self, shop: &Shop, machine: u32) -> impl Iterator<Item = usize> {
        let is_limited = !shop.machines[machine as usize].is_unlimited;
        let own = (self.next[machine as usize]..shop.pins.len())
            .take_while(move |&pin| is_limited && shop.modes[shop.pins[pin].mode as usize].machine == machine);
        own.filter(|&pin| self.spans[pin].is_none())
    }
}

impl Shop {
    fn pinned_start(&self, pin: usize) -> Time {
        self.operations[self.pins[pin].op as usize].release
    }

    fn pin_of(&self, op: u32) -> Option<usize> {
        self.operations[op as usize].pin.map(|pin| pin as usize)
    }

    /// The room that is kept for a pin, which allows for its longest setup.
    fn kept_span(&self, pin: usize) -> Span {
        let mode = &self.modes[self.pins[pin].mode as usize];
        let setup = mode.setup + self.machines[mode.machine as usize].changeovers.longest();
        self.demand(mode).earliest(self.pinned_start(pin), setup, mode.work(self.pins[pin].size))
    }
}

impl PlantState {
    pub(super) fn reserve_pins(&mut self, shop: &Shop) {
        if shop.pins.is_empty() {
            return;
        }
        self.pins.spans.clear();
        self.pins.spans.resize(shop.pins.len(), None);
        self.pins.ahead.clear();
        self.pins.next.resize(shop.machines.len(), shop.pins.len());
        for (pin, batch) in shop.pins.iter().enumerate().rev() {
            let mode = &shop.modes[batch.mode as usize];
            self.pins.next[mode.machine as usize] = pin;
            self.hold(shop, mode, shop.kept_span(pin), 1);
        }
    }
}

impl Timeline {
    /// The shop before any batch, with no room kept for pins.
    pub(crate) fn without_pins(shop: &Shop) -> Self {
        let mut timeline = Self::new(shop);
        timeline
            .plant
            .profiles
            .iter_mut()
            .zip(&*shop.resources)
            .for_each(|(profile, resource)| profile.reset(resource));
        timeline
    }

    pub(super) fn peek_among_pins(&self, shop: &Shop, batch: Batch) -> Span {
        let mode = &shop.modes[batch.mode as usize];
        let mut machine = self.machines[mode.machine as usize];
        if let Some(pin) = shop.pin_of(batch.op) {
            return self.plant.pins.spans[pin].unwrap_or_else(|| self.pinned_span(shop, batch, &machine));
        }
        let mut span = self.fit(shop, batch, &machine);
        for pin in self.plant.pins.open(shop, mode.machine) {
            if span.end <= shop.pinned_start(pin) {
                break;
            }
            let end = self.pinned_span(shop, shop.pins[pin], &machine).end;
            machine.run(shop, &shop.modes[shop.pins[pin].mode as usize], end);
            span = self.fit(shop, batch, &machine);
        }
        span
    }

    /// When a pinned batch runs next on a machine in this state, if its resources are free.
    fn pinned_span(&self, shop: &Shop, batch: Batch, machine: &MachineState) -> Span {
        let (mode, start) = (&shop.modes[batch.mode as usize], shop.operations[batch.op as usize].release);
        shop.demand(mode).earliest(start.max(machine.free), shop.setup_on(machine, mode), mode.work(batch.size))
    }

    /// Gives the batch its machine and resources, after any pins that it would run into. A pin that another batch has
    /// run into has them already, in the mode for which its room was kept.
    pub(super) fn occupy_among_pins(&mut self, shop: &Shop, batch: Batch) -> (Batch, Span) {
        let machine = shop.modes[batch.mode as usize].machine;
        if let Some(pin) = shop.pin_of(batch.op) {
            let (batch, span) = match self.plant.pins.spans[pin] {
                Some(span) => (shop.pins[pin], span),
                None => {
                    let end = |own: &Self| own.pinned_span(shop, batch, &own.machines[machine as usize]).end;
                    while self.make_way(shop, batch, end(self)) {}
                    (batch, self.take_pin(shop, pin, batch))
                }
            };
            let lateness = self.ready_for(shop, batch, span.setup) - span.start;
            self.plant.blame(batch.op, lateness);
            return (batch, span);
        }
        loop {
            let span = self.fit(shop, batch, &self.machines[machine as usize]);
            if !self.make_way(shop, batch, span.end) {
                self.occupy(shop, batch, span);
                return (batch, span);
            }
        }
    }

    /// Lets the next pin on the batch's machine take it, if that starts before `end`. Returns whether it did.
    fn make_way(&mut self, shop: &Shop, batch: Batch, end: Time) -> bool {
        let machine = shop.modes[batch.mode as usize].machine;
        let next = self.plant.pins.open(shop, machine).find(|&pin| shop.pins[pin].op != batch.op);
        let Some(pin) = next.filter(|&pin| shop.pinned_start(pin) < end) else { return false };
        self.take_pin(shop, pin, shop.pins[pin]);
        self.plant.pins.ahead.push(shop.pins[pin]);
        true
    }

    fn take_pin(&mut self, shop: &Shop, pin: usize, batch: Batch) -> Span {
        let (kept, mode) = (&shop.modes[shop.pins[pin].mode as usize], &shop.modes[batch.mode as usize]);
        self.plant.hold(shop, kept, shop.kept_span(pin), -1);
        let Span { start, setup, .. } = self.pinned_span(shop, batch, &self.machines[mode.machine as usize]);
        let span = self.plant.earliest(shop, mode, start, [setup, mode.work(batch.size)]);
        self.occupy(shop, batch, span);
        self.plant.blame(batch.op, span.start - shop.pinned_start(pin));
        let pins = &mut self.plant.pins;
        pins.spans[pin] = Some(span);
        pins.next[kept.machine as usize] += usize::from(pins.next[kept.machine as usize] == pin);
        span
    }

    /// Runs a whole plan from the start, and lists the batches in the order in which they took their machines.
    pub(crate) fn trace(&mut self, shop: &Shop, plan: &[Batch]) -> Vec<(Batch, Span)> {
        self.reset(shop);
        let mut traced = Vec::with_capacity(plan.len());
        for &batch in plan {
            let is_listed = shop.pin_of(batch.op).is_some_and(|pin| self.plant.pins.spans[pin].is_some());
            let (seen, placed) = (self.plant.pins.ahead.len(), self.place(shop, batch));
            let ahead = self.plant.pins.ahead[seen..].iter();
            traced.extend(ahead.filter_map(|&pin| Some((pin, self.plant.pins.spans[shop.pin_of(pin.op)?]?))));
            traced.extend((!is_listed).then(|| (batch, shop.demand(&shop.modes[batch.mode as usize]).span_of(placed))));
        }
        traced
    }
}
