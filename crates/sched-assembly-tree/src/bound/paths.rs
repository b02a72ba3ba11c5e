//! Longest paths, as if every operation had its machines to itself.

use sched_core::Time;

use crate::shop::Shop;
use crate::timing::first_time;

pub(super) struct Paths {
    /// The earliest start of each operation.
    pub(super) heads: Vec<Time>,
    /// The earliest end of each operation, downtime counted.
    pub(super) ends: Vec<Time>,
    /// The least time from each operation's start to its end.
    pub(super) lengths: Vec<Time>,
    /// The setup that each mode cannot avoid.
    pub(super) setups: Vec<Time>,
}

impl Paths {
    pub(super) fn new(shop: &Shop) -> Self {
        let (family, families) = shop.setup_families();
        let (mut members, mut first_setups) = (vec![0; families], vec![Time::MAX; families]);
        for (mode, &family) in shop.modes.iter().zip(&family) {
            // A machine that starts out set up for a product has in effect made one of it.
            members[family] += 1 + usize::from(shop.opens_with(mode));
            first_setups[family] = first_setups[family].min(mode.setup_after(shop.openings[mode.machine as usize].1));
        }
        let setups =
            shop.modes.iter().zip(&family).map(|(mode, &f)| if members[f] > 1 { 0 } else { mode.setup }).collect();
        let zeros = vec![0; shop.operations.len()];
        let mut paths = Self { heads: zeros.clone(), ends: zeros.clone(), lengths: zeros, setups };
        for op in shop.precedence.order() {
            let predecessors = shop.precedence.before(op).iter().map(|&predecessor| paths.ends[predecessor as usize]);
            let head = predecessors.fold(shop.operations[op].release, Time::max);
            // Even a batch that skips its setup waits for one of its product to be made.
            let start =
                |mode: usize| if members[family[mode]] > 1 { head.max(first_setups[family[mode]]) } else { head };
            (paths.heads[op], paths.ends[op]) = (head, paths.earliest_end(shop, op, start));
            paths.lengths[op] = paths.least_length(shop, op);
        }
        paths
    }

    fn earliest_end(&self, shop: &Shop, op: usize, start: impl Fn(usize) -> Time) -> Time {
        let operation = &shop.operations[op];
        let whole = operation.modes.clone().map(|index| {
            let mode = &shop.modes[index];
            let length = self.setups[index] + mode.work(operation.quantity);
            shop.earliest(mode, start(index), length)[1]
        });
        let earliest_start = operation.modes.clone().map(&start).min().unwrap_or(0);
        self.with_splitting(shop, op, [earliest_start, whole.min().unwrap_or(0)], |mode, end| {
            shop.capacity(&shop.modes[mode], self.setups[mode], [start(mode), end], operation.quantity)
        })
    }

    fn least_length(&self, shop: &Shop, op: usize) -> Time {
        let operation = &shop.operations[op];
        let whole = operation.modes.clone().map(|mode| self.setups[mode] + shop.modes[mode].work(operation.quantity));
        self.with_splitting(shop, op, [0, whole.min().unwrap_or(0)], |mode, length| {
            shop.modes[mode].units_within(length - self.setups[mode], operation.quantity)
        })
    }

    /// The first time by which the modes can make the quantity between them; one alone can by `whole`.
    fn with_splitting(
        &self,
        shop: &Shop,
        op: usize,
        [low, whole]: [Time; 2],
        units: impl Fn(usize, Time) -> i64,
    ) -> Time {
        let operation = &shop.operations[op];
        let suffices = |time: Time| {
            let batches =
                operation.modes.clone().map(|mode| units(mode, time)).filter(|&size| size >= operation.min_batch);
            batches.fold(0, i64::saturating_add) >= operation.quantity
        };
        if operation.can_split() { first_time(low, whole, suffices) } else { whole }
    }

    /// For each operation, the longest path from its end, where `own` is what must follow an operation by itself.
    pub(super) fn tails(&self, shop: &Shop, own: impl Fn(usize) -> Time) -> Vec<Time> {
        let mut tails = vec![0; shop.operations.len()];
        for op in shop.precedence.order().rev() {
            let through =
                shop.precedence.after(op).iter().map(|&next| self.lengths[next as usize] + tails[next as usize]);
            tails[op] = through.fold(own(op), Time::max);
        }
        tails
    }
}
