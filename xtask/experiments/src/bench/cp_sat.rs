//! A run of CP-SAT, through `xtask/python/cp_sat`. Only its tasks are believed: our checker gives the values.

use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use sched_core::{Status, Task};
use serde::Deserialize;
use serde_json::json;

use crate::dialogue::{Dialogue, python};
use crate::job::{Job, Limit, Record};

pub(super) const METHOD: &str = "cp-sat";

#[derive(Deserialize)]
struct Answer {
    status: Status,
    schedules: Vec<Vec<Task>>,
    /// Names the rules that the model lacks.
    refusal: Option<String>,
}

pub(super) fn execute(job: &Job) -> Result<Record> {
    let Limit::Seconds(limit) = job.limit else { bail!("CP-SAT needs a time limit") };
    let (instance, began) = (job.subject.open()?, Instant::now());
    let mut solver = Dialogue::start("CP-SAT", python("SCHED_CP_SAT_PYTHON")?.args(["-m", "cp_sat"]))?;
    solver
        .send(&json!({"instance": instance.to_json(), "seconds": limit, "workers": job.threads, "seed": job.seed}))?;
    let Answer { status, schedules, refusal } = solver.receive()?;
    if let Some(refusal) = refusal {
        bail!(refusal);
    }
    let seconds = began.elapsed().as_secs_f64();
    let checked = schedules.iter().map(|tasks| match instance.check_tasks(tasks) {
        Ok(objective) => Ok(objective.iter().map(|(_, value)| value.to_f64()).collect()),
        Err(broken) => Err(anyhow!("the checker refused its schedule: {}", broken[0].message)),
    });
    let points = front(checked.collect::<Result<_>>()?);
    Ok(Record { status, points, seconds, seconds_to_best: seconds, ..Record::default() })
}

/// The points that none dominates, by rising last objective.
fn front(mut points: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    points.sort_by(|a, b| a[a.len() - 1].total_cmp(&b[b.len() - 1]).then(a[0].total_cmp(&b[0])));
    points.dedup_by(|next, kept| next[0] >= kept[0]);
    points
}
