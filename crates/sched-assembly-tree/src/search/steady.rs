//! The old plan in a replan: how far a new one has moved from it, and ways back to it.

use sched_core::toolkit::Random;
use sched_core::{Task, Time};

use super::memetic::{Member, Variation};
use crate::instance::Instance;
use crate::plan::Solution;
use crate::shop::{Batch, Shop};

pub(super) struct OldPlan<'a> {
    shop: &'a Shop,
    variation: Variation<'a>,
    /// As it runs under today's rules.
    member: Member,
    /// Whether each operation was in it, and how many batches those had.
    is_known: Vec<bool>,
    n_batches: usize,
    /// For each mode on a machine that its operation had, the place of that batch.
    ranks: Vec<Option<u32>>,
}

impl<'a> OldPlan<'a> {
    /// `mended` is the plan nearest to `tasks`.
    pub(super) fn new(instance: &'a Instance, tasks: &[Task], mended: &Solution) -> Self {
        let (shop, index) = (&instance.shop, instance.operation_index());
        let (mut is_known, mut ranks) = (vec![false; shop.operations.len()], vec![None; shop.modes.len()]);
        tasks.iter().filter_map(|task| index.get(task.id.as_str())).for_each(|&op| is_known[op] = true);
        let known = mended.plan.iter().filter(|batch| is_known[batch.op as usize]);
        for (batch, rank) in known.clone().zip(0..) {
            let modes = shop.modes_on(batch.op as usize, shop.modes[batch.mode as usize].machine);
            modes.for_each(|mode| ranks[mode] = Some(rank));
        }
        let (n_batches, member) = (known.count(), Member::new(shop, mended.clone()));
        Self { shop, variation: Variation::new(shop), member, is_known, n_batches, ranks }
    }

    /// Whether this is the old plan, and that has every operation.
    pub(super) fn is_all_of(&self, plan: &[Batch]) -> bool {
        self.n_batches == plan.len() && self.member.solution.plan == plan
    }

    /// The batches that are on another machine, or outside a longest subsequence that keeps its machine's old order.
    /// `tails` is room for the patience sorting that finds those.
    pub(super) fn moved(&self, plan: impl Iterator<Item = Batch>, tails: &mut Vec<Vec<u32>>) -> i64 {
        tails.resize(self.shop.calendars.len(), Vec::new());
        tails.iter_mut().for_each(Vec::clear);
        let mut n_batches = 0;
        for batch in plan.filter(|batch| self.is_known[batch.op as usize]) {
            n_batches += 1;
            let (Some(rank), mode) = (self.ranks[batch.mode as usize], &self.shop.modes[batch.mode as usize]) else {
                continue;
            };
            let own = &mut tails[mode.machine as usize];
            if self.shop.is_unlimited(mode) || own.last() < Some(&rank) {
                own.push(rank);
            } else {
                let place = own.partition_point(|&tail| tail < rank);
                own[place] = rank;
            }
        }
        (self.n_batches.max(n_batches) - tails.iter().map(Vec::len).sum::<usize>()) as i64
    }

    /// A plan in which an operation, its order, its old machine or a stretch of time around it is as it was.
    pub(super) fn restored(&self, current: &Member, op: usize, random: &mut Random) -> Vec<Batch> {
        let (shop, places, kind) = (self.shop, &self.member.places, random.below(6));
        let machine = |op: usize| shop.modes[places[op].1 as usize].machine;
        let reach = random.between(0, self.member.solution.cost.makespan) >> random.below(6);
        let is_restored = |other: usize| {
            let apart: Time = places[other].0 - places[op].0;
            self.is_known[other]
                && match kind {
                    0 => other == op,
                    1 => self.variation.order_of(other) == self.variation.order_of(op),
                    2 => machine(other) == machine(op),
                    3 => apart.abs() <= reach,
                    4 => apart <= 0,
                    _ => apart >= 0,
                }
        };
        self.variation.cross([current, &self.member], |op| usize::from(is_restored(op)))
    }
}
