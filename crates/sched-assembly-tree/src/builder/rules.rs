//! The switches that hold for a whole instance.

use std::fmt;
use std::str::FromStr;

use sched_core::toolkit::did_you_mean;
use sched_core::{Decimal, InputError};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The switches that say how batches may run. All are off by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Rules {
    pub(crate) split: bool,
    pub(crate) min_batch_share: Decimal,
    pub(crate) skip_repeat_setup: bool,
    pub(crate) pause_for_downtime: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self { split: false, min_batch_share: 0.1.into(), skip_repeat_setup: false, pause_for_downtime: false }
    }
}

impl Rules {
    /// Whether an operation may run as one batch on each of several machines.
    pub fn split(self, split: bool) -> Self {
        Self { split, ..self }
    }

    /// The least share of its operation that a batch makes; 0.1 by default.
    pub fn min_batch_share(self, share: impl Into<Decimal>) -> Self {
        Self { min_batch_share: share.into(), ..self }
    }

    /// Whether a setup is left out after a batch of the same product.
    pub fn skip_repeat_setup(self, skip_repeat_setup: bool) -> Self {
        Self { skip_repeat_setup, ..self }
    }

    /// Whether a batch may stop for downtime and then go on.
    pub fn pause_for_downtime(self, pause_for_downtime: bool) -> Self {
        Self { pause_for_downtime, ..self }
    }

    /// Sets the three switches as one of the paper's variants has them.
    pub fn variant(self, variant: Variant) -> Self {
        let msc = matches!(variant, Variant::Msc | Variant::BsMsc);
        self.split(matches!(variant, Variant::Bs | Variant::BsMsc)).skip_repeat_setup(msc).pause_for_downtime(msc)
    }
}

/// The paper's four settings of the [`Rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// `standard`: no switch.
    Standard,
    /// `bs`: batch splitting.
    Bs,
    /// `msc`: pauses for downtime and skipped setups.
    Msc,
    /// `bs-msc`: all three.
    BsMsc,
}

impl Variant {
    /// Every variant, in the paper's order.
    pub const ALL: &[Self] = &[Self::Standard, Self::Bs, Self::Msc, Self::BsMsc];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Bs => "bs",
            Self::Msc => "msc",
            Self::BsMsc => "bs-msc",
        }
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Variant {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        Self::ALL.iter().copied().find(|variant| variant.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let remedy = did_you_mean(name, Self::ALL.iter().map(|variant| variant.name()));
            InputError::new("", format!("unknown variant `{name}`"), remedy)
        })
    }
}
