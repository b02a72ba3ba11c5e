//! The changeovers that no order of the batches avoids.

use sched_core::Time;

use crate::shop::{NO_FAMILY, Shop};

/// For each mode, the least changeover before it. It is 0 on a machine whose first batch has none.
pub(super) fn least_changeovers(shop: &Shop) -> Vec<Time> {
    if shop.modes.iter().all(|mode| mode.family == NO_FAMILY) {
        return vec![0; shop.modes.len()];
    }
    let entries: Vec<Vec<Time>> = shop.machines.iter().map(|machine| machine.changeovers.least_entries()).collect();
    let mut members: Vec<Vec<usize>> = entries.iter().map(|own| vec![0; own.len()]).collect();
    shop.modes.iter().for_each(|mode| members[mode.machine as usize][mode.family as usize] += 1);
    let least = shop.modes.iter().map(|mode| {
        let (machine, family) = (mode.machine as usize, mode.family);
        let (first, entry) = (shop.openings[machine].family, entries[machine][family as usize]);
        match first {
            NO_FAMILY => 0,
            _ if first == family || members[machine][family as usize] > 1 => {
                entry.min(shop.machines[machine].changeovers.between(family, family))
            }
            _ => entry,
        }
    });
    least.collect()
}

/// A machine changes over to each family that only it can make at least once, but for the one that it starts with.
/// Returns for each machine those operations, and the sum of these changeovers.
pub(super) fn entries(shop: &Shop) -> Vec<(Vec<usize>, Time)> {
    let mut dedicated = vec![(Vec::new(), 0); shop.machines.len()];
    for op in 0..shop.operations.len() {
        let modes = shop.modes_of(op);
        if modes[0].family != NO_FAMILY && modes.iter().all(|mode| mode.machine == modes[0].machine) {
            dedicated[modes[0].machine as usize].0.push(op);
        }
    }
    for (machine, (operations, total)) in dedicated.iter_mut().enumerate().filter(|(_, own)| !own.0.is_empty()) {
        let (entries, first) = (shop.machines[machine].changeovers.least_entries(), shop.openings[machine].family);
        let mut families: Vec<u32> = operations.iter().map(|&op| shop.modes_of(op)[0].family).collect();
        families.sort_unstable();
        families.dedup();
        let times = families.iter().filter(|&&family| family != first).map(|&family| entries[family as usize]);
        *total = times.clone().sum::<Time>() - times.max().filter(|_| first == NO_FAMILY).unwrap_or(0);
    }
    dedicated
}
