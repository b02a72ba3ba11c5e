//! An instance as the user states it, in names and decimal numbers. The JSON file has the same shape.

mod fact;
mod machine;
mod mode;
mod operation;
mod resource;
mod rules;

use jiff::civil::DateTime;
use sched_core::toolkit::json;
use sched_core::{Decimal, TimeUnit};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use self::fact::Fact;
pub use self::machine::Machine;
pub(crate) use self::machine::Stop;
pub use self::mode::Mode;
pub(crate) use self::mode::Need;
pub use self::operation::Operation;
pub use self::resource::Resource;
pub use self::rules::{Rules, Variant};

/// The family's name in files.
pub(crate) const FAMILY: &str = "assembly-tree";

/// Collects an [`Instance`](crate::Instance). Nothing is checked until [`build`](Self::build).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Builder {
    problem: String,
    version: json::Version,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time_unit: Option<TimeUnit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub(crate) start: Option<DateTime>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) horizon: Option<Decimal>,
    #[serde(default, skip_serializing_if = "json::is_default", deserialize_with = "json::or_default")]
    pub(crate) rules: Rules,
    pub(crate) machines: Vec<Machine>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) resources: Vec<Resource>,
    pub(crate) operations: Vec<Operation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) progress: Vec<Fact>,
}

impl Builder {
    pub(crate) fn new() -> Self {
        let (problem, version, rules) = (FAMILY.into(), json::Version::default(), Rules::default());
        Self {
            problem,
            version,
            name: None,
            time_unit: None,
            start: None,
            horizon: None,
            rules,
            machines: vec![],
            resources: vec![],
            operations: vec![],
            progress: vec![],
        }
    }

    /// Names the instance.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Says what the times count.
    pub fn time_unit(self, unit: TimeUnit) -> Self {
        Self { time_unit: Some(unit), ..self }
    }

    /// Gives time 0 a wall-clock date, which needs a [`time_unit`](Self::time_unit).
    pub fn start(self, start: DateTime) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Says that downtime is stated up to this time, so that nothing may end later.
    pub fn horizon(self, horizon: impl Into<Decimal>) -> Self {
        Self { horizon: Some(horizon.into()), ..self }
    }

    /// Sets the rules.
    pub fn rules(self, rules: Rules) -> Self {
        Self { rules, ..self }
    }

    /// Adds a machine.
    pub fn machine(mut self, machine: Machine) -> Self {
        self.machines.push(machine);
        self
    }

    /// Adds people or tools.
    pub fn resource(mut self, resource: Resource) -> Self {
        self.resources.push(resource);
        self
    }

    /// Adds what the floor reports of an operation. The instance is then solved with
    /// [`Options::now`](crate::Options::now).
    pub fn progress(mut self, fact: Fact) -> Self {
        self.progress.push(fact);
        self
    }

    /// Adds an operation.
    pub fn operation(mut self, operation: Operation) -> Self {
        self.operations.push(operation);
        self
    }
}
