//! What the floor reports.

use sched_core::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::resource::Count;

/// The report that an operation has started. In a replan it outranks both the rules and the old plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Fact {
    pub(crate) operation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) machine: Option<String>,
    pub(crate) start: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) end: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) done: Option<Count>,
}

impl Fact {
    /// The operation started at this time, and is still running.
    pub fn new(operation: impl Into<String>, start: impl Into<Decimal>) -> Self {
        Self { operation: operation.into(), machine: None, start: start.into(), end: None, done: None }
    }

    /// Names its machine. That is otherwise the old plan's, or the only one that can do it.
    pub fn machine(self, machine: impl Into<String>) -> Self {
        Self { machine: Some(machine.into()), ..self }
    }

    /// Says when it ended.
    pub fn end(self, end: impl Into<Decimal>) -> Self {
        Self { end: Some(end.into()), ..self }
    }

    /// Says how many units of a running operation are made by the moment of replanning; none by default.
    pub fn done(self, units: u64) -> Self {
        Self { done: Some(Count(units)), ..self }
    }
}
