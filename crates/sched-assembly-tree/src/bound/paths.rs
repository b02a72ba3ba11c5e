//! Longest paths, as if every operation had its machines and resources to itself.

use sched_core::Time;

use super::least_changeovers::least_changeovers;
use crate::shop::{Mode, Shop};
use crate::timing::first_time;

pub(crate) struct Paths {
    /// The earliest start of each operation.
    pub(super) heads: Vec<Time>,
    /// The earliest end of each operation, downtime counted.
    pub(super) ends: Vec<Time>,
    /// The least time from each operation's start to its end.
    pub(super) lengths: Vec<Time>,
    /// The setup that each mode cannot avoid, and the part of it that is a changeover.
    pub(crate) setups: Vec<Time>,
    pub(super) changeovers: Vec<Time>,
}

impl Paths {
    pub(crate) fn new(shop: &Shop) -> Self {
        let (family, families) = shop.setup_families();
        let (mut members, mut first_setups) = (vec![0; families], vec![Time::MAX; families]);
        for (mode, &family) in shop.modes.iter().zip(&family) {
            // A machine that starts out set up for a product has in effect made one of it.
            members[family] += 1 + usize::from(shop.opens_with(mode));
            first_setups[family] =
                first_setups[family].min(mode.setup_after(shop.openings[mode.machine as usize].product));
        }
        let may_skip = |mode: usize| members[family[mode]] > 1 && !shop.is_unlimited(&shop.modes[mode]);
        let changeovers = least_changeovers(shop);
        let own_setup = |mode: usize| if may_skip(mode) { 0 } else { shop.modes[mode].setup };
        let setups = (0..shop.modes.len()).map(|mode| own_setup(mode) + changeovers[mode]).collect();
        let zeros = vec![0; shop.operations.len()];
        let mut paths = Self { heads: zeros.clone(), ends: zeros.clone(), lengths: zeros, setups, changeovers };
        for op in shop.precedence.order() {
            let inputs = shop.precedence.before(op).iter().map(|&input| input as usize);
            let head =
                inputs.clone().map(|input| paths.arrival(shop, input, op)).fold(shop.operations[op].release, Time::max);
            // Even a batch that skips its setup waits for one of its product to be made.
            let start = |mode: usize| {
                let free = head.max(shop.openings[shop.modes[mode].machine as usize].free);
                if may_skip(mode) { free.max(first_setups[family[mode]] - paths.changeovers[mode]) } else { free }
            };
            let after_last_lots = inputs.filter(|&input| shop.operations[input].transfer > 0).map(|input| {
                let arrival = paths.ends[input] + shop.operations[input].wait;
                let end = |mode: &Mode| {
                    shop.demand(mode).work_calendar.earliest(arrival, shop.work_after(input, op, mode), true)[1]
                };
                shop.modes_of(op).iter().map(end).min().unwrap_or(0)
            });
            let end = after_last_lots.fold(paths.earliest_end(shop, op, start), Time::max);
            (paths.heads[op], paths.ends[op], paths.lengths[op]) = (head, end, paths.least_length(shop, op));
        }
        paths
    }

    /// The earliest time at which `input` lets `op` start.
    pub(crate) fn arrival(&self, shop: &Shop, input: usize, op: usize) -> Time {
        let source = &shop.operations[input];
        if source.transfer == 0 || shop.modes_of(op).iter().all(|mode| mode.fixed_time > 0) {
            return self.ends[input] + source.wait;
        }
        let first_lot = source.modes.clone().map(|index| {
            let mode = &shop.modes[index];
            let length = self.setups[index] + mode.work(source.transfer.min(source.quantity));
            shop.demand(mode).work_calendar.earliest(self.heads[input], length, true)[1]
        });
        first_lot.min().unwrap_or(0) + source.wait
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
            let source = &shop.operations[op];
            let through = shop.precedence.after(op).iter().map(|&next| next as usize).map(|next| {
                let after_last_lot = || shop.modes_of(next).iter().map(|mode| shop.work_after(op, next, mode)).min();
                let rest = (source.transfer > 0).then(after_last_lot).flatten();
                source.wait + rest.unwrap_or(self.lengths[next]) + tails[next]
            });
            tails[op] = through.fold(own(op), Time::max);
        }
        tails
    }
}
