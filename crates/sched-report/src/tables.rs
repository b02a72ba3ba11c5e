//! The tables that every family's chart gives: utilisation and dispatch lists. After a replan they cover what is still
//! to do.

use sched_core::{Bar, BarKind, Cell, Chart, Decimal, Lane, LaneKind, Point, Schedule, Table};

/// How busy a machine, or a kind of people or tools, is.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Load {
    /// Its id.
    pub name: String,
    /// What it is.
    pub kind: LaneKind,
    /// The time that it works, in the instance's unit. Each person and each tool counts.
    pub busy: Decimal,
    /// That as a share of the time that it is open, where 1 is all. A vendor has none.
    pub share: Option<f64>,
}

/// The loads up to the end of the last task, the fullest first. After a replan they count from then on.
pub fn loads(chart: &Chart) -> Vec<Load> {
    let load = |(lane, [busy, open]): (&Lane, [Decimal; 2])| {
        let share = if open.is_zero() { 0.0 } else { busy.to_f64() / open.to_f64() };
        Load {
            name: lane.name.clone(),
            kind: lane.kind,
            busy,
            share: (lane.kind != LaneKind::Unlimited).then_some(share),
        }
    };
    let mut loads: Vec<Load> = chart.lanes.iter().zip(chart.loads()).map(load).collect();
    loads.retain(|load| load.kind != LaneKind::Waits);
    loads.sort_by(|a, b| b.share.unwrap_or(-1.0).total_cmp(&a.share.unwrap_or(-1.0)));
    loads
}

/// How busy each machine and each kind of people or tools is while it is open, the fullest first. After a replan it
/// counts from then on.
pub fn utilisation_table(chart: &Chart) -> Table {
    let has_kinds = chart.lanes.iter().any(|lane| !matches!(lane.kind, LaneKind::Machine | LaneKind::Waits));
    let row = |Load { name, kind, busy, share }| {
        let kind = match kind {
            LaneKind::Unlimited => "unlimited",
            LaneKind::People => "people",
            LaneKind::Tools => "tools",
            _ => "machine",
        };
        let figures = [Cell::Text(name), Cell::Duration(busy), share.map_or(Cell::Empty, Cell::Share)];
        figures.into_iter().chain(has_kinds.then(|| kind.into())).collect()
    };
    let busy = if chart.now.is_some() { "Still to do" } else { "Busy" };
    let mut columns = vec![if has_kinds { "Name" } else { "Machine" }, busy, "Share of open time"];
    columns.extend(has_kinds.then_some("Kind"));
    Table::new("Utilisation", &columns, loads(chart).into_iter().map(row))
}

pub(crate) fn detail<'a>(bar: &'a Bar, name: &str) -> Option<&'a str> {
    bar.details.iter().find(|detail| detail.0 == name).map(|detail| detail.1.as_str())
}

/// For each machine, its unfinished tasks in order. Only a plan with dates, orders or needs has them.
pub(crate) fn dispatch_lists(chart: &Chart) -> Vec<Table> {
    let is_open = |bar: &&Bar| chart.now.is_none_or(|now| bar.end > now || bar.start >= now);
    let mut bars: Vec<&Bar> = chart.bars.iter().filter(|bar| bar.kind == BarKind::Work).filter(is_open).collect();
    let has_needs = bars.iter().any(|bar| detail(bar, "needs").is_some());
    let has_orders = !chart.orders.is_empty();
    if chart.clock.start().is_none() && !has_orders && !has_needs {
        return Vec::new();
    }
    bars.sort_by_key(|bar| (bar.lane, bar.start, bar.end));
    let row = |bar: &&Bar| {
        let due = bar.order.and_then(|order| chart.orders[order].due).map_or(Cell::Empty, Cell::Due);
        let order = [bar.groups.first().map_or(Cell::Empty, |name| name.as_str().into()), due];
        let set_up = if bar.work_start > bar.start { Cell::Moment(bar.work_start) } else { Cell::Empty };
        let mut row = vec![bar.label.as_str().into()];
        row.extend(order.into_iter().filter(|_| has_orders));
        row.extend([
            detail(bar, "units").unwrap_or("1").into(),
            Cell::Moment(bar.start),
            set_up,
            Cell::Moment(bar.end),
        ]);
        row.extend(has_needs.then(|| detail(bar, "needs").map_or(Cell::Empty, Cell::from)));
        row
    };
    let mut columns = vec!["Operation"];
    columns.extend(["Order", "Due"].into_iter().filter(|_| has_orders));
    columns.extend(["Units", "Start", "Set up by", "End"].into_iter().chain(has_needs.then_some("Needs")));
    let list = |bars: &[&Bar]| Table::new(&chart.lanes[bars[0].lane].name, &columns, bars.iter().map(row));
    bars.chunk_by(|a, b| a.lane == b.lane).map(list).collect()
}

/// The points of a schedule's Pareto front, if it has one.
pub fn front_table(schedule: &Schedule) -> Option<Table> {
    let row = |(point, number): (&Point, i64)| {
        let value = |name: &str| point.objective.get(name).unwrap_or_default();
        vec![
            Cell::Number(number.into()),
            Cell::Number(value("tardy_products")),
            Cell::Duration(value("mean_flow_time")),
        ]
    };
    let columns = ["Point", "Tardy products", "Mean flow time"];
    (!schedule.front().is_empty())
        .then(|| Table::new("Pareto front", &columns, schedule.front().iter().zip(1..).map(row)))
}
