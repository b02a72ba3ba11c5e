//! The instance.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use sched::{Dialect, Family, Files, Moment, Schedule, Source};
use serde_json::json;

use crate::errors::guarded;
use crate::plan::Plan;
use crate::solve::GivenPlan;
use crate::{read, solve};

#[pyclass(frozen, module = "sched_solver._native")]
pub(crate) struct Instance(pub(crate) sched::Instance);

#[pymethods]
impl Instance {
    #[staticmethod]
    fn from_files(
        py: Python<'_>,
        name: &str,
        is_folder: bool,
        entries: Vec<(String, PyBackedBytes)>,
        options: &str,
    ) -> PyResult<Self> {
        guarded(py, || {
            let mut entries: Vec<_> = entries.iter().map(|(name, bytes)| (name.clone(), bytes.to_vec())).collect();
            let files = match is_folder {
                true => Files::folder(name, entries),
                false => Files::one(name, entries.pop().unwrap_or_default().1),
            };
            Source::from_files(files, &read::options(options)?)?.protecting(name).instance().map(Self)
        })
    }

    #[staticmethod]
    fn from_tables(py: Python<'_>, name: &str, tables: &str, options: &str) -> PyResult<Self> {
        guarded(py, || Source::from_book(name, &read::book(tables)?, &read::options(options)?)?.instance().map(Self))
    }

    #[staticmethod]
    fn generate(py: Python<'_>, family: &str, settings: Vec<(String, String)>, seed: u64) -> PyResult<Self> {
        guarded(py, || family.parse::<Family>()?.generate(&settings, seed).map(Self))
    }

    #[staticmethod]
    fn example(py: Python<'_>, family: &str) -> PyResult<Self> {
        guarded(py, || Ok(Self(family.parse::<Family>()?.example())))
    }

    fn header(&self, py: Python<'_>) -> PyResult<String> {
        let (instance, clock) = (&self.0, self.0.clock());
        guarded(py, || {
            let header = json!({
                "family": instance.family().name(), "title": instance.title(), "size": instance.describe(),
                "notes": instance.notes(), "start": clock.start(), "time_unit": clock.unit(),
                "is_workbook": instance.workshop().is_some(),
            });
            Ok(header.to_string())
        })
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        guarded(py, || Ok(self.0.to_json()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        guarded(py, || self.0.save(path))
    }

    /// The plan, and whether the search was interrupted.
    fn solve(
        &self,
        py: Python<'_>,
        options: &str,
        previous: Option<GivenPlan>,
        callback: Option<Bound<'_, PyAny>>,
    ) -> PyResult<(Plan, bool)> {
        let options = guarded(py, || solve::options(options, previous))?;
        solve::run(py, &self.0, options, callback.as_ref()).map(|(plan, is_interrupted)| (Plan(plan), is_interrupted))
    }

    fn check(&self, py: Python<'_>, plan: GivenPlan, now: Option<&str>) -> PyResult<Plan> {
        guarded(py, || {
            let now = now.map(|text| Moment::parse(text, &Dialect::new())).transpose()?;
            self.0.check_at(plan.open()?, now).map(Plan)
        })
    }

    fn restore(&self, py: Python<'_>, schedule: &str, previous: Option<&str>, kept: Option<&str>) -> PyResult<Plan> {
        guarded(py, || {
            let [previous, kept] = [previous, kept].map(|text| text.map(Schedule::from_json).transpose());
            self.0.restore(Schedule::from_json(schedule)?, [previous?, kept?]).map(Plan)
        })
    }
}
