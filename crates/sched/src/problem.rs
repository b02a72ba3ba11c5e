//! An instance of any family behind one pointer. [`Problem`] has constants and generic items, so it cannot be one itself.

use std::any::Any;

use sched_core::toolkit::did_you_mean;
use sched_core::{
    Changes, Chart, Clock, Completion, Decimal, InputError, Method, Objective, Options, Problem, Schedule, SolveError,
    Task, Violation,
};
use sched_milp::{Milp, Model};

use crate::report::{AnyReport, Parts};

/// Those that need HiGHS come last.
pub(crate) fn methods<P: Milp>() -> impl Iterator<Item = Method<P>> {
    P::METHODS.iter().chain(P::MILP_METHODS).copied()
}

fn method<P: Milp>(name: &str) -> Result<Method<P>, InputError> {
    methods::<P>().find(|method| method.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
        let remedy = did_you_mean(name, methods::<P>().map(|method| method.name()));
        InputError::new("", format!("{} has no method `{name}`", P::NAME), remedy)
    })
}

pub(crate) trait AnyProblem: Any + Send + Sync {
    fn name(&self) -> Option<&str>;
    fn describe(&self) -> String;
    fn notes(&self) -> &[String];
    fn clock(&self) -> Clock;
    fn task_count(&self) -> usize;
    fn to_json(&self) -> String;
    fn to_xlsx(&self) -> Result<Vec<u8>, InputError>;
    fn model(&self) -> Result<Model, InputError>;
    /// The method's name as it spells it.
    fn method(&self, name: &str) -> Result<&'static str, InputError>;
    fn solve(&self, method: &str, options: &Options) -> Result<Schedule, SolveError>;
    fn check(&self, schedule: &Schedule) -> Result<Objective, Vec<Violation>>;
    fn check_tasks(&self, tasks: &[Task], now: Option<Decimal>) -> Result<Objective, Vec<Violation>>;
    fn respelled(&self, plan: &Schedule) -> Schedule;
    fn chart(&self, tasks: &[Task]) -> Chart;
    fn completions(&self, tasks: &[Task]) -> Vec<Completion>;
    fn compare(&self, old: &Schedule, new: &Schedule) -> Option<Changes>;
    fn report<'a>(&'a self, parts: Parts<'a>) -> Box<dyn AnyReport + 'a>;
}

impl<P: Milp> AnyProblem for P {
    fn name(&self) -> Option<&str> {
        Problem::name(self)
    }

    fn describe(&self) -> String {
        Problem::describe(self)
    }

    fn notes(&self) -> &[String] {
        Problem::notes(self)
    }

    fn clock(&self) -> Clock {
        Problem::clock(self)
    }

    fn task_count(&self) -> usize {
        Problem::task_count(self)
    }

    fn to_json(&self) -> String {
        Problem::to_json(self)
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, InputError> {
        sched_sheets::instance_xlsx(self)
    }

    fn model(&self) -> Result<Model, InputError> {
        Milp::model(self)
    }

    fn method(&self, name: &str) -> Result<&'static str, InputError> {
        method::<P>(name).map(|method| method.name())
    }

    fn solve(&self, name: &str, options: &Options) -> Result<Schedule, SolveError> {
        method::<P>(name)?.solve(self, options)
    }

    fn check(&self, schedule: &Schedule) -> Result<Objective, Vec<Violation>> {
        Problem::check(self, schedule)
    }

    fn check_tasks(&self, tasks: &[Task], now: Option<Decimal>) -> Result<Objective, Vec<Violation>> {
        self.check_replanned(tasks, now)
    }

    fn respelled(&self, plan: &Schedule) -> Schedule {
        sched_sheets::respell_plan(plan, self)
    }

    fn chart(&self, tasks: &[Task]) -> Chart {
        Problem::chart(self, tasks)
    }

    fn completions(&self, tasks: &[Task]) -> Vec<Completion> {
        Problem::completions(self, tasks)
    }

    fn compare(&self, old: &Schedule, new: &Schedule) -> Option<Changes> {
        Problem::compare(self, old.tasks(), new.tasks(), new.now())
    }

    fn report<'a>(&'a self, parts: Parts<'a>) -> Box<dyn AnyReport + 'a> {
        Box::new(parts.report(self))
    }
}
