//! What a method is handed, and what it hands back.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::Random;
use crate::{Clock, Decimal, Goal, Options, Progress, Schedule, Settings, SolveError, Stop, Task};

/// How long `auto` searches when the caller sets no limit.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(3);
const LONGEST_TIME_LIMIT: Duration = Duration::from_secs(100 * 365 * 86_400);
const MOST_THREADS: usize = 256;
/// What checking and writing a task costs, which the search must leave time for.
const SECONDS_PER_TASK: f64 = 4e-6;
/// A meter aims to read the clock about this often.
const READING_INTERVAL: Duration = Duration::from_micros(200);

/// The function behind a method.
pub type Runner<P> = fn(&P, &Run<'_>) -> Result<Outcome, SolveError>;

/// A method's answer, not yet checked.
#[derive(Debug)]
pub enum Outcome {
    /// One schedule, or those of a front in order.
    Found {
        /// The tasks of each.
        points: Vec<Vec<Task>>,
        /// A proved bound on the first objective.
        bound: Option<Decimal>,
        /// Whether it is proved that nothing is better.
        optimal: bool,
    },
    /// The proof, in words, that no schedule exists.
    Infeasible(String),
    /// Why no schedule was found.
    Unknown(String),
}

impl Outcome {
    /// One schedule.
    pub fn one(tasks: Vec<Task>, bound: Option<Decimal>, optimal: bool) -> Self {
        Self::Found { points: vec![tasks], bound, optimal }
    }
}

/// One call of a method.
#[derive(Debug)]
pub struct Run<'a> {
    options: &'a Options,
    settings: Settings,
    started: Instant,
    maximises: bool,
    /// On the instance's clock.
    warm_start: Option<Schedule>,
    progress: Mutex<Progress>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(options: &'a Options, settings: Settings, maximises: bool, clock: Clock) -> Self {
        let started = options.started.unwrap_or_else(Instant::now);
        let warm_start = options.warm_start.as_deref().map(|plan| plan.on_clock(clock));
        Self { options, settings, started, maximises, warm_start, progress: Mutex::default() }
    }

    /// The method's parameters.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The caller's seed.
    pub fn seed(&self) -> u64 {
        self.options.seed
    }

    /// One of the seed's random streams.
    pub fn random(&self, stream: usize) -> Random {
        Random::new(self.options.seed, stream as u64)
    }

    /// How many threads may work.
    pub fn threads(&self) -> usize {
        let threads = self.options.threads.or_else(|| std::thread::available_parallelism().ok());
        threads.map_or(1, NonZeroUsize::get).min(MOST_THREADS)
    }

    /// The plan to start from.
    pub fn warm_start(&self) -> Option<&Schedule> {
        self.warm_start.as_ref()
    }

    /// The moment of replanning.
    pub fn now(&self) -> Option<Decimal> {
        self.options.now
    }

    /// Whether a replan may move operations freely.
    pub fn reoptimises(&self) -> bool {
        self.options.reoptimises
    }

    /// Every goal, in the caller's order.
    pub fn goals(&self) -> Vec<Goal> {
        let mut goals = Vec::new();
        for &goal in self.options.goals.iter().chain(Goal::ALL) {
            if !goals.contains(&goal) {
                goals.push(goal);
            }
        }
        goals
    }

    /// The buffer before due times, if work is to start as late as it can.
    pub fn just_in_time(&self) -> Option<Decimal> {
        self.options.just_in_time
    }

    /// The wall time used.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Options for a method that this one calls: the same seed, threads and stop switch.
    pub fn nested_options(&self) -> Options {
        let Options { threads, seed, stop, warm_start, .. } = self.options.clone();
        Options { threads, seed, stop, warm_start, ..Options::new() }
    }

    /// The caller's limits, or a few seconds if there are none, less the time to write this many tasks.
    pub fn anytime_budget(&self, tasks: usize) -> Budget {
        self.budget_or_time(DEFAULT_TIME_LIMIT, tasks)
    }

    /// The caller's limits, or the method's own time limit if there are none.
    pub fn budget_or_time(&self, own_limit: Duration, tasks: usize) -> Budget {
        let Options { time_limit, iterations, .. } = *self.options;
        self.budget(time_limit.or(iterations.is_none().then_some(own_limit)), iterations, tasks)
    }

    /// The caller's limits, or the method's own number of steps if there are none.
    pub fn budget_or_steps(&self, own_steps: u64, tasks: usize) -> Budget {
        let Options { time_limit, iterations, .. } = *self.options;
        self.budget(time_limit, iterations.or(time_limit.is_none().then_some(own_steps)), tasks)
    }

    /// The caller's limits alone, for a method that ends by itself.
    pub fn limits(&self, tasks: usize) -> Budget {
        self.budget(self.options.time_limit, self.options.iterations, tasks)
    }

    fn budget(&self, time_limit: Option<Duration>, steps: Option<u64>, tasks: usize) -> Budget {
        let reserve = Duration::from_secs_f64(0.005 + tasks as f64 * SECONDS_PER_TASK);
        let deadline = time_limit
            .map(|limit| self.started + limit.min(LONGEST_TIME_LIMIT).saturating_sub(reserve.min(limit / 4 * 3)));
        self.publish(|progress| std::mem::replace(&mut progress.deadline, deadline) != deadline);
        Budget { began: Instant::now(), deadline, steps, stop: self.options.stop.clone() }
    }

    /// Tells the listener of a schedule with this first objective, if it is the best so far.
    pub fn found(&self, value: Decimal) {
        self.found_in(None, value);
    }

    /// The same, with the iteration that found it.
    pub fn found_in(&self, iteration: Option<u64>, value: Decimal) {
        self.publish(|progress| {
            let is_better = progress.best.is_none_or(|best| if self.maximises { value > best } else { value < best });
            if is_better {
                tracing::debug!(best = %value, "found a better schedule");
                (progress.best, progress.best_iteration) = (Some(value), iteration);
            }
            is_better
        });
    }

    /// Tells the listener of a proved bound.
    pub fn proved(&self, bound: Decimal) {
        tracing::info!(%bound, "proved a bound");
        self.publish(|progress| progress.bound.replace(bound) != Some(bound));
    }

    fn publish(&self, update: impl FnOnce(&mut Progress) -> bool) {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        if update(&mut progress)
            && let Some(listener) = &self.options.listener
        {
            listener(*progress);
        }
    }
}

