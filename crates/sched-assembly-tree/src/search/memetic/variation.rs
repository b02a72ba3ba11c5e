//! New plans from old ones: path relinking, crossover by orders, and moving whole orders in time.

use sched_core::Time;
use sched_core::toolkit::Random;

use super::population::Member;
use crate::shop::{Batch, Shop};

pub(crate) struct Variation<'a> {
    shop: &'a Shop,
    /// For each operation, an operation that ends an order which needs it; and those last operations.
    orders: Vec<u32>,
    finals: Vec<u32>,
}

impl<'a> Variation<'a> {
    pub(crate) fn new(shop: &'a Shop) -> Self {
        let orders = shop.orders();
        let finals =
            shop.precedence.order().rev().map(|op| op as u32).filter(|&op| orders[op as usize] == op).collect();
        Self { shop, orders, finals }
    }

    pub(crate) fn order_of(&self, op: usize) -> u32 {
        self.orders[op]
    }

    /// Each order as one parent or the other has it, at the times that it has there.
    pub(super) fn cross_orders(&self, parents: [&Member; 2], random: &mut Random) -> Vec<Batch> {
        let mut donors = vec![0; self.orders.len()];
        self.finals.iter().for_each(|&last| donors[last as usize] = random.below(2));
        self.cross(parents, |op| donors[self.orders[op] as usize])
    }

    /// Each operation as its `donor` among the parents has it.
    pub(crate) fn cross(&self, parents: [&Member; 2], donor: impl Fn(usize) -> usize + Copy) -> Vec<Batch> {
        let inherited = |parent: usize| {
            parents[parent].solution.plan.iter().filter(move |batch| donor(batch.op as usize) == parent)
        };
        self.by_time(inherited(0).chain(inherited(1)).copied().collect(), |op| parents[donor(op)].places[op].0)
    }

    /// A plan in which an order or two have moved to where others end, or have traded places with them.
    pub(super) fn move_orders(&self, parent: &Member, random: &mut Random) -> Vec<Batch> {
        let mut shifts = vec![0; self.orders.len()];
        for _ in 0..1 + random.below(2) {
            let [one, other] = [(); 2].map(|()| random.pick(&self.finals) as usize);
            let shift = parent.places[other].0 - parent.places[one].0;
            shifts[one] += shift;
            shifts[other] -= if random.chance(0.5) { shift } else { 0 };
        }
        self.by_time(parent.solution.plan.clone(), |op| parent.places[op].0 + shifts[self.orders[op] as usize])
    }

    /// The batches by their operations' times, each held back until after its predecessors.
    fn by_time(&self, mut plan: Vec<Batch>, time: impl Fn(usize) -> Time) -> Vec<Batch> {
        let mut keys = vec![0; self.orders.len()];
        for op in self.shop.precedence.order() {
            let predecessors = self.shop.precedence.before(op).iter().map(|&other| keys[other as usize] + 1);
            keys[op] = predecessors.fold(time(op), Time::max);
        }
        plan.sort_unstable_by_key(|batch| (keys[batch.op as usize], batch.mode));
        plan
    }

    /// Path relinking (Peng, Lü and Cheng 2015), for plans without split operations: a plan `share` of the way from
    /// one to another. The way is a random series of swaps of neighbours that the guide has the other way round, so
    /// what comes first in both plans still does.
    pub(super) fn relink(&self, [from, guide]: [&Member; 2], share: f64, random: &mut Random) -> Vec<Batch> {
        let mut ranks = vec![0; self.orders.len()];
        let guide_plan = self.by_time(guide.solution.plan.clone(), |op| guide.places[op].0);
        guide_plan.iter().zip(0..).for_each(|(batch, rank): (_, i64)| ranks[batch.op as usize] = rank);
        let plan = self.by_time(from.solution.plan.clone(), |op| from.places[op].0);
        let mut walk: Vec<i64> = plan.iter().map(|batch| ranks[batch.op as usize]).collect();
        let displacement =
            |walk: &[i64]| walk.iter().zip(0..).map(|(rank, place)| (rank - place).abs()).sum::<i64>() as f64;
        let goal = (1.0 - share) * displacement(&walk);
        while displacement(&walk) > goal {
            for parity in [0, 1, 0, 1] {
                for pair in walk[parity..].chunks_exact_mut(2) {
                    let swaps = (pair[0] > pair[1]) & random.chance(0.5);
                    (pair[0], pair[1]) = if swaps { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
                }
            }
        }
        let batch = |rank: i64| {
            let batch = guide_plan[rank as usize];
            if random.chance(share) { batch } else { Batch { mode: from.places[batch.op as usize].1, ..batch } }
        };
        walk.into_iter().map(batch).collect()
    }
}
