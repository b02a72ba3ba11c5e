//! The plan that the searches start from: the best of some list schedules, with parameters and ranks drawn at random.

use sched_core::toolkit::{Budget, Islands, Random};

use super::construct::{Constructor, DispatchParameters};
use super::context::{Context, Goal};
use super::ranking::Ranking;
use crate::plan::Solution;

/// The share of the time that constructions may take, and how many an island tries at most. With late orders both
/// are larger: in a large shop their ranks matter more than all that follows.
const EFFORT: (f64, u64) = (0.06, 48);
const EFFORT_IF_LATE: (f64, u64) = (0.15, 96);

pub(super) fn best_construction(context: Context<'_>, budget: &Budget, first: Solution) -> Solution {
    let ranking = (first.cost.tardiness > context.bounds.cost.tardiness).then(|| Ranking::new(context));
    let tried = |island: usize| try_some(context, budget, ranking.as_ref(), &first, &mut context.run.random(island));
    let best = Islands::new(context.run, budget, tried).states().iter().min_by_key(|best| best.cost).cloned();
    best.unwrap_or(first)
}

fn try_some(
    context: Context<'_>,
    budget: &Budget,
    ranking: Option<&Ranking<'_>>,
    first: &Solution,
    random: &mut Random,
) -> Solution {
    let (share, most) = if ranking.is_some() { EFFORT_IF_LATE } else { EFFORT };
    let mut constructor = Constructor::new(context.shop, context.bounds);
    let (mut best, mut best_parameters, mut best_targets) =
        (first.clone(), DispatchParameters::first_for(context.instance), None);
    for trial in 0..budget.steps().map_or(most, |steps| most.min(steps.isqrt() / 4)) {
        if budget.is_past(share) || context.has_reached(Goal::Makespan, best.cost) {
            break;
        }
        let (parameters, targets) = match ranking.filter(|_| trial % 2 == 0) {
            Some(ranking) => (best_parameters, Some(ranking.targets(random))),
            None => (best_parameters.varied(random), best_targets.clone()),
        };
        match &targets {
            Some(targets) => constructor.aim(targets.iter().copied()),
            None => constructor.aim_at_due_times(),
        }
        let built = constructor.build(parameters);
        if built.cost < best.cost {
            (best, best_parameters, best_targets) = (built, parameters, targets);
            context.announce(best.cost);
        }
    }
    tracing::debug!(cost = ?best.cost, parameters = ?best_parameters, "constructed");
    best
}
