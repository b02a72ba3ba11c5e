//! MGA (section 4.2): NSGA-II on the product order.

use sched_core::toolkit::{Outcome, Random, Run};
use sched_core::{Method, Parameter, SolveError};

use super::decoder::{Decoder, Rule};
use super::{dominates, perturb};
use crate::Instance;
use crate::archive::POINTS;
use crate::shop::Score;

pub(crate) const MGA: Method<Instance> = Method::new(
    "mga",
    "genetic algorithm with non-dominated sorting and crowding",
    &[
        Parameter::whole("population", "200", [2, 10_000], "orders in a generation"),
        Parameter::real("mutation", "0.3", [0.0, 1.0], "chance that a child is perturbed"),
        Parameter::whole("generations", "20", [0, 1_000_000_000], "its own stopping rule"),
        POINTS,
    ],
    solve,
);

type Member = (Score, Vec<usize>);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, settings, mut random) = (&instance.shop, run.settings(), run.random(0));
    let budget = run.budget_or_steps(settings.whole("generations") as u64, 50 * shop.options.len());
    let (mut decoder, size, mut meter) =
        (Decoder::new(shop, Rule::EarliestEnd), settings.whole("population"), budget.meter());
    let founders =
        (0..size).take_while(|&born| born == 0 || !budget.is_over()).map(|_| random.permutation(shop.products.len()));
    let mut population = survivors(founders.map(|order| (decoder.score(&order), order)).collect(), size);
    while meter.step() {
        let parents = population.len();
        for _ in (0..size).take_while(|_| !budget.is_over()) {
            // The population is sorted by rank and crowding, so the lower index wins a tournament.
            let [first, second] = [(); 2].map(|()| random.below(parents).min(random.below(parents)));
            let mut child = order_crossover(&population[first].1, &population[second].1, &mut random);
            if random.chance(settings.real("mutation")) {
                perturb(&mut child, &mut random);
            }
            population.push((decoder.score(&child), child));
        }
        population = survivors(population, size);
        decoder.archive.announce(instance, run);
    }
    Ok(decoder.outcome(instance, run))
}

fn order_crossover(first: &[usize], second: &[usize], random: &mut Random) -> Vec<usize> {
    let (a, b) = (random.below(first.len() + 1), random.below(first.len() + 1));
    let (slice, mut is_kept) = (&first[a.min(b)..a.max(b)], vec![false; first.len()]);
    slice.iter().for_each(|&product| is_kept[product] = true);
    let others: Vec<usize> = second.iter().copied().filter(|&product| !is_kept[product]).collect();
    [&others[..a.min(b)], slice, &others[a.min(b)..]].concat()
}

/// The best `size` members, by rank and then by falling crowding distance.
fn survivors(mut members: Vec<Member>, size: usize) -> Vec<Member> {
    members.sort_by_key(|member| member.0);
    let mut ranks: Vec<Vec<Member>> = Vec::new();
    for member in members {
        let rank = ranks.partition_point(|rank| rank.last().is_some_and(|last| dominates(last.0, member.0)));
        ranks.resize_with(ranks.len().max(rank + 1), Vec::new);
        ranks[rank].push(member);
    }
    let by_crowding = |rank: Vec<Member>| {
        let span =
            |from: usize, to: usize| [(rank[to].0.0 - rank[from].0.0) as f64, (rank[from].0.1 - rank[to].0.1) as f64];
        let (last, whole) = (rank.len() - 1, span(0, rank.len() - 1).map(|length| length.max(1.0)));
        let inner = |at: usize| span(at - 1, at + 1).iter().zip(whole).map(|(gap, whole)| gap / whole).sum();
        let distances: Vec<f64> =
            (0..=last).map(|at| if at == 0 || at == last { f64::MAX } else { inner(at) }).collect();
        let mut spaced: Vec<(f64, Member)> = distances.into_iter().zip(rank).collect();
        spaced.sort_by(|a, b| b.0.total_cmp(&a.0));
        spaced.into_iter().map(|(_, member)| member)
    };
    ranks.into_iter().flat_map(by_crowding).take(size).collect()
}
