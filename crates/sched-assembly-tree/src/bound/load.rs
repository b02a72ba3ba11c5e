//! The load bound. Put a price on each machine's time: every operation then costs at least its cheapest mode, and
//! the machines must be open for long enough to earn the total. Any prices give a bound; the best are the duals of
//! the fractional assignment, which a subgradient search comes close to.

use sched_core::Time;

use super::bottleneck::Bottleneck;
use super::paths::Paths;
use crate::shop::{NEVER, Shop};
use crate::timing::first_time;

/// The modes that one search for prices may visit, so that the bound takes milliseconds at any size.
const EFFORT: usize = 1_500_000;
/// Prices become whole numbers up to this, so that the bound itself is computed exactly.
const PRICE_RESOLUTION: f64 = 1e6;

pub(super) struct LoadBound<'a> {
    shop: &'a Shop,
    paths: &'a Paths,
    family: Vec<usize>,
    /// For each setup family, its number of modes and its shortest setup.
    families: Vec<(i64, Time)>,
    prices: Vec<f64>,
}

/// The operations with at least some head and some tail.
struct Subset {
    operations: Vec<usize>,
    /// Machine and length of each mode, an operation after another.
    modes: Vec<(usize, Time)>,
    /// For each machine, the least head and the least tail of what it can do.
    margins: Vec<Option<[Time; 2]>>,
}

impl<'a> LoadBound<'a> {
    pub(super) fn new(shop: &'a Shop, paths: &'a Paths) -> Self {
        let (family, count) = shop.setup_families();
        let mut families = vec![(0, Time::MAX); count];
        for (mode, &family) in shop.modes.iter().zip(&family) {
            families[family] = (
                families[family].0 + 1,
                families[family].1.min(mode.setup_after(shop.openings[mode.machine as usize].product)),
            );
        }
        Self { shop, paths, family, families, prices: vec![1.0; shop.calendars.len()] }
    }

    /// The best prices for all operations together, with a mean of 1.
    pub(super) fn prices(&mut self, tails: &[Time]) -> Vec<f64> {
        self.prices = self.search(&self.subset(tails, 0, 0), EFFORT, 0.3);
        let mean = self.prices.iter().sum::<f64>() / self.prices.len() as f64;
        self.prices.iter().map(|price| price / mean).collect()
    }

    /// The best bound over a grid of least heads and least tails.
    pub(super) fn bound(&self, tails: &[Time]) -> Option<Bottleneck> {
        let least_tails = quantiles(tails.iter().copied().filter(|&tail| tail > -NEVER / 2), &[0, 1, 3, 10, 25, 50]);
        let least_heads = quantiles(self.paths.heads.iter().copied(), &[0, 10, 30, 60]);
        let grid = least_heads.iter().flat_map(|&head| least_tails.iter().map(move |&tail| (head, tail)));
        let rough = |&(head, tail): &(Time, Time)| {
            let subset = self.subset(tails, head, tail);
            self.exact(&subset, &self.search(&subset, EFFORT / 16, 0.1))
        };
        let (rough_end, (head, tail)) = grid.map(|corner| (rough(&corner), corner)).max()?;
        let subset = self.subset(tails, head, tail);
        let prices = self.search(&subset, EFFORT, 0.2);
        let dearest = prices.iter().copied().fold(0.0, f64::max);
        let machines =
            (0..prices.len()).filter(|&m| subset.margins[m].is_some() && prices[m] > dearest / 20.0).collect();
        Some(Bottleneck { end: self.exact(&subset, &prices).max(rough_end), machines, operations: subset.operations })
    }

    fn subset(&self, tails: &[Time], least_head: Time, least_tail: Time) -> Subset {
        let (shop, heads) = (self.shop, &self.paths.heads);
        let operations: Vec<usize> =
            (0..tails.len()).filter(|&op| heads[op] >= least_head && tails[op] >= least_tail).collect();
        let all_modes =
            || operations.iter().flat_map(|&op| shop.operations[op].modes.clone().map(move |mode| (op, mode)));
        let mut inside = vec![0; self.families.len()];
        all_modes().for_each(|(_, mode)| inside[self.family[mode]] += 1);
        let mut margins = vec![None; shop.calendars.len()];
        let modes = all_modes().map(|(op, index)| {
            let (mode, (members, shortest)) = (&shop.modes[index], self.families[self.family[index]]);
            let margin = margins[mode.machine as usize].get_or_insert([NEVER; 2]);
            *margin = [margin[0].min(heads[op]), margin[1].min(tails[op])];
            // A family pays at least one setup, which its members share, unless one outside the subset may pay it.
            let setup = if inside[self.family[index]] == members { shortest / members } else { 0 };
            let length = setup + self.paths.changeovers[index] + shop.divisible_work(op, mode);
            (mode.machine as usize, if shop.is_unlimited(mode) { 0 } else { length })
        });
        Subset { modes: modes.collect(), operations, margins }
    }

