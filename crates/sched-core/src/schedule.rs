//! The result of a solve, as it is stored.

use std::fmt;

use jiff::civil::DateTime;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::toolkit::json;
use crate::{Clock, Decimal, Goal, InputError, TimeUnit};

/// How much is known about a schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// No schedule is better, by proof.
    Optimal,
    /// It keeps every rule.
    #[default]
    Feasible,
    /// No schedule exists, by proof.
    Infeasible,
    /// None was found, and none was ruled out.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

/// One stretch of work on one machine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Task {
    /// The operation, job, product or order.
    pub id: String,
    /// The machine or line.
    pub machine: String,
    /// The start of the setup.
    pub start: Decimal,
    /// The end of the work.
    pub end: Decimal,
    /// The length of the setup.
    #[serde(default, skip_serializing_if = "Decimal::is_zero")]
    pub setup: Decimal,
    /// The units made.
    #[serde(default = "json::one", skip_serializing_if = "json::is_one", deserialize_with = "json::count")]
    pub quantity: u64,
    /// Which of its operation's modes it runs in, from 1. It is given where several of them share the machine.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<u32>,
    /// The copy of its fixture that the order holds, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixture_copy: Option<u32>,
    /// Whether it started with no setup, after a task of its product that has since left the instance.
    #[serde(default, skip_serializing_if = "json::is_default")]
    pub inherits_setup: bool,
}

impl Task {
    /// A task of one unit, with no setup.
    pub fn new(
        id: impl Into<String>,
        machine: impl Into<String>,
        start: impl Into<Decimal>,
        end: impl Into<Decimal>,
    ) -> Self {
        let (id, machine, start, end) = (id.into(), machine.into(), start.into(), end.into());
        Self {
            id,
            machine,
            start,
            end,
            setup: Decimal::ZERO,
            quantity: 1,
            mode: None,
            fixture_copy: None,
            inherits_setup: false,
        }
    }

    /// The same task, opening with a setup of this length.
    pub fn with_setup(self, setup: impl Into<Decimal>) -> Self {
        Self { setup: setup.into(), ..self }
    }

    /// The same task, making this many units.
    pub fn with_quantity(self, quantity: u64) -> Self {
        Self { quantity, ..self }
    }

    /// The same task, in this mode of its operation, counted from 1.
    pub fn with_mode(self, mode: u32) -> Self {
        Self { mode: Some(mode), ..self }
    }

    /// The same task, holding this copy of its fixture.
    pub fn with_fixture_copy(self, copy: u32) -> Self {
        Self { fixture_copy: Some(copy), ..self }
    }
}

/// Named objective values, the one that counts most first.
#[derive(Clone, Debug, Default, PartialEq, Eq, JsonSchema)]
pub struct Objective(#[schemars(with = "std::collections::BTreeMap<String, Decimal>")] Vec<(String, Decimal)>);

impl Objective {
    /// The value of this name.
    pub fn get(&self, name: &str) -> Option<Decimal> {
        self.iter().find(|&(own, _)| own == name).map(|(_, value)| value)
    }

    /// The value that a schedule's bound speaks of.
    pub fn first(&self) -> Option<Decimal> {
        self.0.first().map(|&(_, value)| value)
    }

    /// Every name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, Decimal)> {
        self.0.iter().map(|(name, value)| (name.as_str(), *value))
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'a> FromIterator<(&'a str, Decimal)> for Objective {
    fn from_iter<I: IntoIterator<Item = (&'a str, Decimal)>>(values: I) -> Self {
        Self(values.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }
}

impl Serialize for Objective {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Objective {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values: Vec<(String, Decimal)> = json::pairs(deserializer)?;
        if values.len() > 16 { Err(de::Error::custom("too many objectives")) } else { Ok(Self(values)) }
    }
}

/// One schedule of a Pareto front.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Point {
    /// Its objective values.
    #[serde(default)]
    pub objective: Objective,
    /// Its tasks.
    pub tasks: Vec<Task>,
}

/// When a customer's order is ready, in a plan with dates.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OrderEnd {
    /// The order.
    pub id: String,
    /// The end of its last operation.
    #[schemars(with = "String")]
    pub end: DateTime,
    /// Whether that is after its due date.
    pub late: bool,
}

impl OrderEnd {
    /// An order's end.
    pub fn new(id: impl Into<String>, end: DateTime, late: bool) -> Self {
        Self { id: id.into(), end, late }
    }
}

/// A method's answer: tasks with their objective and bound, or the reason that there are none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Schedule {
    pub(crate) problem: String,
    pub(crate) version: json::Version,
    pub(crate) method: String,
    pub(crate) seed: u64,
    pub(crate) seconds: f64,
    pub(crate) status: Status,
    /// With `time_unit`, what its times mean in a plan with dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub(crate) start: Option<DateTime>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time_unit: Option<TimeUnit>,
    /// The moment of replanning. Tasks that start before it are facts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) now: Option<Decimal>,
    /// The goals by rank, where that is not the default.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) goals: Vec<Goal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    #[serde(skip_serializing_if = "Objective::is_empty")]
    pub(crate) objective: Objective,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bound: Option<Decimal>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) orders: Vec<OrderEnd>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) tasks: Option<Vec<Task>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) front: Vec<Point>,
}

