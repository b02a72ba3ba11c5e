//! A judge for plans in which the assembly machine's waits are fixed. A change then moves no other product, so a shift
//! is judged on its three machines alone, and a new order on its own places alone.

use std::ops::Range;

use sched_core::toolkit::greater;

use super::judge::Judge;
use super::rows::{LANES, add_work, weighted_excess, works};
use super::shift::Shift;
use super::tolls::{Aim, FIRST_WEIGHT, LEAST_URGENCY, LEAST_WEIGHT, Misses, reweighed};
use crate::shop::{Plan, Shop};

type Lanes = [f32; LANES];
const CHUNK: usize = 8;
type Chunk = [f32; CHUNK];
/// A lesser price of all overruns is rounding.
const NO_OVERRUN: f32 = 0.5;

/// What a shift adds to one machine's load, from the place of each of its two moves on.
#[derive(Clone, Copy)]
struct Addition {
    machine: usize,
    times: [f32; 2],
}

pub(super) struct Grid {
    plan: Plan,
    /// Of each product: its assembly time, due time and urgency, and a row of its jobs' times.
    times: Vec<[f64; 3]>,
    works: Vec<Lanes>,
    /// The lengths of a place's row and of a machine's column.
    width: usize,
    height: usize,
    /// For each place: the wait before it, and when its assembly starts and ends.
    waits: Vec<f64>,
    starts: Vec<f32>,
    ends: Vec<f64>,
    flow: f64,
    misses: Misses,
    /// The place, delay and urgency of each tardy product.
    tardy: Vec<(usize, f64, f64)>,
    /// By columns: how long after each start the machine's work ends. Weights are kept by rows too.
    lags: Vec<Chunk>,
    weights: Vec<Chunk>,
    weight_rows: Vec<Lanes>,
    /// For each machine, a place from which it has no overrun.
    clear_from: Vec<usize>,
    /// The price of the overruns at each place, and of all.
    prices: Vec<f32>,
    overrun: f32,
    /// Zeros for a column's length, and then ones.
    step: Vec<f32>,
    row: Vec<Lanes>,
}

impl Grid {
    /// Whether its floats hold this plan's times exactly, with room for longer ones.
    pub(super) fn suits(shop: &Shop, plan: &Plan) -> bool {
        shop.progress(&plan.order, &plan.choices).end < 1 << (f32::MANTISSA_DIGITS - 1)
    }

    /// `idles` says how long the assembly machine has waited in all, by the start of each place.
    pub(super) fn new(shop: &Shop, plan: Plan, idles: &[f64]) -> Self {
        let (count, machines) = (plan.order.len(), shop.factories.len());
        let (width, height) = (machines.div_ceil(LANES).max(1), count.div_ceil(CHUNK));
        let mut grid = Self {
            times: shop.products.iter().map(|p| [p.assembly as f64, p.due as f64, LEAST_URGENCY]).collect(),
            works: works(shop, &plan, width, |time| time as f32),
            plan,
            width,
            height,
            waits: idles.iter().zip([0.0].iter().chain(idles)).map(|(idle, before)| idle - before).collect(),
            starts: vec![0.0; count],
            ends: vec![0.0; count],
            flow: 0.0,
            misses: Misses::NONE,
            tardy: Vec::new(),
            lags: vec![[f32::MIN; CHUNK]; machines * height],
            weights: vec![[FIRST_WEIGHT as f32; CHUNK]; machines * height],
            weight_rows: vec![[FIRST_WEIGHT as f32; LANES]; count * width],
            clear_from: vec![0; machines],
            prices: vec![0.0; height * CHUNK],
            overrun: 0.0,
            step: [vec![0.0; height * CHUNK], vec![1.0; height * CHUNK]].concat(),
            row: vec![[0.0; LANES]; width],
        };
        grid.store(0..count);
        grid.count_misses();
        grid
    }

    /// Puts the loads before this place into `row`, and returns the end of the assembly before it.
    #[inline]
    fn begin(&mut self, place: usize) -> f64 {
        let Some(before) = place.checked_sub(1) else {
            self.row.fill([0.0; LANES]);
            return 0.0;
        };
        let (columns, start) = (self.lags.as_flattened().chunks_exact(self.height * CHUNK), self.starts[before]);
        self.row.as_flattened_mut().iter_mut().zip(columns).for_each(|(load, lags)| *load = lags[before] + start);
        self.ends[before]
    }

    /// Adds the product at this place to `row`, and returns the price of its overruns if it starts then.
    #[inline(always)]
    fn advance(&mut self, place: usize, start: f32) -> f32 {
        let work = &self.works[self.plan.order[place] * self.width..][..self.width];
        for (loads, work) in self.row.iter_mut().zip(work) {
            *loads = std::array::from_fn(|lane| loads[lane] + work[lane]);
        }
        weighted_excess(&self.row, &self.weight_rows[place * self.width..][..self.width], start)
    }

