//! An instance as the user states it, in names and decimal numbers. The JSON file has the same shape.

use std::fmt;
use std::str::FromStr;

use jiff::civil::DateTime;
use sched_core::toolkit::{did_you_mean, json};
use sched_core::{Decimal, InputError, TimeUnit};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The family's name in files.
pub(crate) const FAMILY: &str = "assembly-tree";

/// A machine, and when it cannot work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Machine {
    pub(crate) id: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) downtime: Vec<[Decimal; 2]>,
}

impl Machine {
    /// A machine that always works.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), downtime: Vec::new() }
    }

    /// Adds a window in which it cannot work. Windows may come in any order and overlap.
    pub fn downtime(mut self, from: impl Into<Decimal>, to: impl Into<Decimal>) -> Self {
        self.downtime.push([from.into(), to.into()]);
        self
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mode {
    pub(crate) machine: String,
    #[serde(default, skip_serializing_if = "Decimal::is_zero", deserialize_with = "json::or_default")]
    pub(crate) setup: Decimal,
    pub(crate) unit_time: Decimal,
}

/// The making of some units of one product.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Operation {
    pub(crate) id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) order: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) product: Option<String>,
    #[serde(default = "json::one", skip_serializing_if = "json::is_one", deserialize_with = "json::count")]
    pub(crate) quantity: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "json::or_default")]
    pub(crate) after: Vec<String>,
    #[serde(default, skip_serializing_if = "Decimal::is_zero", deserialize_with = "json::or_default")]
    pub(crate) release: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) deadline: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) due: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) weight: Option<Decimal>,
    pub(crate) modes: Vec<Mode>,
}

impl Operation {
    /// An operation of one unit, which still needs a [`mode`](Self::mode).
    pub fn new(id: impl Into<String>) -> Self {
        let (id, after, modes, release) = (id.into(), Vec::new(), Vec::new(), Decimal::ZERO);
        Self {
            id,
            order: None,
            product: None,
            quantity: 1,
            after,
            release,
            deadline: None,
            due: None,
            weight: None,
            modes,
        }
    }

    /// Lets it run on `machine`, where a batch of b units takes `setup + b * unit_time`.
    pub fn mode(
        mut self,
        machine: impl Into<String>,
        setup: impl Into<Decimal>,
        unit_time: impl Into<Decimal>,
    ) -> Self {
        self.modes.push(Mode { machine: machine.into(), setup: setup.into(), unit_time: unit_time.into() });
        self
    }

    /// Names what it makes, so that a setup can be skipped after the same product.
    pub fn product(self, product: impl Into<String>) -> Self {
        Self { product: Some(product.into()), ..self }
    }

    /// Names the customer's order that it belongs to, for charts and reports.
    pub fn order(self, order: impl Into<String>) -> Self {
        Self { order: Some(order.into()), ..self }
    }

    /// Sets the number of units.
    pub fn quantity(self, quantity: u64) -> Self {
        Self { quantity, ..self }
    }

    /// Makes it wait until all of another operation has ended.
    pub fn after(mut self, operation: impl Into<String>) -> Self {
        self.after.push(operation.into());
        self
    }

    /// Keeps it from starting before this time.
    pub fn release(self, release: impl Into<Decimal>) -> Self {
        Self { release: release.into(), ..self }
    }

    /// Requires it to end by this time.
    pub fn deadline(self, deadline: impl Into<Decimal>) -> Self {
        Self { deadline: Some(deadline.into()), ..self }
    }

    /// Asks for it to end by this time. Weighted tardiness then ranks before the makespan.
    pub fn due(self, due: impl Into<Decimal>) -> Self {
        Self { due: Some(due.into()), ..self }
    }

    /// Sets the cost of each unit of time past its [`due`](Self::due) time; 1 by default.
    pub fn weight(self, weight: impl Into<Decimal>) -> Self {
        Self { weight: Some(weight.into()), ..self }
    }
}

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
    pub(crate) operations: Vec<Operation>,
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
            operations: vec![],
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

    /// Adds an operation.
    pub fn operation(mut self, operation: Operation) -> Self {
        self.operations.push(operation);
        self
    }
}