/// How long a search may go on: until a deadline, for a number of steps, or whichever comes first.
#[derive(Clone, Debug)]
pub struct Budget {
    began: Instant,
    deadline: Option<Instant>,
    steps: Option<u64>,
    stop: Stop,
}

impl Budget {
    /// Whether the clock has a say. If not, the result must not depend on it.
    pub fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    /// The limit on steps.
    pub fn steps(&self) -> Option<u64> {
        self.steps
    }

    /// The time until the deadline.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the caller asked to stop.
    pub fn is_stopped(&self) -> bool {
        self.stop.is_requested()
    }

    /// Whether the time is up or the caller asked to stop.
    pub fn is_over(&self) -> bool {
        self.is_past(1.0)
    }

    /// Whether this share of the time is used or the caller asked to stop.
    pub fn is_past(&self, share: f64) -> bool {
        self.is_stopped() || self.time_share(Instant::now()) >= share
    }

    fn time_share(&self, now: Instant) -> f64 {
        self.deadline.map_or(0.0, |deadline| {
            if now >= deadline { 1.0 } else { (now - self.began).div_duration_f64(deadline - self.began) }
        })
    }

    /// A budget that ends after this share of the time that is left.
    pub fn shortened(&self, share: f64) -> Self {
        let began = Instant::now();
        Self { began, deadline: self.time_left().map(|left| began + left.mul_f64(share)), ..self.clone() }
    }

    /// The same time, with at most this many steps.
    pub fn capped(&self, most: u64) -> Self {
        Self { steps: Some(self.steps.map_or(most, |steps| steps.min(most))), ..self.clone() }
    }

