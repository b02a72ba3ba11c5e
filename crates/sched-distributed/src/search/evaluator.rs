//! Delta evaluation. It stores the machines' loads and the objectives after each position, so that a move is evaluated
//! from where it begins.
//!
//! Each position may have a limit on how long the assembly machine has been idle by then. An assembly starts by that
//! limit even if its jobs have not ended. The excess is an overrun, and is penalised as time warp is in vehicle routing.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::{MAX_TIME, greater};

use super::penalties::{FIRST_OVERRUN_WEIGHT, LEAST_TARDINESS_WEIGHT, Tardy, TardyLimit, next_overrun_weight};
use super::reassignment::Reassignment;
use crate::shop::{Plan, Score, Shop};

const LANES: usize = 4;
/// A row has a float for each machine, in groups that any processor adds and compares at once. They hold times exactly.
type Lanes = [f64; LANES];

#[derive(Clone, Copy)]
struct Product {
    assembly: f64,
    due: f64,
    tardiness_weight: f64,
}

/// The assembly machine and the objectives after some products.
#[derive(Clone, Copy)]
struct Prefix {
    end: f64,
    /// The time spent assembling.
    busy: f64,
    flow: f64,
    tardy: Tardy,
    overrun_penalty: f64,
}

impl Prefix {
    const EMPTY: Self = Self { end: 0.0, busy: 0.0, flow: 0.0, tardy: Tardy::NONE, overrun_penalty: 0.0 };

    #[inline(always)]
    fn add(&mut self, ready: f64, product: Product) {
        self.end = greater(self.end, ready) + product.assembly;
        self.busy += product.assembly;
        self.flow += self.end;
        self.tardy.add(self.end - product.due, product.tardiness_weight);
    }
}

/// What a move is to lower.
#[derive(Clone, Copy)]
pub(super) enum Objective {
    /// The flow time and all penalties.
    FlowTime(TardyLimit),
    /// The overruns' penalty alone.
    Overrun,
}

pub(super) struct Evaluator<'a> {
    shop: &'a Shop,
    pub(super) plan: Plan,
    /// For each position, the most that the assembly machine may have been idle in all by its start.
    pub(super) idle_limits: Vec<f64>,
    /// The length of a row.
    width: usize,
    products: Vec<Product>,
    /// A row for each product: the time of its jobs.
    works: Vec<Lanes>,
    /// A row for each position.
    overrun_weights: Vec<Lanes>,
    /// A row for each position and one for the end: the loads before it; as stored, and as last tried.
    loads: Vec<Lanes>,
    tried_loads: Vec<Lanes>,
    /// The greatest of each row, up to its limit. Earlier products are assembled, so only this matters to the next.
    peaks: Vec<f64>,
    tried_peaks: Vec<f64>,
    tried_penalties: Vec<f64>,
    prefixes: Vec<Prefix>,
}

impl<'a> Evaluator<'a> {
    /// Positions beyond the `idle_limits` have none.
    pub(super) fn new(shop: &'a Shop, plan: Plan, mut idle_limits: Vec<f64>) -> Self {
        let (count, width) = (plan.order.len(), shop.factories.len().div_ceil(LANES).max(1));
        idle_limits.resize(count, f64::INFINITY);
        let (mut works, mut products) = (vec![[0.0; LANES]; count * width], Vec::new());
        for (row, product) in works.chunks_mut(width).zip(&shop.products) {
            for &(machine, time) in &plan.choices[product.jobs.clone()] {
                row.as_flattened_mut()[machine] += time as f64;
            }
            let (assembly, due) = (product.assembly as f64, product.due as f64);
            products.push(Product { assembly, due, tardiness_weight: LEAST_TARDINESS_WEIGHT });
        }
        let (rows, peaks) = (vec![[0.0; LANES]; (count + 1) * width], vec![0.0; count + 1]);
        let mut evaluator = Self {
            shop,
            plan,
            idle_limits,
            width,
            products,
            works,
            overrun_weights: vec![[FIRST_OVERRUN_WEIGHT; LANES]; count * width],
            loads: rows.clone(),
            tried_loads: rows,
            peaks: peaks.clone(),
            tried_peaks: peaks.clone(),
            tried_penalties: peaks,
            prefixes: vec![Prefix::EMPTY; count + 1],
        };
        evaluator.reorder(0..count, Objective::Overrun, f64::INFINITY);
        evaluator
    }

