//! The goals that a caller may rank.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::InputError;
use crate::toolkit::did_you_mean;

/// What the plan of an assembly tree should have little of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Goal {
    /// The weighted time by which orders are late.
    Tardiness,
    /// The last end.
    Makespan,
    /// The sum of all setups and changeovers.
    Setup,
}

impl Goal {
    /// Every goal, in the default order.
    pub const ALL: &[Self] = &[Self::Tardiness, Self::Makespan, Self::Setup];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tardiness => "tardiness",
            Self::Makespan => "makespan",
            Self::Setup => "setup",
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Goal {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        Self::ALL.iter().copied().find(|goal| goal.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let remedy = did_you_mean(name, Self::ALL.iter().map(|goal| goal.name()));
            InputError::new("", format!("unknown goal `{name}`"), remedy)
        })
    }
}
