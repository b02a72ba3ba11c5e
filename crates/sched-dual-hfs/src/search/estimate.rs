//! The beam's evaluation function, a cost-to-go estimate: the time at which the stages would end, were the rest of
//! the order done well. All next products are evaluated together, in rows of floats that the compiler vectorises.

use sched_core::Time;
use sched_core::toolkit::greater;

use crate::plan::MachineState;
use crate::setups::Setups;
use crate::shop::{Machine, Shop};

/// The length of a task on a machine that cannot do it, and the cost of a product that cannot come next.
pub(super) const INFEASIBLE: f32 = 1e30;
/// The quantile of a task's lengths, over machines and products before, that counts as done well. A beam picks
/// about the best of a handful of candidates.
const WELL_DONE: f64 = 0.15;
/// The products before from which that is estimated.
const MOST_SAMPLED: usize = 64;

/// The start of an order.
pub(super) struct Prefix<'a> {
    pub(super) machines: &'a [MachineState],
    /// For each product, 0 if it is left, else [`INFEASIBLE`].
    pub(super) taken: &'a [f32],
    /// For each stage, the typical work that is left.
    pub(super) work_left: &'a [f32],
}

pub(super) struct Estimator<'a> {
    pub(super) shop: &'a Shop,
    /// For each machine and product, its work; [`INFEASIBLE`] where it is not eligible.
    times: Vec<Vec<f32>>,
    /// For each stage and product, the length of a task done well; 0 if it has none. And the mean for each stage.
    pub(super) typical: Vec<Vec<f32>>,
    means: Vec<f32>,
}

/// Scratch rows, with an entry for each product.
pub(super) struct Rows([Vec<f32>; 6]);

impl Rows {
    pub(super) fn new(count: usize) -> Self {
        Self(std::array::from_fn(|_| vec![0.0; count]))
    }
}

/// Lets each product take a machine if that serves it better than those before. As a function of its own it tells
/// the compiler that the rows do not overlap.
#[inline(never)]
fn offer_machine<T: Copy>(
    [free, usable, work_weight]: [f32; 3],
    (setups, float, times): (&[T], impl Fn(T) -> f32, &[f32]),
    ready: &[f32],
    keys: &mut [f32],
    ends: &mut [f32],
    spent: &mut [f32],
) {
    let lengths = setups.iter().zip(times).map(|(&setup, time)| float(setup) + time);
    for ((((length, ready), best_key), best_end), spent) in lengths.zip(ready).zip(keys).zip(ends).zip(spent) {
        let end = greater(free, *ready) + length;
        let key = end + work_weight * length;
        let pick = |new: f32, old: f32| std::hint::select_unpredictable(key < *best_key, new, old);
        (*best_key, *best_end, *spent) = (pick(key, *best_key), pick(end, *best_end), pick(end - usable, *spent));
    }
}

