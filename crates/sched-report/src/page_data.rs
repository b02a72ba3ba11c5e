//! What the page's scripts draw the chart from.

use sched_core::{BarKind, Chart, Decimal, Objective};
use serde::Serialize;

use crate::dues::{self, DueMark};
use crate::folds::Folds;
use crate::layout::Layout;
use crate::palette::{Groups, colour};
use crate::{axis, legend};

const MOST_COLOURS: usize = 240;

/// Kind, lane, row, label, the times that part changeover, setup and work, groups, details, amount, and whether it is
/// critical and late. An array is a third of the size of an object.
type BarData<'a> = (u8, usize, usize, &'a str, [Decimal; 4], Vec<usize>, &'a [(&'static str, String)], u64, u8, u8);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageData<'a> {
    unit_seconds: Option<i64>,
    unit_symbol: Option<&'static str>,
    start: Option<String>,
    now: Option<Decimal>,
    lanes: Vec<LaneData<'a>>,
    colourings: Vec<(&'static str, Vec<String>)>,
    palette: Vec<String>,
    plans: Vec<PlanData<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct LaneData<'a> {
    section: &'a str,
    name: &'a str,
    downtime: &'a [[Decimal; 2]],
    stoppages: Vec<(Decimal, Decimal, &'a str)>,
    height: f64,
    row_height: f64,
}

#[derive(Serialize)]
struct PlanData<'a> {
    objective: Vec<(String, Decimal)>,
    span: [f64; 2],
    folds: Folds,
    dues: Vec<DueMark>,
    legend: Vec<(&'static str, &'static str)>,
    bars: Vec<BarData<'a>>,
    meetings: &'a [[usize; 2]],
}

/// The JSON for these plans, which share their lanes.
pub(crate) fn json(plans: &[(&Objective, &Chart)]) -> String {
    let Some(&(_, top)) = plans.first() else { return String::new() };
    let mut groups: Vec<Groups> = top.colourings.iter().map(|_| Groups::default()).collect();
    let layouts: Vec<Layout> = plans.iter().map(|(_, chart)| Layout::new(chart)).collect();
    let plans =
        plans.iter().zip(&layouts).map(|(&(objective, chart), layout)| plan(objective, chart, layout, &mut groups));
    let plans = plans.collect();
    let lanes = top.lanes.iter().zip(&layouts[0].lanes).map(|(lane, rows)| LaneData {
        section: &lane.section,
        name: &lane.name,
        downtime: &lane.downtime,
        stoppages: lane.stoppages.iter().map(|own| (own.window[0], own.window[1], own.reason.as_str())).collect(),
        height: rows.lane_height(),
        row_height: rows.height,
    });
    let colours = groups.iter().map(|groups| groups.names.len()).max().unwrap_or(0).clamp(1, MOST_COLOURS);
    let page = PageData {
        unit_seconds: top.clock.unit().map(|unit| unit.seconds()),
        unit_symbol: top.clock.unit().map(|unit| unit.symbol()),
        start: top.clock.start().map(|start| start.to_string()),
        now: top.now,
        lanes: lanes.collect(),
        palette: (0..colours).map(colour).collect(),
        colourings: top.colourings.iter().copied().zip(groups.into_iter().map(|groups| groups.names)).collect(),
        plans,
    };
    // With no `<` left, no text of the user's can end the script element.
    serde_json::to_string(&page).unwrap_or_default().replace('<', "\\u003c")
}

fn plan<'a>(objective: &Objective, chart: &'a Chart, layout: &Layout, groups: &mut [Groups]) -> PlanData<'a> {
    let bars = chart.bars.iter().zip(&layout.row_of_bar).map(|(bar, &row)| {
        let kind = match bar.kind {
            BarKind::Work => 0,
            BarKind::Cooling => 2,
            BarKind::Wait => 3,
            _ => 1,
        };
        let numbers = groups.iter_mut().zip(&bar.groups).map(|(groups, name)| groups.number(name)).collect();
        let times = [bar.start, bar.changeover_end, bar.work_start, bar.end];
        let is_late = bar.order.is_some_and(|order| chart.orders[order].delay().is_some());
        let (label, details) = (bar.label.as_str(), bar.details.as_slice());
        (kind, bar.lane, row, label, times, numbers, details, bar.amount, bar.critical.into(), is_late.into())
    });
    let span = axis::span(chart);
    let folds = Folds::new(chart, span);
    PlanData {
        objective: objective.iter().map(|(name, value)| (name.replace('_', " "), value)).collect(),
        legend: legend::entries(chart, !folds.is_empty()),
        dues: dues::marks(chart, span),
        bars: bars.collect(),
        meetings: &chart.meetings,
        span,
        folds,
    }
}
