//! Our own model, time-indexed like that of Mao et al. (2024), section 3.3; and the relaxation of their section 3.4.
//!
//! A line is a unit of flow through time: it is set up for a model, processes an order, and changes model. So a setup
//! holds between neighbours only, unlike (12) as printed. A copy of a fixture is busy or not at each step.

use std::collections::HashSet;

use sched_assembly_line::Instance;
use sched_assembly_line::internal::{Placement, Shop, plan_of, tasks_of};
use sched_core::toolkit::{Outcome, Run};
use sched_core::{InputError, Method, SolveError, Task};

use crate::driver::{Driver, Formulation, Purpose, START};
use crate::{Expression, Milp, Model, Solution, Variable};

impl Milp for Instance {
    const MILP_METHODS: &'static [Method<Self>] = &[
        Method::new("milp", "our time-indexed model on HiGHS; stops after an hour unless limited", &[START], solve),
        Method::new(
            "relaxation",
            "the paper's upper bound, on HiGHS: the model with no releases and no due times",
            &[START],
            relax,
        ),
    ];

    fn model(&self) -> Result<Model, InputError> {
        Purpose::Writing.admit(size(self.shop()), self.shop().horizon)?;
        Ok(formulate(self, None).model)
    }
}

/// Its binaries outnumber its rows, so each counts as a constraint.
fn size(shop: &Shop) -> u128 {
    let starts = shop.orders.iter().map(|order| {
        let copies = order.fixture.map_or(1, |fixture| shop.fixtures[fixture].copies.len());
        copies as u128 * order.options().map(|(_, time)| (order.due - time - order.release + 1) as u128).sum::<u128>()
    });
    let per_step =
        shop.fixtures.iter().map(|f| f.copies.len() as u128 * (f.cooling.min(shop.horizon) as u128 + 3)).sum::<u128>();
    starts.sum::<u128>()
        + (shop.horizon as u128 + 1) * (per_step + (shop.lines() * shop.models * (shop.models + 2)) as u128)
}

/// With no cooling, a pause shorter than a step would end a run, and the model cannot see that.
fn proved_bound(shop: &Shop, solution: &Solution) -> Option<sched_core::Decimal> {
    solution.bound.filter(|_| shop.fixtures.iter().all(|f| f.cooling > 0 || f.max_use >= shop.horizon)).map(Into::into)
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let mut driver = Driver::new(instance, run)?;
    Purpose::Solving.admit(size(instance.shop()), instance.shop().horizon)?;
    driver.find_start()?;
    let solution = driver.attempt(&formulate(instance, driver.best_tasks()))?;
    Ok(driver.finish(&solution, proved_bound(instance.shop(), &solution), true))
}

/// The schedule is the start's, or the empty one; only the bound is the relaxation's.
fn relax(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (mut driver, relaxed) = (Driver::new(instance, run)?, instance.without_windows()?);
    Purpose::Solving.admit(size(relaxed.shop()), relaxed.shop().horizon)?;
    driver.offer(Vec::new());
    driver.find_start()?;
    let solution = driver.solve_model(&formulate(&relaxed, None).model, 1.0)?;
    Ok(driver.finish(&solution, proved_bound(relaxed.shop(), &solution), true))
}

fn formulate<'a>(instance: &'a Instance, start: Option<&[Task]>) -> Formulation<'a> {
    let (shop, mut model, mut choices) = (instance.shop(), Model::new(), Vec::new());
    let key = |place: &Placement| {
        (place.order, place.line, shop.orders[place.order].fixture.map(|_| place.copy), place.begin)
    };
    let start: Option<HashSet<_>> = start.map(|tasks| plan_of(instance, tasks).iter().map(key).collect());
    model.comment(
        "Assembly lines. X_j_i_c_t: order j is processed on line i with fixture copy c from step t. All count from 0.",
    );
    for (order, own) in shop.orders.iter().enumerate() {
        let copies = own.fixture.map_or(0..1, |fixture| shop.fixtures[fixture].copies.clone());
        for ((line, time), copy) in own.options().flat_map(|option| copies.clone().map(move |copy| (option, copy))) {
            choices.extend((own.release..=own.due - time).map(|begin| {
                let place = Placement { order, line, copy, begin, end: begin + time };
                (
                    place,
                    model.binary(
                        format!("X_{order}_{line}_{copy}_{begin}"),
                        start.as_ref().map(|start| start.contains(&key(&place))),
                    ),
                )
            }));
        }
    }
    orders(&mut model, shop, &choices);
    (0..shop.lines()).for_each(|line| line_flow(&mut model, shop, line, &choices));
    fixtures(&mut model, shop, &choices);
    model.maximise(choices.iter().map(|choice| choice.1).sum::<Expression>());
    let decode = move |solution: &Solution| {
        tasks_of(
            instance,
            &choices.iter().filter(|choice| solution.is_set(choice.1)).map(|choice| choice.0).collect::<Vec<_>>(),
        )
    };
    Formulation { model, decode: Box::new(decode) }
}

