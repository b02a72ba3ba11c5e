//! The disjunctive graph of a plain job shop, in which an operation's length depends on its machine alone.

use sched_core::Time;

use crate::shop::{Batch, Shop};

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// The earliest start, and what release and predecessors alone would allow.
    pub(super) head: Time,
    pub(super) job_head: Time,
    /// The longest path from its start to the end, and from its end through its successors alone.
    pub(super) tail: Time,
    pub(super) job_tail: Time,
    pub(super) length: Time,
    pub(super) mode: u32,
    /// Its neighbours on its machine; the sentinel if it has none.
    pub(super) previous: u32,
    pub(super) next: u32,
    /// Its place in the topological order.
    pub(super) rank: u32,
}

impl Node {
    #[inline]
    pub(super) fn end(&self) -> Time {
        self.head + self.length
    }
}

/// Putting an operation in a mode, straight after `previous` or first on the machine.
#[derive(Clone, Copy)]
pub(super) struct Insertion {
    pub(super) op: u32,
    pub(super) mode: u32,
    pub(super) previous: u32,
}

/// An operation's predecessors or successors: the first, or the sentinel, and whether there are more. Most have one.
#[derive(Clone, Copy)]
struct Links {
    first: u32,
    has_more: bool,
}

pub(super) struct Graph<'a> {
    shop: &'a Shop,
    /// The operations, then a sentinel whose times are all 0.
    pub(super) nodes: Vec<Node>,
    /// Each machine's operations in order.
    pub(super) sequences: Vec<Vec<u32>>,
    pub(super) makespan: Time,
    order: Vec<u32>,
    predecessors: Vec<(Links, Time)>,
    successors: Vec<Links>,
    finals: Vec<u32>,
    is_dragged: Vec<bool>,
    dragged: Vec<u32>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let (count, graph) = (shop.operations.len(), &shop.precedence);
        let links =
            |ops: &[u32]| Links { first: ops.first().copied().unwrap_or(count as u32), has_more: ops.len() > 1 };
        Self {
            shop,
            nodes: vec![Node::default(); count + 1],
            sequences: vec![Vec::new(); shop.calendars.len()],
            makespan: 0,
            order: Vec::new(),
            predecessors: (0..count).map(|op| (links(graph.before(op)), shop.operations[op].release)).collect(),
            successors: (0..count).map(|op| links(graph.after(op))).collect(),
            finals: (0..count as u32).filter(|&op| graph.after(op as usize).is_empty()).collect(),
            is_dragged: vec![false; count + 1],
            dragged: Vec::new(),
        }
    }

    pub(super) fn sentinel(&self) -> u32 {
        self.successors.len() as u32
    }

    #[inline]
    pub(super) fn node(&self, op: u32) -> &Node {
        &self.nodes[op as usize]
    }

    #[inline]
    pub(super) fn machine(&self, op: u32) -> usize {
        self.shop.modes[self.node(op).mode as usize].machine as usize
    }

    /// The operations that nothing waits for.
    pub(super) fn finals(&self) -> &[u32] {
        &self.finals
    }

    pub(super) fn load(&mut self, plan: &[Batch]) {
        self.sequences.iter_mut().for_each(Vec::clear);
        self.order.clear();
        for batch in plan {
            let last = self.sequences[self.shop.modes[batch.mode as usize].machine as usize].last().copied();
            self.link(Insertion { op: batch.op, mode: batch.mode, previous: last.unwrap_or(self.sentinel()) });
            self.nodes[batch.op as usize].rank = self.order.len() as u32;
            self.order.push(batch.op);
        }
        self.retime(0, plan.len());
    }

    pub(super) fn write_plan(&self, plan: &mut Vec<Batch>) {
        let batch =
            |&op: &u32| Batch { op, mode: self.node(op).mode, size: self.shop.operations[op as usize].quantity };
        plan.clear();
        plan.extend(self.order.iter().map(batch));
    }

    fn link(&mut self, Insertion { op, mode, previous }: Insertion) {
        let (sentinel, own) = (self.sentinel(), &self.shop.modes[mode as usize]);
        let sequence = &mut self.sequences[own.machine as usize];
        let place = sequence.iter().rposition(|&other| other == previous).map_or(0, |place| place + 1);
        let next = sequence.get(place).copied().unwrap_or(sentinel);
        sequence.insert(place, op);
        let node = &mut self.nodes[op as usize];
        (node.mode, node.previous, node.next) = (mode, previous, next);
        node.length = own.setup + own.work(self.shop.operations[op as usize].quantity);
        self.nodes[previous as usize].next = op;
        self.nodes[next as usize].previous = op;
    }

    /// Makes a move, which must not close a cycle, and updates the heads and tails that it can change.
    pub(super) fn apply(&mut self, insertion: Insertion) {
        let (op, sentinel, machine) = (insertion.op, self.sentinel(), self.machine(insertion.op));
        let Node { previous, next, rank, .. } = *self.node(op);
        self.sequences[machine].retain(|&other| other != op);
        self.nodes[previous as usize].next = next;
        self.nodes[next as usize].previous = previous;
        self.link(insertion);
        let (before, after) = (self.node(op).previous, self.node(op).next);
        let mut changed = rank as usize..rank as usize + 1;
        if before != sentinel && self.node(before).rank > rank {
            changed.end = self.node(before).rank as usize + 1;
            self.drag(changed.clone(), true);
        } else if after != sentinel && self.node(after).rank < rank {
            changed.start = self.node(after).rank as usize;
            self.drag(changed.clone(), false);
        }
        self.retime(changed.start, changed.end);
        debug_assert!(self.matches_full_evaluation());
    }

    /// Moves the operation at one end of these ranks to the other, with all in between that must stay beyond it.
    fn drag(&mut self, ranks: std::ops::Range<usize>, is_forward: bool) {
        let stretch = &mut self.order[ranks.clone()];
        if !is_forward {
            stretch.reverse();
        }
        let mut kept = 0;
        for at in 0..stretch.len() {
            let op = stretch[at] as usize;
            let (graph, node) = (&self.shop.precedence, &self.nodes[op]);
            let (linked, neighbour) =
                if is_forward { (graph.before(op), node.previous) } else { (graph.after(op), node.next) };
            if at == 0
                || self.is_dragged[neighbour as usize]
                || linked.iter().any(|&other| self.is_dragged[other as usize])
            {
                self.is_dragged[op] = true;
                self.dragged.push(op as u32);
            } else {
                stretch[kept] = op as u32;
                kept += 1;
            }
        }
        stretch[kept..].copy_from_slice(&self.dragged);
        if !is_forward {
            stretch.reverse();
        }
        self.dragged.drain(..).for_each(|op| self.is_dragged[op as usize] = false);
        ranks.for_each(|rank| self.nodes[self.order[rank] as usize].rank = rank as u32);
    }

    /// Recomputes the heads from rank `from` on, and the tails below rank `to`.
    fn retime(&mut self, from: usize, to: usize) {
        let (nodes, graph) = (self.nodes.as_mut_slice(), &self.shop.precedence);
        for op in self.order[from..].iter().map(|&op| op as usize) {
            let (predecessors, release) = self.predecessors[op];
            let mut job_head = release.max(nodes[predecessors.first as usize].end());
            if predecessors.has_more {
                job_head = graph.before(op)[1..]
                    .iter()
                    .map(|&predecessor| nodes[predecessor as usize].end())
                    .fold(job_head, Time::max);
            }
            let head = job_head.max(nodes[nodes[op].previous as usize].end());
            (nodes[op].head, nodes[op].job_head) = (head, job_head);
        }
        for op in self.order[..to].iter().rev().map(|&op| op as usize) {
            let mut job_tail = nodes[self.successors[op].first as usize].tail;
            if self.successors[op].has_more {
                job_tail = graph.after(op)[1..]
                    .iter()
                    .map(|&successor| nodes[successor as usize].tail)
                    .fold(job_tail, Time::max);
            }
            let tail = nodes[op].length + job_tail.max(nodes[nodes[op].next as usize].tail);
            (nodes[op].tail, nodes[op].job_tail) = (tail, job_tail);
        }
        self.makespan = self.finals.iter().map(|&op| nodes[op as usize].end()).max().unwrap_or(0);
    }

    fn matches_full_evaluation(&self) -> bool {
        let (mut plan, mut timeline) = (Vec::new(), crate::timing::Timeline::new(self.shop));
        self.write_plan(&mut plan);
        let is_timed_right = |&batch: &Batch| {
            let node = self.node(batch.op);
            let successors = self.shop.precedence.after(batch.op as usize).iter().chain([&node.next]);
            timeline.place(self.shop, batch).start == node.head
                && successors
                    .clone()
                    .all(|&successor| successor == self.sentinel() || self.node(successor).rank > node.rank)
                && successors.map(|&successor| self.node(successor).tail).max() == Some(node.tail - node.length)
        };
        plan.iter().all(is_timed_right)
    }
}
