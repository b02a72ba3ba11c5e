//! Our own model of two-stage assembly: job j takes place k of the order, and place k takes assembly machine a. Without
//! its assembly stage it is a model of the customer order problem. Talens et al. (2021) use the model of Navaei et al.
//! (2013), which they do not print.

use sched_core::toolkit::{Outcome, Run};
use sched_core::{InputError, Method, Parameter, Problem, SolveError, Task};
use sched_two_stage::Instance;
use sched_two_stage::internal::Shop;

use crate::driver::{Driver, Formulation, Purpose, START};
use crate::{Expression, Milp, Model, Solution, Variable};

const FORM: Parameter = Parameter::choice(
    "form",
    &["two-stage", "customer-order"],
    "`customer-order` picks the order as if assembly took no time",
);

impl Milp for Instance {
    const MILP_METHODS: &'static [Method<Self>] = &[Method::new(
        "milp",
        "our positional model on HiGHS; stops after an hour unless limited",
        &[START, FORM],
        solve,
    )];

    fn model(&self) -> Result<Model, InputError> {
        Purpose::Writing.admit(size(self.shop()), self.shop().horizon)?;
        Ok(formulate(self, self.shop(), None).model)
    }
}

/// Its rows are long, so each term of the part loads counts as a constraint.
fn size(shop: &Shop) -> u128 {
    (shop.jobs() as u128).pow(2) * (shop.part_machines + shop.assembly_machines) as u128
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, mut driver) = (instance.shop(), Driver::new(instance, run)?);
    Purpose::Solving.admit(size(shop), shop.horizon)?;
    let (solution, left_out) = if run.settings().text("form") == "two-stage" {
        driver.find_start()?;
        (driver.attempt(&formulate(instance, shop, driver.best_tasks()))?, 0)
    } else {
        (driver.attempt(&formulate(instance, &shop.without_assembly(), None))?, shop.assembly.iter().sum())
    };
    Ok(driver.finish(&solution, solution.bound.map(|bound| instance.clock().decimal(bound + left_out)), true))
}

/// For each place of a schedule by `auto`, which lists its assemblies in order, the job and the assembly machine.
fn places(instance: &Instance, tasks: &[Task]) -> Vec<(usize, usize)> {
    let in_file_order = instance.tasks_of(&(0..instance.shop().jobs()).collect::<Vec<_>>());
    let ids: Vec<&String> = in_file_order.iter().filter(|task| task.machine == "P1").map(|task| &task.id).collect();
    let place = |task: &Task| {
        Some((ids.iter().position(|&id| *id == task.id)?, task.machine.strip_prefix('A')?.parse::<usize>().ok()? - 1))
    };
    tasks.iter().filter_map(place).collect()
}

fn formulate<'a>(instance: &'a Instance, shop: &Shop, start: Option<&[Task]>) -> Formulation<'a> {
    let (n, mut model, start) = (shop.jobs(), Model::new(), start.map(|tasks| places(instance, tasks)));
    model.comment("Two-stage assembly. X_j_k: job j (from 0, in file order) takes place k. Z_k_a: place k takes assembly machine a.");
    let mut choices = |name: &str, k: usize, count: usize, chosen: Option<usize>| -> Vec<Variable> {
        let label = |i: usize| if name == "X" { format!("X_{i}_{k}") } else { format!("Z_{k}_{i}") };
        let options: Vec<Variable> =
            (0..count).map(|i| model.binary(label(i), chosen.map(|chosen| chosen == i))).collect();
        model.require(format!("one_{name}_{k}"), options.iter().copied().sum::<Expression>().equals(1));
        options
    };
    let jobs_at: Vec<_> = (0..n).map(|k| choices("X", k, n, start.as_ref().map(|start| start[k].0))).collect();
    // Machines are alike, so place k needs none beyond the k-th.
    let machines_at: Vec<_> = (0..n)
        .map(|k| choices("Z", k, shop.assembly_machines.min(k + 1), start.as_ref().map(|start| start[k].1)))
        .collect();
    let time_at = |k: usize, time: &dyn Fn(usize) -> i64| (0..n).map(|j| time(j) * jobs_at[k][j]).sum::<Expression>();
    let (mut loads, mut ends) = (vec![Expression::default(); shop.part_machines], Vec::<Variable>::new());
    for k in 0..n {
        model.require(format!("placed_{k}"), jobs_at.iter().map(|jobs| jobs[k]).sum::<Expression>().equals(1));
        let [start, end] = ["S", "C"].map(|kind| model.continuous(format!("{kind}_{k}"), 0..=shop.horizon));
        model.require(format!("assembly_{k}"), end.equals(start + time_at(k, &|j| shop.assembly[j])));
        for (i, before) in loads.iter_mut().enumerate() {
            let load = model.continuous(format!("L_{k}_{i}"), 0..=shop.horizon);
            model.require(format!("parts_{k}_{i}"), load.equals(time_at(k, &|j| shop.parts_of(j)[i]) + &*before));
            model.require(format!("ready_{k}_{i}"), start.at_least(load));
            *before = load.into();
        }
        if shop.assembly_machines == 1 {
            ends.last().into_iter().for_each(|&last| model.require(format!("next_{k}"), start.at_least(last)));
        } else {
            for (earlier, machines) in machines_at[..k].iter().enumerate() {
                for (a, (&theirs, &ours)) in machines.iter().zip(&machines_at[k]).enumerate() {
                    model.require_unless(
                        format!("next_{earlier}_{k}_{a}"),
                        start.at_least(ends[earlier]),
                        2 - (theirs + ours),
                    );
                }
            }
        }
        ends.push(end);
    }
    model.minimise(ends.into_iter().sum::<Expression>());
    let decode = move |solution: &Solution| {
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_cached_key(|&j| jobs_at.iter().position(|jobs| solution.is_set(jobs[j])));
        instance.tasks_of(&order)
    };
    Formulation { model, decode: Box::new(decode) }
}
