//! What was understood of a workbook, as tables: nothing here needs a plan.

use jiff::civil::DateTime;
use sched_core::{Cell, Decimal, InputError, Table};

use super::Workshop;
use super::calendar::{Calendars, WEEK};
use super::explode::{Exploded, Node, explode};
use super::model::{Choice, Step, Subject, shown};
use super::period::{milliseconds_between, seconds};
use crate::book::cell_name;
use crate::names::Index;

/// A later due date stands for none.
const MOST_WEEKS_AHEAD: i64 = 520;
const MOST_INDENT: usize = 20;

pub(super) fn tables(shop: &Workshop, start: DateTime, order: Option<&str>) -> Result<Vec<Table>, InputError> {
    let ids: Vec<&str> = shop.orders.iter().filter(|order| order.is_open()).map(|order| order.id.as_str()).collect();
    let index = Index::new(&ids);
    let find = |id: &str| {
        index
            .find(id)
            .ok_or_else(|| InputError::new("--order", format!("there is no open order `{id}`"), index.nearest(id)))
    };
    let traced = ids.get(order.map(find).transpose()?.unwrap_or(0)).copied();
    let exploded = explode(shop, traced)?;
    let tree = traced.map(|id| tree(shop, id, &exploded.tree));
    Ok([columns(shop), counts(shop, &exploded)]
        .into_iter()
        .chain(tree)
        .chain([loads(shop, &exploded, start)])
        .collect())
}

fn count(count: usize) -> Cell {
    Cell::Number(Decimal::from(count as i64))
}

fn columns(shop: &Workshop) -> Table {
    let rows = shop.sources.iter().flat_map(|sheet| {
        sheet.columns.iter().map(move |column| {
            let letters = cell_name(0, column.index);
            let (place, meaning) = (
                format!("{}!{}", sheet.own_name, letters.trim_end_matches('1')),
                format!("{}.{}", sheet.name, column.name),
            );
            [place, column.header.clone(), meaning, column.measure.clone()].map(Cell::Text).to_vec()
        })
    });
    Table::new("Columns", &["Column", "Header", "Read as", "In"], rows)
}

fn counts(shop: &Workshop, exploded: &Exploded) -> Table {
    let products =
        |holds: fn(&super::model::Product) -> bool| shop.products.iter().filter(|product| holds(product)).count();
    let figures = [
        ("open order lines", shop.orders.iter().filter(|order| order.is_open()).count()),
        ("products with a routing", products(|product| !product.steps.is_empty())),
        ("products with a BOM", products(|product| !product.components.is_empty())),
        ("bought items", products(|product| product.is_bought())),
        ("machines", shop.machines.len()),
        ("resources", shop.resources.len()),
        ("operations", exploded.jobs.iter().filter(|job| job.is_planned()).count()),
    ];
    let rows =
        shop.sources.iter().map(|sheet| vec![Cell::Text(format!("rows of {}", sheet.own_name)), count(sheet.rows)]);
    Table::new(
        "Counts",
        &["What", "Count"],
        rows.chain(figures.into_iter().map(|(what, number)| vec![what.into(), count(number)])),
    )
}

/// `10 on Saw or Mill`.
fn route(shop: &Workshop, step: &Step) -> String {
    let mut machines: Vec<&str> = step.choices.iter().map(|choice| shop.machine_name(choice.machine)).collect();
    machines.dedup();
    format!("{} on {}", step.name, machines.join(" or ")).trim_start().to_owned()
}

