//! The (L, B) encoding and its operators (section VI).

use sched_core::toolkit::Random;

use crate::goal::Cost;
use crate::plan::Solution;
use crate::shop::{Batch, Shop};
use crate::timing::Timeline;

/// How good a candidate is; less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) cost: Cost,
    /// Most mutations leave the makespan as it is, and the paper does not say how it breaks ties. Without this, the tabu
    /// search only drifts.
    sum_of_ends: i128,
}

impl Rank {
    pub(super) const WORST: Self = Self { cost: Cost::WORST, sum_of_ends: 0 };
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Candidate {
    /// L: the operations in a topological order.
    order: Vec<u32>,
    /// B: the units made in each mode. Only the matrix's eligible cells are stored.
    sizes: Vec<i64>,
}

/// By hand, so that `clone_from` reuses the buffers.
impl Clone for Candidate {
    fn clone(&self) -> Self {
        Self { order: self.order.clone(), sizes: self.sizes.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.order.clone_from(&source.order);
        self.sizes.clone_from(&source.sizes);
    }
}

impl Candidate {
    /// Algorithm 2. As printed it can overshoot the quantity; here a batch takes the rest when that is too small to
    /// be a batch. Without splitting, a random machine takes all.
    pub(super) fn random(shop: &Shop, random: &mut Random) -> Self {
        let (graph, count) = (&shop.precedence, shop.operations.len());
        let mut waiting: Vec<usize> = (0..count).map(|op| graph.after(op).len()).collect();
        let mut frontier: Vec<u32> = (0..count as u32).filter(|&op| waiting[op as usize] == 0).collect();
        let mut order = Vec::with_capacity(count);
        while !frontier.is_empty() {
            let op = frontier.swap_remove(random.below(frontier.len()));
            order.push(op);
            for &predecessor in graph.before(op as usize) {
                waiting[predecessor as usize] -= 1;
                frontier.extend((waiting[predecessor as usize] == 0).then_some(predecessor));
            }
        }
        order.reverse();
        let mut sizes = vec![0; shop.modes.len()];
        for op in &shop.operations {
            if !op.can_split() {
                sizes[op.modes.start + random.below(op.modes.len())] = op.quantity;
                continue;
            }
            let mut rest = op.quantity;
            for mode in op.modes.clone() {
                let size = random.between(0, rest).max(op.min_batch);
                sizes[mode] = if rest - size < op.min_batch || mode + 1 == op.modes.end { rest } else { size };
                rest -= sizes[mode];
            }
        }
        Self { order, sizes }
    }

    /// The candidate nearest to a plan: an operation's batches all come where its first does.
    pub(super) fn of(shop: &Shop, plan: &[Batch]) -> Self {
        let (mut order, mut sizes) = (Vec::new(), vec![0; shop.modes.len()]);
        for batch in plan {
            let is_first = sizes[shop.operations[batch.op as usize].modes.clone()].iter().all(|&size| size == 0);
            order.extend(is_first.then_some(batch.op));
            sizes[batch.mode as usize] = batch.size;
        }
        Self { order, sizes }
    }

    fn batches<'a>(&'a self, shop: &'a Shop) -> impl Iterator<Item = Batch> + 'a {
        self.order.iter().flat_map(move |&op| {
            let used = shop.operations[op as usize].modes.clone().filter(|&mode| self.sizes[mode] > 0);
            used.map(move |mode| Batch::new(op as usize, mode, self.sizes[mode]))
        })
    }

    /// Algorithm 3, with machines' free times kept up to date and any number of maintenance windows.
    pub(super) fn rank(&self, shop: &Shop, timeline: &mut Timeline) -> Rank {
        let cost = timeline.evaluate(shop, self.batches(shop));
        Rank { cost, sum_of_ends: timeline.ends.iter().map(|&end| i128::from(end)).sum() }
    }

    pub(super) fn solution(&self, shop: &Shop) -> Solution {
        Solution::new(shop, self.batches(shop).collect())
    }

    /// The places that the operation at `position` can take: strictly between its last predecessor and its first successor.
    fn insertion_range(&self, shop: &Shop, position: usize) -> [usize; 2] {
        let op = self.order[position] as usize;
        let is_in = |list: &[u32], other: &u32| list.binary_search(other).is_ok();
        let last_predecessor =
            self.order[..position].iter().rposition(|other| is_in(shop.precedence.before(op), other));
        let first_user = self.order[position..].iter().position(|other| is_in(shop.precedence.after(op), other));
        [last_predecessor.map_or(0, |at| at + 1), first_user.map_or(self.order.len(), |ahead| position + ahead) - 1]
    }

