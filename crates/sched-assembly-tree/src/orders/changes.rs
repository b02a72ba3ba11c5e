//! What differs between two plans.

use std::collections::HashMap;

use sched_core::toolkit::{from_micros, micros};
use sched_core::{Cell, Decimal, Table, Task};

use super::Ledger;
use crate::Instance;

/// Where and when an operation runs.
#[derive(PartialEq)]
struct Slot {
    machines: String,
    start: Decimal,
    end: Decimal,
}

fn slots(tasks: &[Task]) -> HashMap<&str, Slot> {
    let mut sorted: Vec<&Task> = tasks.iter().collect();
    sorted.sort_by_key(|task| (&task.id, &task.machine));
    let slot = |batches: &[&Task]| Slot {
        machines: batches.iter().map(|task| task.machine.as_str()).collect::<Vec<_>>().join(", "),
        start: batches.iter().map(|task| task.start).min().unwrap_or_default(),
        end: batches.iter().map(|task| task.end).max().unwrap_or_default(),
    };
    sorted.chunk_by(|a, b| a.id == b.id).map(|batches| (batches[0].id.as_str(), slot(batches))).collect()
}

fn delay(old: Option<&Slot>, new: Option<&Slot>) -> Cell {
    old.zip(new).map_or(Cell::Empty, |(old, new)| Cell::Duration(from_micros(micros(new.end) - micros(old.end))))
}

/// The orders whose ends moved, and the operations that did; new and dropped ones too.
pub(crate) fn changes(instance: &Instance, old: &[Task], new: &[Task]) -> Vec<Table> {
    let (before, after) = (slots(old), slots(new));
    let pair = |id: &str| (before.get(id), after.get(id));
    let end = |slot: Option<&Slot>| slot.map_or(Cell::Empty, |slot| Cell::Moment(slot.end));
    let ledger = Ledger::new(instance, new);
    let orders = ledger.orders().filter_map(|last| {
        let (old, new) = pair(instance.operation_id(last.op));
        (end(old) != end(new)).then(|| vec![instance.order_name(last.op).into(), end(old), end(new), delay(old, new)])
    });
    let mut ids: Vec<&str> = after.keys().chain(before.keys().filter(|id| !after.contains_key(*id))).copied().collect();
    ids.retain(|id| before.get(id) != after.get(id));
    ids.sort_by_cached_key(|id| (after.get(id).map_or(Decimal::from(i64::MAX), |slot| slot.start), *id));
    let operations = ids.into_iter().map(|id| {
        let (old, new) = pair(id);
        let place = |slot: Option<&Slot>, missing: &str| match slot {
            Some(slot) => [slot.machines.as_str().into(), Cell::Moment(slot.start)],
            None => [missing.into(), Cell::Empty],
        };
        [id.into()]
            .into_iter()
            .chain(place(old, "(new)"))
            .chain(place(new, "(dropped)"))
            .chain([delay(old, new)])
            .collect()
    });
    let columns = ["Operation", "Was on", "Was to start", "Now on", "Now starts", "Ends later by"];
    let orders = instance
        .has_orders()
        .then(|| Table::new("Orders that moved", &["Order", "Was to end", "Now ends", "Later by"], orders));
    orders.into_iter().chain([Table::new("Operations that moved", &columns, operations)]).collect()
}
