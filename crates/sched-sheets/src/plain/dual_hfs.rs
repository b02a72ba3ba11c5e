//! Two flow shops: the machines by line and stage, each product's times, and the setup matrices one below another.

use serde_json::{Value, json};

use super::Layout;
use super::records::{Shape, Source, group, ids, items, push, setup_rows};
use crate::write::Page;

pub(super) const LAYOUT: Layout = Layout { problem: "dual-hfs", write, read };

const MACHINES: Shape<3> =
    Shape { sheet: &["Machines"], fields: [&["line"], &["stage"], &["machine?"]], texts: 3, prefix: "" };
const TIMES: Shape<1> = Shape { sheet: &["Times"], fields: [&["product"]], texts: 1, prefix: "time on" };
const SETUPS: Shape<2> = Shape { sheet: &["Setups?"], fields: [&["machine"], &["after?"]], texts: 2, prefix: "to" };

fn write(whole: &Value) -> Vec<Page> {
    let stages =
        || items(whole, "lines").iter().flat_map(|line| items(line, "stages").iter().map(move |stage| (line, stage)));
    let places = stages().flat_map(|(line, stage)| {
        let count = items(stage, "machines").len().max(1);
        (0..count)
            .map(move |index| MACHINES.row(&[&line["id"], &stage["id"], &stage["machines"][index]["id"]], stage, []))
    });
    let (machines, products) = (|| stages().flat_map(|(_, stage)| items(stage, "machines")), items(whole, "products"));
    let times = products
        .iter()
        .enumerate()
        .map(|(index, id)| TIMES.row(&[id], id, machines().map(|machine| &machine["times"][index])));
    let setups = machines().flat_map(|machine| setup_rows(&SETUPS, machine, products));
    vec![MACHINES.page(&[], places), TIMES.page(&ids(machines()), times), SETUPS.page(&ids(products), setups)]
}

fn read(source: &mut Source<'_>) -> Value {
    let mut places = source.records(&MACHINES, &[], false);
    let names: Vec<Value> = places.iter().filter_map(|place| place.fields.get("machine")).cloned().collect();
    let mut times = source.records(&TIMES, &ids(&names), false);
    let products: Vec<Value> = times.iter_mut().map(|row| row.take("product")).collect();
    let machine = |(index, id): (usize, &Value)| json!({"id": id, "times": times.iter().map(|row| row.numbers[index].clone()).collect::<Value>()});
    let mut machines: Vec<Value> = names.iter().enumerate().map(machine).collect();
    source.setups(&SETUPS, &mut machines, &ids(&products));
    let (mut lines, mut machines) = (Vec::new(), machines.into_iter());
    for place in &mut places {
        let Value::Array(stages) = &mut group(&mut lines, place.take("line"), "stages")["stages"] else { continue };
        let stage = group(stages, place.take("stage"), "machines");
        place
            .fields
            .get("machine")
            .and_then(|_| machines.next())
            .into_iter()
            .for_each(|machine| push(stage, "machines", machine));
    }
    json!({"products": products, "lines": lines})
}
