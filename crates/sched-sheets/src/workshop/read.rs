//! From sheets to a [`Workshop`], with every fault on the way.

use std::collections::HashMap;

use sched_core::InputError;
use sched_core::toolkit::Precedence;

use super::{Choice, Downtime, Order, Product, Shift, Step, Workshop};
use crate::book::{Row, Value};
use crate::cells::{Unreadable, unreadable, weekdays};
use crate::reader::{Read, Reader};
use crate::table::{Column, Names, Table};
use crate::{Book, Dialect};

const PRODUCT: Names = &["Product", "Product id", "Item", "Part", "Parent"];
const MACHINE: Names = &["Machine", "Machine id", "Resource", "Work centre", "Work center"];
const QUANTITY: Names = &["Quantity", "Qty", "Quantity per", "Qty per"];
const FROM: Names = &["From", "Start"];
const TO: Names = &["To", "End", "Until"];

type Found<'a, const N: usize> = Option<(Table<'a>, [Column<'a>; N])>;

struct Loader<'a> {
    reader: Reader<'a>,
    shop: Workshop,
    /// Whether the sheets that name the products and the machines could be read. If not, no name is called unknown.
    knows_names: bool,
    /// The first cell of each product, and of each machine.
    places: [Vec<String>; 2],
}

pub(super) fn workshop(book: &Book, dialect: &Dialect) -> Result<Workshop, InputError> {
    let mut reader = Reader::new(book, dialect);
    let orders = reader.table(
        &["Orders", "Order"],
        [
            &["Order", "Order id", "Order no", "Order number"],
            PRODUCT,
            QUANTITY,
            &["Release?", "Release date"],
            &["Due?", "Due date"],
            &["Priority?", "Weight"],
        ],
    );
    let bom = reader.table(
        &["BOM?", "BOMs", "Bill of materials", "Bills of materials"],
        [PRODUCT, &["Component", "Child"], QUANTITY],
    );
    let routings = reader.table(
        &["Routings", "Routing"],
        [
            PRODUCT,
            &["Step?", "Operation", "Sequence"],
            MACHINE,
            &["Setup?", "Setup time"],
            &["Unit time", "Time per unit", "Cycle time"],
        ],
    );
    let shifts = reader.table(&["Shifts?", "Shift"], [MACHINE, &["Days", "Day"], FROM, TO]);
    let downtime = reader.table(&["Downtime?", "Downtimes"], [MACHINE, FROM, TO]);
    let dated = orders
        .iter()
        .flat_map(|(_, columns)| &columns[3..5])
        .chain(downtime.iter().flat_map(|(_, columns)| &columns[1..]));
    reader.learn_date_order(dated);
    let mut loader =
        Loader { reader, shop: Workshop::default(), knows_names: routings.is_some(), places: Default::default() };
    loader.routings(routings);
    loader.bom(bom);
    loader.orders(orders);
    loader.shifts(shifts);
    loader.downtime(downtime);
    loader.reader.notes.extend(super::doubts::doubts(&loader.shop, &loader.places));
    Ok(Workshop { notes: loader.reader.finish()?, ..loader.shop })
}

