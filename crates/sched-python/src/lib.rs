//! `sched_solver._native`. Options and results cross as JSON, and the package in `python/` gives them their types.

mod errors;
mod instance;
mod plan;
mod read;
mod solve;

use std::ffi::OsString;

use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::errors::guarded;

/// A family's methods.
#[pyfunction]
fn methods(py: Python<'_>, name: &str) -> PyResult<String> {
    let parameters = |all: &[sched::Parameter]| -> Value {
        let one =
            |own: &sched::Parameter| json!({"name": own.name(), "default": own.default_value(), "about": own.about()});
        all.iter().map(one).collect()
    };
    guarded(py, || {
        let methods = name.parse::<sched::Family>()?.methods().into_iter().map(|method| {
            json!({
                "name": method.name, "about": method.about, "needs_highs": method.needs_highs,
                "parameters": parameters(method.parameters),
            })
        });
        Ok(Value::from_iter(methods).to_string())
    })
}

/// Runs the `sched` command, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    guarded(py, || Ok(sched_cli::run(arguments)))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<plan::Plan>()?;
    module.add_function(wrap_pyfunction!(methods, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(read::load, module)?)?;
    module.add_function(wrap_pyfunction!(read::template, module)?)
}
