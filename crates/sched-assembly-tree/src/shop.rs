//! The compiled model, which is the instance as the methods see it: indexes, ticks and flat arrays.

use std::collections::HashMap;
use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::{Calendar, Precedence};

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
    pub setup: Time,
    pub unit_time: Time,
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

/// What a shop may have beyond operations of fixed lengths that wait for one another and for their machines. A bound
/// or a fast path names those that it understands, and is skipped in a shop that has any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Releases,
    DueTimes,
    Deadlines,
    Downtime,
    /// A batch skips its setup after another of its product, or on a machine that starts out set up for it.
    SharedSetups,
    Splitting,
}

impl Rule {
    const ALL: [Self; 6] =
        [Self::Releases, Self::DueTimes, Self::Deadlines, Self::Downtime, Self::SharedSetups, Self::Splitting];
}

/// A valid instance.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Shop {
    pub operations: Vec<Operation>,
    pub modes: Vec<Mode>,
    pub calendars: Vec<Calendar>,
    /// When each machine is first free, and the product that it is then set up for.
    pub(crate) openings: Vec<(Time, u32)>,
    pub precedence: Precedence,
    pub pauses: bool,
    /// No schedule without needless waiting ends later.
    pub horizon: Time,
}

impl Shop {
    /// The modes of an operation.
    pub fn modes_of(&self, op: usize) -> &[Mode] {
        &self.modes[self.operations[op].modes.clone()]
    }

    /// The index of the operation's mode on this machine.
    #[inline]
    pub fn mode_on(&self, op: usize, machine: u32) -> Option<usize> {
        self.operations[op].modes.clone().find(|&mode| self.modes[mode].machine == machine)
    }

    /// Whether weighted tardiness is an objective.
    pub fn has_due_dates(&self) -> bool {
        self.operations.iter().any(|op| op.due < NEVER)
    }

    pub(crate) fn has(&self, rule: Rule) -> bool {
        match rule {
            Rule::Releases => self.operations.iter().any(|op| op.release > 0),
            Rule::DueTimes => self.operations.iter().any(|op| op.due < self.horizon),
            Rule::Deadlines => self.operations.iter().any(|op| op.deadline < self.horizon),
            Rule::Downtime => self.calendars.iter().any(|calendar| !calendar.is_empty()),
            Rule::SharedSetups => {
                self.modes.iter().any(|mode| self.opens_with(mode)) || self.setup_families().1 < self.modes.len()
            }
            Rule::Splitting => self.operations.iter().any(Operation::can_split),
        }
    }

    /// Whether the shop has no rule but these.
    pub(crate) fn has_only(&self, understood: &[Rule]) -> bool {
        Rule::ALL.iter().all(|rule| understood.contains(rule) || !self.has(*rule))
    }

    /// Whether the mode's machine starts out set up for it.
    pub(crate) fn opens_with(&self, mode: &Mode) -> bool {
        self.openings[mode.machine as usize].1 == mode.product
    }

    /// A shop of this operation and all that it needs, with no due times or deadlines, and with this `setup` for
    /// each mode.
    pub(crate) fn needed_for(&self, last: usize, setup: impl Fn(usize) -> Time) -> Self {
        let (mut members, mut numbers, mut arcs) = (vec![last], HashMap::from([(last, 0)]), Vec::new());
        let (mut operations, mut modes, mut products) = (Vec::new(), Vec::new(), HashMap::new());
        while let Some(&op) = members.get(operations.len()) {
            let number = operations.len() as u32;
            for predecessor in self.precedence.before(op).iter().map(|&predecessor| predecessor as usize) {
                let predecessor = *numbers.entry(predecessor).or_insert_with(|| {
                    members.push(predecessor);
                    members.len() as u32 - 1
                });
                arcs.push((predecessor, number));
            }
            let first = modes.len();
            for index in self.operations[op].modes.clone() {
                let product = *products.entry(self.modes[index].product).or_insert(number);
                modes.push(Mode { product, setup: setup(index), ..self.modes[index] });
            }
            operations.push(Operation {
                modes: first..modes.len(),
                due: NEVER,
                deadline: NEVER,
                weight: 0,
                ..self.operations[op]
            });
        }
        Self {
            precedence: Precedence::new(operations.len(), arcs).unwrap_or_default(),
            operations,
            modes,
            calendars: self.calendars.clone(),
            openings: vec![(0, NO_PRODUCT); self.calendars.len()],
            ..*self
        }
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
