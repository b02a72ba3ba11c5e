//! Pinned starts and unbroken steps: the room that is kept for them, and the proofs that they cannot be met.

use std::ops::ControlFlow::{Break, Continue};

use sched_core::toolkit::Faults;
use sched_core::{InputError, Problem, Time};

use crate::bound::Paths;
use crate::instance::Instance;
use crate::shop::{Batch, Demand, NEVER, Need, Rule, Shop};
use crate::timing::Profile;

/// Chooses for each pinned start a mode that leaves room for the others, and makes it a deadline for its inputs.
pub(super) fn keep_room(shop: &mut Shop) {
    let mut pinned: Vec<usize> = (0..shop.operations.len()).filter(|&op| shop.operations[op].pin.is_some()).collect();
    pinned.sort_by_key(|&op| (shop.operations[op].modes.len(), shop.operations[op].release));
    let (mut taken, mut pins) = (vec![Vec::<[Time; 2]>::new(); shop.calendars.len()], Vec::new());
    for op in pinned {
        let (operation, start) = (&shop.operations[op], shop.operations[op].release);
        let graded = shop.lengths(op).zip(operation.modes.clone()).map(|(length, index)| {
            let mode = &shop.modes[index];
            let [begins, end] = shop.earliest(mode, start.max(shop.openings[mode.machine as usize].free), length);
            let meets = |&[from, to]: &[Time; 2]| from < end && start < to;
            let collides = !shop.is_unlimited(mode) && taken[mode.machine as usize].iter().any(meets);
            (begins > start, collides, end, index)
        });
        let Some((_, _, end, mode)) = graded.min() else { continue };
        taken[shop.modes[mode].machine as usize].push([start, end]);
        pins.push(((shop.modes[mode].machine, start, end), Batch::new(op, mode, operation.quantity)));
        for &input in shop.precedence.before(op) {
            let input = &mut shop.operations[input as usize];
            if input.transfer == 0 {
                input.deadline = input.deadline.min(start - input.wait);
            }
        }
    }
    pins.sort_by_key(|pin| pin.0);
    shop.pins = pins.into_iter().map(|pin| pin.1).collect();
    shop.pins.iter().zip(0..).for_each(|(batch, pin)| shop.operations[batch.op as usize].pin = Some(pin));
}

/// Refuses what no schedule can meet, even with the least setups.
pub(super) fn validate(instance: &Instance) -> Result<(), InputError> {
    let shop = &instance.shop;
    if shop.pins.is_empty() && !shop.has(Rule::Unbroken) {
        return Ok(());
    }
    let mut validator = Validator { instance, shop, paths: Paths::new(shop), faults: Faults::default() };
    (0..shop.operations.len()).for_each(|op| validator.unbroken(op));
    shop.pins.iter().for_each(|pin| validator.start(pin.op as usize));
    validator.machines();
    validator.resources();
    validator.faults.finish()
}

struct Validator<'a> {
    instance: &'a Instance,
    shop: &'a Shop,
    paths: Paths,
    faults: Faults,
}

