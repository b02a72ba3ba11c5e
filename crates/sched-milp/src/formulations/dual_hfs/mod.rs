//! The MILP of Muñoz-Sánchez et al. (2024), section 2.1, and their pull matheuristic.

mod pull;
mod sequencing;

use sched_core::toolkit::{Outcome, Run};
use sched_core::{InputError, Method, Problem, SolveError, Task};
use sched_dual_hfs::Instance;

use self::sequencing::{Sequencing, size};
use crate::driver::{Driver, Formulation, Purpose, START};
use crate::{Milp, Model};

impl Milp for Instance {
    const MILP_METHODS: &'static [Method<Self>] = &[
        Method::new(
            "milp",
            "the paper's model, corrected, on HiGHS; stops after an hour unless limited",
            &[START],
            solve,
        ),
        pull::PULL,
    ];

    fn model(&self) -> Result<Model, InputError> {
        Purpose::Writing.admit(size(self.shop()), self.shop().horizon)?;
        Ok(formulate(self, None).model)
    }
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let mut driver = Driver::new(instance, run)?;
    Purpose::Solving.admit(size(instance.shop()), instance.shop().horizon)?;
    driver.find_start()?;
    let solution = driver.attempt(&formulate(instance, driver.best_tasks()))?;
    Ok(driver.finish(&solution, solution.bound.map(|bound| instance.clock().decimal(bound)), true))
}

fn formulate<'a>(instance: &'a Instance, start: Option<&[Task]>) -> Formulation<'a> {
    let last_end = start.and_then(|tasks| tasks.iter().map(|task| task.end).max());
    let horizon = last_end.map_or(instance.shop().horizon, |end| instance.clock().ticks(end));
    let (mut model, sequencing) = Sequencing::new(instance, &|_, _| true, horizon, start);
    for (j, [first, second]) in sequencing.last_ends.iter().enumerate() {
        model.require(format!("together_{j}"), first.equals(*second));
    }
    model.minimise(sequencing.makespan);
    Formulation { model, decode: Box::new(move |solution| sequencing.tasks(instance, solution)) }
}
