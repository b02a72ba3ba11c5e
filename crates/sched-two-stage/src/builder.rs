//! An instance as the user states it. The JSON file has the same shape.

use sched_core::Decimal;
use sched_core::toolkit::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Job {
    pub(crate) id: String,
    pub(crate) parts: Vec<Decimal>,
    pub(crate) assembly: Decimal,
}

sched_core::builder!("two-stage", {
    #[serde(deserialize_with = "json::count")]
    assembly_machines: u64,
    jobs: Vec<Job>,
});

impl Builder {
    pub(crate) fn new(assembly_machines: u64) -> Self {
        Self { assembly_machines, ..Self::empty() }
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
}
