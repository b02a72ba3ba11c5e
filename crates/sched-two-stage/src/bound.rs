//! Lower bounds on the total completion time.

use sched_core::Time;

use crate::shop::{Shop, assemble};

/// The job and machine pairs that weight splitting may visit in all, so that it takes at most a few tenths of a second.
const EFFORT: usize = 3_000_000;

pub(crate) struct Bound {
    pub(crate) value: Time,
    /// The order that the split weights suggest.
    pub(crate) order: Vec<usize>,
}

/// The best of three bounds: the part machines alone, the assembly machines alone, and weight splitting.
pub(crate) fn lower_bound(shop: &Shop, rounds: usize, is_over: impl Fn() -> bool) -> Bound {
    let ready = earliest_ready(shop, false);
    let by_parts = ready.iter().chain(&shop.assembly).sum::<Time>();
    let rounds = rounds.min(EFFORT / (shop.parts.len() + shop.jobs() + 1));
    let mut split = weight_splitting(shop, rounds, is_over);
    split.value = split.value.max(by_parts).max(by_assembly(shop, &ready));
    split
}

/// Equation (1), which rounds each job's mean part time up before summing, and so can exceed the optimum.
pub(crate) fn as_printed(shop: &Shop) -> Time {
    earliest_ready(shop, true).iter().chain(&shop.assembly).sum()
}

fn sorted(values: impl Iterator<Item = Time>) -> Vec<Time> {
    let mut values: Vec<Time> = values.collect();
    values.sort_unstable();
    values
}

/// For each k, a time before which the parts of k jobs cannot be ready.
fn earliest_ready(shop: &Shop, rounds_each_job: bool) -> Vec<Time> {
    let (machines, mut sum) = (shop.part_machines as Time, 0);
    let mean_load = |part_sum: Time| {
        sum += if rounds_each_job { (part_sum + machines - 1) / machines * machines } else { part_sum };
        (sum + machines - 1) / machines
    };
    let mut ready: Vec<Time> =
        sorted((0..shop.jobs()).map(|job| shop.part_sum(job))).into_iter().map(mean_load).collect();
    for machine in 0..shop.part_machines {
        let mut load = 0;
        for (ready, part) in ready.iter_mut().zip(sorted((0..shop.jobs()).map(|job| shop.parts_of(job)[machine]))) {
            load += part;
            *ready = load.max(*ready);
        }
    }
    ready
}

/// Shortest first on the assembly machines, of which the k-th cannot start before k jobs are ready.
fn by_assembly(shop: &Shop, ready: &[Time]) -> Time {
    let longest_parts = sorted((0..shop.jobs()).map(|job| shop.longest_part(job)));
    let mut free: Vec<Time> =
        ready.iter().zip(longest_parts).take(shop.assembly_machines).map(|(&r, part)| r.max(part)).collect();
    sorted(shop.assembly.iter().copied()).into_iter().map(|length| assemble(&mut free, 0, length)).sum()
}

/// Splits each job's unit weight over the part machines and the assembly stage. Smith's rule then solves each machine
/// alone, and the bound of Eastman, Even and Isaacs the assembly stage. Any split gives a bound; each round moves
/// weight to where the job ends last.
fn weight_splitting(shop: &Shop, rounds: usize, is_over: impl Fn() -> bool) -> Bound {
    let (jobs, parts) = (shop.jobs(), shop.part_machines);
    let length = |resource: usize, job: usize| *shop.parts_of(job).get(resource).unwrap_or(&shop.assembly[job]) as f64;
    let first_ready = (0..jobs).map(|job| shop.longest_part(job)).min().unwrap_or(0) as f64;
    let mut weights: Vec<f64> =
        (0..=parts).flat_map(|r| vec![if r < parts { 0.5 / parts as f64 } else { 0.5 }; jobs]).collect();
    let (mut ends, mut means, mut keyed) = (weights.clone(), vec![0.0; jobs], Vec::new());
    let (mut best, mut best_means) = (0.0, means.clone());
    for round in (1..=rounds).take_while(|_| !is_over()) {
        means.fill(0.0);
        for resource in 0..=parts {
            let (weights, ends) = (&weights[resource * jobs..][..jobs], &mut ends[resource * jobs..][..jobs]);
            keyed.clear();
            // Non-negative floats sort as their bits do.
            keyed.extend((0..jobs).map(|job| ((length(resource, job) / weights[job]).to_bits(), job)));
            keyed.sort_unstable_by_key(|&(key, _)| key);
            let mut load = 0.0;
            for &(_, job) in &keyed {
                let assembly = shop.assembly[job] as f64;
                load += length(resource, job);
                let on_assembly =
                    first_ready + (load - assembly / 2.0) / shop.assembly_machines as f64 + assembly / 2.0;
                ends[job] = if resource < parts { load + assembly } else { on_assembly };
                means[job] += weights[job] * ends[job];
            }
        }
        if means.iter().sum::<f64>() > best {
            best = means.iter().sum();
            best_means.clone_from(&means);
        }
        let step = 1.0 / (round as f64).sqrt();
        for (job, mean) in means.iter().enumerate().filter(|(_, mean)| **mean > 0.0) {
            let own = || (0..=parts).map(|resource| resource * jobs + job);
            own()
                .for_each(|at| weights[at] = (weights[at] * ((ends[at] / mean - 1.0).min(1.0) * step).exp()).max(1e-9));
            let sum: f64 = own().map(|at| weights[at]).sum();
            own().for_each(|at| weights[at] /= sum);
        }
    }
    Bound { value: (best * (1.0 - 1e-10) - 1e-6).ceil() as Time, order: shop.sorted_by(|job| best_means[job]) }
}
