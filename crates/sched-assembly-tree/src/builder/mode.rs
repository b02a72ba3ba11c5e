//! The ways in which an operation can run.

use sched_core::Decimal;
use sched_core::toolkit::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// People or tools that a mode needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Need {
    pub(crate) resource: String,
    #[serde(default = "json::one", skip_serializing_if = "json::is_one", deserialize_with = "json::count")]
    pub(crate) amount: u64,
    #[serde(default, skip_serializing_if = "json::is_default", deserialize_with = "json::or_default")]
    pub(crate) setup_only: bool,
}

/// One way to run an operation. After its setup, a batch of b units takes `fixed_time + ceil(b / load) * unit_time`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Mode {
    pub(crate) machine: String,
    #[serde(default, skip_serializing_if = "Decimal::is_zero", deserialize_with = "json::or_default")]
    pub(crate) setup: Decimal,
    pub(crate) unit_time: Decimal,
    #[serde(default, skip_serializing_if = "Decimal::is_zero", deserialize_with = "json::or_default")]
    pub(crate) fixed_time: Decimal,
    #[serde(default = "json::one", skip_serializing_if = "json::is_one", deserialize_with = "json::count")]
    pub(crate) load: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) needs: Vec<Need>,
}

impl Mode {
    /// A mode that needs only its machine.
    pub fn new(machine: impl Into<String>, setup: impl Into<Decimal>, unit_time: impl Into<Decimal>) -> Self {
        let (machine, setup, unit_time) = (machine.into(), setup.into(), unit_time.into());
        Self { machine, setup, unit_time, fixed_time: Decimal::ZERO, load: 1, needs: Vec::new() }
    }

    /// Adds a time that every batch takes, whatever its size. Unlike a setup, it is never skipped.
    pub fn fixed_time(self, time: impl Into<Decimal>) -> Self {
        Self { fixed_time: time.into(), ..self }
    }

    /// Says that the unit time is for up to this many units together, as in an oven.
    pub fn load(self, load: u64) -> Self {
        Self { load, ..self }
    }

    /// Makes it need this much of a [`Resource`](crate::Resource) for its setup and work.
    pub fn needs(mut self, resource: impl Into<String>, amount: u64) -> Self {
        self.needs.push(Need { resource: resource.into(), amount, setup_only: false });
        self
    }

    /// Makes it need this much of a [`Resource`](crate::Resource) for its setup alone.
    pub fn setup_needs(mut self, resource: impl Into<String>, amount: u64) -> Self {
        self.needs.push(Need { resource: resource.into(), amount, setup_only: true });
        self
    }
}
