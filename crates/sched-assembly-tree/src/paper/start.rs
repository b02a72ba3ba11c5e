//! Where the metaheuristics start: at random, as in the paper, or from a schedule, as its section VIII proposes.

use sched_core::Parameter;
use sched_core::toolkit::Run;

use super::encoding::Candidate;
use super::letsa;
use crate::Instance;
use crate::plan::Solution;
use crate::shop::Shop;
use crate::tasks::plan_of;

pub(super) const START: Parameter =
    Parameter::choice("start", &["random", "letsa"], "the first candidate, unless --from gives one");

pub(super) struct Start(Option<Solution>);

impl Start {
    pub(super) fn new(instance: &Instance, run: &Run<'_>) -> Self {
        let shop = &instance.shop;
        let given = run.warm_start().map(|schedule| Solution::new(shop, plan_of(instance, schedule.tasks())));
        let solution =
            given.or_else(|| (run.settings().text("start") == "letsa").then(|| letsa::solution(shop, false)));
        solution.iter().for_each(|solution| solution.cost.announce(instance, run));
        Self(solution)
    }

    pub(super) fn candidate(&self, shop: &Shop) -> Option<Candidate> {
        self.0.as_ref().map(|solution| Candidate::of(shop, &solution.plan))
    }

    /// The encoding cannot interleave the batches of two operations, so the start may be better than its candidate.
    pub(super) fn or_better(self, found: Solution) -> Solution {
        self.0.filter(|start| start.cost <= found.cost).unwrap_or(found)
    }
}
