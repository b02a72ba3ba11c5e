//! A batch's setup and its work, each on its own calendar, and what it holds meanwhile.

use std::ops::ControlFlow;

use sched_core::Time;

use super::state::{Placed, Span};
use crate::shop::{Demand, Need};

impl Span {
    pub(crate) fn placed(self) -> Placed {
        Placed { start: self.start, setup: self.setup, end: self.end }
    }
}

impl Demand {
    /// The earliest span from `ready` on that the calendars allow.
    #[inline]
    pub(crate) fn earliest(&self, ready: Time, setup: Time, work: Time) -> Span {
        let unbroken =
            |start| Span { start, set_up: start + setup, end: start + setup + work, setup, is_paused: false };
        if ready + setup + work <= self.setup_calendar.next_stop(ready) {
            return unbroken(ready);
        }
        if self.pauses {
            let [start, set_up] = self.setup_calendar.earliest(ready, setup, true);
            let [begun, end] = self.work_calendar.earliest(set_up, work, true);
            let [start, set_up] = if setup > 0 { [start, set_up] } else { [begun; 2] };
            return Span { start, set_up, end, setup, is_paused: end - start > setup + work };
        }
        let mut from = ready;
        loop {
            let start = self.setup_calendar.earliest(from, setup, false)[0];
            from = self.work_calendar.earliest(start, setup + work, false)[0];
            if from == start {
                return unbroken(start);
            }
        }
    }

    /// The span of a task whose times are given.
    pub(crate) fn span_of(&self, Placed { start, setup, end }: Placed) -> Span {
        let set_up = self.setup_calendar.earliest(start, setup, true)[1].min(end);
        Span { start, set_up, end, setup, is_paused: true }
    }

    /// The earliest start from which a setup of this length does not end before `set_up`.
    pub(crate) fn start_for(&self, set_up: Time, setup: Time) -> Time {
        if self.pauses && setup > 0 {
            self.setup_calendar.latest_start(set_up - 1, setup, true) + 1
        } else {
            set_up - setup
        }
    }

    /// Visits each stretch in which a batch holds some of a resource, with the amount.
    #[inline]
    pub(crate) fn holdings<B>(
        &self,
        need: &Need,
        is_tool: bool,
        span: Span,
        mut visit: impl FnMut([Time; 2], i64) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let is_unbroken = is_tool || !span.is_paused;
        if is_unbroken && need.in_setup == need.in_work && span.start < span.end {
            return visit([span.start, span.end], need.in_work);
        }
        let phases = [
            (&self.setup_calendar, [span.start, span.set_up], need.in_setup),
            (&self.work_calendar, [span.set_up, span.end], need.in_work),
        ];
        for (calendar, [from, to], amount) in phases {
            match is_unbroken {
                _ if from == to || amount == 0 => {}
                true => visit([from, to], amount)?,
                false => calendar.open_stretches(from, to).try_for_each(|stretch| visit(stretch, amount))?,
            }
        }
        ControlFlow::Continue(())
    }
}
