//! The MDPMASP paper (2022), sections 3 and 5. Its tables are missing from our copy, so only its claims are tested.

mod comparison;
mod tuning;
mod validation;

use std::sync::Arc;

use anyhow::Result;
use sched_distributed::{Instance, Metrics, Problem};

use super::Paper;
use crate::job::{Job, Limit, Record};
use crate::lab::Lab;
use crate::report::{Report, Table, fixed};
use crate::results::Results;
use crate::subject::Subject;

pub(super) const PAPER: Paper = Paper {
    name: "mdpmasp2022",
    reproduce,
    is_data_file: |_| false,
    data_hint: "the authors published no instances; leave out --data",
};

/// In the order in which the paper ranks them.
const METHODS: [&str; 7] = ["mga", "msa", "mpso", "sh2", "sh4", "sh1", "sh3"];
const SMALL_RECIPE: &str = "products=3 jobs=8 factories=2 machines=2";
const EXAMPLE: &str = "example";

fn front(record: &Record) -> Vec<[f64; 2]> {
    record.points.iter().map(|point| [point[0], point[1]]).collect()
}

/// The metrics of these methods' runs on one instance, against one another.
fn metrics(results: &Results, part: &str, subject: &Subject, labels: &[impl AsRef<str>]) -> Vec<Metrics> {
    Metrics::compare(
        &labels.iter().map(|label| front(&results.runs(part, subject, label.as_ref())[0])).collect::<Vec<_>>(),
    )
}

fn replicates(name: &str, recipe: &str, count: u64, first_seed: u64) -> Vec<Arc<Subject>> {
    (0..count)
        .map(|run| Subject::generated::<Instance>(format!("{name} run {run}"), recipe, first_seed + run))
        .collect()
}

fn untimed(part: &str, subject: &Arc<Subject>, method: &str) -> Job {
    Job::new(part, subject, method, if method == "auto" { Limit::Steps(300_000) } else { Limit::Own })
}

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let runs = lab.scale.pick(2, 30, 30);
    let (example, validation) = (Subject::example::<Instance>("section 3"), validation::Validation::new(runs));
    let (tuning, comparison) = (tuning::Tuning::new(runs), comparison::Comparison::new(runs));
    let mut jobs: Vec<Job> = [validation.jobs(), tuning.jobs(), comparison.jobs(lab.scale)].concat();
    jobs.extend(
        METHODS.into_iter().chain(["auto", "exact"]).map(|method| untimed(EXAMPLE, &example, method).keeping_details()),
    );
    let results = lab.run("all runs", jobs)?;
    let scale = lab.scale.pick(
        "Scale smoke: 2 runs for each row, where the paper has 30. It shows that the experiment runs; its verdicts carry no weight.",
        "Scale quick: the paper's 30 runs for each row, with `auto` given 0.5 s on one core.",
        "Scale full: the paper's 30 runs for each row, with `auto` given 3 s on one core.",
    );
    let protocol = format!(
        "{scale} Our copy of the paper has no tables and no pseudocode, so none of its figures can be compared. Assumed: the example's \
         times, eligibility and due times, the levels of both designs, which beam and rule make each of SH1-SH4 (chosen to fit the paper's ranking), the operators \
         of the three metaheuristics, and the formulas of the metrics. docs/distributed.md states each."
    );
    let mut report = Report::new(
        "mdpmasp2022: distributed parallel machines and assembly, with eligibility and two objectives",
        protocol,
    );
    worked_example(&mut report, &results, &example)?;
    validation.report(&mut report, &results);
    tuning.report(&mut report, &results)?;
    comparison.report(&mut report, &results)?;
    Ok(report)
}

fn worked_example(report: &mut Report, results: &Results, example: &Subject) -> Result<()> {
    report.section(
        "The worked example",
        "Six products of fifteen jobs in three factories. The times are made up, such that the order 2, 6, 1, 4, 5, 3 decodes to \
         the factory and machine sequences that the paper prints; a test of sched-distributed holds it to that.",
    );
    let mut table = Table::new("Fronts of the example", ["method", "tardy products: mean flow time"]);
    for method in METHODS.into_iter().chain(["auto", "exact"]) {
        let points = front(&results.runs(EXAMPLE, example, method)[0])
            .into_iter()
            .map(|[flow, tardy]| format!("{tardy}: {}", fixed(flow, 2)));
        table.row(method, [points.collect::<Vec<_>>().join(", ")]);
    }
    report.table(&table);
    let (caption, tasks) =
        ("The example's plan with the fewest tardy products", &results.runs(EXAMPLE, example, "exact")[0].tasks);
    report.figure("example", caption, sched_report::svg(&example.instance::<Instance>()?.chart(tasks), caption));
    Ok(())
}