    fn modes_by_operation<'s>(&'s self, subset: &'s Subset) -> impl Iterator<Item = &'s [(usize, Time)]> {
        let mut rest = subset.modes.as_slice();
        subset.operations.iter().filter_map(move |&op| rest.split_off(..self.shop.operations[op].modes.len()))
    }

    /// Raises the prices of machines that the cheapest modes overload, in ever smaller steps.
    fn search(&self, subset: &Subset, effort: usize, first_step: f64) -> Vec<f64> {
        let rounds = (effort / (subset.modes.len() + self.prices.len() + 1)).clamp(4, effort / 3000);
        let used: Vec<usize> = (0..self.prices.len()).filter(|&m| subset.margins[m].is_some()).collect();
        let (mut prices, mut best) = (self.prices.clone(), (f64::MIN, self.prices.clone()));
        let near_end = self.exact(subset, &prices);
        let closed: Vec<f64> =
            (0..prices.len()).map(|m| (near_end - self.open_time(subset, m, near_end)) as f64).collect();
        let (mut loads, mut excess) = (closed.clone(), vec![0.0; prices.len()]);
        let (mut step, cooling) = (first_step, (0.002 / first_step).powf(1.0 / rounds as f64));
        for _ in 0..rounds {
            loads.copy_from_slice(&closed);
            for modes in self.modes_by_operation(subset) {
                let cost = |&(machine, length): &(usize, Time)| prices[machine] * length as f64;
                let cheapest =
                    modes[1..].iter().fold(modes[0], |best, mode| if cost(mode) < cost(&best) { *mode } else { best });
                loads[cheapest.0] += cheapest.1 as f64;
            }
            let total: f64 = used.iter().map(|&m| prices[m]).sum();
            let end = used.iter().map(|&m| prices[m] * loads[m]).sum::<f64>() / total;
            if end > best.0 {
                best.0 = end;
                best.1.copy_from_slice(&prices);
            }
            for &machine in &used {
                excess[machine] = 0.6 * excess[machine] + 0.4 * (loads[machine] / end.max(1.0) - 1.0).clamp(-1.0, 1.0);
                prices[machine] =
                    (prices[machine] / total * used.len() as f64 * (1.0 + 2.0 * step * excess[machine])).max(1e-9);
            }
            step *= cooling;
        }
        best.1
    }

    fn open_time(&self, subset: &Subset, machine: usize, end: Time) -> Time {
        subset.margins[machine].map_or(0, |[head, tail]| self.shop.open_time(machine, head, end - tail))
    }

    /// The bound that these prices prove.
    fn exact(&self, subset: &Subset, prices: &[f64]) -> Time {
        let dearest = prices.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let prices: Vec<i128> = prices.iter().map(|price| (price / dearest * PRICE_RESOLUTION) as i128).collect();
        let cheapest = |modes: &[(usize, Time)]| modes.iter().map(|&(m, length)| prices[m] * i128::from(length)).min();
        let cost: i128 = self.modes_by_operation(subset).filter_map(cheapest).sum();
        let earned =
            |end: Time| (0..prices.len()).map(|m| prices[m] * i128::from(self.open_time(subset, m, end))).sum::<i128>();
        let longest_tail = subset.margins.iter().flatten().map(|margin| margin[1]).fold(0, Time::max);
        first_time(0, 2 * self.shop.horizon + longest_tail, |end| earned(end) >= cost)
    }
}

/// The distinct values at these percentiles.
fn quantiles(values: impl Iterator<Item = Time>, percentiles: &[usize]) -> Vec<Time> {
    let mut values: Vec<Time> = values.collect();
    values.sort_unstable();
    let mut picked: Vec<Time> =
        percentiles.iter().filter_map(|p| values.get(values.len() * p / 100)).copied().collect();
    picked.dedup();
    picked
}
