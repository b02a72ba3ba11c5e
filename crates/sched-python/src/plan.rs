//! The plan.

use std::path::PathBuf;

use pyo3::prelude::*;
use sched::{FileKind, Schedule};
use serde_json::json;

use crate::errors::guarded;
use crate::instance::Instance;

#[pyclass(frozen, module = "sched_solver._native")]
pub(crate) struct Plan(pub(crate) sched::Plan);

impl Plan {
    fn json<T: serde::Serialize>(
        &self,
        py: Python<'_>,
        part: impl FnOnce(&sched::Plan) -> T + Send,
    ) -> PyResult<String> {
        guarded(py, || Ok(json!(part(&self.0)).to_string()))
    }

    fn text(&self, py: Python<'_>, kind: FileKind) -> PyResult<String> {
        guarded(py, || Ok(String::from_utf8_lossy(&self.0.report().render(kind)?).into_owned()))
    }
}

#[pymethods]
impl Plan {
    /// The instance as it was exploded for this plan.
    fn instance(&self) -> Instance {
        Instance(self.0.instance().clone())
    }

    fn schedule(&self, py: Python<'_>) -> PyResult<String> {
        guarded(py, || Ok(self.0.schedule().to_json()))
    }

    fn compared_schedules(&self, py: Python<'_>) -> PyResult<[Option<String>; 2]> {
        guarded(py, || Ok(self.0.compared_schedules().map(|schedule| schedule.map(Schedule::to_json))))
    }

    fn gap(&self) -> Option<f64> {
        self.0.schedule().gap()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn point(&self, index: usize) -> Option<Self> {
        self.0.point(index).map(Self)
    }

    fn orders(&self, py: Python<'_>) -> PyResult<String> {
        self.json(py, sched::Plan::orders)
    }

    fn why_late(&self, py: Python<'_>) -> PyResult<String> {
        self.json(py, sched::Plan::why_late)
    }

    fn utilisation(&self, py: Python<'_>) -> PyResult<String> {
        self.json(py, sched::Plan::utilisation)
    }

    fn changes(&self, py: Python<'_>) -> PyResult<String> {
        self.json(py, sched::Plan::changes)
    }

    fn figures(&self, py: Python<'_>) -> PyResult<Vec<(String, String)>> {
        guarded(py, || Ok(self.0.report().figures()))
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        self.text(py, FileKind::Svg)
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.text(py, FileKind::Html)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        guarded(py, || self.0.save(path))
    }
}
