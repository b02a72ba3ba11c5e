//! What a caller hands to a solve.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use sched_core::{Clock, Goal, Options, Progress, Stop};

use crate::moment::Coverage;
use crate::{Buffer, FileKind, Moment, StoredPlan};

type Listener = Arc<dyn Fn(Progress, Clock) + Send + Sync>;

/// The method, its limits and what it starts from. The default is `auto` for 3 s on all cores, with seed 0.
#[derive(Clone, Default)]
pub struct SolveOptions {
    pub(crate) method: Option<String>,
    pub(crate) options: Options,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) started: Option<Instant>,
    pub(crate) previous: Option<Arc<StoredPlan>>,
    pub(crate) now: Option<Moment>,
    pub(crate) buffer: Option<Buffer>,
    pub(crate) point: Option<usize>,
    pub(crate) outputs: Vec<FileKind>,
    pub(crate) skips_comparison: bool,
    pub(crate) listener: Option<Listener>,
}

impl SolveOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses one of the family's [methods](crate::Family::methods).
    pub fn method(self, name: impl Into<String>) -> Self {
        Self { method: Some(name.into()), ..self }
    }

    /// Sets one of the method's parameters.
    pub fn set(self, name: &str, value: impl fmt::Display) -> Self {
        Self { options: self.options.set(name, value), ..self }
    }

    /// Ends the search after this much wall time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Counts the time limit from this instant instead of from the call, so that it can cover reading.
    pub fn started_at(self, started: Instant) -> Self {
        Self { started: Some(started), ..self }
    }

    /// Ends the search early enough for these files to be written within the time limit too.
    pub fn leave_time_for(self, outputs: impl IntoIterator<Item = FileKind>) -> Self {
        Self { outputs: outputs.into_iter().collect(), ..self }
    }

    /// Ends the search after this many of the method's steps. With no time limit, a seed then gives the same tasks
    /// whatever the number of threads. With 0, `auto` only mends the [`previous`](Self::previous) plan.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { options: self.options.iterations(iterations), skips_comparison: iterations == 0, ..self }
    }

    /// Uses at most this many threads; 0 is all cores.
    pub fn threads(self, threads: usize) -> Self {
        Self { options: self.options.threads(threads), ..self }
    }

    /// Seeds the random streams.
    pub fn seed(self, seed: u64) -> Self {
        Self { options: self.options.seed(seed), ..self }
    }

    /// Starts from this plan, and reports what moved. If the plan keeps every rule, the result is never worse.
    pub fn previous(self, plan: impl Into<StoredPlan>) -> Self {
        Self { previous: Some(Arc::new(plan.into())), ..self }
    }

    /// Replans an assembly tree at this moment: what the previous plan has started stays, nothing else starts earlier,
    /// and few operations move.
    pub fn now(self, now: impl Into<Moment>) -> Self {
        Self { now: Some(now.into()), ..self }
    }

    /// Whether a replan may move any number of operations.
    pub fn reoptimise(self, reoptimises: bool) -> Self {
        Self { options: self.options.reoptimise(reoptimises), ..self }
    }

    /// Ranks the goals of an assembly tree.
    pub fn goals(self, goals: impl IntoIterator<Item = Goal>) -> Self {
        Self { options: self.options.goals(goals), ..self }
    }

    /// Starts an assembly tree's work as late as it can while each order ends this long before it is due.
    pub fn just_in_time(self, buffer: Buffer) -> Self {
        Self { buffer: Some(buffer), ..self }
    }

    /// Keeps one point of a Pareto front, counting from 1, the fewest tardy products. Past the end it is the last.
    pub fn point(self, number: usize) -> Self {
        Self { point: Some(number), ..self }
    }

    /// Lets this switch end the search, which still returns its best plan.
    pub fn stop(self, stop: Stop) -> Self {
        Self { options: self.options.stop(stop), ..self }
    }

    /// Calls `listener`, from any search thread, whenever the best value or the bound improves.
    pub fn on_progress(self, listener: impl Fn(Progress, Clock) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    pub(crate) fn coverage(&self) -> Coverage<'_> {
        let plan = self.previous.as_deref().map(StoredPlan::schedule);
        Coverage { plan, now: self.now, is_just_in_time: self.buffer.is_some() }
    }
}

impl fmt::Debug for SolveOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("SolveOptions");
        fields.field("method", &self.method).field("time_limit", &self.time_limit).finish_non_exhaustive()
    }
}
