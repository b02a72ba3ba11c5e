//! Everything that people are shown about one schedule, each part computed once and only if it is asked for.

use std::cell::OnceCell;
use std::time::Instant;

use sched_core::{Chart, Problem, Schedule, Table};

use crate::{summary, svg};

/// The figures, chart and tables of a schedule.
pub struct Report<'a, P> {
    instance: &'a P,
    schedule: &'a Schedule,
    title: &'a str,
    started: Option<Instant>,
    change: Option<String>,
    more_tables: Vec<Table>,
    notes: Option<Table>,
    chart: OnceCell<Chart>,
    tables: OnceCell<Vec<Table>>,
}

impl<'a, P: Problem> Report<'a, P> {
    /// The report of a schedule of this instance.
    pub fn new(instance: &'a P, schedule: &'a Schedule, title: &'a str) -> Self {
        let (chart, tables) = (OnceCell::new(), OnceCell::new());
        Self {
            instance,
            schedule,
            title,
            started: None,
            change: None,
            more_tables: Vec::new(),
            notes: None,
            chart,
            tables,
        }
    }

    /// Shows the time since this instant, and not that of the solve alone.
    pub fn started_at(self, started: Instant) -> Self {
        Self { started: Some(started), ..self }
    }

    /// Says what moved since `old`. With `kept`, which is `old` mended without a search, it also says what that bought.
    pub fn compared_with(mut self, old: &Schedule, kept: Option<&Schedule>) -> Self {
        let (instance, schedule) = (self.instance, self.schedule);
        let changes =
            schedule.reason().is_none().then(|| instance.compare(old.tasks(), schedule.tasks(), schedule.now()));
        let Some(changes) = changes.flatten() else { return self };
        let kept = kept.filter(|kept| changes.moved > 0 && kept.reason().is_none());
        let kept_chart = kept.map(|kept| instance.chart(kept.tasks()));
        self.change = Some(summary::change(&changes, (schedule, self.chart()), kept.zip(kept_chart.as_ref())));
        self.adding(changes.tables)
    }

    /// Adds tables after the instance's own.
    pub fn adding(mut self, tables: Vec<Table>) -> Self {
        self.tables.get_mut().unwrap_or(&mut self.more_tables).extend(tables);
        self
    }

    /// Puts a table of remarks on the input at the head of the page's tables.
    pub fn noting(self, notes: Option<Table>) -> Self {
        Self { notes, ..self }
    }

    /// The remarks on the input.
    pub fn notes(&self) -> Option<&Table> {
        self.notes.as_ref()
    }

    pub(crate) fn with_only(self, tables: &[Table]) -> Self {
        Self { tables: tables.to_vec().into(), ..self }
    }

    /// The instance.
    pub fn instance(&self) -> &'a P {
        self.instance
    }

    /// The schedule.
    pub fn schedule(&self) -> &'a Schedule {
        self.schedule
    }

    /// The title.
    pub fn title(&self) -> &'a str {
        self.title
    }

    /// What moved and what that bought, in a sentence.
    pub fn change(&self) -> Option<&str> {
        self.change.as_deref()
    }

    /// Its chart.
    pub fn chart(&self) -> &Chart {
        self.chart.get_or_init(|| {
            let mut chart = self.instance.chart(self.schedule.tasks());
            chart.now = self.schedule.now();
            chart
        })
    }

    /// The instance's tables and those that were added.
    pub fn tables(&self) -> &[Table] {
        let (instance, tasks) = (self.instance, self.schedule.tasks());
        self.tables.get_or_init(|| {
            let mut tables = match (self.schedule.reason(), self.schedule.now()) {
                (Some(_), _) => return Vec::new(),
                (None, Some(now)) => instance.replanned_tables(tasks, now),
                (None, None) => instance.tables(tasks),
            };
            tables.extend_from_slice(&self.more_tables);
            tables
        })
    }

    /// As [`summary`](crate::summary), with the change.
    pub fn figures(&self) -> Vec<(String, String)> {
        let chart = self.chart();
        let seconds = self.started.map_or(self.schedule.seconds(), |started| started.elapsed().as_secs_f64());
        summary::figures(self.schedule, chart, self.change(), seconds)
    }

    /// The chart as a still picture.
    pub fn svg(&self) -> String {
        svg(self.chart(), self.title)
    }
}
