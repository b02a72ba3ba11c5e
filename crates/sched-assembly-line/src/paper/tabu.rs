//! The tabu search (section 5.1), on the neighbourhoods of IALNS. An order that was moved may not be moved again at once.

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Method, Parameter, SolveError};

use super::operators::{DESTROYERS, REPAIRERS, neighbour};
use super::rules::{START, priorities};
use super::{BOUND, EVALUATIONS, Evaluator, REMOVED};
use crate::Instance;

pub(crate) const TABU_SEARCH: Method<Instance> = Method::new(
    "ts",
    "tabu search",
    &[
        EVALUATIONS,
        REMOVED,
        START,
        Parameter::whole("neighbours", "10", [1, 100_000], "lists tried for a move"),
        Parameter::whole("tenure", "7", [0, 100_000], "moves for which an order stays tabu"),
        BOUND,
    ],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (settings, mut random) = (run.settings(), run.random(0));
    let mut evaluator = Evaluator::new(instance, run, settings.whole("evaluations") as u64);
    let mut list = priorities(instance, settings.text("start"), &mut random);
    let (mut tabu_until, mut chosen) = (vec![0; list.len()], None::<(usize, Vec<usize>, usize)>);
    let (neighbours, most, mut tried) = (settings.whole("neighbours"), settings.whole("removed"), 0);
    evaluator.count(&list);
    while evaluator.goes_on() {
        let (operators, incumbent, step) =
            ([random.below(DESTROYERS), random.below(REPAIRERS)], evaluator.best.len(), tried / neighbours);
        let (trial, moved) = neighbour(instance, &list, operators, most, &mut random);
        let count = evaluator.count(&trial);
        if trial != list
            && (tabu_until[moved] <= step || count > incumbent)
            && chosen.as_ref().is_none_or(|chosen| count > chosen.0)
        {
            chosen = Some((count, trial, moved));
        }
        tried += 1;
        if let Some((_, next, moved)) = chosen.take_if(|_| tried % neighbours == 0) {
            (list, tabu_until[moved]) = (next, step + 1 + settings.whole("tenure"));
        }
    }
    Ok(evaluator.finish(settings.text("bound")))
}
