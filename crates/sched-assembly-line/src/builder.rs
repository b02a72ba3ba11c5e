//! An instance as the user states it. The JSON file has the same shape.

use sched_core::Decimal;
use sched_core::toolkit::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// An assembly line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Line {
    pub(crate) id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) setups: Option<Vec<Vec<Decimal>>>,
}

impl Line {
    /// A line with no setups.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), setups: None }
    }

    /// Sets the setups: row a, column b is paid for model b straight after model a.
    pub fn setups(self, rows: impl IntoIterator<Item: IntoIterator<Item: Into<Decimal>>>) -> Self {
        Self { setups: Some(rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect()), ..self }
    }
}

/// A fixture, of which an order holds one copy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Fixture {
    pub(crate) id: String,
    #[serde(deserialize_with = "json::count")]
    pub(crate) copies: u64,
    pub(crate) max_use: Decimal,
    pub(crate) cooling: Decimal,
}

/// An order, which is done whole or left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Order {
    pub(crate) id: String,
    pub(crate) model: String,
    pub(crate) times: Vec<Option<Decimal>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) fixture: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) quantity: Option<Decimal>,
    #[serde(default, skip_serializing_if = "Decimal::is_zero", deserialize_with = "json::or_default")]
    pub(crate) release: Decimal,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) due: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) trial: Option<String>,
}

impl Order {
    /// An order of this model, with its time on each line; `None` where it cannot run.
    pub fn new(
        id: impl Into<String>,
        model: impl Into<String>,
        times: impl IntoIterator<Item = Option<impl Into<Decimal>>>,
    ) -> Self {
        let times = times.into_iter().map(|time| time.map(Into::into)).collect();
        Self {
            id: id.into(),
            model: model.into(),
            times,
            fixture: None,
            quantity: None,
            release: Decimal::ZERO,
            due: None,
            trial: None,
        }
    }

    /// Makes its processing hold a copy of this fixture.
    pub fn fixture(self, fixture: impl Into<String>) -> Self {
        Self { fixture: Some(fixture.into()), ..self }
    }

    /// Sets its number of units, by which the rule MF sorts. It does not change its times.
    pub fn quantity(self, quantity: impl Into<Decimal>) -> Self {
        Self { quantity: Some(quantity.into()), ..self }
    }

    /// Keeps its processing from starting before this time.
    pub fn release(self, release: impl Into<Decimal>) -> Self {
        Self { release: release.into(), ..self }
    }

    /// Requires it to end by this time, or be left out.
    pub fn due(self, due: impl Into<Decimal>) -> Self {
        Self { due: Some(due.into()), ..self }
    }

    /// Lets it start only after this order has been done and inspected.
    pub fn trial(self, order: impl Into<String>) -> Self {
        Self { trial: Some(order.into()), ..self }
    }
}

sched_core::builder!("assembly-line", {
    horizon: Decimal,
    #[serde(default, deserialize_with = "json::or_default")]
    inspection: Decimal,
    models: Vec<String>,
    lines: Vec<Line>,
    #[serde(default, deserialize_with = "json::or_default")]
    fixtures: Vec<Fixture>,
    orders: Vec<Order>,
});

impl Builder {
    pub(crate) fn new(horizon: Decimal, models: Vec<String>) -> Self {
        Self { horizon, models, ..Self::empty() }
    }

    /// Sets the least time from a trial's end to the start of the orders that wait for it.
    pub fn inspection(self, inspection: impl Into<Decimal>) -> Self {
        Self { inspection: inspection.into(), ..self }
    }

    /// Adds a line.
    pub fn line(mut self, line: Line) -> Self {
        self.lines.push(line);
        self
    }

    /// Adds a fixture. A copy runs for at most `max_use` on end, and every pause in its use lasts at least `cooling`.
    pub fn fixture(
        mut self,
        id: impl Into<String>,
        copies: u64,
        max_use: impl Into<Decimal>,
        cooling: impl Into<Decimal>,
    ) -> Self {
        self.fixtures.push(Fixture { id: id.into(), copies, max_use: max_use.into(), cooling: cooling.into() });
        self
    }

    /// Adds an order.
    pub fn order(mut self, order: Order) -> Self {
        self.orders.push(order);
        self
    }
}
