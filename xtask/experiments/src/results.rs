//! A stage's results, found by part, instance and method.

use std::collections::HashMap;

use anyhow::Result;

use crate::job::{Job, Record};
use crate::statistics::mean;
use crate::subject::Subject;

pub(crate) struct Results(HashMap<[String; 3], Vec<Record>>);

impl Results {
    pub(crate) fn new<'a>(runs: impl Iterator<Item = (&'a Job, &'a Record)>) -> Self {
        let mut cells = HashMap::<_, Vec<_>>::new();
        for (job, record) in runs {
            cells
                .entry([job.part.clone(), job.subject.label.clone(), job.label.clone()])
                .or_default()
                .push(record.clone());
        }
        Self(cells)
    }

    /// The runs of one method on one instance, by seed.
    pub(crate) fn runs(&self, part: &str, subject: &Subject, label: &str) -> &[Record] {
        self.0.get(&[part.into(), subject.label.clone(), label.into()]).map_or(&[], Vec::as_slice)
    }

    /// The first objective of each of those runs that found a schedule.
    pub(crate) fn values(&self, part: &str, subject: &Subject, label: &str) -> Vec<f64> {
        self.runs(part, subject, label).iter().filter_map(Record::value).collect()
    }

    /// Their mean, which is not a number if none found a schedule.
    pub(crate) fn mean(&self, part: &str, subject: &Subject, label: &str) -> f64 {
        mean(self.values(part, subject, label))
    }
}

/// A line for each run.
pub(crate) fn runs_csv<'a>(runs: impl Iterator<Item = (&'a Job, &'a Record)>, is_timed: bool) -> Result<String> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record([
        "part",
        "instance",
        "label",
        "method",
        "settings",
        "limit",
        "seed",
        "status",
        "objective",
        "bound",
        "seconds",
    ])?;
    for (job, record) in runs {
        let point = |values: &Vec<f64>| values.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
        let objective = record.points.iter().map(point).collect::<Vec<_>>().join("; ");
        let bound = record.bound.map(|bound| bound.to_string()).unwrap_or_default();
        let seconds = if is_timed { format!("{:.6}", record.seconds) } else { String::new() };
        let (limit, seed, status) = (job.limit.to_string(), job.seed.to_string(), record.status.to_string());
        let names = [&job.part, &job.subject.label, &job.label, &job.method, &job.settings];
        csv.write_record(names.into_iter().chain([&limit, &seed, &status, &objective, &bound, &seconds]))?;
    }
    Ok(String::from_utf8(csv.into_inner()?)?)
}
