//! A planner's workbook: orders, bills of materials, routings, hours, stock and the plant's rules.

mod build;
mod calendar;
mod changeovers;
mod edit;
mod example;
mod explode;
mod horizon;
mod model;
mod overview;
mod period;
mod pins;
mod progress;
mod read;
mod sheets;
mod supply;

use jiff::civil::{Date, DateTime};
use sched_assembly_tree::Instance;
use sched_core::{InputError, Table};

pub use self::build::Explosion;
pub use self::edit::Edit;
use self::model::{Changeover, Downtime, Holiday, Machine, Order, Pin, Product, Report, Resource, SheetSource, Shift};
pub use self::period::Period;
use crate::names::Names;

/// A plant and its orders, as a planner keeps them.
#[derive(Clone, Debug, Default)]
pub struct Workshop {
    product_names: Names,
    products: Vec<Product>,
    /// The products, each after its components.
    bottom_up: Vec<usize>,
    machine_names: Names,
    machines: Vec<Machine>,
    resource_names: Names,
    resources: Vec<Resource>,
    families: Names,
    changeovers: Vec<Changeover>,
    orders: Vec<Order>,
    shifts: Vec<Shift>,
    downtime: Vec<Downtime>,
    holidays: Vec<Holiday>,
    pins: Vec<Pin>,
    progress: Vec<Report>,
    sources: Vec<SheetSource>,
    notes: Vec<String>,
    /// The rows of a sheet that explains the others.
    guide: Vec<Vec<String>>,
}

impl Workshop {
    /// A furniture plant with 30 orders from 4 January 2027, which shows each rule once.
    pub fn example() -> Self {
        example::furniture()
    }

    /// The least that a workbook needs: the sheets Orders and Routings.
    pub fn minimal_example() -> Self {
        example::minimal()
    }

    /// The same, with all its dates later by as many whole weeks as put none before `day`.
    pub fn not_before(self, day: Date) -> Self {
        example::not_before(self, day)
    }

    /// What reading assumed or left out, for the user to know.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The earliest release of an order.
    pub fn first_release(&self) -> Option<DateTime> {
        self.orders.iter().filter_map(|order| order.release).min()
    }

    /// The earliest release of an order, or start on the sheet Progress: a plan should start by then.
    pub fn first_moment(&self) -> Option<DateTime> {
        self.progress.iter().map(|report| report.start).chain(self.first_release()).min()
    }

    /// The last start or end on the sheet Progress: a replan is not before it.
    pub fn last_report(&self) -> Option<DateTime> {
        self.progress.iter().map(|report| report.end.unwrap_or(report.start)).max()
    }

    /// The assembly tree of a plan that starts at `start`, in seconds. Its calendars reach well past any sensible
    /// plan, counting from `busy_until` if that is later: the end of a plan to check, or the moment of replanning.
    pub fn instance(&self, start: DateTime, busy_until: Option<DateTime>) -> Result<Instance, InputError> {
        self.explode(&Period::new(start).busy_until(busy_until)).map(|exploded| exploded.0)
    }

    /// The assembly tree, as [`instance`](Self::instance) gives it, and what became of the stock.
    pub fn explode(&self, period: &Period<'_>) -> Result<(Instance, Explosion), InputError> {
        build::instance(self, period)
    }

    /// What was understood: the columns, the counts, the tree of an order (by default the first), and the load on the
    /// machines from `start`.
    pub fn overview(&self, start: DateTime, order: Option<&str>) -> Result<Vec<Table>, InputError> {
        overview::tables(self, start, order)
    }

    /// The workbook, as an XLSX file.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, InputError> {
        crate::write::xlsx(&sheets::pages(self))
    }

    /// A cell, for faults that only show once the orders are exploded.
    fn place(&self, sheet: &str, column: &str, row: u32) -> String {
        self.sources
            .iter()
            .find(|source| source.name == sheet)
            .map_or_else(|| sheet.to_owned(), |source| source.place(column, row))
    }

    fn product_name(&self, product: usize) -> &str {
        &self.product_names.list[product]
    }

    fn machine_name(&self, machine: usize) -> &str {
        &self.machine_names.list[machine]
    }

    fn resource_name(&self, resource: usize) -> &str {
        &self.resource_names.list[resource]
    }
}
