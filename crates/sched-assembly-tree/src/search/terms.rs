//! The terms by which `auto` ranks plans, in the caller's order.

use sched_core::toolkit::Run;
use sched_core::{Goal, Time};

use crate::goal::Cost;
use crate::instance::Instance;
use crate::shop::{NEVER, Shop};
use crate::timing::Timeline;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    /// Missed deadlines and pins. It always ranks first.
    Overrun,
    Tardiness,
    Makespan,
    Setup,
    /// The operations that have changed their machine or their place in its queue since the old plan.
    Moved,
    /// The ends of the orders, that of the one which is due first counting most.
    DueFirst,
}

impl Term {
    /// The terms of a run after [`Overrun`](Self::Overrun), by rank.
    pub(super) fn ranked(instance: &Instance, run: &Run<'_>, is_steady: bool) -> Vec<Self> {
        let (is_dated, is_just_in_time) = (instance.has_due_dates, run.just_in_time().is_some());
        let term = |goal: Goal| match goal {
            Goal::Tardiness => is_dated.then_some(Self::Tardiness),
            Goal::Makespan => Some(Self::Makespan),
            _ => Some(Self::Setup),
        };
        let mut terms: Vec<Self> = run.goals().into_iter().filter_map(term).collect();
        if is_dated {
            // Work can wait only behind what is due sooner, so just in time that takes the place of the makespan.
            match terms[1..].iter_mut().find(|term| is_just_in_time && **term == Self::Makespan) {
                Some(makespan) => *makespan = Self::DueFirst,
                None => terms.push(Self::DueFirst),
            }
        }
        if is_steady {
            terms.insert(1, Self::Moved);
        }
        terms
    }

    /// Its value, if that is one number which the timeline holds.
    pub(super) fn value(self, cost: Cost, setup: Time) -> Option<i64> {
        match self {
            Self::Overrun => Some(cost.overrun),
            Self::Tardiness => Some(cost.tardiness),
            Self::Makespan => Some(cost.makespan),
            Self::Setup => Some(setup),
            Self::Moved | Self::DueFirst => None,
        }
    }
}

/// The operations that have a due time, by that time.
pub(super) struct DueOrder(Vec<(Time, usize)>);

impl DueOrder {
    pub(super) fn new(shop: &Shop) -> Self {
        let mut dated: Vec<_> =
            shop.operations.iter().map(|op| op.due).zip(0..).filter(|&(due, _)| due < NEVER).collect();
        dated.sort_unstable();
        Self(dated)
    }

    /// For each due time, the sum of the ends of its orders.
    pub(super) fn ends(&self, timeline: &Timeline) -> impl Iterator<Item = i64> {
        let groups = self.0.chunk_by(|a, b| a.0 == b.0);
        groups.map(|group| group.iter().map(|&(_, op)| timeline.ends[op]).fold(0, i64::saturating_add))
    }
}
