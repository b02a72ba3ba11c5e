//! A judge for plans in which the assembly machine waits for the jobs, up to a ceiling. It holds the machines' loads
//! and the objectives after each place, so that a change is judged from where it begins.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::{MAX_TIME, greater};

use super::judge::Judge;
use super::rows::{LANES, add_rows, add_work, weighted_excess, works};
use super::shift::Shift;
use super::tolls::{Aim, FIRST_WEIGHT, LEAST_URGENCY, Misses, reweighed};
use crate::shop::{Plan, Shop};

/// These floats hold every time exactly.
type Lanes = [f64; LANES];

/// The assembly machine and the objectives after some products.
#[derive(Clone, Copy)]
struct Tally {
    end: f64,
    /// The time spent assembling.
    busy: f64,
    flow: f64,
    misses: Misses,
    /// The price of the overruns.
    overrun: f64,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, ready: f64, [assembly, due, urgency]: [f64; 3]) {
        self.end = greater(self.end, ready) + assembly;
        self.busy += assembly;
        self.flow += self.end;
        self.misses.add(self.end - due, urgency);
    }
}

/// The places whose products or machines have changed, and the place from which the loads are as before.
pub(super) struct Change {
    pub(super) places: Range<usize>,
    pub(super) loads_end: usize,
}

pub(super) struct State<'a> {
    shop: &'a Shop,
    pub(super) plan: Plan,
    /// For each place, the most that the assembly machine may have waited in all by its start.
    pub(super) ceilings: Vec<f64>,
    /// The length of a row.
    width: usize,
    /// Of each product: its assembly time, due time and urgency, and a row of its jobs' times.
    times: Vec<[f64; 3]>,
    works: Vec<Lanes>,
    /// A row for each place.
    weights: Vec<Lanes>,
    /// A row for each place and one for the end: the loads before it; as stored, and as last tried.
    loads: Vec<Lanes>,
    tried_loads: Vec<Lanes>,
    /// The greatest of each row, up to its ceiling. Earlier products are assembled, so only this matters to the next.
    peaks: Vec<f64>,
    tried_peaks: Vec<f64>,
    tried_overruns: Vec<f64>,
    tallies: Vec<Tally>,
}

impl<'a> State<'a> {
    pub(super) fn new(shop: &'a Shop, plan: Plan, ceilings: Vec<f64>) -> Self {
        let (count, width) = (plan.order.len(), shop.factories.len().div_ceil(LANES).max(1));
        let (rows, peaks) = (vec![[0.0; LANES]; (count + 1) * width], vec![0.0; count + 1]);
        let mut state = Self {
            shop,
            ceilings,
            width,
            times: shop.products.iter().map(|p| [p.assembly as f64, p.due as f64, LEAST_URGENCY]).collect(),
            works: works(shop, &plan, width, |time| time as f64),
            plan,
            weights: vec![[FIRST_WEIGHT; LANES]; count * width],
            loads: rows.clone(),
            tried_loads: rows,
            peaks: peaks.clone(),
            tried_peaks: peaks.clone(),
            tried_overruns: peaks,
            tallies: vec![Tally { end: 0.0, busy: 0.0, flow: 0.0, misses: Misses::NONE, overrun: 0.0 }; count + 1],
        };
        state.refresh();
        state
    }

    fn refresh(&mut self) {
        let count = self.plan.order.len();
        self.accepts(&Change { places: 0..count, loads_end: count }, f64::MAX, |_, _| true);
    }

    fn total(&self) -> Tally {
        self.tallies[self.tallies.len() - 1]
    }

    /// Takes in a change if it adds at most `allowed` to the price of the overruns, whatever else it does.
    pub(super) fn relieves(&mut self, change: &Change, allowed: f64) -> bool {
        self.accepts(change, f64::MAX, |now, trial| trial.overrun - now.overrun <= allowed)
    }

    /// Makes a shift if `accepts` takes it in.
    #[inline]
    pub(super) fn shift_if(&mut self, shift: &Shift, accepts: impl FnOnce(&mut Self, &Change) -> bool) -> bool {
        add_work(&mut self.works, self.width, &self.plan.order, shift, |time| time as f64);
        let is_accepted = accepts(self, &Change { places: shift.places(), loads_end: self.plan.order.len() });
        if is_accepted {
            shift.apply(&mut self.plan);
            debug_assert!(self.is_scored_right());
        } else {
            add_work(&mut self.works, self.width, &self.plan.order, shift, |time| -time as f64);
        }
        is_accepted
    }

    /// Whether the plan has the score that is stored, if it is a true one.
    fn is_scored_right(&self) -> bool {
        let Tally { flow, misses, overrun, .. } = self.total();
        overrun > 0.0 || flow > MAX_TIME as f64 || (misses.count, flow as Time) == self.shop.score(&self.plan)
    }

    #[inline]
    fn affords(&mut self, change: &Change, aim: &Aim, allowed: f64) -> bool {
        let allowed = allowed + aim.toll(&self.total().misses);
        let cost = |tally: &Tally| tally.flow + tally.overrun;
        self.accepts(change, allowed, |now, trial| cost(trial) - cost(now) + aim.toll(&trial.misses) <= allowed)
    }

