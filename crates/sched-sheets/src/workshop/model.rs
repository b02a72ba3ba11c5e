//! What a planner's sheets say. Lengths of time are in milliseconds, and a `row` counts from 0 in its sheet.

use jiff::civil::{Date, DateTime};

use crate::book::cell_name;
use crate::cells::date::Moment;
use crate::cells::quantity::Unit;
use crate::cells::weekdays::Weekdays;

/// One line of an order.
#[derive(Clone, Debug)]
pub(super) struct Order {
    pub(super) id: String,
    pub(super) product: usize,
    /// 0 for a closed line, which is kept so that the other lines' operations keep their names.
    pub(super) quantity: f64,
    pub(super) release: Option<DateTime>,
    pub(super) due: Option<Moment>,
    pub(super) priority: Option<f64>,
    pub(super) row: u32,
}

impl Order {
    pub(super) fn is_open(&self) -> bool {
        self.quantity > 0.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Need {
    pub(super) resource: usize,
    pub(super) amount: u64,
    pub(super) is_setup_only: bool,
}

/// One way to do a step.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) machine: usize,
    pub(super) setup: i64,
    pub(super) fixed_time: i64,
    /// For `base_quantity` units in proportion, or for each `load` that is begun. One of the two is 1.
    pub(super) unit_time: i64,
    pub(super) base_quantity: f64,
    pub(super) load: u64,
    pub(super) needs: Vec<Need>,
    pub(super) row: u32,
}

impl Choice {
    /// The part of the work that grows with the quantity.
    pub(super) fn run_time(&self, quantity: f64) -> f64 {
        let units = if self.load > 1 { (quantity / self.load as f64).ceil() } else { quantity };
        units * self.unit_time as f64 / self.base_quantity
    }

    pub(super) fn work(&self, quantity: f64) -> f64 {
        self.fixed_time as f64 + self.run_time(quantity)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Step {
    /// Empty if the product has one step, with no name.
    pub(super) name: String,
    pub(super) choices: Vec<Choice>,
    pub(super) family: Option<String>,
    pub(super) wait: Option<i64>,
    pub(super) transfer: Option<u64>,
    pub(super) may_pause: Option<bool>,
}

/// Stock on hand, or a delivery.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lot {
    pub(super) quantity: f64,
    pub(super) available: Option<DateTime>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Product {
    /// Each with its quantity for one unit.
    pub(super) components: Vec<(usize, f64)>,
    pub(super) steps: Vec<Step>,
    pub(super) unit: Option<Unit>,
    /// The earliest first. Empty unless Stock lists the product.
    pub(super) lots: Vec<Lot>,
    pub(super) lead_time: Option<i64>,
}

impl Product {
    pub(super) fn is_bought(&self) -> bool {
        self.steps.is_empty() && self.components.is_empty()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Machine {
    pub(super) is_unlimited: bool,
    /// The family that it is set up for at the start.
    pub(super) family: Option<usize>,
}

/// `None` is any machine, or any family.
#[derive(Clone, Copy, Debug)]
pub(super) struct Changeover {
    pub(super) machine: Option<usize>,
    pub(super) families: [Option<usize>; 2],
    pub(super) time: i64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Resource {
    pub(super) count: u64,
    pub(super) is_tool: bool,
}

/// What a shift or a downtime is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    /// `*`
    Machines,
    Machine(usize),
    Resource(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Days {
    Weekly(Weekdays),
    /// The first and the last.
    Dates([Date; 2]),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub(super) subject: Subject,
    pub(super) days: Days,
    /// Seconds from midnight. It ends on the next day unless `to` is after `from`.
    pub(super) from: i64,
    pub(super) to: i64,
    pub(super) count: Option<u64>,
    pub(super) row: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Downtime {
    pub(super) subject: Subject,
    pub(super) from: DateTime,
    pub(super) to: DateTime,
    pub(super) reason: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Holiday {
    pub(super) from: DateTime,
    pub(super) last: Option<Moment>,
    pub(super) name: Option<String>,
}

impl Holiday {
    pub(super) fn end(&self) -> DateTime {
        self.last.unwrap_or(Moment { at: self.from.start_of_day(), has_time: false }).or_end_of_day()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pin {
    pub(super) operation: String,
    pub(super) machine: Option<usize>,
    pub(super) start: Option<DateTime>,
    pub(super) row: u32,
}

/// A row of Progress.
#[derive(Clone, Debug)]
pub(super) struct Report {
    pub(super) operation: String,
    pub(super) machine: Option<usize>,
    pub(super) start: DateTime,
    pub(super) end: Option<DateTime>,
    pub(super) done: Option<u64>,
    pub(super) row: u32,
}

/// Where one of our columns was found.
#[derive(Clone, Debug)]
pub(super) struct ColumnSource {
    pub(super) name: &'static str,
    pub(super) index: u32,
    pub(super) header: String,
    /// What its bare numbers count, in words.
    pub(super) measure: String,
}

/// Where one of our sheets was found.
#[derive(Clone, Debug)]
pub(super) struct SheetSource {
    pub(super) name: &'static str,
    pub(super) own_name: String,
    pub(super) rows: usize,
    pub(super) columns: Vec<ColumnSource>,
}

impl SheetSource {
    /// A cell such as `Routings!C7`; in its first column, if it lacks this one.
    pub(super) fn place(&self, column: &str, row: u32) -> String {
        let column = self.columns.iter().find(|own| own.name == column).or(self.columns.first());
        format!("{}!{}", self.own_name, cell_name(row, column.map_or(0, |column| column.index)))
    }
}

/// A number for a note: to three decimals, or to three digits if it is small.
pub(super) fn shown(number: f64) -> String {
    let scale = if number.abs() < 0.1 { 1e6 } else { 1e3 };
    ((number * scale).round() / scale).to_string()
}

/// The whole number that this is, but for a float's own error.
pub(super) fn as_whole(number: f64) -> Option<f64> {
    ((number - number.round()).abs() <= 1e-12 * number).then(|| number.round())
}
