//! Searching for the order of the orders. With many of them late, which goes first matters far more than anything a
//! local move can change. So each due time is replaced by a target, the list scheduler works to the targets, and the
//! search moves those.

use std::collections::BinaryHeap;

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::Context;
use super::construct::{Constructor, DispatchParameters};
use crate::goal::Cost;
use crate::plan::Solution;
use crate::shop::NEVER;
use crate::timing::first_time;

/// The orders that are not yet pressing of which the dispatching rule looks at the first.
const LOOK_AHEAD: usize = 48;
/// The first plans, which try dispatching rules and parameters.
const OPENING_BUILDS: u64 = 60;
/// The first temperature, in the mean weighted delay of an order.
const HEAT: f64 = 0.05;

/// An operation with a due time.
#[derive(Clone, Copy)]
struct Order {
    op: usize,
    due: Time,
    weight: f64,
    /// When it could end with the shop to itself.
    earliest: Time,
    /// The priced machine time that it needs, for each machine of the shop.
    work: f64,
}

#[derive(Clone)]
struct Trial {
    targets: Vec<Time>,
    parameters: DispatchParameters,
    cost: Cost,
    ends: Vec<Time>,
}

pub(super) struct Prioritiser<'a> {
    context: Context<'a>,
    random: Random,
    constructor: Constructor<'a>,
    /// By due time.
    orders: Vec<Order>,
    current: Option<Trial>,
    built: u64,
    pub(super) best: Solution,
}

impl<'a> Prioritiser<'a> {
    pub(super) fn new(context: Context<'a>, best: Solution, random: Random) -> Self {
        let Context { shop, bounds, .. } = context;
        let mut work = vec![0.0; shop.operations.len()];
        for op in shop.precedence.order() {
            let priced = shop
                .lengths(op)
                .zip(shop.modes_of(op))
                .map(|(length, mode)| length as f64 * bounds.dual_prices[mode.machine as usize]);
            work[op] += priced.fold(f64::MAX, f64::min) / shop.calendars.len() as f64;
            let (successors, own) = (shop.precedence.after(op), work[op]);
            successors
                .iter()
                .filter(|_| shop.operations[op].due == NEVER)
                .for_each(|&successor| work[successor as usize] += own / successors.len() as f64);
        }
        let dated = shop.operations.iter().enumerate().filter(|(_, operation)| operation.due < NEVER);
        let mut orders: Vec<Order> = dated
            .map(|(op, operation)| Order {
                op,
                due: operation.due,
                weight: operation.weight as f64,
                earliest: bounds.heads[op] + bounds.lengths[op],
                work: work[op].max(1e-3),
            })
            .collect();
        orders.sort_by_key(|order| order.due);
        Self { context, random, constructor: Constructor::new(shop, bounds), orders, current: None, built: 0, best }
    }

    /// Islands go on from the best targets that any of them has.
    pub(super) fn follow_leader(islands: &mut [Self]) {
        let leader =
            islands.iter().filter_map(|island| island.current.as_ref()).min_by_key(|trial| trial.cost).cloned();
        islands.iter_mut().for_each(|island| island.current.clone_from(&leader));
    }

    /// Works until `until`, a share of the budget, or until no order is late.
    pub(super) fn run(&mut self, meter: &mut Meter, until: f64) {
        let steps = self.context.shop.operations.len().div_ceil(8) as u64;
        while self.best.cost.tardiness > self.context.bounds.cost.tardiness && meter.take(steps) {
            let is_opening = self.built < OPENING_BUILDS && meter.used() < until / 2.0;
            let (targets, parameters) = match &self.current {
                None => (self.rule_targets(), DispatchParameters::DISPATCHING),
                Some(trial) if is_opening && self.built.is_multiple_of(2) => {
                    let parameters = trial.parameters;
                    (self.rule_targets(), parameters)
                }
                Some(trial) if is_opening || self.random.chance(0.02) => {
                    (trial.targets.clone(), trial.parameters.varied(&mut self.random))
                }
                Some(trial) => (shifted(&self.orders, trial, &mut self.random), trial.parameters),
            };
            self.constructor.aim(self.orders.iter().map(|order| order.op).zip(targets.iter().copied()));
            let (found, ends) = self.constructor.build_with_ends(parameters);
            self.built += 1;
            self.context.offer(&found, &mut self.best, meter);
            let slack =
                HEAT * found.cost.tardiness as f64 / self.orders.len() as f64 * (1.0 - meter.used() / until).max(0.0);
            let eased =
                Cost { tardiness: found.cost.tardiness - (slack * self.random.exponential()) as i64, ..found.cost };
            if self.current.as_ref().is_none_or(|trial| eased <= trial.cost) {
                let ends = self.orders.iter().map(|order| ends[order.op]).collect();
                self.current = Some(Trial { targets, parameters, cost: found.cost, ends });
            }
        }
    }