    /// Works out these places anew.
    fn store(&mut self, places: Range<usize>) {
        let mut end = self.begin(places.start);
        for place in places {
            let start = (end + self.waits[place]) as f32;
            end += self.waits[place] + self.times[self.plan.order[place]][0];
            let price = self.advance(place, start);
            self.flow += end - std::mem::replace(&mut self.ends[place], end);
            self.overrun += price - std::mem::replace(&mut self.prices[place], price);
            self.starts[place] = start;
            let columns = self.lags.as_flattened_mut().chunks_exact_mut(self.height * CHUNK);
            self.row.as_flattened().iter().zip(columns).for_each(|(load, lags)| lags[place] = load - start);
            if price > 0.0 {
                for (&load, clear) in self.row.as_flattened().iter().zip(&mut self.clear_from) {
                    *clear = (*clear).max(usize::from(load > start) * (place + 1));
                }
            }
        }
    }

    fn count_misses(&mut self) {
        self.misses = Misses::NONE;
        self.tardy.clear();
        for (place, (&product, end)) in self.plan.order.iter().zip(&self.ends).enumerate() {
            let [_, due, urgency] = self.times[product];
            if *end > due {
                self.misses.add(end - due, urgency);
                self.tardy.push((place, end - due, urgency));
            }
        }
    }

    /// The chunks of a column in which an addition can change an overrun.
    #[inline]
    fn chunks(&self, addition: &Addition, first: usize) -> Range<usize> {
        let only_relieves = (addition.times[0] <= 0.0) & (addition.times[1] <= 0.0);
        let end = if only_relieves { self.clear_from[addition.machine].div_ceil(CHUNK) } else { self.height };
        first..end.max(first)
    }

    /// For each chunk from `first` on, what an addition adds to its lags.
    #[inline(always)]
    fn rises(step: &[f32], shift: &Shift, times: [f32; 2], first: usize) -> impl Iterator<Item = Chunk> {
        let from = |place: usize| step[step.len() / 2 + first * CHUNK - place..].as_chunks::<CHUNK>().0;
        let steps = from(shift.0[0].place).iter().zip(from(shift.0[1].place));
        steps.map(move |(one, two)| std::array::from_fn(|lane| times[0] * one[lane] + times[1] * two[lane]))
    }

    /// What an addition adds to the price of overruns.
    #[inline(always)]
    fn price(&self, shift: &Shift, addition: &Addition, first: usize) -> f32 {
        let (column, mut sum) = (addition.machine * self.height, [0.0; CHUNK]);
        let cells = self.chunks(addition, first);
        let cells = column + cells.start..column + cells.end;
        let rises = Self::rises(&self.step, shift, addition.times, first);
        for ((lags, weights), rises) in self.lags[cells.clone()].iter().zip(&self.weights[cells]).zip(rises) {
            sum = std::array::from_fn(|lane| sum[lane] + weights[lane] * more_overrun(lags[lane], rises[lane]));
        }
        let sum: Lanes = std::array::from_fn(|lane| sum[lane] + sum[lane + LANES]);
        // If it sees the sum, the compiler halves the width of the whole loop to suit it.
        std::hint::black_box(sum).iter().sum()
    }

    fn add(&mut self, shift: &Shift, addition: &Addition, first: usize) {
        let cells = addition.machine * self.height + first..(addition.machine + 1) * self.height;
        let rises = Self::rises(&self.step, shift, addition.times, first);
        let prices = &mut self.prices.as_chunks_mut::<CHUNK>().0[first..];
        let column = self.lags[cells.clone()].iter_mut().zip(&self.weights[cells]);
        let mut clear = self.clear_from[addition.machine].min(first * CHUNK);
        for (chunk, (((lags, weights), rises), prices)) in (first..).zip(column.zip(rises).zip(prices)) {
            *prices = std::array::from_fn(|lane| prices[lane] + weights[lane] * more_overrun(lags[lane], rises[lane]));
            *lags = std::array::from_fn(|lane| lags[lane] + rises[lane]);
            clear = if lags.iter().fold(false, |any, &lag| any | (lag > 0.0)) { (chunk + 1) * CHUNK } else { clear };
        }
        self.clear_from[addition.machine] = clear;
    }
}

#[inline(always)]
fn more_overrun(lag: f32, rise: f32) -> f32 {
    greater(lag + rise, 0.0) - greater(lag, 0.0)
}

/// For the machine that the first job leaves, the one that it moves to, and a third if the second job goes there.
#[inline]
fn additions(Shift([first, second]): &Shift) -> [Addition; 3] {
    let onward = |is_there: bool| if is_there { second.to.1 as f32 } else { 0.0 };
    let (is_back, stays) = (second.to.0 == first.from.0, second.to.0 == first.to.0);
    [
        Addition { machine: first.from.0, times: [-first.from.1 as f32, onward(is_back)] },
        Addition { machine: first.to.0, times: [first.to.1 as f32, onward(stays) - second.from.1 as f32] },
        Addition { machine: second.to.0, times: [0.0, onward(!is_back & !stays)] },
    ]
}

