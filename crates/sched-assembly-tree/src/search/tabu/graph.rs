//! The disjunctive graph of a plain shop, in which an operation's length depends on its machine alone.
//!
//! Every node has two arcs in and two out, so that timing it needs no branch. An operation has one for its job and one
//! for its machine. Where it has several predecessors or successors, nodes of length 0 join them two at a time; a
//! release is a node whose length is that time.

use sched_core::Time;

use crate::shop::{Batch, Shop};
use crate::timing::Timeline;

/// A node's arcs on one side. It is [`Graph::none`] where there is no arc.
#[derive(Clone, Copy)]
pub(super) struct Arcs {
    pub(super) job: u32,
    pub(super) machine: u32,
    /// The node's own, repeated on both sides so that timing reads one place.
    pub(super) length: Time,
}

/// The graph as seen in one direction: heads forward, tails backward.
pub(super) struct Side {
    pub(super) arcs: Vec<Arcs>,
    /// The longest path up to and through each node.
    pub(super) through: Vec<Time>,
}

impl Side {
    #[inline(always)]
    pub(super) fn arcs(&self, node: u32) -> Arcs {
        self.arcs[node as usize]
    }

    #[inline(always)]
    pub(super) fn through(&self, node: u32) -> Time {
        self.through[node as usize]
    }

    /// The longest path that reaches the node by its job.
    #[inline(always)]
    pub(super) fn by_job(&self, node: u32) -> Time {
        self.through(self.arcs(node).job)
    }

    #[inline(always)]
    fn retime<'o>(&mut self, order: impl Iterator<Item = &'o u32>) {
        let (arcs, through) = (self.arcs.as_slice(), &mut self.through[..self.arcs.len()]);
        for &node in order {
            let Arcs { job, machine, length } = arcs[node as usize];
            through[node as usize] = through[job as usize].max(through[machine as usize]) + length;
        }
    }
}

/// Putting an operation in a mode, straight after `previous` or first on the machine.
#[derive(Clone, Copy)]
pub(super) struct Insertion {
    pub(super) op: u32,
    pub(super) mode: u32,
    pub(super) previous: u32,
}

