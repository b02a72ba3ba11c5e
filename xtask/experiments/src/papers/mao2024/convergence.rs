//! Figure 5: the best count, iteration by iteration.

use anyhow::Result;

use super::design::{SEARCHES, instance};
use super::tuning::{Searches, evaluations};
use crate::job::Job;
use crate::lab::Scale;
use crate::plot::Plot;
use crate::report::{Report, Table, fixed};
use crate::results::Results;
use crate::verdict::Verdict;

const PART: &str = "Figure 5";
/// Algorithm 4.2 cools once in each iteration.
const ITERATIONS: u64 = 100;
const REHEATED: &str = "ialns, reheated";

pub(super) fn jobs(searches: &Searches) -> Vec<Job> {
    let job = |method: &str, more: &str| searches.job(PART, &instance(2, 1, 0), method, more).keeping_details();
    let reheated = job("ialns", &format!("coolings={ITERATIONS}")).labelled(REHEATED);
    SEARCHES.into_iter().map(|method| job(method, "")).chain([reheated]).collect()
}

pub(super) fn report(report: &mut Report, results: &Results, scale: Scale) -> Result<()> {
    let (subject, length) = (instance(2, 1, 0), (evaluations(scale) / ITERATIONS) as f64);
    let text = format!(
        "An iteration is {length} evaluations here. Reheated, IALNS cools once in each, as Algorithm 4.2 has it; the other is the \
         one of the tables."
    );
    report.section("Convergence", &text);
    let (title, marks) = (format!("Figure 5. Convergence on {}", subject.label), [0.0, 20.0, 40.0, 60.0, 80.0, 100.0]);
    let mut plot = Plot::new(&title, "iteration", "completed orders");
    let mut table = Table::new(
        "Completed orders by iteration",
        ["method".into()].into_iter().chain(marks.map(|mark| fixed(mark, 0))),
    );
    let curve = |label: &str| -> Vec<(f64, f64)> {
        results.runs(PART, &subject, label)[0].iterations.iter().map(|&(step, count)| (step / length, count)).collect()
    };
    let count_at = |label: &str, mark: f64| {
        fixed(curve(label).iter().rfind(|point| point.0 <= mark).map_or(0.0, |point| point.1), 0)
    };
    for label in SEARCHES.into_iter().chain([REHEATED]) {
        plot.steps(label, &curve(label), ITERATIONS as f64);
        table.row(label, marks.map(|mark| count_at(label, mark)));
    }
    report.table(&table);
    report.figure("figure-5", &title, plot.svg()?);
    let [first, at_60, last] = [0.0, 60.0, 100.0].map(|mark| count_at(REHEATED, mark));
    report.claim(
        "On one large example IALNS converges in about 60 iterations.",
        Verdict::NotTestable,
        format!("The paper does not say how long an iteration is. Ours goes from {first} orders to {at_60} after 60, and {last} after 100."),
    );
    Ok(())
}
