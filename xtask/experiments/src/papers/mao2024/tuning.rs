//! The paper states no parameter values, so each search gets the best of a few settings.

use std::sync::Arc;

use super::design::{SEARCHES, instance};
use crate::job::{Job, Limit};
use crate::lab::Scale;
use crate::report::{Report, Table, fixed};
use crate::results::Results;
use crate::statistics::mean;
use crate::subject::Subject;

const PART: &str = "tuning";
/// For each of the searches; the first is its defaults.
const CANDIDATES: [[&str; 6]; 3] = [
    ["", "removed=1", "removed=8", "first-acceptance=0.3", "first-acceptance=0.005", "coolings=100"],
    ["", "removed=1", "removed=8", "neighbours=4", "neighbours=40", "neighbours=100"],
    ["", "population=10", "population=60", "population=100", "population=200", "mutation=0.3"],
];

pub(super) fn evaluations(scale: Scale) -> u64 {
    scale.pick(200, 10_000, 10_000)
}

/// Medium ones, apart from those of the tables.
fn instances() -> impl Iterator<Item = Arc<Subject>> {
    (1..=3).map(|scenario| instance(1, scenario, 5))
}

fn label(method: &str, settings: &str) -> String {
    format!("{method} {settings}").trim_end().into()
}

fn search(part: &str, subject: &Arc<Subject>, method: &str, settings: &str, scale: Scale) -> Job {
    let job = Job::new(part, subject, method, Limit::Steps(evaluations(scale)));
    job.with(format!("bound=quick {settings}").trim_end()).expecting(scale.pick(0.005, 0.05, 0.05))
}

fn orders(results: &Results, method: &str, settings: &str) -> f64 {
    mean(instances().map(|subject| results.mean(PART, &subject, &label(method, settings))))
}

pub(super) fn jobs(scale: Scale) -> Vec<Job> {
    let mut jobs = Vec::new();
    for (subject, (method, candidates)) in
        instances().flat_map(|own| SEARCHES.into_iter().zip(CANDIDATES).map(move |m| (Arc::clone(&own), m)))
    {
        for settings in candidates {
            jobs.extend(
                search(PART, &subject, method, settings, scale)
                    .labelled(label(method, settings))
                    .seeds(scale.pick(1, 5, 5)),
            );
        }
    }
    jobs
}

/// The three searches, with the settings that did best.
pub(super) struct Searches {
    pub(super) scale: Scale,
    settings: Vec<&'static str>,
}

impl Searches {
    pub(super) fn tuned(results: &Results, scale: Scale) -> Self {
        let best = |(method, candidates): (&str, [&'static str; 6])| {
            let worse = |a: &&str, b: &&str| orders(results, method, b).total_cmp(&orders(results, method, a));
            candidates.into_iter().min_by(worse).unwrap_or_default()
        };
        Self { scale, settings: SEARCHES.into_iter().zip(CANDIDATES).map(best).collect() }
    }

    fn settings(&self, method: &str) -> &'static str {
        SEARCHES.iter().position(|&own| own == method).map_or("", |place| self.settings[place])
    }

    /// `more` has further settings.
    pub(super) fn job(&self, part: &str, subject: &Arc<Subject>, method: &str, more: &str) -> Job {
        search(part, subject, method, &format!("{} {more}", self.settings(method)), self.scale)
    }
}

pub(super) fn report(report: &mut Report, results: &Results, searches: &Searches) {
    report.section(
        "Parameters",
        "The paper states none. These were tried on three other medium instances, and the starred ones used above.",
    );
    let mut table = Table::new("Mean completed orders", ["method and setting", "orders"]);
    for (method, candidates) in SEARCHES.into_iter().zip(CANDIDATES) {
        for settings in candidates {
            let star = if settings == searches.settings(method) { "\\*" } else { "" };
            table.row(label(method, settings) + star, [fixed(orders(results, method, settings), 1)]);
        }
    }
    report.table(&table);
}
