//! A mixed-integer linear model with named variables and constraints. All of its numbers are whole.

use std::ops::RangeInclusive;
use std::time::Duration;

use sched_core::{SolveError, Stop};

use crate::expression::Comparison;
use crate::{Expression, Relation, Variable, backend};

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) range: RangeInclusive<i64>,
    pub(crate) is_integer: bool,
    /// Its value in the starting solution. HiGHS completes the continuous variables itself.
    #[cfg_attr(not(feature = "highs"), expect(dead_code))]
    pub(crate) start: Option<i64>,
}

/// A model. Names must be unique, of ASCII letters, digits and `_`, and must not start with a digit or an `e`.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) comments: Vec<String>,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<(String, Relation)>,
    pub(crate) objective: Vec<(Variable, i64)>,
    pub(crate) maximises: bool,
}

/// What HiGHS found.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) bound: Option<i64>,
    pub(crate) is_infeasible: bool,
}

impl Solution {
    /// A variable's value in the best solution, if one was found.
    pub fn value(&self, variable: Variable) -> Option<f64> {
        self.values.as_ref()?.get(variable.0).copied()
    }

    /// HiGHS's bound on the objective, rounded inward, as is right for an objective whose optimum is whole.
    pub fn bound(&self) -> Option<i64> {
        self.bound
    }

    /// Whether HiGHS proved that there is no solution.
    pub fn is_infeasible(&self) -> bool {
        self.is_infeasible
    }

    /// An expression's value to the nearest whole number; variables count as 0 if there is no solution.
    pub(crate) fn whole(&self, expression: impl Into<Expression>) -> i64 {
        let Expression { terms, constant } = expression.into();
        constant
            + terms.iter().map(|&(v, factor)| factor as f64 * self.value(v).unwrap_or(0.0)).sum::<f64>().round() as i64
    }

    pub(crate) fn is_set(&self, binary: impl Into<Expression>) -> bool {
        self.whole(binary) > 0
    }
}

/// When HiGHS must stop.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "highs"), expect(dead_code))]
pub(crate) struct Limits<'a> {
    pub(crate) time: Option<Duration>,
    pub(crate) nodes: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) is_stopped: &'a dyn Fn() -> bool,
}

impl Model {
    /// A model of no variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a line to the head of the model's file.
    pub fn comment(&mut self, line: &str) {
        self.comments.push(line.chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect());
    }

    fn column(&mut self, name: String, range: RangeInclusive<i64>, is_integer: bool, start: Option<i64>) -> Variable {
        self.columns.push(Column { name, range, is_integer, start });
        Variable(self.columns.len() - 1)
    }

    /// Adds a continuous variable.
    pub fn continuous(&mut self, name: impl Into<String>, range: RangeInclusive<i64>) -> Variable {
        self.column(name.into(), range, false, None)
    }

    /// Adds an integer variable, with its value in the starting solution if there is one.
    pub fn integer(&mut self, name: impl Into<String>, range: RangeInclusive<i64>, start: Option<i64>) -> Variable {
        self.column(name.into(), range, true, start)
    }

    /// Adds a binary variable, with its value in the starting solution if there is one.
    pub fn binary(&mut self, name: impl Into<String>, start: Option<bool>) -> Variable {
        self.integer(name, 0..=1, start.map(i64::from))
    }

    /// Adds a constraint.
    pub fn require(&mut self, name: impl Into<String>, relation: Relation) {
        self.rows.push((name.into(), relation));
    }

    /// Adds an inequality that binds only while `unless`, a sum of binaries and their complements, is 0. The big-M
    /// is the least that the variables' ranges allow, and an inequality that they already imply is left out.
    pub fn require_unless(&mut self, name: impl Into<String>, relation: Relation, unless: impl Into<Expression>) {
        debug_assert_ne!(relation.comparison, Comparison::Equal);
        let sign = if relation.comparison == Comparison::AtMost { 1 } else { -1 };
        let excess = sign * Expression { terms: relation.terms, constant: -relation.right_side };
        let largest = |&(variable, factor): &(Variable, i64)| {
            let range = &self.columns[variable.0].range;
            (factor * range.start()).max(factor * range.end())
        };
        let big_m = excess.constant + excess.terms.iter().map(largest).sum::<i64>();
        if big_m > 0 {
            self.require(name, excess.at_most(big_m * unless.into()));
        }
    }

    /// Makes the objective to minimise this.
    pub fn minimise(&mut self, objective: impl Into<Expression>) {
        let Expression { mut terms, constant } = objective.into().simplified();
        // Readers disagree on the sign of an objective's constant in MPS, so it becomes a fixed variable.
        if constant != 0 {
            terms.push((self.continuous(format!("one_{}", self.columns.len()), 1..=1), constant));
        }
        (self.objective, self.maximises) = (terms, false);
    }

    /// Makes the objective to maximise this.
    pub fn maximise(&mut self, objective: impl Into<Expression>) {
        self.minimise(objective);
        self.maximises = true;
    }

    /// Its size in words.
    pub fn describe(&self) -> String {
        let integers = self.columns.iter().filter(|column| column.is_integer).count();
        format!("{} variables ({integers} integer) and {} constraints", self.columns.len(), self.rows.len())
    }

    /// Solves the model with HiGHS, until it is done, the time is up or `stop` is requested.
    pub fn solve(&self, time_limit: Option<Duration>, stop: &Stop) -> Result<Solution, SolveError> {
        backend::solve(self, Limits { time: time_limit, nodes: None, seed: 0, is_stopped: &|| stop.is_requested() })
    }
}
