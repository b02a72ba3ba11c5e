//! The rules on each operation: its batches' sizes, its pin, its inputs and its time window.

use std::collections::HashMap;

use sched_core::toolkit::{Audit, Micros, from_micros, micros};
use sched_core::{Decimal, Task};

use super::{Batch, MILLION, transfer};
use crate::builder::{Builder, Operation, Rules};

pub(super) fn check(
    audit: &mut Audit,
    stated: &Builder,
    index: &HashMap<&str, usize>,
    batches: &[Vec<Batch<'_>>],
    now: Option<Decimal>,
) {
    let last: Vec<_> = batches.iter().map(|own| own.iter().max_by_key(|batch| batch.task.end)).collect();
    for ((operation, own), own_last) in stated.operations.iter().zip(batches).zip(&last) {
        check_sizes(audit, operation, own, stated.rules);
        let Some(end) = own_last.map(|batch| batch.task.end) else { continue };
        check_deadline(audit, operation, end);
        let Some(first) = own.iter().filter(|batch| !batch.is_fact).min_by_key(|batch| batch.task.start) else {
            continue;
        };
        let inputs = || operation.after.iter().map(|id| index[id.as_str()]);
        check_splitting(audit, operation, own, inputs().map(|input| &stated.operations[input]), stated.rules);
        check_pin(audit, operation, first.task, now);
        let takes_lots = first.timing.as_ref().is_none_or(|timing| timing.mode.fixed_time.is_zero());
        for input in inputs() {
            let (source, Some(made)) = (&stated.operations[input], last[input]) else { continue };
            match source.transfer {
                Some(lot) if takes_lots => transfer::check(audit, [source, operation], lot.0, made, first),
                _ => check_input(audit, first.task, made.task, source.wait),
            }
        }
        check_window(audit, operation, first.task.start, end, stated.horizon);
    }
}

fn check_sizes(audit: &mut Audit, operation: &Operation, batches: &[Batch<'_>], rules: Rules) {
    let Operation { id, quantity, .. } = operation;
    let made: u128 = batches.iter().map(|batch| u128::from(batch.task.quantity)).sum();
    if batches.is_empty() {
        audit.exactly_one(0, format_args!("`{id}`"));
    } else if made != u128::from(*quantity) {
        audit.report("quantity", format!("the batches of `{id}` make {made} of its {quantity} units"));
    }
    let least = ((micros(rules.min_batch_share) * Micros::from(*quantity) + MILLION - 1) / MILLION).max(1);
    let planned = batches.iter().filter(|batch| !batch.is_fact).map(|batch| batch.task);
    for task in planned.filter(|task| batches.len() > 1 && Micros::from(task.quantity) < least) {
        let message = format!("`{id}` makes {} units on `{}`, below the least of {least}", task.quantity, task.machine);
        audit.report("batch-size", message);
    }
}

fn check_splitting<'a>(
    audit: &mut Audit,
    operation: &Operation,
    batches: &[Batch<'_>],
    mut inputs: impl Iterator<Item = &'a Operation>,
    rules: Rules,
) {
    let objection = if batches.len() < 2 {
        return;
    } else if !rules.split {
        "splitting is off".into()
    } else if operation.pin.machine.is_some() || operation.pin.start.is_some() {
        "it is pinned".into()
    } else if operation.transfer.is_some() {
        "it sends transfer lots".into()
    } else if let Some(source) = inputs.find(|input| input.transfer.is_some()) {
        format!("it takes transfer lots from `{}`", source.id)
    } else if let Some(pair) = batches.windows(2).find(|pair| pair[0].task.machine == pair[1].task.machine) {
        format!("two are on `{}`", pair[0].task.machine)
    } else {
        return;
    };
    audit.report("split", format!("`{}` runs as {} batches, but {objection}", operation.id, batches.len()));
}

fn check_pin(audit: &mut Audit, Operation { id, pin, .. }: &Operation, task: &Task, now: Option<Decimal>) {
    if let Some(machine) = pin.machine.as_ref().filter(|&machine| *machine != task.machine) {
        audit.report("pin", format!("`{id}` runs on `{}`, but is pinned to `{machine}`", task.machine));
    }
    if let Some(pinned) = pin.start.filter(|&start| start != task.start && Some(start) >= now) {
        let [start, pinned] = [task.start, pinned].map(|time| audit.at(time));
        audit.report("pin", format!("`{id}` starts at {start}, but is pinned to {pinned}"));
    }
}

fn check_input(audit: &mut Audit, task: &Task, input: &Task, wait: Decimal) {
    audit.follows(task, input);
    let ready = from_micros(micros(input.end) + micros(wait));
    if (input.end..ready).contains(&task.start) {
        let (id, start, wait, ready) = (&task.id, audit.at(task.start), audit.span(micros(wait)), audit.at(ready));
        let message = format!("`{id}` starts at {start}, but the wait of {wait} after `{}` ends at {ready}", input.id);
        audit.report("wait", message);
    }
}

fn check_window(audit: &mut Audit, operation: &Operation, start: Decimal, end: Decimal, horizon: Option<Decimal>) {
    let Operation { id, release, .. } = operation;
    if start < *release {
        let [start, release] = [start, *release].map(|time| audit.at(time));
        audit.report("release", format!("`{id}` starts at {start}, before its release at {release}"));
    }
    if let Some(horizon) = horizon.filter(|&horizon| end > horizon) {
        let [end, horizon] = [end, horizon].map(|time| audit.at(time));
        audit.report("horizon", format!("`{id}` ends at {end}, but downtime is stated only up to {horizon}"));
    }
}

fn check_deadline(audit: &mut Audit, Operation { id, deadline, .. }: &Operation, end: Decimal) {
    if let Some(deadline) = deadline.filter(|&deadline| end > deadline) {
        let [end, deadline] = [end, deadline].map(|time| audit.at(time));
        audit.report("deadline", format!("`{id}` ends at {end}, after its deadline of {deadline}"));
    }
}
