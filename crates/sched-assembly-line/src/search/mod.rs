//! `auto`: annealing inside a window that sweeps the plan forward and backward in turn.
//!
//! A forward sweep leaves every order as early as it can be, and a backward sweep as late. So during a sweep all the
//! plan's slack gathers at the window, which is where orders are added.

mod anneal;
mod window;

use sched_core::toolkit::{Islands, Outcome, Run, follow_leader};
use sched_core::{Method, SolveError, Time};

use self::anneal::Annealer;
use crate::Instance;
use crate::bound::upper_bound;
use crate::plan::{Placement, decode, outcome, plan_of};
use crate::shop::{Shop, mean_time};

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, with a proved upper bound", &[], solve);

const ROUNDS: u32 = 10;

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, budget) = (&instance.shop, run.anytime_budget(instance.shop.orders.len()));
    let warm = run.warm_start().map(|plan| plan_of(instance, plan.tasks()));
    let built = (warm.is_none() || budget.steps() != Some(0)).then(|| construct(shop));
    let first = built.into_iter().chain(warm).max_by_key(Vec::len).unwrap_or_default();
    run.found((first.len() as i64).into());
    let bound = upper_bound(shop, || budget.is_past(0.15));
    run.proved((bound as i64).into());
    if first.len() >= bound {
        return Ok(outcome(instance, &first, bound));
    }
    let mirror = shop.mirrored();
    let mut islands =
        Islands::new(run, &budget, |island| Annealer::new([shop, &mirror], run, first.clone(), bound, island));
    for round in 1..=ROUNDS {
        if !islands.round(f64::from(round) / f64::from(ROUNDS), Annealer::run) {
            break;
        }
        follow_leader(islands.states());
    }
    let best = islands.finish().into_iter().map(Annealer::into_best).max_by_key(Vec::len);
    Ok(outcome(instance, &best.unwrap_or(first), bound))
}

/// The best of some lists by time, each leaving out the orders that would take up too much of a line.
fn construct(shop: &Shop) -> Vec<Placement> {
    let lists = [0, 1, 3].map(|due_quarters: Time| {
        let mut list: Vec<usize> = (0..shop.orders.len()).collect();
        list.sort_by_key(|&order| {
            (4 - due_quarters) * shop.orders[order].release + due_quarters * shop.orders[order].due
        });
        list
    });
    let limits = [1.2, 1.6, 2.2, 3.0, f64::INFINITY].map(|factor| (factor * mean_time(shop)) as Time);
    let plans = lists.iter().flat_map(|list| {
        limits.map(|limit| {
            decode(shop, list, |_, place| {
                (place.end - place.begin <= limit).then_some(place.end + 2 * (place.end - place.begin))
            })
        })
    });
    plans.max_by_key(Vec::len).unwrap_or_default()
}
