//! The Pareto archive: the plans that no other found so far dominates.

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Parameter, Time};

use crate::Instance;
use crate::shop::{Plan, Score};

/// The parameter of every method that says how many points it returns.
pub const POINTS: Parameter =
    Parameter::whole("points", "50", [2, 1_000_000], "a longer front is thinned evenly to this, ends kept");

/// Plans by rising number of tardy products and falling flow time.
#[derive(Clone, Debug, Default)]
pub struct Archive(Vec<(Score, Plan)>);

impl Archive {
    /// Whether no plan here is as good in both objectives.
    #[inline]
    pub(crate) fn wants(&self, (tardy, flow): Score) -> bool {
        self.within(tardy).last().is_none_or(|(score, _)| flow < score.1)
    }

    /// The points with at most this many tardy products. The last has the least flow time.
    #[inline]
    pub(crate) fn within(&self, tardy: usize) -> &[(Score, Plan)] {
        &self.0[..self.0.partition_point(|(score, _)| score.0 <= tardy)]
    }

    /// Keeps the plan unless it is dominated, and returns whether it did.
    pub fn offer(&mut self, score: Score, plan: &Plan) -> bool {
        let is_wanted = self.wants(score);
        if is_wanted {
            self.0.retain(|(other, _)| other.0 < score.0 || other.1 < score.1);
            self.0.insert(self.0.partition_point(|(other, _)| other.0 < score.0), (score, plan.clone()));
        }
        is_wanted
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(score, plan)| _ = self.offer(*score, plan));
    }

    /// The plans with their scores.
    pub fn points(&self) -> &[(Score, Plan)] {
        &self.0
    }

    pub(crate) fn announce(&self, instance: &Instance, run: &Run<'_>) {
        self.0.last().into_iter().for_each(|(score, _)| run.found(instance.mean_flow(score.1)));
    }

    /// The front, with a bound on the total flow time. `is_true_front` says that it is proved to be the whole front.
    pub fn outcome(&self, instance: &Instance, run: &Run<'_>, bound: Option<Time>, is_true_front: bool) -> Outcome {
        self.announce(instance, run);
        let (count, kept) = (self.0.len(), run.settings().whole(POINTS.name()).min(self.0.len()));
        let points =
            (0..kept).map(|index| instance.tasks_of(&self.0[index * (count - 1) / (kept - 1).max(1)].1)).collect();
        let bound = if is_true_front { self.0.last().map(|(score, _)| score.1) } else { bound };
        Outcome::Found { points, bound: bound.map(|total| instance.mean_flow(total)), optimal: is_true_front }
    }
}
