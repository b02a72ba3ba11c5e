//! Operations.

use sched_core::Decimal;
use sched_core::toolkit::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::mode::Mode;
use super::resource::Count;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pin {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) machine: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) start: Option<Decimal>,
}

/// Tells reports that the release is the arrival of an item, without which it would be `since`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Awaited {
    pub(crate) item: String,
    #[serde(default, skip_serializing_if = "Decimal::is_zero", deserialize_with = "json::or_default")]
    pub(crate) since: Decimal,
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
    pub(crate) awaits: Option<Awaited>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) deadline: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) due: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) weight: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) family: Option<String>,
    #[serde(default, skip_serializing_if = "Decimal::is_zero", deserialize_with = "json::or_default")]
    pub(crate) wait: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) transfer: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) may_pause: Option<bool>,
    #[serde(default, skip_serializing_if = "json::is_default", deserialize_with = "json::or_default")]
    pub(crate) pin: Pin,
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
            awaits: None,
            deadline: None,
            due: None,
            weight: None,
            family: None,
            wait: Decimal::ZERO,
            transfer: None,
            may_pause: None,
            pin: Pin::default(),
            modes,
        }
    }

    /// Lets it run on `machine`, where a batch of b units takes `setup + b * unit_time`.
    pub fn mode(self, machine: impl Into<String>, setup: impl Into<Decimal>, unit_time: impl Into<Decimal>) -> Self {
        self.with_mode(Mode::new(machine, setup, unit_time))
    }

    /// Lets it run in this mode. Two modes may share a machine if their needs differ.
    pub fn with_mode(mut self, mode: Mode) -> Self {
        self.modes.push(mode);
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
        Self { release: release.into(), awaits: None, ..self }
    }

    /// Puts off its [release](Self::release) until an item arrives, if that is later. Reports then name the item.
    pub fn delivery(self, item: impl Into<String>, arrival: impl Into<Decimal>) -> Self {
        let (arrival, since) = (arrival.into(), self.awaits.as_ref().map_or(self.release, |awaited| awaited.since));
        if arrival <= self.release {
            return self;
        }
        Self { release: arrival, awaits: Some(Awaited { item: item.into(), since }), ..self }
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

    /// Names its family for [changeovers](crate::Machine::changeover). That is otherwise its product, or else its id.
    pub fn family(self, family: impl Into<String>) -> Self {
        Self { family: Some(family.into()), ..self }
    }

    /// Makes its successors wait this long after it ends, closed hours included.
    pub fn wait(self, wait: impl Into<Decimal>) -> Self {
        Self { wait: wait.into(), ..self }
    }

    /// Sends its units on in lots of this size, so that its successors can start before it ends. Neither is then split.
    pub fn transfer(self, lot: u64) -> Self {
        Self { transfer: Some(Count(lot)), ..self }
    }

    /// With `false`, it needs one unbroken stretch even if the [rules](crate::Rules::pause_for_downtime) allow pauses.
    pub fn may_pause(self, may_pause: bool) -> Self {
        Self { may_pause: (!may_pause).then_some(false), ..self }
    }

    /// Makes it run whole on this machine.
    pub fn pin_machine(mut self, machine: impl Into<String>) -> Self {
        self.pin.machine = Some(machine.into());
        self
    }

    /// Makes it run whole, and start at this time.
    pub fn pin_start(mut self, start: impl Into<Decimal>) -> Self {
        self.pin.start = Some(start.into());
        self
    }

    pub(crate) fn family_name(&self) -> &str {
        [&self.family, &self.product].into_iter().flatten().find(|name| !name.is_empty()).unwrap_or(&self.id)
    }
}