fn units(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<u64, Unreadable> {
    let number = reader.signed(value, column)?;
    let is_count = (1.0..=1e15).contains(&number.round()) && (number - number.round()).abs() < 1e-9;
    if is_count {
        Ok(number.round() as u64)
    } else {
        Err(unreadable("is no number of units", "give a whole number from 1"))
    }
}

fn priority(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
    let weight = reader
        .number(value, column)
        .map_err(|error| unreadable(error.cause, error.remedy + "; it is a weight, and more counts for more"))?;
    if weight <= 1e6 {
        Ok((weight * 1e3).round() / 1e3)
    } else {
        Err(unreadable("is over a million", "scale the priorities down"))
    }
}

/// The number in a step's name, as in `10` or `Op 10`.
fn step_number(name: &str) -> Option<f64> {
    name.trim_start_matches(|c: char| !c.is_ascii_digit()).replace(',', ".").parse().ok()
}

impl Loader<'_> {
    fn product(&mut self, row: &Row, column: &Column<'_>, is_reference: bool) -> Option<usize> {
        let (name, names) = (self.reader.required(row, column, Reader::name)?, &mut self.shop.product_names);
        let product = if is_reference { names.find_or_add(&name) } else { names.add(&name) };
        if product == self.shop.products.len() {
            self.shop.products.push(Product::default());
            self.places[0].push(column.place(row.number));
        }
        Some(product)
    }

    /// `Some(None)` stands for all machines.
    fn machine_or_all(&mut self, row: &Row, column: &Column<'_>) -> Option<Option<usize>> {
        let name = self.reader.required(row, column, Reader::name)?;
        let found = self.shop.machines.find(&name);
        if found.is_none() && name != "*" && self.knows_names && !self.reader.faults.is_full() {
            self.reader.fault(
                row,
                column,
                format!("no routing uses a machine `{name}`"),
                self.shop.machines.nearest(&name),
            );
        }
        (found.is_some() || name == "*").then_some(found)
    }

    fn milliseconds(&mut self, row: &Row, column: &Column<'_>, seconds: f64) -> i64 {
        let rounded = (seconds * 1e3).round();
        if (rounded - seconds * 1e3).abs() > seconds && column.is_reported.set(()).is_ok() {
            self.reader
                .notes
                .push(format!("{}: {seconds} s was rounded to whole milliseconds", column.place(row.number)));
        }
        rounded as i64
    }

    fn routings(&mut self, found: Found<'_, 5>) {
        let Some((table, columns @ [product, step, machine, setup, unit_time])) = &found else { return };
        let (mut steps, mut rows) = (HashMap::new(), HashMap::new());
        for row in table.rows(columns) {
            let (made, name) =
                (self.product(row, product, false), self.reader.optional(row, step, Reader::name).unwrap_or_default());
            let used = self.reader.required(row, machine, Reader::name).map(|name| self.shop.machines.add(&name));
            self.places[1].extend(used.filter(|&used| used == self.places[1].len()).map(|_| machine.place(row.number)));
            let setup = self
                .reader
                .optional(row, setup, Reader::duration)
                .map_or(0, |seconds| self.milliseconds(row, setup, seconds));
            let unit_time = self
                .reader
                .required(row, unit_time, Reader::duration)
                .map_or(0, |seconds| self.milliseconds(row, unit_time, seconds));
            let (Some(made), Some(used)) = (made, used) else { continue };
            let own = &mut self.shop.products[made].steps;
            if own.first().is_some_and(|first| first.name.is_empty() != name.is_empty()) {
                self.reader.fault(
                    row,
                    step,
                    "some rows of this product have a Step, and some have none",
                    "give each its step",
                );
            }
            let key = name.parse::<u64>().map_or_else(|_| name.to_lowercase(), |number| number.to_string());
            let index = *steps.entry((made, key)).or_insert_with(|| {
                own.push(Step { name, choices: Vec::new() });
                own.len() - 1
            });
            own[index].choices.push(Choice { machine: used, setup, unit_time });
            if let Some(first) = rows.insert((made, index, used), row.number) {
                let cause = format!("row {} has the same product, step and machine", u64::from(first) + 1);
                self.reader.fault(row, machine, cause, "remove one, or give them different steps");
            }
        }
        // Steps run in the order of their numbers, or if they have none, of their rows.
        for product in self
            .shop
            .products
            .iter_mut()
            .filter(|product| product.steps.iter().all(|step| step_number(&step.name).is_some()))
        {
            product
                .steps
                .sort_by(|a, b| step_number(&a.name).unwrap_or(0.0).total_cmp(&step_number(&b.name).unwrap_or(0.0)));
        }
    }

    fn bom(&mut self, found: Found<'_, 3>) {
        let mut links = HashMap::new();
        if let Some((table, columns @ [product, component, quantity])) = &found {
            for row in table.rows(columns) {
                let (whole, part) = (self.product(row, product, true), self.product(row, component, true));
                let (Some(whole), Some(part), Some(quantity)) =
                    (whole, part, self.reader.required(row, quantity, Reader::number))
                else {
                    continue;
                };
                let own = &mut self.shop.products[whole].components;
                let (index, _) = links.entry((part as u32, whole as u32)).or_insert_with(|| {
                    own.push((part, 0.0));
                    (own.len() - 1, component.place(row.number))
                });
                own[*index].1 += quantity;
            }
        }
        let mut arcs: Vec<(u32, u32)> = links.keys().copied().collect();
        arcs.sort_unstable();
        match Precedence::new(self.shop.products.len(), arcs) {
            Ok(graph) => self.shop.bottom_up = graph.order().collect(),
            Err(cycle) => {
                let place = links.get(&(cycle[1 % cycle.len()] as u32, cycle[0] as u32)).map_or("BOM", |link| &link.1);
                let spelled = Precedence::spell_cycle(&cycle, |product| &self.shop.product_names.list[product]);
                self.reader.faults.add(
                    place,
                    format!("the components form a cycle: {spelled}"),
                    "remove one of these rows",
                );
            }
        }
    }

    fn orders(&mut self, found: Found<'_, 6>) {
        let Some((table, columns @ [order, product, quantity, release, due, weight])) = &found else { return };
        let mut rows = HashMap::new();
        for row in table.rows(columns) {
            let id = self.reader.required(row, order, Reader::name);
            if let Some((id, first)) = id.as_ref().and_then(|id| Some((id, rows.insert(id.clone(), row.number)?))) {
                let remedy = format!("give each line its own, such as `{id}-2`");
                self.reader.fault(row, order, format!("row {} has the order `{id}` too", u64::from(first) + 1), remedy);
            }
            let made = self.reader.required(row, product, Reader::name).and_then(|name| {
                let found = self.shop.product_names.find(&name);
                if found.is_none() && self.knows_names && !self.reader.faults.is_full() {
                    self.reader.fault(
                        row,
                        product,
                        format!("there is no product `{name}`"),
                        self.shop.product_names.nearest(&name),
                    );
                }
                found
            });
            let quantity = self.reader.required(row, quantity, units);
            let release = self.reader.optional(row, release, Reader::moment).map(|moment| moment.at);
            let (wanted, priority) =
                (self.reader.optional(row, due, Reader::moment), self.reader.optional(row, weight, priority));
            if wanted.is_some_and(|due| due.has_time && due.at == due.at.start_of_day())
                && due.is_reported.set(()).is_ok()
            {
                self.reader.notes.push(format!(
                    "{}: this is due as that day begins; leave out the time for its end",
                    due.place(row.number)
                ));
            }
            if let (Some(id), Some(made), Some(quantity)) = (id, made, quantity) {
                let place = product.place(row.number);
                self.shop.orders.push(Order { id, product: made, quantity, release, due: wanted, priority, place });
            }
        }
    }

    fn shifts(&mut self, found: Found<'_, 4>) {
        let Some((table, columns @ [machine, days, from, to])) = &found else { return };
        for row in table.rows(columns) {
            let (machine, days) = (
                self.machine_or_all(row, machine),
                self.reader.required(row, days, |_, value, _| weekdays::parse(&value.shown())),
            );
            let times = [from, to].map(|column| self.reader.required(row, column, Reader::time_of_day));
            if let (Some(machine), Some(days), [Some(from), Some(to)]) = (machine, days, times) {
                self.shop.shifts.push(Shift { machine, days, from, to });
            }
        }
    }

    fn downtime(&mut self, found: Found<'_, 3>) {
        let Some((table, columns @ [machine, from, to])) = &found else { return };
        for row in table.rows(columns) {
            let (machine, first) = (self.machine_or_all(row, machine), self.reader.required(row, from, Reader::moment));
            let last = match self.reader.read(row, to, Reader::moment) {
                Read::Blank => {
                    self.reader.fault(
                        row,
                        to,
                        "To is empty",
                        "say when the machine will run again, or your best guess",
                    );
                    None
                }
                read => read.optional(),
            };
            let (Some(machine), Some(first), Some(last)) = (machine, first, last) else { continue };
            // A date cell cannot tell midnight from no time. After a time of day, midnight is the likelier.
            let is_midnight =
                first.has_time && last.at > first.at && !matches!(row.get(to.index), Some(Value::Text(_)));
            let end = if is_midnight { last.at } else { last.or_end_of_day() };
            if !last.has_time && first.has_time && last.at > first.at {
                let note = format!(
                    "{}: this downtime was taken to end at {}; write its time to be sure",
                    to.place(row.number),
                    end.strftime("%F %R")
                );
                self.reader.notes.push(note);
            }
            if end < first.at {
                self.reader.fault(row, to, "the downtime ends before it starts", "correct From or To");
            }
            self.shop.downtime.push(Downtime { machine, from: first.at, to: end });
        }
    }
}
