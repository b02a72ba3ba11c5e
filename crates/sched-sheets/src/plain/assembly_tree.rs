//! An assembly tree that is not a planner's workshop: operations, their modes and links, and the machines.

use serde_json::{Value, json};

use super::Layout;
use super::records::{Shape, Source, ids, items, push};
use crate::names::Index;
use crate::write::Page;

pub(super) const LAYOUT: Layout = Layout { problem: "assembly-tree", write, read };

const OPERATIONS: Shape<12> = Shape {
    sheet: &["Operations"],
    fields: [
        &["id"],
        &["order?"],
        &["product?"],
        &["quantity?"],
        &["release?"],
        &["deadline?"],
        &["due?"],
        &["weight?"],
        &["family?"],
        &["wait?"],
        &["transfer?"],
        &["may_pause?"],
    ],
    texts: 3,
    prefix: "",
};
const MODES: Shape<6> = Shape {
    sheet: &["Modes"],
    fields: [&["operation"], &["machine"], &["setup?"], &["unit_time"], &["fixed_time?"], &["load?"]],
    texts: 2,
    prefix: "",
};
const LINKS: Shape<2> = Shape { sheet: &["Links?"], fields: [&["operation"], &["after"]], texts: 2, prefix: "" };
const MACHINES: Shape<3> =
    Shape { sheet: &["Machines"], fields: [&["id"], &["unlimited?"], &["initial_family?"]], texts: 1, prefix: "" };
const DOWNTIME: Shape<3> =
    Shape { sheet: &["Downtime?"], fields: [&["machine"], &["from"], &["to"]], texts: 1, prefix: "" };
const CHANGEOVERS: Shape<4> =
    Shape { sheet: &["Changeovers?"], fields: [&["machine"], &["from?"], &["to?"], &["time"]], texts: 3, prefix: "" };
const RESOURCES: Shape<3> =
    Shape { sheet: &["Resources?"], fields: [&["id"], &["capacity"], &["tool?"]], texts: 1, prefix: "" };
const CHANGES: Shape<4> =
    Shape { sheet: &["Changes?"], fields: [&["resource"], &["from"], &["to"], &["capacity"]], texts: 1, prefix: "" };
const NEEDS: Shape<5> = Shape {
    sheet: &["Needs?"],
    fields: [&["operation"], &["resource"], &["mode?"], &["amount?"], &["setup_only?"]],
    texts: 2,
    prefix: "",
};
const PINS: Shape<3> =
    Shape { sheet: &["Pins?"], fields: [&["operation"], &["machine?"], &["start?"]], texts: 2, prefix: "" };
const STOPS: Shape<4> =
    Shape { sheet: &["Stops?"], fields: [&["machine"], &["reason?"], &["from"], &["to"]], texts: 2, prefix: "" };
const AWAITS: Shape<3> =
    Shape { sheet: &["Awaits?"], fields: [&["operation"], &["item"], &["since?"]], texts: 2, prefix: "" };
const PROGRESS: Shape<5> = Shape {
    sheet: &["Progress?"],
    fields: [&["operation"], &["machine?"], &["start"], &["end?"], &["done?"]],
    texts: 2,
    prefix: "",
};

/// The items of each owner's list, each with its owner's id.
fn owned<'a>(owners: &'a [Value], list: &'a str) -> impl Iterator<Item = (&'a Value, &'a Value)> {
    owners.iter().flat_map(move |owner| items(owner, list).iter().map(move |item| (&owner["id"], item)))
}

fn write(whole: &Value) -> Vec<Page> {
    let (operations, machines) = (items(whole, "operations"), items(whole, "machines"));
    let mut pages = vec![
        OPERATIONS.list(operations),
        MODES.page(&[], owned(operations, "modes").map(|(id, mode)| MODES.row(&[id], mode, []))),
        LINKS.page(&[], owned(operations, "after").map(|(id, input)| LINKS.row(&[id, input], input, []))),
        MACHINES.list(machines),
        DOWNTIME.page(
            &[],
            owned(machines, "downtime").map(|(id, window)| DOWNTIME.row(&[id, &window[0], &window[1]], window, [])),
        ),
    ];
    pages.extend(rule_pages(whole).into_iter().filter(|page| !page.is_empty()));
    pages
}