    fn total(&self) -> Prefix {
        self.prefixes[self.prefixes.len() - 1]
    }

    /// As if there were no overrun.
    pub(super) fn score(&self) -> Score {
        (self.total().tardy.count, self.total().flow as Time)
    }

    pub(super) fn has_overrun(&self) -> bool {
        self.total().overrun_penalty > 0.0
    }

    pub(super) fn is_tardy(&self, position: usize) -> bool {
        self.prefixes[position + 1].tardy.count > self.prefixes[position].tardy.count
    }

    /// So many of the first products end by the due time of the one at this position.
    pub(super) fn ended_when_due(&self, position: usize) -> usize {
        let due = self.products[self.plan.order[position]].due;
        self.prefixes[1..].partition_point(|prefix| prefix.end <= due)
    }

    /// Accepts the new order of these positions if it costs at most `threshold`. If not, the caller puts the old back.
    #[inline]
    pub(super) fn reorder(&mut self, positions: Range<usize>, objective: Objective, threshold: f64) -> bool {
        self.accepts(positions.clone(), positions.end, objective, threshold)
    }

    /// Makes the move if it costs at most `threshold`.
    #[inline]
    pub(super) fn reassign(&mut self, reassignment: &Reassignment, objective: Objective, threshold: f64) -> bool {
        self.add_work(reassignment, 1.0);
        let is_accepted = self.accepts(reassignment.positions(), self.plan.order.len(), objective, threshold);
        if is_accepted {
            reassignment.apply(&mut self.plan);
            let is_exact = !self.has_overrun() && self.total().flow <= MAX_TIME as f64;
            debug_assert!(!is_exact || self.score() == self.shop.score(&self.plan));
        } else {
            self.add_work(reassignment, -1.0);
        }
        is_accepted
    }

    /// Adapts all weights, and lists the positions and machines that overrun. Unless it `decays`, no weight falls while
    /// a constraint of its kind is violated.
    pub(super) fn update_penalties(&mut self, limit: TardyLimit, decays: bool) -> Vec<(usize, usize)> {
        let (tardy, overruns_decay, mut overruns) = (self.total().tardy, decays || !self.has_overrun(), Vec::new());
        let rows = self.overrun_weights.chunks_mut(self.width).zip(self.loads.chunks(self.width).skip(1));
        for (position, (weights, loads)) in rows.enumerate() {
            let product = &mut self.products[self.plan.order[position]];
            let lateness = self.prefixes[position + 1].end - product.due;
            product.tardiness_weight = limit.next_weight(&tardy, lateness, product.tardiness_weight, decays);
            let latest = self.prefixes[position].busy + self.idle_limits[position];
            let cells = weights.as_flattened_mut().iter_mut().zip(loads.as_flattened());
            for (machine, (weight, &load)) in cells.take(self.shop.factories.len()).enumerate() {
                *weight = next_overrun_weight(*weight, load > latest, overruns_decay);
                overruns.extend((load > latest).then_some((position, machine)));
            }
        }
        self.reorder(0..self.plan.order.len(), Objective::Overrun, f64::INFINITY);
        overruns
    }

    #[inline(always)]
    fn add_work(&mut self, reassignment: &Reassignment, sign: f64) {
        for transfer in &reassignment.0 {
            let row = self.works[self.plan.order[transfer.position] * self.width..].as_flattened_mut();
            row[transfer.from.0] -= sign * transfer.from.1 as f64;
            row[transfer.to.0] += sign * transfer.to.1 as f64;
        }
    }

    /// The products or machines at `changed` are new, and the loads are as before from `loads_end` on.
    #[inline]
    fn accepts(&mut self, changed: Range<usize>, loads_end: usize, objective: Objective, threshold: f64) -> bool {
        let cost = |prefix: &Prefix| match objective {
            Objective::FlowTime(limit) => prefix.flow + prefix.overrun_penalty + limit.cost(&prefix.tardy),
            Objective::Overrun => prefix.overrun_penalty,
        };
        let (now, first) = (self.total(), changed.start);
        let most = cost(&now) + threshold;
        let cutoff = if matches!(objective, Objective::Overrun) { f64::INFINITY } else { most - now.flow };
        let trial = match self.width {
            1 => self.trial(1, changed, loads_end, cutoff),
            2 => self.trial(2, changed, loads_end, cutoff),
            3 => self.trial(3, changed, loads_end, cutoff),
            width => self.trial(width, changed, loads_end, cutoff),
        };
        let is_accepted = trial.is_some_and(|trial| cost(&trial) <= most);
        if is_accepted {
            self.commit(first, loads_end);
        }
        is_accepted
    }

