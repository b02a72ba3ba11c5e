//! The iterated greedy of Ruiz and Stützle (2007), as the paper uses it (sections 3.1.2 and 4.3).

use std::time::Duration;

use sched_core::toolkit::{Budget, Outcome, Random, Run};
use sched_core::{Method, Parameter, Problem, SolveError, Time};

use super::BOUND_ROUNDS;
use super::sorting::stpt;
use crate::shop::{Shop, State, assemble};
use crate::{Instance, bound};

pub(super) const ITERATED_GREEDY: Method<Instance> = Method::new(
    "ig",
    "iterated greedy; runs for the paper's n (m1 + 1) / 2 * `milliseconds` unless limited",
    &[
        Parameter::whole("removed", "4", [1, 1000], "jobs taken out in an iteration"),
        Parameter::real("temperature", "0.4", [0.0, 1000.0], "tolerance of worse orders"),
        Parameter::real("milliseconds", "90", [0.0, 1e6], "the factor of its own time limit"),
        BOUND_ROUNDS,
    ],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, settings, mut random) = (&instance.shop, run.settings(), run.random(0));
    let operations = (shop.jobs() * (shop.part_machines + 1)).max(1);
    let own_limit = Duration::from_secs_f64(operations as f64 / 2.0 * settings.real("milliseconds") / 1000.0);
    let budget = run.budget_or_time(own_limit, operations);
    let bound = bound::lower_bound(shop, settings.whole("bound-rounds"), || budget.is_past(0.1)).value;
    run.proved(instance.clock().decimal(bound));
    let all_time = shop.parts.iter().chain(&shop.assembly).sum::<Time>() as f64;
    let temperature = settings.real("temperature") * all_time / (10.0 * operations as f64);
    let mut current = complete(shop, Vec::new(), stpt(shop, &budget), &budget, &mut random);
    let (mut best, mut meter) = (current.clone(), budget.meter());
    run.found(instance.clock().decimal(best.0));
    while best.0 > bound && meter.step() {
        let mut kept = current.1.clone();
        let removed =
            (0..settings.whole("removed").min(kept.len())).map(|_| kept.remove(random.below(kept.len()))).collect();
        let trial = complete(shop, kept, removed, &budget, &mut random);
        if trial.0 < best.0 {
            best = trial.clone();
            run.found(instance.clock().decimal(best.0));
        }
        if (trial.0 - current.0) as f64 <= temperature * random.exponential() {
            current = trial;
        }
    }
    Ok(instance.outcome(&best.1, bound))
}

/// Inserts the missing jobs, then reinserts every job until a pass gains nothing. Returns the total and the order.
fn complete(
    shop: &Shop,
    mut order: Vec<usize>,
    missing: Vec<usize>,
    budget: &Budget,
    random: &mut Random,
) -> (Time, Vec<usize>) {
    for job in missing {
        order.insert(if budget.is_over() { order.len() } else { best_place(shop, &order, job) }, job);
    }
    let mut total = shop.total(&order);
    loop {
        for job in random.permutation(order.len()).into_iter().take_while(|_| !budget.is_over()) {
            order.retain(|&other| other != job);
            order.insert(best_place(shop, &order, job), job);
        }
        let before = std::mem::replace(&mut total, shop.total(&order));
        if total == before {
            return (total, order);
        }
    }
}

fn best_place(shop: &Shop, order: &[usize], job: usize) -> usize {
    // The parts of a job that comes after the inserted one are ready at the same time wherever that one is.
    let mut loads = shop.parts_of(job).to_vec();
    let delayed: Vec<Time> =
        order.iter().map(|&other| crate::shop::make_parts(&mut loads, shop.parts_of(other))).collect();
    let (mut prefix, mut free, mut best) = (State::new(shop), Vec::new(), (Time::MAX, 0));
    for place in 0..=order.len() {
        free.clone_from(&prefix.free);
        let mut total = prefix.total + assemble(&mut free, prefix.ready(shop, job), shop.assembly[job]);
        for (&other, &ready) in order[place..].iter().zip(&delayed[place..]) {
            total += assemble(&mut free, ready, shop.assembly[other]);
        }
        best = best.min((total, place));
        order.get(place).into_iter().for_each(|&other| _ = prefix.append(shop, other));
    }
    best.1
}
