//! The genetic algorithm (section VII-C).

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Method, Parameter, SolveError};

use super::encoding::{Candidate, Rank};
use super::start::{START, Start};
use super::{BATCH_MUTATION, TIMEOUT};
use crate::Instance;
use crate::bound::Bounds;
use crate::goal::Cost;
use crate::timing::Timeline;

pub(crate) const GENETIC: Method<Instance> = Method::new(
    "ga",
    "genetic algorithm on the (L, B) encoding; runs for the paper's 3 minutes unless limited",
    &[Parameter::whole("population", "100", [2, 10_000], "candidates in a generation"), BATCH_MUTATION, START],
    solve,
);

/// The paper does not say who survives. Here each child competes with the parent whose segment it kept; selection
/// in proportion to 1 / makespan is too weak to make progress by itself.
fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    super::admit(instance, "ga")?;
    let (shop, mut random) = (&instance.shop, run.random(0));
    let budget = run.budget_or_time(TIMEOUT, shop.modes.len());
    let bounds = match Bounds::announced(instance, run) {
        Ok(bounds) => bounds,
        Err(reason) => return Ok(Outcome::Infeasible(reason)),
    };
    let (mut timeline, mut meter) = (Timeline::new(shop), budget.meter());
    let batch_chance = run.settings().real("batch-mutation");
    let founders = (0..run.settings().whole("population")).take_while(|&index| index == 0 || !budget.is_over());
    let start = Start::new(instance, run);
    let mut seed = start.candidate(shop);
    let founders = founders.map(|_| seed.take().unwrap_or_else(|| Candidate::random(shop, &mut random)));
    let mut population: Vec<_> = founders.map(|founder| (founder.rank(shop, &mut timeline), founder)).collect();
    let best = |population: &[(Rank, Candidate)]| (0..population.len()).min_by_key(|&i| population[i].0).unwrap_or(0);
    while population[best(&population)].0.cost > bounds.cost && meter.step() {
        let fitness = |cost: Cost| 1.0 / (1.0 + cost.overrun as f64 + cost.tardiness as f64 + cost.makespan as f64);
        let fitness: Vec<f64> = population.iter().map(|member| fitness(member.0.cost)).collect();
        for _ in (0..population.len()).take_while(|born| born % 16 != 0 || !budget.is_over()) {
            let (first, second) = (random.weighted(&fitness), random.weighted(&fitness));
            let (a, b) = (random.below(shop.operations.len()), random.below(shop.operations.len()));
            let mut child = population[first].1.cross(&population[second].1, a.min(b)..a.max(b) + 1, shop);
            child.mutate(shop, batch_chance, &mut random);
            let rank = child.rank(shop, &mut timeline);
            if rank <= population[first].0 {
                population[first] = (rank, child);
            }
        }
        population[best(&population)].0.cost.announce(instance, run);
    }
    Ok(start.or_better(population[best(&population)].1.solution(shop)).outcome(instance, bounds.cost))
}
