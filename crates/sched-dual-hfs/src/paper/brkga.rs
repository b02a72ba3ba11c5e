//! The biased random-key genetic algorithm (section 2.4). A chromosome has a key for each product's place in the
//! order, and one for its machine at each stage.

use sched_core::toolkit::{Outcome, Random, Run};
use sched_core::{InputError, Method, Parameter, Problem, SolveError, Time};

use crate::Instance;
use crate::bound::line_bounds;
use crate::plan::{NONE, Node, Timeline, in_order, outcome};
use crate::shop::Shop;

pub(crate) const BRKGA: Method<Instance> = Method::new(
    "brkga",
    "biased random-key genetic algorithm",
    &[
        Parameter::whole("population", "887", [2, 100_000], "p"),
        Parameter::real("elite", "0.6", [0.0, 1.0], "the share of p that is kept"),
        Parameter::real("mutants", "0.3", [0.0, 1.0], "the share of p that is drawn anew"),
        Parameter::real("rho", "0.9", [0.0, 1.0], "chance that a child takes the elite parent's key"),
        Parameter::whole("generations", "78", [0, 1_000_000_000], "its own stopping rule"),
        Parameter::choice("machines", &["keys", "earliest"], "`earliest` is not the paper's: it chooses as GRASP does"),
    ],
    solve,
);

fn product_order(shop: &Shop, keys: &[f32]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..shop.routes.len()).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    order
}

fn on_earliest_machines(shop: &Shop, keys: &[f32]) -> Vec<Node> {
    in_order(shop, &product_order(shop, keys), 0).1
}

/// Figure 3: a key's share of the unit interval picks the machine.
fn on_keyed_machines(shop: &Shop, keys: &[f32]) -> Vec<Node> {
    let (count, mut plan) = (shop.routes.len(), Vec::new());
    for product in product_order(shop, keys) {
        let mut last = Node { product: product as u32, machines: [NONE; 2] };
        for (line, route) in shop.routes[product].iter().enumerate() {
            plan.extend(route.iter().map(|&stage| {
                let mut eligible = shop.eligible(stage, product);
                let share = f64::from(keys[(stage + 1) * count + product]) * eligible.clone().count() as f64;
                Node::single(product, line, eligible.nth(share as usize).unwrap_or(0))
            }));
            last.machines[line] = plan.pop().map_or(NONE, |node| node.machines[line]);
        }
        plan.push(last);
    }
    plan
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, settings, mut random) = (&instance.shop, run.settings(), run.random(0));
    if settings.real("elite") + settings.real("mutants") > 1.0 + 1e-9 {
        return Err(InputError::new("elite, mutants", "their shares add up to more than 1", "lower one of them").into());
    }
    let (budget, size, rho) = (
        run.budget_or_steps(settings.whole("generations") as u64, shop.task_count()),
        settings.whole("population"),
        settings.real("rho"),
    );
    let [elite, mutants] = ["elite", "mutants"].map(|share| (settings.real(share) * size as f64) as usize);
    let (elite, bound) = (elite.clamp(1, size - 1), line_bounds(shop).into_iter().fold(0, Time::max));
    run.proved(instance.clock().decimal(bound));
    let (mut timeline, mut meter) = (Timeline::new(shop), budget.meter());
    let decode = if settings.text("machines") == "keys" { on_keyed_machines } else { on_earliest_machines };
    let mut judged = |keys: Vec<f32>| (timeline.makespan(shop, &decode(shop, &keys)), keys);
    let mutant = |random: &mut Random| {
        (0..shop.routes.len() * (shop.stages.len() + 1))
            .map(|_| random.below(1 << 24) as f32 / (1 << 24) as f32)
            .collect()
    };
    let mut population: Vec<_> =
        (0..size).take_while(|&born| born == 0 || !budget.is_over()).map(|_| judged(mutant(&mut random))).collect();
    loop {
        population.sort_by_key(|member| member.0);
        run.found(instance.clock().decimal(population[0].0));
        if population[0].0 <= bound || population.len() < size || !meter.step() {
            return Ok(outcome(instance, &(population[0].0, decode(shop, &population[0].1)), bound));
        }
        let others = population.split_off(elite);
        for born in (0..size - elite).take_while(|_| !budget.is_over()) {
            let (good, other) = (&population[random.below(elite)].1, &others[random.below(others.len())].1);
            let keys = match born < mutants {
                true => mutant(&mut random),
                false => good
                    .iter()
                    .zip(other)
                    .map(|(&good, &other)| if random.chance(rho) { good } else { other })
                    .collect(),
            };
            population.push(judged(keys));
        }
    }
}
