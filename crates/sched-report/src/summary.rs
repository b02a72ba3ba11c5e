//! A schedule's figures in words, for the terminal and the report alike.

use sched_core::{Cell, Chart, Clock, Decimal, Objective, Schedule, Status, Table};

const BUSIEST_SHOWN: usize = 3;

fn value_text(name: &str, value: Decimal, clock: Clock) -> String {
    let is_count = matches!(name, "tardy_products" | "completed_orders");
    if is_count { value.to_string() } else { clock.exact_span(value) }
}

/// Each objective's name and value, as people read them.
pub fn objective_lines(objective: &Objective, clock: Clock) -> Vec<(String, String)> {
    objective.iter().map(|(name, value)| (name.replace('_', " "), value_text(name, value, clock))).collect()
}

/// Labels and values: status, objective, bound, gap, time and the busiest machines. `chart` is of the schedule's tasks.
pub fn summary(schedule: &Schedule, chart: &Chart) -> Vec<(String, String)> {
    let mut lines = vec![("status".to_owned(), schedule.status().to_string())];
    lines.extend(objective_lines(schedule.objective(), chart.clock));
    let mut add = |label: &str, value: Option<String>| lines.extend(value.map(|value| (label.to_owned(), value)));
    let has_dates = chart.clock.start().is_some() && schedule.reason().is_none();
    add(
        "runs",
        has_dates.then(|| format!("{} to {}", chart.clock.moment(Decimal::ZERO), chart.clock.moment(chart.end()))),
    );
    let late = schedule.orders().iter().filter(|order| order.late).count();
    add("late orders", (!schedule.orders().is_empty()).then(|| format!("{late} of {}", schedule.orders().len())));
    add("reason", schedule.reason().map(str::to_owned));
    let names: Vec<&str> = schedule.objective().iter().map(|(name, _)| name).collect();
    if let (Some(bound), Some(first)) = (schedule.bound(), names.first()) {
        let subject = if names.len() > 1 { format!(" on {}", first.replace('_', " ")) } else { String::new() };
        add("bound", Some(value_text(first, bound, chart.clock) + &subject));
    }
    let is_second_open = names.len() > 1 && schedule.gap() == Some(0.0) && schedule.status() != Status::Optimal;
    let place = match schedule.front().len() {
        0 if is_second_open => ", but the makespan is not proved least",
        0 | 1 => "",
        _ => " at the last point of the front",
    };
    add("gap", schedule.gap().map(|gap| format!("{:.2}%{place}", 100.0 * gap)));
    add("time", Some(format!("{:.2} s ({}, seed {})", schedule.seconds(), schedule.method(), schedule.seed())));
    let busiest = busiest(chart).into_iter().take(BUSIEST_SHOWN).filter(|(_, busy, _)| !busy.is_zero());
    let busiest: Vec<String> = busiest
        .map(|(lane, busy, share)| {
            format!("{} {:.0}% ({})", chart.lanes[lane].name, 100.0 * share, chart.clock.span(busy))
        })
        .collect();
    add("busiest", (!busiest.is_empty()).then(|| busiest.join(", ")));
    lines
}

/// Each lane with its busy time and the share of its open time that this is, the fullest first.
fn busiest(chart: &Chart) -> Vec<(usize, Decimal, f64)> {
    let share = |busy: Decimal, open: Decimal| if open.is_zero() { 0.0 } else { busy.to_f64() / open.to_f64() };
    let mut lanes: Vec<_> =
        chart.loads().into_iter().zip(0..).map(|([busy, open], lane)| (lane, busy, share(busy, open))).collect();
    lanes.sort_by(|a, b| b.2.total_cmp(&a.2));
    lanes
}

/// How busy each machine is while it is open, the fullest first.
pub fn utilisation_table(chart: &Chart) -> Table {
    let row = |(lane, busy, share): (usize, Decimal, f64)| {
        vec![chart.lanes[lane].name.as_str().into(), Cell::Duration(busy), Cell::Share(share)]
    };
    Table::new("Utilisation", &["Machine", "Busy", "Share of open time"], busiest(chart).into_iter().map(row))
}

/// The points of a schedule's Pareto front, if it has one.
pub fn front_table(schedule: &Schedule) -> Option<Table> {
    let row = |(point, number): (&sched_core::Point, i64)| {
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
