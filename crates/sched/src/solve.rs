//! Solving, replanning and checking.

use std::time::{Duration, Instant};

use sched_core::toolkit::counted;
use sched_core::{Decimal, Options, Schedule, Status};

use crate::moment::Coverage;
use crate::problem::AnyProblem;
use crate::{Error, Family, FileKind, Instance, Moment, Plan, SolveOptions, Source, StoredPlan};

/// The tasks on a wrong machine that a replan names.
const MOST_NAMED: usize = 20;

impl Instance {
    /// Finds a plan, or replans an earlier one.
    pub fn solve(&self, options: &SolveOptions) -> Result<Plan, Error> {
        let started = options.started.unwrap_or_else(Instant::now);
        solve(self.covering(options.coverage())?, options, started)
    }

    /// The plan with its true objective, or an error with the [rules that it breaks](Error::violations). What started
    /// before the plan's own moment of replanning is taken as fact.
    pub fn check(&self, plan: impl Into<StoredPlan>) -> Result<Plan, Error> {
        self.check_at(plan, None)
    }

    /// As [`check`](Self::check), with another moment of replanning.
    pub fn check_at(&self, plan: impl Into<StoredPlan>, now: Option<Moment>) -> Result<Plan, Error> {
        let plan = plan.into();
        check(self.covering(coverage_of(plan.schedule(), now))?, &plan, now)
    }

    /// A plan that an earlier solve made, unchecked, with the [schedules](Plan::compared_schedules) that it was compared with.
    #[doc(hidden)]
    pub fn restore(&self, schedule: Schedule, [previous, kept]: [Option<Schedule>; 2]) -> Result<Plan, Error> {
        let instance = self.covering(coverage_of(&schedule, None))?;
        Ok(Plan { previous, kept, ..Plan::new(instance, schedule) })
    }
}

impl Source {
    /// As [`Instance::solve`], but a workbook is exploded only once.
    pub fn solve(&self, options: &SolveOptions) -> Result<Plan, Error> {
        let started = options.started.unwrap_or_else(Instant::now);
        solve(self.instance_for(options.coverage())?, options, started)
    }

    /// As [`Instance::check_at`], but a workbook is exploded only once.
    pub fn check(&self, plan: impl Into<StoredPlan>, now: Option<Moment>) -> Result<Plan, Error> {
        let plan = plan.into();
        check(self.instance_for(coverage_of(plan.schedule(), now))?, &plan, now)
    }
}

fn coverage_of(plan: &Schedule, now: Option<Moment>) -> Coverage<'_> {
    let replanned = plan.now().and_then(|now| plan.clock().exact_date(now)).map(Moment::Date);
    Coverage { plan: Some(plan), now: now.or(replanned), is_just_in_time: false }
}

fn matched(plan: &StoredPlan, instance: &Instance) -> Result<Schedule, Error> {
    if plan.schedule().start().is_some() && instance.clock().start().is_none() {
        return Err(Error::input("", "the plan has dates, and the instance has none", "give --start"));
    }
    Ok(plan.for_problem(instance.problem()))
}

fn check(instance: Instance, plan: &StoredPlan, now: Option<Moment>) -> Result<Plan, Error> {
    let now = now.map(|now| now.on(instance.clock())).transpose()?;
    let schedule = now.into_iter().fold(matched(plan, &instance)?, Schedule::replanned_at);
    let objective = instance.problem().check(&schedule).map_err(Error::broken)?;
    let schedule = schedule.checked(instance.family().name(), objective);
    Ok(Plan::new(instance, schedule))
}

