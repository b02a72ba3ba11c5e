//! Lower bounds, and proofs that deadlines cannot be kept.

mod bottleneck;
mod changeovers;
mod explain;
mod least_changeovers;
mod load;
mod paths;
mod resources;
mod single_machine;
mod tardiness;

use std::collections::HashMap;

use sched_core::toolkit::Run;
use sched_core::{Problem, Time};

use self::load::LoadBound;
pub(crate) use self::paths::Paths;
use crate::Instance;
use crate::goal::Cost;
use crate::shop::{NEVER, Operation, Rule, Shop};

/// The rules under which these bounds are known to hold. With any other, nothing is claimed.
const UNDERSTOOD: &[Rule] = {
    use Rule::{
        Changeovers, Deadlines, Downtime, DueTimes, FixedTimes, Loads, PinnedStarts, Releases, Resources, SharedSetups,
        Splitting, Transfers, Unbroken, UnlimitedMachines, Waits,
    };
    &[
        Releases,
        DueTimes,
        Deadlines,
        Downtime,
        SharedSetups,
        Splitting,
        FixedTimes,
        Loads,
        Changeovers,
        UnlimitedMachines,
        Waits,
        Transfers,
        Resources,
        Unbroken,
        PinnedStarts,
    ]
};

/// What is proved about an instance before any search.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// No schedule has less weighted tardiness, and none has a shorter makespan.
    pub cost: Cost,
    /// Nor has any less setup time.
    pub(crate) setup: Time,
    /// No operation starts before its head.
    pub heads: Vec<Time>,
    /// At least its tail passes between an operation's end and the makespan.
    pub tails: Vec<Time>,
    /// The least time from an operation's start to its end.
    pub(crate) lengths: Vec<Time>,
    /// The dual prices of the load bound: what time on each machine is worth. The mean is 1.
    pub(crate) dual_prices: Vec<f64>,
}

impl Bounds {
    /// As [`new`](Self::new), and tells the run's listener.
    pub fn announced(instance: &Instance, run: &Run<'_>) -> Result<Self, String> {
        Self::new(instance).inspect(|bounds| run.proved(bounds.cost.first_objective(instance)))
    }

    /// Bounds on the makespan that take microseconds, with all machines at one price.
    pub(crate) fn quick(shop: &Shop) -> Self {
        let paths = Paths::new(shop);
        let tails = paths.tails(shop, |_| 0);
        let single = single_machine::bound(shop, &paths, &tails).map(|bottleneck| bottleneck.end);
        let by_resource = resources::bound(shop, &paths, &tails).map(|(end, _)| end);
        let makespan =
            paths.ends.iter().copied().chain(single).chain(by_resource).max().filter(|_| shop.has_only(UNDERSTOOD));
        let cost = Cost { makespan: makespan.unwrap_or(0), ..Cost::default() };
        let dual_prices = vec![1.0; shop.calendars.len()];
        Self { cost, setup: 0, heads: paths.heads, tails, lengths: paths.lengths, dual_prices }
    }

    /// The bounds, or the reason why no schedule keeps the deadlines.
    pub fn new(instance: &Instance) -> Result<Self, String> {
        let shop = &instance.shop;
        if !shop.has_only(UNDERSTOOD) {
            return Ok(Self::quick(shop));
        }
        let paths = Paths::new(shop);
        let mut cost = Cost::default();
        shop.operations.iter().zip(&paths.ends).for_each(|(op, &end)| cost.add(op, end));
        if cost.overrun > 0 {
            return Err(explain::late_chain(instance, &paths));
        }
        let tails = paths.tails(shop, |_| 0);
        let mut load = LoadBound::new(shop, &paths);
        let prices = load.prices(&tails);
        let single = single_machine::bound(shop, &paths, &tails);
        let bottlenecks = load.bound(&tails).into_iter().chain(single).chain(changeovers::bound(shop, &paths, &tails));
        let by_resource = resources::bound(shop, &paths, &tails).map(|(end, _)| end);
        let by_load = bottlenecks.map(|bottleneck| bottleneck.end).chain(by_resource).max();
        tracing::debug!(by_path = cost.makespan, by_load, "bounded the makespan");
        let (least, divisor) = (cost.makespan.max(by_load.unwrap_or(0)), shop.time_divisor());
        cost.makespan = ((least + divisor - 1) / divisor * divisor).max(instance.clock().ticks(instance.past.end));
        cost.tardiness = cost.tardiness.max(tardiness::bound(shop, &paths, &prices));
        // With tails that count up to the last deadline, a bound past that deadline proves that one is missed.
        let last_deadline = shop.operations.iter().map(|op| op.deadline).filter(|&d| d < shop.horizon).max();
        if let Some(last) = last_deadline {
            let tails = paths.tails(shop, |op| last - shop.operations[op].deadline);
            let is_shared = shop.operations.iter().all(|op| op.deadline == last) && cost.makespan <= last;
            let is_slack = is_shared || tails.iter().all(|&tail| tail < -NEVER / 2 || cost.makespan * 2 < last - tail);
            let bottlenecks = (!is_slack).then(|| load.bound(&tails)).flatten();
            let of_one_machine = [single_machine::bound, changeovers::bound].map(|bound| bound(shop, &paths, &tails));
            let worst = bottlenecks.into_iter().chain(of_one_machine.into_iter().flatten()).max_by_key(|b| b.end);
            if let Some((end, resource)) = resources::bound(shop, &paths, &tails).filter(|worst| worst.0 > last) {
                return Err(explain::shortage(instance, resource, end - last));
            }
            if let Some(worst) = worst.filter(|worst| worst.end > last) {
                return Err(explain::overload(instance, &worst, worst.end - last));
            }
        }
        Ok(Self {
            cost,
            setup: least_setup(shop, &paths),
            heads: paths.heads,
            tails,
            lengths: paths.lengths,
            dual_prices: prices,
        })
    }
}

/// Each product is set up at least once, unless a machine starts out with it; and changeovers come on top.
fn least_setup(shop: &Shop, paths: &Paths) -> Time {
    let mut by_product = HashMap::new();
    for mode in &shop.modes {
        let setup = mode.setup_after(shop.openings[mode.machine as usize].product);
        by_product.entry(mode.product).and_modify(|least: &mut Time| *least = setup.min(*least)).or_insert(setup);
    }
    let before = |op: &Operation| op.modes.clone().map(|mode| paths.changeovers[mode]).min().unwrap_or(0);
    let entries = least_changeovers::entries(shop).into_iter().map(|(_, total)| total).sum::<Time>();
    by_product.values().sum::<Time>() + entries.max(shop.operations.iter().map(before).sum())
}