impl<'a> Estimator<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let count = shop.routes.len();
        let floats = |machine: &Machine| {
            machine.times.iter().map(|&time| if time < 0 { INFEASIBLE } else { time as f32 }).collect()
        };
        let typical = |stage: usize, product: usize| {
            let column = |machine: usize| {
                let machine = &shop.machines[machine];
                (0..count.min(MOST_SAMPLED))
                    .map(move |before| (machine.setup(Some(before), product) + machine.times[product]) as f32)
            };
            let mut own: Vec<f32> = shop.eligible(stage, product).flat_map(column).collect();
            let rank = (own.len() as f64 * WELL_DONE) as usize;
            if own.is_empty() { 0.0 } else { *own.select_nth_unstable_by(rank, f32::total_cmp).1 }
        };
        let typical: Vec<Vec<f32>> =
            (0..shop.stages.len()).map(|stage| (0..count).map(|product| typical(stage, product)).collect()).collect();
        let means = typical.iter().map(|stage| stage.iter().sum::<f32>() / count as f32).collect();
        Self { shop, times: shop.machines.iter().map(floats).collect(), typical, means }
    }

    /// What time on a machine of each stage counts for: the more, the later the stage would end after this prefix.
    /// Stages within about the share `smoothing` of the latest count too.
    pub(super) fn stage_weights(&self, prefix: &Prefix<'_>, smoothing: f32) -> Vec<f32> {
        let stages = || self.shop.stages.iter();
        let (mut ends, mut tails) = (vec![0.0; self.shop.stages.len()], [0.0; 2]);
        for (index, stage) in stages().enumerate().rev() {
            let free: f32 = prefix.machines[stage.machines.clone()].iter().map(|machine| machine.free as f32).sum();
            ends[index] = (free + prefix.work_left[index]) / stage.machines.len().max(1) as f32 + tails[stage.line];
            tails[stage.line] += self.means[index];
        }
        let latest = ends.iter().copied().fold(1.0, f32::max);
        let weight = |end: &f32| ((end - latest) / (smoothing * latest)).exp();
        ends.iter().zip(stages()).map(|(end, stage)| weight(end) / stage.machines.len().max(1) as f32).collect()
    }

    /// For each product, minus the weighted typical work that is no longer left once it is taken.
    pub(super) fn credits(&self, weights: &[f32]) -> Vec<f32> {
        let credit = |product: usize| {
            -self.typical.iter().zip(weights).map(|(stage, weight)| weight * stage[product]).sum::<f32>()
        };
        (0..self.shop.routes.len()).map(credit).collect()
    }

    /// For each next product, the weighted time at which the stages would end.
    pub(super) fn evaluate<'r>(
        &self,
        prefix: &Prefix<'_>,
        weights: &[f32],
        credits: &[f32],
        work_weight: Time,
        rows: &'r mut Rows,
    ) -> &'r [f32] {
        let [costs, ready, keys, ends, spent, first_ends] = &mut rows.0;
        costs.iter_mut().zip(prefix.taken).zip(credits).for_each(|((cost, taken), credit)| *cost = taken + credit);
        let (mut own, mut line, mut soonest_arrival, mut last_weights) = (0.0, usize::MAX, 0.0, [0.0; 2]);
        for (index, stage) in self.shop.stages.iter().enumerate() {
            if std::mem::replace(&mut line, stage.line) != stage.line {
                first_ends.copy_from_slice(ready);
                ready.fill(0.0);
                soonest_arrival = 0.0;
            }
            keys.fill(INFEASIBLE / 2.0);
            spent.fill(0.0);
            ends.copy_from_slice(ready);
            own += weights[index] * prefix.work_left[index];
            let mut soonest = INFEASIBLE;
            for machine in stage.machines.clone() {
                let (state, times) = (prefix.machines[machine], self.times[machine].as_slice());
                // Time before any part can arrive is lost already, even though the machine is free.
                let (free, usable) = (state.free as f32, greater(state.free as f32, soonest_arrival));
                (own, soonest) = (own + weights[index] * usable, soonest.min(usable));
                let terms = [free, usable, work_weight as f32 / 4.0];
                match &self.shop.machines[machine].setups {
                    Setups::Narrow(all) => {
                        offer_machine(terms, (&all[state.row..], f32::from, times), ready, keys, ends, spent)
                    }
                    Setups::Wide(all) => {
                        offer_machine(terms, (&all[state.row..], |setup| setup as f32, times), ready, keys, ends, spent)
                    }
                }
            }
            soonest_arrival = if stage.machines.is_empty() { soonest_arrival } else { soonest + self.means[index] };
            std::mem::swap(ready, ends);
            costs.iter_mut().zip(&*spent).for_each(|(cost, spent)| *cost += weights[index] * spent);
            last_weights[line] = weights[index];
        }
        for ((cost, second), first) in costs.iter_mut().zip(&*ready).zip(&*first_ends) {
            // The part that would end first holds its machine until the other does.
            *cost += own + greater(last_weights[0] * (second - first), last_weights[1] * (first - second));
        }
        costs
    }
}
