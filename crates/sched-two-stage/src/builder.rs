//! An instance as the user states it. The JSON file has the same shape.

use sched_core::toolkit::json;
use sched_core::{Decimal, InputError, Problem, TimeUnit};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Instance;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Job {
    pub(crate) id: String,
    pub(crate) parts: Vec<Decimal>,
    pub(crate) assembly: Decimal,
}

/// Collects an [`Instance`]. Nothing is checked until [`build`](Self::build).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Builder {
    problem: String,
    version: json::Version,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time_unit: Option<TimeUnit>,
    #[serde(deserialize_with = "json::count")]
    pub(crate) assembly_machines: u64,
    pub(crate) jobs: Vec<Job>,
}

impl Builder {
    pub(crate) fn new(assembly_machines: u64) -> Self {
        let (problem, version) = (Instance::NAME.into(), json::Version::default());
        Self { problem, version, name: None, time_unit: None, assembly_machines, jobs: Vec::new() }
    }

    /// Names the instance.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Says what the times count.
    pub fn time_unit(self, unit: TimeUnit) -> Self {
        Self { time_unit: Some(unit), ..self }
    }

    /// Adds a job, with its time on each part machine and its assembly time.
    pub fn job(
        mut self,
        id: impl Into<String>,
        parts: impl IntoIterator<Item: Into<Decimal>>,
        assembly: impl Into<Decimal>,
    ) -> Self {
        self.jobs.push(Job {
            id: id.into(),
            parts: parts.into_iter().map(Into::into).collect(),
            assembly: assembly.into(),
        });
        self
    }

    /// The instance, or everything that is wrong with it.
    pub fn build(self) -> Result<Instance, InputError> {
        Instance::new(self)
    }
}
