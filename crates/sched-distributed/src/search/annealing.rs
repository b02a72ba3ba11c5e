//! Simulated annealing on one subproblem: the least flow time with at most so many tardy products. Every feasible plan
//! on the way is offered to the archive.

use std::ops::Range;

use sched_core::toolkit::{Cooling, Meter, Random};

use super::evaluator::{Evaluator, Objective};
use super::penalties::TardyLimit;
use super::reassignment::Reassignments;
use super::reordering::Reordering;
use crate::archive::Archive;
use crate::shop::Shop;

/// Between two updates of the penalties come so many runs, each of so many moves of each kind. Moves of one kind in a
/// row are quicker than a choice at each step. Exchanges are few since they are long, and so dear to evaluate.
const RUNS: u64 = 4;
const EXCHANGES: u64 = 2;
const REORDERINGS: u64 = 26;
const REASSIGNMENTS: u64 = 36;
pub(super) const PENALTY_UPDATE_INTERVAL: u64 = RUNS * (EXCHANGES + REORDERINGS + REASSIGNMENTS);
/// Work that delays nothing now still takes room that later moves could use. It counts for this share of the flow time
/// that it would cost in a full shop.
const WORK_WEIGHT: f64 = 0.2;

pub(super) struct Annealing<'a> {
    pub(super) shop: &'a Shop,
    pub(super) evaluator: Evaluator<'a>,
    pub(super) limit: TardyLimit,
    /// The positions whose products and machines may change.
    pub(super) free: Range<usize>,
    pub(super) cooling: Cooling,
    /// Below this temperature penalties decay only while the plan is feasible, so that it ends on one that is.
    pub(super) strict_below: f64,
}

impl Annealing<'_> {
    /// Updates the penalties, and makes the moves up to the next update. `reassignments` must follow the plan.
    pub(super) fn advance(
        &mut self,
        reassignments: &mut Reassignments<'_>,
        archive: &mut Archive,
        random: &mut Random,
        meter: &Meter,
    ) {
        let temperature = self.cooling.temperature(meter);
        reassignments.overruns = self.evaluator.update_penalties(self.limit, temperature >= self.strict_below);
        let tardy: Vec<usize> = self.free.clone().filter(|&position| self.evaluator.is_tardy(position)).collect();
        for step in (0..RUNS).flat_map(|_| 0..EXCHANGES + REORDERINGS + REASSIGNMENTS) {
            let threshold = temperature * random.exponential();
            let is_accepted = if step < EXCHANGES + REORDERINGS {
                let drawn = if step < EXCHANGES {
                    self.draw_exchange(&tardy, random)
                } else {
                    Reordering::draw(self.free.clone(), |position| self.evaluator.ended_when_due(position), random)
                };
                drawn.is_some_and(|drawn| self.reorder(drawn, threshold))
            } else {
                self.reassign(reassignments, threshold, random)
            };
            if is_accepted && !self.evaluator.has_overrun() {
                self.offer(archive);
            }
        }
        // An overrun may cost less than the plan has gained.
        self.offer(archive);
    }

    fn offer(&self, archive: &mut Archive) {
        if archive.wants(self.evaluator.score()) {
            archive.offer(self.shop.score(&self.evaluator.plan), &self.evaluator.plan);
        }
    }

    fn draw_exchange(&self, tardy: &[usize], random: &mut Random) -> Option<Reordering> {
        let position = *tardy.get(random.below(tardy.len()))?;
        let early = self.free.start..self.evaluator.ended_when_due(position);
        Reordering::exchange(self.shop, &self.evaluator.plan.order, position, early, random)
    }

    fn reorder(&mut self, reordering: Reordering, threshold: f64) -> bool {
        reordering.apply(&mut self.evaluator.plan.order);
        let is_accepted = self.evaluator.reorder(reordering.positions(), Objective::FlowTime(self.limit), threshold);
        if !is_accepted {
            reordering.undo(&mut self.evaluator.plan.order);
        }
        is_accepted
    }

    fn reassign(&mut self, reassignments: &mut Reassignments<'_>, threshold: f64, random: &mut Random) -> bool {
        let Some(drawn) = reassignments.draw(&self.evaluator.plan, self.free.clone(), random) else { return false };
        let delayed = |position: usize| (self.free.end - position) as f64;
        let threshold = threshold - WORK_WEIGHT * drawn.added_work(delayed) / self.shop.factories.len() as f64;
        let is_accepted = self.evaluator.reassign(&drawn, Objective::FlowTime(self.limit), threshold);
        if is_accepted {
            reassignments.note(&self.evaluator.plan, &drawn);
        }
        is_accepted
    }
}
