//! `auto`: list scheduling for a start, and then the goals in turn. Lateness and the makespan have searches of their
//! own; any term can be lowered by the exact annealer, which holds those that rank before it.

mod construct;
mod context;
mod dispatch;
mod exact;
mod memetic;
mod moves;
mod objective;
mod phases;
mod proof;
mod proved;
mod ranking;
mod smooth;
mod start;
mod steady;
mod tabu;
mod terms;
mod tuning;
mod window;

use sched_core::toolkit::{Outcome, Run};
use sched_core::{InputError, Method, Problem, Schedule, SolveError, Task};

pub(crate) use self::construct::quick_makespan;
use self::construct::{Constructor, DispatchParameters};
use self::context::{Context, Goal};
use self::proved::Proved;
use self::steady::OldPlan;
use self::terms::Term;
use crate::bound::Bounds;
use crate::cp;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::replan::Replan;
use crate::shop::{NEVER, Rule};
use crate::tasks::{plan_of, tasks_at};
use crate::timing::{Timeline, just_in_time};

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, with a proved lower bound", &[], solve).replanning();

pub(crate) const CP: Method<Instance> = Method::new(
    "cp",
    "the constraint engine alone: it proves small shops optimal, and bounds others",
    &[],
    solve_by_cp,
);

/// The pairs of tasks beyond which the constraint model would take gigabytes.
const MOST_PAIRS: usize = 500_000;

fn solve_by_cp(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    instance.require_no_progress()?;
    let (shop, pairs) = (&instance.shop, cp::pairs(&instance.shop));
    if pairs > MOST_PAIRS {
        let cause = format!("the constraint model would order {pairs} pairs of tasks, and takes {MOST_PAIRS}");
        return Err(InputError::new("", cause, "use `auto`").into());
    }
    let (budget, proved) = (run.anytime_budget(shop.operations.len() + pairs), Proved::new());
    let bounds = match Bounds::new(instance) {
        Ok(bounds) => bounds,
        Err(reason) => return Ok(Outcome::Infeasible(reason)),
    };
    let context = Context::new(instance, &bounds, &proved, run);
    context.announce_bound();
    let mut best = first_plan(context, run.warm_start().map(Schedule::tasks));
    for goal in [Goal::Lateness, Goal::Makespan] {
        // The bound on the makespan is among plans that are no later, which says nothing while those may be less late.
        if goal == Goal::Lateness || context.has_reached(Goal::Lateness, best.cost) {
            best = proof::search(context, goal, &budget, best, true);
        }
    }
    Ok(if context.least().overrun > 0 { no_schedule(instance, &best) } else { best.outcome(instance, context.least()) })
}

fn first_plan(context: Context<'_>, warm_start: Option<&[Task]>) -> Solution {
    let Context { instance, shop, bounds, .. } = context;
    let warm = warm_start.map(|tasks| Solution::new(shop, plan_of(instance, tasks)));
    let first = warm.unwrap_or_else(|| Constructor::new(shop, bounds).build(DispatchParameters::first_for(instance)));
    context.announce(first.cost);
    first
}

/// The answer once the engine has ruled out every schedule.
fn no_schedule(instance: &Instance, best: &Solution) -> Outcome {
    let (clock, reason) = (instance.clock(), "a complete search shows that no schedule keeps all deadlines and pins");
    Outcome::Infeasible(format!(
        "{reason}; the nearest that was found misses one by {}",
        clock.span(clock.decimal(best.cost.overrun))
    ))
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let old = run.warm_start().map(Schedule::tasks);
    let Some(now) = run.now() else {
        instance.require_no_progress()?;
        return Ok(search(instance, old, run));
    };
    let replan = Replan::new(instance, old.unwrap_or_default(), now)?;
    let outcome = search(&replan.rest, old.map(|old| replan.unstarted(old)).as_deref(), run);
    Ok(replan.whole(outcome))
}

fn search(instance: &Instance, warm_start: Option<&[Task]>, run: &Run<'_>) -> Outcome {
    let shop = &instance.shop;
    let n_tasks = if shop.has(Rule::Splitting) { shop.modes.len() } else { shop.operations.len() };
    let budget = run.anytime_budget(n_tasks * if run.just_in_time().is_some() { 3 } else { 1 });
    let bounds = match Bounds::new(instance) {
        Ok(bounds) => bounds,
        Err(reason) => return Outcome::Infeasible(reason),
    };
    let old_tasks = warm_start.filter(|_| run.now().is_some() && !run.reoptimises());
    let terms = Term::ranked(instance, run, old_tasks.is_some());
    let proved = Proved::new();
    let context = Context::new(instance, &bounds, &proved, run).announcing(terms[0]);
    context.announce_bound();
    let first = first_plan(context, warm_start);
    let old = old_tasks.map(|tasks| OldPlan::new(instance, tasks, &first));
    let best = phases::pursue(context, &terms, old.as_ref(), &budget, first);
    if context.least().overrun > 0 {
        return no_schedule(instance, &best);
    }
    if best.cost.overrun > 0 {
        return best.outcome(instance, bounds.cost);
    }
    let spans = match run.just_in_time() {
        Some(buffer) => just_in_time(shop, &best.plan, instance.clock().ticks(buffer).min(NEVER / 4)),
        None => Timeline::new(shop).trace(shop, &best.plan),
    };
    // `optimal` speaks of the first two goals; of the makespan alone where that is first and no order has a due time.
    let (mut cost, setup) = (best.cost, spans.iter().map(|(_, span)| span.setup).sum());
    cost.makespan = spans.iter().map(|(_, span)| span.end).max().unwrap_or(0);
    let goals = terms.iter().filter_map(|term| term.value(cost, setup).zip(term.value(context.least(), bounds.setup)));
    let n_goals = if instance.has_due_dates || terms[0] == Term::Setup { 2 } else { 1 };
    let is_optimal = goals.take(n_goals).all(|(value, least)| value <= least);
    Outcome::one(tasks_at(instance, spans), Some(context.bound()), is_optimal)
}
