//! Jackson's preemptive schedule of the operations that only one machine can do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sched_core::Time;

use super::bottleneck::Bottleneck;
use super::paths::Paths;
use crate::shop::Shop;

/// The machine whose own operations force the latest end.
pub(super) fn bound(shop: &Shop, paths: &Paths, tails: &[Time]) -> Option<Bottleneck> {
    let mut dedicated = vec![Vec::new(); shop.calendars.len()];
    for (op, operation) in shop.operations.iter().enumerate().filter(|(_, op)| op.modes.len() == 1) {
        let mode = &shop.modes[operation.modes.start];
        if shop.is_unlimited(mode) {
            continue;
        }
        let length = paths.setups[operation.modes.start] + mode.work(operation.quantity);
        let head = shop.open_time(mode.machine as usize, 0, paths.heads[op]);
        dedicated[mode.machine as usize].extend((length > 0).then_some((head, length, op)));
    }
    let bottlenecks = dedicated.into_iter().enumerate().filter_map(|(machine, mut waiting)| {
        waiting.sort_unstable_by_key(|&job| Reverse(job));
        let own: Vec<usize> = waiting.iter().rev().map(|&(_, _, op)| op).collect();
        // The clock counts the machine's working time, in which there is no downtime.
        let (mut clock, mut released, mut worst) = (0, BinaryHeap::new(), None);
        loop {
            while let Some((_, length, op)) = waiting.pop_if(|job| job.0 <= clock) {
                released.push((tails[op], length));
            }
            match (released.pop(), waiting.last().map(|job| job.0)) {
                (None, None) => break,
                (None, Some(next_head)) => clock = next_head,
                (Some((tail, length)), Some(next_head)) if clock + length > next_head => {
                    released.push((tail, clock + length - next_head));
                    clock = next_head;
                }
                (Some((tail, length)), _) => {
                    clock += length;
                    worst = worst.max(Some((shop.open_for(machine, clock) + tail, tail)));
                }
            }
        }
        let (end, least_tail) = worst?;
        let operations = own.into_iter().filter(|&op| tails[op] >= least_tail).collect();
        Some(Bottleneck { end, machines: vec![machine], operations })
    });
    bottlenecks.max_by_key(|bottleneck| bottleneck.end)
}
