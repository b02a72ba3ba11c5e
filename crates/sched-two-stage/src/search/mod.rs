//! `auto`: the best of several constructions, then annealing on the job order. Small instances are solved exactly.

mod anneal;
#[cfg(target_arch = "x86_64")]
mod avx2;
mod evaluator;
mod portable;

use std::collections::HashMap;

use sched_core::toolkit::{Budget, Islands, Outcome, Run, follow_leader};
use sched_core::{Decimal, Method, Parameter, Problem, SolveError};

use self::anneal::Annealer;
use crate::shop::Shop;
use crate::{Instance, bound, exact, paper};

pub(crate) const AUTO: Method<Instance> = Method::new(
    "auto",
    "our own solver: all cores, with a proved lower bound",
    &[Parameter::choice(
        "vectors",
        &["on", "off"],
        "whether to use AVX2 where the processor has it; the moves are the same",
    )],
    solve,
);

const MOST_JOBS_EXACT: usize = 13;
/// The children that the first beam search may score.
const BEAM_EFFORT: usize = 6_000_000;
const ROUNDS: u32 = 10;

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let shop = &instance.shop;
    let budget = run.anytime_budget(shop.parts.len() + shop.jobs());
    let warm = warm_start(instance, run);
    let bound = bound::lower_bound(shop, 300, || budget.is_past(0.1));
    run.proved(instance.clock().decimal(bound.value));
    if let Some(order) = warm.as_ref().filter(|_| budget.steps() == Some(0)) {
        return Ok(instance.outcome(order, bound.value));
    }
    let starts = warm.into_iter().chain([bound.order]).chain(constructions(shop, &budget));
    let mut start = starts.min_by_key(|order| shop.total(order)).unwrap_or_default();
    run.found(instance.clock().decimal(shop.total(&start)));
    if shop.jobs() <= MOST_JOBS_EXACT {
        let is_proved;
        (start, is_proved) = exact::search(shop, start, &mut budget.meter());
        if is_proved {
            return Ok(instance.outcome(&start, shop.total(&start)));
        }
    }
    let mut islands =
        Islands::new(run, &budget, |island| Annealer::new(instance, run, start.clone(), bound.value, island));
    for round in 1..=ROUNDS {
        if !islands.round(f64::from(round) / f64::from(ROUNDS), Annealer::run) {
            break;
        }
        follow_leader(islands.states());
    }
    let best = islands.finish().into_iter().map(Annealer::into_best).min_by_key(|order| shop.total(order));
    Ok(instance.outcome(&best.unwrap_or(start), bound.value))
}

/// One that suits a slow assembly stage, one that suits slow part machines, and a beam search.
fn constructions(shop: &Shop, budget: &Budget) -> Vec<Vec<usize>> {
    let (budget, width) = (budget.shortened(0.3), BEAM_EFFORT / (shop.jobs().pow(2) + 1));
    let mut orders = vec![paper::ch_mma(shop, &budget), paper::new_ect(shop, &budget)];
    orders.extend((width > 0).then(|| paper::beam_search(shop, |_| width.min(shop.jobs()), &budget)));
    orders
}

/// The jobs in the order in which the plan assembles them; those that it lacks come last.
fn warm_start(instance: &Instance, run: &Run<'_>) -> Option<Vec<usize>> {
    let assemblies = run.warm_start()?.tasks().iter().zip(0..).filter(|(task, _)| task.machine.starts_with('A'));
    let keys: HashMap<&str, (Decimal, bool, usize)> =
        assemblies.map(|(task, place)| (task.id.as_str(), (task.start, task.end > task.start, place))).collect();
    let mut order: Vec<usize> = (0..instance.shop.jobs()).collect();
    order.sort_by_cached_key(|&job| keys.get(instance.stated.jobs[job].id.as_str()).ok_or(()));
    Some(order)
}
