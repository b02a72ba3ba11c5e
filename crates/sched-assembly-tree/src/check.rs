//! The rules, tested on the instance as stated. No method shares this code.

use sched_core::toolkit::{Audit, Micros, from_micros, micros};
use sched_core::{Decimal, Objective, Problem, Task, Violation};

use crate::Instance;
use crate::builder::{Machine, Operation, Rules};

const MILLION: Micros = 1_000_000;

pub(crate) fn check(instance: &Instance, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
    let (stated, index) = (&instance.stated, instance.operation_index());
    let mut audit = Audit::new(instance.clock());
    let machines = stated.machines.iter().map(|machine| machine.id.as_str());
    let rows = audit.rows(tasks, machines, |task| index.get(task.id.as_str()).copied());
    let mut batches = vec![Vec::new(); stated.operations.len()];
    for (machine, row) in stated.machines.iter().zip(rows) {
        let downtime = merged_downtime(machine);
        let mut last_product = None;
        for (op, task) in row {
            let operation = &stated.operations[op];
            let repeats = task.inherits_setup || last_product.is_some() && last_product == operation.product.as_ref();
            let paused = check_downtime(&mut audit, task, &downtime, stated.rules);
            check_mode(&mut audit, task, operation, repeats && stated.rules.skip_repeat_setup, paused);
            last_product = operation.product.as_ref();
            batches[op].push(task);
        }
    }
    let last: Vec<Option<&Task>> = batches.iter().map(|own| own.iter().copied().max_by_key(|task| task.end)).collect();
    let mut tardiness = None;
    for ((operation, own), own_last) in stated.operations.iter().zip(&batches).zip(&last) {
        check_sizes(&mut audit, operation, own, stated.rules);
        let (Some(first), Some(own_last)) = (own.iter().min_by_key(|task| task.start), own_last) else { continue };
        for input in operation.after.iter().filter_map(|id| last[index[id.as_str()]]) {
            audit.follows(first, input);
        }
        check_window(&mut audit, operation, first.start, own_last.end);
        if let Some(horizon) = stated.horizon.filter(|&horizon| own_last.end > horizon) {
            let (id, end, horizon) = (&operation.id, audit.at(own_last.end), audit.at(horizon));
            audit.report("horizon", format!("`{id}` ends at {end}, but downtime is stated only up to {horizon}"));
        }
        if let Some(due) = operation.due {
            let delay = (micros(own_last.end) - micros(due)).max(0);
            let cost = delay.saturating_mul(micros(operation.weight.unwrap_or(Decimal::ONE)));
            tardiness = Some(cost.saturating_add(tardiness.unwrap_or(0)));
        }
    }
    let tardiness = tardiness.map(|total| ("weighted_tardiness", from_micros(total / MILLION)));
    audit.finish(tardiness.into_iter().chain([("makespan", tasks.iter().map(|t| t.end).max().unwrap_or_default())]))
}

fn merged_downtime(machine: &Machine) -> Vec<[Decimal; 2]> {
    let mut windows: Vec<_> = machine.downtime.iter().copied().filter(|[from, to]| from < to).collect();
    windows.sort_unstable();
    windows.dedup_by(|next, kept| {
        let touches = next[0] <= kept[1];
        if touches {
            kept[1] = kept[1].max(next[1]);
        }
        touches
    });
    windows
}

/// Returns how long the task stands still.
fn check_downtime(audit: &mut Audit, task: &Task, downtime: &[[Decimal; 2]], rules: Rules) -> Micros {
    let Task { id, machine, start, end, .. } = task;
    let ahead = &downtime[downtime.partition_point(|window| window[1] <= *start)..];
    let met = if start < end { &ahead[..ahead.partition_point(|window| window[0] < *end)] } else { &[] };
    let (Some([from, to]), Some(last)) = (met.first(), met.last()) else { return 0 };
    if !rules.pause_for_downtime {
        let [start, end, from, to] = [start, end, from, to].map(|&time| audit.at(time));
        audit.report(
            "downtime",
            format!("`{id}` runs from {start} to {end}, but `{machine}` is down from {from} to {to}"),
        );
        return 0;
    }
    if from <= start || *end <= last[1] {
        let [start, end] = [start, end].map(|&time| audit.at(time));
        audit.report("downtime", format!("`{id}` starts at {start} or ends at {end} while `{machine}` is down"));
    }
    met.iter().map(|[from, to]| micros(*to.min(end)) - micros(*from.max(start))).sum()
}

fn check_mode(audit: &mut Audit, task: &Task, operation: &Operation, may_skip_setup: bool, paused: Micros) {
    let Some(mode) = operation.modes.iter().find(|mode| mode.machine == task.machine) else {
        return audit.ineligible(task);
    };
    if task.setup != mode.setup && !(may_skip_setup && task.setup.is_zero()) {
        let [setup, wanted] = [task.setup, mode.setup].map(|length| audit.span(micros(length)));
        audit.report("setup", format!("`{}` on `{}` has a setup of {setup}, not {wanted}", task.id, task.machine));
    }
    let work = micros(mode.unit_time).saturating_mul(task.quantity.into());
    audit.length(task, work.saturating_add(micros(task.setup) + paused));
}

fn check_sizes(audit: &mut Audit, operation: &Operation, batches: &[&Task], rules: Rules) {
    let Operation { id, quantity, .. } = operation;
    let made: u128 = batches.iter().map(|task| u128::from(task.quantity)).sum();
    if batches.is_empty() {
        audit.exactly_one(0, format_args!("`{id}`"));
    } else if made != u128::from(*quantity) {
        audit.report("quantity", format!("the batches of `{id}` make {made} of its {quantity} units"));
    }
    if batches.len() > 1 && !rules.split {
        audit.report("split", format!("`{id}` runs as {} batches, but splitting is off", batches.len()));
    } else if let Some(pair) = batches.windows(2).find(|pair| pair[0].machine == pair[1].machine) {
        audit.report("split", format!("`{id}` has two batches on `{}`", pair[0].machine));
    }
    let least_micros = (micros(rules.min_batch_share) * Micros::from(*quantity)).max(MILLION);
    for task in batches.iter().filter(|task| batches.len() > 1 && Micros::from(task.quantity) * MILLION < least_micros)
    {
        let least = (least_micros + MILLION - 1) / MILLION;
        let message = format!("`{id}` makes {} units on `{}`, below the least of {least}", task.quantity, task.machine);
        audit.report("batch-size", message);
    }
}

fn check_window(audit: &mut Audit, operation: &Operation, start: Decimal, end: Decimal) {
    let Operation { id, release, deadline, .. } = operation;
    if start < *release {
        let [start, release] = [start, *release].map(|time| audit.at(time));
        audit.report("release", format!("`{id}` starts at {start}, before its release at {release}"));
    }
    if let Some(deadline) = deadline.filter(|&deadline| end > deadline) {
        let [end, deadline] = [end, deadline].map(|time| audit.at(time));
        audit.report("deadline", format!("`{id}` ends at {end}, after its deadline of {deadline}"));
    }
}