impl Validator<'_> {
    fn moment(&self, ticks: Time) -> String {
        self.instance.clock().moment(self.instance.clock().decimal(ticks))
    }

    fn span(&self, ticks: Time) -> String {
        self.instance.clock().span(self.instance.clock().decimal(ticks))
    }

    fn refuse(&mut self, op: usize, cause: String, remedy: &str) {
        self.faults.add(format_args!("operation `{}`, pin", self.instance.operation_id(op)), cause, remedy);
    }

    fn least_length(&self, op: usize, mode: usize) -> Time {
        self.paths.setups[mode] + self.shop.modes[mode].work(self.shop.operations[op].quantity)
    }

    /// The earliest start and end from its pin on.
    fn least_span(&self, op: usize, mode: usize) -> [Time; 2] {
        self.shop.earliest(&self.shop.modes[mode], self.shop.operations[op].release, self.least_length(op, mode))
    }

    /// Calendars are open after their last window, so only a horizon rules an unbroken step out.
    fn unbroken(&mut self, op: usize) {
        let (shop, instance) = (self.shop, self.instance);
        let horizon = instance.stated.horizon.map_or(NEVER, |horizon| instance.clock().ticks(horizon));
        let operation = &shop.operations[op];
        if instance.stated.operations[op].may_pause != Some(false) || horizon == NEVER || operation.can_split() {
            return;
        }
        let room = |mode: usize, pauses| shop.demand(&shop.modes[mode]).work_calendar.room(0, horizon, pauses);
        let misses = operation.modes.clone().map(|mode| (self.least_length(op, mode) - room(mode, false), mode));
        let Some((1.., mode)) = misses.min().filter(|&(_, mode)| room(mode, false) < room(mode, true)) else { return };
        let cause = format!(
            "it may not pause, and takes {} on `{}`, whose longest open stretch is {}",
            self.span(self.least_length(op, mode)),
            instance.machine_id(shop.modes[mode].machine as usize),
            self.span(room(mode, false)),
        );
        let remedy = "let it pause, order it in smaller lots, or add a longer shift";
        self.faults.add(format_args!("operation `{}`", instance.operation_id(op)), cause, remedy);
    }

    fn start(&mut self, op: usize) {
        let (shop, start) = (self.shop, self.shop.operations[op].release);
        let inputs = shop.precedence.before(op).iter().map(|&input| input as usize);
        let latest = inputs.map(|input| (self.paths.arrival(shop, input, op), input)).max();
        let opens = shop.operations[op].modes.clone().map(|mode| self.least_span(op, mode)[0]).min().unwrap_or(start);
        if let Some((arrival, input)) = latest.filter(|latest| latest.0 > start) {
            let (input, [start, arrival]) =
                (self.instance.operation_id(input), [start, arrival].map(|t| self.moment(t)));
            let cause = format!("it is pinned at {start}, but its input `{input}` cannot be ready before {arrival}");
            self.refuse(op, cause, "pin it later, or remove the pin");
        } else if opens > start {
            let [start, opens] = [start, opens].map(|time| self.moment(time));
            let cause = format!("it is pinned at {start}, but closed hours keep it from starting before {opens}");
            self.refuse(op, cause, "pin it in open hours, or add hours for its machine and the people that it needs");
        }
    }

    fn machines(&mut self) {
        let shop = self.shop;
        let mut spans = Vec::new();
        for pin in &shop.pins {
            let (op, mode) = (pin.op as usize, &shop.modes[pin.mode as usize]);
            if !shop.is_unlimited(mode) && shop.modes_of(op).iter().all(|other| other.machine == mode.machine) {
                let end = shop.modes_on(op, mode.machine).map(|mode| self.least_span(op, mode)[1]).min();
                spans.push((mode.machine, shop.operations[op].release, end.unwrap_or(0), op));
            }
        }
        spans.sort_unstable();
        for (&(machine, _, end, first), &(other_machine, start, _, second)) in spans.iter().zip(spans.iter().skip(1)) {
            if machine == other_machine && start < end {
                let (machine, first) = (self.instance.machine_id(machine as usize), self.instance.operation_id(first));
                let [start, end] = [start, end].map(|time| self.moment(time));
                let cause = format!("it is pinned at {start}, but the pin of `{first}` holds `{machine}` until {end}");
                self.refuse(second, cause, "move or remove one of the two pins");
            }
        }
    }

    /// Of the pins with one mode, it counts what they hold whichever setup they get.
    fn resources(&mut self) {
        let shop = self.shop;
        let mut pins: Vec<&Batch> = shop.pins.iter().filter(|pin| shop.modes_of(pin.op as usize).len() == 1).collect();
        pins.sort_by_key(|pin| shop.operations[pin.op as usize].release);
        let mut profiles = vec![Profile::default(); shop.resources.len()];
        profiles.iter_mut().zip(&*shop.resources).for_each(|(profile, resource)| profile.reset(resource));
        let mut holders = vec![None; profiles.len()];
        for &Batch { op, mode: index, size } in pins {
            let (op, mode, setup) = (op as usize, &shop.modes[index as usize], self.paths.setups[index as usize]);
            let demand: &Demand = shop.demand(mode);
            let is_certain = setup == mode.setup + shop.machines[mode.machine as usize].changeovers.longest();
            if !is_certain && demand.needs.iter().any(|need| need.in_work < need.in_setup) {
                continue;
            }
            let span = demand.earliest(shop.operations[op].release, setup, mode.work(size));
            for need @ &Need { resource: index, .. } in &demand.needs {
                let (resource, profile) = (&shop.resources[index as usize], &mut profiles[index as usize]);
                let is_short = demand.holdings(need, resource.is_tool, span, |stretch, amount| {
                    let is_short = profile.shortage(resource, stretch, amount).is_some();
                    profile.add(stretch, amount);
                    if is_short { Break(()) } else { Continue(()) }
                });
                let other = holders[index as usize].replace(op).map(|other| self.instance.operation_id(other));
                if is_short.is_break() {
                    let beside = other.map(|other| format!(", beside the pin of `{other}`")).unwrap_or_default();
                    let (start, name) = (self.moment(span.start), &self.instance.stated.resources[index as usize].id);
                    let cause = format!("it is pinned at {start}, but there is then too little of `{name}`{beside}");
                    self.refuse(op, cause, "move or remove a pin, or raise the capacity");
                }
            }
        }
    }
}
