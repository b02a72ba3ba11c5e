//! A schedule as people see it: in the terminal, and in each kind of file.

use std::time::Duration;

use anyhow::{Context, Result};
use sched_core::{Cell, Problem, Table};
use sched_report::Report;

use crate::output::Output;
use crate::terminal;

pub(crate) const EXTENSIONS: [&str; 5] = ["json", "csv", "xlsx", "svg", "html"];
const MOST_ROWS_SHOWN: usize = 12;
/// Tables that are too wide for a terminal.
const FILES_ONLY: [&str; 1] = ["Chains of late orders"];

/// About how long the tables and these files take for so many tasks, which the search must leave time for.
pub(crate) fn writing_time(tasks: usize, outputs: &[Output], is_json_alone: bool) -> Duration {
    let microseconds = |output: &Output| match output.extension {
        "xlsx" => 45,
        "html" | "svg" => 15,
        _ => 6,
    };
    let tables = if is_json_alone && outputs.is_empty() { 0 } else { 18 };
    Duration::from_micros(tasks as u64 * (tables + outputs.iter().map(microseconds).sum::<u64>()))
}

/// The report as the terminal shows it.
pub(crate) fn text<P: Problem>(report: &Report<'_, P>) -> String {
    let (instance, clock) = (report.instance(), report.instance().clock());
    let front = sched_report::front_table(report.schedule()).map(|table| terminal::table(&table, clock, usize::MAX));
    let shown = report.tables().iter().filter(|table| !FILES_ONLY.contains(&table.title.as_str()));
    let tables: String = shown.map(|table| terminal::table(table, clock, MOST_ROWS_SHOWN)).collect();
    // The figures come last, so that their time covers the rest.
    let figures = terminal::labelled(report.figures());
    format!("{}: {}\n{figures}{}{tables}", report.title(), instance.describe(), front.unwrap_or_default())
}

fn workbook<P: Problem>(report: &Report<'_, P>) -> Result<Vec<u8>> {
    let (schedule, chart, mut tables) = (report.schedule(), report.chart(), report.tables().to_vec());
    tables.extend(sched_report::front_table(schedule));
    tables.push(sched_report::utilisation_table(chart));
    tables.extend(report.notes().cloned());
    let figures = report.figures().into_iter().map(|(label, value)| vec![Cell::Text(label), Cell::Text(value)]);
    tables.insert(0, Table::new("Summary", &["Figure", "Value"], figures));
    Ok(sched_sheets::charted_plan_xlsx(schedule.tasks(), chart, &tables)?)
}

pub(crate) fn write<P: Problem>(report: &Report<'_, P>, output: &Output) -> Result<()> {
    let schedule = report.schedule();
    let content = match output.extension {
        "json" => schedule.to_json().into(),
        "html" => report.html().into(),
        _ if schedule.reason().is_some() => {
            terminal::tell(&format!("{} was not written: there is no schedule", output.path.display()));
            return Ok(());
        }
        "csv" => sched_sheets::charted_plan_csv(schedule.tasks(), report.chart(), report.tables()).into(),
        "xlsx" => workbook(report).with_context(|| output.path.display().to_string())?,
        _ => report.svg().into(),
    };
    output.write(&content)?;
    terminal::tell(&format!("wrote {}", output.path.display()));
    Ok(())
}
