//! What differs between two plans.
//!
//! An operation has moved if its machines or its place in a queue changed. One that only starts at another time has not.

use std::collections::{HashMap, HashSet};

use sched_core::{Cell, Changes, Decimal, Move, Slot, Table, Task};

use crate::Instance;

/// Where and when an operation runs.
struct Batches<'a> {
    machines: Vec<&'a str>,
    start: Decimal,
    end: Decimal,
    last_start: Decimal,
}

fn slots(tasks: &[Task]) -> HashMap<&str, Batches<'_>> {
    let mut slots = HashMap::with_capacity(tasks.len());
    for Task { id, machine, start, end, .. } in tasks {
        let slot = slots.entry(id.as_str()).or_insert(Batches {
            machines: Vec::new(),
            start: *start,
            end: *end,
            last_start: *start,
        });
        (slot.start, slot.end, slot.last_start) =
            (slot.start.min(*start), slot.end.max(*end), slot.last_start.max(*start));
        slot.machines.insert(slot.machines.partition_point(|other| *other < machine.as_str()), machine.as_str());
    }
    slots
}

fn order_row(order: &Move) -> Vec<Cell> {
    let [old, new] =
        [&order.old, &order.new].map(|slot| slot.as_ref().map_or(Cell::Empty, |own| Cell::Moment(own.end)));
    vec![order.id.as_str().into(), old, new, order.delay.map_or(Cell::Empty, Cell::Duration)]
}

fn operation_row(operation: &Move) -> Vec<Cell> {
    let place = |slot: &Option<Slot>, missing: &str| match slot {
        Some(slot) => [Cell::Text(slot.machines.join(", ")), Cell::Moment(slot.start)],
        None => [missing.into(), Cell::Empty],
    };
    let (id, delay) = (operation.id.as_str().into(), operation.delay.map_or(Cell::Empty, Cell::Duration));
    [&[id][..], &place(&operation.old, "(new)"), &place(&operation.new, "(dropped)"), &[delay]].concat()
}

/// The orders whose ends moved, and the operations that moved, are new or were dropped. What was over by `now` is left
/// out, and what had started by then has not been moved.
pub(crate) fn compare(instance: &Instance, old: &[Task], new: &[Task], now: Option<Decimal>) -> Changes {
    let (before, after) = (slots(old), slots(new));
    let pair = |id: &str| (before.get(id), after.get(id));
    let is_over = |slot: &Batches<'_>| Some(slot.last_start) < now && Some(slot.end) <= now;
    let end = |slot: Option<&Batches<'_>>| slot.map(|slot| slot.end);
    let owned =
        |own: &Batches<'_>| Slot::new(own.machines.iter().map(|&name| name.into()).collect(), own.start, own.end);
    let moved_as = |name: &str, id: &str| Move::new(name, before.get(id).map(owned), after.get(id).map(owned));
    let orders = instance.order_finals().filter_map(|op| {
        let (old, new) = pair(instance.operation_id(op));
        let has_moved = new.is_some_and(|new| !is_over(new)) && end(old) != end(new);
        has_moved.then(|| moved_as(instance.order_name(op), instance.operation_id(op)))
    });
    let planned = || after.iter().filter(|(_, slot)| Some(slot.last_start) >= now).map(|(&id, slot)| (id, slot));
    let changes_machine =
        |&(id, slot): &(&str, &Batches<'_>)| before.get(id).is_some_and(|old| old.machines != slot.machines);
    let mut moved: HashSet<&str> = planned().filter(changes_machine).map(|(id, _)| id).collect();
    let staying = new.iter().filter(|task| Some(task.start) >= now && !moved.contains(task.id.as_str())).collect();
    moved.extend(out_of_order(instance, old, staying));
    let added: Vec<&str> = planned().map(|(id, _)| id).filter(|id| !before.contains_key(id)).collect();
    let dropped = before.iter().filter(|&(id, slot)| !after.contains_key(id) && !is_over(slot)).map(|(id, _)| id);
    let mut ids: Vec<&str> = moved.iter().chain(&added).chain(dropped).copied().collect();
    ids.sort_by_cached_key(|id| (after.get(id).map_or(Decimal::from(i64::MAX), |slot| slot.start), *id));
    let mut changes = Changes::default();
    (changes.moved, changes.added) = (moved.len(), added.len());
    (changes.orders, changes.operations) = (orders.collect(), ids.into_iter().map(|id| moved_as(id, id)).collect());
    if instance.has_orders() {
        let orders = changes.orders.iter().map(order_row);
        changes.tables.push(Table::new("Orders that moved", &["Order", "Was to end", "Now ends", "Later by"], orders));
    }
    let columns = ["Operation", "Was on", "Was to start", "Now on", "Now starts", "Ends later by"];
    changes.tables.push(Table::new("Operations that moved", &columns, changes.operations.iter().map(operation_row)));
    changes
}

/// The fewest of these tasks without which every machine's queue is in its old order. A vendor has no queue.
fn out_of_order<'a>(instance: &Instance, old: &[Task], mut new: Vec<&'a Task>) -> Vec<&'a str> {
    let machines = instance.machine_index();
    let queue = |task: &Task| {
        machines.get(task.machine.as_str()).copied().filter(|&m| !instance.shop.machines[m as usize].is_unlimited)
    };
    // Tasks of no length at one instant have no order that anybody would notice.
    let places: HashMap<_, _> = old.iter().map(|task| ((&task.id, &task.machine), (task.start, task.end))).collect();
    let place = |task: &Task| places.get(&(&task.id, &task.machine)).copied();
    new.retain(|task| queue(task).is_some() && place(task).is_some());
    new.sort_by_cached_key(|task| (queue(task), task.start, task.end, place(task)));
    let mut moved = Vec::new();
    for row in new.chunk_by(|a, b| a.machine == b.machine) {
        let stays = longest_rising(&row.iter().map(|task| place(task)).collect::<Vec<_>>());
        moved.extend(row.iter().zip(stays).filter(|&(_, stays)| !stays).map(|(task, _)| task.id.as_str()));
    }
    moved
}

/// Marks a longest subsequence that never falls, by patience sorting.
fn longest_rising<T: Ord>(values: &[T]) -> Vec<bool> {
    let (mut tails, mut previous) = (Vec::<usize>::new(), Vec::with_capacity(values.len()));
    for (index, value) in values.iter().enumerate() {
        let length = tails.partition_point(|&tail| values[tail] <= *value);
        previous.push(length.checked_sub(1).map(|shorter| tails[shorter]));
        if length == tails.len() { tails.push(index) } else { tails[length] = index }
    }
    let mut is_in = vec![false; values.len()];
    std::iter::successors(tails.last().copied(), |&index| previous[index]).for_each(|index| is_in[index] = true);
    is_in
}
