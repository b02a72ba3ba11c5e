//! The pull matheuristic (section 2.2, Algorithm 1). AS assigns machines; SS sequences them under a cap on the
//! makespan, minimising how far apart the parts end. The cap falls after a success and rises after a failure.

use std::collections::HashSet;

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Method, Parameter, Problem, SolveError, Task, Time};
use sched_dual_hfs::Instance;
use sched_dual_hfs::internal::{Shop, plan_of, tasks_of};

use super::sequencing::{Sequencing, size};
use crate::driver::{Driver, Purpose};
use crate::{Expression, Model, Solution, Variable};

/// The share of the time left that one solve may take.
const SOLVE_SHARE: f64 = 0.25;

pub(super) const PULL: Method<Instance> = Method::new(
    "pull",
    "the pull matheuristic on HiGHS; stops after an hour unless limited",
    &[
        Parameter::whole("patience", "5", [1, 1_000_000], "assignments without gain that end the search"),
        Parameter::whole(
            "caps",
            "20",
            [1, 1_000_000],
            "caps tried for each assignment, in place of the paper's three hours",
        ),
        Parameter::real("beta", "0.5", [0.0, 1.0], "the cap moves by a share drawn from 0 to this"),
    ],
    solve,
);

/// Machine and product.
type Visit = (usize, usize);
type Assignment = HashSet<Visit>;

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, settings, mut random, mut driver) =
        (instance.shop(), run.settings(), run.random(0), Driver::new(instance, run)?);
    Purpose::Solving.admit(size(shop), shop.horizon)?;
    let makespan = |driver: &Driver<'_, Instance>| {
        driver.best.as_ref().and_then(|best| best.objective.first()).map(|v| instance.clock().ticks(v))
    };
    let (mut model, choices) = assignment_model(shop);
    let (mut cap, mut stalled) = (first_cap(shop).min(shop.horizon) as f64, 0);
    while stalled < settings.whole("patience") {
        let (solution, before) = (driver.solve_model(&model, SOLVE_SHARE / 2.0)?, makespan(&driver));
        if solution.values.is_none() {
            break;
        }
        let chosen: Vec<_> = choices.iter().filter(|(_, runs)| solution.is_set(*runs)).collect();
        let assignment: Assignment = chosen.iter().map(|choice| choice.0).collect();
        for _ in 0..settings.whole("caps") {
            if driver.budget.is_over() {
                break;
            }
            let share = settings.real("beta") * random.unit();
            // Steps 9, 10 and 13. Beyond the horizon a cap would only loosen the big-Ms.
            let is_met = sequence(&mut driver, &assignment, cap as Time)?;
            cap = (cap * if is_met { 1.0 - share } else { 1.0 + share }).min(shop.horizon as f64);
        }
        // (15), read as forbidding the whole assignment.
        let repeated: Expression = chosen.iter().map(|choice| choice.1).sum();
        model.require(format!("forbidden_{}", model.rows.len()), repeated.at_most(chosen.len() as i64 - 1));
        stalled = if makespan(&driver) == before { stalled + 1 } else { 0 };
    }
    Ok(driver.finish(&Solution::default(), None, false))
}

/// Step 2: the number of jobs, two for each product, times the longest time plus the longest setup.
fn first_cap(shop: &Shop) -> Time {
    let (mut time, mut setup) = (0, 0);
    for machine in &shop.machines {
        for j in machine.eligible() {
            time = machine.times[j].max(time);
            setup = machine.eligible().map(Some).chain([None]).map(|i| machine.setup(i, j)).fold(setup, Time::max);
        }
    }
    (time + setup).saturating_mul(2 * shop.routes.len() as Time)
}

/// AS, (13) and (14): the least sum, over the stages, of the greatest load of a machine. Setups do not count.
fn assignment_model(shop: &Shop) -> (Model, Vec<(Visit, Variable)>) {
    let (mut model, mut choices, mut peaks) = (Model::new(), Vec::new(), Expression::default());
    for (k, stage) in shop.stages.iter().enumerate() {
        let (peak, mut chosen) =
            (model.continuous(format!("C_{k}"), 0..=shop.horizon), vec![Expression::default(); shop.routes.len()]);
        for m in stage.machines.clone() {
            let load = shop.machines[m].eligible().map(|j| {
                let runs = model.binary(format!("Y_{j}_{m}"), None);
                choices.push(((m, j), runs));
                chosen[j] = &chosen[j] + runs;
                shop.machines[m].times[j] * runs
            });
            let load: Expression = load.sum();
            model.require(format!("load_{m}"), load.at_most(peak));
        }
        for (j, chosen) in chosen.into_iter().enumerate().filter(|(_, chosen)| !chosen.terms.is_empty()) {
            model.require(format!("visit_{j}_{k}"), chosen.equals(1));
        }
        peaks = peaks + peak;
    }
    model.minimise(peaks);
    (model, choices)
}

/// A schedule of the assignment, for HiGHS to start from: by itself, it takes minutes to find one in which the parts
/// end together. Every stage keeps one order, in which each next product is the one that ends soonest.
fn in_one_order(instance: &Instance, assignment: &Assignment) -> Vec<Task> {
    let (shop, [products, machines]) = (instance.shop(), instance.ids());
    let (mut states, mut left, mut rough) =
        (vec![(0, None); machines.len()], Vec::from_iter(0..products.len()), Vec::new());
    let visits = |j: usize| (0..machines.len()).filter(move |&m| assignment.contains(&(m, j)));
    let run = |j: usize, states: &mut [(Time, Option<usize>)]| {
        let mut ready = [0; 2];
        for (m, machine) in visits(j).map(|m| (m, &shop.machines[m])) {
            ready[machine.line] =
                states[m].0.max(ready[machine.line]) + machine.setup(states[m].1, j) + machine.times[j];
            states[m] = (ready[machine.line], Some(j));
        }
        ready[0].max(ready[1])
    };
    while let Some(place) = (0..left.len()).min_by_key(|&place| run(left[place], &mut states.clone())) {
        let (j, rank) = (left.remove(place), (products.len() - left.len()) as i64);
        run(j, &mut states);
        rough.extend(visits(j).map(|m| Task::new(products[j], machines[m], 0, rank)));
    }
    tasks_of(instance, &plan_of(instance, &rough))
}

/// SS, (16)-(21). Returns whether every pair of parts ended together within the cap.
fn sequence(driver: &mut Driver<'_, Instance>, assignment: &Assignment, cap: Time) -> Result<bool, SolveError> {
    let (instance, allows) = (driver.instance, |m, j| assignment.contains(&(m, j)));
    let start = Some(in_one_order(instance, assignment))
        .filter(|tasks| tasks.iter().all(|task| instance.clock().ticks(task.end) <= cap));
    let (mut model, sequencing) = Sequencing::new(instance, &allows, cap, start.as_deref());
    let mut apart = Expression::default();
    for (j, &[first, second]) in sequencing.last_ends.iter().enumerate() {
        let distance = model.continuous(format!("D_{j}"), 0..=cap);
        model.require(format!("ahead_{j}"), (first - second).at_most(distance));
        model.require(format!("behind_{j}"), (second - first).at_most(distance));
        apart = apart + distance;
    }
    model.minimise(&apart);
    let solution = driver.solve_model(&model, SOLVE_SHARE)?;
    let is_together = solution.values.is_some() && solution.whole(apart) == 0;
    if is_together {
        driver.offer(sequencing.tasks(driver.instance, &solution));
    }
    Ok(is_together)
}
