//! When the constraint engine gets time.

use std::sync::atomic::Ordering;

use sched_core::toolkit::{Budget, Meter};

use super::context::{Context, Goal};
use crate::cp::{self, Objective, Prover};
use crate::plan::Solution;

/// In `auto`, a model with more pairs of tasks than this takes longer to raise a bound than it is given.
const MOST_PAIRS: usize = 15_000;
/// The open choices up to which a proof of the least tardiness, and of the least makespan, tends to take seconds.
const MOST_OPEN: [usize; 2] = [300, 1600];
/// Of all the cores' time: what the bound gets, and a proof that is within reach with it.
const BOUND_SHARE: f64 = 0.04;
const PROOF_SHARE: f64 = 0.35;
/// Of the time so far, so that a single core goes on improving the plan that is to be proved.
const LARGEST_SHARE: f64 = 0.5;

/// The engine at work on one goal.
pub(super) struct Proof<'a> {
    context: Context<'a>,
    objective: Objective,
    prover: Prover<'a>,
    /// Whether the engine has had no solution, and no plan was known when it began.
    lacks_plan: bool,
    /// The share of the budget that it has had.
    spent: f64,
    /// The best objective when its reach was last judged, and the verdict.
    reach: (i64, bool),
}

pub(super) fn pays(context: Context<'_>) -> bool {
    cp::is_exact(context.shop) && cp::pairs(context.shop) <= MOST_PAIRS
}

impl<'a> Proof<'a> {
    pub(super) fn new(context: Context<'a>, goal: Goal, best: &Solution) -> Option<Self> {
        let objective = if goal == Goal::Makespan { Objective::Makespan } else { Objective::Tardiness };
        let mut bounds = context.bounds.clone();
        bounds.cost = context.least();
        let prover = Prover::new(context.shop, &bounds, objective, best)?;
        Some(Self { context, objective, prover, lacks_plan: best.cost.overrun > 0, spent: 0.0, reach: (-1, false) })
    }

    /// Whether a proof of the best plan may come in the time that a search has.
    fn is_within_reach(&mut self, best: &Solution) -> bool {
        let value = self.objective.of(best.cost);
        if self.reach.0 != value {
            let open = self.prover.open_choices();
            tracing::debug!(open, value, "judged the reach of a proof");
            self.reach =
                (value, best.cost.overrun > 0 || open <= MOST_OPEN[usize::from(self.objective == Objective::Makespan)]);
        }
        self.reach.1
    }

    /// Takes its turn in a round of an island, of which there are `n_islands`: first for the bound, and then for the
    /// proof if that is within reach.
    pub(super) fn take_turn(&mut self, best: &mut Solution, n_islands: usize, meter: &mut Meter) {
        let (began, spent, cores) = (meter.used(), self.spent, n_islands as f64);
        let [for_bound, for_proof] = [BOUND_SHARE, PROOF_SHARE].map(|share| share * cores);
        let within = |share: f64| {
            move |meter: &Meter| spent + meter.used() - began < share.min(LARGEST_SHARE * cores * meter.used())
        };
        self.prover.work(best, best.cost.overrun > 0, within(for_bound), meter);
        if !self.prover.is_finished() && spent + meter.used() - began < for_proof && self.is_within_reach(best) {
            self.prover.work(best, true, within(for_proof), meter);
        }
        self.spent += meter.used() - began;
        self.context.announce(best.cost);
        if self.prover.is_finished() {
            meter.settle();
        }
    }

    /// Makes its bound known. Islands read it, so this must wait until their round is over.
    pub(super) fn publish(&self) {
        let proved = self.context.proved;
        if self.lacks_plan && self.prover.has_no_solution() {
            return proved.overrun.store(1, Ordering::Relaxed);
        }
        let own = if self.objective == Objective::Makespan { &proved.makespan } else { &proved.tardiness };
        if own.fetch_max(self.prover.bound(), Ordering::Relaxed) < self.prover.bound() {
            self.context.announce_bound();
        }
    }
}

/// Raises the first bound of a small shop that differs from the model only by splitting.
pub(super) fn bound_split_shop(context: Context<'_>, goal: Goal, budget: &Budget, best: &Solution) {
    if !cp::is_exact_but_for_splitting(context.shop) || cp::pairs(context.shop) > MOST_OPEN[1] || budget.is_over() {
        return;
    }
    let budget = budget.shortened(BOUND_SHARE).capped(budget.steps().map_or(u64::MAX, |steps| steps / 4));
    if let Some(mut proof) = Proof::new(context, goal, best) {
        proof.prover.work(&mut best.clone(), false, |_| true, &mut budget.meter());
        proof.publish();
    }
}

/// Runs the engine alone for a budget: the first share of it for the bound, and the rest for the proof.
pub(super) fn search(
    context: Context<'_>,
    goal: Goal,
    budget: &Budget,
    mut best: Solution,
    is_forced: bool,
) -> Solution {
    let is_open = !budget.is_over() && budget.steps() != Some(0) && !context.has_reached(goal, best.cost);
    let Some(mut proof) = (is_open && (is_forced || pays(context))).then(|| Proof::new(context, goal, &best)).flatten()
    else {
        return best;
    };
    let mut meter = budget.restarted().meter();
    if best.cost.overrun == 0 {
        proof.prover.work(&mut best, false, |meter| meter.used() < BOUND_SHARE / PROOF_SHARE, &mut meter);
        proof.publish();
    }
    if is_forced || proof.is_within_reach(&best) {
        proof.prover.work(&mut best, true, |_| true, &mut meter);
    }
    context.announce(best.cost);
    proof.publish();
    best
}
