//! Small cases against their true fronts: the paper's MILP, and Table 8 (section 5.1).

use std::sync::Arc;

use super::{METHODS, SMALL_RECIPE, front, metrics, replicates, untimed};
use crate::job::Job;
use crate::report::{Report, Table, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, mean, percent_above};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, OVER_BUDGET, Verdict};

const PART: &str = "enumeration";
/// The paper does not say how near is near-optimal; this many per cent of flow time is our reading.
const NEAR: f64 = 5.0;

pub(super) struct Validation {
    small: Vec<Arc<Subject>>,
}

fn own_front(results: &Results, subject: &Subject, method: &str) -> Vec<[f64; 2]> {
    front(&results.runs(PART, subject, method)[0])
}

/// Whether each true point has one of the method's with no more tardy products, and nearly its flow time.
fn is_near(results: &Results, subject: &Subject, method: &str) -> bool {
    let found = own_front(results, subject, method);
    let is_matched =
        |&[flow, tardy]: &[f64; 2]| found.iter().any(|own| own[1] <= tardy && percent_above(own[0], flow) <= NEAR);
    own_front(results, subject, "exact").iter().all(is_matched)
}

impl Validation {
    pub(super) fn new(runs: u64) -> Self {
        Self { small: replicates("small", SMALL_RECIPE, runs, 0) }
    }

    pub(super) fn jobs(&self) -> Vec<Job> {
        let jobs = |subject| {
            let model = untimed(PART, subject, "milp").with("start=none form=paper").expecting(1.0);
            METHODS
                .into_iter()
                .chain(["auto", "exact"])
                .map(move |method| untimed(PART, subject, method))
                .chain([model])
        };
        self.small.iter().flat_map(jobs).collect()
    }

    pub(super) fn report(&self, report: &mut Report, results: &Results) {
        let text = format!(
            "3 products of 8 jobs, in 2 factories of 2 machines. Convergence and divergence are against the true front, with each \
             objective scaled to 0..1 over the instance's fronts; less is better. A front is near if it matches every true point's tardy \
             products within {NEAR}% of its flow time."
        );
        report.section("Against enumeration", &text);
        report.main_table(self.table(results));
        self.model_claim(report, results);
        let share = |methods: &[&str]| {
            let near =
                |subject: &Subject| mean(methods.iter().map(|method| f64::from(is_near(results, subject, method))));
            Estimate::new(self.small.iter().map(|subject| 100.0 * near(subject)))
        };
        let (all, searches) = (share(&METHODS), share(&METHODS[..3]));
        report.claim(
            "The proposed algorithms find near-optimal solutions in most cases.",
            Verdict::held_within(all, &(50.0..=f64::INFINITY), ASSUMED),
            format!(
                "On the small cases, whose optima are known, {all:.0}% of their fronts are within {NEAR}% of every true point, and \
                 {searches:.0}% of the metaheuristics'. That margin and the due times are ours."
            ),
        );
    }

    fn table(&self, results: &Results) -> Table {
        let mut table = Table::new(
            "Table 8. The small cases",
            ["method", "convergence", "divergence", "true points found", "near fronts", "whole fronts"],
        );
        let methods = [&METHODS[..], &["auto", "exact"]].concat();
        let measured: Vec<_> = self.small.iter().map(|subject| metrics(results, PART, subject, &methods)).collect();
        let found = |method: usize| measured.iter().map(|own| own[method].onsn).sum::<usize>();
        let cases = |test: &dyn Fn(&Subject) -> bool| {
            format!("{} of {}", self.small.iter().filter(|subject| test(subject)).count(), self.small.len())
        };
        for (index, method) in methods.iter().enumerate() {
            table.row(
                method,
                [
                    fixed(mean(measured.iter().map(|own| own[index].convergence)), 3),
                    fixed(mean(measured.iter().map(|own| own[index].divergence)), 3),
                    format!("{} of {}", found(index), found(methods.len() - 1)),
                    cases(&|subject| is_near(results, subject, method)),
                    cases(&|subject| own_front(results, subject, method) == own_front(results, subject, "exact")),
                ],
            );
        }
        table
    }

    fn model_claim(&self, report: &mut Report, results: &Results) {
        let verdict = |subject: &Arc<Subject>| match results.runs(PART, subject, "milp")[0].is_optimal() {
            true => {
                Verdict::held_if(own_front(results, subject, "milp") == own_front(results, subject, "exact"), ASSUMED)
            }
            false => OVER_BUDGET,
        };
        let same = self.small.iter().filter(|subject| verdict(subject) == Verdict::Held).count();
        report.claim(
            "The MILP and total enumeration give the same front.",
            Verdict::all(self.small.iter().map(verdict)),
            format!(
                "With our reading of the signs of (16), (17), (20) and (25), the paper's model proves the enumerated front on {same} of {} instances.",
                self.small.len()
            ),
        );
    }
}
