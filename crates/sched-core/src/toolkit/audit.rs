//! What the five checkers share. It works in the user's exact numbers, and no solver uses it.

use std::collections::HashMap;

use crate::decimal::micros_text;
use crate::{Clock, Decimal, Objective, Task, Time, Violation};

/// Millionths of the user's unit, wide enough that no schedule overflows a sum.
pub type Micros = i128;

/// A user's number as millionths.
pub fn micros(value: Decimal) -> Micros {
    value.micros()
}

/// Millionths as a user's number.
pub fn from_micros(value: Micros) -> Decimal {
    Decimal::from_micros(value)
}

/// Millionths as text.
pub fn show_micros(value: Micros) -> String {
    micros_text(value)
}

/// The rules that a schedule has been found to break.
#[derive(Debug)]
pub struct Audit {
    clock: Clock,
    broken: Vec<Violation>,
}

impl Audit {
    /// An audit of an instance with this clock.
    pub fn new(clock: Clock) -> Self {
        Self { clock, broken: Vec::new() }
    }

    /// An instance's ticks as millionths.
    pub fn micros(&self, ticks: Time) -> Micros {
        i128::from(ticks) * self.clock.micros_per_tick()
    }

    /// A moment as the user knows it.
    pub fn at(&self, moment: Decimal) -> String {
        self.clock.stamp(moment)
    }

    /// A length as the user knows it. Beside dates, a bare number would say nothing.
    pub fn span(&self, length: Micros) -> String {
        if self.clock.start().is_some() { self.clock.exact_span(from_micros(length)) } else { micros_text(length) }
    }

    /// Notes a broken rule.
    pub fn report(&mut self, rule: &'static str, message: String) {
        self.broken.push(Violation { rule, message });
    }

    /// Each machine's tasks in time order, with the index of each task's id. Notes unknown machines and ids, times
    /// that run backward, and overlaps.
    pub fn rows<'t, 'i>(
        &mut self,
        tasks: &'t [Task],
        machines: impl IntoIterator<Item = &'i str>,
        find: impl Fn(&Task) -> Option<usize>,
    ) -> Vec<Vec<(usize, &'t Task)>> {
        let rows = self.overlapping_rows(tasks, machines, find);
        rows.iter().for_each(|row| self.one_at_a_time(row, None));
        rows
    }

    /// As [`rows`](Self::rows), but tasks may overlap. Those with the same times keep their order.
    pub fn overlapping_rows<'t, 'i>(
        &mut self,
        tasks: &'t [Task],
        machines: impl IntoIterator<Item = &'i str>,
        find: impl Fn(&Task) -> Option<usize>,
    ) -> Vec<Vec<(usize, &'t Task)>> {
        let machines: HashMap<&str, usize> = machines.into_iter().zip(0..).collect();
        let mut rows = vec![Vec::new(); machines.len()];
        for task in tasks {
            let Task { id, machine, start, end, .. } = task;
            if *start < Decimal::ZERO || end < start {
                self.report(
                    "interval",
                    format!("`{id}` on `{machine}` runs from {} to {}", self.at(*start), self.at(*end)),
                );
            }
            match (machines.get(machine.as_str()), find(task)) {
                (None, _) => self.report("unknown", format!("`{id}` is on `{machine}`, which is no machine")),
                (_, None) => self.report("unknown", format!("`{id}` on `{machine}` is not in the instance")),
                (Some(&row), Some(index)) => rows[row].push((index, task)),
            }
        }
        for row in &mut rows {
            row.sort_by_cached_key(|(_, task)| (task.start.micros(), task.end.micros()));
        }
        rows
    }

    /// Notes the overlaps in a row, but for those among tasks that started before `now`.
    pub fn one_at_a_time(&mut self, row: &[(usize, &Task)], now: Option<Decimal>) {
        let mut running: Option<&Task> = None;
        for &(_, task) in row {
            if let Some(Task { id, machine, end, .. }) = running.filter(|earlier| earlier.end > task.start)
                && Some(task.start) >= now
            {
                let (later, start, end) = (&task.id, self.at(task.start), self.at(*end));
                self.report(
                    "overlap",
                    format!("`{later}` starts on `{machine}` at {start}, before `{id}` ends at {end}"),
                );
            }
            running = Some(running.filter(|earlier| earlier.end > task.end).unwrap_or(task));
        }
    }

    /// Notes a task that does not last `length`.
    pub fn length(&mut self, task: &Task, length: Micros) {
        let actual = task.end.micros() - task.start.micros();
        if actual != length {
            let (actual, length) = (self.span(actual), self.span(length));
            self.report("length", format!("`{}` on `{}` lasts {actual}, not {length}", task.id, task.machine));
        }
    }

    /// Notes a task that does not open with `setup`, or does not then work for `work`.
    pub fn setup_and_work(&mut self, task: &Task, setup: Time, work: Time) {
        if task.setup.micros() != self.micros(setup) {
            let (id, machine, wanted) = (&task.id, &task.machine, self.clock.decimal(setup));
            self.report("setup", format!("`{id}` on `{machine}` has a setup of {}, not {wanted}", task.setup));
        }
        self.length(task, task.setup.micros() + self.micros(work));
    }

    /// Notes a task on a machine that cannot do it.
    pub fn ineligible(&mut self, task: &Task) {
        self.report("eligibility", format!("`{}` cannot run on `{}`", task.id, task.machine));
    }

    /// Notes `what` unless it has one task.
    pub fn exactly_one(&mut self, count: usize, what: impl std::fmt::Display) {
        match count {
            0 => self.report("missing", format!("{what} has no task")),
            1 => {}
            _ => self.report("repeated", format!("{what} has {count} tasks")),
        }
    }

    /// Notes a task that starts before `earlier` has ended.
    pub fn follows(&mut self, task: &Task, earlier: &Task) {
        if task.start < earlier.end {
            let later = format!("`{}` starts on `{}` at {}", task.id, task.machine, self.at(task.start));
            let message =
                format!("{later}, before `{}` ends on `{}` at {}", earlier.id, earlier.machine, self.at(earlier.end));
            self.report("precedence", message);
        }
    }

    /// Whether no rule has been found broken so far.
    pub fn is_clean(&self) -> bool {
        self.broken.is_empty()
    }

    /// The objective, or the broken rules if there are any.
    pub fn finish<'a>(self, values: impl IntoIterator<Item = (&'a str, Decimal)>) -> Result<Objective, Vec<Violation>> {
        if self.broken.is_empty() { Ok(values.into_iter().collect()) } else { Err(self.broken) }
    }
}
