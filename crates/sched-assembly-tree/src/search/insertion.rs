//! The places to which a critical operation can move, each with the longest path that would then run through the
//! change: any machine after Mastrolilli and Gambardella, and its own after the N7 neighbourhood.

use sched_core::Time;

use super::graph::{Graph, Insertion};
use crate::shop::Shop;

/// What heads, tails and ranks tell about the descendants (or ancestors) of an operation's successors (or predecessors).
struct Reach<'g> {
    linked: &'g [u32],
    rank: u32,
    head: Time,
    tail: Time,
}

pub(super) struct Places<'g> {
    graph: &'g Graph<'g>,
    op: u32,
    ahead: Reach<'g>,
    behind: Reach<'g>,
}

impl<'g> Places<'g> {
    pub(super) fn new(shop: &'g Shop, graph: &'g Graph<'g>, op: u32) -> Self {
        let mut ahead = Reach { linked: shop.precedence.after(op as usize), rank: u32::MAX, head: Time::MAX, tail: -1 };
        for successor in ahead.linked.iter().map(|&successor| graph.node(successor)) {
            (ahead.rank, ahead.head) = (ahead.rank.min(successor.rank), ahead.head.min(successor.end()));
            ahead.tail = ahead.tail.max(successor.tail - successor.length);
        }
        let mut behind = Reach { linked: shop.precedence.before(op as usize), rank: 0, head: -1, tail: Time::MAX };
        for predecessor in behind.linked.iter().map(|&predecessor| graph.node(predecessor)) {
            (behind.rank, behind.head) = (behind.rank.max(predecessor.rank + 1), behind.head.max(predecessor.head));
            behind.tail = behind.tail.min(predecessor.tail);
        }
        Self { graph, op, ahead, behind }
    }

    /// Whether going after `other` could close a cycle.
    #[inline]
    fn may_follow(&self, other: u32) -> bool {
        let (node, reach) = (self.graph.node(other), &self.ahead);
        node.rank >= reach.rank && (node.head >= reach.head && node.tail <= reach.tail || reach.linked.contains(&other))
    }

    /// Whether going before `other` could close a cycle.
    #[inline]
    fn may_precede(&self, other: u32) -> bool {
        let (node, reach) = (self.graph.node(other), &self.behind);
        node.rank < reach.rank
            && (node.end() <= reach.head && node.tail - node.length >= reach.tail || reach.linked.contains(&other))
    }

    /// The places on another machine. None is earlier than the last operation that is done by the time this one is
    /// ready, which is also past all of its ancestors.
    #[inline]
    pub(super) fn elsewhere(&self, mode: usize, machine: usize, length: Time, mut visit: impl FnMut(Insertion, Time)) {
        let (graph, own) = (self.graph, self.graph.node(self.op));
        let sequence = graph.sequences[machine].as_slice();
        let is_done = |&other: &u32| {
            (graph.node(other).end(), graph.node(other).rank) <= (own.job_head, own.rank)
                || graph.node(other).length > 0 && graph.node(other).end() == own.job_head
        };
        let first = sequence.partition_point(is_done);
        let mut previous = first.checked_sub(1).map_or(graph.sentinel(), |place| sequence[place]);
        let left_behind = graph.node(own.previous).end() + graph.node(own.next).tail;
        for next in sequence[first..].iter().copied().chain([graph.sentinel()]) {
            let through =
                own.job_head.max(graph.node(previous).end()) + length + own.job_tail.max(graph.node(next).tail);
            visit(Insertion { op: self.op, mode: mode as u32, previous }, through.max(left_behind));
            if graph.node(next).tail <= own.job_tail || self.may_follow(next) {
                return;
            }
            previous = next;
        }
    }

    /// The later places on its machine, once it has passed `skipped` operations.
    #[inline]
    pub(super) fn later(&self, skipped: usize, most: usize, mut visit: impl FnMut(Insertion, Time, u32)) {
        let (graph, own) = (self.graph, self.graph.node(self.op));
        let (mut passed, mut end, mut longest) = (own.next, graph.node(own.previous).end(), 0);
        for count in 1..=most {
            if passed == graph.sentinel() || self.may_follow(passed) {
                return;
            }
            let node = graph.node(passed);
            end = end.max(node.job_head) + node.length;
            longest = longest.max(end + node.job_tail);
            if count >= skipped {
                let through = end.max(own.job_head) + own.length + own.job_tail.max(graph.node(node.next).tail);
                visit(Insertion { op: self.op, mode: own.mode, previous: passed }, through.max(longest), passed);
            }
            passed = node.next;
        }
    }

    /// The earlier places on its machine, once it has passed `skipped` operations.
    #[inline]
    pub(super) fn earlier(&self, skipped: usize, most: usize, mut visit: impl FnMut(Insertion, Time, u32)) {
        let (graph, own) = (self.graph, self.graph.node(self.op));
        let (mut passed, mut tail, mut longest) = (own.previous, graph.node(own.next).tail, 0);
        for count in 1..=most {
            if passed == graph.sentinel() || self.may_precede(passed) {
                return;
            }
            let node = graph.node(passed);
            tail = tail.max(node.job_tail) + node.length;
            longest = longest.max(tail + node.job_head);
            if count >= skipped {
                let through = tail.max(own.job_tail) + own.length + own.job_head.max(graph.node(node.previous).end());
                visit(Insertion { op: self.op, mode: own.mode, previous: node.previous }, through.max(longest), passed);
            }
            passed = node.previous;
        }
    }
}
