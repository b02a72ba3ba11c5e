//! From sheets to a [`Workshop`], with every fault on the way.

mod bom;
mod columns;
mod doubts;
mod hours;
mod layout;
mod levels;
mod lines;
mod orders;
mod plant;
mod progress;
mod routings;
mod rows;
mod schema;
mod stock;
mod units;
mod versions;

use std::collections::HashMap;

use sched_core::InputError;

use self::doubts::Mentions;
use self::layout::Dispensable;
use self::schema::Found;
use super::Workshop;
use super::model::{Machine, Product};
use crate::book::Row;
use crate::cells::quantity::Unit;
use crate::column::Column;
use crate::names::Names;
use crate::reader::Reader;
use crate::{Book, Dialect};

struct Loader<'a> {
    reader: Reader<'a>,
    shop: Workshop,
    /// Whether the sheets that name the products and the machines could be read. If not, no name is called unknown.
    knows_names: bool,
    product_mentions: Mentions,
    machine_mentions: Mentions,
    /// The names that some cell gives a machine on its own, and those that the sheet Machines lists.
    single_machines: Names,
    listed_machines: Names,
    /// The unit that each item is counted in, by its name's key.
    units: HashMap<String, Unit>,
    /// For each kind of note that is given once: its first case, and how many there are.
    tallies: Vec<(&'static str, String, usize)>,
}

/// A workbook of release 0.1 may have a sheet or a column of its own under a name that now means something. If only
/// such parts are at fault, it is read without them.
fn workshop(book: &Book, dialect: &Dialect) -> Result<Workshop, InputError> {
    let (read, dispensable) = load(book, dialect);
    let Err(error) = &read else { return read };
    let (mut without, mut notes, mut left_out) = (dialect.clone(), Vec::new(), Vec::new());
    for fault in error.faults() {
        let Some(part) = dispensable.iter().position(|part| part.holds(&fault.place)) else { return read };
        if !left_out.contains(&part) {
            left_out.push(part);
            without = dispensable[part].leave_out(without);
            notes.push(format!(
                "{}: {}, so the {} is not used; {}",
                fault.place,
                fault.cause,
                dispensable[part].kind(),
                fault.remedy
            ));
        }
    }
    match load(book, &without).0 {
        Ok(shop) => Ok(Workshop { notes: [notes, shop.notes].concat(), ..shop }),
        Err(_) => read,
    }
}

fn load(book: &Book, dialect: &Dialect) -> (Result<Workshop, InputError>, Vec<Dispensable>) {
    let mut reader = Reader::new(book, dialect);
    let (sheets, dispensable) = layout::find_all(&mut reader);
    let [orders, bom, routings, shifts, downtime, machines, changeovers, resources, holidays, stock, pins, progress] =
        sheets.each_ref().map(Option::as_ref);
    let dated = [
        (orders, "Release"),
        (orders, "Due"),
        (downtime, "From"),
        (downtime, "To"),
        (shifts, "Days"),
        (holidays, "Date"),
        (holidays, "To"),
        (stock, "Available"),
        (pins, "Start"),
        (progress, "Start"),
        (progress, "End"),
    ];
    reader.learn_date_order(dated.into_iter().filter_map(|(found, column)| Some(found?.column(column))));
    let mut loader = Loader {
        reader,
        shop: Workshop { sources: sheets.iter().flatten().map(Found::source).collect(), ..Workshop::default() },
        knows_names: routings.is_some(),
        product_mentions: Mentions::default(),
        machine_mentions: Mentions::default(),
        single_machines: Names::default(),
        listed_machines: Names::default(),
        units: HashMap::new(),
        tallies: Vec::new(),
    };
    loader.learn_units(orders, bom, stock);
    loader.learn_machines(machines, [routings, shifts, downtime, changeovers, pins]);
    resources.inspect(|found| loader.resources(found));
    routings.inspect(|found| loader.routings(found, resources.is_some()));
    loader.bom(bom);
    stock.inspect(|found| loader.stock(found, orders));
    orders.inspect(|found| loader.orders(found));
    loader.learn_families();
    machines.inspect(|found| loader.machines(found, changeovers));
    changeovers.inspect(|found| loader.changeovers(found));
    shifts.inspect(|found| loader.shifts(found));
    downtime.inspect(|found| loader.downtime(found));
    holidays.inspect(|found| loader.holidays(found));
    pins.inspect(|found| loader.pins(found));
    progress.inspect(|found| loader.progress(found));
    loader.refuse_needs_above_counts();
    (loader.finish(), dispensable)
}

