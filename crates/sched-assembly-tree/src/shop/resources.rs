//! People and tools, and what a mode asks of them and of the calendar.

use sched_core::Time;
use sched_core::toolkit::Calendar;

/// An amount that holds from a time until the next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) from: Time,
    pub(crate) amount: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Resource {
    /// Its capacity from 0 on. An absence has no step: nothing takes the resource then, and a tool stays where it is.
    pub(crate) capacity: Vec<Step>,
    /// The least of those amounts.
    pub(crate) least: i64,
    pub(crate) absences: Calendar,
    pub(crate) is_tool: bool,
    /// In a replan, what the tasks that have started use of it, from 0 on.
    pub(crate) in_use: Vec<Step>,
}

impl Resource {
    /// Its capacity after the last change.
    pub(crate) fn last_step(&self) -> Step {
        self.capacity[self.capacity.len() - 1]
    }
}

/// How much of one resource a batch holds. It never holds more for its work than for its setup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Need {
    pub(crate) resource: u32,
    pub(crate) in_setup: i64,
    pub(crate) in_work: i64,
}

/// What the modes with one machine, one set of needs and one rule on pauses have in common.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub(crate) needs: Vec<Need>,
    /// Closed when the machine is, or a resource that the setup needs is absent; and the same for the work.
    pub(crate) setup_calendar: Calendar,
    pub(crate) work_calendar: Calendar,
    pub(crate) pauses: bool,
}
