//! Timelines part of the way through the current plan, so that a move is timed from near where it begins.

use crate::shop::{Batch, Shop};
use crate::timing::Timeline;

/// More of them save timing, and cost copying after every move that is made.
const MOST: usize = 12;
const LEAST_SPACING: usize = 12;

pub(super) struct Checkpoints {
    spacing: usize,
    /// The timeline before every `spacing`-th batch. The first `n_valid` are of the current plan.
    timelines: Vec<Timeline>,
    n_valid: usize,
}

impl Checkpoints {
    pub(super) fn new(shop: &Shop) -> Self {
        let spacing = shop.operations.len().div_ceil(MOST).max(LEAST_SPACING);
        Self { spacing, timelines: vec![Timeline::new(shop)], n_valid: 1 }
    }

    /// Notes that the plan has changed from this batch on.
    pub(super) fn invalidate(&mut self, from: usize) {
        self.n_valid = self.n_valid.min(from / self.spacing + 1);
    }

    /// Sets `timeline` to the state after the batches of `head`, with which the current plan begins.
    pub(super) fn restore(&mut self, shop: &Shop, head: &[Batch], timeline: &mut Timeline) {
        let nearest = (head.len() / self.spacing).min(self.n_valid - 1);
        timeline.copy_from(&self.timelines[nearest]);
        for stretch in head[nearest * self.spacing..].chunks(self.spacing) {
            stretch.iter().for_each(|&batch| _ = timeline.place(shop, batch));
            if stretch.len() == self.spacing {
                match self.timelines.get_mut(self.n_valid) {
                    Some(stale) => stale.copy_from(timeline),
                    None => self.timelines.push(timeline.clone()),
                }
                self.n_valid += 1;
            }
        }
    }
}
