//! `auto`: the epsilon-constraint method, with simulated annealing for each subproblem. Islands search the product
//! order and the jobs' machines together, and share one Pareto archive. Small instances are enumerated.

mod annealing;
mod evaluator;
mod feasibility;
mod island;
mod penalties;
mod reassignment;
mod reordering;
mod selection;

use sched_core::toolkit::{Islands, Outcome, Run};
use sched_core::{Method, SolveError};

use self::island::{Island, OPENING_ENDS, QUENCHING_STARTS};
use crate::archive::{Archive, POINTS};
use crate::construct::constructions;
use crate::{Instance, bound, exact};

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, machines searched too, with a proved bound", &[POINTS], solve);

/// Up to ten to this power of plans, enumeration takes milliseconds.
const ENUMERABLE: f64 = 8.0;
/// An island stores several numbers for every machine after every product, so this bounds its memory.
const MOST_CELLS: usize = 7_000_000;
/// Islands merge their archives so many times: often enough that none works long on a point that another has beaten.
const ROUNDS: u32 = 15;

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, count) = (&instance.shop, instance.shop.products.len());
    let budget =
        run.anytime_budget(run.settings().whole(POINTS.name()).min(count / 4 + 1) * (shop.options.len() + count) / 2);
    let bound = bound::lower_bound(shop);
    run.proved(instance.mean_flow(bound.1));
    let mut archive = Archive::default();
    let warm = run
        .warm_start()
        .into_iter()
        .flat_map(|plan| plan.front().iter().map(|point| point.tasks.as_slice()).chain([plan.tasks()]));
    warm.map(|tasks| instance.plan_of(tasks)).for_each(|plan| _ = archive.offer(shop.score(&plan), &plan));
    if archive.points().is_empty() || budget.steps() != Some(0) {
        archive.merge(&constructions(shop, &budget.shortened(0.1)));
    }
    archive.announce(instance, run);
    let is_complete = exact::magnitude(shop) <= ENUMERABLE && exact::complete(shop, &mut archive, &mut budget.meter());
    if !is_complete && archive.wants(bound) && count * shop.factories.len() <= MOST_CELLS {
        let mut islands =
            Islands::new(run, &budget, |number| Island::new(shop, &archive, bound, number, run.random(number)));
        for round in 0..=ROUNDS + 1 {
            let until = OPENING_ENDS + (QUENCHING_STARTS - OPENING_ENDS) * f64::from(round) / f64::from(ROUNDS);
            let goes_on = match round {
                0 => islands.round(until, Island::open),
                1..=ROUNDS => islands.round(until, Island::fill_in),
                _ => islands.round(1.0, Island::quench),
            };
            islands.states().iter().for_each(|island| archive.merge(&island.archive));
            archive.announce(instance, run);
            islands.states().iter_mut().for_each(|island| island.archive.merge(&archive));
            if !goes_on {
                break;
            }
        }
        islands.finish();
    }
    Ok(archive.outcome(instance, run, Some(bound.1), is_complete || !archive.wants(bound)))
}
