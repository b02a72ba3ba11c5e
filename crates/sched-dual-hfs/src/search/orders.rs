//! Annealing of the product order, with swaps and moves of short blocks, which keep their setups.

use sched_core::Time;
use sched_core::toolkit::{Cooling, Follower, Meter, Random};

use super::context::Context;
use super::decoder::{Decoder, Decoding};
use crate::plan::{Solution, Timeline};
use crate::shop::Shop;

/// Temperatures, in mean task lengths. They are low, since the first order is already a good one.
const PLAIN_HOT: f64 = 0.02;
const HOT: f64 = 0.05;
const COLD: f64 = 0.005;
/// A cycle's steps, for each pair of products. Only a small instance gets through one, and is then annealed again.
const STEPS_PER_PAIR: f64 = 1000.0;
/// The weight of the machines' mean end, which breaks ties in the makespan.
const MEAN_END_WEIGHT: f64 = 0.05;

fn least_time(shop: &Shop, stage: usize, product: usize) -> Time {
    shop.eligible(stage, product).map(|machine| shop.machines[machine].times[product]).min().unwrap_or(0)
}

/// The products, from those whose work lies at the line's early stages to those whose work lies at its late ones.
pub(super) fn by_slope(shop: &Shop, line: usize) -> Vec<usize> {
    let stages = || (0..shop.stages.len()).filter(|&stage| shop.stages[stage].line == line);
    let middle = stages().sum::<usize>() as f64 / stages().count() as f64;
    let mut products: Vec<usize> = (0..shop.routes.len()).collect();
    products.sort_by_cached_key(|&product| {
        stages().map(|stage| (stage as f64 - middle) * least_time(shop, stage, product) as f64).sum::<f64>() as Time
    });
    products
}

/// The product that ends soonest for the least setups comes next, among a few that are quick at the early stages.
pub(super) fn first_order(shop: &Shop, line: usize) -> Vec<usize> {
    const CANDIDATES: usize = 24;
    let mut left = by_slope(shop, line);
    let (mut timeline, mut order) = (Timeline::new(shop), Vec::new());
    while !left.is_empty() {
        let waste = |&place: &usize| {
            let (product, mut ready, mut waste) = (left[place], 0, 0);
            for &stage in &shop.routes[product][line] {
                let machine;
                (machine, ready) = timeline.best_machine(shop, stage, product, ready, 1);
                waste += ready - timeline.machines[machine].free - least_time(shop, stage, product);
            }
            waste
        };
        let product =
            left.remove((left.len().saturating_sub(CANDIDATES)..left.len()).rev().min_by_key(waste).unwrap_or(0));
        timeline.append_alone(shop, product, line, 1);
        order.push(product);
    }
    order
}

/// One order under one decoding.
struct Chain<'a> {
    decoder: Decoder<'a>,
    order: Vec<usize>,
    energy: f64,
    incumbent: (Time, Vec<usize>),
}

pub(super) struct OrderAnnealer<'a> {
    context: Context<'a>,
    random: Random,
    cooling: Cooling,
    chains: Vec<Chain<'a>>,
    trial: Vec<usize>,
    best: Solution,
}

fn energy((makespan, mean_end): (Time, f64)) -> f64 {
    (1.0 - MEAN_END_WEIGHT) * makespan as f64 + MEAN_END_WEIGHT * mean_end
}

impl<'a> Chain<'a> {
    fn new(shop: &'a Shop, decoding: Decoding, lines: &'a [usize], order: Vec<usize>) -> Self {
        let mut decoder = Decoder::new(shop, decoding, lines);
        let ends = decoder.trial(&order, 0);
        decoder.commit(0);
        Self { decoder, energy: energy(ends), incumbent: (ends.0, order.clone()), order }
    }
}

impl<'a> OrderAnnealer<'a> {
    pub(super) fn new(
        context: Context<'a>,
        (order, work_weight): (Vec<usize>, Time),
        best: Solution,
        random: Random,
    ) -> Self {
        let decodings = [(true, 1), (false, work_weight), (true, 6)]
            .map(|(takes_arrivals, work_weight)| Decoding { takes_arrivals, work_weight });
        // With no setups to keep and no machine to prefer, the first decoding is the one that counts.
        let count = if context.is_plain { 1 } else { decodings.len() };
        let chains = decodings
            .into_iter()
            .take(count)
            .map(|decoding| Chain::new(context.shop, decoding, context.lines, order.clone()))
            .collect();
        let cold = context.scale * COLD;
        Self { context, random, cooling: Cooling::new(cold, cold, f64::MAX), chains, trial: order, best }
    }

