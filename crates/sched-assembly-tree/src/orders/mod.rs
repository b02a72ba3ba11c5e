//! A plan as its customers see it: when each order ends, why it is late, and what has moved.

mod alone;
mod causes;
mod changes;
mod explanation;
mod labels;
mod late_tables;
mod ledger;
mod shortage;
mod stops;
mod why_late;

use std::cmp::Reverse;

use sched_core::toolkit::{from_micros, micros};
use sched_core::{Cell, Completion, Decimal, OrderEnd, Problem, Schedule, Table, Task};

pub(crate) use self::changes::compare;
pub use self::explanation::{Alone, Cause, CauseKind, ChainLink, LateOrder, TimeSpent};
pub(crate) use self::labels::{most_urgent_finals, order_labels};
pub(crate) use self::ledger::{Ledger, Timed};
pub(crate) use self::stops::Stops;
use crate::Instance;

/// Of the order that this task ends; negative if it is early.
fn lateness(instance: &Instance, last: &Timed<'_>) -> Option<Decimal> {
    instance.stated.operations[last.op].due.map(|due| from_micros(micros(last.task.end) - micros(due)))
}

fn is_late(instance: &Instance, last: &Timed<'_>) -> bool {
    lateness(instance, last) > Some(Decimal::ZERO)
}

pub(crate) fn order_ends(instance: &Instance, tasks: &[Task]) -> Vec<OrderEnd> {
    let clock = instance.clock();
    if clock.start().is_none() {
        return Vec::new();
    }
    let end = |last: &Timed<'_>| {
        Some(OrderEnd::new(instance.order_name(last.op), clock.date(last.task.end)?, is_late(instance, last)))
    };
    Ledger::new(instance, tasks).orders().filter_map(end).collect()
}

pub(crate) fn completions(instance: &Instance, tasks: &[Task]) -> Vec<Completion> {
    let ledger = Ledger::new(instance, tasks);
    let completion = |op: usize| {
        let (operation, end) = (&instance.stated.operations[op], ledger.last(op).map(|last| last.task.end));
        Completion::new(instance.order_name(op), &operation.id, end, operation.due)
    };
    instance.order_finals().map(completion).collect()
}

/// The last task of each order.
fn latest_first<'a>(ledger: &'a Ledger<'a>) -> Vec<&'a Timed<'a>> {
    let mut orders: Vec<&Timed<'_>> = ledger.orders().collect();
    orders.sort_by_cached_key(|last| (Reverse(lateness(ledger.instance, last)), last.span.end));
    orders
}

impl Instance {
    /// Why the orders of a schedule of this instance are late, the latest first. With `only`, just that order's lines.
    pub fn why_late(&self, schedule: &Schedule, only: Option<&str>) -> Vec<LateOrder> {
        let schedule = schedule.on_clock(self.clock());
        let ledger = Ledger::new(self, schedule.tasks());
        let mut late = latest_first(&ledger);
        late.retain(|last| is_late(self, last) && only.is_none_or(|name| name == self.order_name(last.op)));
        why_late::explain(&ledger, &late, schedule.now(), [usize::MAX; 2])
    }
}

/// The orders, the latest first; and why the late ones are.
pub(crate) fn tables(instance: &Instance, tasks: &[Task], now: Option<Decimal>) -> Vec<Table> {
    if !instance.has_orders() {
        return Vec::new();
    }
    let ledger = Ledger::new(instance, tasks);
    let orders = latest_first(&ledger);
    let row = |last: &&Timed<'_>| {
        let operation = &instance.stated.operations[last.op];
        vec![
            instance.order_name(last.op).into(),
            operation.id.as_str().into(),
            Cell::Number(Decimal::from(operation.quantity as i64)),
            Cell::Number(operation.weight.unwrap_or(Decimal::ONE)),
            Cell::Moment(last.task.end),
            operation.due.map_or(Cell::Empty, Cell::Due),
            lateness(instance, last).map_or(Cell::Empty, Cell::Duration),
        ]
    };
    let columns = ["Order", "Last operation", "Quantity", "Priority", "End", "Due", "Lateness"];
    let late = &orders[..orders.partition_point(|last| is_late(instance, last))];
    std::iter::once(Table::new("Orders", &columns, orders.iter().map(row)))
        .chain(late_tables::tables(&ledger, late, now))
        .collect()
}
