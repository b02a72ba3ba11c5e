//! How good the start of a product order looks: the time at which the stages would end, were the rest done well.
//! All next products are graded together, in rows of floats that any processor works on several at once.

use sched_core::Time;
use sched_core::toolkit::greater;

use crate::plan::MachineState;
use crate::shop::{Machine, Shop};

/// The length of a task on a machine that cannot do it, and the grade of a product that cannot come next.
pub(super) const BARRED: f32 = 1e30;
/// The quantile of a task's lengths, over machines and products before, that counts as done well.
const WELL_DONE: f64 = 0.15;
const MOST_SAMPLED: usize = 64;

/// The start of an order.
pub(super) struct Prefix<'a> {
    pub(super) machines: &'a [MachineState],
    /// For each product, 0 if it is left, else [`BARRED`].
    pub(super) taken: &'a [f32],
    /// For each of the guide's stages, the typical work that is left.
    pub(super) work_left: &'a [f32],
}

pub(super) struct Guide<'a> {
    pub(super) shop: &'a Shop,
    pub(super) lines: &'a [usize],
    /// The stages of those lines, and the last of any other.
    stages: Vec<usize>,
    /// As each machine's `setups`, with the work added.
    lengths: Vec<Vec<f32>>,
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
fn offer_machine(
    [free, usable, thrift]: [f32; 3],
    lengths: &[f32],
    ready: &[f32],
    keys: &mut [f32],
    ends: &mut [f32],
    spent: &mut [f32],
) {
    for ((((length, ready), best_key), best_end), spent) in lengths.iter().zip(ready).zip(keys).zip(ends).zip(spent) {
        let end = greater(free, *ready) + length;
        let key = end + thrift * length;
        let pick = |new: f32, old: f32| std::hint::select_unpredictable(key < *best_key, new, old);
        (*best_key, *best_end, *spent) = (pick(key, *best_key), pick(end, *best_end), pick(end - usable, *spent));
    }
}

impl<'a> Guide<'a> {
    pub(super) fn new(shop: &'a Shop, lines: &'a [usize]) -> Self {
        let count = shop.routes.len();
        let counts = |&stage: &usize| {
            let line = shop.stages[stage].line;
            lines.contains(&line) || (0..count).any(|product| shop.last_stage(product, line) == stage)
        };
        let stages: Vec<usize> = (0..shop.stages.len()).filter(counts).collect();
        let table = |machine: &Machine| {
            let length = |(&setup, &time): (&Time, &Time)| if time < 0 { BARRED } else { (setup + time) as f32 };
            let setups = if stages.contains(&machine.stage) { machine.setups.as_slice() } else { &[] };
            setups.iter().zip(machine.times.iter().cycle()).map(length).collect()
        };
        let lengths: Vec<Vec<f32>> = shop.machines.iter().map(table).collect();
        let typical = |stage: usize, product: usize| {
            let column = |machine: usize| lengths[machine][product..].iter().step_by(count).skip(1).take(MOST_SAMPLED);
            let mut own: Vec<f32> = shop.eligible(stage, product).flat_map(column).copied().collect();
            let rank = (own.len() as f64 * WELL_DONE) as usize;
            if own.is_empty() { 0.0 } else { *own.select_nth_unstable_by(rank, f32::total_cmp).1 }
        };
        let typical: Vec<Vec<f32>> =
            stages.iter().map(|&stage| (0..count).map(|product| typical(stage, product)).collect()).collect();
        let means = typical.iter().map(|stage| stage.iter().sum::<f32>() / count as f32).collect();
        Self { shop, lines, stages, lengths, typical, means }
    }

    /// What time on a machine of each stage counts for: the more, the later the stage would end after this prefix.
    /// Stages within about the share `breadth` of the latest count too.
    pub(super) fn stage_weights(&self, prefix: &Prefix<'_>, breadth: f32) -> Vec<f32> {
        let stages = || self.stages.iter().map(|&stage| &self.shop.stages[stage]);
        let (mut ends, mut tails) = (vec![0.0; self.stages.len()], [0.0; 2]);
        for (index, stage) in stages().enumerate().rev() {
            let free: f32 = prefix.machines[stage.machines.clone()].iter().map(|machine| machine.free as f32).sum();
            ends[index] = (free + prefix.work_left[index]) / stage.machines.len().max(1) as f32 + tails[stage.line];
            tails[stage.line] += self.means[index];
        }
        let latest = ends.iter().copied().fold(1.0, f32::max);
        let weight = |end: &f32| ((end - latest) / (breadth * latest)).exp();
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
    pub(super) fn grade<'r>(
        &self,
        prefix: &Prefix<'_>,
        weights: &[f32],
        credits: &[f32],
        thrift: Time,
        rows: &'r mut Rows,
    ) -> &'r [f32] {
        let [grades, ready, keys, ends, spent, first_ends] = &mut rows.0;
        grades.iter_mut().zip(prefix.taken).zip(credits).for_each(|((grade, taken), credit)| *grade = taken + credit);
        let (mut own, mut line, mut soonest_arrival, mut last_weights) = (0.0, usize::MAX, 0.0, [0.0; 2]);
        for (index, stage) in self.stages.iter().map(|&stage| &self.shop.stages[stage]).enumerate() {
            if std::mem::replace(&mut line, stage.line) != stage.line {
                first_ends.copy_from_slice(ready);
                ready.fill(0.0);
                soonest_arrival = 0.0;
            }
            keys.fill(BARRED / 2.0);
            spent.fill(0.0);
            ends.copy_from_slice(ready);
            own += weights[index] * prefix.work_left[index];
            let mut soonest = BARRED;
            for (state, lengths) in
                prefix.machines[stage.machines.clone()].iter().zip(&self.lengths[stage.machines.clone()])
            {
                // Time before any part can arrive is lost already, even though the machine is free.
                let (free, usable) = (state.free as f32, greater(state.free as f32, soonest_arrival));
                (own, soonest) = (own + weights[index] * usable, soonest.min(usable));
                offer_machine([free, usable, thrift as f32 / 4.0], &lengths[state.row..], ready, keys, ends, spent);
            }
            soonest_arrival = if stage.machines.is_empty() { soonest_arrival } else { soonest + self.means[index] };
            std::mem::swap(ready, ends);
            grades.iter_mut().zip(&*spent).for_each(|(grade, spent)| *grade += weights[index] * spent);
            last_weights[line] = weights[index];
        }
        for ((grade, second), first) in grades.iter_mut().zip(&*ready).zip(&*first_ends) {
            // The part that would end first holds its machine until the other does.
            *grade += own + greater(last_weights[0] * (second - first), last_weights[1] * (first - second));
        }
        grades
    }
}
