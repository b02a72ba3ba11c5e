//! Moves on the order of the products.

use std::ops::Range;

use sched_core::toolkit::Random;

use crate::shop::Shop;

/// How often a product goes to the last position at which it is on time. That saves a tardy product at the least cost
/// in flow time, and a random distance would seldom hit it.
const TO_DUE_TIME: f64 = 0.125;
/// How often two products swap. An insertion disturbs the machines' loads less.
const SWAP: f64 = 0.25;

#[derive(Clone, Copy)]
pub(super) enum Reordering {
    Swap(usize, usize),
    Insertion {
        from: usize,
        to: usize,
    },
    /// Two insertions that change which products are tardy: the one at `tardy` comes forward to `into`, and then the one
    /// at `out` goes back to `to`. One by one they would seldom be made, since the first costs a whole penalty.
    Exchange {
        tardy: usize,
        into: usize,
        out: usize,
        to: usize,
    },
}

impl Reordering {
    /// A swap or an insertion among the `free` positions. `on_time` says how many products end by the due time of the
    /// one at a position.
    #[inline]
    pub(super) fn draw(free: Range<usize>, on_time: impl FnOnce(usize) -> usize, random: &mut Random) -> Option<Self> {
        let from = free.start + random.below(free.len());
        let to = if random.chance(TO_DUE_TIME) {
            on_time(from).saturating_sub(1 + random.below(2))
        } else {
            // Each doubling of the reach is half as likely: short moves are cheaper, and more often accepted.
            let reach = 3 << random.geometric().min(10);
            let distance = 1 + random.below(free.len().min(reach));
            if random.chance(0.5) { from + distance } else { from.checked_sub(distance)? }
        };
        let is_swap = random.chance(SWAP) || from.abs_diff(to) == 1;
        (to != from && free.contains(&to)).then_some(if is_swap {
            Self::Swap(from, to)
        } else {
            Self::Insertion { from, to }
        })
    }

    /// An exchange for the product at `tardy`, which would be on time at the positions `early`.
    #[inline]
    pub(super) fn exchange(
        shop: &Shop,
        order: &[usize],
        tardy: usize,
        early: Range<usize>,
        random: &mut Random,
    ) -> Option<Self> {
        let assembly = |position: usize| shop.products[order[position]].assembly;
        let last = (!early.is_empty() && early.end <= tardy).then(|| early.end - 1)?;
        let reach = if random.chance(0.5) { early.len() } else { early.len().min(6) };
        let out = last - random.below(reach);
        // Half of the time it goes on to where the shortest-first rule would put it.
        let end = if random.chance(0.5) { tardy } else { order.len() };
        let to = (tardy..end).rfind(|&position| assembly(position) < assembly(out)).unwrap_or(tardy);
        Some(Self::Exchange { tardy, into: last.saturating_sub(random.below(2)).max(out) + 1, out, to })
    }

    /// All that change.
    #[inline]
    pub(super) fn positions(self) -> Range<usize> {
        let (Self::Swap(from, to) | Self::Insertion { from, to } | Self::Exchange { out: from, to, .. }) = self;
        from.min(to)..from.max(to) + 1
    }

    #[inline]
    pub(super) fn apply(self, order: &mut [usize]) {
        match self {
            Self::Swap(first, second) => order.swap(first, second),
            Self::Insertion { from, to } => insert(order, from, to),
            Self::Exchange { tardy, into, out, to } => {
                insert(order, tardy, into);
                insert(order, out, to);
            }
        }
    }

    #[inline]
    pub(super) fn undo(self, order: &mut [usize]) {
        match self {
            Self::Swap(first, second) => order.swap(first, second),
            Self::Insertion { from, to } => insert(order, to, from),
            Self::Exchange { tardy, into, out, to } => {
                insert(order, to, out);
                insert(order, into, tardy);
            }
        }
    }
}

#[inline]
pub(super) fn insert(order: &mut [usize], from: usize, to: usize) {
    let product = order[from];
    if from < to {
        order.copy_within(from + 1..=to, from);
    } else {
        order.copy_within(to..from, to + 1);
    }
    order[to] = product;
}