    /// Puts every island on the best decoding and order, to cool by this share of the budget.
    pub(super) fn choose_decoding(islands: &mut [Self], until: f64) {
        let leader = islands.iter().flat_map(|island| &island.chains).min_by_key(|chain| chain.incumbent.0);
        let Some((decoding, order)) = leader.map(|chain| (chain.decoder.decoding, chain.incumbent.1.clone())) else {
            return;
        };
        for island in islands {
            let (Context { shop, scale, is_plain, .. }, count) = (island.context, order.len() as f64);
            island.chains = vec![Chain::new(shop, decoding, island.context.lines, order.clone())];
            island.cooling = Cooling::new(
                scale * if is_plain { PLAIN_HOT } else { HOT },
                scale * COLD,
                STEPS_PER_PAIR * count * count,
            )
            .ending_at(until);
        }
    }

    /// Until [`choose_decoding`](Self::choose_decoding), it tries every decoding in turn.
    pub(super) fn run(&mut self, meter: &mut Meter) {
        let Context { instance, run, bound, .. } = self.context;
        while self.trial.len() > 1 && self.chains.iter().all(|chain| chain.incumbent.0 > bound) && meter.step() {
            let (temperature, turn) = (self.cooling.temperature(meter), meter.taken() as usize % self.chains.len());
            let chain = &mut self.chains[turn];
            self.trial.clone_from(&chain.order);
            // A beam's order is weakest at its end, where a change is also quickest to judge.
            let is_near_end = !self.context.is_plain && self.random.chance(0.8);
            let kept = if is_near_end { self.trial.len().saturating_sub(6 << self.random.below(3)) } else { 0 };
            let from = kept + change(&mut self.trial[kept..], &mut self.random);
            let ends = chain.decoder.trial(&self.trial, from);
            if ends.0 < chain.incumbent.0 {
                chain.incumbent = (ends.0, self.trial.clone());
                if self.context.lines.len() > 1 {
                    run.found(sched_core::Problem::clock(instance).decimal(ends.0));
                }
            }
            if energy(ends) <= chain.energy + temperature * self.random.exponential() {
                chain.energy = energy(ends);
                chain.decoder.commit(from);
                std::mem::swap(&mut chain.order, &mut self.trial);
            }
        }
        // With no steps allowed, a starting plan stays as it is.
        let has_searched = meter.taken() > 0;
        for chain in self.chains.iter_mut().filter(|_| has_searched) {
            self.context.offer(&chain.decoder.solution(&chain.incumbent.1), &mut self.best, meter);
        }
    }

    pub(super) fn into_best(self) -> Solution {
        self.best
    }
}

/// Returns the first place that changed.
fn change(order: &mut [usize], random: &mut Random) -> usize {
    let count = order.len();
    // The first and last products decide how the line fills and empties.
    let first = match random.chance(0.3) {
        true if random.chance(0.5) => random.below(count.min(10)),
        true => count - 1 - random.below(count.min(10)),
        false => random.below(count),
    };
    let second = (first + 1 + random.below(count - 1)) % count;
    let (from, to) = (first.min(second), first.max(second));
    let longest = random.pick(&[1, 1, 4, count]);
    let block = 1 + random.below((to - from).min(longest));
    match random.below(3) {
        0 => order.swap(from, to),
        1 => order[from..=to].rotate_left(block),
        _ => order[from..=to].rotate_right(block),
    }
    from
}

impl Follower for OrderAnnealer<'_> {
    type Solution = Vec<usize>;
    type Cost = f64;

    fn current(&self) -> Option<(Self::Cost, &Self::Solution)> {
        self.chains.first().filter(|_| self.cooling.is_last()).map(|chain| (chain.energy, &chain.order))
    }

    fn adopt(&mut self, solution: &Self::Solution) {
        for chain in &mut self.chains {
            chain.order.clone_from(solution);
            chain.energy = energy(chain.decoder.trial(solution, 0));
            chain.decoder.commit(0);
        }
    }
}