fn tree(shop: &Workshop, order: &str, nodes: &[Node]) -> Table {
    let row = |node: &Node| {
        let product = &shop.products[node.product];
        let amount = |number: f64| {
            Cell::Text(
                format!("{} {}", shown(number), product.unit.as_ref().map_or("", |unit| &unit.name))
                    .trim_end()
                    .to_owned(),
            )
        };
        let quickest = |step: &Step| {
            step.choices.iter().map(|choice| choice.setup as f64 + choice.work(node.net)).fold(f64::INFINITY, f64::min)
        };
        let (work, how) = match product.steps.iter().map(|step| route(shop, step)).collect::<Vec<_>>() {
            _ if node.net == 0.0 => (Cell::Empty, "in stock".into()),
            steps if steps.is_empty() => {
                (Cell::Empty, if product.is_bought() { "bought" } else { "no routing" }.into())
            }
            steps => (
                Cell::Duration(seconds(product.steps.iter().map(quickest).sum::<f64>().round() as i64)),
                steps.join(", then "),
            ),
        };
        let name = format!("{}{}", "  ".repeat(node.depth.min(MOST_INDENT)), shop.product_name(node.product));
        vec![
            Cell::Text(name),
            amount(node.needed),
            if node.net < node.needed { amount(node.needed - node.net) } else { Cell::Empty },
            work,
            Cell::Text(how),
        ]
    };
    Table::new(
        &format!("Order {order}"),
        &["Item", "Needed", "From stock", "Least work", "Steps"],
        nodes.iter().map(row),
    )
}

/// Each step's setup and work is shared evenly among its alternatives.
fn loads(shop: &Workshop, exploded: &Exploded, start: DateTime) -> Table {
    let dues =
        shop.orders.iter().filter_map(|order| order.due).map(|due| milliseconds_between(start, due.or_end_of_day()));
    let end = dues.filter(|due| (1..MOST_WEEKS_AHEAD * WEEK).contains(due)).max().unwrap_or(WEEK);
    let (calendars, machines) = (Calendars::new(shop), shop.machines.len());
    // For each machine, then each resource: the work that nothing else can do, and its share of all.
    let mut loads = vec![[0.0; 2]; machines + shop.resources.len()];
    for (job, step) in
        exploded.jobs.iter().filter(|job| job.is_planned()).filter_map(|job| Some((job, job.step(shop)?)))
    {
        let uses = |choice: &Choice| {
            let (setup, all) = (choice.setup as f64, choice.setup as f64 + choice.work(job.quantity));
            let needs = choice.needs.iter().map(|need| {
                (machines + need.resource, need.amount as f64 * if need.is_setup_only { setup } else { all })
            });
            needs.chain([(choice.machine, all)]).collect::<Vec<_>>()
        };
        let all: Vec<Vec<(usize, f64)>> = step.choices.iter().map(uses).collect();
        for &(at, time) in all.iter().flatten() {
            let is_unavoidable = all.iter().all(|other| other.iter().any(|own| own.0 == at));
            loads[at] = [
                loads[at][0] + if is_unavoidable { time / all.len() as f64 } else { 0.0 },
                loads[at][1] + time / all.len() as f64,
            ];
        }
    }
    let hours = |milliseconds: f64| Cell::Number(((milliseconds / 360_000.0).round() / 10.0).into());
    let row = |(at, [alone, share]): (usize, [f64; 2])| {
        let (name, subject) = at.checked_sub(machines).map_or_else(
            || (shop.machine_name(at), Subject::Machine(at)),
            |own| (shop.resource_name(own), Subject::Resource(own)),
        );
        let (open, is_unlimited) = (
            calendars.capacity_until(subject, start, end),
            shop.machines.get(at).is_some_and(|machine| machine.is_unlimited),
        );
        let load = if is_unlimited || open <= 0.0 { None } else { Some(share / open) };
        (
            load.unwrap_or(if is_unlimited || share == 0.0 { -1.0 } else { f64::INFINITY }),
            vec![name.into(), hours(share), hours(alone), hours(open), load.map_or(Cell::Empty, Cell::Share)],
        )
    };
    let mut rows: Vec<_> = loads.into_iter().enumerate().map(row).collect();
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [from, until] =
        [start, start.saturating_add(jiff::SignedDuration::from_millis(end - 1))].map(|date| date.strftime("%a %F"));
    Table::new(
        &format!("Load from {from} to {until}"),
        &["Machine or resource", "Work (h)", "Only here (h)", "Open (h)", "Load"],
        rows.into_iter().map(|row| row.1),
    )
}
