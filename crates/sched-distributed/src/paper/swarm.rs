//! MPSO (section 4.2): a particle has a key for each product, and the order is that of the keys.

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Method, Parameter, SolveError};

use super::decoder::{Decoder, Rule};
use super::dominates;
use crate::Instance;
use crate::archive::POINTS;
use crate::shop::Score;

const PULL: f64 = 2.0;
const TOP_SPEED: f64 = 0.5;

pub(crate) const MPSO: Method<Instance> = Method::new(
    "mpso",
    "particle swarm on random keys",
    &[
        Parameter::whole("particles", "200", [1, 10_000], "size of the swarm"),
        Parameter::whole("flights", "20", [0, 1_000_000_000], "iterations of its own stopping rule"),
        Parameter::real("velocity", "0", [0.0, TOP_SPEED], "the first velocity of every key"),
        POINTS,
    ],
    solve,
);

struct Particle {
    keys: Vec<f64>,
    velocity: Vec<f64>,
    best: (Score, Vec<f64>),
}

/// The decoder, and the keys of each plan in its archive.
struct Judge<'a> {
    decoder: Decoder<'a>,
    leaders: Vec<(Score, Vec<f64>)>,
}

impl Judge<'_> {
    fn score(&mut self, keys: &[f64]) -> Score {
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        let score = self.decoder.score(&order);
        if !self.leaders.iter().any(|leader| leader.0 == score || dominates(leader.0, score)) {
            self.leaders.retain(|leader| !dominates(score, leader.0));
            self.leaders.push((score, keys.to_vec()));
        }
        score
    }
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, settings, mut random) = (&instance.shop, run.settings(), run.random(0));
    let budget = run.budget_or_steps(settings.whole("flights") as u64, 50 * shop.options.len());
    let (mut judge, mut meter) =
        (Judge { decoder: Decoder::new(shop, Rule::EarliestEnd), leaders: Vec::new() }, budget.meter());
    let particle = |_| {
        let keys: Vec<f64> = shop.products.iter().map(|_| random.unit()).collect();
        Particle {
            velocity: vec![settings.real("velocity"); keys.len()],
            best: (judge.score(&keys), keys.clone()),
            keys,
        }
    };
    let mut swarm: Vec<Particle> =
        (0..settings.whole("particles")).take_while(|&born| born == 0 || !budget.is_over()).map(particle).collect();
    while meter.step() {
        let inertia = 0.9 - 0.5 * meter.used();
        for Particle { keys, velocity, best } in swarm.iter_mut().take_while(|_| !budget.is_over()) {
            let leader = &judge.leaders[random.below(judge.leaders.len())].1;
            for (at, (key, speed)) in keys.iter_mut().zip(velocity).enumerate() {
                let pull = PULL * random.unit() * (best.1[at] - *key) + PULL * random.unit() * (leader[at] - *key);
                *speed = (inertia * *speed + pull).clamp(-TOP_SPEED, TOP_SPEED);
                *key += *speed;
            }
            let score = judge.score(keys);
            if dominates(score, best.0) || !dominates(best.0, score) && random.chance(0.5) {
                *best = (score, keys.clone());
            }
        }
        judge.decoder.archive.announce(instance, run);
    }
    Ok(judge.decoder.outcome(instance, run))
}
