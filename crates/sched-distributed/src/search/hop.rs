//! A random change to an order of products: one moves, or two trade places.

use std::ops::Range;

use sched_core::toolkit::Random;

pub(super) struct Hop {
    pub(super) places: Range<usize>,
    is_swap: bool,
    is_forward: bool,
}

impl Hop {
    /// Among the `free` places, and mostly over a few. `on_time` says how many products end by the due time of the
    /// one at a place.
    #[inline]
    pub(super) fn draw(free: Range<usize>, on_time: impl FnOnce(usize) -> usize, random: &mut Random) -> Option<Self> {
        let (bits, from) = (random.bits(), free.start + random.below(free.len()));
        let to = if bits & 0x1c == 0 {
            // To the last place where it is on time.
            on_time(from).saturating_sub(1 + random.below(2))
        } else {
            let reach = 1 + random.below((3 << (bits >> 8).trailing_zeros().min(10)).min(free.len()));
            if bits & 0x20 == 0 { from + reach } else { from.checked_sub(reach)? }
        };
        let places = from.min(to)..from.max(to) + 1;
        (to != from && free.contains(&to)).then_some(Self { places, is_swap: bits & 3 == 0, is_forward: from < to })
    }

    #[inline]
    pub(super) fn apply(&self, order: &mut [usize]) {
        self.shift(order, self.is_forward);
    }

    #[inline]
    pub(super) fn undo(&self, order: &mut [usize]) {
        self.shift(order, !self.is_forward);
    }

    #[inline]
    fn shift(&self, order: &mut [usize], is_forward: bool) {
        let stretch = &mut order[self.places.clone()];
        let last = stretch.len() - 1;
        match is_forward {
            _ if self.is_swap || last == 1 => stretch.swap(0, last),
            true => {
                let moved = stretch[0];
                stretch.copy_within(1.., 0);
                stretch[last] = moved;
            }
            false => {
                let moved = stretch[last];
                stretch.copy_within(..last, 1);
                stretch[0] = moved;
            }
        }
    }
}
