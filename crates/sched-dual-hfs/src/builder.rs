//! An instance as the user states it. The JSON file has the same shape.

use sched_core::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::setups::Row;

/// A machine. Its lists follow the order of the products.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Machine {
    pub(crate) id: String,
    pub(crate) times: Vec<Option<Decimal>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Vec<Vec<Decimal>>>")]
    pub(crate) setups: Option<Vec<Row>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) first_setups: Option<Vec<Decimal>>,
}

impl Machine {
    /// A machine with no setups, and its time for each product; `None` where it is not eligible.
    pub fn new(id: impl Into<String>, times: impl IntoIterator<Item = Option<impl Into<Decimal>>>) -> Self {
        Self {
            id: id.into(),
            times: times.into_iter().map(|time| time.map(Into::into)).collect(),
            setups: None,
            first_setups: None,
        }
    }

    /// Sets the setups: row a, column b is paid for b straight after a.
    pub fn setups(self, rows: impl IntoIterator<Item: IntoIterator<Item: Into<Decimal>>>) -> Self {
        Self {
            setups: Some(
                rows.into_iter().map(|row| row.into_iter().map(Into::into).collect::<Vec<_>>().into()).collect(),
            ),
            ..self
        }
    }

    /// Sets each product's setup when it is the machine's first.
    pub fn first_setups(self, setups: impl IntoIterator<Item: Into<Decimal>>) -> Self {
        Self { first_setups: Some(setups.into_iter().map(Into::into).collect()), ..self }
    }
}

/// A stage of parallel machines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stage {
    pub(crate) id: String,
    pub(crate) machines: Vec<Machine>,
}

/// One of the two flow shops.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Line {
    pub(crate) id: String,
    pub(crate) stages: Vec<Stage>,
}

impl Line {
    /// A line of no stages yet.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), stages: Vec::new() }
    }

    /// Adds the next stage. A product that none of its machines can take skips it.
    pub fn stage(mut self, id: impl Into<String>, machines: impl IntoIterator<Item = Machine>) -> Self {
        self.stages.push(Stage { id: id.into(), machines: machines.into_iter().collect() });
        self
    }
}

sched_core::builder!("dual-hfs", {
    products: Vec<String>,
    lines: Vec<Line>,
});

impl Builder {
    pub(crate) fn new(products: Vec<String>) -> Self {
        Self { products, ..Self::empty() }
    }

    pub(crate) fn machines(&self) -> impl Iterator<Item = &Machine> {
        self.lines.iter().flat_map(|line| &line.stages).flat_map(|stage| &stage.machines)
    }

    /// Adds one of the two lines.
    pub fn line(mut self, line: Line) -> Self {
        self.lines.push(line);
        self
    }
}
