//! An assembly tree that is not a planner's workshop: operations, their modes and links, and the machines.

use serde_json::{Value, json};

use super::Layout;
use super::records::{Shape, Source, ids, items, push};
use crate::names::Index;
use crate::write::Page;

pub(super) const LAYOUT: Layout = Layout { problem: "assembly-tree", write, read };

const OPERATIONS: Shape<8> = Shape {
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
    ],
    texts: 3,
    prefix: "",
};
const MODES: Shape<4> = Shape {
    sheet: &["Modes"],
    fields: [&["operation"], &["machine"], &["setup?"], &["unit_time"]],
    texts: 2,
    prefix: "",
};
const LINKS: Shape<2> = Shape { sheet: &["Links?"], fields: [&["operation"], &["after"]], texts: 2, prefix: "" };
const MACHINES: Shape<1> = Shape { sheet: &["Machines"], fields: [&["id"]], texts: 1, prefix: "" };
const DOWNTIME: Shape<3> =
    Shape { sheet: &["Downtime?"], fields: [&["machine"], &["from"], &["to"]], texts: 1, prefix: "" };

/// The items of each owner's list, each with its owner's id.
fn owned<'a>(owners: &'a [Value], list: &'a str) -> impl Iterator<Item = (&'a Value, &'a Value)> {
    owners.iter().flat_map(move |owner| items(owner, list).iter().map(move |item| (&owner["id"], item)))
}

fn write(whole: &Value) -> Vec<Page> {
    let (operations, machines) = (items(whole, "operations"), items(whole, "machines"));
    vec![
        OPERATIONS.list(operations),
        MODES.page(&[], owned(operations, "modes").map(|(id, mode)| MODES.row(&[id], mode, []))),
        LINKS.page(&[], owned(operations, "after").map(|(id, input)| LINKS.row(&[id, input], input, []))),
        MACHINES.list(machines),
        DOWNTIME.page(
            &[],
            owned(machines, "downtime").map(|(id, window)| DOWNTIME.row(&[id, &window[0], &window[1]], window, [])),
        ),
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
    json!({"machines": machines, "operations": operations})
}
