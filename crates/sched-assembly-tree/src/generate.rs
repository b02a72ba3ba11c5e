//! The configurable generator of bills of materials (section VII-A).

use std::ops::RangeInclusive;

use rand_distr::{Distribution, StandardNormal};
use sched_core::toolkit::Random;
use sched_core::{InputError, Parameter, Settings, TimeUnit};

use crate::{Instance, Machine, Operation};

const MOST_OPERATIONS: usize = 1_000_000;
const MOST_UNITS: u64 = 1_000_000_000_000;
const HOUR: i64 = 3600;

pub(crate) const PARAMETERS: &[Parameter] = &[
    Parameter::whole("depth", "3", [1, 100_000], "levels of the tree, the root's included"),
    Parameter::whole("children-min", "2", [0, 1000], "fewest inputs of an operation above the last level"),
    Parameter::whole("children-max", "5", [1, 1000], "most inputs of an operation"),
    Parameter::whole("width", "100000", [1, 1_000_000], "most operations on one level"),
    Parameter::whole("products", "200", [1, 100_000], "size of the product pool; a product keeps its routing"),
    Parameter::whole("machines", "20", [1, 1000], "size of the machine pool"),
    Parameter::whole("eligible-min", "1", [1, 50], "fewest machines that can make a product"),
    Parameter::whole("eligible-max", "5", [1, 50], "most machines that can make a product"),
    Parameter::whole("quantity", "10", [1, 1_000_000], "units of the final product"),
    Parameter::whole("units-min", "1", [1, 1000], "fewest units of a component in one of its parent"),
    Parameter::whole("units-max", "10", [1, 1000], "most units of a component in one of its parent"),
    Parameter::whole("time-min", "60", [0, 1_000_000], "least seconds for a unit, before OEE"),
    Parameter::whole("time-max", "120", [0, 1_000_000], "most seconds for a unit, before OEE"),
    Parameter::whole("setup-min", "3600", [0, 1_000_000], "shortest setup, in seconds"),
    Parameter::whole("setup-max", "7200", [0, 1_000_000], "longest setup, in seconds"),
    Parameter::whole("oee-min", "80", [1, 100], "least equipment effectiveness, in per cent; it divides unit times"),
    Parameter::whole("oee-max", "100", [1, 100], "greatest equipment effectiveness, in per cent"),
    Parameter::whole("maintenances-min", "0", [0, 1000], "fewest maintenance windows of a machine"),
    Parameter::whole("maintenances-max", "4", [0, 1000], "most maintenance windows of a machine"),
    Parameter::whole("maintenance-hours-min", "3", [1, 1000], "shortest maintenance window"),
    Parameter::whole("maintenance-hours-max", "6", [1, 1000], "longest maintenance window"),
    Parameter::whole("horizon-days", "59", [1, 36_500], "the days over which maintenance is spread"),
    Parameter::choice("deadline", &["none", "horizon"], "the final product's deadline"),
    Parameter::choice("distribution", &["uniform", "normal"], "how values are drawn; `normal` is cut at 3 deviations"),
];

struct Sampler {
    random: Random,
    is_normal: bool,
}

impl Sampler {
    fn draw(&mut self, range: &RangeInclusive<i64>) -> i64 {
        if !self.is_normal {
            return self.random.within(range);
        }
        let count = (range.end() - range.start() + 1) as f64;
        loop {
            let deviations: f64 = StandardNormal.sample(self.random.source());
            if deviations.abs() < 3.0 {
                return range.start() + (count * (deviations + 3.0) / 6.0) as i64;
            }
        }
    }
}

pub(crate) fn generate(settings: &Settings, seed: u64) -> Result<Instance, InputError> {
    let mut sampler = Sampler { random: Random::new(seed, 0), is_normal: settings.text("distribution") == "normal" };
    let horizon_hours = 24 * settings.whole("horizon-days") as i64;
    let mut builder = Instance::builder().name(format!("bom-{seed}")).time_unit(TimeUnit::Seconds);
    let (stops, hours) = (settings.range("maintenances")?, settings.range("maintenance-hours")?);
    for number in 1..=settings.whole("machines") {
        let mut machine = Machine::new(format!("M{number}"));
        for _ in 0..sampler.draw(&stops) {
            let from = sampler.random.between(0, horizon_hours - 1);
            machine = machine.downtime(from * HOUR, (from + sampler.draw(&hours)) * HOUR);
        }
        builder = builder.machine(machine);
    }
    let products = product_pool(settings, &mut sampler)?;
    builder.operations = tree(settings, &products, &mut sampler)?;
    if settings.text("deadline") == "horizon" {
        builder.operations[0].deadline = Some((horizon_hours * HOUR).into());
    }
    builder.build()
}

/// A template operation for each product.
fn product_pool(settings: &Settings, sampler: &mut Sampler) -> Result<Vec<Operation>, InputError> {
    let (eligible, time) = (settings.range("eligible")?, settings.range("time")?);
    let (setup, oee) = (settings.range("setup")?, settings.range("oee")?);
    let product = |number: usize| {
        let mut machines = sampler.random.permutation(settings.whole("machines"));
        machines.truncate(sampler.draw(&eligible) as usize);
        machines.sort_unstable();
        let ideal_time = sampler.draw(&time);
        machines.into_iter().fold(Operation::new("").product(format!("P{number}")), |op, machine| {
            op.mode(format!("M{}", machine + 1), sampler.draw(&setup), ideal_time * 100 / sampler.draw(&oee))
        })
    };
    Ok((1..=settings.whole("products")).map(product).collect())
}

fn tree(settings: &Settings, products: &[Operation], sampler: &mut Sampler) -> Result<Vec<Operation>, InputError> {
    let (children, units) = (settings.range("children")?, settings.range("units")?);
    let node = |number: usize, quantity: u64, sampler: &mut Sampler| Operation {
        id: format!("O{number}"),
        quantity,
        ..products[sampler.random.below(products.len())].clone()
    };
    let mut operations = vec![node(1, settings.whole("quantity") as u64, sampler)];
    let mut level = vec![0];
    for _ in 1..settings.whole("depth") {
        let mut next = Vec::new();
        sampler.random.shuffle(&mut level);
        for &parent in &level {
            // The first parent always has an input, so that the tree reaches its depth.
            let wanted = (sampler.draw(&children) as usize).max(usize::from(next.is_empty()));
            for _ in 0..wanted.min(settings.whole("width") - next.len()) {
                let quantity = operations[parent].quantity * sampler.draw(&units) as u64;
                if quantity > MOST_UNITS {
                    return Err(InputError::new("depth", "quantities grow past 1e12", "lower depth or units-max"));
                }
                if operations.len() == MOST_OPERATIONS {
                    let remedy = "lower depth, children-max or width";
                    return Err(InputError::new("depth", "the tree grows past a million operations", remedy));
                }
                let child = node(operations.len() + 1, quantity, sampler);
                operations[parent].after.push(child.id.clone());
                next.push(operations.len());
                operations.push(child);
            }
        }
        level = next;
    }
    Ok(operations)
}
