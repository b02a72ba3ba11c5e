//! A bound on weighted tardiness from load. At any prices, the orders that have ended by some time need no more machine
//! time than there has been, nor more of any resource. The rest are still open, and those of them that are due cost
//! their weight for every moment. So at each moment, a fractional knapsack bounds the weight that is late.

use sched_core::Time;

use super::paths::Paths;
use super::resources;
use crate::shop::{NEVER, Shop};
use crate::timing::first_time;

/// The most moments at which the late weight is bounded, times the orders.
const EFFORT: usize = 400_000;
/// The modes and machines that the bounds of single orders may visit.
const MOST_VISITED: usize = 30_000;
const MOST_MOMENTS: usize = 2000;
/// Only this many resources are tried: those with the most load for their capacity.
const MOST_RESOURCES: usize = 3;
/// Keeps rounding errors on the safe side.
const CAUTION: f64 = 1.0 - 1e-9;

#[derive(Clone, Copy)]
struct Order {
    op: usize,
    due: Time,
    /// It cannot end sooner.
    earliest: Time,
    weight: i64,
}

pub(super) fn bound(shop: &Shop, paths: &Paths, prices: &[f64]) -> i64 {
    let (orders, first) = (orders(shop, paths), paths.heads.iter().copied().min().unwrap_or(0));
    let priced = |op: usize, index: usize| {
        let mode = &shop.modes[index];
        let length = if shop.is_unlimited(mode) { 0 } else { paths.setups[index] + shop.divisible_work(op, mode) };
        prices[mode.machine as usize] * length as f64
    };
    let least = |op: usize| shop.operations[op].modes.clone().map(|mode| priced(op, mode)).fold(f64::MAX, f64::min);
    let machine_time = |time: Time| -> f64 {
        prices.iter().enumerate().map(|(machine, price)| price * shop.open_time(machine, first, time) as f64).sum()
    };
    let work = (0..shop.operations.len()).map(least).collect();
    let by_machines = queueing(shop, &orders, work, (first, 4 * prices.len()), machine_time);
    let mut loads: Vec<_> = resources::loads(shop, paths).into_iter().zip(&*shop.resources).collect();
    loads.sort_by_cached_key(|(own, resource)| {
        let load = own.iter().map(|&(_, load)| load).fold(0, i128::saturating_add);
        first_time(first, shop.horizon, |time| resource.supply(first, time) >= load)
    });
    let by_resources = loads.into_iter().rev().take(MOST_RESOURCES).map(|(own, resource)| {
        let mut work = vec![0.0; shop.operations.len()];
        own.into_iter().for_each(|(op, load)| work[op] = load as f64);
        queueing(shop, &orders, work, (first, 4 * resource.capacity.len()), |time| resource.supply(first, time) as f64)
    });
    // Until its earliest end an order is late for certain, which the knapsack leaves out.
    let certain: i64 = orders.iter().map(|order| order.weight * (order.earliest - order.due).max(0)).sum();
    certain + by_resources.fold(by_machines, i64::max)
}

fn orders(shop: &Shop, paths: &Paths) -> Vec<Order> {
    let mut visited = 0;
    let dated = shop.precedence.order().filter(|&op| shop.operations[op].due < NEVER && shop.operations[op].weight > 0);
    let order = |op: usize| {
        // An order's own operations also queue for one another.
        let own = (visited < MOST_VISITED).then(|| shop.needed_for(op, |mode| paths.setups[mode]));
        visited += own.as_ref().map_or(0, |own| own.modes.len() + shop.calendars.len());
        let earliest = own.map_or(0, |own| super::Bounds::quick(&own).cost.makespan).max(paths.ends[op]);
        Order { op, due: shop.operations[op].due, earliest, weight: shop.operations[op].weight }
    };
    dated.map(order).collect()
}

/// The tardiness that comes from sharing a `capacity`, which counts from `first` and takes `effort` to compute, among
/// operations that each need this much `work` of it.
fn queueing(
    shop: &Shop,
    orders: &[Order],
    mut work: Vec<f64>,
    (first, effort): (Time, usize),
    capacity: impl Fn(Time) -> f64,
) -> i64 {
    // An operation counts for one order alone.
    for op in shop.precedence.order().filter(|&op| shop.operations[op].weight == 0) {
        if let Some(&successor) = shop.precedence.after(op).first() {
            work[successor as usize] += work[op];
        }
    }
    let mut orders: Vec<(Order, f64)> = orders.iter().map(|&order| (order, work[order.op] * CAUTION)).collect();
    orders.sort_by(|a, b| (a.1 / a.0.weight as f64).total_cmp(&(b.1 / b.0.weight as f64)));
    let total: f64 = orders.iter().map(|order| order.1).sum();
    let last = first_time(0, shop.horizon, |time| capacity(time) >= total);
    let moments = (EFFORT / (orders.len() + effort + 1)).clamp(8, MOST_MOMENTS) as Time;
    let step = (last - first).max(0) / moments + 1;
    let late_during = |from: Time| {
        let (mut room, mut late) = (capacity(from + step), 0.0);
        for &(order, work) in orders.iter().filter(|(order, _)| order.due.max(order.earliest) <= from) {
            late += if work > room { order.weight as f64 * (1.0 - room / work) } else { 0.0 };
            room = (room - work).max(0.0);
        }
        step * (late * CAUTION).ceil() as i64
    };
    (0..moments).map(|moment| first + moment * step).filter(|from| from + step <= last).map(late_during).sum()
}
