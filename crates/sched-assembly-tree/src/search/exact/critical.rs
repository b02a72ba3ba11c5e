//! The critical paths of late orders, or of the last end (Essafi, Mati and Dauzère-Pérès 2008).

use sched_core::Time;
use sched_core::toolkit::Random;

use crate::search::terms::Term;
use crate::shop::{Batch, Shop};
use crate::timing::Timeline;

#[derive(Default)]
pub(super) struct CriticalPaths {
    /// For each batch of the plan, the one on its machine or among its inputs whose end it waits for.
    blockers: Vec<Option<usize>>,
    /// The batches at which the paths end, and their weights.
    lasts: Vec<usize>,
    weights: Vec<f64>,
}

impl CriticalPaths {
    pub(super) fn trace(&mut self, shop: &Shop, plan: &[Batch], term: Term, timeline: &mut Timeline) {
        let mut last_on = vec![None; shop.calendars.len()];
        let mut last_of: Vec<(Time, Option<usize>)> = vec![(0, None); shop.operations.len()];
        timeline.reset(shop);
        self.blockers.clear();
        for (at, &batch) in plan.iter().enumerate() {
            let (op, machine) = (batch.op as usize, shop.modes[batch.mode as usize].machine as usize);
            let by_job = shop.precedence.before(op).iter().map(|&other| last_of[other as usize]).max();
            let waits_for_machine = timeline.machines[machine].free >= timeline.ready[op];
            self.blockers.push(if waits_for_machine { last_on[machine] } else { by_job.and_then(|last| last.1) });
            let end = timeline.place(shop, batch).end + shop.operations[op].wait;
            (last_of[op], last_on[machine]) = (last_of[op].max((end, Some(at))), Some(at));
        }
        let makespan = timeline.cost(shop).makespan;
        self.lasts.clear();
        self.weights.clear();
        for ((op, &end), &(_, last)) in shop.operations.iter().zip(&timeline.ends).zip(&last_of) {
            let (limit, weight) = match term {
                Term::Overrun => (op.deadline, 1),
                Term::Tardiness => (op.due, op.weight),
                _ => (makespan - 1, 1),
            };
            if end > limit && weight > 0 {
                self.lasts.extend(last);
                self.weights.push(weight as f64);
            }
        }
    }

    /// A batch on one of the paths, which are drawn by their weights.
    pub(super) fn pick(&self, random: &mut Random) -> Option<usize> {
        let path =
            std::iter::successors(self.lasts.get(random.weighted(&self.weights)).copied(), |&at| self.blockers[at]);
        path.clone().nth(random.below(path.count()))
    }
}