    /// The same limits, with shares of time counted from now.
    pub fn restarted(&self) -> Self {
        Self { began: Instant::now(), ..self.clone() }
    }

    /// A counter of one thread's steps against this budget.
    pub fn meter(&self) -> Meter {
        let (budget, last_reading) = (self.clone(), Instant::now());
        Meter {
            budget,
            settled: Stop::new(),
            taken: 0,
            next_reading: 0,
            stride: 1,
            last_reading,
            used: 0.0,
            until: 1.0,
        }
    }
}

/// Counts one thread's steps, and reads the clock only now and then.
#[derive(Clone, Debug)]
pub struct Meter {
    budget: Budget,
    settled: Stop,
    taken: u64,
    next_reading: u64,
    stride: u64,
    last_reading: Instant,
    used: f64,
    until: f64,
}

impl Meter {
    /// Takes a step, unless the budget or the present round is used up.
    #[inline]
    pub fn step(&mut self) -> bool {
        self.take(1)
    }

    /// Takes several steps at once, unless the budget or the present round is used up.
    #[inline]
    pub fn take(&mut self, steps: u64) -> bool {
        let may_go_on = self.taken < self.next_reading || self.read();
        self.taken += if may_go_on { steps } else { 0 };
        may_go_on
    }

    #[cold]
    fn read(&mut self) -> bool {
        let now = Instant::now();
        let step_share = self.budget.steps.map_or(0.0, |steps| self.step_share(steps));
        self.used = self.budget.time_share(now).max(step_share);
        if self.budget.is_stopped() || self.settled.is_requested() {
            self.used = 1.0;
        }
        if self.used >= self.until {
            return false;
        }
        let is_quick = now - std::mem::replace(&mut self.last_reading, now) < READING_INTERVAL;
        self.stride = if is_quick { (self.stride * 2).min(4096) } else { (self.stride / 4).max(1) };
        let last_step = self.budget.steps.map_or(u64::MAX, |steps| self.last_step(steps));
        self.next_reading = (self.taken + self.stride).min(last_step);
        true
    }

    /// Where this round ends. The clock decides how often `read` runs, so this must not depend on it.
    fn last_step(&self, steps: u64) -> u64 {
        ((self.until * steps as f64).ceil() as u64).min(steps)
    }

    fn step_share(&self, steps: u64) -> f64 {
        let share = self.taken as f64 / steps.max(1) as f64;
        if self.taken >= self.last_step(steps) { share.max(self.until) } else { share.min(self.until.next_down()) }
    }

    /// The share of the whole budget that is used, from 0 to 1.
    #[inline]
    pub fn used(&self) -> f64 {
        match self.budget.steps {
            Some(steps) if !self.budget.is_timed() => (self.taken as f64 / steps.max(1) as f64).min(1.0),
            _ => self.used.min(1.0),
        }
    }

    /// The steps taken so far.
    pub fn taken(&self) -> u64 {
        self.taken
    }

    /// Whether the time is up or the caller asked to stop; for long steps to look at as they go.
    pub fn is_over(&self) -> bool {
        self.budget.is_over()
    }

    /// Ends this thread's search, because its answer is proved best. Other islands end too where the clock has a say;
    /// where it has none they finish their round, so that the result is the same on any number of threads.
    pub fn settle(&mut self) {
        self.settled.request();
        self.next_reading = 0;
    }

    pub(super) fn is_settled(&self) -> bool {
        self.settled.is_requested()
    }

    pub(super) fn is_spent(&self) -> bool {
        self.budget.is_over() || self.budget.steps.is_some_and(|steps| self.taken >= steps)
    }

    pub(super) fn twin(&self) -> Self {
        Self { settled: if self.budget.is_timed() { self.settled.clone() } else { Stop::new() }, ..self.clone() }
    }

    pub(super) fn start_round(&mut self, until: f64) {
        (self.until, self.next_reading, self.stride) = (until.min(1.0), 0, 1);
    }
}
