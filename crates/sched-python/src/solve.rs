//! A search runs on a thread of its own, so that Python's thread can take signals and call back.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyKeyboardInterrupt, PyStopIteration};
use pyo3::prelude::*;
use sched::{Decimal, Dialect, Error, Goal, InputError, Moment, Progress, Schedule, SolveOptions, Stop, StoredPlan};
use serde::Deserialize;

use crate::errors::{finished, parse};
use crate::read;

/// How long a Ctrl-C can go unnoticed.
const POLLING: Duration = Duration::from_millis(40);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

#[derive(Deserialize)]
struct Settings {
    method: String,
    parameters: Vec<(String, String)>,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    seed: u64,
    threads: usize,
    now: Option<String>,
    reoptimise: bool,
    goals: Vec<String>,
    just_in_time: Option<String>,
}

pub(crate) fn options(json: &str, previous: Option<GivenPlan>) -> Result<SolveOptions, Error> {
    let settings: Settings = parse(json)?;
    let goals: Vec<Goal> = settings.goals.iter().map(|goal| goal.parse()).collect::<Result<_, _>>()?;
    let mut options = SolveOptions::new().method(settings.method).seed(settings.seed).threads(settings.threads);
    options = settings.parameters.iter().fold(options, |options, (name, value)| options.set(name, value));
    options = settings.iterations.into_iter().fold(options, SolveOptions::iterations);
    if let Some(seconds) = settings.time_limit {
        let refusal = |_| InputError::new("time_limit", format!("it is {seconds}"), "give 0 or more seconds");
        options = options.time_limit(Duration::try_from_secs_f64(seconds).map_err(refusal)?);
    }
    if let Some(now) = &settings.now {
        options = options.now(Moment::parse(now, &Dialect::new())?);
    }
    if let Some(buffer) = &settings.just_in_time {
        options = options.just_in_time(buffer.parse()?);
    }
    if let Some(previous) = previous {
        options = options.previous(previous.open()?);
    }
    Ok(options.reoptimise(settings.reoptimise).goals(goals))
}

/// The plan, and whether a `KeyboardInterrupt` ended the search. `callback` gets the best value, the bound and the
/// seconds so far, and ends the search by raising `StopIteration`.
pub(crate) fn run(
    py: Python<'_>,
    instance: &sched::Instance,
    options: SolveOptions,
    callback: Option<&Bound<'_, PyAny>>,
) -> PyResult<(sched::Plan, bool)> {
    let (stop, began, (sender, receiver)) = (Stop::new(), Instant::now(), mpsc::channel::<(Progress, Duration)>());
    let options =
        options.stop(stop.clone()).on_progress(move |progress, _| _ = sender.send((progress, began.elapsed())));
    let (instance, receiver) = (instance.clone(), Mutex::new(receiver));
    let search = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || instance.solve(&options))?;
    let (mut raised, mut told) = (None::<PyErr>, (None, None));
    loop {
        // Of the improvements that came meanwhile, the last says it all. The channel closes as the search ends.
        let latest = py.detach(|| {
            let receiver = receiver.lock().unwrap_or_else(PoisonError::into_inner);
            receiver.recv_timeout(POLLING).map(|first| receiver.try_iter().last().unwrap_or(first))
        });
        let mut step = py.check_signals();
        match (latest, callback.filter(|_| raised.is_none() && step.is_ok())) {
            (Ok((Progress { best, bound, .. }, elapsed)), Some(callback)) if (best, bound) != told => {
                told = (best, bound);
                let [best, bound] = [best, bound].map(|value| value.map(Decimal::to_f64));
                step = callback.call1((best, bound, elapsed.as_secs_f64())).map(drop);
            }
            _ => {}
        }
        if let Err(error) = step {
            stop.request();
            // A second interrupt does not wait for a method that is slow to stop.
            if raised.is_some() {
                return Err(error);
            }
            raised = Some(error);
        }
        if matches!(latest, Err(RecvTimeoutError::Disconnected)) {
            break;
        }
    }
    let plan = finished(py, py.detach(|| search.join()));
    match raised {
        Some(error) if error.is_instance_of::<PyKeyboardInterrupt>(py) => Ok((plan?, true)),
        Some(error) if !error.is_instance_of::<PyStopIteration>(py) => Err(error),
        _ => Ok((plan?, false)),
    }
}

/// A plan as the package hands it over.
#[derive(FromPyObject)]
pub(crate) enum GivenPlan {
    /// A path, and the options to read it with.
    File(PathBuf, String),
    Json(String),
}

impl GivenPlan {
    pub(crate) fn open(&self) -> Result<StoredPlan, Error> {
        match self {
            Self::File(path, options) => StoredPlan::open(path, &read::options(options)?),
            Self::Json(text) => Ok(Schedule::from_json(text)?.into()),
        }
    }
}