    #[inline]
    fn accepts(&mut self, change: &Change, most: f64, is_good: impl FnOnce(&Tally, &Tally) -> bool) -> bool {
        let is_accepted = self.trial(change, most).is_some_and(|trial| is_good(&self.total(), &trial));
        if is_accepted {
            self.commit(change);
        }
        is_accepted
    }

    /// The objectives of `plan` as it is now, after this change. `None` once the flow time and the price of overruns
    /// have risen by more than `most` and are still rising.
    #[inline]
    fn trial(&mut self, change: &Change, most: f64) -> Option<Tally> {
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
        let most = most + self.total().overrun;
        let is_hopeless = |tally: &Tally, stored: &Tally| {
            (tally.flow + tally.overrun - stored.flow > most) & (tally.end >= stored.end)
        };
        let rows = self.tried_loads[(first + 1) * width..].chunks_exact_mut(width);
        let stored = self.tried_peaks[first + 1..].iter_mut().zip(&self.tallies[first..]);
        for ((place, row), (peak, stored)) in (first..end).zip(rows).zip(stored) {
            if (place >= change.places.end) & is_hopeless(&tally, stored) {
                return None;
            }
            *peak = add_rows(row, before, &self.works[order[place] * width..][..width]);
            let limit = tally.busy + self.ceilings[place];
            if *peak > limit {
                tally.overrun += weighted_excess(row, &self.weights[place * width..][..width], limit);
                *peak = limit;
            }
            self.tried_overruns[place + 1] = tally.overrun;
            tally.add(*peak, self.times[order[place]]);
            before = row;
        }
        tally.overrun += self.total().overrun - self.tallies[end].overrun;
        for ((&product, &peak), stored) in order[end..].iter().zip(&self.peaks[end + 1..]).zip(&self.tallies[end..]) {
            if is_hopeless(&tally, stored) {
                return None;
            }
            tally.add(peak, self.times[product]);
        }
        Some(tally)
    }

    /// Stores the change that [`trial`](Self::trial) last judged.
    fn commit(&mut self, change: &Change) {
        let (first, rows) = (change.places.start, change.places.start + 1..change.loads_end + 1);
        let cells = rows.start * self.width..rows.end * self.width;
        self.loads[cells.clone()].copy_from_slice(&self.tried_loads[cells]);
        self.peaks[rows.clone()].copy_from_slice(&self.tried_peaks[rows]);
        let (mut tally, later) = (self.tallies[first], self.plan.order[first..].iter().zip(&self.peaks[first + 1..]));
        let mut stored_overrun = 0.0;
        for (place, ((&product, &peak), stored)) in (first..).zip(later.zip(&mut self.tallies[first + 1..])) {
            tally.add(peak, self.times[product]);
            let more_overrun = stored.overrun - std::mem::replace(&mut stored_overrun, stored.overrun);
            let is_tried = place < change.loads_end;
            tally.overrun = if is_tried { self.tried_overruns[place + 1] } else { tally.overrun + more_overrun };
            *stored = tally;
        }
    }
}

impl Judge for State<'_> {
    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn order(&mut self) -> &mut [usize] {
        &mut self.plan.order
    }

    fn ended_when_due(&self, place: usize) -> usize {
        let [_, due, _] = self.times[self.plan.order[place]];
        self.tallies[1..].partition_point(|tally| tally.end <= due)
    }

    fn is_tardy(&self, place: usize) -> bool {
        self.tallies[place + 1].misses.count > self.tallies[place].misses.count
    }

    fn score(&self) -> (usize, f64) {
        (self.total().misses.count, self.total().flow)
    }

    fn has_overrun(&self) -> bool {
        self.total().overrun > 0.0
    }

    #[inline]
    fn shift(&mut self, shift: &Shift, aim: &Aim, allowed: f64) -> bool {
        self.shift_if(shift, |state, change| state.affords(change, aim, allowed))
    }

    #[inline]
    fn reorder(&mut self, places: Range<usize>, aim: &Aim, allowed: f64) -> bool {
        self.affords(&Change { loads_end: places.end, places }, aim, allowed)
    }

    fn reweigh(&mut self, aim: &Aim, fades: bool) -> Vec<(usize, usize)> {
        let (misses, weights_fade, mut overruns) = (self.total().misses, fades || !self.has_overrun(), Vec::new());
        let rows = self.weights.chunks_mut(self.width).zip(self.loads.chunks(self.width).skip(1));
        for (place, (weights, loads)) in rows.enumerate() {
            let [_, due, urgency] = &mut self.times[self.plan.order[place]];
            *urgency = aim.urged(&misses, self.tallies[place + 1].end - *due, *urgency, fades);
            let limit = self.tallies[place].busy + self.ceilings[place];
            let cells = weights.as_flattened_mut().iter_mut().zip(loads.as_flattened());
            for (machine, (weight, &load)) in cells.take(self.shop.factories.len()).enumerate() {
                *weight = reweighed(*weight, load > limit, weights_fade);
                overruns.extend((load > limit).then_some((place, machine)));
            }
        }
        self.refresh();
        overruns
    }
}