pub(super) struct Graph<'a> {
    shop: &'a Shop,
    /// The operations come first among the nodes, and then one that stands for none, whose times are 0.
    pub(super) none: u32,
    pub(super) heads: Side,
    pub(super) tails: Side,
    pub(super) modes: Vec<u32>,
    /// Each machine's operations in order.
    pub(super) sequences: Vec<Vec<u32>>,
    pub(super) makespan: Time,
    /// A topological order, and each node's place in it.
    order: Vec<u32>,
    pub(super) ranks: Vec<u32>,
    /// For each operation, the nodes of length 0 that come straight before it and straight after.
    companions: Vec<[std::ops::Range<u32>; 2]>,
    /// The operations that nothing waits for.
    pub(super) finals: Vec<u32>,
    is_dragged: Vec<bool>,
    dragged: Vec<u32>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let (count, precedence) = (shop.operations.len(), &shop.precedence);
        let none = count as u32;
        let side = || Side { arcs: vec![Arcs { job: none, machine: none, length: 0 }; count + 1], through: Vec::new() };
        let mut graph = Self {
            shop,
            none,
            heads: side(),
            tails: side(),
            modes: vec![0; count],
            sequences: vec![Vec::new(); shop.calendars.len()],
            makespan: 0,
            order: Vec::new(),
            ranks: Vec::new(),
            companions: vec![[0..0, 0..0]; count],
            finals: (0..none).filter(|&op| precedence.after(op as usize).is_empty()).collect(),
            is_dragged: Vec::new(),
            dragged: Vec::new(),
        };
        // For each operation, the nodes that are free to take an arc to one of its successors.
        let mut outlets: Vec<Vec<u32>> = vec![Vec::new(); count];
        for op in precedence.order() {
            let first = graph.heads.arcs.len() as u32;
            let mut sources: Vec<u32> =
                precedence.before(op).iter().filter_map(|&other| outlets[other as usize].pop()).collect();
            let release = shop.operations[op].release;
            sources.extend((release > 0).then(|| graph.add_node(release)));
            let joined = sources.into_iter().reduce(|one, other| {
                let join = graph.add_node(0);
                graph.add_arc(one, join);
                graph.add_arc(other, join);
                join
            });
            joined.into_iter().for_each(|source| graph.add_arc(source, op as u32));
            let middle = graph.heads.arcs.len() as u32;
            let mut last = op as u32;
            for _ in 1..precedence.after(op).len() {
                let fork = graph.add_node(0);
                graph.add_arc(std::mem::replace(&mut last, fork), fork);
                outlets[op].push(fork);
            }
            outlets[op].push(last);
            graph.companions[op] = [first..middle, middle..graph.heads.arcs.len() as u32];
        }
        let nodes = graph.heads.arcs.len();
        (graph.heads.through, graph.tails.through) = (vec![0; nodes], vec![0; nodes]);
        (graph.ranks, graph.is_dragged) = (vec![0; nodes], vec![false; nodes]);
        graph
    }

    fn add_node(&mut self, length: Time) -> u32 {
        let arcs = Arcs { job: self.none, machine: self.none, length };
        self.heads.arcs.push(arcs);
        self.tails.arcs.push(arcs);
        self.heads.arcs.len() as u32 - 1
    }

    /// A node that is on no machine uses both of its arcs for the job.
    fn add_arc(&mut self, from: u32, to: u32) {
        for (arcs, other) in [(&mut self.tails.arcs[from as usize], to), (&mut self.heads.arcs[to as usize], from)] {
            *(if arcs.job == self.none { &mut arcs.job } else { &mut arcs.machine }) = other;
        }
    }

    #[inline]
    pub(super) fn machine(&self, op: u32) -> usize {
        self.shop.modes[self.modes[op as usize] as usize].machine as usize
    }

    pub(super) fn load(&mut self, plan: &[Batch]) {
        self.sequences.iter_mut().for_each(Vec::clear);
        self.order.clear();
        for &Batch { op, mode, .. } in plan {
            let last = self.sequences[self.shop.modes[mode as usize].machine as usize].last();
            self.link(Insertion { op, mode, previous: last.copied().unwrap_or(self.none) });
            let [before, after] = self.companions[op as usize].clone();
            self.order.extend(before.chain([op]).chain(after));
        }
        self.order.iter().zip(0..).for_each(|(&node, rank)| self.ranks[node as usize] = rank);
        self.retime(0, self.order.len());
    }

    pub(super) fn write_plan(&self, plan: &mut Vec<Batch>) {
        let batch =
            |&op: &u32| Batch { op, mode: self.modes[op as usize], size: self.shop.operations[op as usize].quantity };
        plan.clear();
        plan.extend(self.order.iter().filter(|&&node| node < self.none).map(batch));
    }

    fn link(&mut self, Insertion { op, mode, previous }: Insertion) {
        let own = &self.shop.modes[mode as usize];
        let sequence = &mut self.sequences[own.machine as usize];
        let place = sequence.iter().rposition(|&other| other == previous).map_or(0, |place| place + 1);
        let next = sequence.get(place).copied().unwrap_or(self.none);
        sequence.insert(place, op);
        let length = own.setup + own.work(self.shop.operations[op as usize].quantity);
        self.modes[op as usize] = mode;
        (self.heads.arcs[op as usize].length, self.tails.arcs[op as usize].length) = (length, length);
        self.join(previous, op);
        self.join(op, next);
    }

    fn join(&mut self, previous: u32, next: u32) {
        (self.tails.arcs[previous as usize].machine, self.heads.arcs[next as usize].machine) = (next, previous);
    }

    /// Makes a move, which must not close a cycle, and updates the heads and tails that it can change.
    pub(super) fn apply(&mut self, insertion: Insertion) {
        let (op, machine) = (insertion.op, self.machine(insertion.op));
        self.sequences[machine].retain(|&other| other != op);
        self.join(self.heads.arcs(op).machine, self.tails.arcs(op).machine);
        self.link(insertion);
        let (before, after) = (self.heads.arcs(op).machine, self.tails.arcs(op).machine);
        let rank = |node: u32| self.ranks[node as usize] as usize;
        let mut changed = rank(op)..rank(op) + 1;
        if before != self.none && rank(before) > rank(op) {
            changed.end = rank(before) + 1;
            self.drag(changed.clone(), true);
        } else if after != self.none && rank(after) < rank(op) {
            changed.start = rank(after);
            self.drag(changed.clone(), false);
        }
        self.retime(changed.start, changed.end);
        debug_assert!(self.matches_full_evaluation());
    }

    /// Moves the node at one end of these ranks to the other, with all in between that must stay beyond it.
    fn drag(&mut self, ranks: std::ops::Range<usize>, is_forward: bool) {
        let (stretch, side) = (&mut self.order[ranks.clone()], if is_forward { &self.heads } else { &self.tails });
        if !is_forward {
            stretch.reverse();
        }
        self.dragged.resize(stretch.len(), 0);
        let (mut kept, mut dragged) = (0, 0);
        for at in 0..stretch.len() {
            let (node, arcs) = (stretch[at], side.arcs(stretch[at]));
            let is_dragged = (at == 0) | self.is_dragged[arcs.job as usize] | self.is_dragged[arcs.machine as usize];
            // Both lists are written, since a branch here is mispredicted half of the time.
            (self.is_dragged[node as usize], self.dragged[dragged], stretch[kept]) = (is_dragged, node, node);
            (kept, dragged) = (kept + usize::from(!is_dragged), dragged + usize::from(is_dragged));
        }
        stretch[kept..].copy_from_slice(&self.dragged[..dragged]);
        if !is_forward {
            stretch.reverse();
        }
        for (&node, rank) in stretch.iter().zip(ranks.start as u32..) {
            (self.ranks[node as usize], self.is_dragged[node as usize]) = (rank, false);
        }
    }

    /// Recomputes the heads from rank `from` on, and the tails below rank `to`.
    fn retime(&mut self, from: usize, to: usize) {
        self.heads.retime(self.order[from..].iter());
        self.tails.retime(self.order[..to].iter().rev());
        self.makespan = self.finals.iter().map(|&op| self.heads.through(op)).max().unwrap_or(0);
    }

    fn matches_full_evaluation(&self) -> bool {
        let (mut plan, mut timeline) = (Vec::new(), Timeline::new(self.shop));
        self.write_plan(&mut plan);
        let is_timed_right = |&batch: &Batch| {
            let Arcs { machine: next, length, .. } = self.tails.arcs(batch.op);
            let successors = self.shop.precedence.after(batch.op as usize).iter().chain([&next]);
            let is_later =
                |&other: &u32| other == self.none || self.ranks[other as usize] > self.ranks[batch.op as usize];
            timeline.place(self.shop, batch).end == self.heads.through(batch.op)
                && successors.clone().all(is_later)
                && successors.map(|&other| self.tails.through(other)).max()
                    == Some(self.tails.through(batch.op) - length)
        };
        plan.iter().all(is_timed_right)
    }
}