impl Schedule {
    /// A plan made elsewhere, to check or to start from.
    pub fn from_tasks(problem: &str, tasks: Vec<Task>) -> Self {
        Self { problem: problem.to_owned(), tasks: Some(tasks), ..Self::default() }
    }

    /// The same plan, saying that its times count this unit from this date.
    pub fn dated(self, start: DateTime, unit: TimeUnit) -> Self {
        Self { start: Some(start), time_unit: Some(unit), ..self }
    }

    /// The same plan, saying that it was replanned at this moment.
    pub fn replanned_at(self, now: impl Into<Decimal>) -> Self {
        Self { now: Some(now.into()), ..self }
    }

    /// The same plan of this family, with the objective values that the checker gave.
    #[doc(hidden)]
    pub fn checked(self, problem: &str, objective: Objective) -> Self {
        Self { problem: problem.to_owned(), objective, ..self }
    }

    /// The moment at which it was replanned. The checker takes tasks that start before it as facts.
    pub fn now(&self) -> Option<Decimal> {
        self.now
    }

    /// The goals by rank; empty for the default order.
    pub fn goals(&self) -> &[Goal] {
        &self.goals
    }

    /// The value that the bound speaks of: that of the first goal. On a front it is that of the last point.
    pub fn bounded_value(&self) -> Option<Decimal> {
        let objective = self.front.last().map_or(&self.objective, |point| &point.objective);
        let value = |goal: &Goal| match goal {
            Goal::Tardiness => objective.get("weighted_tardiness"),
            Goal::Makespan => objective.get("makespan"),
            Goal::Setup => Some(Decimal::from_micros(self.tasks().iter().map(|task| task.setup.micros()).sum())),
        };
        self.goals.iter().find_map(value).or(objective.first())
    }

    /// The date and time of its 0, in a plan with dates.
    pub fn start(&self) -> Option<DateTime> {
        self.start
    }

    /// The meaning of its own times.
    pub fn clock(&self) -> Clock {
        Clock { decimals: crate::decimal::MAX_DECIMALS, unit: self.time_unit, start: self.start }
    }

    /// The plan with the same dates on another clock. If that changes its times, only its tasks are kept.
    pub fn on_clock(&self, clock: Clock) -> Self {
        let own = self.clock();
        let (Some(((start, unit), (own_start, own_unit))), Some(tasks)) =
            (clock.start.zip(clock.unit).zip(own.start.zip(own.unit)), &self.tasks)
        else {
            return self.clone();
        };
        if (start, unit) == (own_start, own_unit) {
            return self.clone();
        }
        let length = |time: Decimal| time.micros() * i128::from(own_unit.seconds());
        let shift = own_start.duration_since(start).as_micros();
        let moved = |task: &Task| Task {
            start: clock.nearest(length(task.start) + shift),
            end: clock.nearest(length(task.end) + shift),
            setup: clock.nearest(length(task.setup)),
            ..task.clone()
        };
        let now = self.now.map(|now| clock.nearest(length(now) + shift));
        Self { now, ..Self::from_tasks(&self.problem, tasks.iter().map(moved).collect()).dated(start, unit) }
    }

    /// Reads a schedule file.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        json::read(text, None)
    }

    /// The schedule file.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// The JSON Schema of schedule files.
    pub fn json_schema() -> String {
        json::write(&json::schema::<Self>("A sched schedule"))
    }

    /// The family's name.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// The method that made it.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// The seed that the method was given.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The wall time that the solve took.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// What is known about it.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why there are no tasks; `None` if a schedule was found.
    pub fn reason(&self) -> Option<&str> {
        self.tasks.is_none().then(|| self.reason.as_deref().unwrap_or("the file has no `tasks`"))
    }

    /// The objective values; empty if no schedule was found.
    pub fn objective(&self) -> &Objective {
        &self.objective
    }

    /// A proved bound on the first objective, or on the first of its [`goals`](Self::goals): no schedule is better.
    pub fn bound(&self) -> Option<Decimal> {
        self.bound
    }

    /// The distance between the first objective and its bound, as a share of the larger. On a front it is measured
    /// at the point nearest the bound.
    pub fn gap(&self) -> Option<f64> {
        let (value, bound) = (self.bounded_value()?.to_f64(), self.bound?.to_f64());
        Some(if value == bound { 0.0 } else { (value - bound).abs() / value.max(bound) })
    }

    /// The tasks; empty if no schedule was found.
    pub fn tasks(&self) -> &[Task] {
        self.tasks.as_deref().unwrap_or_default()
    }

    /// The Pareto front, for a family with two objectives of equal rank.
    pub fn front(&self) -> &[Point] {
        &self.front
    }

    /// The schedule of one point of the front, counting from 0.
    pub fn point(&self, index: usize) -> Option<Self> {
        let point = self.front.get(index)?.clone();
        let status = if self.front.len() == 1 { self.status } else { Status::Feasible };
        Some(Self {
            status,
            objective: point.objective.clone(),
            tasks: Some(point.tasks.clone()),
            front: vec![point],
            ..self.clone()
        })
    }

    /// When each order ends, in a plan with dates.
    pub fn orders(&self) -> &[OrderEnd] {
        &self.orders
    }
}
