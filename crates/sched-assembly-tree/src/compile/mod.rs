//! How a builder is validated, and compiled into the model that the methods work on.

mod changeovers;
mod operations;
mod pins;
mod resources;

use std::collections::HashMap;

use sched_core::toolkit::{Calendar, Faults, Header, Ids, Precedence, Scale};
use sched_core::{Decimal, InputError, Time};

use self::operations::Indexer;
use self::resources::Demands;
use crate::builder::{self, Builder, Variant};
use crate::instance::{Instance, Past};
use crate::shop::{NEVER, Rule, Shop};

impl Builder {
    /// The instance, or everything that is wrong with it.
    pub fn build(self) -> Result<Instance, InputError> {
        let instance = Instance::compile(self, &[])?;
        pins::validate(&instance)?;
        Ok(instance)
    }
}

impl Instance {
    /// The same instance under one of the paper's variants.
    pub fn with_variant(self, variant: Variant) -> Result<Self, InputError> {
        let rules = self.rules().variant(variant);
        self.stated.rules(rules).build()
    }

    /// `moments` are made whole ticks, beside the instance's own times.
    pub(crate) fn compile(stated: Builder, moments: &[Decimal]) -> Result<Self, InputError> {
        let mut faults = Faults::default();
        let header = Header::new(stated.name.clone(), stated.time_unit, times(&stated).chain(moments.iter().copied()))
            .starting(stated.start);
        if stated.start.is_some() && stated.time_unit.is_none() {
            faults.add("start", "dates need a time unit", "add a `time_unit`: s, min, h or d");
        }
        let share = stated.rules.min_batch_share;
        if !(Decimal::ZERO..=Decimal::ONE).contains(&share) {
            faults.add("rules.min_batch_share", format!("{share} is no share"), "give a number from 0 to 1");
        }
        let weight_decimals = stated.operations.iter().filter_map(|op| op.weight).map(Decimal::decimals).max();
        let (scale, weight_scale) = (header.scale(), 10_i128.pow(weight_decimals.unwrap_or(0)));
        let machines = Ids::new("machine", stated.machines.iter().map(|machine| machine.id.as_str()), &mut faults);
        let ids = Ids::new("operation", stated.operations.iter().map(|op| op.id.as_str()), &mut faults);
        for fact in &stated.progress {
            ids.find(&fact.operation, "progress", &mut faults);
            fact.machine.iter().for_each(|machine| _ = machines.find(machine, "progress", &mut faults));
        }
        let calendars: Vec<_> = stated.machines.iter().map(|machine| calendar(machine, scale, &mut faults)).collect();
        let mut indexer = Indexer {
            scale,
            horizon: stated.horizon.map_or(NEVER, |horizon| scale.time(horizon, "horizon", &mut faults)),
            has_dates: stated.start.is_some(),
            weight_scale,
            rules: stated.rules,
            machines,
            demands: Demands::new(&stated.resources, &calendars, scale, &mut faults),
            modes: Vec::new(),
            mode_numbers: Vec::new(),
            faults,
        };
        let (mut operations, mut arcs, mut products) = (Vec::new(), Vec::new(), HashMap::new());
        for (op, index) in stated.operations.iter().zip(0..) {
            let shared_product = op.product.as_deref().filter(|_| stated.rules.skip_repeat_setup);
            let product = shared_product.map_or(index, |name| *products.entry(name).or_insert(index));
            operations.push(indexer.operation(op, product));
            for before in &op.after {
                let found = ids.find(before, format_args!("operation `{}`, after", op.id), &mut indexer.faults);
                arcs.extend(found.map(|before| (before as u32, index)));
            }
        }
        for &(source, op) in &arcs {
            if operations[source as usize].transfer > 0 {
                let operation = &mut operations[op as usize];
                (operation.is_fed, operation.min_batch) = (true, operation.quantity);
            }
        }
        let Indexer { mut faults, mut modes, mode_numbers, demands, .. } = indexer;
        let precedence = Precedence::new(operations.len(), arcs).unwrap_or_else(|cycle| {
            let spelled = Precedence::spell_cycle(&cycle, |op| &stated.operations[op].id);
            faults.add("after", format!("the operations form a cycle: {spelled}"), "remove one of these links");
            Precedence::default()
        });
        let (machines, openings) = changeovers::machines(&stated, &operations, &mut modes, scale, &mut faults);
        let (resources, demands) = demands.finish();
        let mut shop = Shop {
            operations,
            modes,
            calendars,
            machines: machines.into(),
            openings,
            resources: resources.into(),
            demands: demands.into(),
            pins: Vec::new(),
            feeds: Vec::new(),
            precedence,
            pauses: stated.rules.pause_for_downtime,
            has_plant_rules: false,
            horizon: 0,
        };
        let weights = shop.operations.iter().map(|op| i128::from(op.weight)).sum();
        let overdue = shop.operations.iter().map(|op| -op.due).fold(0, Time::max);
        faults.require_horizon(
            shop.latest_end().saturating_add(overdue.into()),
            weights,
            header.clock,
            shares_of_time(&stated),
        );
        faults.finish()?;
        shop.complete();
        let (has_due_dates, past) = (shop.has_due_dates(), Past::default());
        Ok(Self { has_due_dates, past, stated, shop, mode_numbers, header, weight_scale })
    }
}

