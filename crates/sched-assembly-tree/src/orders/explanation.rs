//! Why an order is late, as values. Times are in the instance's unit.

use sched_core::Decimal;
use serde::Serialize;

/// A late order, and where the time went on the chain of operations that sets its end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LateOrder {
    /// Its name.
    pub order: String,
    /// Its end less its due time.
    pub late_by: Decimal,
    /// Over the whole chain.
    pub spent: TimeSpent,
    /// Whether it would be late with the plant to itself.
    pub alone: Alone,
    /// From the first operation to the last.
    pub chain: Vec<ChainLink>,
}

/// An operation on the chain that sets an order's end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ChainLink {
    /// Its id.
    pub operation: String,
    /// The machine of its last batch.
    pub machine: String,
    /// The end of the link before it, or else its release.
    pub ready: Decimal,
    /// Its end.
    pub end: Decimal,
    /// Between those two times.
    pub spent: TimeSpent,
}

/// A stretch of time in four parts, which add up to it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TimeSpent {
    /// Working.
    pub work: Decimal,
    /// Setting up and changing over.
    pub setup: Decimal,
    /// Outside the machine's usual hours.
    pub closed: Decimal,
    /// Waiting in the usual hours.
    pub waiting: Decimal,
    /// What the waiting was for, the longest first. They add up to it.
    pub causes: Vec<Cause>,
    /// The orders that held the first cause, the longest first; also `(itself)`, `(idle)` and `(not in)`.
    pub held_by: Vec<String>,
    /// Whether the queue was too long for `held_by` to name them all.
    pub is_held_by_others: bool,
}

/// Something that was waited for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cause {
    /// What it is.
    pub kind: CauseKind,
    /// The id of the machine, resource, operation or item that its kind speaks of.
    pub subject: String,
    /// The two in words.
    pub description: String,
    /// How long.
    pub time: Decimal,
}

/// The kinds of [`Cause`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CauseKind {
    /// A machine with other work.
    Machine,
    /// A machine that was down in its usual hours.
    Downtime,
    /// People or tools.
    Resource,
    /// The wait after an operation, as for drying.
    Wait,
    /// The delivery of an item.
    Delivery,
    /// The release of an operation.
    Release,
    /// The pinned start of an operation.
    Pin,
    /// Enough open time in one piece on a machine, for work that may not pause.
    UnbrokenStretch,
}

/// Whether an order would be late with the plant to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case", tag = "verdict", content = "late_by")]
#[non_exhaustive]
pub enum Alone {
    /// By this much or more, by proof.
    Late(Decimal),
    /// By this much in the best plan that a short search found.
    ProbablyLate(Decimal),
    /// A plan was found in which it is on time.
    OnTime,
    /// It had ended by the moment of replanning.
    Ended,
    /// Its last operation was running then.
    Running,
    /// Orders that are later used up the effort.
    NotTried,
}
