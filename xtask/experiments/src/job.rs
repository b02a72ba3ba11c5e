//! One independent, seeded run, and its result.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use sched::{Family, SolveOptions, Status, Task};
use serde::{Deserialize, Serialize};

use crate::subject::{Subject, digest, parse_settings};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Limit {
    Steps(u64),
    Seconds(f64),
    /// The method's own stopping rule.
    Own,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    /// The part of the experiment that it belongs to.
    pub(crate) part: String,
    pub(crate) subject: Arc<Subject>,
    /// The method as the tables name it.
    pub(crate) label: String,
    pub(crate) method: String,
    pub(crate) settings: String,
    pub(crate) seed: u64,
    pub(crate) limit: Limit,
    /// One in every reproduction, so that timed runs are fair beside one another.
    pub(crate) threads: usize,
    pub(crate) expected_seconds: f64,
    /// Whether the result keeps its tasks and its history, for figures.
    keeps_details: bool,
}

/// A job with its key.
pub(crate) type Keyed<'a> = (&'a String, &'a Job);

/// A run's result. Its schedule passed the checker, which computed the values.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) status: Status,
    /// The objective values of the schedule, or of each point of its front. Empty if there is no schedule.
    pub(crate) points: Vec<Vec<f64>>,
    pub(crate) bound: Option<f64>,
    pub(crate) seconds: f64,
    /// When the search found its best, which leaves out the bound and the check.
    pub(crate) seconds_to_best: f64,
    /// Of the runner, if the run was given to one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) peak_megabytes: Option<f64>,
    /// Seconds and value of each improvement.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) history: Vec<(f64, f64)>,
    /// Iteration and value of each improvement, if the method tells.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) iterations: Vec<(f64, f64)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) tasks: Vec<Task>,
}

impl Record {
    /// The first objective.
    pub(crate) fn value(&self) -> Option<f64> {
        self.points.first()?.first().copied()
    }

    pub(crate) fn is_optimal(&self) -> bool {
        self.status == Status::Optimal
    }
}

impl Job {
    pub(crate) fn new(part: &str, subject: &Arc<Subject>, method: &str, limit: Limit) -> Self {
        Self {
            part: part.into(),
            subject: Arc::clone(subject),
            label: method.into(),
            method: method.into(),
            settings: String::new(),
            seed: 0,
            limit,
            threads: 1,
            expected_seconds: if let Limit::Seconds(seconds) = limit { seconds } else { 0.005 },
            keeps_details: false,
        }
    }

    pub(crate) fn labelled(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// `settings` is a list like `width=5 start=none`.
    pub(crate) fn with(self, settings: impl Into<String>) -> Self {
        Self { settings: settings.into(), ..self }
    }

    pub(crate) fn limited(self, limit: Limit) -> Self {
        Self { limit, ..self }
    }

    pub(crate) fn on_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(crate) fn expecting(self, expected_seconds: f64) -> Self {
        Self { expected_seconds, ..self }
    }

    pub(crate) fn keeping_details(self) -> Self {
        Self { keeps_details: true, ..self }
    }

    /// The same run with each of the first `count` seeds.
    pub(crate) fn seeds(self, count: u64) -> impl Iterator<Item = Self> {
        (0..count).map(move |seed| Self { seed, ..self.clone() })
    }

    /// Stands for everything that decides the result.
    pub(crate) fn key(&self) -> String {
        digest(&(
            &self.subject.digest,
            &self.method,
            &self.settings,
            self.seed,
            self.limit,
            self.threads,
            self.keeps_details,
        ))
    }

    pub(crate) fn name(&self) -> String {
        format!("{}: {} on {}, seed {}", self.part, self.label, self.subject.label, self.seed)
    }

    pub(crate) fn calls_highs(&self) -> bool {
        let methods = self.subject.family.parse().map(Family::methods).unwrap_or_default();
        methods.iter().any(|method| method.needs_highs && method.name == self.method)
    }

    /// Does the run. One that panics fails alone.
    pub(crate) fn attempt(&self) -> Result<Record> {
        std::panic::catch_unwind(|| self.execute()).unwrap_or_else(|_| Err(anyhow!("it panicked")))
    }

    fn execute(&self) -> Result<Record> {
        let (instance, options) = (self.subject.open()?, SolveOptions::new().method(&self.method));
        let options = match self.limit {
            Limit::Steps(steps) => options.iterations(steps),
            Limit::Seconds(seconds) => options.time_limit(Duration::from_secs_f64(seconds)),
            Limit::Own => options,
        };
        let options =
            parse_settings(&self.settings).iter().fold(options, |options, (key, value)| options.set(key, value));
        let history = Arc::new(Mutex::new(Vec::<((f64, f64), Option<u64>)>::new()));
        let (log, began) = (Arc::clone(&history), Instant::now());
        let options = options.threads(self.threads).seed(self.seed).on_progress(move |progress, _| {
            let (mut log, best) =
                (log.lock().unwrap_or_else(PoisonError::into_inner), progress.best.map(|best| best.to_f64()));
            if best != log.last().map(|last| last.0.1) {
                log.extend(best.map(|best| ((began.elapsed().as_secs_f64(), best), progress.best_iteration)));
            }
        });
        let plan = match instance.solve(&options) {
            Err(error) if error.to_string().starts_with("the MILP would") => {
                return Ok(Record { status: Status::Unknown, ..Record::default() });
            }
            solved => solved?,
        };
        let schedule = plan.schedule();
        let log = std::mem::take(&mut *history.lock().unwrap_or_else(PoisonError::into_inner));
        let history: Vec<(f64, f64)> = log.iter().map(|entry| entry.0).collect();
        let iterations = log.iter().filter_map(|&((_, best), iteration)| Some((iteration? as f64, best)));
        let top = (schedule.front().is_empty() && schedule.reason().is_none()).then_some(schedule.objective());
        let objectives = top.into_iter().chain(schedule.front().iter().map(|point| &point.objective));
        Ok(Record {
            status: schedule.status(),
            points: objectives.map(|objective| objective.iter().map(|(_, value)| value.to_f64()).collect()).collect(),
            bound: schedule.bound().map(|bound| bound.to_f64()),
            seconds: schedule.seconds(),
            seconds_to_best: history.last().map_or(schedule.seconds(), |last| last.0),
            peak_megabytes: None,
            history: if self.keeps_details { history } else { Vec::new() },
            iterations: iterations.filter(|_| self.keeps_details).collect(),
            tasks: if self.keeps_details { schedule.tasks().to_vec() } else { Vec::new() },
        })
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Steps(steps) => write!(f, "{steps} iterations"),
            Self::Seconds(seconds) => write!(f, "{} s", sched_core::Decimal::from(*seconds)),
            Self::Own => f.write_str("its own rule"),
        }
    }
}
