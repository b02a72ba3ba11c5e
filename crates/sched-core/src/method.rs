//! A named way to solve a family, and the path from its raw answer to a checked schedule.

use crate::toolkit::{Outcome, Run, Runner};
use crate::{
    Decimal, Goal, InputError, Objective, Options, Parameter, Point, Problem, Schedule, Settings, SolveError, Status,
    Task,
};

/// A way to solve the problem `P`.
#[derive(Debug)]
pub struct Method<P> {
    name: &'static str,
    about: &'static str,
    parameters: &'static [Parameter],
    runner: Runner<P>,
    replans: bool,
}

impl<P> Clone for Method<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P> Copy for Method<P> {}

impl<P: Problem> Method<P> {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        about: &'static str,
        parameters: &'static [Parameter],
        runner: Runner<P>,
    ) -> Self {
        Self { name, about, parameters, runner, replans: false }
    }

    #[doc(hidden)]
    pub const fn replanning(self) -> Self {
        Self { replans: true, ..self }
    }

    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in a line.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// What [`Options::set`] can change.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    /// Runs the method. Its schedule has passed the checker, which also computed the objective.
    pub fn solve(&self, instance: &P, options: &Options) -> Result<Schedule, SolveError> {
        if let Some(plan) = options.warm_start.as_deref()
            && ![P::NAME, ""].contains(&plan.problem())
        {
            let cause = format!("it is a plan for {}, not {}", plan.problem(), P::NAME);
            return Err(InputError::new("the starting plan", cause, "give a plan of this instance").into());
        }
        if options.now.is_some() && !self.replans {
            let cause = format!("`{}` of {} cannot keep tasks that have started", self.name, P::NAME);
            return Err(InputError::new("--now", cause, "leave it out, or use `auto` on an assembly tree").into());
        }
        let flags = [("--goals", !options.goals.is_empty()), ("--just-in-time", options.just_in_time.is_some())];
        if let Some((flag, _)) = flags.into_iter().find(|&(_, is_given)| is_given && !self.replans) {
            let cause = format!("`{}` of {} has goals of its own", self.name, P::NAME);
            return Err(InputError::new(flag, cause, "leave it out, or use `auto` on an assembly tree").into());
        }
        if options.just_in_time.is_some_and(|buffer| buffer < Decimal::ZERO) {
            return Err(InputError::new("--just-in-time", "the buffer is negative", "give 0 or more").into());
        }
        let clock = instance.clock();
        let run = Run::new(options, Settings::new(self.parameters, &options.settings)?, P::MAXIMISES, clock);
        let outcome = (self.runner)(instance, &run)?;
        let checked = |tasks: Vec<Task>| -> Result<Point, SolveError> {
            let objective: Objective = instance.check_replanned(&tasks, options.now).map_err(SolveError::Rejected)?;
            Ok(Point { objective, tasks })
        };
        let mut schedule =
            Schedule { problem: P::NAME.into(), method: self.name.into(), seed: options.seed, ..Schedule::default() };
        (schedule.start, schedule.time_unit) = clock.start().zip(clock.unit()).unzip();
        schedule.now = options.now;
        schedule.goals = Some(run.goals()).filter(|goals| goals != Goal::ALL).unwrap_or_default();
        match outcome {
            Outcome::Infeasible(reason) => (schedule.status, schedule.reason) = (Status::Infeasible, Some(reason)),
            Outcome::Unknown(reason) => (schedule.status, schedule.reason) = (Status::Unknown, Some(reason)),
            Outcome::Found { points, bound, optimal } => {
                let mut points = points.into_iter().map(checked).collect::<Result<Vec<_>, _>>()?;
                let top = if P::HAS_FRONT { points.first().cloned() } else { points.pop() };
                let top = top.ok_or_else(|| SolveError::Backend("the method returned no schedule".into()))?;
                schedule.status = if optimal { Status::Optimal } else { Status::Feasible };
                schedule.orders = instance.order_ends(&top.tasks);
                (schedule.objective, schedule.tasks) = (top.objective, Some(top.tasks));
                (schedule.bound, schedule.front) = (bound, points);
                let broken = crate::problem::false_claims::<P>(&schedule);
                if !broken.is_empty() {
                    return Err(SolveError::Rejected(broken));
                }
            }
        }
        schedule.seconds = (run.elapsed().as_secs_f64() * 1e6).round() / 1e6;
        Ok(schedule)
    }
}
