//! Exploding orders through the bill of materials, into the operations of an assembly tree.

use std::collections::HashMap;

use jiff::civil::DateTime;
use sched_assembly_tree::{Builder, Instance, Operation, Rules, TimeUnit, Variant};
use sched_core::toolkit::{Faults, from_micros};
use sched_core::{Decimal, InputError};

use super::calendar::{Calendars, Demand};
use super::{Order, Step, Workshop};

/// Of operations, and of the components that are walked through to find them.
const MOST_OPERATIONS: f64 = 1_000_000.0;
const MOST_CHOICES: f64 = 20_000_000.0;

pub(super) fn seconds(milliseconds: i64) -> Decimal {
    from_micros(i128::from(milliseconds) * 1000)
}

pub(super) fn milliseconds_between(start: DateTime, date: DateTime) -> i64 {
    date.duration_since(start).as_millis() as i64
}

/// Some units of a product whose components are being made.
struct Frame {
    product: usize,
    quantity: u64,
    next_component: usize,
    /// The last operations of its components so far, and the longest that any of them may take from the release.
    inputs: Vec<usize>,
    lead: f64,
}

struct Exploder<'a> {
    shop: &'a Workshop,
    calendars: &'a Calendars,
    start: DateTime,
    /// For each product, how many operations and components one order of it has; 0 if there is nothing to make.
    sizes: Vec<f64>,
    operations: Vec<(String, Operation, Vec<usize>)>,
    uses: HashMap<String, usize>,
    demand: Demand,
}

pub(super) fn instance(shop: &Workshop, start: DateTime, busy_until: Option<DateTime>) -> Result<Instance, InputError> {
    let (sizes, calendars) = (sizes(shop)?, Calendars::new(shop));
    let demand = Demand::new(shop.machines.list.len());
    let mut exploder =
        Exploder { shop, calendars: &calendars, start, sizes, operations: Vec::new(), uses: HashMap::new(), demand };
    shop.orders.iter().for_each(|order| exploder.order(order));
    let builder =
        Instance::builder().time_unit(TimeUnit::Seconds).start(start).rules(Rules::default().variant(Variant::Msc));
    let releases = shop.orders.iter().filter_map(|order| order.release);
    let builder = calendars.add_machines(
        builder,
        shop,
        [start, releases.chain(busy_until).fold(start, DateTime::max)],
        &exploder.demand,
    )?;
    exploder.operations.into_iter().map(|entry| entry.1).fold(builder, Builder::operation).build()
}

/// Counts before anything is built, since a few rows can stand for more operations than memory holds.
fn sizes(shop: &Workshop) -> Result<Vec<f64>, InputError> {
    let (mut sizes, mut choices) = (vec![0.0; shop.products.len()], vec![0.0; shop.products.len()]);
    for &index in &shop.bottom_up {
        let (product, needed) =
            (&shop.products[index], || shop.products[index].components.iter().filter(|link| link.1 > 0.0));
        let below: f64 = needed().map(|link| sizes[link.0]).sum();
        sizes[index] = below + product.steps.len().max(usize::from(below > 0.0)) as f64;
        choices[index] = needed().map(|link| choices[link.0]).sum::<f64>()
            + product.steps.iter().map(|step| step.choices.len() as f64).sum::<f64>();
    }
    let mut faults = Faults::default();
    for order in shop.orders.iter().filter(|order| sizes[order.product] == 0.0) {
        let name = &shop.product_names.list[order.product];
        faults.add(
            &order.place,
            format!("`{name}` has no routing, nor has any component of it"),
            "give it a row in Routings, or remove the order",
        );
    }
    let total = |counts: &[f64]| shop.orders.iter().map(|order| counts[order.product]).sum::<f64>();
    if total(&sizes) > MOST_OPERATIONS || total(&choices) > MOST_CHOICES {
        let cause = "the orders explode to more than a million operations, or 20 million choices of a machine";
        faults.add("Orders", cause, "plan fewer orders at once, or leave out the components that are kept in stock");
    }
    faults.finish().map(|()| sizes)
}

