//! Two-stage assembly: one sheet of jobs.

use serde_json::{Value, json};

use super::Layout;
use super::records::{Shape, Source, items};
use crate::write::Page;

pub(super) const LAYOUT: Layout = Layout { problem: "two-stage", write, read };

const JOBS: Shape<2> = Shape { sheet: &["Jobs"], fields: [&["id"], &["assembly"]], texts: 1, prefix: "time on" };

fn with_machines<T>(count: usize, work: impl FnOnce(&[&str]) -> T) -> T {
    let names: Vec<String> = (1..=count).map(|number| format!("P{number}")).collect();
    work(&names.iter().map(String::as_str).collect::<Vec<_>>())
}

fn write(whole: &Value) -> Vec<Page> {
    let rows = items(whole, "jobs").iter().map(|job| JOBS.row(&[], job, items(job, "parts")));
    vec![with_machines(items(&whole["jobs"][0], "parts").len(), |names| JOBS.page(names, rows))]
}

fn read(source: &mut Source<'_>) -> Value {
    let jobs = with_machines(source.width(&JOBS), |names| source.records(&JOBS, names, true));
    let job = |mut job: super::records::Record| {
        let parts = std::mem::take(&mut job.numbers);
        job.with("parts", parts)
    };
    json!({"jobs": jobs.into_iter().map(job).collect::<Value>()})
}