    /// Section VI-D1: reinserts one operation, and perhaps moves some or all of one of its batches.
    pub(super) fn mutate(&mut self, shop: &Shop, batch_chance: f64, random: &mut Random) {
        let position = random.below(self.order.len());
        let [low, high] = self.insertion_range(shop, position);
        let moved = self.order.remove(position);
        self.order.insert(low + random.below(high - low + 1), moved);
        let op = &shop.operations[moved as usize];
        if op.modes.len() < 2 || !random.chance(batch_chance) {
            return;
        }
        let sizes = &mut self.sizes[op.modes.clone()];
        let used = || (0..sizes.len()).filter(|&mode| sizes[mode] > 0);
        let source = used().nth(random.below(used().count())).unwrap_or(0);
        let target = (source + 1 + random.below(sizes.len() - 1)) % sizes.len();
        let (least, most) = ((op.min_batch - sizes[target]).max(1), sizes[source] - op.min_batch);
        let units = if least <= most && random.chance(0.5) { random.between(least, most) } else { sizes[source] };
        sizes[source] -= units;
        sizes[target] += units;
    }

    /// Section VI-D2: keeps `self`'s operations at `kept`, with their batches, and takes the rest from `other`.
    pub(super) fn cross(&self, other: &Self, kept: std::ops::Range<usize>, shop: &Shop) -> Self {
        let (mut is_kept, mut feeds_kept) = (vec![false; self.order.len()], vec![false; self.order.len()]);
        let mut sizes = other.sizes.clone();
        for &op in &self.order[kept.clone()] {
            is_kept[op as usize] = true;
            let modes = shop.operations[op as usize].modes.clone();
            sizes[modes.clone()].copy_from_slice(&self.sizes[modes]);
        }
        for &op in self.order[..kept.start].iter().rev() {
            let successors = shop.precedence.after(op as usize);
            feeds_kept[op as usize] =
                successors.iter().any(|&successor| is_kept[successor as usize] || feeds_kept[successor as usize]);
        }
        let prefix = other.order.iter().filter(|&&op| feeds_kept[op as usize]);
        let suffix = other.order.iter().filter(|&&op| !feeds_kept[op as usize] && !is_kept[op as usize]);
        Self { order: prefix.chain(&self.order[kept]).chain(suffix).copied().collect(), sizes }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::{Instance, Machine, Operation};

    /// The operation network of Figure 2, whose O1 is operation 0 here.
    fn figure_2() -> Shop {
        let predecessors: [&[u32]; 10] = [&[2], &[3, 4, 8], &[], &[5], &[6, 7], &[], &[], &[9], &[10], &[]];
        let mut builder = Instance::builder().machine(Machine::new("M")).machine(Machine::new("N"));
        for (number, predecessors) in (1..).zip(predecessors) {
            let op = Operation::new(number.to_string()).mode("M", 0, 1).mode("N", 0, 1);
            builder =
                builder.operation(predecessors.iter().fold(op, |op, predecessor| op.after(predecessor.to_string())));
        }
        builder.build().unwrap().shop
    }

    fn candidate(order: [u32; 10], row: [i64; 2]) -> Candidate {
        Candidate { order: order.map(|op| op - 1).to_vec(), sizes: row.repeat(10) }
    }

    #[test]
    fn initialisation_and_mutation_each_reach_exactly_the_560_topological_orders() {
        let (shop, mut random) = (figure_2(), Random::new(0, 0));
        let drawn: HashSet<_> = (0..100_000).map(|_| Candidate::random(&shop, &mut random).order).collect();
        let mut walker = Candidate::random(&shop, &mut random);
        let mut step = || {
            walker.mutate(&shop, 0.5, &mut random);
            walker.order.clone()
        };
        assert_eq!(drawn.len(), 560);
        assert_eq!((0..100_000).map(|_| step()).collect::<HashSet<_>>(), drawn);
    }

    #[test]
    fn operation_8_of_figure_3_has_four_other_places() {
        let figure_3 = candidate([10, 7, 9, 6, 8, 3, 5, 4, 2, 1], [1, 0]);
        assert_eq!(figure_3.insertion_range(&figure_2(), 4), [3, 7]);
    }

    #[test]
    fn both_crossovers_of_the_paper() {
        let first = candidate([6, 10, 7, 5, 9, 4, 3, 8, 2, 1], [1, 0]);
        let second = candidate([10, 7, 9, 6, 8, 3, 5, 4, 2, 1], [0, 1]);
        let child = first.cross(&second, 3..9, &figure_2());
        assert_eq!(child.order, candidate([10, 7, 6, 5, 9, 4, 3, 8, 2, 1], [0, 0]).order);
        let child = first.cross(&second, 1..5, &figure_2());
        assert_eq!(child.order, candidate([6, 10, 7, 5, 9, 8, 3, 4, 2, 1], [0, 0]).order);
        let from_first: Vec<usize> = (1..=10).filter(|op| child.sizes[2 * op - 2] == 1).collect();
        assert_eq!(from_first, [5, 7, 9, 10]);
    }
}
