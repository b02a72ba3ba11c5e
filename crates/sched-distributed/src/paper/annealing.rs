//! MSA (section 4.2): annealing on the product order, with new weights for the two objectives at each temperature.

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Method, Parameter, Problem, SolveError};

use super::decoder::{Decoder, Rule};
use super::perturb;
use crate::Instance;
use crate::archive::POINTS;

pub(crate) const MSA: Method<Instance> = Method::new(
    "msa",
    "simulated annealing; it ends at the final temperature",
    &[
        Parameter::real("temperature", "10000", [1e-9, 1e12], "the first temperature"),
        Parameter::whole("moves", "50", [1, 1_000_000_000], "moves at each temperature"),
        Parameter::real("cooling", "0.7", [0.01, 0.999_999], "the factor from one temperature to the next"),
        Parameter::real("final-temperature", "0.001", [1e-9, 1e12], "its own stopping rule"),
        POINTS,
    ],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, settings, mut random) = (&instance.shop, run.settings(), run.random(0));
    let (mut decoder, mut meter) = (Decoder::new(shop, Rule::EarliestEnd), run.limits(50 * shop.options.len()).meter());
    let per_product = instance.clock().decimal(1).to_f64() / shop.products.len().max(1) as f64;
    let mean_assembly = shop.products.iter().map(|product| product.assembly as f64).sum::<f64>() * per_product;
    let mut order = random.permutation(shop.products.len());
    let (mut score, mut temperature) = (decoder.score(&order), settings.real("temperature"));
    while temperature > settings.real("final-temperature") && meter.step() {
        let weight = random.unit();
        for _ in (0..settings.whole("moves")).take_while(|_| !meter.is_over()) {
            let mut trial = order.clone();
            perturb(&mut trial, &mut random);
            let found = decoder.score(&trial);
            let rise = weight * (found.1 - score.1) as f64 * per_product
                + (1.0 - weight) * mean_assembly * (found.0 as f64 - score.0 as f64);
            if rise <= temperature * random.exponential() {
                (order, score) = (trial, found);
            }
        }
        temperature *= settings.real("cooling");
        decoder.archive.announce(instance, run);
    }
    Ok(decoder.outcome(instance, run))
}
