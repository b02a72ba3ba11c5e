//! A feasibility search: for a plan with so many tardy products, whatever its flow time. Those go last, and the others
//! are assembled as late as their due times allow. What is left is to fit the jobs in before, so only overruns count.

use sched_core::Time;
use sched_core::toolkit::Random;

use super::annealing::PENALTY_UPDATE_INTERVAL;
use super::evaluator::{Evaluator, Objective};
use super::penalties::TardyLimit;
use super::reassignment::Reassignments;
use super::reordering::{Reordering, insert};
use crate::shop::{Plan, Shop};

/// In mean jobs. It is low and constant, since the adaptive penalties are what leads out of local optima.
const TEMPERATURE: f64 = 0.1;
/// What a unit of machine time counts for, against a unit of overrun at the least weight. Less work leaves more room.
const WORK_WEIGHT: f64 = 0.6;
/// How often a tardy product and a punctual one trade roles, which is seldom accepted; and how often the order changes
/// otherwise.
const TRADING: f64 = 0.08;
const REORDERING: f64 = 0.35;

pub(super) struct FeasibilitySearch<'a> {
    shop: &'a Shop,
    evaluator: Evaluator<'a>,
    /// So many of the first products are to be on time.
    punctual: usize,
    temperature: f64,
    /// As last accepted.
    order: Vec<usize>,
    idle_limits: Vec<f64>,
}

impl<'a> FeasibilitySearch<'a> {
    /// For one tardy product fewer than this plan has, which must have one.
    pub(super) fn new(shop: &'a Shop, plan: &Plan, random: &mut Random) -> Self {
        let start = Evaluator::new(shop, plan.clone(), Vec::new());
        let (tardy, punctual): (Vec<usize>, Vec<usize>) =
            (0..plan.order.len()).partition(|&position| start.is_tardy(position));
        let mut order: Vec<usize> = punctual.iter().chain(&tardy).map(|&position| plan.order[position]).collect();
        let (last, mut idle_limits) = (punctual.len(), start.idle_limits);
        order.swap(last, last + random.below(tardy.len()));
        insert_by_due_time(shop, &mut order[..=last], last);
        limit_idle_time(shop, &order[..=last], &mut idle_limits);
        let plan = Plan { order: order.clone(), choices: plan.choices.clone() };
        let evaluator = Evaluator::new(shop, plan, idle_limits.clone());
        Self { shop, evaluator, punctual: last + 1, temperature: TEMPERATURE * shop.job_time(), order, idle_limits }
    }

    pub(super) fn most_tardy(&self) -> usize {
        self.order.len() - self.punctual
    }

    /// Updates the penalties, and makes the moves up to the next update. Returns a feasible plan once it has one.
    pub(super) fn advance(&mut self, reassignments: &mut Reassignments<'_>, random: &mut Random) -> Option<&Plan> {
        reassignments.follow(&self.evaluator.plan);
        reassignments.overruns = self.evaluator.update_penalties(TardyLimit::NONE, true);
        for _ in 0..PENALTY_UPDATE_INTERVAL {
            if !self.evaluator.has_overrun() {
                return Some(&self.evaluator.plan);
            }
            let (threshold, kind) = (self.temperature * random.exponential(), random.unit());
            if kind < TRADING + REORDERING {
                self.reorder(kind < TRADING, threshold, random);
            } else if let Some(drawn) = reassignments.draw(&self.evaluator.plan, 0..self.punctual, random)
                && self.evaluator.reassign(&drawn, Objective::Overrun, threshold - drawn.added_work(|_| WORK_WEIGHT))
            {
                reassignments.note(&self.evaluator.plan, &drawn);
            }
        }
        None
    }

    fn reorder(&mut self, is_trade: bool, threshold: f64, random: &mut Random) {
        let (evaluator, punctual) = (&mut self.evaluator, self.punctual);
        let order = &mut evaluator.plan.order;
        let moved = if is_trade && punctual < order.len() {
            let (out, into) = (random.below(punctual), punctual + random.below(order.len() - punctual));
            order.swap(out, into);
            out.min(insert_by_due_time(self.shop, &mut order[..punctual], out))..into + 1
        } else {
            let Some(reordering) = Reordering::draw(0..punctual, |position| position, random) else { return };
            reordering.apply(order);
            reordering.positions()
        };
        limit_idle_time(self.shop, &order[..punctual], &mut evaluator.idle_limits);
        let same =
            self.idle_limits[..moved.start].iter().zip(&evaluator.idle_limits).take_while(|(old, new)| old == new);
        let changed = same.count()..moved.end;
        if evaluator.reorder(changed.clone(), Objective::Overrun, threshold) {
            self.order[changed.clone()].copy_from_slice(&evaluator.plan.order[changed.clone()]);
            self.idle_limits[changed.clone()].copy_from_slice(&evaluator.idle_limits[changed]);
        } else {
            evaluator.plan.order[changed.clone()].copy_from_slice(&self.order[changed.clone()]);
            evaluator.idle_limits[changed.clone()].copy_from_slice(&self.idle_limits[changed]);
        }
    }
}

/// Lets the assembly machine be idle no longer, by each of these products, than keeps it and the later ones on time.
fn limit_idle_time(shop: &Shop, punctual: &[usize], idle_limits: &mut [f64]) {
    let products = punctual.iter().map(|&product| &shop.products[product]);
    let (mut busy, mut idle) = (products.clone().map(|product| product.assembly).sum::<Time>(), Time::MAX);
    for (product, limit) in products.zip(idle_limits).rev() {
        idle = idle.min(product.due - busy);
        (*limit, busy) = (idle as f64, busy - product.assembly);
    }
}

/// Moves the product at this position to where its due time ranks, and returns that position.
fn insert_by_due_time(shop: &Shop, order: &mut [usize], from: usize) -> usize {
    let due = shop.products[order[from]].due;
    let earlier = order[..from].iter().filter(|&&other| shop.products[other].due > due).count();
    let later = order[from..].iter().filter(|&&other| shop.products[other].due < due).count();
    insert(order, from, from + later - earlier);
    from + later - earlier
}

#[cfg(test)]
mod tests {
    use sched_core::{Options, Problem};
    use sched_oracle::distributed::front_of;

    use super::*;
    use crate::Instance;

    #[test]
    fn from_a_poor_plan_it_reaches_the_fewest_tardy_products_of_the_true_front() {
        let mut gained = 0;
        for seed in 0..8 {
            let instance = Instance::generate(&[("products", "6"), ("jobs", "12")], seed).unwrap();
            let fewest = front_of(&instance.solve_with("exact", &Options::new()).unwrap())[0].0 as usize;
            let (shop, mut random) = (&instance.shop, Random::new(seed, 0));
            let choices = shop.options.iter().map(|options| options[options.len() - 1]).collect();
            let (mut plan, mut reassignments) = (Plan { order: (0..6).collect(), choices }, Reassignments::new(shop));
            while shop.score(&plan).0 > fewest {
                let mut search = FeasibilitySearch::new(shop, &plan, &mut random);
                assert_eq!(search.most_tardy(), shop.score(&plan).0 - 1);
                plan = (0..100).find_map(|_| search.advance(&mut reassignments, &mut random).cloned()).unwrap();
                assert!(shop.score(&plan).0 <= search.most_tardy(), "seed {seed}");
                gained += 1;
            }
        }
        assert!(gained >= 8);
    }
}