fn rule_pages(whole: &Value) -> [Page; 8] {
    let [operations, machines, resources] = ["operations", "machines", "resources"].map(|list| items(whole, list));
    let needs = operations.iter().flat_map(|operation| {
        items(operation, "modes").iter().zip(1..).flat_map(move |(mode, number): (_, u32)| {
            items(mode, "needs")
                .iter()
                .map(move |need| NEEDS.row(&[&operation["id"], &need["resource"], &json!(number)], need, []))
        })
    });
    let pins = operations.iter().filter_map(|operation| Some(PINS.row(&[&operation["id"]], operation.get("pin")?, [])));
    [
        CHANGEOVERS.page(&[], owned(machines, "changeovers").map(|(id, row)| CHANGEOVERS.row(&[id], row, []))),
        RESOURCES.list(resources),
        CHANGES.page(
            &[],
            owned(resources, "changes")
                .map(|(id, change)| CHANGES.row(&[id, &change[0], &change[1], &change[2]], change, [])),
        ),
        NEEDS.page(&[], needs),
        PINS.page(&[], pins),
        STOPS.page(&[], owned(machines, "stops").map(|(id, stop)| STOPS.row(&[id], stop, []))),
        AWAITS.page(
            &[],
            operations
                .iter()
                .filter_map(|operation| Some(AWAITS.row(&[&operation["id"]], operation.get("awaits")?, []))),
        ),
        PROGRESS.page(&[], items(whole, "progress").iter().map(|fact| PROGRESS.row(&[], fact, []))),
    ]
}

fn read(source: &mut Source<'_>) -> Value {
    let (mut operations, mut machines) = (source.objects(&OPERATIONS), source.objects(&MACHINES));
    let (by_operation, by_machine) = (Index::new(&ids(&operations)), Index::new(&ids(&machines)));
    operations.iter_mut().for_each(|operation| operation["modes"] = json!([]));
    for mut row in source.records(&MODES, &[], false) {
        if let (Some(op), Some(machine)) = (
            source.take_reference(&mut row, "operation", &by_operation),
            source.take_reference(&mut row, "machine", &by_machine),
        ) {
            push(&mut operations[op], "modes", row.with("machine", machines[machine]["id"].clone()));
        }
    }
    for mut row in source.records(&LINKS, &[], false) {
        if let [Some(op), Some(input)] =
            ["operation", "after"].map(|field| source.take_reference(&mut row, field, &by_operation))
        {
            let input = operations[input]["id"].clone();
            push(&mut operations[op], "after", input);
        }
    }
    for mut row in source.records(&DOWNTIME, &[], false) {
        if let Some(machine) = source.take_reference(&mut row, "machine", &by_machine) {
            push(&mut machines[machine], "downtime", json!([row.take("from"), row.take("to")]));
        }
    }
    for (shape, list) in [(&CHANGEOVERS, "changeovers"), (&STOPS, "stops")] {
        for mut row in source.records_if_shaped(shape) {
            if let Some(machine) = source.take_reference(&mut row, "machine", &by_machine) {
                push(&mut machines[machine], list, row.fields.into());
            }
        }
    }
    for mut row in source.records_if_shaped(&AWAITS) {
        if let Some(op) = source.take_reference(&mut row, "operation", &by_operation) {
            operations[op]["awaits"] = row.fields.into();
        }
    }
    for mut row in source.records_if_shaped(&PINS) {
        let Some(op) = source.take_reference(&mut row, "operation", &by_operation) else { continue };
        if operations[op].get("pin").is_some() {
            source.reader.faults.add(row.cell("operation"), "an earlier row pins it too", "remove one");
        }
        operations[op]["pin"] = match source.take_reference(&mut row, "machine", &by_machine) {
            Some(machine) => row.with("machine", machines[machine]["id"].clone()),
            None => row.fields.into(),
        };
    }
    let resources = resources(source, &mut operations, &by_operation);
    let progress: Vec<Value> = source.records_if_shaped(&PROGRESS).into_iter().map(|row| row.fields.into()).collect();
    json!({"machines": machines, "resources": resources, "operations": operations, "progress": progress})
}

/// Reads the resources, and gives the modes their needs. A need with no `mode` is one of all its operation's modes.
fn resources(source: &mut Source<'_>, operations: &mut [Value], by_operation: &Index) -> Vec<Value> {
    let mut resources: Vec<Value> =
        source.records_if_shaped(&RESOURCES).into_iter().map(|row| row.fields.into()).collect();
    let by_resource = Index::new(&ids(&resources));
    for mut row in source.records_if_shaped(&CHANGES) {
        if let Some(resource) = source.take_reference(&mut row, "resource", &by_resource) {
            push(&mut resources[resource], "changes", json!([row.take("from"), row.take("to"), row.take("capacity")]));
        }
    }
    for mut row in source.records_if_shaped(&NEEDS) {
        let (op, resource) = (
            source.take_reference(&mut row, "operation", by_operation),
            source.take_reference(&mut row, "resource", &by_resource),
        );
        let (Some(Value::Array(modes)), Some(resource)) = (op.map(|op| &mut operations[op]["modes"]), resource) else {
            continue;
        };
        let (number, place) = (row.take("mode"), row.cell("mode"));
        if !number.is_null() && !number.as_u64().is_some_and(|number| (1..=modes.len() as u64).contains(&number)) {
            source.reader.faults.add(
                place,
                format!("the operation has no mode {number}"),
                "count its rows in Modes from 1",
            );
        }
        let need = row.with("resource", resources[resource]["id"].clone());
        for (mode, _) in modes.iter_mut().zip(1_u64..).filter(|(_, own)| number.is_null() || number == *own) {
            push(mode, "needs", need.clone());
        }
    }
    resources
}
