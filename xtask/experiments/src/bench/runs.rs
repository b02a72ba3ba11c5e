//! The benchmark's runs: found in a store, or done now, one at a time.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};

use super::cp_sat;
use crate::dialogue::Dialogue;
use crate::job::{Job, Record};
use crate::report::Report;
use crate::results::runs_csv;
use crate::runner::Message;
use crate::store::{Line, Store, read_lines};

pub(super) struct Runs {
    store: Store,
    earlier: HashMap<String, Line>,
    reused_builds: BTreeSet<String>,
    done: Vec<(Job, Record)>,
    pub(super) failures: Vec<String>,
}

impl Runs {
    pub(super) fn new(store: Store, reuse: Option<&Path>) -> Result<Self> {
        let lines = reuse.map(|folder| read_lines(&folder.join("results"))).transpose();
        let lines = lines.context("--reuse takes the --out of an earlier benchmark")?;
        let earlier = lines.into_iter().flatten().map(|line| (line.key.clone(), line)).collect();
        Ok(Self { store, earlier, reused_builds: BTreeSet::new(), done: Vec::new(), failures: Vec::new() })
    }

    /// The result, or none if the run failed.
    pub(super) fn get(&mut self, job: Job) -> Result<Option<Record>> {
        let execute = if job.method == cp_sat::METHOD { cp_sat::execute } else { Job::attempt };
        self.get_by(job, execute)
    }

    /// The same from a process of its own, with that process's peak memory.
    pub(super) fn get_apart(&mut self, job: Job) -> Result<Option<Record>> {
        self.get_by(job, execute_apart)
    }

    fn get_by(&mut self, job: Job, execute: fn(&Job) -> Result<Record>) -> Result<Option<Record>> {
        let key = job.key();
        let record = match (self.store.get(&key), self.earlier.get(&key).filter(|_| job.method != "auto")) {
            (Some(record), _) => record.clone(),
            (None, Some(line)) => {
                self.reused_builds.insert(line.build.clone());
                line.record.clone()
            }
            (None, None) => {
                eprintln!("{}, {}", job.name(), job.limit);
                match execute(&job) {
                    Ok(record) => self.store.add(key, record.clone()).map(|()| record)?,
                    // A paper's method has no result on a problem that the paper did not study.
                    Err(error) if job.method != cp_sat::METHOD && format!("{error:#}").contains("does not model") => {
                        return Ok(None);
                    }
                    Err(error) => {
                        self.failures.push(format!("{}: {error:#}", job.name()));
                        return Ok(None);
                    }
                }
            }
        };
        self.done.push((job, record.clone()));
        Ok(Some(record))
    }

    /// Where the results came from, and which are missing.
    pub(super) fn write_notes(&self, report: &mut Report) -> Result<()> {
        if !self.reused_builds.is_empty() {
            let builds = Vec::from_iter(self.reused_builds.iter().cloned()).join(", ");
            report.section("Reused results", &format!("Rivals' results were made earlier, by build {builds}."));
        }
        if !self.failures.is_empty() {
            report.section("Failed runs", &format!("- {}", self.failures.join("\n- ")));
        }
        report.file("runs.csv", runs_csv(self.done.iter().map(|(job, record)| (job, record)), true)?);
        Ok(())
    }
}

fn execute_apart(job: &Job) -> Result<Record> {
    let mut runner = Dialogue::start("the runner", Command::new(std::env::current_exe()?).arg("work"))?;
    runner.send(job)?;
    match runner.receive()? {
        Message::Done { record, .. } => Ok(record),
        Message::Failed { cause, .. } => bail!(cause),
        _ => bail!("the runner gave no result"),
    }
}
