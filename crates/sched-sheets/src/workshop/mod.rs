//! A planner's workbook: orders, bills of materials, routings, shifts and downtime.

mod calendar;
mod doubts;
mod example;
mod explode;
mod read;
mod sheets;

use jiff::civil::DateTime;
use sched_assembly_tree::Instance;
use sched_core::InputError;

use crate::cells::date::Moment;
use crate::cells::weekdays::Weekdays;
use crate::names::Names;
use crate::{Book, Dialect};

#[derive(Clone, Debug)]
struct Order {
    id: String,
    product: usize,
    quantity: u64,
    release: Option<DateTime>,
    due: Option<Moment>,
    priority: Option<f64>,
    /// Its cell, for faults that only show once it is exploded.
    place: String,
}

/// A machine that can do a step, with the setup and the unit time in milliseconds.
#[derive(Clone, Copy, Debug)]
struct Choice {
    machine: usize,
    setup: i64,
    unit_time: i64,
}

#[derive(Clone, Debug)]
struct Step {
    /// Empty if the product has one step, with no name.
    name: String,
    choices: Vec<Choice>,
}

#[derive(Clone, Debug, Default)]
struct Product {
    /// Each with its quantity for one unit.
    components: Vec<(usize, f64)>,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
struct Shift {
    /// `None` for all machines that have no shifts of their own.
    machine: Option<usize>,
    days: Weekdays,
    /// Seconds from midnight. It ends on the next day unless `to` is after `from`.
    from: i64,
    to: i64,
}

#[derive(Clone, Copy, Debug)]
struct Downtime {
    /// `None` for all machines.
    machine: Option<usize>,
    from: DateTime,
    to: DateTime,
}

/// A plant and its orders, as a planner keeps them.
#[derive(Clone, Debug, Default)]
pub struct Workshop {
    product_names: Names,
    machines: Names,
    products: Vec<Product>,
    /// The products, each after its components.
    bottom_up: Vec<usize>,
    orders: Vec<Order>,
    shifts: Vec<Shift>,
    downtime: Vec<Downtime>,
    notes: Vec<String>,
}

impl Workshop {
    /// Reads a workbook, or reports all that is wrong with it.
    pub fn read(book: &Book, dialect: &Dialect) -> Result<Self, InputError> {
        read::workshop(book, dialect)
    }

    /// A furniture plant of 12 machines, with 30 orders.
    pub fn example() -> Self {
        example::furniture()
    }

    /// What reading assumed or left out, for the user to know.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The earliest release of an order.
    pub fn first_release(&self) -> Option<DateTime> {
        self.orders.iter().filter_map(|order| order.release).min()
    }

    /// The assembly tree of a plan that starts at `start`, in seconds. Its calendars reach well past any sensible
    /// plan, counting from `busy_until` if that is later: the end of a plan to check, or the moment of replanning.
    pub fn instance(&self, start: DateTime, busy_until: Option<DateTime>) -> Result<Instance, InputError> {
        explode::instance(self, start, busy_until)
    }

    /// The workbook, as an XLSX file.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, InputError> {
        crate::write::xlsx(&sheets::pages(self))
    }
}