impl Loader<'_> {
    fn finish(mut self) -> Result<Workshop, InputError> {
        for (_, first, count) in std::mem::take(&mut self.tallies) {
            self.reader.notes.push(if count > 1 { format!("{first} (and {} more like it)", count - 1) } else { first });
        }
        self.reader.notes.extend(doubts::doubts(&self.shop, &self.product_mentions, &self.machine_mentions));
        Ok(Workshop { notes: self.reader.finish()?, ..self.shop })
    }

    fn note(&mut self, row: &Row, column: &Column<'_>, text: impl std::fmt::Display) {
        self.reader.notes.push(format!("{}: {text}", column.place(row.number)));
    }

    /// Notes the first case of a `kind`, and counts the rest.
    fn tally(&mut self, kind: &'static str, row: &Row, column: &Column<'_>, text: impl std::fmt::Display) {
        match self.tallies.iter_mut().find(|tally| tally.0 == kind) {
            Some(tally) => tally.2 += 1,
            None => self.tallies.push((kind, format!("{}: {text}", column.place(row.number)), 1)),
        }
    }

    fn name(&mut self, row: &Row, column: &Column<'_>) -> Option<String> {
        self.reader.required(row, column, Reader::name)
    }

    /// A name in a column where exports write `-` for none.
    fn optional_name(&mut self, row: &Row, column: &Column<'_>) -> Option<String> {
        row.get(column.index).filter(|value| !value.stands_for_blank())?;
        self.reader.optional(row, column, Reader::name)
    }

    /// The product of this name, which is added if it is new. A reference finds `007` by the number 7.
    fn product(&mut self, name: &str, row: &Row, column: &Column<'_>, is_reference: bool) -> usize {
        let names = &mut self.shop.product_names;
        let product = if is_reference { names.find_or_add(name) } else { names.add(name) };
        if product == self.shop.products.len() {
            self.shop
                .products
                .push(Product { unit: self.units.get(&crate::names::key(name)).cloned(), ..Product::default() });
        }
        self.product_mentions.add(product, || column.place(row.number));
        product
    }

    fn machine(&mut self, name: &str, row: &Row, column: &Column<'_>) -> usize {
        let machine = self.shop.machine_names.add(name);
        self.shop.machines.resize_with(self.shop.machine_names.list.len(), Machine::default);
        self.machine_mentions.add(machine, || column.place(row.number));
        machine
    }

    /// The machine that a cell may name, which some routing must use.
    fn known_machine(&mut self, row: &Row, column: &Column<'_>) -> Option<usize> {
        let name = self.optional_name(row, column)?;
        let machine = self.shop.machine_names.find(&name);
        if machine.is_none() {
            let cause = format!("no routing uses a machine `{name}`");
            self.unknown(row, column, cause, |shop| shop.machine_names.nearest(&name));
        }
        machine
    }

    /// Notes a name that the other sheets do not have.
    fn unknown(&mut self, row: &Row, column: &Column<'_>, cause: String, nearest: impl FnOnce(&Workshop) -> String) {
        if self.knows_names && !self.reader.faults.is_full() {
            self.reader.fault(row, column, cause, nearest(&self.shop));
        }
    }

    fn milliseconds(&mut self, row: &Row, column: &Column<'_>, seconds: f64) -> i64 {
        let rounded = (seconds * 1e3).round();
        if (rounded - seconds * 1e3).abs() > seconds && column.is_reported.set(()).is_ok() {
            self.note(row, column, format_args!("{seconds} s was rounded to whole milliseconds"));
        }
        rounded as i64
    }

    /// An optional duration, in milliseconds.
    fn length(&mut self, row: &Row, column: &Column<'_>) -> Option<i64> {
        self.reader.optional(row, column, Reader::duration).map(|seconds| self.milliseconds(row, column, seconds))
    }
}

impl Workshop {
    /// Reads a workbook, or reports all that is wrong with it.
    pub fn read(book: &Book, dialect: &Dialect) -> Result<Self, InputError> {
        workshop(book, dialect)
    }
}
