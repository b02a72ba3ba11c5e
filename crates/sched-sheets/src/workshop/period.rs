//! The time that a plan is for, and times within it.

use jiff::civil::DateTime;
use sched_core::toolkit::from_micros;
use sched_core::{Decimal, Schedule};

/// The time that a plan is for.
#[derive(Clone, Copy, Debug)]
pub struct Period<'a> {
    pub(super) start: DateTime,
    pub(super) busy_until: Option<DateTime>,
    pub(super) now: Option<DateTime>,
    pub(super) plan: Option<&'a Schedule>,
    pub(super) is_start_guessed: bool,
    pub(super) is_just_in_time: bool,
}

impl<'a> Period<'a> {
    /// A plan from `start`, which is also when what the stock lacks is bought.
    pub fn new(start: DateTime) -> Self {
        Self { start, busy_until: None, now: None, plan: None, is_start_guessed: false, is_just_in_time: false }
    }

    /// Lays out the calendars from this moment on as well, such as the end of a plan to check.
    pub fn busy_until(self, busy_until: Option<DateTime>) -> Self {
        Self { busy_until, ..self }
    }

    /// Gives the moment of replanning, at which what the stock lacks is then bought.
    pub fn now(self, now: Option<DateTime>) -> Self {
        Self { now, ..self }
    }

    /// Gives an earlier plan. What it has started by [`now`](Self::now) waits for no purchase.
    pub fn plan(self, plan: Option<&'a Schedule>) -> Self {
        Self { plan, ..self }
    }

    /// Says that the start is only the [`plan`](Self::plan)'s first task, so that its purchases may be earlier.
    pub fn start_is_guessed(self, is_start_guessed: bool) -> Self {
        Self { is_start_guessed, ..self }
    }

    /// Lays out the calendars until the last due date, since work is to be put off toward it.
    pub fn just_in_time(self, is_just_in_time: bool) -> Self {
        Self { is_just_in_time, ..self }
    }
}

pub(super) fn seconds(milliseconds: i64) -> Decimal {
    from_micros(i128::from(milliseconds) * 1000)
}

pub(super) fn milliseconds_between(start: DateTime, date: DateTime) -> i64 {
    date.duration_since(start).as_millis() as i64
}
