//! Distributed factories by positions: product s takes place k of the order, and its jobs take machines there. The
//! front comes from minimising the flow time under an ever lower cap on the tardy products.

use sched_core::toolkit::{Outcome, Run};
use sched_core::{InputError, Method, SolveError};
use sched_distributed::Instance;
use sched_distributed::internal::{Archive, POINTS, Plan, Shop};

use crate::driver::{Driver, Purpose, START};
use crate::{Expression, Milp, Model, Solution, Variable};

impl Milp for Instance {
    const MILP_METHODS: &'static [Method<Self>] = &[Method::new(
        "milp",
        "a positional model on HiGHS, once for each point; stops after an hour unless limited",
        &[START, POINTS],
        solve,
    )];

    fn model(&self) -> Result<Model, InputError> {
        Purpose::Writing.admit(size(self.shop()), self.shop().horizon)?;
        Ok(Formulation::new(self.shop(), self.shop().products.len(), None).model)
    }
}

/// Its rows are long, so each binary counts as a constraint.
fn size(shop: &Shop) -> u128 {
    shop.products.len() as u128 * (shop.options.iter().map(Vec::len).sum::<usize>() + shop.products.len()) as u128
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, mut driver, mut archive) = (instance.shop(), Driver::new(instance, run)?, Archive::default());
    Purpose::Solving.admit(size(shop), shop.horizon)?;
    for point in driver.find_start()?.iter().flat_map(|schedule| schedule.front()) {
        let plan = instance.plan_of(&point.tasks);
        archive.offer(shop.score(&plan), &plan);
    }
    let (mut cap, mut bound, mut is_true_front) = (Some(shop.products.len()), None, true);
    while let Some(most) = cap {
        let within = |archive: &Archive| archive.points().iter().rfind(|(score, _)| score.0 <= most).cloned();
        let formulation = Formulation::new(shop, most, within(&archive).map(|(_, plan)| plan).as_ref());
        let solution = driver.solve_model(&formulation.model, if most == 0 { 1.0 } else { 0.5 })?;
        if solution.values.is_some() {
            let plan = formulation.decode(shop, &solution);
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

struct Formulation {
    model: Model,
    /// For each product and place; and for each job and option, summed over the places.
    places: Vec<Vec<Variable>>,
    chosen: Vec<Vec<Expression>>,
}

impl Formulation {
    fn new(shop: &Shop, most_tardy: usize, start: Option<&Plan>) -> Self {
        let (count, mut model) = (shop.products.len(), Model::new());
        model.comment("Distributed factories: total flow time, under the cap on tardy products in the row `tardy`.");
        model.comment("X_s_k: product s takes place k. Y_j_m_k: job j runs on machine m for place k. All count from 0, in file order.");
        let mut chosen: Vec<Vec<Expression>> =
            shop.options.iter().map(|options| vec![Expression::default(); options.len()]).collect();
        let (mut places, mut loads) = (vec![Vec::new(); count], vec![Expression::default(); shop.factories.len()]);
        let (mut flow, mut tardy, mut last_end) = (Expression::default(), Expression::default(), Expression::default());
        for k in 0..count {
            let (mut taken, mut assembly, mut due) =
                (Expression::default(), Expression::default(), Expression::default());
            for (s, product) in shop.products.iter().enumerate() {
                let is_here = model.binary(format!("X_{s}_{k}"), start.map(|plan| plan.order[k] == s));
                (taken, assembly, due) = (
                    taken + is_here,
                    assembly + product.assembly * is_here,
                    due + product.due.min(shop.horizon) * is_here,
                );
                places[s].push(is_here);
                for j in product.jobs.clone() {
                    let mut made = Expression::default();
                    for (&(m, time), chosen) in shop.options[j].iter().zip(&mut chosen[j]) {
                        let runs = model.binary(
                            format!("Y_{j}_{m}_{k}"),
                            start.map(|plan| plan.order[k] == s && plan.choices[j].0 == m),
                        );
                        (made, *chosen) = (made + runs, std::mem::take(chosen) + runs);
                        loads[m] = std::mem::take(&mut loads[m]) + time * runs;
                    }
                    model.require(format!("job_{j}_{k}"), made.equals(is_here));
                }
            }
            model.require(format!("place_{k}"), taken.equals(1));
            let end = model.continuous(format!("C_{k}"), 0..=shop.horizon);
            model.require(format!("assembly_{k}"), end.at_least(last_end + &assembly));
            for (m, sum) in loads.iter_mut().enumerate() {
                let load = model.continuous(format!("L_{m}_{k}"), 0..=shop.horizon);
                model.require(format!("load_{m}_{k}"), load.equals(std::mem::replace(sum, load.into())));
                model.require(format!("ready_{m}_{k}"), end.at_least(load + &assembly));
            }
            let tardy_up_to = |plan: &Plan, length: usize| {
                shop.score(&Plan { order: plan.order[..length].to_vec(), ..plan.clone() }).0
            };
            let is_tardy =
                model.binary(format!("U_{k}"), start.map(|plan| tardy_up_to(plan, k + 1) > tardy_up_to(plan, k)));
            model.require_unless(format!("due_{k}"), end.at_most(due), is_tardy);
            (flow, tardy, last_end) = (flow + end, tardy + is_tardy, end.into());
        }
        for (s, own) in places.iter().enumerate() {
            model.require(format!("product_{s}"), own.iter().copied().sum::<Expression>().equals(1));
        }
        model.require("tardy", tardy.at_most(most_tardy as i64));
        model.minimise(flow);
        Self { model, places, chosen }
    }

    fn decode(&self, shop: &Shop, solution: &Solution) -> Plan {
        let mut order: Vec<usize> = (0..self.places.len()).collect();
        order.sort_by_cached_key(|&s| self.places[s].iter().position(|&is_here| solution.is_set(is_here)));
        let choice = |(chosen, options): (&Vec<Expression>, &Vec<_>)| {
            options[chosen.iter().position(|sum| solution.is_set(sum)).unwrap_or(0)]
        };
        Plan { order, choices: self.chosen.iter().zip(&shop.options).map(choice).collect() }
    }
}
