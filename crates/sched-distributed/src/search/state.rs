//! A plan with the machines' loads and the objectives after each place, so that a change is judged from where it begins.

use std::ops::Range;

use sched_core::Time;

use crate::shop::{Plan, Product, Shop, make};

/// The assembly machine and the objectives after some products.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub(super) end: Time,
    pub(super) flow: Time,
    pub(super) tardy: usize,
    /// The least delay of a tardy product.
    pub(super) nearest_miss: Time,
}

impl Tally {
    #[inline]
    fn add(&mut self, ready: Time, product: &Product) {
        self.end = self.end.max(ready) + product.assembly;
        self.flow += self.end;
        let delay = self.end - product.due;
        self.tardy += usize::from(delay > 0);
        self.nearest_miss = self.nearest_miss.min(if delay > 0 { delay } else { Time::MAX });
    }
}

/// A change of a machine's load, from some place on.
pub(super) type Shift = (usize, Time);

pub(super) struct State<'a> {
    shop: &'a Shop,
    pub(super) plan: Plan,
    /// A row for each place and one for the end: the loads before it.
    loads: Vec<Time>,
    /// The greatest of each row. Earlier products have been assembled, so only this matters to the next.
    peaks: Vec<Time>,
    pub(super) tallies: Vec<Tally>,
    row: Vec<Time>,
}

impl<'a> State<'a> {
    pub(super) fn new(shop: &'a Shop, plan: Plan) -> Self {
        let (rows, machines) = (plan.order.len() + 1, shop.factories.len());
        let tallies = vec![Tally { end: 0, flow: 0, tardy: 0, nearest_miss: Time::MAX }; rows];
        let mut state =
            Self { shop, plan, loads: vec![0; rows * machines], peaks: vec![0; rows], tallies, row: vec![0; machines] };
        state.commit(0..rows - 1, &[]);
        state
    }

    pub(super) fn total(&self) -> Tally {
        self.tallies[self.tallies.len() - 1]
    }

    /// The objectives of `plan` as it is now: changed at these places, with the loads after them shifted. `None` once
    /// the flow time has risen by more than `most` and is still rising.
    #[inline]
    pub(super) fn trial(&mut self, changed: Range<usize>, shifts: &[Shift], most: Time) -> Option<Tally> {
        let (products, machines, mut tally) = (&self.shop.products, self.row.len(), self.tallies[changed.start]);
        self.row.copy_from_slice(&self.loads[changed.start * machines..][..machines]);
        for product in self.plan.order[changed.clone()].iter().map(|&product| &products[product]) {
            tally.add(make(&mut self.row, &self.plan.choices[product.jobs.clone()]), product);
        }
        for (place, &product) in self.plan.order.iter().enumerate().skip(changed.end) {
            let stored = &self.tallies[place];
            if tally.flow - stored.flow > most && tally.end >= stored.end {
                return None;
            }
            tally.add(self.shifted_peak(place + 1, shifts), &products[product]);
        }
        Some(tally)
    }

    #[inline]
    fn shifted_peak(&self, row: usize, shifts: &[Shift]) -> Time {
        let (peak, &[(first, by_first), (second, by_second)]) = (self.peaks[row], shifts) else {
            return self.peaks[row];
        };
        let loads = &self.loads[row * self.row.len()..][..self.row.len()];
        let shifted = (loads[first] + by_first).max(loads[second] + by_second);
        if shifted >= peak || loads[first].max(loads[second]) < peak {
            return shifted.max(peak);
        }
        loads
            .iter()
            .enumerate()
            .map(|(machine, &load)| if machine == first || machine == second { 0 } else { load })
            .fold(shifted, Time::max)
    }

    /// Stores the change that [`trial`](Self::trial) judged.
    pub(super) fn commit(&mut self, changed: Range<usize>, shifts: &[Shift]) {
        let (machines, mut tally) = (self.row.len(), self.tallies[changed.start]);
        for place in changed.start..self.plan.order.len() {
            let (product, next) = (&self.shop.products[self.plan.order[place]], (place + 1) * machines);
            if place < changed.end {
                self.loads.copy_within(place * machines..next, next);
                self.peaks[place + 1] =
                    make(&mut self.loads[next..], &self.plan.choices[product.jobs.clone()]).max(self.peaks[place]);
            } else {
                self.peaks[place + 1] = self.shifted_peak(place + 1, shifts);
                shifts.iter().for_each(|&(machine, by)| self.loads[next + machine] += by);
            }
            tally.add(self.peaks[place + 1], product);
            self.tallies[place + 1] = tally;
        }
        debug_assert_eq!((tally.tardy, tally.flow), self.shop.score(&self.plan));
    }
}
