//! What a caller hands to a solve.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Decimal, Goal, Schedule};

/// A switch that ends a search from another thread. The search still returns its best schedule.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds a clone of this switch to end.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`request`](Self::request) was called.
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The state of a running search.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The best value of the first objective so far.
    pub best: Option<Decimal>,
    /// The iteration that found it, if the method tells.
    pub best_iteration: Option<u64>,
    /// The best proved bound on it so far.
    pub bound: Option<Decimal>,
    /// When the search will end at the latest, if a time limit applies.
    pub deadline: Option<Instant>,
}

pub(crate) type Listener = Arc<dyn Fn(Progress) + Send + Sync>;

/// Limits and settings of one solve. The defaults are all cores, seed 0 and the method's own stopping rule.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) time_limit: Option<Duration>,
    pub(crate) iterations: Option<u64>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) seed: u64,
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) stop: Stop,
    pub(crate) listener: Option<Listener>,
    pub(crate) started: Option<Instant>,
    pub(crate) warm_start: Option<Arc<Schedule>>,
    pub(crate) now: Option<Decimal>,
    pub(crate) reoptimises: bool,
    pub(crate) goals: Vec<Goal>,
    pub(crate) just_in_time: Option<Decimal>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the search after this much wall time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends the search after this many of the method's steps. With no time limit, a seed then gives the same tasks
    /// whatever the number of threads.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Uses at most this many threads; 0 is all cores.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Seeds the random streams.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets one of the method's [`Parameter`](crate::Parameter)s.
    pub fn set(mut self, name: &str, value: impl fmt::Display) -> Self {
        self.settings.push((name.to_owned(), value.to_string()));
        self
    }

    /// Lets this switch end the search.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Calls `listener`, from any search thread, whenever the best value or the bound improves.
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Counts the time limit from this instant instead of from the call, so that it can cover reading.
    pub fn started_at(self, started: Instant) -> Self {
        Self { started: Some(started), ..self }
    }

    /// Starts the search from this plan. If the plan keeps every rule, the result is never worse than it.
    pub fn warm_start(self, plan: Schedule) -> Self {
        Self { warm_start: Some(Arc::new(plan)), ..self }
    }

    /// Replans at this moment: what the [`warm_start`](Self::warm_start) plan has started stays, and nothing else
    /// starts earlier. The bound and the status then speak of such plans. Only an assembly tree's `auto` can.
    /// An operation changes its machine or its place in the queue only for the sake of the first goal.
    pub fn now(self, now: impl Into<Decimal>) -> Self {
        Self { now: Some(now.into()), ..self }
    }

    /// Whether a replan may move any number of operations for any goal.
    pub fn reoptimise(self, reoptimises: bool) -> Self {
        Self { reoptimises, ..self }
    }

    /// Ranks the goals of an assembly tree's `auto`. Those left out follow in the order of [`Goal::ALL`].
    pub fn goals(self, goals: impl IntoIterator<Item = Goal>) -> Self {
        Self { goals: goals.into_iter().collect(), ..self }
    }

    /// Has an assembly tree's `auto` start work as late as it can while each order still ends `buffer` before it is
    /// due. No order's tardiness grows by that, and the makespan is no goal.
    pub fn just_in_time(self, buffer: impl Into<Decimal>) -> Self {
        Self { just_in_time: Some(buffer.into()), ..self }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("iterations", &self.iterations)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
