//! Sizing the batches of one operation so that the last of them ends as early as it can.

use sched_core::Time;

use super::state::Timeline;
use crate::shop::{Batch, Shop};

/// The first time in `low..=high` for which `holds` does, given that it does at `high` and then stays true.
pub(crate) fn first_time(mut low: Time, mut high: Time, holds: impl Fn(Time) -> bool) -> Time {
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if holds(middle) { (low, middle) } else { (middle + 1, high) };
    }
    high
}

/// Shares the units of `batches`, which are of one operation and come next on `timeline`, among them afresh.
pub(crate) fn balance(shop: &Shop, timeline: &Timeline, batches: &mut [Batch]) {
    let total = batches.iter().map(|batch| batch.size).sum();
    if !balance_without_downtime(shop, timeline, batches, total) {
        balance_by_bisection(shop, timeline, batches, total);
    }
}

/// The closed form, for batches that meet no downtime. Returns whether that is the case.
fn balance_without_downtime(shop: &Shop, timeline: &Timeline, batches: &mut [Batch], total: i64) -> bool {
    const MOST_BATCHES: usize = 8;
    let has_loads = || batches.iter().any(|batch| shop.modes[batch.mode as usize].load > 1);
    if batches.len() > MOST_BATCHES || shop.has_plant_rules || has_loads() {
        return false;
    }
    let (op, count) = (batches[0].op as usize, batches.len());
    let least = shop.operations[op].min_batch;
    let (mut begins, mut unit_times, mut rates) = ([0; MOST_BATCHES], [0; MOST_BATCHES], [0.0; MOST_BATCHES]);
    for (index, batch) in batches.iter().enumerate() {
        let mode = &shop.modes[batch.mode as usize];
        let machine = &timeline.machines[mode.machine as usize];
        begins[index] =
            (machine.free - timeline.ready[op]).max(0) + mode.setup_after(machine.product) + mode.fixed_time;
        (unit_times[index], rates[index]) = (mode.unit_time, 1.0 / mode.unit_time as f64);
    }
    if unit_times[..count].contains(&0) {
        return false;
    }
    // A batch that would fall below the least size is held there, by a rate of 0, and the rest share again.
    let mut shared = total;
    loop {
        let head_start: f64 = (0..count).map(|index| begins[index] as f64 * rates[index]).sum();
        let end = (shared as f64 + head_start) / rates[..count].iter().sum::<f64>();
        let shared_before = shared;
        for (index, batch) in batches.iter_mut().enumerate().filter(|_| shared_before > 0) {
            if rates[index] > 0.0 {
                batch.size = ((end - begins[index] as f64) * rates[index]) as i64;
                if batch.size < least {
                    (batch.size, rates[index], shared) = (least, 0.0, shared - least);
                }
            }
        }
        if shared == shared_before {
            break;
        }
    }
    let rest = total - batches.iter().map(|batch| batch.size).sum::<i64>();
    let end = |index: usize, size: i64| begins[index] + size * unit_times[index];
    for _ in 0..rest.min(count as i64) {
        let soonest = (0..count).min_by_key(|&index| end(index, batches[index].size + 1)).unwrap_or(0);
        batches[soonest].size += 1;
    }
    let meets_no_downtime = |(index, batch): (usize, &Batch)| {
        let machine = &timeline.machines[shop.modes[batch.mode as usize].machine as usize];
        timeline.ready[op] + end(index, batch.size) <= machine.next_stop
    };
    (0..=count as i64).contains(&rest) && batches.iter().enumerate().all(meets_no_downtime)
}

fn balance_by_bisection(shop: &Shop, timeline: &Timeline, batches: &mut [Batch], total: i64) {
    let op = batches[0].op as usize;
    let (least, ready) = (shop.operations[op].min_batch, timeline.ready[op]);
    let size_by = |batch: &Batch, end: Time| {
        let mode = &shop.modes[batch.mode as usize];
        let machine = &timeline.machines[mode.machine as usize];
        shop.capacity(mode, shop.setup_on(machine, mode), [machine.free.max(ready), end], total).max(least)
    };
    let alone = timeline.peek(shop, Batch { size: total, ..batches[0] }).end;
    let end =
        first_time(ready, alone, |end| batches.iter().fold(0, |sum, b| total.min(sum + size_by(b, end))) >= total);
    batches.iter_mut().for_each(|batch| batch.size = least);
    let mut rest = total - least * batches.len() as i64;
    for end in [end - 1, end] {
        for batch in batches.iter_mut() {
            let more = (size_by(batch, end) - batch.size).clamp(0, rest);
            (batch.size, rest) = (batch.size + more, rest - more);
        }
    }
    // Some are left only where a pin has changed the setup that the first batch would have alone.
    batches[0].size += rest;
}
