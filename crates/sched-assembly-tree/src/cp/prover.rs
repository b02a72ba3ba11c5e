//! The engine's search, in slices that a caller's meter bounds. It asks whether any schedule is as good as some target:
//! a no raises the bound, and a yes is a better plan.

use std::panic::AssertUnwindSafe;

use aries_solver::backtrack::Backtrack;
use aries_solver::prelude::{Dom, IntCst, SearchLimit, Solver, Var};
use aries_solver::solver::search::Brancher;
use aries_solver::solver::search::combinators::CombinatorExt;
use aries_solver::solver::search::conflicts::ConflictBasedBrancher;
use aries_solver::solver::search::lexical::Lexical;
use sched_core::toolkit::Meter;

use super::model::{self, Objective, Variables};
use crate::bound::Bounds;
use crate::plan::Solution;
use crate::shop::Shop;

/// The conflicts between two looks at the meter, and the steps that each counts for.
const SLICE: u64 = 8;
const STEPS_PER_CONFLICT: u64 = 100;
/// While the bound is raised, each target lies this part of the way up to the best plan. Small steps beat bisection:
/// none is wasted on a target that is too hard, and each learns clauses for the next.
const STEPS_TO_THE_BEST: i64 = 20;
/// The conflicts before the first restart, and the factor by which they grow.
const RESTARTS: (u64, f32) = (100, 1.2);

pub(crate) struct Prover<'a> {
    shop: &'a Shop,
    objective: Objective,
    solver: Solver<String>,
    variables: Variables,
    /// The choices of a machine or of an order on one.
    choices: Vec<Var>,
    /// No schedule has a lower objective.
    lower: i64,
    /// Only values below this are of interest: the best plan's, or that of a relaxed solution.
    upper: i64,
    has_solution: bool,
    has_failed: bool,
    /// The target that is being searched.
    probe: Option<i64>,
}

impl<'a> Prover<'a> {
    /// `None` if the shop's numbers do not fit the engine.
    pub(crate) fn new(shop: &'a Shop, bounds: &Bounds, objective: Objective, best: &Solution) -> Option<Self> {
        let (mut model, variables) = model::build(shop, bounds, objective, best.cost)?;
        let last = model.new_variable(0, 1);
        let choices: Vec<Var> = model.state.variables().filter(|&variable| model.bounds(variable) == (0, 1)).collect();
        let upper = i64::from(model.ub(variables.objective)) + 1;
        let mut solver = Solver::new(model);
        let by_conflicts: Brancher<String> =
            Box::new(ConflictBasedBrancher::new(choices.iter().map(|choice| choice.geq(1)).collect()));
        solver.set_brancher_boxed(
            by_conflicts.with_restarts(RESTARTS.0, RESTARTS.1).and_then(Box::new(Lexical::with_min())),
        );
        let lower = objective.of(bounds.cost);
        let mut prover = Self {
            shop,
            objective,
            solver,
            variables,
            choices,
            lower,
            upper,
            has_solution: false,
            has_failed: false,
            probe: None,
        };
        prover.learn_of(best);
        prover.return_to_root();
        // The brancher sizes a table by the last choice that it has seen made, and would index past it for a later one.
        if !prover.is_finished() && prover.solver.incremental_push(last.geq(1)).is_ok() {
            prover.solver.brancher.import_vars(&prover.solver.model);
        }
        prover.return_to_root();
        Some(prover)
    }

    /// No schedule has a lower objective.
    pub(crate) fn bound(&self) -> i64 {
        self.lower
    }

    /// Whether it is proved that no schedule exists.
    pub(crate) fn has_no_solution(&self) -> bool {
        self.is_finished() && !self.has_solution
    }

    /// Whether there is nothing left to ask.
    pub(crate) fn is_finished(&self) -> bool {
        self.lower >= self.upper
    }

    /// The choices that propagation leaves open, which tells roughly whether a proof is within reach.
    pub(crate) fn open_choices(&mut self) -> usize {
        self.return_to_root();
        let domains = &self.solver.model.state;
        self.choices
            .iter()
            .filter(|&&choice| !domains.is_bound(choice) && domains.present(choice) != Some(false))
            .count()
    }

    fn learn_of(&mut self, plan: &Solution) {
        if plan.cost.overrun == 0 && self.objective.of(plan.cost) < self.upper {
            (self.upper, self.has_solution) = (self.objective.of(plan.cost), true);
            self.return_to_root();
        }
    }

    /// Ends the probe, and tells the engine the upper limit.
    fn return_to_root(&mut self) {
        self.probe = None;
        if self.is_finished() || self.has_failed {
            return;
        }
        let objective = self.variables.objective;
        self.solver.reset();
        self.solver.enforce(objective.leq((self.upper - 1) as IntCst));
        if self.solver.propagate_and_backtrack_to_consistent().is_err() {
            self.lower = self.upper;
        }
        self.lower = self.lower.max(self.solver.model.lb(objective).into()).min(self.upper);
    }

    /// Works while `may_go_on` and the meter allow. With `aims_at_proof` it only asks for a plan better than the best;
    /// else it raises the bound step by step. A better plan replaces `best`.
    pub(crate) fn work(
        &mut self,
        best: &mut Solution,
        aims_at_proof: bool,
        may_go_on: impl Fn(&Meter) -> bool,
        meter: &mut Meter,
    ) {
        // The engine asserts much. If it gives up, the plan and the bound so far still stand.
        let search = AssertUnwindSafe(|| self.search(best, aims_at_proof, may_go_on, meter));
        if sched_core::toolkit::catch_quietly(search).is_none() {
            tracing::warn!("the constraint engine failed, and is not used further");
            self.has_failed = true;
        }
    }

    fn search(
        &mut self,
        best: &mut Solution,
        aims_at_proof: bool,
        may_go_on: impl Fn(&Meter) -> bool,
        meter: &mut Meter,
    ) {
        if self.has_failed {
            return;
        }
        self.learn_of(best);
        if aims_at_proof && self.probe.is_some_and(|target| target + 1 < self.upper) {
            self.return_to_root();
        }
        while !self.is_finished() && may_go_on(meter) && meter.take(SLICE * STEPS_PER_CONFLICT) {
            let conflicts = self.solver.stats.num_conflicts;
            let Some(target) = self.probe else {
                self.start_probe(aims_at_proof);
                continue;
            };
            match self.solver.incremental_solve(SearchLimit::NumConflicts(conflicts + SLICE)) {
                Ok(Ok(solution)) => {
                    let value = solution.lb(self.variables.objective);
                    self.solver.warm_start(value, &solution);
                    let found = Solution::new(self.shop, self.variables.plan(self.shop, &solution));
                    if found.cost < best.cost {
                        *best = found;
                    }
                    (self.upper, self.has_solution) = (value.into(), true);
                    self.learn_of(best);
                }
                Ok(Err(_)) => self.lower = target + 1,
                Err(_) => continue,
            }
            self.return_to_root();
            tracing::debug!(target, self.lower, self.upper, conflicts, "probed");
        }
    }

    fn start_probe(&mut self, aims_at_proof: bool) {
        let target =
            if aims_at_proof { self.upper - 1 } else { self.lower + (self.upper - self.lower) / STEPS_TO_THE_BEST };
        self.probe = Some(target);
        if target + 1 < self.upper
            && self.solver.incremental_push(self.variables.objective.leq(target as IntCst)).is_err()
        {
            self.lower = target + 1;
            self.return_to_root();
        }
    }
}
