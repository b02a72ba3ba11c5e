//! A constraint model of the shop, solved by lazy clause generation (`aries-solver`). It proves bounds and optima.
//!
//! Every schedule satisfies the model, so its bounds always hold. It is exact under the rules in [`EXACT`]. Any other
//! rule is relaxed, and a solution then only suggests machines and an order, which are timed afresh.

mod model;
mod prover;

pub(crate) use self::model::Objective;
pub(crate) use self::prover::Prover;
use crate::shop::{Rule, Shop};

const EXACT: &[Rule] = &[
    Rule::Releases,
    Rule::DueTimes,
    Rule::Deadlines,
    Rule::Downtime,
    Rule::FixedTimes,
    Rule::Loads,
    Rule::UnlimitedMachines,
    Rule::Waits,
];

/// Whether the model has this shop's optimum. Downtime counts only if no work pauses for it.
pub(crate) fn is_exact(shop: &Shop) -> bool {
    shop.has_only(EXACT) && !pauses(shop)
}

/// Whether splitting is the only rule of this shop that the model relaxes.
pub(crate) fn is_exact_but_for_splitting(shop: &Shop) -> bool {
    shop.has(Rule::Splitting) && shop.has_only(&[EXACT, &[Rule::Splitting]].concat()) && !pauses(shop)
}

fn pauses(shop: &Shop) -> bool {
    shop.pauses && shop.has(Rule::Downtime)
}

/// The pairs of modes that share a machine, for each of which the model has a choice of order.
pub(crate) fn pairs(shop: &Shop) -> usize {
    let mut counts = vec![0_usize; shop.calendars.len()];
    shop.modes.iter().filter(|mode| !shop.is_unlimited(mode)).for_each(|mode| counts[mode.machine as usize] += 1);
    counts.iter().map(|count| count * count.saturating_sub(1) / 2).sum()
}
