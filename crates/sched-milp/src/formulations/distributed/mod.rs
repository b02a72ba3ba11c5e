//! Distributed factories. The front comes from minimising the flow time under an ever lower cap on the tardy products
//! (the epsilon-constraint method), with either of two models.

mod arcs;
mod positions;

use sched_core::toolkit::{Outcome, Run};
use sched_core::{InputError, Method, Parameter, SolveError};
use sched_distributed::Instance;
use sched_distributed::internal::{Archive, POINTS, Plan, Shop};

use crate::driver::{Driver, Purpose, START};
use crate::{Expression, Milp, Model, Solution};

const FORM: Parameter =
    Parameter::choice("form", &["positional", "paper"], "`paper` is its equations (4)-(30), corrected, and is slower");

impl Milp for Instance {
    const MILP_METHODS: &'static [Method<Self>] = &[Method::new(
        "milp",
        "our positional model on HiGHS, once for each point; stops after an hour unless limited",
        &[START, POINTS, FORM],
        solve,
    )];

    fn model(&self) -> Result<Model, InputError> {
        Purpose::Writing.admit(positions::size(self.shop()), self.shop().horizon)?;
        Ok(positions::formulate(self.shop(), self.shop().products.len(), None).model)
    }
}

/// A model of the total flow time under a cap on the tardy products, and the way from its solutions to plans.
struct Formulation<'a> {
    model: Model,
    decode: Box<dyn Fn(&Solution) -> Plan + 'a>,
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, mut driver, mut archive) = (instance.shop(), Driver::new(instance, run)?, Archive::default());
    let is_papers = run.settings().text("form") == "paper";
    Purpose::Solving.admit(if is_papers { arcs::size(shop) } else { positions::size(shop) }, shop.horizon)?;
    let formulate = if is_papers { arcs::formulate } else { positions::formulate };
    for point in driver.find_start()?.iter().flat_map(|schedule| schedule.front()) {
        let plan = instance.plan_of(&point.tasks);
        archive.offer(shop.score(&plan), &plan);
    }
    let (mut cap, mut bound, mut is_true_front) = (Some(shop.products.len()), None, true);
    while let Some(most) = cap {
        let within = |archive: &Archive| archive.points().iter().rfind(|(score, _)| score.0 <= most).cloned();
        let formulation = formulate(shop, most, within(&archive).map(|(_, plan)| plan).as_ref());
        let solution = driver.solve_model(&formulation.model, if most == 0 { 1.0 } else { 0.5 })?;
        if solution.values.is_some() {
            let plan = (formulation.decode)(&solution);
            archive.offer(shop.score(&plan), &plan);
        }
        let best = within(&archive).map(|(score, _)| score);
        if most == shop.products.len() {
            bound = solution.bound.filter(|&bound| best.is_some_and(|best| bound <= best.1));
        }
        is_true_front &= best.map_or(solution.is_infeasible, |best| solution.bound == Some(best.1));
        cap = best.and_then(|best| best.0.checked_sub(1));
    }
    if archive.points().is_empty() {
        return Ok(driver.finish(&Solution::default(), None, false));
    }
    Ok(archive.outcome(instance, run, bound, is_true_front))
}

fn is_tardy(shop: &Shop, plan: &Plan, product: usize) -> bool {
    let tardy_among = |length: usize| shop.score(&Plan { order: plan.order[..length].to_vec(), ..plan.clone() }).0;
    let place = plan.order.iter().position(|&other| other == product).unwrap_or(0);
    tardy_among(place + 1) > tardy_among(place)
}

/// `runs_on` says, for each job and each of its options, whether the job takes it.
fn plan_of(shop: &Shop, order: Vec<usize>, runs_on: &[Vec<Expression>], solution: &Solution) -> Plan {
    let choice = |(runs_on, options): (&Vec<Expression>, &Vec<_>)| {
        options[runs_on.iter().position(|sum| solution.is_set(sum)).unwrap_or(0)]
    };
    Plan { order, choices: runs_on.iter().zip(&shop.options).map(choice).collect() }
}
