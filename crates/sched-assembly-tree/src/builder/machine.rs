//! Machines, with their downtime and changeovers.

use sched_core::Decimal;
use sched_core::toolkit::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The time that a machine takes to change from one family to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Changeover {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) to: Option<String>,
    pub(crate) time: Decimal,
}

/// Names a window of downtime for reports. It closes nothing by itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stop {
    pub(crate) from: Decimal,
    pub(crate) to: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
}

/// A machine, and when it cannot work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Machine {
    pub(crate) id: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) downtime: Vec<[Decimal; 2]>,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) stops: Vec<Stop>,
    #[serde(default, skip_serializing_if = "json::is_default", deserialize_with = "json::or_default")]
    pub(crate) unlimited: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) changeovers: Vec<Changeover>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) initial_family: Option<String>,
}

impl Machine {
    /// A machine that always works.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            downtime: Vec::new(),
            stops: Vec::new(),
            unlimited: false,
            changeovers: Vec::new(),
            initial_family: None,
        }
    }

    /// Adds a window in which it cannot work. Windows may come in any order and overlap.
    pub fn downtime(mut self, from: impl Into<Decimal>, to: impl Into<Decimal>) -> Self {
        self.downtime.push([from.into(), to.into()]);
        self
    }

    /// Adds [downtime](Self::downtime) that reports tell apart from closed hours, such as a breakdown.
    pub fn stop(mut self, from: impl Into<Decimal>, to: impl Into<Decimal>, reason: Option<&str>) -> Self {
        let (from, to) = (from.into(), to.into());
        self.stops.push(Stop { from, to, reason: reason.map(Into::into) });
        self.downtime(from, to)
    }

    /// Whether it takes any number of batches at once, as a vendor or a drying room does. Each then has its full
    /// setup and no changeover.
    pub fn unlimited(self, unlimited: bool) -> Self {
        Self { unlimited, ..self }
    }

    /// Adds `time` to the setup of a batch of the family `to` that follows one of `from`; `None` is any other family.
    /// The closest row counts: both named, then `to` alone, then `from` alone, then neither.
    pub fn changeover(mut self, from: Option<&str>, to: Option<&str>, time: impl Into<Decimal>) -> Self {
        self.changeovers.push(Changeover { from: from.map(Into::into), to: to.map(Into::into), time: time.into() });
        self
    }

    /// Names the family that it is set up for at the start. Without one, its first batch has no changeover.
    pub fn initial_family(self, family: impl Into<String>) -> Self {
        Self { initial_family: Some(family.into()), ..self }
    }
}
