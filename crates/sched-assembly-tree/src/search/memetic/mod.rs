//! A memetic algorithm (Moscato 1989): a diverse population of plans, whose children are improved by local search.
//!
//! For the makespan of a plain shop, children come from path relinking and are improved by tabu search. For lateness
//! they come from whole orders and are annealed briefly. A shop too large for many generations is annealed once.

mod island;
mod population;
mod variation;

use sched_core::toolkit::{Budget, Islands, Random, follow_leader};

use self::island::Island;
pub(super) use self::population::Member;
use self::population::Population;
pub(super) use self::variation::Variation;
use super::context::{Context, Goal};
use super::proof;
use super::tuning::TUNING;
use crate::plan::Solution;

/// How often the islands pool their children; and how often those that anneal once go on from the best of their plans.
const BREEDING_ROUNDS: u32 = 40;
const ANNEALING_ROUNDS: u32 = 8;

/// The best plan found by the share `until` of the budget, or by when the goal is reached.
pub(super) fn search(
    context: Context<'_>,
    goal: Goal,
    budget: &Budget,
    until: f64,
    start: Solution,
    stream: impl Fn(usize) -> Random + Sync,
) -> Solution {
    let mut islands = Islands::new(context.run, budget, |island| Island::new(context, goal, &start, stream(island)));
    let (evolution, n_islands) = (TUNING.evolution(goal), islands.states().len());
    let steps = until * TUNING.steps_in(budget) * n_islands as f64;
    let sweeps = steps / islands.states()[0].steps_per_sweep() as f64;
    let members = evolution.members * (sweeps / start.plan.len() as f64).sqrt();
    // A proof of the makespan is of use only once the lateness is proved.
    islands.states()[0].proves =
        proof::pays(context) && (goal == Goal::Lateness || context.has_reached(Goal::Lateness, start.cost));
    tracing::debug!(members, "sized the population");
    if members < evolution.member_range[0] {
        anneal_once(&mut islands, until);
    } else {
        let machine_distance = (TUNING.machine_distance * context.mean_length) as i64;
        evolve(&mut islands, Population::new(members.min(evolution.member_range[1]) as usize, machine_distance), until);
    }
    Island::prepare_proof(islands.states());
    islands.finish().into_iter().map(Island::into_best).min_by_key(|best| best.cost).unwrap_or(start)
}

fn anneal_once(islands: &mut Islands<Island<'_>>, until: f64) {
    let cold_at = until * if islands.states()[0].can_polish() { 1.0 - TUNING.polishing_share } else { 1.0 };
    for round in 1..=ANNEALING_ROUNDS {
        let end = cold_at * f64::from(round) / f64::from(ANNEALING_ROUNDS);
        if !islands.round(end, |island, meter| island.anneal(cold_at, meter)) {
            return;
        }
        follow_leader(islands.states());
    }
    islands.round(until, Island::polish_best);
}

fn evolve(islands: &mut Islands<Island<'_>>, mut population: Population, until: f64) {
    let n_islands = islands.states().len();
    let (founders, founded_by) = (population.capacity().div_ceil(n_islands), until * TUNING.founding_share);
    let mut may_go_on = islands.round(founded_by, |island, meter| island.found(founders, founded_by, meter));
    let pool = |islands: &mut [Island<'_>], population: &mut Population, least_distance: f64| {
        islands.iter_mut().flat_map(Island::take_children).for_each(|child| population.admit(&child, least_distance));
    };
    pool(islands.states(), &mut population, 0.0);
    let first_distance = TUNING.diversity * population.mean_distance();
    for round in 1..=BREEDING_ROUNDS {
        if !may_go_on {
            return;
        }
        let left = 1.0 - f64::from(round) / f64::from(BREEDING_ROUNDS);
        let (end, least_distance) = (until - left * (until - founded_by), first_distance * left);
        Island::prepare_proof(islands.states());
        may_go_on = islands.round(end, |island, meter| {
            island.prove(n_islands, meter);
            island.breed(population.clone(), least_distance, meter);
        });
        pool(islands.states(), &mut population, least_distance);
    }
}
