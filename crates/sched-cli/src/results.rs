//! A schedule as people see it: in the terminal, and in each kind of file.

use std::cell::OnceCell;
use std::time::Duration;

use anyhow::{Context, Result};
use sched_core::{Cell, Decimal, Problem, Schedule, Table};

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

pub(crate) struct Results<'a, P> {
    instance: &'a P,
    schedule: &'a Schedule,
    title: &'a str,
    /// What moved since the old plan.
    changes: Vec<Table>,
    /// Tables that come from the input, and not from the instance.
    added: Vec<Table>,
    /// What the terminal was told while the input was read.
    notes: Option<Table>,
    now: Option<Decimal>,
    tables: OnceCell<Vec<Table>>,
}

impl<'a, P: Problem> Results<'a, P> {
    pub(crate) fn new(
        instance: &'a P,
        schedule: &'a Schedule,
        old: Option<&Schedule>,
        now: Option<Decimal>,
        title: &'a str,
    ) -> Self {
        let old = old.filter(|_| schedule.reason().is_none());
        let changes = old.map(|old| instance.changes(old.tasks(), schedule.tasks())).unwrap_or_default();
        Self { instance, schedule, title, changes, added: Vec::new(), notes: None, now, tables: OnceCell::new() }
    }

    pub(crate) fn adding(self, added: Vec<Table>) -> Self {
        Self { added, ..self }
    }

    pub(crate) fn noting(self, notes: Option<Table>) -> Self {
        Self { notes, ..self }
    }

    fn tables(&self) -> &[Table] {
        let (instance, tasks) = (self.instance, self.schedule.tasks());
        self.tables.get_or_init(|| match (self.schedule.reason(), self.now) {
            (Some(_), _) => Vec::new(),
            (None, Some(now)) => {
                [instance.replanned_tables(tasks, now), self.added.clone(), self.changes.clone()].concat()
            }
            (None, None) => [instance.tables(tasks), self.added.clone(), self.changes.clone()].concat(),
        })
    }

    /// How much moved, in a line.
    pub(crate) fn moves(&self) -> Option<String> {
        let counts: Vec<String> =
            self.changes.iter().map(|table| format!("{}: {}", table.title.to_lowercase(), table.rows.len())).collect();
        (!counts.is_empty()).then(|| counts.join("; "))
    }

    pub(crate) fn summary(&self) -> String {
        let Self { instance, schedule, title, .. } = self;
        let lines = terminal::labelled(sched_report::summary(schedule, &instance.chart(schedule.tasks())));
        let front =
            sched_report::front_table(schedule).map(|table| terminal::table(&table, instance.clock(), usize::MAX));
        let shown = self.tables().iter().filter(|table| !FILES_ONLY.contains(&table.title.as_str()));
        let tables: String = shown.map(|table| terminal::table(table, instance.clock(), MOST_ROWS_SHOWN)).collect();
        format!("{title}: {}\n{lines}{}{tables}", instance.describe(), front.unwrap_or_default())
    }

    fn workbook(&self) -> Result<Vec<u8>> {
        let (schedule, chart) = (self.schedule, self.instance.chart(self.schedule.tasks()));
        let lines = sched_report::summary(schedule, &chart)
            .into_iter()
            .map(|(label, value)| vec![Cell::Text(label), Cell::Text(value)]);
        let more = [sched_report::utilisation_table(&chart), Table::new("Summary", &["Figure", "Value"], lines)];
        let tables: Vec<Table> = self
            .tables()
            .iter()
            .cloned()
            .chain(sched_report::front_table(schedule))
            .chain(more)
            .chain(self.notes.clone())
            .collect();
        Ok(sched_sheets::plan_xlsx(schedule.tasks(), chart.clock, &tables)?)
    }

    pub(crate) fn write(&self, output: &Output) -> Result<()> {
        let Self { instance, schedule, title, .. } = self;
        let content = match output.extension {
            "json" => schedule.to_json().into(),
            "html" => sched_report::html_with_tables(
                *instance,
                schedule,
                title,
                &[self.notes.as_slice(), self.tables()].concat(),
            )
            .into(),
            _ if schedule.reason().is_some() => {
                terminal::tell(&format!("{} was not written: there is no schedule", output.path.display()));
                return Ok(());
            }
            "csv" => sched_sheets::plan_csv(schedule.tasks(), instance.clock(), self.tables()).into(),
            "xlsx" => self.workbook().with_context(|| output.path.display().to_string())?,
            _ => sched_report::svg(&instance.chart(schedule.tasks()), title).into(),
        };
        output.write(&content)?;
        terminal::tell(&format!("wrote {}", output.path.display()));
        Ok(())
    }
}
