//! `auto`: list scheduling for a start, with a search for the orders' ranks if some are late; then annealing of a
//! sliding window, or tabu search on a plain job shop.

mod anneal;
mod construct;
mod dispatch;
mod graph;
mod insertion;
mod moves;
mod pack;
mod priorities;
mod slack;
mod tabu;
mod window;

use sched_core::toolkit::{Budget, Islands, Meter, Outcome, Random, Run};
use sched_core::{Method, Schedule, SolveError, Task};

use self::anneal::Annealer;
pub(crate) use self::construct::quick_makespan;
use self::construct::{Constructor, DispatchParameters};
use self::priorities::Prioritiser;
use self::tabu::TabuSearch;
use crate::Instance;
use crate::bound::Bounds;
use crate::plan::Solution;
use crate::replan::Replan;
use crate::shop::{Rule, Shop};
use crate::tasks::plan_of;

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, with a proved lower bound", &[], solve).replanning();

/// The share of the time that constructions may take, and how many an island tries at most.
const CONSTRUCTION_SHARE: f64 = 0.06;
const MOST_CONSTRUCTIONS: u64 = 48;
/// The share of the budget in which late orders are ranked, at 2,000 operations.
const RANKING_SHARE: f64 = 0.4;
/// When the islands compare their work.
const ROUNDS: [f64; 8] = [0.2, 0.35, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0];

/// What every part of the search reads.
#[derive(Clone, Copy)]
struct Context<'a> {
    instance: &'a Instance,
    shop: &'a Shop,
    bounds: &'a Bounds,
    run: &'a Run<'a>,
}

impl Context<'_> {
    /// Near 1 where the machines' load sets the makespan, and near 0 where a path does.
    fn fullness(&self) -> f64 {
        let least_work = |op: usize| self.shop.lengths(op).min().unwrap_or(0) as f64;
        let open_time = (self.bounds.cost.makespan as f64 * self.shop.calendars.len() as f64).max(1.0);
        ((0..self.shop.operations.len()).map(least_work).sum::<f64>() / open_time).min(1.0).powi(3)
    }

    /// Keeps `found` if it is better than `best`, and ends the search if it meets the bound.
    fn offer(&self, found: &Solution, best: &mut Solution, meter: &mut Meter) {
        if found.cost < best.cost {
            best.plan.clone_from(&found.plan);
            best.cost = found.cost;
            best.cost.announce(self.instance, self.run);
        }
        if best.cost <= self.bounds.cost {
            meter.settle();
        }
    }
}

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
    let context = Context { instance, shop, bounds: &bounds, run };
    let constructor = Constructor::new(shop, &bounds);
    let parameters = if instance.has_due_dates { DispatchParameters::DISPATCHING } else { DispatchParameters::FIRST };
    let warm = warm_start.map(|tasks| Solution::new(shop, plan_of(instance, tasks)));
    let mut first = warm.unwrap_or_else(|| constructor.build(parameters));
    first.cost.announce(instance, run);
    if first.cost <= bounds.cost || budget.is_over() || budget.steps() == Some(0) {
        return first.outcome(instance, bounds.cost);
    }
    if first.cost.tardiness > bounds.cost.tardiness {
        first = prioritise(context, &budget, first);
    }
    let best_construction = |random: &mut Random| {
        let mut best = (first.clone(), parameters);
        for _ in 0..budget.steps().map_or(MOST_CONSTRUCTIONS, |steps| MOST_CONSTRUCTIONS.min(steps.isqrt() / 4)) {
            if budget.is_past(CONSTRUCTION_SHARE) || best.0.cost <= bounds.cost {
                break;
            }
            let parameters = best.1.varied(random);
            let built = constructor.build(parameters);
            if built.cost < best.0.cost {
                best = (built, parameters);
            }
        }
        tracing::debug!(cost = ?best.0.cost, parameters = ?best.1, "constructed");
        best.0.cost.announce(instance, run);
        best.0
    };
    let start = |island: usize| {
        let mut random = run.random(island);
        (best_construction(&mut random), random)
    };
    let found =
        if TabuSearch::suits(shop) { tabu_search(context, &budget, start) } else { anneal(context, &budget, start) };
    found.into_iter().min_by_key(|best| best.cost).unwrap_or(first).outcome(instance, bounds.cost)
}

fn prioritise(context: Context<'_>, budget: &Budget, first: Solution) -> Solution {
    let stream = |island: usize| context.run.random(usize::MAX - island);
    let islands = Islands::new(context.run, budget, |island| Prioritiser::new(context, first.clone(), stream(island)));
    // A longer plan has more orders to rank, and gains less from each local move.
    let share = (RANKING_SHARE * (context.shop.operations.len() as f64 / 2000.0).powf(0.3)).min(0.7);
    let found = islands.rounds(12, share, |island, meter| island.run(meter, share), Prioritiser::follow_leader);
    let best = found.into_iter().map(|island| island.best).min_by_key(|best| best.cost).unwrap_or(first);
    tracing::info!(cost = ?best.cost, "ranked the orders");
    best
}

fn anneal(context: Context<'_>, budget: &Budget, start: impl Fn(usize) -> (Solution, Random) + Sync) -> Vec<Solution> {
    let mut islands = Islands::new(context.run, budget, |island| {
        let (plan, random) = start(island);
        Annealer::new(context, plan, random)
    });
    for until in ROUNDS {
        if !islands.round(until, Annealer::run) {
            break;
        }
        Annealer::follow_leader(islands.states());
    }
    islands.finish().into_iter().map(Annealer::into_best).collect()
}

fn tabu_search(
    context: Context<'_>,
    budget: &Budget,
    start: impl Fn(usize) -> (Solution, Random) + Sync,
) -> Vec<Solution> {
    let mut islands = Islands::new(context.run, budget, |island| {
        let (plan, random) = start(island);
        TabuSearch::new(context, plan, random)
    });
    for until in ROUNDS {
        if !islands.round(until, TabuSearch::run) {
            break;
        }
        let bests: Vec<Solution> = islands.states().iter().map(|island| island.best.clone()).collect();
        for (island, neighbours_best) in islands.states().iter_mut().zip(bests.into_iter().cycle().skip(1)) {
            island.admit(neighbours_best);
        }
    }
    islands.finish().into_iter().map(|island| island.best).collect()
}
