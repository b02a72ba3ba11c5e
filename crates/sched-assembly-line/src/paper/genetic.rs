//! The genetic algorithm (section 5.1), with order-based and two-point crossover. A child replaces the worst list.

use sched_core::toolkit::{Outcome, Random, Run};
use sched_core::{Method, Parameter, SolveError};

use super::rules::{START, priorities};
use super::{BOUND, EVALUATIONS, Evaluator};
use crate::Instance;

pub(crate) const GENETIC: Method<Instance> = Method::new(
    "ga",
    "genetic algorithm",
    &[
        EVALUATIONS,
        START,
        Parameter::whole("population", "30", [2, 100_000], "lists kept; all but the first start at random"),
        Parameter::real("mutation", "0.8", [0.0, 1.0], "chance that two orders of a child trade places"),
        BOUND,
    ],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (settings, mut random) = (run.settings(), run.random(0));
    let mut evaluator = Evaluator::new(instance, run, settings.whole("evaluations") as u64);
    let first = priorities(instance, settings.text("start"), &mut random);
    let (size, length, mut population) =
        (settings.whole("population"), first.len(), vec![(evaluator.count(&first), first)]);
    while evaluator.goes_on() {
        let list = if population.len() < size {
            random.permutation(length)
        } else {
            // The population is sorted, so the lower index wins a tournament.
            let [mother, father] = [(); 2].map(|()| &population[random.below(size).min(random.below(size))].1);
            let mut child = cross(mother, father, &mut random);
            if random.chance(settings.real("mutation")) {
                child.swap(random.below(length), random.below(length));
            }
            child
        };
        let count = evaluator.count(&list);
        population.insert(population.partition_point(|other| other.0 > count), (count, list));
        population.truncate(size);
    }
    Ok(evaluator.finish(settings.text("bound")))
}

/// Some of the mother's orders take the father's order among themselves: a random half, or those between two points.
fn cross(mother: &[usize], father: &[usize], random: &mut Random) -> Vec<usize> {
    let (a, b, is_order_based) = (random.below(mother.len()), random.below(mother.len()), random.chance(0.5));
    let mut is_chosen = vec![false; mother.len()];
    for (place, &order) in mother.iter().enumerate() {
        is_chosen[order] = if is_order_based { random.chance(0.5) } else { (a.min(b)..=a.max(b)).contains(&place) };
    }
    let mut reordered = father.iter().copied().filter(|&order| is_chosen[order]);
    mother.iter().map(|&order| if is_chosen[order] { reordered.next().unwrap_or(order) } else { order }).collect()
}