    /// Targets from a shop that is one machine, run by the rule of apparent tardiness cost (Vepsalainen and Morton).
    fn rule_targets(&mut self) -> Vec<Time> {
        let (Context { shop, bounds, .. }, orders, random) = (self.context, &self.orders, &mut self.random);
        let (pace, foresight, lead) = (0.9 + 0.5 * random.unit(), 0.5 * 16_f64.powf(random.unit()), random.unit());
        let capacity = |time: Time| {
            shop.calendars
                .iter()
                .zip(&bounds.dual_prices)
                .map(|(calendar, price)| price * calendar.worked(time) as f64)
                .sum::<f64>()
                / bounds.dual_prices.len() as f64
        };
        let dues: Vec<f64> = orders.iter().map(|order| capacity(order.due.max(order.earliest))).collect();
        let (starts, origin) = (
            orders.iter().map(|order| capacity(order.earliest)).collect::<Vec<_>>(),
            bounds.heads.iter().copied().min().unwrap_or(0),
        );
        let mean_work = pace * orders.iter().map(|order| order.work).sum::<f64>() / orders.len() as f64;
        let latency = lead * (starts.iter().copied().fold(f64::MAX, f64::min) - capacity(origin) + 4.0 * mean_work);
        let (mut waiting, mut pressing): (Vec<usize>, _) = ((0..orders.len()).rev().collect(), BinaryHeap::new());
        let (mut targets, mut clock, mut target) = (vec![0; orders.len()], capacity(origin) + latency, 0);
        while !(waiting.is_empty() && pressing.is_empty()) {
            while let Some(index) = waiting.pop_if(|index| dues[*index] <= clock) {
                pressing.push(((orders[index].weight / orders[index].work).to_bits(), index));
            }
            let urgency = |index: usize| {
                let slack =
                    (dues[index] - pace * orders[index].work - clock).max(0.0) + (starts[index] - clock).max(0.0);
                (orders[index].weight / orders[index].work).ln() - slack / (foresight * mean_work)
            };
            let ahead =
                (waiting.len().saturating_sub(LOOK_AHEAD)..waiting.len()).map(|place| (urgency(waiting[place]), place));
            let ahead = ahead
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|best| pressing.peek().is_none_or(|top| best.0 > urgency(top.1)));
            let Some(index) = ahead.map(|(_, place)| waiting.remove(place)).or_else(|| pressing.pop().map(|top| top.1))
            else {
                break;
            };
            clock += pace * orders[index].work;
            target = first_time(target, 4 * shop.horizon, |time| capacity(time) >= clock);
            targets[index] = target;
        }
        targets
    }
}

/// Moves one order's target past a few others, or trades it with one of them: mostly a late order forward, or an
/// early one back.
fn shifted(orders: &[Order], trial: &Trial, random: &mut Random) -> Vec<Time> {
    let mut targets = trial.targets.clone();
    let mut ranked: Vec<usize> = (0..orders.len()).collect();
    ranked.sort_unstable_by_key(|&index| (targets[index], index));
    let from = random.below(orders.len());
    let is_late = trial.ends[ranked[from]] > orders[ranked[from]].due;
    let doublings = random.below(orders.len().ilog2() as usize + 1);
    let reach = 1 + random.below(2 << doublings);
    let to =
        if is_late == random.chance(0.7) { from.saturating_sub(reach) } else { (from + reach).min(orders.len() - 1) };
    let (own, other) = (targets[ranked[from]], targets[ranked[to]]);
    let pitch = (targets[ranked[orders.len() - 1]] - targets[ranked[0]]) / orders.len() as Time + 1;
    targets[ranked[from]] = other + random.between(-pitch, pitch);
    if random.chance(0.3) {
        targets[ranked[to]] = own;
    }
    targets
}