impl Shop {
    /// Works out what follows from the operations and modes.
    pub(crate) fn complete(&mut self) {
        self.horizon = self.latest_end() as Time;
        self.has_plant_rules = !self.has_only(Rule::OF_MACHINES_ALONE);
        pins::keep_room(self);
    }
}

/// Roughly what each operation, machine and resource adds to the longest plan and its weighted tardiness.
pub(crate) fn shares_of_time(stated: &Builder) -> impl Iterator<Item = (&str, &str, f64)> {
    fn greatest(times: impl Iterator<Item = Decimal>) -> f64 {
        times.max().map_or(0.0, Decimal::to_f64)
    }
    let operations = stated.operations.iter().map(|op| {
        let length = |mode: &builder::Mode| {
            let loads = op.quantity.div_ceil(mode.load.max(1)) as f64;
            mode.setup.to_f64() + mode.fixed_time.to_f64() + loads * mode.unit_time.to_f64()
        };
        let overdue = op.due.map_or(0.0, |due| -due.to_f64().min(0.0));
        let waits = greatest([op.release, op.wait].into_iter().chain(op.pin.start)) + overdue;
        let time = op.modes.iter().map(length).fold(waits, f64::max);
        ("operation", op.id.as_str(), time * op.get_weight().to_f64().max(1.0))
    });
    let machines = stated.machines.iter().map(|own| {
        let times = own.downtime.iter().map(|window| window[1]).chain(own.changeovers.iter().map(|row| row.time));
        ("machine", own.id.as_str(), greatest(times))
    });
    let resources = stated
        .resources
        .iter()
        .map(|own| ("resource", own.id.as_str(), greatest(own.changes.iter().map(|change| change.1))));
    operations.chain(machines).chain(resources)
}

fn times(stated: &Builder) -> impl Iterator<Item = Decimal> {
    let of_machines = stated.machines.iter().flat_map(|machine| {
        machine.downtime.as_flattened().iter().copied().chain(machine.changeovers.iter().map(|row| row.time))
    });
    let of_resources =
        stated.resources.iter().flat_map(|resource| &resource.changes).flat_map(|change| [change.0, change.1]);
    of_machines.chain(of_resources).chain(stated.horizon).chain(stated.operations.iter().flat_map(|op| {
        let lengths = op.modes.iter().flat_map(|mode| [mode.setup, mode.unit_time, mode.fixed_time]);
        lengths.chain([op.release, op.wait]).chain(op.deadline).chain(op.due).chain(op.pin.start)
    }))
}

fn calendar(machine: &builder::Machine, scale: Scale, faults: &mut Faults) -> Calendar {
    let place = format_args!("machine `{}`, downtime", machine.id);
    Calendar::new(machine.downtime.iter().map(|&stated| resources::window(stated, scale, place, faults)).collect())
}
