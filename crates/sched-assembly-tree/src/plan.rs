//! A plan is a list of batches, each after all batches of its predecessors. Machines follow the list's order, and every
//! batch starts as early as it can. Some optimal schedule is always of this kind.

use crate::goal::Cost;
use crate::shop::{Batch, Shop};
use crate::timing::Timeline;

/// A plan and its cost.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub(crate) plan: Vec<Batch>,
    pub(crate) cost: Cost,
}

impl Solution {
    pub(crate) fn new(shop: &Shop, plan: Vec<Batch>) -> Self {
        Self { cost: Timeline::new(shop).evaluate(shop, plan.iter().copied()), plan }
    }

    /// As `clone_from`, but in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.plan.clone_from(&other.plan);
        self.cost = other.cost;
    }
}
