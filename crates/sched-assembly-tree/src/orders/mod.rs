//! A plan as its customers see it: when each order ends, why it is late, and what has moved.

mod alone;
mod causes;
mod changes;
mod labels;
mod ledger;
mod shortage;
mod stops;
mod why_late;

use std::cmp::Reverse;

use sched_core::toolkit::{from_micros, micros};
use sched_core::{Cell, Decimal, OrderEnd, Problem, Table, Task};

pub(crate) use self::changes::compare;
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

/// The orders, the latest first; and why the late ones are.
pub(crate) fn tables(instance: &Instance, tasks: &[Task], now: Option<Decimal>) -> Vec<Table> {
    if !instance.has_orders() {
        return Vec::new();
    }
    let ledger = Ledger::new(instance, tasks);
    let mut orders: Vec<&Timed<'_>> = ledger.orders().collect();
    orders.sort_by_cached_key(|last| (Reverse(lateness(instance, last)), last.span.end));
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
        .chain(why_late::tables(&ledger, late, now))
        .collect()
}