fn solve(instance: Instance, given: &SolveOptions, started: Instant) -> Result<Plan, Error> {
    let (problem, family, clock) = (instance.problem(), instance.family(), instance.clock());
    if given.point.is_some() && !family.has_front() {
        let cause = format!("--point picks from a Pareto front, and {family} has none");
        return Err(Error::input("", cause, "leave it out"));
    }
    let (method, is_tree) =
        (problem.method(given.method.as_deref().unwrap_or("auto"))?, family == Family::AssemblyTree);
    let takes_a_plan = ["auto", "milp"].contains(&method) || is_tree && ["cp", "ts", "ga"].contains(&method);
    if given.previous.is_some() && !takes_a_plan {
        return Err(Error::input("", format!("`{method}` builds its own start"), "leave out --from, or use `auto`"));
    }
    let previous = given.previous.as_ref().map(|plan| matched(plan, &instance)).transpose()?;
    let now = given.now.map(|now| now.on(clock)).transpose()?;
    let buffer = given.buffer.map(|buffer| buffer.on(clock)).transpose()?;
    let writing = writing_time(problem.task_count(), &given.outputs, previous.is_some());
    let limit = given.time_limit.map(|limit| limit - writing.min(limit / 2));
    let mut options = previous.iter().cloned().fold(given.options.clone().started_at(started), Options::warm_start);
    options = buffer.into_iter().fold(now.into_iter().fold(options, Options::now), Options::just_in_time);
    options = limit.into_iter().fold(options, Options::time_limit);
    let tell = |notes: Vec<String>| Vec::from_iter(notes.iter().map(|note| instance.origin.options.tell(note)));
    let mut notes = tell(previous.as_ref().map(|plan| mending_notes(problem, plan, now)).unwrap_or_default());
    // What a change bought is measured against the old order of work under today's facts.
    let keeps_order = is_tree && previous.is_some() && method == "auto" && !given.skips_comparison;
    let kept = keeps_order.then(|| problem.solve(method, &options.clone().iterations(0))).transpose()?;
    if let Some(listener) = given.listener.clone() {
        options = options.on_progress(move |progress| listener(progress, clock));
    }
    let (schedule, point_notes) = chosen_point(problem.solve(method, &options)?, given.point);
    notes.extend(tell(point_notes));
    Ok(Plan { previous, kept, notes, started: given.started, ..Plan::new(instance, schedule) })
}

/// About how long these files take for so many tasks. All but JSON have tables, and so does a comparison.
fn writing_time(tasks: usize, outputs: &[FileKind], compares: bool) -> Duration {
    let microseconds = |kind: &FileKind| match kind {
        FileKind::Xlsx => 45,
        FileKind::Html | FileKind::Svg => 15,
        FileKind::Csv => 6,
        _ => 3,
    };
    let has_tables = outputs.iter().any(|&kind| compares || kind != FileKind::Json);
    Duration::from_micros(tasks as u64 * (18 * u64::from(has_tables) + outputs.iter().map(microseconds).sum::<u64>()))
}

fn mending_notes(problem: &dyn AnyProblem, previous: &Schedule, now: Option<Decimal>) -> Vec<String> {
    if now.is_none() {
        let broken = problem.check(previous).err().unwrap_or_default();
        let count = counted(broken.len(), "rule");
        let note = |first| format!("the starting plan is mended, since it breaks {count}; the first is {first}");
        return Vec::from_iter(broken.first().map(note));
    }
    let broken = problem.check_tasks(previous.tasks(), now).err().unwrap_or_default();
    let misplaced = broken.iter().filter(|violation| violation.rule == "eligibility").take(MOST_NAMED);
    misplaced.map(|task| format!("{}; it keeps its place in time, on a machine that can", task.message)).collect()
}

/// The front's length is known only after the search, so a number past its end must not lose the result.
fn chosen_point(schedule: Schedule, number: Option<usize>) -> (Schedule, Vec<String>) {
    let (Some(number), length @ 1..) = (number, schedule.front().len()) else { return (schedule, Vec::new()) };
    let (kept, mut notes) = (number.clamp(1, length), Vec::new());
    if number > length {
        notes.push(format!("the front has no point {number}, so its last, {length}, is kept"));
    } else if length > 1 {
        notes.push(format!("point {kept} of {length} is kept"));
    }
    if length > 1 && schedule.status() == Status::Optimal {
        notes.push("the front is proved, so no plan beats this point on both objectives".into());
    }
    (schedule.point(kept - 1).unwrap_or(schedule), notes)
}
