//! An instance as the user states it, in names and decimal numbers. The JSON file has the same shape.

mod fact;
mod machine;
mod mode;
mod operation;
mod resource;
mod rules;

use jiff::civil::DateTime;
use sched_core::Decimal;
use sched_core::toolkit::json;

pub use self::fact::Fact;
pub(crate) use self::machine::Stop;
pub use self::machine::{Changeover, Machine};
pub use self::mode::{Mode, Need};
pub use self::operation::Operation;
pub use self::resource::Resource;
pub use self::rules::{Rules, Variant};

sched_core::builder!("assembly-tree", {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    start: Option<DateTime>,
    #[serde(skip_serializing_if = "Option::is_none")]
    horizon: Option<Decimal>,
    #[serde(default, skip_serializing_if = "json::is_default", deserialize_with = "json::or_default")]
    rules: Rules,
    machines: Vec<Machine>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    resources: Vec<Resource>,
    operations: Vec<Operation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    progress: Vec<Fact>,
});

impl Builder {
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
