//! GRASP (section 2.3, Algorithms 2-4).

use sched_core::toolkit::{Budget, Outcome, Random, Run};
use sched_core::{Method, Parameter, Problem, SolveError, Time};

use crate::Instance;
use crate::bound::line_bounds;
use crate::plan::{Timeline, in_order, outcome};
use crate::shop::Shop;

pub(crate) const GRASP: Method<Instance> = Method::new(
    "grasp",
    "greedy randomised construction, then the best move of one product to the end",
    &[
        Parameter::real("alpha", "0.3", [0.0, 1.0], "how far from the best a candidate may be"),
        Parameter::whole("constructions", "763", [1, 1_000_000_000], "iterations of its own stopping rule"),
        Parameter::choice(
            "line",
            &["heavier", "second"],
            "the line that builds the order; Algorithm 3 names the second",
        ),
    ],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, mut random) = (&instance.shop, run.random(0));
    let budget = run.budget_or_steps(run.settings().whole("constructions") as u64, shop.task_count());
    let (bounds, mut meter) = (line_bounds(shop), budget.meter());
    let line = usize::from(run.settings().text("line") == "second" || bounds[1] >= bounds[0]);
    let bound = bounds[0].max(bounds[1]);
    run.proved(instance.clock().decimal(bound));
    let mut best: Option<(Time, Vec<usize>)> = None;
    while (meter.step() || best.is_none()) && best.as_ref().is_none_or(|best| best.0 > bound) {
        let order = construct(shop, line, run.settings().real("alpha"), &budget, &mut random);
        let found = best_move_to_end(shop, order, &budget);
        run.found(instance.clock().decimal(found.0));
        best = best.into_iter().chain([found]).min_by_key(|found| found.0);
    }
    Ok(outcome(instance, &in_order(shop, &best.unwrap_or_default().1, 0), bound))
}

/// Algorithm 3, on one line. The candidate list takes "at most", since ties could leave it empty.
fn construct(shop: &Shop, line: usize, alpha: f64, budget: &Budget, random: &mut Random) -> Vec<usize> {
    let (mut timeline, mut makespan) = (Timeline::new(shop), 0);
    let (mut order, mut left) = (Vec::new(), (0..shop.routes.len()).collect::<Vec<_>>());
    while !left.is_empty() && !budget.is_over() {
        let end = |&product: &usize| {
            shop.routes[product][line]
                .iter()
                .fold(0, |ready, &stage| timeline.best_machine(shop, stage, product, ready, 0).1)
        };
        let partial: Vec<Time> = left.iter().map(|product| end(product).max(makespan)).collect();
        let (least, most) = partial.iter().fold((Time::MAX, 0), |(least, most), &own| (least.min(own), most.max(own)));
        let candidates: Vec<usize> =
            (0..left.len()).filter(|&at| (partial[at] - least) as f64 <= alpha * (most - least) as f64).collect();
        let product = left.swap_remove(random.pick(&candidates));
        makespan = timeline.append_alone(shop, product, line, 0).max(makespan);
        order.push(product);
    }
    [order, left].concat()
}

/// The best of the order and its neighbours, with both lines following it (Algorithm 4), and its makespan.
fn best_move_to_end(shop: &Shop, mut order: Vec<usize>, budget: &Budget) -> (Time, Vec<usize>) {
    let (mut prefix, mut trial, mut prefix_end) = (Timeline::new(shop), Timeline::new(shop), 0);
    let mut best = (in_order(shop, &order, 0).0, order.len());
    for place in (0..order.len()).take_while(|_| !budget.is_over()) {
        trial.machines.copy_from_slice(&prefix.machines);
        let shifted = order[place + 1..].iter().chain([&order[place]]);
        best =
            best.min((shifted.map(|&product| trial.append(shop, product, 0, drop)).fold(prefix_end, Time::max), place));
        prefix_end = prefix.append(shop, order[place], 0, drop).max(prefix_end);
    }
    if best.1 < order.len() {
        order[best.1..].rotate_left(1);
    }
    (best.0, order)
}