impl Judge for Grid {
    fn plan(&self) -> &Plan {
        &self.plan
    }

    fn order(&mut self) -> &mut [usize] {
        &mut self.plan.order
    }

    fn ended_when_due(&self, place: usize) -> usize {
        let [_, due, _] = self.times[self.plan.order[place]];
        self.ends.partition_point(|&end| end <= due)
    }

    fn is_tardy(&self, place: usize) -> bool {
        self.ends[place] > self.times[self.plan.order[place]][1]
    }

    fn score(&self) -> (usize, f64) {
        (self.misses.count, self.flow)
    }

    fn has_overrun(&self) -> bool {
        self.overrun >= NO_OVERRUN
    }

    #[inline]
    fn shift(&mut self, shift: &Shift, _: &Aim, allowed: f64) -> bool {
        // No shift saves more than all overruns cost.
        if allowed < f64::from(-self.overrun) {
            return false;
        }
        let (additions, first) = (additions(shift), shift.places().start / CHUNK);
        let mut price = self.price(shift, &additions[0], first) + self.price(shift, &additions[1], first);
        let has_third = additions[2].times[1] > 0.0;
        if has_third & (f64::from(price) <= allowed) {
            price += self.price(shift, &additions[2], first);
        }
        if f64::from(price) > allowed {
            return false;
        }
        additions[..2 + usize::from(has_third)].iter().for_each(|addition| self.add(shift, addition, first));
        self.overrun += price;
        add_work(&mut self.works, self.width, &self.plan.order, shift, |time| time as f32);
        shift.apply(&mut self.plan);
        true
    }

    #[inline]
    fn reorder(&mut self, places: Range<usize>, aim: &Aim, allowed: f64) -> bool {
        let mut end = places.start.checked_sub(1).map_or(0.0, |before| self.ends[before]);
        let (mut left, mut misses) = (allowed, Misses::NONE);
        for place in places.clone() {
            let [assembly, due, urgency] = self.times[self.plan.order[place]];
            end += self.waits[place] + assembly;
            left += self.ends[place] - end + f64::from(self.prices[place]);
            misses.add(end - due, urgency);
        }
        left += aim.toll(&self.misses);
        if left < 0.0 {
            return false;
        }
        let within = |place: usize| self.tardy.partition_point(|tardy| tardy.0 < place);
        let were_tardy = within(places.start)..within(places.end);
        let touches_tardy = misses.count > 0 || !were_tardy.is_empty();
        if !touches_tardy {
            left -= aim.toll(&self.misses);
        } else if self.misses.count - were_tardy.len() + misses.count > aim.cap {
            let others = self.tardy[..were_tardy.start].iter().chain(&self.tardy[were_tardy.end..]);
            others.for_each(|&(_, delay, urgency)| misses.add(delay, urgency));
            left -= aim.toll(&misses);
        }
        if left < 0.0 {
            return false;
        }
        let mut end = self.begin(places.start);
        for place in places.clone() {
            left -= f64::from(self.advance(place, (end + self.waits[place]) as f32));
            end += self.waits[place] + self.times[self.plan.order[place]][0];
            if left < 0.0 {
                return false;
            }
        }
        self.store(places);
        if touches_tardy {
            self.count_misses();
        }
        true
    }

    fn reweigh(&mut self, aim: &Aim, fades: bool) -> Vec<(usize, usize)> {
        for (&product, end) in self.plan.order.iter().zip(&self.ends) {
            let [_, due, urgency] = &mut self.times[product];
            *urgency = aim.urged(&self.misses, end - *due, *urgency, fades);
        }
        self.count_misses();
        let (fades, mut overruns) = (fades || !self.has_overrun(), Vec::new());
        self.prices.fill(0.0);
        let columns = self.lags.chunks(self.height).zip(self.weights.chunks_mut(self.height));
        for (machine, (lags, weights)) in columns.enumerate() {
            self.clear_from[machine] = 0;
            let cells = lags.as_flattened().iter().zip(weights.as_flattened_mut()).take(self.ends.len());
            for (place, (&lag, weight)) in cells.enumerate() {
                // Most weights are at rest.
                if lag > 0.0 || *weight > 1.05 * LEAST_WEIGHT as f32 {
                    *weight = reweighed(f64::from(*weight), lag > 0.0, fades) as f32;
                    self.weight_rows[place * self.width..].as_flattened_mut()[machine] = *weight;
                }
                if lag > 0.0 {
                    overruns.push((place, machine));
                    self.prices[place] += *weight * lag;
                    self.clear_from[machine] = place + 1;
                }
            }
        }
        self.overrun = self.prices.iter().sum();
        overruns
    }
}
