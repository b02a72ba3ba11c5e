//! Constraints (3)-(11), which the whole model and the matheuristic's SS share. Unlike the printed ones, they exempt
//! skipped stages, give each assigned product exactly one predecessor, and order consecutive products in time.

use std::collections::{HashMap, HashSet};

use sched_core::{Task, Time};
use sched_dual_hfs::Instance;
use sched_dual_hfs::internal::{Shop, plan_of, tasks_of};

use crate::{Expression, Model, Solution, Variable};

pub(super) fn size(shop: &Shop) -> u128 {
    shop.machines.iter().map(|machine| (machine.eligible().count() as u128 + 1).pow(2)).sum()
}

pub(super) struct Sequencing {
    pub(super) makespan: Variable,
    /// For each product, the end of its last task on each line.
    pub(super) last_ends: Vec<[Variable; 2]>,
    /// Product, machine, whether it runs there, and its end at that stage.
    visits: Vec<(usize, usize, Variable, Variable)>,
}

/// Each machine and product of a schedule, with the product before it. The tasks are listed by end.
fn arcs_of(instance: &Instance, tasks: &[Task]) -> HashSet<(usize, usize, Option<usize>)> {
    let [products, machines] = instance.ids().map(|ids| ids.into_iter().zip(0..).collect::<HashMap<&str, usize>>());
    let mut last = vec![None; machines.len()];
    tasks
        .iter()
        .map(|task| (machines[task.machine.as_str()], products[task.id.as_str()]))
        .map(|(m, j)| (m, j, last[m].replace(j)))
        .collect()
}

impl Sequencing {
    /// A product may run on an eligible machine if `allows(machine, product)`. Everything ends by `horizon`.
    pub(super) fn new(
        instance: &Instance,
        allows: &dyn Fn(usize, usize) -> bool,
        horizon: Time,
        start: Option<&[Task]>,
    ) -> (Model, Self) {
        let (shop, mut model, arcs) = (instance.shop(), Model::new(), start.map(|tasks| arcs_of(instance, tasks)));
        let placed: Option<HashSet<_>> = arcs.as_ref().map(|arcs| arcs.iter().map(|arc| (arc.0, arc.1)).collect());
        model.comment("Two flow shops. Y_j_m: product j runs on machine m. X_i_j_m: straight after i. All count from 0, in file order.");
        let (makespan, mut times, mut last_ends) = (model.continuous("Cmax", 0..=horizon), HashMap::new(), Vec::new());
        for (j, routes) in shop.routes.iter().enumerate() {
            last_ends.push(routes.each_ref().map(|route| {
                let mut previous: Option<Variable> = None;
                for &k in route {
                    let [start, end] = ["S", "C"].map(|kind| model.continuous(format!("{kind}_{j}_{k}"), 0..=horizon));
                    previous
                        .replace(end)
                        .into_iter()
                        .for_each(|ready| model.require(format!("ready_{j}_{k}"), start.at_least(ready)));
                    times.insert((j, k), [start, end]);
                }
                let last = previous.unwrap_or(makespan);
                model.require(format!("last_{j}_{}", route[0]), last.at_most(makespan));
                last
            }));
        }
        let mut visits = Vec::new();
        for (k, stage) in shop.stages.iter().enumerate() {
            let (mut chosen, mut lengths) =
                (vec![Expression::default(); shop.routes.len()], vec![Expression::default(); shop.routes.len()]);
            for (m, machine) in stage.machines.clone().map(|m| (m, &shop.machines[m])) {
                let own: Vec<usize> = machine.eligible().filter(|&j| allows(m, j)).collect();
                let runs: Vec<_> = own
                    .iter()
                    .map(|&j| model.binary(format!("Y_{j}_{m}"), placed.as_ref().map(|set| set.contains(&(m, j)))))
                    .collect();
                let (mut successors, mut load) = (vec![Expression::default(); own.len() + 1], Expression::default());
                for (&j, &runs_here) in own.iter().zip(&runs) {
                    let (mut length, mut predecessors) = (machine.times[j] * runs_here, Expression::default());
                    for (place, i) in
                        own.iter().map(|&i| Some(i)).chain([None]).enumerate().filter(|&(_, i)| i != Some(j))
                    {
                        let name = format!("{}_{j}_{m}", i.map_or("first".into(), |i| i.to_string()));
                        let follows =
                            model.binary(format!("X_{name}"), arcs.as_ref().map(|arcs| arcs.contains(&(m, j, i))));
                        (length, predecessors) = (length + machine.setup(i, j) * follows, predecessors + follows);
                        successors[place] = std::mem::take(&mut successors[place]) + follows;
                        if let Some(i) = i {
                            model.require_unless(
                                format!("order_{name}"),
                                times[&(j, k)][0].at_least(times[&(i, k)][1]),
                                1 - follows,
                            );
                        }
                    }
                    model.require(format!("before_{j}_{m}"), predecessors.equals(runs_here));
                    (chosen[j], lengths[j], load) = (&chosen[j] + runs_here, &lengths[j] + &length, load + length);
                    visits.push((j, m, runs_here, times[&(j, k)][1]));
                }
                for (place, successors) in successors.into_iter().enumerate() {
                    model.require(
                        format!("after_{place}_{m}"),
                        successors.at_most(runs.get(place).map_or(1.into(), |&runs| Expression::from(runs))),
                    );
                }
                model.require(format!("load_{m}"), load.at_most(makespan));
            }
            for (j, (chosen, length)) in chosen.into_iter().zip(lengths).enumerate() {
                if let Some(&[start, end]) = times.get(&(j, k)) {
                    model.require(format!("visit_{j}_{k}"), chosen.equals(1));
                    model.require(format!("length_{j}_{k}"), end.equals(start + length));
                }
            }
        }
        (model, Self { makespan, last_ends, visits })
    }

    /// The schedule of a solution's machines and order, with exact times.
    pub(super) fn tasks(&self, instance: &Instance, solution: &Solution) -> Vec<Task> {
        let [products, machines] = instance.ids();
        let made = self.visits.iter().filter(|visit| solution.is_set(visit.2));
        let rough: Vec<Task> =
            made.map(|&(j, m, _, end)| Task::new(products[j], machines[m], 0, solution.whole(end))).collect();
        tasks_of(instance, &plan_of(instance, &rough))
    }
}
