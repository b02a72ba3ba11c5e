//! What a search pays for breaking its rules. A rule that stays broken costs ever more, and one that is kept ever less,
//! so the search can cross ground where there is no true plan, but does not stay there.

use sched_core::toolkit::{greater, lesser};

/// What a unit of overrun costs in flow time, at first and at least.
pub(super) const FIRST_WEIGHT: f64 = 2.0;
pub(super) const LEAST_WEIGHT: f64 = 1.0;
/// What a unit of a product's delay costs at least, once too many are tardy.
pub(super) const LEAST_URGENCY: f64 = 6.0;
const DEAREST: f64 = 1e6;

/// The next weight of one machine's overrun at one place.
#[inline]
pub(super) fn reweighed(weight: f64, overruns: bool, fades: bool) -> f64 {
    let share = if fades { 0.96 } else { 1.0 };
    if overruns { lesser(1.1 * weight + 0.3, DEAREST) } else { LEAST_WEIGHT + share * (weight - LEAST_WEIGHT) }
}

/// The tardy products: how many, and the two least of their delays, each times its product's urgency.
#[derive(Clone, Copy)]
pub(super) struct Misses {
    pub(super) count: usize,
    nearest: f64,
    next: f64,
}

impl Misses {
    pub(super) const NONE: Self = Self { count: 0, nearest: f64::MAX, next: f64::MAX };

    #[inline(always)]
    pub(super) fn add(&mut self, delay: f64, urgency: f64) {
        self.count += usize::from(delay > 0.0);
        // Huge if the product is on time.
        let miss = greater(delay * urgency, (0.5 - delay) * 1e30);
        self.next = lesser(greater(miss, self.nearest), self.next);
        self.nearest = lesser(miss, self.nearest);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// The number of tardy products aimed at, and the most that each beyond it costs in flow time.
    pub(super) cap: usize,
    pub(super) penalty: f64,
    /// So many of the first products stay as they are.
    pub(super) kept: usize,
}

impl Aim {
    /// What being over the cap costs. A product that is nearly on time costs little, which gives the search a slope.
    #[inline]
    pub(super) fn toll(&self, misses: &Misses) -> f64 {
        let over = misses.count.saturating_sub(self.cap);
        let paid = |rank: usize, miss: f64| if over > rank { lesser(miss, self.penalty) } else { 0.0 };
        paid(0, misses.nearest) + paid(1, misses.next) + over.saturating_sub(2) as f64 * self.penalty
    }

    /// A product's next urgency. It rises if the product is one of those that the toll is paid for.
    pub(super) fn urged(&self, misses: &Misses, delay: f64, urgency: f64, fades: bool) -> f64 {
        let over = misses.count.saturating_sub(self.cap);
        let dearest_paid = if over == 1 { misses.nearest } else { misses.next };
        if over > 0 && delay > 0.0 && delay * urgency <= dearest_paid {
            lesser(1.15 * urgency, DEAREST)
        } else if fades || over == 0 {
            LEAST_URGENCY + 0.99 * (urgency - LEAST_URGENCY)
        } else {
            urgency
        }
    }
}
