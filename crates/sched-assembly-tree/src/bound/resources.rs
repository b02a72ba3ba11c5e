//! The load of a resource: what the operations must hold of it cannot exceed what there is.

use sched_core::Time;

use super::paths::Paths;
use crate::shop::{NEVER, Resource, Shop};
use crate::timing::first_time;

/// For each resource, the operations that need it in every mode, each with the least of its amount times its time.
pub(super) fn loads(shop: &Shop, paths: &Paths) -> Vec<Vec<(usize, i128)>> {
    let mut loads = vec![Vec::new(); shop.resources.len()];
    for (op, operation) in shop.operations.iter().enumerate() {
        for resource in shop.demand(&shop.modes[operation.modes.start]).needs.iter().map(|need| need.resource) {
            let load = |index: usize| {
                let mode = &shop.modes[index];
                shop.demand(mode).needs.iter().find(|need| need.resource == resource).map_or(0, |need| {
                    i128::from(need.in_setup) * i128::from(paths.setups[index])
                        + i128::from(need.in_work) * i128::from(shop.divisible_work(op, mode))
                })
            };
            let least = operation.modes.clone().map(load).min().filter(|&least| least > 0);
            loads[resource as usize].extend(least.map(|least| (op, least)));
        }
    }
    loads
}

impl Resource {
    /// Its capacity, summed over the time from `from` to `to`.
    pub(super) fn supply(&self, from: Time, to: Time) -> i128 {
        let ends = self.capacity.iter().skip(1).map(|next| next.from).chain([NEVER]);
        let steps = self.capacity.iter().zip(ends).take_while(|(step, _)| step.from < to);
        let open = |step_from: Time, until: Time| self.absences.room(from.max(step_from), to.min(until), true);
        steps.map(|(step, until)| i128::from(step.amount) * i128::from(open(step.from, until))).sum()
    }
}

/// The resource whose load forces the latest end, and that end.
pub(super) fn bound(shop: &Shop, paths: &Paths, tails: &[Time]) -> Option<(Time, usize)> {
    let ends = loads(shop, paths).into_iter().enumerate().filter_map(|(resource, mut own)| {
        own.retain(|&(op, _)| tails[op] > -NEVER / 2);
        let head = own.iter().map(|&(op, _)| paths.heads[op]).min()?;
        let tail = own.iter().map(|&(op, _)| tails[op]).min()?;
        let load = own.iter().map(|&(_, load)| load).fold(0, i128::saturating_add);
        let end = first_time(head, shop.horizon, |end| shop.resources[resource].supply(head, end) >= load);
        Some((end + tail, resource))
    });
    ends.max()
}
