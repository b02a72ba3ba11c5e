//! The heuristics that Talens, Perez-Gonzalez, Fernandez-Viagas and Framinan compare in "New hard benchmark for the
//! 2-stage multi-machine assembly scheduling problem" (2021), doi:10.1016/j.cie.2021.107364, section 4.1.
//!
//! The paper only names them. docs/two-stage.md defines each, and says which are reconstructed.

mod beam;
mod greedy;
mod iterated_greedy;
mod shift;
mod sorting;

pub(crate) use beam::beam_search;
pub(crate) use greedy::{ch_mma, new_ect};
use sched_core::toolkit::{Budget, Outcome, Run};
use sched_core::{Method, Parameter, Problem, SolveError};

use crate::shop::Shop;
use crate::{Instance, bound};

pub(crate) const BOUND_ROUNDS: Parameter =
    Parameter::whole("bound-rounds", "300", [0, 100_000], "rounds of weight splitting for the reported bound");

/// A row of the table: a heuristic's name, its description, its own parameters, and its function from shop, run and
/// budget to a job order.
macro_rules! heuristic {
    ($name:literal, $about:literal, [$($parameter:expr),*], $order:expr) => {
        Method::new($name, $about, &[$($parameter,)* BOUND_ROUNDS], |instance, run| {
            let budget = run.limits(instance.shop.parts.len());
            let order: fn(&Shop, &Run<'_>, &Budget) -> Vec<usize> = $order;
            finish(instance, run, &budget, &order(&instance.shop, run, &budget))
        })
    };
    ($name:literal, $about:literal, $order:expr) => {
        heuristic!($name, $about, [], |shop, _, budget| $order(shop, budget))
    };
}

const S1_KEY: Parameter = Parameter::choice(
    "key",
    &["part", "assembly"],
    "`part` matches the paper's Table 8; `assembly` is the original rule",
);
const fn width(default: &'static str) -> Parameter {
    Parameter::whole("x", default, [0, 10_000], "beam width; 0 is the number of jobs")
}

pub(crate) const HEURISTICS: [Method<Instance>; 25] = [
    heuristic!("tck1", "the best of sorting by each machine's times", sorting::tck1),
    heuristic!("tck2", "the best of sorting by least, total and greatest time", sorting::tck2),
    heuristic!("a1", "greedy: parts ready first", greedy::a1),
    heuristic!("a2", "greedy: parts ready plus assembly share", greedy::a2),
    heuristic!("s1", "sort by shortest part", [S1_KEY], |shop, run, budget| match run.settings().text("key") {
        "part" => sorting::s1(shop),
        _ => sorting::spt(shop, budget),
    }),
    heuristic!("s2", "sort by longest part", sorting::s2),
    heuristic!("s3", "sort by longest part plus assembly share", sorting::s3),
    heuristic!("g1", "greedy: earliest completion", greedy::ect),
    heuristic!("g2", "greedy: earliest assembly start", greedy::g2),
    heuristic!("g3", "greedy: parts ready nearest to a free assembly machine", greedy::g3),
    heuristic!("g4", "greedy: earliest completion, ties to parts ready first", greedy::g4),
    heuristic!("fap", "greedy with a look at the mean of the other jobs", greedy::fap),
    heuristic!("ect", "greedy: earliest completion", greedy::ect),
    heuristic!("stpt", "sort by total time", sorting::stpt),
    heuristic!("smpt", "sort by greatest time", sorting::smpt),
    heuristic!("shift-k", "ECT, with the best move to the end after each step", shift::shift_k),
    heuristic!("shift-k-opt", "ECT, with moves to the end until none gains", shift::shift_k_opt),
    heuristic!("sak", "STPT, then one pass of swaps", shift::sak),
    heuristic!("new-ect", "greedy for the customer order problem; it ignores assembly", greedy::new_ect),
    heuristic!("spt", "sort by assembly time: optimal for one machine alone", sorting::spt),
    heuristic!("spt-ect", "the same order: optimal for parallel machines alone", sorting::spt),
    heuristic!("ch-mma", "greedy: little idle time, short assembly and short parts", greedy::ch_mma),
    heuristic!("bsch-v", "beam search whose width grows from x", [width("2")], |shop, run, budget| {
        beam_search(shop, |level| first_width(shop, run) + level, budget)
    }),
    heuristic!("bsch-mma", "beam search of width x", [width("0")], |shop, run, budget| {
        beam_search(shop, |_| first_width(shop, run), budget)
    }),
    iterated_greedy::ITERATED_GREEDY,
];

fn first_width(shop: &Shop, run: &Run<'_>) -> usize {
    Some(run.settings().whole("x")).filter(|&width| width > 0).unwrap_or(shop.jobs())
}

/// Announces the order before bounding, so that a listener can time the heuristic alone.
fn finish(instance: &Instance, run: &Run<'_>, budget: &Budget, order: &[usize]) -> Result<Outcome, SolveError> {
    run.found(instance.clock().decimal(instance.shop.total(order)));
    let bound = bound::lower_bound(&instance.shop, run.settings().whole("bound-rounds"), || budget.is_over());
    Ok(instance.outcome(order, bound.value))
}
