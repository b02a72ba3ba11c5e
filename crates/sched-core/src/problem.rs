//! The trait that lets every family be treated alike.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::toolkit::{Header, did_you_mean, json};
use crate::{
    Changes, Chart, Clock, Completion, Decimal, InputError, Method, Objective, Options, OrderEnd, Parameter, Point,
    Schedule, Settings, SolveError, Status, Table, Task, Violation,
};

/// Schedules from other tools give means as floats.
const OBJECTIVE_TOLERANCE: f64 = 1e-3;

/// An instance of one problem family. Only the `sched` crates implement this trait, so it may gain items.
pub trait Problem: Sized + Send + Sync + 'static {
    /// The family's name: the `problem` field of its files.
    const NAME: &'static str;
    /// Whether a larger first objective is better.
    const MAXIMISES: bool = false;
    /// Whether its schedules hold a Pareto front.
    const HAS_FRONT: bool = false;
    /// Its methods, `auto` first.
    const METHODS: &'static [Method<Self>];
    /// The parameters of [`generate`](Self::generate).
    const GENERATOR: &'static [Parameter];

    /// The instance as the user states it, which is also the shape of its file.
    #[doc(hidden)]
    type Builder: Clone + Serialize + DeserializeOwned + JsonSchema;

    #[doc(hidden)]
    fn from_builder(builder: Self::Builder) -> Result<Self, InputError>;

    #[doc(hidden)]
    fn stated(&self) -> Cow<'_, Self::Builder>;

    #[doc(hidden)]
    fn header(&self) -> &Header;

    /// Reads an instance file.
    fn from_json(text: &str) -> Result<Self, InputError> {
        Self::from_builder(json::read(text, Some(Self::NAME))?)
    }

    /// The instance file.
    fn to_json(&self) -> String {
        json::write(&self.stated())
    }

    /// The JSON Schema of its instance files.
    fn json_schema() -> String {
        let mut schema = json::schema::<Self::Builder>(&format!("A sched instance: {}", Self::NAME));
        schema["properties"]["problem"]["const"] = Self::NAME.into();
        json::write(&schema)
    }

    /// A small built-in instance.
    fn example() -> Self;

    /// A random instance by the paper's recipe, with these names and values for its [`GENERATOR`](Self::GENERATOR).
    fn generate(settings: &[(&str, &str)], seed: u64) -> Result<Self, InputError> {
        Self::generate_from(&Settings::new(Self::GENERATOR, settings)?, seed)
    }

    #[doc(hidden)]
    fn generate_from(settings: &Settings, seed: u64) -> Result<Self, InputError>;

    /// The name that the instance gives itself.
    fn name(&self) -> Option<&str> {
        self.header().name.as_deref()
    }

    /// About how many tasks a schedule has.
    fn task_count(&self) -> usize;

    /// What a task's `id` may be.
    #[doc(hidden)]
    fn task_ids(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Its size in words.
    fn describe(&self) -> String;

    /// What reading changed, such as rounding, for the user to know.
    fn notes(&self) -> &[String] {
        &self.header().notes
    }

    /// The meaning of its times.
    fn clock(&self) -> Clock {
        self.header().clock
    }

    /// The objective of these tasks, or every rule that they break.
    fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>>;

    /// As [`check_tasks`](Self::check_tasks), but tasks that start before `now` are facts, which no rule can break.
    #[doc(hidden)]
    fn check_replanned(&self, tasks: &[Task], _now: Option<Decimal>) -> Result<Objective, Vec<Violation>> {
        self.check_tasks(tasks)
    }

    /// What a Gantt chart of these tasks shows.
    fn chart(&self, tasks: &[Task]) -> Chart;

    /// When each order is ready, with these tasks.
    fn completions(&self, tasks: &[Task]) -> Vec<Completion> {
        Completion::of_tasks(self.task_ids().into_iter().map(|id| (id, None)), tasks)
    }

    /// What else people want to know about these tasks.
    fn tables(&self, _tasks: &[Task]) -> Vec<Table> {
        Vec::new()
    }

    /// As [`tables`](Self::tables), for tasks that were replanned at `now`.
    fn replanned_tables(&self, tasks: &[Task], _now: Decimal) -> Vec<Table> {
        self.tables(tasks)
    }

    /// What differs between an old plan's tasks and a new one's.
    fn changes(&self, old: &[Task], new: &[Task]) -> Vec<Table> {
        self.compare(old, new, None).map(|changes| changes.tables).unwrap_or_default()
    }

    /// As [`changes`](Self::changes), with counts, and without what was over by `now`.
    #[doc(hidden)]
    fn compare(&self, _old: &[Task], _new: &[Task], _now: Option<Decimal>) -> Option<Changes> {
        None
    }

    #[doc(hidden)]
    fn order_ends(&self, _tasks: &[Task]) -> Vec<OrderEnd> {
        Vec::new()
    }

    /// For a first objective that is a mean: the sum that it is rounded from, in millionths.
    #[doc(hidden)]
    fn exact_sum(_tasks: &[Task]) -> i128 {
        0
    }

    /// The method of this name.
    fn method(name: &str) -> Result<Method<Self>, InputError> {
        Self::METHODS.iter().find(|method| method.name() == name).copied().ok_or_else(|| {
            let remedy = did_you_mean(name, Self::METHODS.iter().map(Method::name));
            InputError::new("", format!("{} has no method `{name}`", Self::NAME), remedy)
        })
    }

    /// Solves the instance with `auto`.
    fn solve(&self, options: &Options) -> Result<Schedule, SolveError> {
        self.solve_with("auto", options)
    }

    /// Solves the instance with the method of this name.
    fn solve_with(&self, method: &str, options: &Options) -> Result<Schedule, SolveError> {
        Self::method(method)?.solve(self, options)
    }

    /// The objective of a schedule, or every rule that it breaks, counting false claims about its objective, its
    /// bound and its front.
    fn check(&self, schedule: &Schedule) -> Result<Objective, Vec<Violation>> {
        if ![Self::NAME, ""].contains(&schedule.problem()) {
            let message = format!("the schedule is for {}, the instance is {}", schedule.problem(), Self::NAME);
            return Err(vec![Violation { rule: "problem", message }]);
        }
        if let Some(reason) = schedule.reason() {
            return Err(vec![Violation { rule: "missing", message: format!("there is no schedule: {reason}") }]);
        }
        let mut broken = Vec::new();
        let mut checked = schedule.on_clock(self.clock());
        recompute(self.check_replanned(checked.tasks(), checked.now), &mut checked.objective, "", &mut broken);
        for (index, point) in checked.front.iter_mut().enumerate() {
            let place = format!("point {}: ", index + 1);
            recompute(self.check_tasks(&point.tasks), &mut point.objective, &place, &mut broken);
        }
        if broken.is_empty() {
            broken = false_claims::<Self>(&checked);
        }
        if broken.is_empty() { Ok(checked.objective) } else { Err(broken) }
    }
}

