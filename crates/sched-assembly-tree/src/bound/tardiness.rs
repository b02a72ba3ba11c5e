//! A bound on weighted tardiness from the machines' load. At any prices, the orders that have ended by some time
//! need no more machine time than there has been. The rest are still open, and those of them that are due cost their
//! weight for every moment. So at each moment, a fractional knapsack bounds the weight that is late.

use sched_core::Time;

use super::paths::Paths;
use crate::shop::{NEVER, Shop};

/// The most moments at which the late weight is bounded, times the orders.
const EFFORT: usize = 400_000;
/// The modes and machines that the bounds of single orders may visit.
const MOST_VISITED: usize = 30_000;
const MOST_MOMENTS: usize = 2000;
/// Keeps rounding errors on the safe side.
const CAUTION: f64 = 1.0 - 1e-9;

struct Order {
    due: Time,
    /// It cannot end sooner.
    earliest: Time,
    weight: i64,
    /// The least priced time of operations that are counted for no other order.
    work: f64,
}

pub(super) fn bound(shop: &Shop, paths: &Paths, prices: &[f64]) -> i64 {
    let mut work = vec![0.0; shop.operations.len()];
    let (mut orders, mut visited) = (Vec::new(), 0);
    for op in shop.precedence.order() {
        let operation = &shop.operations[op];
        let priced = |mode: usize| {
            let length = paths.setups[mode] + shop.modes[mode].work(operation.quantity);
            prices[shop.modes[mode].machine as usize] * length as f64
        };
        work[op] += operation.modes.clone().map(priced).fold(f64::MAX, f64::min) * CAUTION;
        if operation.due < NEVER && operation.weight > 0 {
            // An order's own operations also queue for one another.
            let own = (visited < MOST_VISITED).then(|| shop.needed_for(op, |mode| paths.setups[mode]));
            visited += own.as_ref().map_or(0, |own| own.modes.len() + prices.len());
            let earliest = own.map_or(0, |own| super::Bounds::quick(&own).cost.makespan).max(paths.ends[op]);
            orders.push(Order { due: operation.due, earliest, weight: operation.weight, work: work[op] });
        } else if let Some(&successor) = shop.precedence.after(op).first() {
            work[successor as usize] += work[op];
        }
    }
    orders.sort_by(|a, b| (a.work / a.weight as f64).total_cmp(&(b.work / b.weight as f64)));
    let first = paths.heads.iter().copied().min().unwrap_or(0);
    let capacity = |time: Time| -> f64 {
        prices.iter().enumerate().map(|(machine, price)| price * shop.open_time(machine, first, time) as f64).sum()
    };
    let total: f64 = orders.iter().map(|order| order.work).sum();
    let last = crate::timing::first_time(0, shop.horizon, |time| capacity(time) >= total);
    let moments = (EFFORT / (orders.len() + 4 * prices.len() + 1)).clamp(8, MOST_MOMENTS) as Time;
    let step = (last - first).max(0) / moments + 1;
    // Until its earliest end an order is late for certain, which the knapsack then leaves out.
    let certain: i64 = orders.iter().map(|order| order.weight * (order.earliest - order.due).max(0)).sum();
    let late_during = |from: Time| {
        let (mut room, mut late) = (capacity(from + step), 0.0);
        for order in orders.iter().filter(|order| order.due.max(order.earliest) <= from) {
            late += if order.work > room { order.weight as f64 * (1.0 - room / order.work) } else { 0.0 };
            room = (room - order.work).max(0.0);
        }
        step * (late * CAUTION).ceil() as i64
    };
    certain
        + (0..moments)
            .map(|moment| first + moment * step)
            .filter(|from| from + step <= last)
            .map(late_during)
            .sum::<i64>()
}
