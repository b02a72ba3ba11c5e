//! `auto`: list scheduling for a start; a memetic algorithm for lateness, and for the makespan of a plain shop; and
//! annealing in a sliding window for the makespan of any other.

mod construct;
mod context;
mod descent;
mod dispatch;
mod memetic;
mod moves;
mod ranking;
mod smooth;
mod start;
mod tabu;
mod tuning;
mod window;

use sched_core::toolkit::{Budget, Outcome, Random, Run};
use sched_core::{Method, Schedule, SolveError, Task};

pub(crate) use self::construct::quick_makespan;
use self::construct::{Constructor, DispatchParameters};
use self::context::{Context, Goal};
use self::tabu::TabuSearch;
use crate::bound::Bounds;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::replan::Replan;
use crate::shop::Rule;
use crate::tasks::plan_of;

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, with a proved lower bound", &[], solve).replanning();

/// While a deadline is missed: the share of the budget for the memetic algorithm, and then of the rest for the window.
const DEADLINE_SHARES: [f64; 2] = [0.3, 0.7];
/// The share of the budget for tardiness, if that stays above its bound. The rest shortens the makespan.
const TARDINESS_SHARE: f64 = 0.96;

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let old = run.warm_start().map(Schedule::tasks);
    let Some(now) = run.now() else { return Ok(search(instance, old, run)) };
    let replan = Replan::new(instance, old.unwrap_or_default(), now)?;
    let outcome = search(&replan.rest, old.map(|old| replan.unstarted(old)).as_deref(), run);
    Ok(replan.whole(outcome))
}

fn search(instance: &Instance, warm_start: Option<&[Task]>, run: &Run<'_>) -> Outcome {
    let shop = &instance.shop;
    let budget = run.anytime_budget(if shop.has(Rule::Splitting) { shop.modes.len() } else { shop.operations.len() });
    let bounds = match Bounds::announced(instance, run) {
        Ok(bounds) => bounds,
        Err(reason) => return Outcome::Infeasible(reason),
    };
    let warm = warm_start.map(|tasks| Solution::new(shop, plan_of(instance, tasks)));
    let first = warm.unwrap_or_else(|| Constructor::new(shop, &bounds).build(DispatchParameters::first_for(instance)));
    first.cost.announce(instance, run);
    improve(Context::new(instance, &bounds, run), &budget, first).outcome(instance, bounds.cost)
}

fn improve(context: Context<'_>, budget: &Budget, mut best: Solution) -> Solution {
    let may_gain = |goal, best: &Solution| {
        !(context.has_reached(goal, best.cost) || budget.is_over() || budget.steps() == Some(0))
    };
    // Each search has streams of its own, as has each of its islands.
    let streams = |search: usize| move |island: usize| -> Random { context.run.random(search << 16 | island) };
    if may_gain(Goal::Makespan, &best) {
        best = start::best_construction(context, budget, best);
    }
    if best.cost.overrun > 0 && may_gain(Goal::Lateness, &best) {
        best = memetic::search(context, Goal::Lateness, budget, DEADLINE_SHARES[0], best, streams(1));
    }
    if best.cost.overrun > 0 && may_gain(Goal::Lateness, &best) {
        best = window::search(context, &budget.shortened(DEADLINE_SHARES[1]), best, streams(2));
    }
    if may_gain(Goal::Lateness, &best) {
        best = memetic::search(context, Goal::Lateness, budget, TARDINESS_SHARE, best, streams(3));
    }
    if !may_gain(Goal::Makespan, &best) {
        best
    } else if TabuSearch::suits(context.shop) {
        memetic::search(context, Goal::Makespan, budget, 1.0, best, streams(4))
    } else {
        window::search(context, budget, best, streams(4))
    }
}
