//! The file that keeps the board's steps, so that a restart loses none.

use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sched::{Dialect, FileKind, Files, InputError, Output, ReadOptions, Schedule};
use sched_core::toolkit::json::{self, Version};
use serde::{Deserialize, Serialize};

use crate::refusal::Refusal;
use crate::scenario::{self, Facts, Scenario};

/// A scenario in the form that is stored.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Step {
    /// What led to it.
    pub(crate) label: String,
    facts: Facts,
    /// XLSX, in Base64.
    workbook: String,
    plan: Schedule,
}

impl Step {
    pub(crate) fn new(label: String, scenario: &Scenario) -> Result<Self, Refusal> {
        let workbook = BASE64_STANDARD.encode(scenario.workshop().to_xlsx()?);
        Ok(Self { label, facts: scenario.facts.clone(), workbook, plan: scenario.plan.schedule().clone() })
    }

    pub(crate) fn set_plan(&mut self, plan: &Schedule) {
        self.plan.clone_from(plan);
    }

    pub(crate) fn scenario(&self, reading: &ReadOptions) -> Result<Scenario, Refusal> {
        let bytes = BASE64_STANDARD.decode(&self.workbook).map_err(|_| Refusal::new("its workbook is damaged"))?;
        // It has the template's layout, whatever the planner's file has.
        let workshop = scenario::read(Files::one("", bytes), &reading.clone().dialect(Dialect::new()))?;
        Scenario::restore(self.facts.clone(), workshop, self.plan.clone().into(), reading)
    }
}

/// The steps that can be undone, the oldest first.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct History {
    version: Version,
    /// The index of the last step that was kept. Those after it are on trial.
    pub(crate) kept: usize,
    pub(crate) steps: Vec<Step>,
}

pub(crate) struct Store {
    output: Output,
    /// What the file held when this board last read or wrote it.
    known: Vec<u8>,
}

impl Store {
    pub(crate) fn open(path: &Path, workbook: Option<&Path>) -> Result<(Self, History), sched::Error> {
        let mut store = Self { output: Output::new(path, &[FileKind::Json], workbook)?, known: Vec::new() };
        if !path.exists() {
            return Ok((store, History::default()));
        }
        store.known.clone_from(&Files::read(path)?.entries()[0].1);
        let text = String::from_utf8_lossy(&store.known).into_owned();
        match json::read::<History>(&text, None) {
            Ok(history) if history.kept < history.steps.len() => Ok((store, history)),
            Ok(_) => Err(store.unusable("it has no step that was kept")),
            Err(error) => Err(store.unusable(&error.faults()[0].cause)),
        }
    }

    /// A file that cannot be read is never written over.
    pub(crate) fn unusable(&self, cause: &str) -> sched::Error {
        let cause = format!("the board's changes cannot be read from it: {cause}");
        InputError::new(self.path().display(), cause, "move it away to start anew, or give another --state").into()
    }

    pub(crate) fn path(&self) -> &Path {
        self.output.path()
    }

    /// It never writes over what another board has kept there.
    pub(crate) fn save(&mut self, history: &History) -> Result<(), sched::Error> {
        if std::fs::read(self.path()).is_ok_and(|held| held != self.known) {
            let remedy = "download your changes, and give each board its own --state";
            return Err(InputError::new(self.path().display(), "another board has written to it", remedy).into());
        }
        let bytes = serde_json::to_vec(history).unwrap_or_default();
        self.output.write_with(|_| Ok(bytes.clone()))?;
        self.known = bytes;
        Ok(())
    }
}
