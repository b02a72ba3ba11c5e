//! Ranking the orders by the rule of apparent tardiness cost (Vepsalainen and Morton 1987). With many of them late,
//! which goes first matters more than any local move. So the shop is taken as one machine, and the times at which the
//! rule ends the orders there become the list scheduler's targets.

use std::collections::BinaryHeap;

use sched_core::Time;
use sched_core::toolkit::Random;

use super::context::Context;
use crate::shop::NEVER;
use crate::timing::first_time;

/// The orders that are not yet pressing of which the dispatching rule looks at the first.
const LOOK_AHEAD: usize = 48;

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

pub(super) struct Ranking<'a> {
    context: Context<'a>,
    /// By due time.
    orders: Vec<Order>,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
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
        Self { context, orders }
    }

    /// The last operation of each order with its target, by the rule with a work factor and a look-ahead drawn at random.
    pub(super) fn targets(&self, random: &mut Random) -> Vec<(usize, Time)> {
        let (Context { shop, bounds, .. }, orders) = (self.context, &self.orders);
        let (work_factor, look_ahead, lead) =
            (0.9 + 0.5 * random.unit(), 0.5 * 16_f64.powf(random.unit()), random.unit());
        let capacity = |time: Time| {
            let priced = bounds
                .dual_prices
                .iter()
                .enumerate()
                .map(|(machine, price)| price * shop.open_time(machine, 0, time) as f64);
            priced.sum::<f64>() / bounds.dual_prices.len() as f64
        };
        let dues: Vec<f64> = orders.iter().map(|order| capacity(order.due.max(order.earliest))).collect();
        let (starts, origin) = (
            orders.iter().map(|order| capacity(order.earliest)).collect::<Vec<_>>(),
            bounds.heads.iter().copied().min().unwrap_or(0),
        );
        let mean_work = work_factor * orders.iter().map(|order| order.work).sum::<f64>() / orders.len() as f64;
        let latency = lead * (starts.iter().copied().fold(f64::MAX, f64::min) - capacity(origin) + 4.0 * mean_work);
        let (mut waiting, mut pressing): (Vec<usize>, _) = ((0..orders.len()).rev().collect(), BinaryHeap::new());
        let (mut targets, mut clock, mut target) = (Vec::new(), capacity(origin) + latency, 0);
        while !(waiting.is_empty() && pressing.is_empty()) {
            while let Some(index) = waiting.pop_if(|index| dues[*index] <= clock) {
                pressing.push(((orders[index].weight / orders[index].work).to_bits(), index));
            }
            let urgency = |index: usize| {
                let slack = (dues[index] - work_factor * orders[index].work - clock).max(0.0)
                    + (starts[index] - clock).max(0.0);
                (orders[index].weight / orders[index].work).ln() - slack / (look_ahead * mean_work)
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
            clock += work_factor * orders[index].work;
            target = first_time(target, 4 * shop.horizon, |time| capacity(time) >= clock);
            targets.push((orders[index].op, target));
        }
        targets
    }
}
