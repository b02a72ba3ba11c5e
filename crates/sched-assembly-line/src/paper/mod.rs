//! The methods of Mao et al., "An adaptive large neighborhood search algorithm for parallel assembly lines scheduling
//! problem with complex fixture constraints" (2024), sections 4 and 5.1. All of them search priority lists.
//!
//! The paper states no parameter values; docs/assembly-line.md says how ours were chosen.

mod genetic;
mod ialns;
mod operators;
mod rules;
mod tabu;

pub(crate) use genetic::GENETIC;
pub(crate) use ialns::IALNS;
pub(crate) use rules::{EDD, FCFS, MF, RANDOM, SPT};
use sched_core::Parameter;
use sched_core::toolkit::{Budget, Meter, Outcome, Run};
pub(crate) use tabu::TABU_SEARCH;

use crate::Instance;
use crate::bound::upper_bound;
use crate::plan::{Placement, decode, outcome};

const EVALUATIONS: Parameter =
    Parameter::whole("evaluations", "10000", [0, 1_000_000_000_000], "lists decoded: its own stopping rule");
const REMOVED: Parameter =
    Parameter::whole("removed", "3", [1, 1_000_000], "the most orders that a destroy operator takes out");

const BOUND: Parameter = Parameter::choice("bound", &["full", "quick"], "`quick` skips the search for a tight bound");

/// Decodes lists within the budget, and keeps the best plan.
struct Evaluator<'a> {
    instance: &'a Instance,
    run: &'a Run<'a>,
    budget: Budget,
    meter: Meter,
    best: Vec<Placement>,
}

impl<'a> Evaluator<'a> {
    fn new(instance: &'a Instance, run: &'a Run<'a>, evaluations: u64) -> Self {
        let budget = run.budget_or_steps(evaluations, instance.shop.orders.len());
        Self { instance, run, meter: budget.meter(), budget, best: Vec::new() }
    }

    /// The number of orders that the list completes.
    fn count(&mut self, priorities: &[usize]) -> usize {
        let plan = decode(&self.instance.shop, priorities, |_, place| Some(place.end));
        let count = plan.len();
        if count > self.best.len() {
            self.run.found_in(Some(self.meter.taken()), (count as i64).into());
            self.best = plan;
        }
        count
    }

    /// Takes one evaluation from the budget, unless it is spent or every order is done.
    fn goes_on(&mut self) -> bool {
        self.best.len() < self.instance.shop.orders.len() && self.meter.step()
    }

    fn finish(self, bound: &str) -> Outcome {
        outcome(
            self.instance,
            &self.best,
            upper_bound(&self.instance.shop, || bound == "quick" || self.budget.is_over()),
        )
    }
}
