//! The report: figures, a chart that zooms, and tables, in one file that loads nothing else.

use sched_core::{Bar, BarKind, Cell, Chart, Clock, Decimal, Problem, Schedule, Table, Task};
use serde::Serialize;

use crate::palette::{Groups, colour};
use crate::{escape, summary, utilisation_table};

const STYLE: &str = include_str!("../assets/report.css");
const SCRIPTS: [&str; 4] = [
    include_str!("../assets/time.js"),
    include_str!("../assets/gantt.js"),
    include_str!("../assets/front.js"),
    include_str!("../assets/report.js"),
];
const CONTROLS: &str = include_str!("../assets/chart.html");
/// Longer tables start folded.
const MOST_ROWS_OPEN: usize = 60;

/// Kind, lane, label, start, end of setup, end, groups, details, and whether it is critical.
type BarData = (u8, usize, String, Decimal, Decimal, Decimal, Vec<usize>, Vec<(&'static str, String)>, u8);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageData<'a> {
    unit_seconds: Option<i64>,
    unit_symbol: Option<&'static str>,
    start: Option<String>,
    lanes: Vec<(&'a str, &'a str, &'a [[Decimal; 2]])>,
    colourings: Vec<(&'static str, Vec<String>)>,
    palette: Vec<String>,
    plans: Vec<PlanData>,
}

#[derive(Serialize)]
struct PlanData {
    objective: Vec<(String, Decimal)>,
    bars: Vec<BarData>,
    meetings: Vec<[usize; 2]>,
}

/// The report of a schedule. For a Pareto front it plots the points, and shows the chart of the one chosen.
pub fn html<P: Problem>(instance: &P, schedule: &Schedule, title: &str) -> String {
    let tables = if schedule.reason().is_some() { Vec::new() } else { instance.tables(schedule.tasks()) };
    html_with_tables(instance, schedule, title, &tables)
}

/// As [`html`], with these tables in place of the instance's own.
pub fn html_with_tables<P: Problem>(instance: &P, schedule: &Schedule, title: &str, tables: &[Table]) -> String {
    let chart = instance.chart(schedule.tasks());
    let figures: String = summary(schedule, &chart)
        .iter()
        .map(|(label, value)| format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(label), escape(value)))
        .collect();
    let body = if schedule.reason().is_some() {
        String::new()
    } else {
        let plans: Vec<&[Task]> = match schedule.front() {
            [] => vec![schedule.tasks()],
            front => front.iter().map(|point| point.tasks.as_slice()).collect(),
        };
        let (data, tables) = plans_data(instance, schedule, &plans, &chart, tables);
        format!(
            "{CONTROLS}{tables}<script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n\"use strict\";\n{}</script>",
            SCRIPTS.concat()
        )
    };
    let (title, size) = (escape(title), escape(&instance.describe()));
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{STYLE}</style></head>
<body><h1>{title} <small>{size}</small></h1><dl class="figures">{figures}</dl>
{body}</body></html>
"#
    )
}

/// The page's data as JSON, and each plan's tables as HTML.
fn plans_data<P: Problem>(
    instance: &P,
    schedule: &Schedule,
    plans: &[&[Task]],
    top: &Chart,
    top_tables: &[Table],
) -> (String, String) {
    let mut groups: Vec<Groups> = top.colourings.iter().map(|_| Groups::default()).collect();
    let (mut data, mut tables) = (Vec::new(), String::new());
    for (index, tasks) in plans.iter().enumerate() {
        let chart = instance.chart(tasks);
        let own = if index == 0 { top_tables } else { &instance.tables(tasks) };
        let own: String = own
            .iter()
            .chain([&utilisation_table(&chart)])
            .map(|table| table_html(table, chart.clock, MOST_ROWS_OPEN))
            .collect();
        let own = own + &dispatch_html(&chart);
        tables += &format!("<section class=\"tables\" data-plan=\"{index}\">{own}</section>\n");
        let objective = schedule.front().get(index).map_or(schedule.objective(), |point| &point.objective);
        let bars = chart.bars.into_iter().map(|bar| {
            let kind = u8::from(bar.kind != BarKind::Work) + u8::from(bar.kind == BarKind::Cooling);
            let numbers = groups.iter_mut().zip(&bar.groups).map(|(groups, name)| groups.number(name)).collect();
            (kind, bar.lane, bar.label, bar.start, bar.work_start, bar.end, numbers, bar.details, bar.critical.into())
        });
        let objective = objective.iter().map(|(name, value)| (name.replace('_', " "), value)).collect();
        data.push(PlanData { objective, bars: bars.collect(), meetings: chart.meetings });
    }
    let page = PageData {
        unit_seconds: top.clock.unit().map(|unit| unit.seconds()),
        unit_symbol: top.clock.unit().map(|unit| unit.symbol()),
        start: top.clock.start().map(|start| start.to_string()),
        lanes: top
            .lanes
            .iter()
            .map(|lane| (lane.section.as_str(), lane.name.as_str(), lane.downtime.as_slice()))
            .collect(),
        palette: (0..groups.iter().map(|groups| groups.names.len()).max().unwrap_or(0).clamp(1, 240))
            .map(colour)
            .collect(),
        colourings: top.colourings.iter().copied().zip(groups.into_iter().map(|groups| groups.names)).collect(),
        plans: data,
    };
    // With no `<` left, no text of the user's can end the script element.
    (serde_json::to_string(&page).unwrap_or_default().replace('<', "\\u003c"), tables)
}

/// In a plan with dates, each machine's tasks in order, folded.
fn dispatch_html(chart: &Chart) -> String {
    if chart.clock.start().is_none() {
        return String::new();
    }
    let mut bars: Vec<&Bar> = chart.bars.iter().collect();
    bars.sort_by_key(|bar| (bar.lane, bar.start, bar.end));
    let list = |bars: &[&Bar]| {
        let row = |bar: &&Bar| {
            let units = bar.details.iter().find(|detail| detail.0 == "units").map_or("1", |detail| &detail.1);
            let times = [bar.start, bar.work_start, bar.end].map(Cell::Moment);
            [bar.label.as_str().into(), units.into()].into_iter().chain(times).collect()
        };
        let columns = ["Operation", "Units", "Start", "Set up by", "End"];
        table_html(&Table::new(&chart.lanes[bars[0].lane].name, &columns, bars.iter().map(row)), chart.clock, 0)
    };
    format!(
        "<div><h2>Dispatch lists</h2>{}</div>",
        bars.chunk_by(|a, b| a.lane == b.lane).map(list).collect::<String>()
    )
}

fn table_html(table: &Table, clock: Clock, most_open: usize) -> String {
    let class = |cell: Option<&Cell>| if matches!(cell, Some(Cell::Text(_))) { "" } else { " class=\"number\"" };
    let heading = |(column, name): (usize, &String)| {
        format!(
            "<th{}>{}</th>",
            class(table.rows.iter().filter_map(|row| row.get(column)).find(|cell| **cell != Cell::Empty)),
            escape(name)
        )
    };
    let cell = |cell: &Cell| format!("<td{}>{}</td>", class(Some(cell)), escape(&cell.show(clock)));
    let rows: String =
        table.rows.iter().map(|row| format!("<tr>{}</tr>\n", row.iter().map(cell).collect::<String>())).collect();
    format!(
        "<details{}><summary>{} <small>{}</small></summary><table><thead><tr>{}</tr></thead><tbody>\n{rows}</tbody></table></details>\n",
        if table.rows.len() <= most_open { " open" } else { "" },
        escape(&table.title),
        table.rows.len(),
        table.columns.iter().enumerate().map(heading).collect::<String>(),
    )
}
