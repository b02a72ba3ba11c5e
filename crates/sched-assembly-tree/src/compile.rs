//! How a builder is validated, and compiled into the model that the methods work on.

use std::collections::HashMap;

use sched_core::toolkit::{Calendar, Faults, Header, Ids, Precedence, Scale, from_micros, micros};
use sched_core::{Decimal, InputError, Time};

use crate::builder::{self, Builder, Rules, Variant};
use crate::instance::{Instance, Past};
use crate::shop::{Mode, NEVER, NO_PRODUCT, Operation, Shop};

const MOST_UNITS: u64 = 1_000_000_000_000_000;
const MILLION: i128 = 1_000_000;

/// What the work that has started leaves to a replan. The default is a shop in which nothing has.
#[derive(Default)]
pub(crate) struct Outset<'a> {
    /// Times that must be whole ticks, beside the instance's own.
    pub(crate) times: Vec<Decimal>,
    /// When machines fall free, and the product that each has then made last.
    pub(crate) machines: HashMap<&'a str, (Decimal, Option<&'a str>)>,
    /// Each operation's least batch, which is a share of the quantity that it had at first.
    pub(crate) min_batches: Vec<i64>,
    /// Whether any operation had a due time, be it done or not.
    pub(crate) has_due_dates: bool,
    pub(crate) past: Past,
}

impl Builder {
    /// The instance, or everything that is wrong with it.
    pub fn build(self) -> Result<Instance, InputError> {
        Instance::compile(self, &Outset::default())
    }
}

impl Instance {
    /// The same instance under one of the paper's variants.
    pub fn with_variant(self, variant: Variant) -> Result<Self, InputError> {
        let rules = self.rules().variant(variant);
        self.stated.rules(rules).build()
    }

    pub(crate) fn compile(stated: Builder, outset: &Outset<'_>) -> Result<Self, InputError> {
        let mut faults = Faults::default();
        let header =
            Header::new(stated.name.clone(), stated.time_unit, times(&stated).chain(outset.times.iter().copied()))
                .starting(stated.start);
        if stated.start.is_some() && stated.time_unit.is_none() {
            faults.add("start", "dates need a time unit", "add a `time_unit`: s, min, h or d");
        }
        let share = stated.rules.min_batch_share;
        if !(Decimal::ZERO..=Decimal::ONE).contains(&share) {
            faults.add("rules.min_batch_share", format!("{share} is no share"), "give a number from 0 to 1");
        }
        let weight_decimals = stated.operations.iter().filter_map(|op| op.weight).map(Decimal::decimals).max();
        let weight_scale = 10_i128.pow(weight_decimals.unwrap_or(0));
        let machines = Ids::new("machine", stated.machines.iter().map(|machine| machine.id.as_str()), &mut faults);
        let ids = Ids::new("operation", stated.operations.iter().map(|op| op.id.as_str()), &mut faults);
        let calendars: Vec<_> =
            stated.machines.iter().map(|machine| calendar(machine, header.scale(), &mut faults)).collect();
        let horizon = stated.horizon.map_or(NEVER, |horizon| header.scale().time(horizon, "horizon", &mut faults));
        let mut indexer = Indexer {
            scale: header.scale(),
            horizon,
            has_dates: stated.start.is_some(),
            weight_scale,
            rules: stated.rules,
            machines,
            faults,
        };
        let (mut operations, mut modes, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
        let mut products = HashMap::new();
        for (op, index) in stated.operations.iter().zip(0..) {
            let shared_product = op.product.as_deref().filter(|_| stated.rules.skip_repeat_setup);
            let product = shared_product.map_or(index, |name| *products.entry(name).or_insert(index));
            operations.push(indexer.operation(op, product, &mut modes));
            for before in &op.after {
                let found = ids.find(before, format_args!("operation `{}`, after", op.id), &mut indexer.faults);
                arcs.extend(found.map(|before| (before as u32, index)));
            }
        }
        let mut faults = indexer.faults;
        let precedence = Precedence::new(operations.len(), arcs).unwrap_or_else(|cycle| {
            let spelled = Precedence::spell_cycle(&cycle, |op| &stated.operations[op].id);
            faults.add("after", format!("the operations form a cycle: {spelled}"), "remove one of these links");
            Precedence::default()
        });
        let pauses = stated.rules.pause_for_downtime;
        for (operation, &least) in operations.iter_mut().zip(&outset.min_batches) {
            operation.min_batch = least.min(operation.quantity);
        }
        let opening = |machine: &builder::Machine| match outset.machines.get(machine.id.as_str()) {
            Some(&(free, product)) => {
                (header.clock.ticks(free), product.and_then(|name| products.get(name)).copied().unwrap_or(NO_PRODUCT))
            }
            None => (0, NO_PRODUCT),
        };
        let openings = stated.machines.iter().map(opening).collect();
        let mut shop = Shop { operations, modes, calendars, openings, precedence, pauses, horizon: 0 };
        let (horizon, weights) = (shop.latest_end(), shop.operations.iter().map(|op| i128::from(op.weight)).sum());
        let overdue = shop.operations.iter().map(|op| -op.due).fold(0, Time::max);
        faults.require_horizon(horizon.saturating_add(overdue.into()), weights, header.clock);
        faults.finish()?;
        shop.horizon = horizon as i64;
        let has_due_dates = outset.has_due_dates || shop.has_due_dates();
        Ok(Self { has_due_dates, past: outset.past, stated, shop, header, weight_scale })
    }
}

fn times(stated: &Builder) -> impl Iterator<Item = Decimal> {
    let downtime = stated.machines.iter().flat_map(|machine| machine.downtime.as_flattened()).copied();
    downtime.chain(stated.horizon).chain(stated.operations.iter().flat_map(|op| {
        let lengths = op.modes.iter().flat_map(|mode| [mode.setup, mode.unit_time]);
        lengths.chain([op.release]).chain(op.deadline).chain(op.due)
    }))
}

fn calendar(machine: &builder::Machine, scale: Scale, faults: &mut Faults) -> Calendar {
    let place = format_args!("machine `{}`, downtime", machine.id);
    let window = |&[from, to]: &[Decimal; 2]| {
        if to < from {
            faults.add(place, format!("the window [{from}, {to}] ends before it starts"), "write it as [from, to]");
        }
        [from, to].map(|time| scale.time(time, place, faults))
    };
    Calendar::new(machine.downtime.iter().map(window).collect())
}

struct Indexer<'a> {
    scale: Scale,
    horizon: Time,
    has_dates: bool,
    weight_scale: i128,
    rules: Rules,
    machines: Ids<'a>,
    faults: Faults,
}