/// The total is rounded up, but not for a float's own error.
fn units_for(quantity: u64, each: f64) -> u64 {
    let total = quantity as f64 * each;
    if (total - total.round()).abs() < 1e-12 * total { total.round() as u64 } else { total.ceil() as u64 }
}

impl Exploder<'_> {
    fn order(&mut self, order: &Order) {
        let frame = |product: usize, quantity: u64| Frame {
            product,
            quantity,
            next_component: 0,
            inputs: Vec::new(),
            lead: 0.0,
        };
        let mut stack = vec![frame(order.product, order.quantity)];
        while let Some(mut top) = stack.pop() {
            if let Some(&(component, each)) = self.shop.products[top.product].components.get(top.next_component) {
                let below = (each > 0.0 && self.sizes[component] > 0.0)
                    .then(|| frame(component, units_for(top.quantity, each)));
                top.next_component += 1;
                stack.extend(std::iter::once(top).chain(below));
                continue;
            }
            self.make(order, &mut top);
            match stack.last_mut() {
                Some(user) => (user.lead, _) = (user.lead.max(top.lead), user.inputs.extend(top.inputs)),
                None => self.finish(order, top),
            }
        }
    }

    /// A name that no other operation has: a component that an order needs again gets a number.
    fn id(&mut self, name: String) -> String {
        let uses = self.uses.entry(name.clone()).and_modify(|uses| *uses += 1).or_insert(1);
        match *uses {
            1 => name,
            uses => self.id(format!("{name}#{uses}")),
        }
    }

    fn add(
        &mut self,
        order: &Order,
        name: &str,
        frame: &mut Frame,
        machines: Vec<usize>,
        describe: impl FnOnce(Operation) -> Operation,
    ) {
        let id = self.id(format!("{}/{name}", order.id));
        let release = order.release.map_or(0, |release| milliseconds_between(self.start, release).max(0));
        let operation = Operation::new(&id).order(&order.id).quantity(frame.quantity).release(seconds(release));
        let operation =
            frame.inputs.iter().fold(operation, |operation, &input| operation.after(&self.operations[input].0));
        frame.inputs = vec![self.operations.len()];
        self.operations.push((id, describe(operation), machines));
    }

    /// Adds a product's steps. With none, whatever uses it waits for its components.
    fn make(&mut self, order: &Order, frame: &mut Frame) {
        let (shop, product) = (self.shop, &self.shop.product_names.list[frame.product]);
        for Step { name, choices } in &shop.products[frame.product].steps {
            let name = if name.is_empty() { product.clone() } else { format!("{product}/{name}") };
            frame.lead += self.demand.add(self.calendars, choices, frame.quantity);
            self.add(order, &name, frame, choices.iter().map(|choice| choice.machine).collect(), |operation| {
                choices.iter().fold(operation.product(&name), |operation, choice| {
                    operation.mode(
                        &shop.machines.list[choice.machine],
                        seconds(choice.setup),
                        seconds(choice.unit_time),
                    )
                })
            });
        }
    }

    fn finish(&mut self, order: &Order, mut frame: Frame) {
        self.demand.longest_lead = self.demand.longest_lead.max(frame.lead);
        if frame.inputs.len() > 1 {
            // A kit has no step of its own. One of no length ends the order, on the machine of its last part.
            let mut machines: Vec<usize> =
                frame.inputs.iter().flat_map(|&input| &self.operations[input].2).copied().collect();
            machines.sort_unstable();
            machines.dedup();
            let shop = self.shop;
            self.add(order, &shop.product_names.list[order.product], &mut frame, Vec::new(), |operation| {
                machines
                    .iter()
                    .fold(operation, |operation, &machine| operation.mode(&shop.machines.list[machine], 0, 0))
            });
        }
        if let Some(due) = order.due
            && let Some((id, last, machines)) = self.operations.pop()
        {
            let last = last.due(seconds(milliseconds_between(self.start, due.or_end_of_day())));
            self.operations.push((id, order.priority.into_iter().fold(last, Operation::weight), machines));
        }
    }
}
