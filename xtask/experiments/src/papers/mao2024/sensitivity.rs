//! Figures 6-11: the effect of the inspection time, the share of related orders and the cooling time.

use std::sync::Arc;

use anyhow::Result;

use super::design::drawn;
use super::tuning::Searches;
use crate::job::Job;
use crate::lab::Scale;
use crate::plot::Plot;
use crate::report::{Report, Table, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, mean, percent_above};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, Verdict};

const PART: &str = "sensitivity";
/// The generator's parameter, its meaning, and its levels.
const FACTORS: [(&str, &str, [f64; 5]); 3] = [
    ("inspection", "inspection time", [0.0, 5.0, 10.0, 15.0, 20.0]),
    ("related", "share of related orders", [0.0, 0.1, 0.2, 0.3, 0.4]),
    ("cooling", "cooling time", [5.0, 10.0, 15.0, 20.0, 25.0]),
];

/// The same draws of the medium scenario 5 at every level.
fn subjects(name: &str, level: f64, scale: Scale) -> Vec<Arc<Subject>> {
    let subject = |seed: u64| drawn(format!("{name}={level} draw {seed}"), &format!("scenario=5 {name}={level}"), seed);
    (0..scale.pick(2, 30, 30)).map(subject).collect()
}

pub(super) fn jobs(searches: &Searches) -> Vec<Job> {
    let scale = searches.scale;
    let all =
        FACTORS.iter().flat_map(|(name, _, levels)| levels.iter().flat_map(move |&level| subjects(name, level, scale)));
    let ialns = |subject: &Arc<Subject>| searches.job(PART, subject, "ialns", "").seeds(scale.pick(1, 3, 3));
    all.flat_map(|subject| ialns(&subject).chain([Job::new(PART, &subject, "auto", scale.limit(20_000, 0.1, 1.0))]))
        .collect()
}

pub(super) fn report(report: &mut Report, results: &Results, scale: Scale) -> Result<()> {
    report.section("Sensitivity", "On the medium scenario 5. The gap is the per cent below our upper bound.");
    for ((name, meaning, levels), number) in FACTORS.into_iter().zip((6..).step_by(2)) {
        let over_levels = |value: &dyn Fn(&Subject) -> f64| {
            levels.map(|level| mean(subjects(name, level, scale).iter().map(|subject| value(subject))))
        };
        let bound = |subject: &Subject| results.runs(PART, subject, "auto")[0].bound.unwrap_or(f64::NAN);
        let counts = ["ialns", "auto"].map(|method| over_levels(&|subject| results.mean(PART, subject, method)));
        let gaps = ["ialns", "auto"]
            .map(|method| over_levels(&|subject| -percent_above(results.mean(PART, subject, method), bound(subject))));
        let mut table = Table::new(
            format!("Completed orders by {meaning}"),
            ["method".into()].into_iter().chain(levels.map(|level| level.to_string())),
        );
        ["ialns", "auto"]
            .iter()
            .zip(counts)
            .for_each(|(method, counts)| table.row(method, counts.map(|count| fixed(count, 1))));
        report.table(&table);
        for (figure, quantity, series) in [(number, "completed orders", counts), (number + 1, "gap (%)", gaps)] {
            let title = format!("Figure {figure}. {quantity} by {meaning}");
            let mut plot = Plot::new(&title, meaning, quantity);
            ["ialns", "auto"]
                .iter()
                .zip(series)
                .for_each(|(method, values)| plot.line(method, levels.into_iter().zip(values)));
            report.figure(&format!("figure-{figure}"), &title, plot.svg()?);
        }
        let [ialns, auto] = ["ialns", "auto"].map(|method| {
            let [low, high] = [levels[0], levels[4]].map(|level| subjects(name, level, scale));
            Estimate::new(
                low.iter()
                    .zip(&high)
                    .map(|(low, high)| results.mean(PART, low, method) - results.mean(PART, high, method)),
            )
        });
        report.claim(
            &format!("A greater {meaning} completes fewer orders."),
            Verdict::held_if_positive([ialns], ASSUMED),
            format!("From {} to {}, IALNS loses {ialns} orders, and `auto` {auto}.", levels[0], levels[4]),
        );
    }
    Ok(())
}
