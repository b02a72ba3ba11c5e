//! An archive that tells at once whether it would take a plan.

use crate::archive::Archive;
use crate::shop::{Plan, Shop};

pub(super) struct Records<'a> {
    shop: &'a Shop,
    archive: Archive,
    /// The archive's least flow time for each number of tardy products.
    flows: Vec<f64>,
}

impl<'a> Records<'a> {
    pub(super) fn new(shop: &'a Shop, archive: &Archive) -> Self {
        let mut records = Self { shop, archive: Archive::default(), flows: Vec::new() };
        records.merge(archive);
        records
    }

    pub(super) fn archive(&self) -> &Archive {
        &self.archive
    }

    #[inline]
    pub(super) fn wants(&self, (tardy, flow): (usize, f64)) -> bool {
        flow < self.flows[tardy]
    }

    pub(super) fn offer(&mut self, plan: &Plan) {
        if self.archive.offer(self.shop.score(plan), plan) {
            self.note_flows();
        }
    }

    pub(super) fn merge(&mut self, archive: &Archive) {
        self.archive.merge(archive);
        self.note_flows();
    }

    fn note_flows(&mut self) {
        let least = |tardy: usize| self.archive.best_within(tardy).map_or(f64::MAX, |(score, _)| score.1 as f64);
        self.flows = (0..=self.shop.products.len()).map(least).collect();
    }
}
