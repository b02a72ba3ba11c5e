//! Rust's errors and panics as the package's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;
use sched::{Error, InputError};
use serde::de::DeserializeOwned;

/// Runs `work` without the GIL.
pub(crate) fn guarded<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    finished(py, py.detach(|| catch_unwind(AssertUnwindSafe(work))))
}

pub(crate) fn finished<T>(py: Python<'_>, outcome: std::thread::Result<Result<T, Error>>) -> PyResult<T> {
    let errors = || py.import("sched_solver._errors");
    let exception = match outcome {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => {
            let faults = Vec::from_iter(error.faults().into_iter().map(|own| (own.place, own.cause, own.remedy)));
            let broken = Vec::from_iter(error.violations().iter().map(|own| (own.rule, own.message.as_str())));
            let errno = error.io_error().map(|cause| cause.raw_os_error().unwrap_or(0));
            errors()?.call_method1("exception_for", (error.to_string(), error.file(), faults, broken, errno))?
        }
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let message = format!("sched failed ({}); please report this with the instance", text.unwrap_or("a panic"));
            errors()?.call_method1("SolverError", (message,))?
        }
    };
    Err(PyErr::from_value(exception))
}

/// Reads what the package wrote. Its types are checked there, so this fails only on a value out of range.
pub(crate) fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    serde_json::from_str(json).map_err(|error| {
        let cause = error.to_string().split(" at line ").next().unwrap_or_default().to_owned();
        InputError::new("the options", cause, "correct it").into()
    })
}
