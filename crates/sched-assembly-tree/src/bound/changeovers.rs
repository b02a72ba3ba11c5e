//! A bound from one machine's own operations and the changeovers between them.

use sched_core::Time;

use super::bottleneck::Bottleneck;
use super::least_changeovers::entries;
use super::paths::Paths;
use crate::shop::{Rule, Shop};

/// The machine whose own operations and changeovers force the latest end.
pub(super) fn bound(shop: &Shop, paths: &Paths, tails: &[Time]) -> Option<Bottleneck> {
    if !shop.has(Rule::Changeovers) {
        return None;
    }
    let bottlenecks = entries(shop).into_iter().enumerate().filter_map(|(machine, (operations, changeovers))| {
        let length = |&op: &usize| {
            let own = |mode: usize| paths.setups[mode] - paths.changeovers[mode];
            let operation = &shop.operations[op];
            operation.modes.clone().map(|mode| own(mode) + shop.modes[mode].work(operation.quantity)).min().unwrap_or(0)
        };
        // An operation that other machines can do may be the first of its family, so a changeover has no head.
        let work: Time = operations.iter().map(length).sum();
        let tail = operations.iter().map(|&op| tails[op]).min()?;
        Some(Bottleneck { end: shop.open_for(machine, work + changeovers) + tail, machines: vec![machine], operations })
    });
    bottlenecks.max_by_key(|bottleneck| bottleneck.end)
}
