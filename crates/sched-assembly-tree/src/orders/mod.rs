//! A plan as its customers see it: when each order ends, why it is late, and what has moved.

mod alone;
mod changes;
mod why_late;

use std::collections::HashMap;

use sched_core::{Cell, Decimal, OrderEnd, Problem, Table, Task, Time};

pub(crate) use self::changes::changes;
use crate::Instance;
use crate::shop::NEVER;

/// A task in the shop's indexes and ticks.
#[derive(Clone, Copy)]
struct Timed {
    op: usize,
    machine: usize,
    start: Time,
    setup: Time,
    end: Time,
}

/// Tasks, by operation and by machine.
struct Ledger<'a> {
    instance: &'a Instance,
    /// The batch of each operation that ends last.
    lasts: Vec<Option<Timed>>,
    rows: Vec<Vec<Timed>>,
}

impl<'a> Ledger<'a> {
    fn new(instance: &'a Instance, tasks: &[Task]) -> Self {
        let (clock, operations) = (instance.clock(), instance.operation_index());
        let machines: HashMap<&str, usize> = instance.stated.machines.iter().map(|m| m.id.as_str()).zip(0..).collect();
        let (mut lasts, mut rows) = (vec![None::<Timed>; operations.len()], vec![Vec::new(); machines.len()]);
        for task in tasks {
            let (Some(&op), Some(&machine)) = (operations.get(task.id.as_str()), machines.get(task.machine.as_str()))
            else {
                continue;
            };
            let [start, setup, end] =
                [task.start, task.setup, task.end].map(|time| clock.ticks(time).clamp(0, NEVER / 4));
            let timed = Timed { op, machine, start, setup, end };
            lasts[op] = lasts[op].filter(|last| last.end >= end).or(Some(timed));
            rows[machine].push(timed);
        }
        rows.iter_mut().for_each(|row| row.sort_by_key(|task| (task.start, task.end)));
        Self { instance, lasts, rows }
    }

    /// Each order that has a task, with the last task of its final operation.
    fn orders(&self) -> impl Iterator<Item = Timed> {
        self.instance.order_finals().filter_map(|op| self.lasts[op])
    }

    /// Negative if it ends early.
    fn lateness(&self, last: Timed) -> Option<Time> {
        Some(self.instance.shop.operations[last.op].due).filter(|&due| due < NEVER).map(|due| last.end - due)
    }

    fn moment(&self, ticks: Time) -> Cell {
        Cell::Moment(self.instance.clock().decimal(ticks))
    }

    fn duration(&self, ticks: Time) -> Cell {
        Cell::Duration(self.instance.clock().decimal(ticks))
    }
}

impl Instance {
    /// The operations that end an order: those with a due time, and those that nothing waits for.
    fn order_finals(&self) -> impl Iterator<Item = usize> {
        let shop = &self.shop;
        (0..shop.operations.len()).filter(|&op| shop.operations[op].due < NEVER || shop.precedence.after(op).is_empty())
    }

    /// Whether a plan is worth showing order by order.
    fn has_orders(&self) -> bool {
        self.has_due_dates || self.stated.operations.iter().any(|op| op.order.is_some())
    }
}

pub(crate) fn order_ends(instance: &Instance, tasks: &[Task]) -> Vec<OrderEnd> {
    let clock = instance.clock();
    if clock.start().is_none() {
        return Vec::new();
    }
    let ledger = Ledger::new(instance, tasks);
    let end = |last: Timed| {
        let is_late = ledger.lateness(last) > Some(0);
        Some(OrderEnd::new(instance.order_name(last.op), clock.date(clock.decimal(last.end))?, is_late))
    };
    ledger.orders().filter_map(end).collect()
}

/// The orders, the latest first; and why the late ones are.
pub(crate) fn tables(instance: &Instance, tasks: &[Task]) -> Vec<Table> {
    if !instance.has_orders() {
        return Vec::new();
    }
    let ledger = Ledger::new(instance, tasks);
    let mut orders: Vec<Timed> = ledger.orders().collect();
    orders.sort_by_key(|&last| (std::cmp::Reverse(ledger.lateness(last)), last.end));
    let row = |&last: &Timed| {
        let operation = &instance.stated.operations[last.op];
        vec![
            instance.order_name(last.op).into(),
            operation.id.as_str().into(),
            Cell::Number(Decimal::from(operation.quantity as i64)),
            Cell::Number(operation.weight.unwrap_or(Decimal::ONE)),
            ledger.moment(last.end),
            operation.due.map_or(Cell::Empty, Cell::Moment),
            ledger.lateness(last).map_or(Cell::Empty, |lateness| ledger.duration(lateness)),
        ]
    };
    let columns = ["Order", "Last operation", "Quantity", "Priority", "End", "Due", "Lateness"];
    let late = &orders[..orders.partition_point(|&last| ledger.lateness(last) > Some(0))];
    std::iter::once(Table::new("Orders", &columns, orders.iter().map(row)))
        .chain(why_late::tables(&ledger, late))
        .collect()
}
