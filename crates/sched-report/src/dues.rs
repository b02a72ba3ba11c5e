//! The marks of due dates above a chart.

use sched_core::{Chart, ChartOrder, Decimal};
use serde::Serialize;

const MOST_NAMED: usize = 12;

/// The orders that are due at one time.
#[derive(Serialize)]
pub(crate) struct DueMark {
    /// The due time, or the chart's start for those that were overdue by then.
    pub(crate) time: f64,
    /// If any is late: when the last of them ends, and what to write beside the mark.
    pub(crate) late: Option<(f64, String)>,
    /// A line for each order.
    pub(crate) text: String,
}

pub(crate) fn marks(chart: &Chart, [from, to]: [f64; 2]) -> Vec<DueMark> {
    let dated = chart.orders.iter().filter_map(|order| Some((order.due?.to_f64().max(from), order)));
    let mut orders: Vec<(f64, &ChartOrder)> = dated.filter(|&(time, _)| time <= to).collect();
    orders.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| b.1.delay().cmp(&a.1.delay())));
    let line = |&(_, order): &(f64, &ChartOrder)| {
        let state = order.delay().map_or("on time".into(), |delay| format!("{} late", chart.clock.span(delay)));
        format!("{}, due {}: {state}", order.name, chart.clock.due(order.due.unwrap_or(Decimal::ZERO)))
    };
    let mark = |own: &[(f64, &ChartOrder)]| {
        let late = &own[..own.partition_point(|(_, order)| order.delay().is_some())];
        let name = match late {
            [(_, only)] => format!("{} late", only.name),
            _ => format!("{} late", late.len()),
        };
        let mut lines: Vec<String> = own.iter().take(MOST_NAMED).map(line).collect();
        lines.extend((own.len() > MOST_NAMED).then(|| format!("and {} more", own.len() - MOST_NAMED)));
        let end = late.iter().map(|(_, order)| order.end).max();
        DueMark { time: own[0].0, late: end.map(|end| (end.to_f64(), name)), text: lines.join("\n") }
    };
    orders.chunk_by(|a, b| a.0 == b.0).map(mark).collect()
}
