//! The schedules that are below their listed best known values, kept as text that holds nothing of the instance.
//!
//! A file opens with `NAME VALUE LISTED`. Then each job has a line with the starts of its operations, written
//! `START@MACHINE` where there is a choice of machines, and `START+SETUP` where there is a changeover.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use sched_assembly_tree::Instance;
use sched_core::{Problem, Task};

use super::named::{Named, Operation, jobs_of};
use super::score::per_cent;
use crate::report::{Table, fixed};
use crate::subject::files_in;

pub(super) struct Kept {
    pub(super) instance: String,
    pub(super) value: f64,
    /// The best known value when the schedule was found.
    pub(super) listed: f64,
}

impl Kept {
    /// Writes the schedule, unless the folder has one that is as good.
    pub(super) fn keep(&self, shop: &Instance, tasks: &[Task], folder: &Path) -> Result<()> {
        let path = folder.join(self.instance.replace([':', '/', '\\'], "-") + ".txt");
        let earlier = std::fs::read_to_string(&path).ok().and_then(|text| Self::heading(&text));
        if earlier.is_some_and(|earlier| earlier.value <= self.value) {
            return Ok(());
        }
        let tasks: HashMap<&str, &Task> = tasks.iter().map(|task| (task.id.as_str(), task)).collect();
        let word = |operation: &Operation| match (tasks[operation.id.as_str()], operation.modes.len()) {
            (task, 1) if task.setup.is_zero() => task.start.to_string(),
            (task, 1) => format!("{}+{}", task.start, task.setup),
            (task, _) => format!("{}@{}", task.start, task.machine),
        };
        let mut text = format!("{} {} {}\n", self.instance, self.value, self.listed);
        text.extend(jobs_of(shop)?.iter().map(|job| Vec::from_iter(job.iter().map(word)).join(" ") + "\n"));
        let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, text));
        written.with_context(|| format!("cannot write {}", path.display()))
    }

    fn heading(text: &str) -> Option<Self> {
        let [instance, value, listed] = text.lines().next()?.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self { instance: instance.into(), value: value.parse().ok()?, listed: listed.parse().ok()? })
    }

    /// Its heading, if the checker accepts the schedule and finds the value that it states.
    fn checked(text: &str, data: &Path) -> Result<Self> {
        let kept = Self::heading(text).context("line 1 should be an instance's name, its value and the listed one")?;
        let shop = Named::parse(&kept.instance).context("line 1 names no instance of a known form")?.instance(data)?;
        let (jobs, lines) = (jobs_of(&shop)?, Vec::from_iter(text.trim_end().lines().skip(1)));
        ensure!(lines.len() == jobs.len(), "it has {} jobs, and the instance {}", lines.len(), jobs.len());
        let mut tasks = Vec::new();
        for ((job, line), number) in jobs.iter().zip(lines).zip(2..) {
            let words = Vec::from_iter(line.split_whitespace());
            ensure!(words.len() == job.len(), "line {number} should have {} starts", job.len());
            for (operation, word) in job.iter().zip(words) {
                let fault =
                    || format!("line {number}: `{word}` is not a start of {} on one of its machines", operation.id);
                tasks.push(task(operation, word).with_context(fault)?);
            }
        }
        let value = match shop.check_tasks(&tasks) {
            Ok(objective) => objective.iter().next().map_or(f64::NAN, |(_, value)| value.to_f64()),
            Err(broken) => bail!("the checker refuses it: {}", broken[0].message),
        };
        ensure!(value == kept.value, "it states {}, and the checker finds {value}", kept.value);
        Ok(kept)
    }
}

fn task(operation: &Operation, word: &str) -> Option<Task> {
    let (start, mode) = match (word.split_once('@'), &operation.modes[..]) {
        (Some((start, machine)), modes) => (start, modes.iter().find(|mode| mode.machine == machine)?),
        (None, [mode]) => (word, mode),
        (None, _) => return None,
    };
    let (start, setup) = start.split_once('+').unwrap_or((start, "0"));
    let (start, setup) = (i64::from(start.parse::<u32>().ok()?), i64::from(setup.parse::<u32>().ok()?));
    Some(Task::new(&operation.id, &mode.machine, start, start + setup + mode.unit_time).with_setup(setup))
}

/// Checks every schedule in the folder, if there is one, and lists them.
pub(super) fn check(folder: &Path, data: &Path) -> Result<Table> {
    let paths = if folder.exists() { files_in(folder, |name| name.ends_with(".txt"))? } else { Vec::new() };
    let title = format!("Checked schedules below the listed best known value: {}", paths.len());
    let mut table = Table::new(title, ["Instance", "listed", "ours", "gap"]);
    for path in paths {
        let kept = std::fs::read_to_string(&path).map_err(Into::into).and_then(|text| Kept::checked(&text, data));
        let Kept { instance, value, listed } = kept.with_context(|| path.display().to_string())?;
        table.row(instance, [listed.to_string(), value.to_string(), fixed(per_cent(value - listed, listed), 2)]);
    }
    Ok(table)
}