/// Replaces the `claimed` objective with the true one, and notes where they differ.
fn recompute(
    verdict: Result<Objective, Vec<Violation>>,
    claimed: &mut Objective,
    at: &str,
    broken: &mut Vec<Violation>,
) {
    match verdict {
        Ok(actual) => {
            for (name, value) in actual.iter() {
                let is_off = |claim: &Decimal| (claim.to_f64() - value.to_f64()).abs() >= OBJECTIVE_TOLERANCE;
                if let Some(claim) = claimed.get(name).filter(is_off) {
                    let message = format!("{at}{name} is {value}, not the claimed {claim}");
                    broken.push(Violation { rule: "objective", message });
                }
            }
            *claimed = actual;
        }
        Err(found) => {
            broken.extend(found.into_iter().map(|v| Violation { message: format!("{at}{}", v.message), ..v }))
        }
    }
}

/// What a schedule with true objective values wrongly says about its bound and its front.
pub(crate) fn false_claims<P: Problem>(schedule: &Schedule) -> Vec<Violation> {
    let mut broken = Vec::new();
    let mut add = |rule: &'static str, message: String| broken.push(Violation { rule, message });
    let mean = |point: &Point| (point.objective.first(), P::exact_sum(&point.tasks));
    let count = |point: &Point| point.objective.iter().last().map(|(_, value)| value);
    if schedule.front.first().is_some_and(|first| first.objective != schedule.objective) {
        add("front", "the top schedule is not the first of the front".into());
    }
    for (index, pair) in schedule.front.windows(2).enumerate() {
        if !(mean(&pair[0]) > mean(&pair[1]) && count(&pair[0]) < count(&pair[1])) {
            add("front", format!("points {} and {} are out of order, or one dominates", index + 1, index + 2));
        }
    }
    if let (Some(best), Some(bound)) = (schedule.bounded_value(), schedule.bound) {
        let slack = (best.to_f64() - bound.to_f64()) * if P::MAXIMISES { -1.0 } else { 1.0 };
        if slack <= -OBJECTIVE_TOLERANCE {
            add("bound", format!("the schedule's {best} is better than its bound {bound}"));
        } else if schedule.status == Status::Optimal && slack >= OBJECTIVE_TOLERANCE {
            add("bound", format!("the schedule is called optimal, but its {best} is not its bound {bound}"));
        }
    }
    broken
}
