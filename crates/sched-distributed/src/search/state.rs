//! A plan with the machines' loads and the objectives after each place, so that a change is judged from where it
//! begins. Loads are dense rows of floats, which hold every time exactly and which any processor adds and compares
//! several at once, with no branch.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::{MAX_TIME, greater, lesser};

use crate::shop::{Plan, Score, Shop};

const LANES: usize = 4;
type Lanes = [f64; LANES];

/// Writes the sum of two rows, and returns its greatest load.
#[inline(always)]
fn add_rows(sum: &mut [Lanes], first: &[Lanes], second: &[Lanes]) -> f64 {
    let mut peak = [0.0; LANES];
    for ((sum, first), second) in sum.iter_mut().zip(first).zip(second) {
        *sum = std::array::from_fn(|lane| first[lane] + second[lane]);
        peak = std::array::from_fn(|lane| greater(peak[lane], sum[lane]));
    }
    greater(greater(peak[0], peak[2]), greater(peak[1], peak[3]))
}

/// The assembly machine and the objectives after some products.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub(super) end: f64,
    pub(super) flow: f64,
    pub(super) tardy: usize,
    /// The least delay of a tardy product.
    pub(super) nearest_miss: f64,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, ready: f64, [assembly, due]: [f64; 2]) {
        self.end = greater(self.end, ready) + assembly;
        self.flow += self.end;
        let delay = self.end - due;
        self.tardy += usize::from(delay > 0.0);
        // Huge if the product is on time.
        let miss = greater(delay, (0.5 - delay) * 1e18);
        self.nearest_miss = lesser(miss, self.nearest_miss);
    }

    pub(super) fn score(&self) -> Score {
        (self.tardy, self.flow as Time)
    }
}

/// The places whose products or machines have changed, and the place from which the loads are as before.
pub(super) struct Change {
    pub(super) places: Range<usize>,
    pub(super) loads_end: usize,
}

#[derive(Clone)]
pub(super) struct State<'a> {
    shop: &'a Shop,
    pub(super) plan: Plan,
    /// The length of a row.
    width: usize,
    /// Of each product: its assembly and due times, and a row of its jobs' times.
    times: Vec<[f64; 2]>,
    works: Vec<Lanes>,
    /// A row for each place and one for the end: the loads before it; as stored, and as last tried.
    loads: Vec<Lanes>,
    tried_loads: Vec<Lanes>,
    /// The greatest of each row. Earlier products have been assembled, so only this matters to the next.
    peaks: Vec<f64>,
    tried_peaks: Vec<f64>,
    pub(super) tallies: Vec<Tally>,
}

impl<'a> State<'a> {
    pub(super) fn new(shop: &'a Shop, plan: Plan) -> Self {
        let (count, width) = (plan.order.len(), shop.factories.len().div_ceil(LANES).max(1));
        let (rows, peaks) = (vec![[0.0; LANES]; (count + 1) * width], vec![0.0; count + 1]);
        let mut works = rows.clone();
        for (index, product) in shop.products.iter().enumerate() {
            for &(machine, time) in &plan.choices[product.jobs.clone()] {
                works[index * width..].as_flattened_mut()[machine] += time as f64;
            }
        }
        let mut state = Self {
            shop,
            plan,
            width,
            times: shop.products.iter().map(|product| [product.assembly as f64, product.due as f64]).collect(),
            works,
            loads: rows.clone(),
            tried_loads: rows,
            peaks: peaks.clone(),
            tried_peaks: peaks,
            tallies: vec![Tally { end: 0.0, flow: 0.0, tardy: 0, nearest_miss: f64::MAX }; count + 1],
        };
        let all = Change { places: 0..count, loads_end: count };
        state.trial(&all, f64::MAX);
        state.commit(&all);
        state
    }

    pub(super) fn total(&self) -> Tally {
        self.tallies[self.tallies.len() - 1]
    }

    /// Whether the product has work on this machine.
    #[inline]
    pub(super) fn uses(&self, product: usize, machine: usize) -> bool {
        self.works[product * self.width..].as_flattened()[machine] > 0.0
    }

    /// Gives a job of this product a machine and its time there, and returns what it had.
    #[inline]
    pub(super) fn assign(&mut self, product: usize, job: usize, choice: (usize, Time)) -> (usize, Time) {
        let old = std::mem::replace(&mut self.plan.choices[job], choice);
        let work = self.works[product * self.width..].as_flattened_mut();
        work[old.0] -= old.1 as f64;
        work[choice.0] += choice.1 as f64;
        old
    }

    /// The objectives of `plan` as it is now, after this change. `None` once the flow time has risen by more than
    /// `most` and is still rising.
    #[inline]
    pub(super) fn trial(&mut self, change: &Change, most: f64) -> Option<Tally> {
        match self.width {
            1 => self.trial_of_width(1, change, most),
            2 => self.trial_of_width(2, change, most),
            3 => self.trial_of_width(3, change, most),
            width => self.trial_of_width(width, change, most),
        }
    }

    /// Inlined so that the common widths are constants.
    #[inline(always)]
    fn trial_of_width(&mut self, width: usize, change: &Change, most: f64) -> Option<Tally> {
        let (order, first, end) = (&self.plan.order, change.places.start, change.loads_end);
        let (mut tally, mut before) = (self.tallies[first], &self.loads[first * width..][..width]);
        let is_hopeless = |tally: &Tally, stored: &Tally| (tally.flow - stored.flow > most) & (tally.end >= stored.end);
        let rows = self.tried_loads[(first + 1) * width..].chunks_exact_mut(width);
        let stored = self.tried_peaks[first + 1..].iter_mut().zip(&self.tallies[first..]);
        for ((place, row), (peak, stored)) in (first..end).zip(rows).zip(stored) {
            if (place >= change.places.end) & is_hopeless(&tally, stored) {
                return None;
            }
            *peak = add_rows(row, before, &self.works[order[place] * width..][..width]);
            tally.add(*peak, self.times[order[place]]);
            before = row;
        }
        for ((&product, &peak), stored) in order[end..].iter().zip(&self.peaks[end + 1..]).zip(&self.tallies[end..]) {
            if is_hopeless(&tally, stored) {
                return None;
            }
            tally.add(peak, self.times[product]);
        }
        Some(tally)
    }

    /// Stores the change that [`trial`](Self::trial) last judged.
    pub(super) fn commit(&mut self, change: &Change) {
        let (first, rows) = (change.places.start, change.places.start + 1..change.loads_end + 1);
        let cells = rows.start * self.width..rows.end * self.width;
        self.loads[cells.clone()].copy_from_slice(&self.tried_loads[cells]);
        self.peaks[rows.clone()].copy_from_slice(&self.tried_peaks[rows]);
        let (mut tally, later) = (self.tallies[first], self.plan.order[first..].iter().zip(&self.peaks[first + 1..]));
        for ((&product, &peak), stored) in later.zip(&mut self.tallies[first + 1..]) {
            tally.add(peak, self.times[product]);
            *stored = tally;
        }
        debug_assert!(tally.flow > MAX_TIME as f64 || tally.score() == self.shop.score(&self.plan));
    }
}
