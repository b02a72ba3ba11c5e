//! A random change of which products are tardy: one comes forward to where it is on time, and an earlier one goes back.
//! As two hops it would seldom be made, since the first costs a whole penalty.

use std::ops::Range;

use sched_core::toolkit::Random;

use crate::shop::Shop;

pub(super) struct Exchange {
    /// All that change: the first product goes to the last place.
    pub(super) places: Range<usize>,
    /// Before that, the last of these comes to the first place.
    advanced: Range<usize>,
}

impl Exchange {
    /// For the tardy product at `from`, which would be on time at the places `early`.
    #[inline]
    pub(super) fn draw(
        shop: &Shop,
        order: &[usize],
        from: usize,
        early: Range<usize>,
        random: &mut Random,
    ) -> Option<Self> {
        let assembly = |place: usize| shop.products[order[place]].assembly;
        let (bits, last) = (random.bits(), (!early.is_empty() && early.end <= from).then(|| early.end - 1)?);
        let out = last - random.below(if bits & 1 == 0 { early.len() } else { early.len().min(6) });
        // Half of the time it goes on to where the shortest-first rule would put it.
        let end = if bits & 2 == 0 { from } else { order.len() };
        let to = (from..end).rfind(|&place| assembly(place) < assembly(out)).unwrap_or(from);
        let into = last.saturating_sub((bits >> 2 & 1) as usize).max(out) + 1;
        Some(Self { places: out..to + 1, advanced: into..from + 1 })
    }

    #[inline]
    pub(super) fn apply(&self, order: &mut [usize]) {
        order[self.advanced.clone()].rotate_right(1);
        order[self.places.clone()].rotate_left(1);
    }

    #[inline]
    pub(super) fn undo(&self, order: &mut [usize]) {
        order[self.places.clone()].rotate_right(1);
        order[self.advanced.clone()].rotate_left(1);
    }
}
