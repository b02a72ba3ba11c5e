//! The places to which a critical operation can move, each with the longest path that would then run through the
//! change: on its own machine after the N7 neighbourhood (Zhang et al. 2007) with the estimate of Balas and
//! Vazacopoulos (1998), and on any other after Mastrolilli and Gambardella (2000).

use sched_core::Time;

use super::graph::{Graph, Insertion, Side};

impl Graph<'_> {
    /// The side that an operation leaves behind as it moves later or earlier, and the side that it moves into.
    #[inline(always)]
    fn sides<const LATER: bool>(&self) -> (&Side, &Side) {
        if LATER { (&self.heads, &self.tails) } else { (&self.tails, &self.heads) }
    }

    /// Whether passing `other` could close a cycle, because a path may lead to it from `link`, the moving operation's
    /// next node in its job. Such a path would show in the ranks, in the heads and in the tails.
    #[inline(always)]
    fn may_be_reached<const LATER: bool>(&self, link: u32, other: u32) -> bool {
        let (behind, ahead) = self.sides::<LATER>();
        let is_ranked_beyond = (self.ranks[other as usize] > self.ranks[link as usize]) == LATER;
        (other == link)
            | (ahead.through(other) <= ahead.through(link) - ahead.arcs(link).length)
                & (behind.through(other) - behind.arcs(other).length >= behind.through(link))
                & is_ranked_beyond
                & (link != self.none)
    }

    /// The places on its own machine, past `least..=most` operations. `visit` is given the last operation passed, the
    /// estimate, and whether `is_tabu` holds for any that is passed.
    #[inline(always)]
    pub(super) fn shifts<const LATER: bool>(
        &self,
        op: u32,
        [least, most]: [usize; 2],
        is_tabu: impl Fn(u32) -> bool,
        mut visit: impl FnMut(Insertion, Time, bool),
    ) {
        let (behind, ahead) = self.sides::<LATER>();
        let own = ahead.arcs(op);
        let (mut passed, mut end, mut longest, mut tabu) =
            (own.machine, behind.through(behind.arcs(op).machine), 0, false);
        for count in 1..=most {
            if self.may_be_reached::<LATER>(own.job, passed) {
                return;
            }
            let arcs = ahead.arcs(passed);
            end = end.max(behind.by_job(passed)) + arcs.length;
            longest = longest.max(end + ahead.through(arcs.job));
            tabu |= is_tabu(passed);
            if count >= least {
                let onward = ahead.through(own.job).max(ahead.through(arcs.machine));
                let through = end.max(behind.by_job(op)) + own.length + onward;
                let previous = if LATER { passed } else { arcs.machine };
                visit(Insertion { op, mode: self.modes[op as usize], previous }, through.max(longest), tabu);
            }
            passed = arcs.machine;
        }
    }

    /// The places on another machine. None is earlier than the last operation that is done by the time this one is
    /// ready, which is also past all of its ancestors.
    #[inline(always)]
    pub(super) fn transfers(
        &self,
        op: u32,
        mode: usize,
        machine: usize,
        length: Time,
        mut visit: impl FnMut(Insertion, Time),
    ) {
        let (heads, tails, sequence) = (&self.heads, &self.tails, self.sequences[machine].as_slice());
        let (ready, job_tail) = (heads.by_job(op), tails.by_job(op));
        let is_done = |&other: &u32| match heads.through(other) - ready {
            0 => heads.arcs(other).length > 0 || self.ranks[other as usize] < self.ranks[op as usize],
            later => later < 0,
        };
        let first = sequence.partition_point(is_done);
        let mut previous = first.checked_sub(1).map_or(self.none, |place| sequence[place]);
        let left_behind = heads.through(heads.arcs(op).machine) + tails.through(tails.arcs(op).machine);
        for next in sequence[first..].iter().copied().chain([self.none]) {
            let through = ready.max(heads.through(previous)) + length + job_tail.max(tails.through(next));
            visit(Insertion { op, mode: mode as u32, previous }, through.max(left_behind));
            if tails.through(next) <= job_tail {
                return;
            }
            previous = next;
        }
    }
}
