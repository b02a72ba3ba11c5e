//! People and tools.

use sched_core::Decimal;
use sched_core::toolkit::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A count as files write it, so that `2.0` reads as 2.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub(crate) struct Count(#[serde(deserialize_with = "json::count")] pub(crate) u64);

/// People or tools of one kind, which [modes](crate::Mode::needs) need beside their machine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Resource {
    pub(crate) id: String,
    #[serde(deserialize_with = "json::count")]
    pub(crate) capacity: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) changes: Vec<(Decimal, Decimal, Count)>,
    #[serde(default, skip_serializing_if = "json::is_default", deserialize_with = "json::or_default")]
    pub(crate) tool: bool,
}

impl Resource {
    /// So many people, who are always there.
    pub fn new(id: impl Into<String>, capacity: u64) -> Self {
        Self { id: id.into(), capacity, changes: Vec::new(), tool: false }
    }

    /// Gives it another capacity in a window, which may not overlap another. At 0, work that needs it cannot go on.
    pub fn change(mut self, from: impl Into<Decimal>, to: impl Into<Decimal>, capacity: u64) -> Self {
        self.changes.push((from.into(), to.into(), Count(capacity)));
        self
    }

    /// Whether it is a tool, which a paused batch keeps. People are free meanwhile.
    pub fn tool(self, tool: bool) -> Self {
        Self { tool, ..self }
    }
}
