//! Annealing inside a window that slides over one stage. The other stages are just weights on its visits, so a move
//! is judged from a handful of them.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::paths::{Ahead, Paths, Reached, Visit};
use crate::shop::Shop;

const WIDEST: usize = 16;
const TRIES_PER_VISIT: usize = 4;
/// A window with less than this share of the paths' weight gets one try.
const NEGLIGIBLE: f64 = 1e-4;
/// The weight of machine time.
const BUSY_WEIGHT: f64 = 0.04;

pub(super) struct Sweeper {
    random: Random,
    pub(super) temperature: f64,
    /// The weight of all paths.
    pub(super) total: f64,
    /// The machines before the window, after the visits last tried in it, and beyond it.
    base: Vec<Reached>,
    trial: Vec<Reached>,
    ahead: Vec<Ahead>,
    displaced: Vec<Ahead>,
}

impl Sweeper {
    pub(super) fn new(machines: usize, random: Random) -> Self {
        let (base, ahead) = (vec![Reached::default(); machines], vec![Ahead::default(); machines]);
        Self { random, temperature: 0.0, total: 0.0, trial: base.clone(), base, ahead, displaced: Vec::new() }
    }

    /// Notes, for each part at this stage, the weight of the paths from its start there.
    pub(super) fn enter<const N: usize>(&mut self, paths: Paths<'_>, visits: &[Visit<N>], weights: &mut [[f64; 2]]) {
        paths.backward(visits, &mut self.ahead, &mut self.displaced, |product, machine, weight| {
            weights[product][paths.shop.machines[machine].line] = weight;
        });
    }

    /// Anneals a stage, and tells `ended` the weight of the paths to each product's end there.
    pub(super) fn improve<const N: usize>(
        &mut self,
        paths: Paths<'_>,
        visits: &mut [Visit<N>],
        meter: &mut Meter,
        mut ended: impl FnMut(usize, f64),
    ) {
        let Some(first) = visits.first() else { return };
        let machines = first
            .machines
            .map(|machine| paths.shop.stages[paths.shop.machines[machine as usize].stage].machines.clone());
        let width = (2 + machines[0].len() + self.random.below(6)).min(WIDEST);
        paths.backward(visits, &mut self.ahead, &mut self.displaced, |_, _, _| ());
        self.base.fill(Reached::default());
        let (mut span, mut stride) = (0..0, 2 + self.random.below(width - 1));
        while span.start < visits.len() {
            let end = (span.end + stride).min(visits.len());
            for machine in visits[span.end..end].iter().flat_map(|visit| visit.machines) {
                self.ahead[machine as usize] = self.displaced.pop().unwrap_or_default();
            }
            (span.end, stride) = (end, width / 2);
            self.anneal(paths, &mut visits[span.clone()], &machines, meter);
            let start = if end == visits.len() { end } else { (end + stride).saturating_sub(width).max(span.start) };
            for visit in &visits[span.start..start] {
                ended(visit.product as usize, paths.forward(visit, &mut self.base).0);
            }
            span.start = start;
        }
    }

    /// The weight of the paths that the window can change, and its machine time.
    #[inline(always)]
    fn weigh<const N: usize>(
        &mut self,
        paths: Paths<'_>,
        visits: &[Visit<N>],
        machines: &[Range<usize>; N],
    ) -> (f64, Time) {
        let (mut weight, mut busy) = (0.0, 0);
        for machine in machines.iter().flat_map(Range::clone) {
            self.trial[machine] = self.base[machine];
        }
        for visit in visits {
            let (reached, length) = paths.forward(visit, &mut self.trial);
            (weight, busy) = (weight + reached * visit.onward, busy + length);
        }
        for machine in machines.iter().flat_map(Range::clone) {
            let (across, setup) = paths.across(machine, self.trial[machine], &self.ahead[machine]);
            (weight, busy) = (weight + across, busy + setup);
        }
        (weight, busy)
    }

    fn anneal<const N: usize>(
        &mut self,
        paths: Paths<'_>,
        visits: &mut [Visit<N>],
        machines: &[Range<usize>; N],
        meter: &mut Meter,
    ) {
        let (count, (mut weight, mut busy)) = (visits.len(), self.weigh(paths, visits, machines));
        let tries = if weight > NEGLIGIBLE * self.total { TRIES_PER_VISIT * count } else { 1 };
        if !(self.total.is_normal() && meter.take(tries as u64)) {
            return;
        }
        let (mut buffer, per_softness) = ([visits[0]; WIDEST], 0.25 / paths.growth.softness);
        let trial = &mut buffer[..count];
        for _ in 0..tries {
            trial.copy_from_slice(visits);
            if change(paths.shop, trial, machines, &mut self.random).is_none() {
                continue;
            }
            let (new_weight, new_busy) = self.weigh(paths, trial, machines);
            let allowed = self.temperature * self.random.exponential() - BUSY_WEIGHT * (new_busy - busy) as f64;
            let total = self.total + (new_weight - weight);
            // The fourth power stands in for `exp`.
            if total <= self.total * (1.0 + allowed * per_softness).max(0.0).powi(4) {
                (self.total, weight, busy) = (total.max(new_weight), new_weight, new_busy);
                visits.copy_from_slice(trial);
            }
        }
    }
}

/// Changes a visit's machine or place, or lets it trade with another. `None` spoils the visits.
#[inline(always)]
fn change<const N: usize>(
    shop: &Shop,
    visits: &mut [Visit<N>],
    machines: &[Range<usize>; N],
    random: &mut Random,
) -> Option<()> {
    let (bits, count) = (random.bits(), visits.len());
    let part = |shift: u32, of: usize| ((bits >> shift & 0xfff) as usize * of) >> 12;
    let (at, line) = (part(0, count), usize::from(N > 1 && bits >> 48 & 1 == 0));
    let other = Some(at + 1 + part(12, count - 1)).map(|other| if other < count { other } else { other - count })?;
    let (first, last, own, theirs) =
        (at.min(other), at.max(other), visits[at].machines[line], visits[other].machines[line]);
    let assign = |visit: &mut Visit<N>, machine: u32| {
        visit.machines[line] = machine;
        (shop.machines[machine as usize].times[visit.product as usize] >= 0).then_some(())
    };
    match part(24, 8) {
        0..3 => {
            assign(&mut visits[at], theirs)?;
            assign(&mut visits[other], own)?;
            visits.swap(at, other);
        }
        3 | 4 if own != theirs => {
            // The two machines trade all their visits between these places.
            for visit in visits[first..=last].iter_mut().filter(|visit| [own, theirs].contains(&visit.machines[line])) {
                assign(visit, own ^ theirs ^ visit.machines[line])?;
            }
        }
        _ => {
            let machine = if count > 1 && bits >> 49 & 7 > 0 {
                theirs
            } else {
                (machines[line].start + part(36, machines[line].len())) as u32
            };
            assign(&mut visits[at], machine)?;
            let moved = visits[at];
            if at < other {
                (at..other).for_each(|place| visits[place] = visits[place + 1]);
            } else {
                (other..at).rev().for_each(|place| visits[place + 1] = visits[place]);
            }
            visits[other] = moved;
        }
    }
    Some(())
}
