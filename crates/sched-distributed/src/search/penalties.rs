//! Adaptive penalties, as in strategic oscillation. A constraint costs ever more while it stays violated, and ever less
//! while it holds, so the search can pass through infeasible plans but does not stay among them.

use sched_core::toolkit::{greater, lesser};

/// What a unit of overrun costs in flow time, at first and at least. It would delay at least one product by as much.
pub(super) const FIRST_OVERRUN_WEIGHT: f64 = 2.0;
const LEAST_OVERRUN_WEIGHT: f64 = 1.0;
/// What a unit of tardiness costs at least, once too many products are tardy.
pub(super) const LEAST_TARDINESS_WEIGHT: f64 = 6.0;
/// Far beyond any gain, and still small enough that sums keep their precision.
const MOST_WEIGHT: f64 = 1e6;

/// The next weight of one machine's overrun at one position. It rises faster than it decays, so that most of the plans
/// on the way are feasible.
#[inline]
pub(super) fn next_overrun_weight(weight: f64, overruns: bool, decays: bool) -> f64 {
    match (overruns, decays) {
        (true, _) => lesser(1.1 * weight + 0.3, MOST_WEIGHT),
        (false, true) => LEAST_OVERRUN_WEIGHT + 0.96 * (weight - LEAST_OVERRUN_WEIGHT),
        (false, false) => weight,
    }
}

/// The tardy products: how many, and the two least of their weighted tardinesses.
#[derive(Clone, Copy)]
pub(super) struct Tardy {
    pub(super) count: usize,
    least: f64,
    second: f64,
}

impl Tardy {
    pub(super) const NONE: Self = Self { count: 0, least: f64::MAX, second: f64::MAX };

    #[inline(always)]
    pub(super) fn add(&mut self, lateness: f64, weight: f64) {
        self.count += usize::from(lateness > 0.0);
        // Huge if the product is on time, with no branch.
        let cost = greater(lateness * weight, (0.5 - lateness) * 1e30);
        self.second = lesser(greater(cost, self.least), self.second);
        self.least = lesser(cost, self.least);
    }
}

/// The epsilon constraint of a subproblem: at most so many products are tardy.
#[derive(Clone, Copy)]
pub(super) struct TardyLimit {
    pub(super) most: usize,
    /// The most that each product beyond the limit costs in flow time.
    pub(super) penalty: f64,
}

impl TardyLimit {
    pub(super) const NONE: Self = Self { most: usize::MAX, penalty: 0.0 };

    /// What exceeding the limit costs. A product that is nearly on time costs little, which gives the search a gradient.
    #[inline]
    pub(super) fn cost(&self, tardy: &Tardy) -> f64 {
        let excess = tardy.count.saturating_sub(self.most);
        let graded = |rank: usize, cost: f64| if excess > rank { lesser(cost, self.penalty) } else { 0.0 };
        graded(0, tardy.least) + graded(1, tardy.second) + excess.saturating_sub(2) as f64 * self.penalty
    }

    /// A product's next tardiness weight. It rises if the product is one of the two that [`cost`](Self::cost) grades,
    /// and decays slowly, so that other products take their turn as the cheapest to bring on time.
    pub(super) fn next_weight(&self, tardy: &Tardy, lateness: f64, weight: f64, decays: bool) -> f64 {
        let excess = tardy.count.saturating_sub(self.most);
        let dearest_graded = if excess == 1 { tardy.least } else { tardy.second };
        if excess > 0 && lateness > 0.0 && lateness * weight <= dearest_graded {
            lesser(1.15 * weight, MOST_WEIGHT)
        } else if decays || excess == 0 {
            LEAST_TARDINESS_WEIGHT + 0.99 * (weight - LEAST_TARDINESS_WEIGHT)
        } else {
            weight
        }
    }
}