/// An order is done at most once; and has begun by any step only if its trial has passed inspection by then.
fn orders(model: &mut Model, shop: &Shop, choices: &[(Placement, Variable)]) {
    let own = |order: usize| {
        &choices[choices.partition_point(|c| c.0.order < order)..choices.partition_point(|c| c.0.order <= order)]
    };
    let sum = |order: usize, test: &dyn Fn(&Placement) -> bool| {
        own(order).iter().filter(|c| test(&c.0)).map(|c| c.1).sum::<Expression>()
    };
    for (j, order) in shop.orders.iter().enumerate().filter(|&(j, _)| !own(j).is_empty()) {
        model.require(format!("once_{j}"), sum(j, &|_| true).at_most(1));
        for (trial, t) in order.trial.into_iter().flat_map(|trial| (order.release..=order.due).map(move |t| (trial, t)))
        {
            model.require(
                format!("trial_{j}_{t}"),
                sum(j, &|place| place.begin <= t).at_most(sum(trial, &|place| place.end + shop.inspection <= t)),
            );
        }
    }
}

fn add(sum: &mut Expression, factor: i64, variable: Variable) {
    sum.terms.push((variable, factor));
}

fn line_flow(model: &mut Model, shop: &Shop, line: usize, choices: &[(Placement, Variable)]) {
    let steps = shop.horizon as usize + 1;
    // What enters less what leaves, at each model and step: set up for it, and having just made it.
    let [mut ready, mut made] = [(); 2].map(|()| vec![vec![Expression::default(); steps]; shop.models]);
    for &(place, chosen) in choices.iter().filter(|choice| choice.0.line == line) {
        let kind = shop.orders[place.order].model;
        add(&mut ready[kind][place.begin as usize], -1, chosen);
        add(&mut made[kind][place.end as usize], 1, chosen);
    }
    let mut openings = Expression::default();
    for (a, t) in (0..shop.models).flat_map(|a| (0..steps).map(move |t| (a, t))) {
        let waits = model.continuous(format!("W_{line}_{a}_{t}"), 0..=1);
        add(&mut ready[a][t], 1, waits);
        add(t.checked_sub(1).map_or(&mut openings, |before| &mut ready[a][before]), -1, waits);
        for (b, ready) in ready.iter_mut().enumerate().filter(|_| !made[a][t].terms.is_empty()).collect::<Vec<_>>() {
            if let Some(ready) = ready.get_mut(t + shop.setup(line, a, b) as usize) {
                let changes = model.continuous(format!("U_{line}_{a}_{b}_{t}"), 0..=1);
                add(&mut made[a][t], -1, changes);
                add(ready, 1, changes);
            }
        }
    }
    model.require(format!("line_{line}"), openings.at_least(-1));
    for (name, nodes) in [("ready", ready), ("made", made)] {
        for (node, balance) in nodes.into_iter().flatten().enumerate().filter(|(_, balance)| !balance.terms.is_empty())
        {
            model.require(format!("{name}_{line}_{node}"), balance.at_least(0));
        }
    }
}

/// (17)-(19): a copy holds one order at a time, for at most `max_use` on end, and each pause lasts its cooling.
fn fixtures(model: &mut Model, shop: &Shop, choices: &[(Placement, Variable)]) {
    for (fixture, copy) in
        shop.fixtures.iter().flat_map(|fixture| fixture.copies.clone().map(move |copy| (fixture, copy)))
    {
        let mut changes = vec![Expression::default(); shop.horizon as usize + 1];
        for &(place, chosen) in
            choices.iter().filter(|(place, _)| shop.orders[place.order].fixture.is_some() && place.copy == copy)
        {
            add(&mut changes[place.begin as usize], 1, chosen);
            add(&mut changes[place.end as usize], -1, chosen);
        }
        let busy: Vec<Variable> = (0..shop.horizon).map(|t| model.continuous(format!("B_{copy}_{t}"), 0..=1)).collect();
        for (t, change) in changes.into_iter().enumerate().take(busy.len()) {
            let before = t.checked_sub(1).map_or(0.into(), |before| Expression::from(busy[before]));
            model.require(format!("busy_{copy}_{t}"), busy[t].equals(change + &before));
            for later in (t + 1..busy.len()).take(fixture.rest() as usize - 1).filter(|_| t > 0) {
                model.require(format!("cooling_{copy}_{t}_{later}"), (&before - busy[t] + busy[later]).at_most(1));
            }
            if let Some(run) = busy.get(t..=t + fixture.max_use as usize) {
                model.require(
                    format!("run_{copy}_{t}"),
                    run.iter().copied().sum::<Expression>().at_most(fixture.max_use),
                );
            }
        }
    }
}
