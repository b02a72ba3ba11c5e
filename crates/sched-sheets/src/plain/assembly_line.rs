//! Assembly lines: the orders with a time for each line that can do them, and the lines' setups one below another.

use serde_json::{Value, json};

use super::Layout;
use super::records::{Record, Shape, Source, ids, items, setup_rows};
use crate::write::Page;

pub(super) const LAYOUT: Layout = Layout { problem: "assembly-line", write, read };

const ORDERS: Shape<7> = Shape {
    sheet: &["Orders"],
    fields: [&["id"], &["model"], &["fixture?"], &["trial?"], &["quantity?"], &["release?"], &["due?"]],
    texts: 4,
    prefix: "time on",
};
const MODELS: Shape<1> = Shape { sheet: &["Models"], fields: [&["id"]], texts: 1, prefix: "" };
const LINES: Shape<1> = Shape { sheet: &["Lines"], ..MODELS };
const SETUPS: Shape<2> = Shape { sheet: &["Setups?"], fields: [&["line"], &["after"]], texts: 2, prefix: "to" };
const FIXTURES: Shape<4> =
    Shape { sheet: &["Fixtures?"], fields: [&["id"], &["copies"], &["max_use"], &["cooling"]], texts: 1, prefix: "" };

fn write(whole: &Value) -> Vec<Page> {
    let (models, lines) = (items(whole, "models"), items(whole, "lines"));
    vec![
        ORDERS.page(
            &ids(lines),
            items(whole, "orders").iter().map(|order| ORDERS.row(&[], order, items(order, "times"))),
        ),
        MODELS.page(&[], models.iter().map(|id| MODELS.row(&[id], id, []))),
        LINES.list(lines),
        SETUPS.page(&ids(models), lines.iter().flat_map(|line| setup_rows(&SETUPS, line, models))),
        FIXTURES.list(items(whole, "fixtures")),
    ]
}

fn read(source: &mut Source<'_>) -> Value {
    let (models, mut lines) = (source.objects(&MODELS), source.objects(&LINES));
    source.setups(&SETUPS, &mut lines, &ids(&models));
    let order = |mut order: Record| {
        let times = std::mem::take(&mut order.numbers);
        order.with("times", times)
    };
    let orders: Value = source.records(&ORDERS, &ids(&lines), false).into_iter().map(order).collect();
    json!({"models": ids(&models), "lines": lines, "fixtures": source.objects(&FIXTURES), "orders": orders})
}
