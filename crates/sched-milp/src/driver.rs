//! What every formulation's method does: refuse a hopeless size, find a start, run HiGHS, keep the better schedule.

use std::time::Duration;

use sched_core::toolkit::{Budget, Outcome, Run};
use sched_core::{Decimal, InputError, Objective, Parameter, Problem, Schedule, SolveError, Task, Time};

use crate::backend;
use crate::model::{Limits, Model, Solution};

/// The papers' limit on their exact solvers.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(3600);
const START_ITERATIONS: u64 = 20_000;
const START_SHARE: f64 = 0.1;
/// Beyond this, a solver's tolerance times a big-M hides whole ticks.
const MOST_TICKS: Time = 2_000_000_000;

pub(crate) const START: Parameter =
    Parameter::choice("start", &["heuristic", "none"], "whether HiGHS is given a short run of `auto` to improve on");

/// What a model is built for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Solving,
    Writing,
}

impl Purpose {
    /// Refuses a model of about this many constraints and this horizon, before it is built, if it would be useless.
    pub(crate) fn admit(self, constraints: u128, horizon: Time) -> Result<(), InputError> {
        let (most, verb) = match self {
            Self::Solving => (500_000, "solved"),
            Self::Writing => (5_000_000, "written"),
        };
        if constraints > most {
            let cause = format!("the MILP would have about {constraints} constraints, and at most {most} are {verb}");
            return Err(InputError::new("", cause, "use the method `auto`, or a smaller instance"));
        }
        if horizon > MOST_TICKS {
            let cause =
                format!("the MILP would count {horizon} steps of time, more than a solver's tolerances tell apart");
            return Err(InputError::new("", cause, "use fewer decimals or a coarser unit, or the method `auto`"));
        }
        Ok(())
    }
}

/// Rebuilds exact times from the choices and the order of a solution.
pub(crate) type Decoder<'a> = Box<dyn Fn(&Solution) -> Vec<Task> + 'a>;

/// A model, and the way from its solutions to schedules.
pub(crate) struct Formulation<'a> {
    pub(crate) model: Model,
    pub(crate) decode: Decoder<'a>,
}

/// Tasks that have passed the checker.
#[derive(Clone)]
pub(crate) struct Checked {
    pub(crate) tasks: Vec<Task>,
    pub(crate) objective: Objective,
}

impl Checked {
    pub(crate) fn new<P: Problem>(instance: &P, tasks: Vec<Task>) -> Option<Self> {
        instance.check_tasks(&tasks).ok().map(|objective| Self { tasks, objective })
    }

    /// Less is better.
    pub(crate) fn rank<P: Problem>(&self) -> Vec<f64> {
        self.objective.iter().map(|(_, value)| if P::MAXIMISES { -value.to_f64() } else { value.to_f64() }).collect()
    }
}

/// One call of a method that uses HiGHS.
pub(crate) struct Driver<'a, P> {
    pub(crate) instance: &'a P,
    pub(crate) run: &'a Run<'a>,
    pub(crate) budget: Budget,
    pub(crate) best: Option<Checked>,
}

impl<'a, P: Problem> Driver<'a, P> {
    pub(crate) fn new(instance: &'a P, run: &'a Run<'a>) -> Result<Self, SolveError> {
        backend::require()?;
        Ok(Self { instance, run, budget: run.budget_or_time(DEFAULT_TIME_LIMIT, 1000), best: None })
    }

    /// Runs `auto` briefly unless the user said not to, and keeps its schedule as the best.
    pub(crate) fn find_start(&mut self) -> Result<Option<Schedule>, SolveError> {
        if self.run.settings().text("start") == "none" {
            return Ok(None);
        }
        let options = self.run.nested_options().iterations(START_ITERATIONS);
        let limit = self.budget.time_left().map(|left| left.mul_f64(START_SHARE));
        let schedule = self.instance.solve(&limit.into_iter().fold(options, sched_core::Options::time_limit))?;
        if schedule.reason().is_none() {
            self.offer(schedule.tasks().to_vec());
        }
        Ok(Some(schedule))
    }

    pub(crate) fn best_tasks(&self) -> Option<&[Task]> {
        self.best.as_ref().map(|best| best.tasks.as_slice())
    }

    /// Keeps these tasks if they are valid and the best so far.
    pub(crate) fn offer(&mut self, tasks: Vec<Task>) {
        let Some(found) = Checked::new(self.instance, tasks) else { return };
        if self.best.as_ref().is_none_or(|best| found.rank::<P>() < best.rank::<P>()) {
            found.objective.first().into_iter().for_each(|value| self.run.found(value));
            self.best = Some(found);
        }
    }

    /// Runs HiGHS for this share of the time left.
    pub(crate) fn solve_model(&self, model: &Model, share: f64) -> Result<Solution, SolveError> {
        let (time, nodes) = (self.budget.time_left().map(|left| left.mul_f64(share)), self.budget.steps());
        if self.budget.is_over() || nodes == Some(0) {
            return Ok(Solution::default());
        }
        backend::solve(model, Limits { time, nodes, seed: self.run.seed(), is_stopped: &|| self.budget.is_stopped() })
    }

    /// Solves a formulation, and keeps its schedule if that is the best.
    pub(crate) fn attempt(&mut self, formulation: &Formulation<'_>) -> Result<Solution, SolveError> {
        let solution = self.solve_model(&formulation.model, 1.0)?;
        if solution.values.is_some() {
            self.offer((formulation.decode)(&solution));
        }
        Ok(solution)
    }

    /// The best schedule with `bound`, in the user's units. It is optimal if it meets that bound, and `is_rest_proved`.
    pub(crate) fn finish(self, solution: &Solution, bound: Option<Decimal>, is_rest_proved: bool) -> Outcome {
        let Some(best) = self.best else {
            return match solution.is_infeasible {
                true => Outcome::Infeasible("HiGHS proved that no schedule keeps every deadline".into()),
                false => Outcome::Unknown("HiGHS found no schedule within the limit; allow more time".into()),
            };
        };
        // A bound that a valid schedule contradicts came from rounding errors, and proves nothing.
        let value = best.objective.first();
        let bound = bound.filter(|&bound| {
            !solution.is_infeasible && if P::MAXIMISES { Some(bound) >= value } else { Some(bound) <= value }
        });
        Outcome::one(best.tasks, bound, is_rest_proved && bound == value)
    }
}
