//! `auto`: list scheduling for a start, then annealing of a sliding window, or tabu search on a plain job shop.

mod anneal;
mod construct;
mod graph;
mod insertion;
mod moves;
mod slack;
mod tabu;
mod window;

use sched_core::toolkit::{Budget, Islands, Meter, Outcome, Random, Run};
use sched_core::{Method, SolveError};

use self::anneal::Annealer;
use self::construct::{Constructor, Recipe};
use self::tabu::TabuSearch;
use crate::Instance;
use crate::bound::Bounds;
use crate::plan::{Solution, plan_of};
use crate::shop::Shop;

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, with a proved lower bound", &[], solve);

/// The share of the time that constructions may take, and how many an island tries at most.
const CONSTRUCTION_SHARE: f64 = 0.06;
const MOST_RECIPES: u64 = 48;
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
    let shop = &instance.shop;
    let budget = run.anytime_budget(if shop.can_split() { shop.modes.len() } else { shop.operations.len() });
    let bounds = match Bounds::announced(instance, run) {
        Ok(bounds) => bounds,
        Err(reason) => return Ok(Outcome::Infeasible(reason)),
    };
    let context = Context { instance, shop, bounds: &bounds, run };
    let constructor = Constructor::new(shop, &bounds);
    let warm = run.warm_start().map(|plan| Solution::new(shop, plan_of(instance, plan.tasks())));
    let first = warm.unwrap_or_else(|| constructor.build(Recipe::FIRST));
    first.cost.announce(instance, run);
    if first.cost <= bounds.cost || budget.is_over() || budget.steps() == Some(0) {
        return Ok(first.outcome(instance, &bounds));
    }
    let best_construction = |random: &mut Random| {
        let mut best = (first.clone(), Recipe::FIRST);
        for _ in 0..budget.steps().map_or(MOST_RECIPES, |steps| MOST_RECIPES.min(steps.isqrt() / 4)) {
            if budget.is_past(CONSTRUCTION_SHARE) || best.0.cost <= bounds.cost {
                break;
            }
            let recipe = best.1.varied(random);
            let built = constructor.build(recipe);
            if built.cost < best.0.cost {
                best = (built, recipe);
            }
        }
        tracing::debug!(cost = ?best.0.cost, recipe = ?best.1, "constructed");
        best.0.cost.announce(instance, run);
        best.0
    };
    let start = |island: usize| {
        let mut random = run.random(island);
        (best_construction(&mut random), random)
    };
    let found =
        if TabuSearch::suits(shop) { tabu_search(context, &budget, start) } else { anneal(context, &budget, start) };
    Ok(found.into_iter().min_by_key(|best| best.cost).unwrap_or(first).outcome(instance, &bounds))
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
