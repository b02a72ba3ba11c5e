//! The report: figures, a chart that zooms, and tables, in one file that loads nothing else.

use std::fmt::Write;

use sched_core::{Cell, Chart, Clock, Decimal, Problem, Schedule, Table};

use crate::parts::{CONTROLS, SCRIPTS, STYLE};
use crate::tables::dispatch_lists;
use crate::{Report, escape, page_data, utilisation_table};

/// Longer tables start folded.
const MOST_ROWS_OPEN: usize = 60;

/// The report of a schedule. For a Pareto front it plots the points, and shows the chart of the one chosen.
pub fn html<P: Problem>(instance: &P, schedule: &Schedule, title: &str) -> String {
    Report::new(instance, schedule, title).html()
}

/// As [`html`], with these tables in place of the instance's own.
pub fn html_with_tables<P: Problem>(instance: &P, schedule: &Schedule, title: &str, tables: &[Table]) -> String {
    Report::new(instance, schedule, title).with_only(tables).html()
}

fn page<P: Problem>(report: &Report<'_, P>) -> String {
    let body = if report.schedule().reason().is_some() { String::new() } else { body(report) };
    let figure =
        |(label, value): &(String, String)| format!("<div><dt>{}</dt><dd>{}</dd></div>", escape(label), escape(value));
    let figures: String = report.figures().iter().map(figure).collect();
    document(report.title(), &report.instance().describe(), &format!("<dl class=\"figures\">{figures}</dl>\n{body}"))
}

/// A page to print, with each machine's unfinished tasks in order.
pub fn dispatch_html(chart: &Chart, title: &str) -> String {
    let mut lists = String::new();
    dispatch_lists(chart).iter().for_each(|list| write_table(&mut lists, list, chart.clock, true));
    document(title, "dispatch lists", &format!("<div class=\"dispatch alone\">{lists}</div>"))
}

fn document(title: &str, subtitle: &str, body: &str) -> String {
    let (title, subtitle) = (escape(title), escape(subtitle));
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title><style>{STYLE}</style></head>
<body><h1>{title} <small>{subtitle}</small></h1>{body}</body></html>
"#
    )
}

fn body<P: Problem>(report: &Report<'_, P>) -> String {
    let (instance, schedule, mut html) = (report.instance(), report.schedule(), CONTROLS.to_owned());
    let others: Vec<_> = schedule.front().iter().skip(1).map(|point| (point, instance.chart(&point.tasks))).collect();
    write_tables(&mut html, 0, report.notes().into_iter().chain(report.tables()), report.chart());
    for (index, (point, chart)) in others.iter().enumerate() {
        write_tables(&mut html, index + 1, instance.tables(&point.tasks).iter(), chart);
    }
    let mut plans = vec![(schedule.objective(), report.chart())];
    plans.extend(others.iter().map(|(point, chart)| (&point.objective, chart)));
    let (data, scripts) = (page_data::json(&plans), SCRIPTS.concat());
    let show = r#"showPage(JSON.parse(byId("data").textContent));"#;
    html + &format!(
        "<script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n\"use strict\";\n{scripts}{show}\n</script>"
    )
}

fn write_tables<'a>(html: &mut String, plan: usize, tables: impl Iterator<Item = &'a Table>, chart: &Chart) {
    _ = write!(html, "<section class=\"tables\" data-plan=\"{plan}\">");
    let mut write = |table: &Table| write_table(html, table, chart.clock, table.rows.len() <= MOST_ROWS_OPEN);
    tables.for_each(&mut write);
    write(&utilisation_table(chart));
    let lists = dispatch_lists(chart);
    if !lists.is_empty() {
        let scope = if chart.now.is_some() { " <small>what is still to do</small>" } else { "" };
        _ = write!(html, "<div class=\"dispatch\"><h2>Dispatch lists{scope}</h2>");
        lists.iter().for_each(|list| write_table(html, list, chart.clock, false));
        *html += "</div>";
    }
    *html += "</section>\n";
}

fn write_table(html: &mut String, table: &Table, clock: Clock, is_open: bool) {
    let (open, title) = (if is_open { " open" } else { "" }, escape(&table.title));
    if table.rows.is_empty() {
        _ = writeln!(html, "<h2>{title} <small>none</small></h2>");
        return;
    }
    let is_number = |cell: &Cell| match cell {
        Cell::Number(_) | Cell::Duration(_) | Cell::Share(_) => true,
        Cell::Moment(_) | Cell::Due(_) => clock.start().is_none(),
        _ => false,
    };
    _ = write!(html, "<details{open}><summary>{title} <small>{}</small></summary><table><thead><tr>", table.rows.len());
    for (column, name) in table.columns.iter().enumerate() {
        let class =
            if table.rows.iter().any(|row| row.get(column).is_some_and(is_number)) { " class=\"number\"" } else { "" };
        _ = write!(html, "<th{class} data-column=\"{0}\">{0}</th>", escape(name));
    }
    *html += "</tr></thead><tbody>\n";
    for row in &table.rows {
        *html += "<tr>";
        for (cell, name) in row.iter().zip(&table.columns) {
            let class = match cell {
                Cell::Duration(delay) if name == "Lateness" && *delay > Decimal::ZERO => " class=\"number overdue\"",
                _ if is_number(cell) => " class=\"number\"",
                Cell::Moment(_) | Cell::Due(_) => " class=\"date\"",
                _ => "",
            };
            _ = write!(html, "<td{class}>{}</td>", escape(&cell.show(clock)));
        }
        *html += "</tr>\n";
    }
    *html += "</tbody></table></details>\n";
}

impl<P: Problem> Report<'_, P> {
    /// One page that loads nothing else. For a Pareto front it plots the points, and shows the chart of the one chosen.
    pub fn html(&self) -> String {
        page(self)
    }
}