impl Indexer<'_> {
    fn operation(&mut self, op: &builder::Operation, product: u32, modes: &mut Vec<Mode>) -> Operation {
        let (faults, place) = (&mut self.faults, format_args!("operation `{}`", op.id));
        if op.modes.is_empty() {
            faults.add(place, "it has no eligible machine", "give it at least one entry in `modes`");
        }
        if !(1..=MOST_UNITS).contains(&op.quantity) {
            faults.add(place, format!("its quantity is {}", op.quantity), "give a whole number from 1 to 1e15");
        }
        let weight = op.weight.unwrap_or(Decimal::ONE);
        if !(Decimal::ZERO..=Decimal::from(1_000_000_000)).contains(&weight) {
            faults.add(place, format!("its weight is {weight}"), "give a number from 0 to 1e9");
        }
        let first_mode = modes.len();
        for mode in &op.modes {
            let mut time =
                |time, field| self.scale.time(time, format_args!("{place}, {field} on `{}`", mode.machine), faults);
            let (setup, unit_time) = (time(mode.setup, "setup"), time(mode.unit_time, "unit_time"));
            let machine = self.machines.find(&mode.machine, place, faults);
            modes.extend(machine.map(|machine| Mode { machine: machine as u32, product, setup, unit_time }));
        }
        let mut names: Vec<&str> = op.modes.iter().map(|mode| mode.machine.as_str()).collect();
        names.sort_unstable();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            faults.add(place, format!("it has two modes on `{}`", pair[0]), "keep one mode for each machine");
        }
        let quantity = op.quantity.min(MOST_UNITS) as i64;
        let share = micros(self.rules.min_batch_share).clamp(0, MILLION);
        let min_batch = ((share * i128::from(quantity) + MILLION - 1) / MILLION).max(1) as i64;
        let mut time = |time, field| self.scale.time(time, format_args!("{place}, {field}"), faults);
        Operation {
            quantity,
            min_batch: if self.rules.split { min_batch } else { quantity },
            release: time(op.release, "release"),
            deadline: op.deadline.map_or(NEVER, |deadline| time(deadline, "deadline")).min(self.horizon),
            due: match op.due {
                // An order may be overdue on the day that the plan starts.
                Some(due) if self.has_dates && due < Decimal::ZERO => -time(from_micros(-micros(due)), "due"),
                due => due.map_or(NEVER, |due| time(due, "due")),
            },
            weight: op.due.map_or(0, |_| (micros(weight) * self.weight_scale / MILLION) as i64),
            modes: first_mode..modes.len(),
        }
    }
}
