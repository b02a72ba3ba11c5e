//! A plant as an instance file, and its batches as tasks.

use sched_core::Task;
use serde_json::{Value, json};

use super::{Batch, Machine, Mode, Need, Operation, Plant, Resource};

pub(super) fn json(plant: &Plant) -> String {
    let machine = |(index, machine): (usize, &Machine)| {
        let rows = machine.changeovers.iter().map(|(from, to, time)| json!({"from": from, "to": to, "time": time}));
        json!({
            "id": format!("M{index}"), "downtime": machine.downtime, "unlimited": machine.is_unlimited,
            "changeovers": Vec::from_iter(rows), "initial_family": machine.initial_family,
        })
    };
    let resource = |(index, own): (usize, &Resource)| json!({"id": format!("R{index}"), "capacity": own.capacity, "changes": own.changes, "tool": own.is_tool});
    let mut file = json!({
        "problem": "assembly-tree", "version": 1,
        "rules": {"split": plant.splits, "skip_repeat_setup": plant.skips, "pause_for_downtime": plant.pauses,
                  "min_batch_share": plant.share_percent as f64 / 100.0},
        "machines": Vec::from_iter(plant.machines.iter().enumerate().map(machine)),
        "resources": Vec::from_iter(plant.resources.iter().enumerate().map(resource)),
        "operations": Vec::from_iter(plant.operations.iter().map(operation)),
    });
    drop_empty_fields(&mut file);
    file.to_string()
}

fn operation(op: &Operation) -> Value {
    let need = |need: &Need| json!({"resource": format!("R{}", need.resource), "amount": need.amount, "setup_only": need.setup_only});
    let mode = |mode: &Mode| {
        json!({
            "machine": format!("M{}", mode.machine), "setup": mode.setup, "unit_time": mode.unit_time,
            "fixed_time": mode.fixed_time, "load": mode.load, "needs": Vec::from_iter(mode.needs.iter().map(need)),
        })
    };
    json!({
        "id": op.id, "product": op.product, "family": op.family, "quantity": op.quantity,
        "after": Vec::from_iter(op.after.iter().map(|input| format!("O{input}"))),
        "release": op.release, "deadline": op.deadline, "due": op.due.map(|d| d.0), "weight": op.due.map(|d| d.1),
        "wait": op.wait, "transfer": op.transfer, "may_pause": op.may_pause,
        "pin": {"machine": op.pinned_machine.map(|machine| format!("M{machine}")), "start": op.pinned_start},
        "modes": Vec::from_iter(op.modes.iter().map(mode)),
    })
}

fn drop_empty_fields(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_empty_fields),
        Value::Object(fields) => fields.retain(|_, field| {
            drop_empty_fields(field);
            ![json!(null), json!([]), json!({})].contains(field)
        }),
        _ => {}
    }
}

pub(super) fn task(plant: &Plant, batch: &Batch) -> Task {
    let op = &plant.operations[batch.op];
    let machine = op.modes[batch.mode].machine;
    let task = Task::new(&op.id, format!("M{machine}"), batch.start, batch.end);
    let task = task.with_setup(batch.setup_ticks.len() as i64).with_quantity(batch.size as u64);
    let shares_machine = op.modes.iter().filter(|mode| mode.machine == machine).count() > 1;
    if shares_machine { task.with_mode(batch.mode as u32 + 1) } else { task }
}
