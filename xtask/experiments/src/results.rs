//! A stage's results, found by part, instance and method.

use std::collections::HashMap;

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
