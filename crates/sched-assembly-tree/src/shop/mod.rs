//! The compiled model, which is the instance as the methods see it: indexes, ticks and flat arrays.

mod changeovers;
mod resources;
mod rule;
mod subset;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use sched_core::Time;
use sched_core::toolkit::{Calendar, Precedence};

pub(crate) use self::changeovers::{Changeovers, NO_FAMILY};
pub(crate) use self::resources::{Demand, Need, Resource, Step};
pub use self::rule::Rule;

/// Later than any schedule ends, with room to add and subtract.
pub const NEVER: Time = Time::MAX / 4;
/// The product of a machine that has made nothing.
pub(crate) const NO_PRODUCT: u32 = u32::MAX;

/// One way to run an operation.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Mode {
    pub machine: u32,
    /// Equal for two operations exactly if one's setup is skipped after the other.
    pub product: u32,
    /// Its number in its machine's [`Changeovers`].
    pub(crate) family: u32,
    /// An index into [`Shop::demands`].
    pub(crate) demand: u32,
    pub setup: Time,
    pub unit_time: Time,
    pub fixed_time: Time,
    /// The units that one `unit_time` makes.
    pub(crate) load: i64,
}

/// An operation's numbers.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Operation {
    pub quantity: i64,
    /// The whole quantity, where it cannot be split.
    pub min_batch: i64,
    pub release: Time,
    /// [`NEVER`] if it has none.
    pub deadline: Time,
    /// [`NEVER`] if it has none.
    pub due: Time,
    pub weight: i64,
    /// Indexes into [`Shop::modes`].
    pub modes: Range<usize>,
    /// The clock time from its end, or a lot's, until its successors may use it.
    pub(crate) wait: Time,
    /// The size of its transfer lots; 0 if all units move on together.
    pub(crate) transfer: i64,
    /// Whether some input comes in transfer lots.
    pub(crate) is_fed: bool,
    /// If it must start at its release, its index in [`Shop::pins`].
    pub(crate) pin: Option<u32>,
}

impl Operation {
    /// Whether it can run as two batches.
    pub fn can_split(&self) -> bool {
        self.modes.len() > 1 && 2 * self.min_batch <= self.quantity
    }
}

/// Some units of an operation in one of its modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Batch {
    pub op: u32,
    /// An index into [`Shop::modes`].
    pub mode: u32,
    pub size: i64,
}

impl Batch {
    /// A batch of these indexes and this size.
    pub fn new(op: usize, mode: usize, size: i64) -> Self {
        Self { op: op as u32, mode: mode as u32, size }
    }
}

/// A machine, but for its calendar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    pub(crate) is_unlimited: bool,
    pub(crate) changeovers: Changeovers,
}

/// When a machine is first free, and what it is then set up for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    pub(crate) free: Time,
    pub(crate) product: u32,
    pub(crate) family: u32,
}

impl Opening {
    pub(crate) const IDLE: Self = Self { free: 0, product: NO_PRODUCT, family: NO_FAMILY };
}

/// A batch that sends its units on in transfer lots.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Feed {
    pub(crate) mode: Mode,
    pub(crate) quantity: i64,
    pub(crate) lot: i64,
    pub(crate) wait: Time,
    /// When its setup ends, and its work.
    pub(crate) set_up: Time,
    pub(crate) end: Time,
}

/// A valid instance.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Shop {
    pub operations: Vec<Operation>,
    pub modes: Vec<Mode>,
    pub calendars: Vec<Calendar>,
    pub(crate) machines: Arc<[Machine]>,
    pub(crate) openings: Vec<Opening>,
    pub(crate) resources: Arc<[Resource]>,
    pub(crate) demands: Arc<[Demand]>,
    /// The operations with a pinned start, each in the mode for which room is kept; by machine, then by start.
    pub(crate) pins: Vec<Batch>,
    /// In a replan, the running batches that feed an operation; by that operation.
    pub(crate) feeds: Vec<(u32, Feed)>,
    pub precedence: Precedence,
    pub pauses: bool,
    /// Whether a batch's times hang on more than its machine's calendar, its product and its predecessors' ends.
    pub(crate) has_plant_rules: bool,
    /// No schedule without needless waiting ends later.
    pub horizon: Time,
}

impl Shop {
    /// The modes of an operation.
    pub fn modes_of(&self, op: usize) -> &[Mode] {
        &self.modes[self.operations[op].modes.clone()]
    }

    /// The index of the operation's first mode on this machine.
    #[inline]
    pub fn mode_on(&self, op: usize, machine: u32) -> Option<usize> {
        self.modes_on(op, machine).next()
    }

    /// The operation's modes on this machine, which differ in their needs. At most one of them has a batch.
    #[inline]
    pub(crate) fn modes_on(&self, op: usize, machine: u32) -> impl Iterator<Item = usize> {
        self.operations[op].modes.clone().filter(move |&mode| self.modes[mode].machine == machine)
    }

    #[inline]
    pub(crate) fn demand(&self, mode: &Mode) -> &Demand {
        &self.demands[mode.demand as usize]
    }

    #[inline]
    pub(crate) fn is_unlimited(&self, mode: &Mode) -> bool {
        self.machines[mode.machine as usize].is_unlimited
    }

    /// Whether weighted tardiness is an objective.
    pub fn has_due_dates(&self) -> bool {
        self.operations.iter().any(|op| op.due < NEVER)
    }

    /// For each operation, one that ends an order which needs it.
    pub(crate) fn orders(&self) -> Vec<u32> {
        let mut orders = vec![0; self.operations.len()];
        for op in self.precedence.order().rev() {
            let successor = self.precedence.after(op).first().filter(|_| self.operations[op].weight == 0);
            orders[op] = successor.map_or(op as u32, |&successor| orders[successor as usize]);
        }
        orders
    }

    /// Whether the mode's machine starts out set up for it.
    pub(crate) fn opens_with(&self, mode: &Mode) -> bool {
        self.openings[mode.machine as usize].product == mode.product
    }

    /// For each mode, a number shared by the modes of one product on one machine; and how many numbers there are.
    pub fn setup_families(&self) -> (Vec<usize>, usize) {
        let mut known = HashMap::new();
        let mut number = |mode: &Mode| {
            let next = known.len();
            *known.entry((mode.product, mode.machine)).or_insert(next)
        };
        (self.modes.iter().map(&mut number).collect(), known.len())
    }
}