    /// The objectives of `plan` as it is now. `None` once the added flow time and the overruns' penalty exceed `cutoff`
    /// and are still rising. It is inlined so that the common widths are constants.
    #[inline(always)]
    fn trial(&mut self, width: usize, changed: Range<usize>, end: usize, cutoff: f64) -> Option<Prefix> {
        let (order, first) = (&self.plan.order, changed.start);
        let (mut prefix, mut before) = (self.prefixes[first], &self.loads[first * width..][..width]);
        let is_hopeless = |prefix: &Prefix, stored: &Prefix| {
            (prefix.flow + prefix.overrun_penalty - stored.flow > cutoff) & (prefix.end >= stored.end)
        };
        let rows = self.tried_loads[(first + 1) * width..].chunks_exact_mut(width);
        let stored = self.tried_peaks[first + 1..].iter_mut().zip(&self.prefixes[first..]);
        for ((position, row), (peak, stored)) in (first..end).zip(rows).zip(stored) {
            if (position >= changed.end) & is_hopeless(&prefix, stored) {
                return None;
            }
            *peak = add_rows(row, before, &self.works[order[position] * width..][..width]);
            let latest = prefix.busy + self.idle_limits[position];
            if *peak > latest {
                let weights = &self.overrun_weights[position * width..][..width];
                prefix.overrun_penalty += weighted_excess(row, weights, latest);
                *peak = latest;
            }
            self.tried_penalties[position + 1] = prefix.overrun_penalty;
            prefix.add(*peak, self.products[order[position]]);
            before = row;
        }
        prefix.overrun_penalty += self.total().overrun_penalty - self.prefixes[end].overrun_penalty;
        for ((&product, &peak), stored) in order[end..].iter().zip(&self.peaks[end + 1..]).zip(&self.prefixes[end..]) {
            if is_hopeless(&prefix, stored) {
                return None;
            }
            prefix.add(peak, self.products[product]);
        }
        Some(prefix)
    }

    /// Stores what [`trial`](Self::trial) last evaluated.
    fn commit(&mut self, first: usize, loads_end: usize) {
        let rows = first + 1..loads_end + 1;
        let cells = rows.start * self.width..rows.end * self.width;
        self.loads[cells.clone()].copy_from_slice(&self.tried_loads[cells]);
        self.peaks[rows.clone()].copy_from_slice(&self.tried_peaks[rows]);
        let (mut prefix, later) = (self.prefixes[first], self.plan.order[first..].iter().zip(&self.peaks[first + 1..]));
        let mut stored_penalty = 0.0;
        for (position, ((&product, &peak), stored)) in (first..).zip(later.zip(&mut self.prefixes[first + 1..])) {
            prefix.add(peak, self.products[product]);
            let own = stored.overrun_penalty - std::mem::replace(&mut stored_penalty, stored.overrun_penalty);
            prefix.overrun_penalty =
                if position < loads_end { self.tried_penalties[position + 1] } else { prefix.overrun_penalty + own };
            *stored = prefix;
        }
    }
}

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

/// The weighted sum of what the loads exceed a time by.
#[inline(always)]
fn weighted_excess(loads: &[Lanes], weights: &[Lanes], latest: f64) -> f64 {
    let mut sum = [0.0; LANES];
    for (loads, weights) in loads.iter().zip(weights) {
        sum = std::array::from_fn(|lane| sum[lane] + weights[lane] * greater(loads[lane] - latest, 0.0));
    }
    (sum[0] + sum[2]) + (sum[1] + sum[3])
}

#[cfg(test)]
mod tests {
    use sched_core::Problem;
    use sched_core::toolkit::Random;

    use super::*;
    use crate::Instance;
    use crate::search::reassignment::Reassignments;
    use crate::search::reordering::Reordering;
    use crate::shop::make;

    const LIMIT: TardyLimit = TardyLimit { most: 7, penalty: 150.0 };
    const OBJECTIVE: Objective = Objective::FlowTime(LIMIT);

