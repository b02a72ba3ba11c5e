//! The rules that a shop may have, so that a method can say which it understands.

use sched_core::InputError;

use super::{Operation, Shop};

/// What a shop may have beyond operations of fixed lengths that wait for one another and for their machines. A bound
/// or a fast path names those that it understands, and is skipped in a shop that has any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Rule {
    Releases,
    DueTimes,
    Deadlines,
    Downtime,
    /// A batch skips its setup after another of its product, or on a machine that starts out set up for it.
    SharedSetups,
    Splitting,
    FixedTimes,
    Loads,
    Changeovers,
    UnlimitedMachines,
    Waits,
    Transfers,
    Resources,
    /// Some operation may not pause, in a shop where others may.
    Unbroken,
    PinnedStarts,
}

impl Rule {
    /// Each, with the field that states it.
    const ALL: [(Self, &str); 15] = [
        (Self::Releases, "`release`"),
        (Self::DueTimes, "`due`"),
        (Self::Deadlines, "`deadline`"),
        (Self::Downtime, "`downtime`"),
        (Self::SharedSetups, "`skip_repeat_setup`"),
        (Self::Splitting, "`split`"),
        (Self::FixedTimes, "`fixed_time`"),
        (Self::Loads, "`load`"),
        (Self::Changeovers, "`changeovers`"),
        (Self::UnlimitedMachines, "`unlimited` machines"),
        (Self::Waits, "`wait`"),
        (Self::Transfers, "`transfer` lots"),
        (Self::Resources, "`resources` and `needs`"),
        (Self::Unbroken, "`may_pause`"),
        (Self::PinnedStarts, "a `pin` with a start"),
    ];

    /// Those that leave a batch's times to its machine's calendar, its product and its predecessors' ends.
    pub(crate) const OF_MACHINES_ALONE: &[Self] = &[
        Self::Releases,
        Self::DueTimes,
        Self::Deadlines,
        Self::Downtime,
        Self::SharedSetups,
        Self::Splitting,
        Self::FixedTimes,
        Self::Loads,
    ];
}

impl Shop {
    pub(crate) fn has(&self, rule: Rule) -> bool {
        let (mut operations, mut modes) = (self.operations.iter(), self.modes.iter());
        match rule {
            Rule::Releases => operations.any(|op| op.release > 0),
            Rule::DueTimes => operations.any(|op| op.due < self.horizon),
            Rule::Deadlines => operations.any(|op| op.deadline < self.horizon),
            Rule::Downtime => self.calendars.iter().any(|calendar| !calendar.is_empty()),
            Rule::SharedSetups => modes.any(|mode| self.opens_with(mode)) || self.setup_families().1 < self.modes.len(),
            Rule::Splitting => operations.any(Operation::can_split),
            Rule::FixedTimes => modes.any(|mode| mode.fixed_time > 0),
            Rule::Loads => modes.any(|mode| mode.load > 1),
            Rule::Changeovers => self.machines.iter().any(|machine| machine.changeovers.longest() > 0),
            Rule::UnlimitedMachines => modes.any(|mode| self.is_unlimited(mode)),
            Rule::Waits => operations.any(|op| op.wait > 0),
            Rule::Transfers => operations.any(|op| op.is_fed),
            Rule::Resources => modes.any(|mode| !self.demand(mode).needs.is_empty()),
            Rule::Unbroken => modes.any(|mode| self.demand(mode).pauses != self.pauses),
            Rule::PinnedStarts => operations.any(|op| op.pin.is_some()),
        }
    }

    /// Whether the shop has no rule but these.
    pub(crate) fn has_only(&self, understood: &[Rule]) -> bool {
        self.others(understood).next().is_none()
    }

    /// An error that names every rule of the shop which `method` does not understand.
    pub fn require_only(&self, understood: &[Rule], method: &str) -> Result<(), InputError> {
        let others: Vec<&str> = self.others(understood).collect();
        let cause = format!("{method} does not model {}", others.join(", "));
        if others.is_empty() { Ok(()) } else { Err(InputError::new("", cause, "use `auto`, which has every rule")) }
    }

    fn others(&self, understood: &[Rule]) -> impl Iterator<Item = &'static str> {
        Rule::ALL.into_iter().filter(|(rule, _)| !understood.contains(rule) && self.has(*rule)).map(|(_, field)| field)
    }
}
