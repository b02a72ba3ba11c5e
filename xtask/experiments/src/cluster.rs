//! Runs on a Dask cluster, through `xtask/python/dask_driver.py`.

use std::collections::HashMap;

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::dialogue::{Dialogue, python};
use crate::job::{Job, Keyed, Record};
use crate::runner::Message;
use crate::store::BUILD;

/// Short runs travel together up to this expected time, since Dask spends milliseconds on each task.
const BATCH_SECONDS: f64 = 0.25;
const BATCH_RUNS: usize = 50;
/// Enough to keep thousands of slots busy, without the scheduler holding a whole experiment.
const MOST_RUNS_OUT: usize = 50_000;
const ATTEMPTS: u32 = 3;

pub(crate) struct Cluster {
    address: String,
    driver: Dialogue,
    /// How many runs it could do at once when we connected.
    pub(crate) slots: usize,
}

impl Cluster {
    /// If runs are timed, a cluster that would give them less than a core each is refused.
    pub(crate) fn connect(address: &str, is_timed: bool) -> Result<Self> {
        let mut command = python("SCHED_DASK_PYTHON")?;
        command.args(["-m", "dask_driver", address]).arg(std::env::current_exe()?);
        let mut driver = Dialogue::start("the Dask driver", &mut command)?;
        match driver.receive()? {
            Message::Ready { slots, crowded } => {
                ensure!(
                    crowded.is_empty() || !is_timed,
                    "--cluster {address}: {}, which is unfair to timed runs; start workers with one thread for each core",
                    crowded.join(", ")
                );
                if slots == 0 {
                    eprintln!("the scheduler has no workers yet; the runs wait for them");
                }
                Ok(Self { address: address.into(), driver, slots })
            }
            Message::Broken(cause) => {
                bail!("--cluster {address}: {cause}; give the address that `dask scheduler` prints, or `local`")
            }
            _ => bail!("the Dask driver answered before it was asked"),
        }
    }

    /// Calls `finish` once for each run, with its result or its last failure.
    pub(crate) fn execute<'a>(
        &mut self,
        runs: &[Keyed<'a>],
        mut finish: impl FnMut(Keyed<'a>, Result<Record>) -> Result<()>,
    ) -> Result<()> {
        let (mut unsent, mut out) = (runs, HashMap::new());
        while !(unsent.is_empty() && out.is_empty()) {
            while !unsent.is_empty() && out.len() < MOST_RUNS_OUT {
                let batch;
                (batch, unsent) = unsent.split_at(batch_length(unsent.iter().map(|run| run.1)));
                self.send(batch)?;
                out.extend(batch.iter().map(|&run| (run.0, (run, 1))));
            }
            let (key, result) = self.receive()?;
            let (run, attempts) = out.remove(&key).context("the cluster answered a run that it was not sent")?;
            if result.is_err() && attempts < ATTEMPTS {
                // Alone, so that it cannot take its batch down again.
                self.send(&[run])?;
                out.insert(run.0, (run, attempts + 1));
            } else {
                finish(run, result.with_context(|| format!("tried {attempts} times")))?;
            }
        }
        Ok(())
    }

    fn send(&mut self, batch: &[Keyed<'_>]) -> Result<()> {
        let lines = batch.iter().map(|(key, job)| Ok((key, serde_json::to_string(job)?)));
        self.driver.send(&lines.collect::<Result<Vec<_>>>()?)
    }

    fn receive(&mut self) -> Result<(String, Result<Record>)> {
        match self.driver.receive()? {
            Message::Done { build, key, record } if build == BUILD => Ok((key, Ok(record))),
            Message::Done { build, key, .. } => Ok((key, Err(anyhow!("build {build} answered, and this is {BUILD}")))),
            Message::Failed { key, cause } => Ok((key, Err(anyhow!(cause)))),
            Message::Broken(cause) => {
                bail!("--cluster {}: {cause}; finished runs are stored, so run this again to go on", self.address)
            }
            Message::Ready { .. } => bail!("the Dask driver connected twice"),
        }
    }
}

/// How many of these jobs go into the next batch: at least one.
fn batch_length<'a>(jobs: impl Iterator<Item = &'a Job>) -> usize {
    let totals = jobs.take(BATCH_RUNS).scan(0.0, |total, job| {
        *total += job.expected_seconds;
        Some(*total)
    });
    totals.take_while(|&total| total <= BATCH_SECONDS).count().max(1)
}
