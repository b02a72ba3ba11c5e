//! What a plan means for each order, and what differs from an earlier plan. Times are in the instance's unit, and
//! its [`Clock`](crate::Clock) turns them into dates.

use std::collections::HashMap;

use serde::Serialize;

use crate::{Decimal, Table, Task};

/// When an order is ready. A family without customers' orders has one for each job or product.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Completion {
    /// The order's name. The lines of one order share it.
    pub order: String,
    /// The id of its last task.
    pub operation: String,
    /// The end of that; `None` if the plan leaves the order out.
    pub end: Option<Decimal>,
    /// Its due time, if it has one.
    pub due: Option<Decimal>,
    /// Its end less its due time, and so negative if it is early.
    pub lateness: Option<Decimal>,
}

impl Completion {
    #[doc(hidden)]
    pub fn new(order: &str, operation: &str, end: Option<Decimal>, due: Option<Decimal>) -> Self {
        let lateness = end.zip(due).map(|(end, due)| Decimal::from_micros(end.micros() - due.micros()));
        Self { order: order.to_owned(), operation: operation.to_owned(), end, due, lateness }
    }

    /// For orders, each an id and a due time, that end with the last of the tasks of their id.
    #[doc(hidden)]
    pub fn of_tasks<'a>(
        orders: impl IntoIterator<Item = (&'a str, Option<Decimal>)>,
        tasks: impl IntoIterator<Item = &'a Task>,
    ) -> Vec<Self> {
        let mut ends = HashMap::<&str, Decimal>::new();
        for task in tasks {
            ends.entry(&task.id).and_modify(|end| *end = task.end.max(*end)).or_insert(task.end);
        }
        orders.into_iter().map(|(id, due)| Self::new(id, id, ends.get(id).copied(), due)).collect()
    }

    /// Whether it ends after its due time.
    pub fn is_late(&self) -> bool {
        self.lateness > Some(Decimal::ZERO)
    }
}

/// Where and when an operation runs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Slot {
    /// The machine of each of its batches, sorted.
    pub machines: Vec<String>,
    /// The start of its first batch.
    pub start: Decimal,
    /// The end of its last batch.
    pub end: Decimal,
}

impl Slot {
    #[doc(hidden)]
    pub fn new(machines: Vec<String>, start: Decimal, end: Decimal) -> Self {
        Self { machines, start, end }
    }
}

/// An order or an operation in two plans. That of an order has the slots of its last operation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// The order's name, or the operation's id.
    pub id: String,
    /// `None` if it is new.
    pub old: Option<Slot>,
    /// `None` if it was dropped.
    pub new: Option<Slot>,
    /// How much later it ends; negative if sooner.
    pub delay: Option<Decimal>,
}

impl Move {
    #[doc(hidden)]
    pub fn new(id: &str, old: Option<Slot>, new: Option<Slot>) -> Self {
        let ends = old.as_ref().zip(new.as_ref());
        let delay = ends.map(|(old, new)| Decimal::from_micros(new.end.micros() - old.end.micros()));
        Self { id: id.to_owned(), old, new, delay }
    }
}

/// What differs between an old plan and a new one.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// The operations that have another machine, or another place in their machine's queue.
    pub moved: usize,
    /// The operations that the old plan did not have.
    pub added: usize,
    /// The orders that end at another time.
    pub orders: Vec<Move>,
    /// The operations that moved, are new or were dropped.
    pub operations: Vec<Move>,
    /// The same orders and operations, to show.
    #[serde(skip)]
    pub tables: Vec<Table>,
}
