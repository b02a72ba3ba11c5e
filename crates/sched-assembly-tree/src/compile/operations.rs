//! Operations and their modes, in indexes and ticks.

use sched_core::toolkit::{Faults, Ids, Scale, from_micros, micros};
use sched_core::{Decimal, Time};

use super::resources::Demands;
use crate::builder::{self, Rules};
use crate::shop::{Mode, NEVER, NO_FAMILY, Operation};

const MOST_UNITS: u64 = 1_000_000_000_000_000;
const MILLION: i128 = 1_000_000;

pub(super) struct Indexer<'a> {
    pub(super) scale: Scale,
    pub(super) horizon: Time,
    pub(super) has_dates: bool,
    pub(super) weight_scale: i128,
    pub(super) rules: Rules,
    pub(super) machines: Ids<'a>,
    pub(super) demands: Demands<'a>,
    pub(super) modes: Vec<Mode>,
    pub(super) mode_numbers: Vec<u32>,
    pub(super) faults: Faults,
}

fn units(count: u64, field: &str, op: &builder::Operation, faults: &mut Faults) -> i64 {
    if !(1..=MOST_UNITS).contains(&count) {
        let place = format_args!("operation `{}`", op.id);
        faults.add(place, format!("its {field} is {count}"), "give a whole number from 1 to 1e15");
    }
    count.clamp(1, MOST_UNITS) as i64
}

impl Indexer<'_> {
    pub(super) fn operation(&mut self, op: &builder::Operation, product: u32) -> Operation {
        let place = format_args!("operation `{}`", op.id);
        if op.modes.is_empty() {
            self.faults.add(place, "it has no eligible machine", "give it at least one entry in `modes`");
        }
        let quantity = units(op.quantity, "quantity", op, &mut self.faults);
        let weight = op.weight.unwrap_or(Decimal::ONE);
        if !(Decimal::ZERO..=Decimal::from(1_000_000_000)).contains(&weight) {
            self.faults.add(place, format!("its weight is {weight}"), "give a number from 0 to 1e9");
        }
        let first_mode = self.modes.len();
        self.add_modes(op, product);
        let faults = &mut self.faults;
        let transfer = op.transfer.map_or(0, |lot| units(lot.0, "transfer", op, faults));
        let share = micros(self.rules.min_batch_share).clamp(0, MILLION);
        let min_batch = ((share * i128::from(quantity) + MILLION - 1) / MILLION).max(1) as i64;
        let stays_whole = transfer > 0 || op.pin.machine.is_some() || op.pin.start.is_some();
        if op.pin.start.is_some_and(|start| start < op.release && start >= Decimal::ZERO) {
            faults.add(format_args!("{place}, pin"), "it is pinned before its release", "move the pin or the release");
        }
        let mut time = |time, field| self.scale.time(time, format_args!("{place}, {field}"), faults);
        Operation {
            quantity,
            min_batch: if self.rules.split && !stays_whole { min_batch } else { quantity },
            release: time(op.release, "release").max(op.pin.start.map_or(0, |start| time(start, "pin"))),
            deadline: op.deadline.map_or(NEVER, |deadline| time(deadline, "deadline")).min(self.horizon),
            due: match op.due {
                // An order may be overdue on the day that the plan starts.
                Some(due) if self.has_dates && due < Decimal::ZERO => -time(from_micros(-micros(due)), "due"),
                due => due.map_or(NEVER, |due| time(due, "due")),
            },
            weight: op.due.map_or(0, |_| (micros(weight) * self.weight_scale / MILLION) as i64),
            modes: first_mode..self.modes.len(),
            wait: time(op.wait, "wait"),
            transfer,
            is_fed: false,
            pin: op.pin.start.map(|_| 0),
        }
    }

    /// Adds the modes that its pin allows.
    fn add_modes(&mut self, op: &builder::Operation, product: u32) {
        let (faults, place) = (&mut self.faults, format_args!("operation `{}`", op.id));
        let pauses = self.rules.pause_for_downtime && op.may_pause != Some(false);
        let mut kinds = Vec::new();
        for (mode, number) in op.modes.iter().zip(0..) {
            let mut time =
                |time, field| self.scale.time(time, format_args!("{place}, {field} on `{}`", mode.machine), faults);
            let (setup, unit_time) = (time(mode.setup, "setup"), time(mode.unit_time, "unit_time"));
            let (fixed_time, load) = (time(mode.fixed_time, "fixed_time"), units(mode.load, "load", op, faults));
            let Some(machine) = self.machines.find(&mode.machine, place, faults) else { continue };
            let demand = self.demands.of(op, mode, machine, pauses, faults);
            kinds.extend((op.modes.len() > 1).then_some((demand, mode.machine.as_str())));
            if op.pin.machine.as_ref().is_none_or(|pinned| *pinned == mode.machine) {
                let (machine, family) = (machine as u32, NO_FAMILY);
                self.modes.push(Mode { machine, product, family, demand, setup, unit_time, fixed_time, load });
                self.mode_numbers.push(number);
            }
        }
        kinds.sort_unstable();
        if let Some(pair) = kinds.windows(2).find(|pair| pair[0] == pair[1]) {
            let remedy = "keep one mode for each machine, or give them different `needs`";
            faults.add(place, format!("it has two modes on `{}`", pair[0].1), remedy);
        }
        if let Some(pinned) = op.pin.machine.as_ref().filter(|&pinned| op.modes.iter().all(|m| m.machine != *pinned)) {
            let eligible = op.modes.iter().map(|mode| mode.machine.as_str());
            let remedy =
                format!("pin it to one of its machines: {}", sched_core::toolkit::did_you_mean(pinned, eligible));
            faults.add(format_args!("{place}, pin"), format!("it cannot run on `{pinned}`"), remedy);
        }
    }
}