    /// The score, the overrun and the whole cost, by their definitions.
    fn worked_out(shop: &Shop, plan: &Plan, idle_limits: &[f64]) -> (Score, f64, f64) {
        let (mut loads, mut tardy) = (vec![0; shop.factories.len()], Vec::new());
        let [mut busy, mut end, mut flow, mut overrun] = [0.0_f64; 4];
        for (&product, idle) in plan.order.iter().zip(idle_limits) {
            let (product, latest) = (&shop.products[product], busy + idle);
            make(&mut loads, &plan.choices[product.jobs.clone()]);
            overrun += loads.iter().map(|&load| (load as f64 - latest).max(0.0)).sum::<f64>();
            let ready = latest.min(*loads.iter().max().unwrap() as f64);
            (busy, end) = (busy + product.assembly as f64, end.max(ready) + product.assembly as f64);
            flow += end;
            tardy.extend((end > product.due as f64).then_some(LEAST_TARDINESS_WEIGHT * (end - product.due as f64)));
        }
        tardy.sort_by(f64::total_cmp);
        let excess = tardy.iter().take(tardy.len().saturating_sub(LIMIT.most)).enumerate();
        let penalty: f64 =
            excess.map(|(rank, cost)| if rank < 2 { cost.min(LIMIT.penalty) } else { LIMIT.penalty }).sum();
        ((tardy.len(), flow as Time), overrun, flow + FIRST_OVERRUN_WEIGHT * overrun + penalty)
    }

    #[test]
    fn a_move_is_accepted_at_its_true_cost_and_at_no_less() {
        let mut seen = [0; 4];
        for seed in 0..6 {
            let instance = Instance::generate(&[("products", "19"), ("jobs", "50")], seed).unwrap();
            let (shop, mut random) = (&instance.shop, Random::new(seed, 0));
            let plan = Plan { order: (0..19).collect(), choices: shop.options.iter().map(|all| all[0]).collect() };
            let limits: Vec<f64> = shop.idles(&plan).iter().map(|&idle| (idle / 2 + 10) as f64).collect();
            let mut reassignments = Reassignments::new(shop);
            reassignments.follow(&plan);
            let mut evaluator = Evaluator::new(shop, plan, limits.clone());
            for _ in 0..3000 {
                let (old, mut new) = (evaluator.plan.clone(), evaluator.plan.clone());
                let (score, overrun, cost) = worked_out(shop, &old, &limits);
                assert_eq!((evaluator.score(), evaluator.has_overrun()), (score, overrun > 0.0));
                seen[usize::from(overrun > 0.0)] += 1;
                seen[2 + usize::from(score.0 > LIMIT.most)] += 1;
                let delta = |new: &Plan| worked_out(shop, new, &limits).2 - cost;
                let (from, threshold) = (random.below(19), 15.0 * random.exponential());
                if random.chance(0.5) {
                    let Some(drawn) = reassignments.draw(&old, 0..19, &mut random) else { continue };
                    drawn.apply(&mut new);
                    assert!(!evaluator.reassign(&drawn, OBJECTIVE, delta(&new) - 0.25) && evaluator.plan == old);
                    if delta(&new) <= threshold {
                        // It gives up on a move that costs much before it gains, so this one gets room.
                        assert!(evaluator.reassign(&drawn, OBJECTIVE, 1e9) && evaluator.plan == new);
                        reassignments.note(&new, &drawn);
                    }
                    continue;
                }
                let exchange =
                    Reordering::exchange(shop, &old.order, from, 0..evaluator.ended_when_due(from), &mut random);
                let Some(drawn) = exchange.or_else(|| Reordering::draw(0..19, |at| at, &mut random)) else { continue };
                drawn.apply(&mut new.order);
                drawn.apply(&mut evaluator.plan.order);
                assert!(!evaluator.reorder(drawn.positions(), OBJECTIVE, delta(&new) - 0.25));
                if delta(&new) <= threshold {
                    assert!(evaluator.reorder(drawn.positions(), OBJECTIVE, delta(&new) + 0.25));
                } else {
                    drawn.undo(&mut evaluator.plan.order);
                    assert!(evaluator.plan == old);
                }
            }
        }
        assert!(seen.iter().all(|&times| times > 100), "{seen:?}");
    }
}
