//! IALNS (section 4.3, Algorithm 4.2): operators drawn by adaptive weights, and annealing acceptance.

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Method, Parameter, SolveError};

use super::operators::{DESTROYERS, REPAIRERS, neighbour};
use super::rules::{START, priorities};
use super::{BOUND, EVALUATIONS, Evaluator, REMOVED};
use crate::Instance;

/// The scores of equations (26)-(29): a new best, better, accepted, rejected.
const SCORES: [f64; 4] = [30.0, 10.0, 2.0, 1.0];

pub(crate) const IALNS: Method<Instance> = Method::new(
    "ialns",
    "adaptive large neighbourhood search",
    &[
        EVALUATIONS,
        REMOVED,
        START,
        Parameter::real("reaction", "0.9", [0.0, 1.0], "the share of an operator's weight that a use keeps"),
        Parameter::real("first-acceptance", "0.05", [1e-12, 0.999], "chance at first of accepting one order less"),
        Parameter::real("last-acceptance", "0.0001", [1e-12, 0.999], "the same chance at the end"),
        Parameter::whole(
            "coolings",
            "1",
            [1, 1_000_000],
            "how often the temperature falls: Algorithm 4.2's outer loop",
        ),
        BOUND,
    ],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (settings, mut random) = (run.settings(), run.random(0));
    let (mut evaluator, most, reaction) = (
        Evaluator::new(instance, run, settings.whole("evaluations") as u64),
        settings.whole("removed"),
        settings.real("reaction"),
    );
    let [hot, cold] = ["first-acceptance", "last-acceptance"].map(|name| -1.0 / settings.real(name).ln());
    let coolings = settings.whole("coolings") as f64;
    let mut list = priorities(instance, settings.text("start"), &mut random);
    let (mut count, mut weights) = (evaluator.count(&list), [vec![1.0; DESTROYERS], vec![1.0; REPAIRERS]]);
    while evaluator.goes_on() {
        let (operators, incumbent) = (weights.each_ref().map(|weights| random.weighted(weights)), evaluator.best.len());
        let (trial, _) = neighbour(instance, &list, operators, most, &mut random);
        let cooled = evaluator.meter.used() * coolings;
        let cooled = cooled - (cooled.ceil() - 1.0).max(0.0);
        let (found, temperature) = (evaluator.count(&trial), hot * (cold / hot).powf(cooled));
        let is_accepted = count as f64 - found as f64 <= temperature * random.exponential();
        let score =
            SCORES[[found > incumbent, found > count, is_accepted].iter().position(|&holds| holds).unwrap_or(3)];
        for (weights, operator) in weights.iter_mut().zip(operators) {
            weights[operator] = reaction * weights[operator] + (1.0 - reaction) * score;
        }
        if is_accepted {
            (list, count) = (trial, found);
        }
    }
    Ok(evaluator.finish(settings.text("bound")))
}
