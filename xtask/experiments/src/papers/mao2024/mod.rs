//! Mao et al. (2024), sections 3.4, 4.1 and 5: Tables 5 and 7-10, and Figures 5-11.

mod comparison;
mod sensitivity;

use std::sync::Arc;

use anyhow::Result;
use sched_assembly_line::Instance;

use super::Paper;
use crate::job::{Job, Limit};
use crate::lab::{Lab, Scale};
use crate::plot::Plot;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::subject::Subject;

pub(super) const PAPER: Paper = Paper {
    name: "mao2024",
    reproduce,
    is_data_file: |_| false,
    data_hint: "the authors published no instances; leave out --data",
};

const SIZES: [&str; 3] = ["small", "medium", "large"];
const SEARCHES: [&str; 3] = ["ialns", "ts", "ga"];
const STARTS: &str = "Table 5";
const TUNING: &str = "tuning";
const RULES: [&str; 5] = ["mf", "fcfs", "edd", "spt", "random"];
/// Size, scenario, and the paper's counts for each rule.
const TABLE_5: [(usize, usize, [u32; 5]); 6] = [
    (1, 1, [80, 70, 73, 78, 73]),
    (1, 4, [66, 62, 60, 63, 58]),
    (1, 7, [66, 62, 67, 60, 66]),
    (2, 1, [222, 225, 218, 220, 224]),
    (2, 4, [230, 220, 228, 224, 222]),
    (2, 7, [201, 196, 189, 199, 195]),
];
/// Each method's defaults, and the settings that they were chosen among.
const CANDIDATES: [(&str, &[&str]); 3] = [
    ("ialns", &["", "removed=1", "removed=8", "first-acceptance=0.3", "first-acceptance=0.005"]),
    ("ts", &["", "removed=1", "removed=8", "neighbours=4", "neighbours=40"]),
    ("ga", &["", "population=10", "population=100", "mutation=0.3"]),
];

/// An instance named as the paper names its own: J101 is the first small one of scenarios 1 to 3.
fn instance(size: usize, scenario: usize, replicate: usize) -> Arc<Subject> {
    let label =
        format!("{}{}{:02}", ["J", "O", "M"][(scenario - 1) / 3], size + 1, (scenario - 1) % 3 * 3 + replicate + 1);
    Subject::generated::<Instance>(
        label,
        &format!("size={} scenario={scenario}", SIZES[size]),
        (100 * size + 10 * scenario + replicate) as u64,
    )
}

/// The same number of evaluations for each search.
fn search(part: &str, subject: &Arc<Subject>, method: &str, scale: Scale) -> Job {
    Job::new(part, subject, method, Limit::Steps(scale.pick(200, 10_000, 10_000))).expecting(scale.pick(0.02, 0.1, 0.1))
}

/// Apart from those of the tables.
fn tuning_instances() -> impl Iterator<Item = Arc<Subject>> {
    (1..=3).map(|scenario| instance(1, scenario, 5))
}

fn reproduce(lab: &mut Lab) -> Result<Report> {
    let (scale, traced) = (lab.scale, instance(2, 1, 0));
    let mut jobs = [comparison::jobs(scale), sensitivity::jobs(scale)].concat();
    for (subject, rule) in
        TABLE_5.iter().flat_map(|&(size, scenario, _)| RULES.map(|rule| (instance(size, scenario, 0), rule)))
    {
        jobs.extend(
            search(STARTS, &subject, "ialns", scale)
                .labelled(rule)
                .with(format!("start={rule}"))
                .seeds(scale.pick(1, 5, 5)),
        );
    }
    for (subject, (method, candidates)) in
        tuning_instances().flat_map(|subject| CANDIDATES.map(|own| (Arc::clone(&subject), own)))
    {
        let job = |settings: &&str| {
            search(TUNING, &subject, method, scale).labelled(format!("{method} {settings}")).with(*settings)
        };
        jobs.extend(candidates.iter().flat_map(|settings| job(settings).seeds(scale.pick(1, 3, 3))));
    }
    jobs.extend(SEARCHES.map(|method| search("Figure 5", &traced, method, scale).keeping_details()));
    jobs.push(Job::new("Figure 5", &traced, "auto", scale.limit(1000, 0.4, 0.4)).keeping_details());
    let results = lab.run("all runs", jobs)?;
    let own = scale.pick(
        "Scale smoke: three scenarios, 200 evaluations, and HiGHS on no instance. It shows that the experiment runs; its verdicts carry no weight.",
        "Scale quick: all 81 instances. HiGHS has 3 s on each small instance and 10 s on three medium ones, where the paper gives Gurobi 1,800 s on all. \
         `auto` has 1 s on one core.",
        "Scale full: all 81 instances, with 1,800 s for HiGHS, where the paper has Gurobi. `auto` has 1 s on one core.",
    );
    let protocol = format!(
        "{own} IALNS, TS and the GA have the same number of evaluations. The instances follow Table 6 as printed, with our own releases, \
         due times, quantities and longest runs. Table 6 cannot give the counts of Tables 7 to 9, so compare gaps and rankings."
    );
    let mut report = Report::new("mao2024: parallel assembly lines with fixture constraints", protocol);
    starts(&mut report, &results);
    comparison::report(&mut report, &results, scale);
    if scale.is_timed() {
        let title = "Figure 5. Convergence on a large instance";
        let mut plot = Plot::new(title, "seconds", "completed orders").logarithmic(true, false);
        for (method, run) in
            SEARCHES.into_iter().chain(["auto"]).map(|method| (method, &results.runs("Figure 5", &traced, method)[0]))
        {
            plot.steps(method, &run.history, run.seconds);
        }
        report.section("Convergence", "");
        report.figure("figure-5", title, plot.svg()?);
    }
    sensitivity::report(&mut report, &results, scale)?;
    report.section(
        "Parameters",
        "The paper states none. These are our defaults and their neighbours, on three other medium instances.",
    );
    let mut table = Table::new("Mean completed orders", ["method and setting", "orders"]);
    for label in CANDIDATES
        .iter()
        .flat_map(|(method, candidates)| candidates.iter().map(move |settings| format!("{method} {settings}")))
    {
        table.row(
            &label,
            [fixed(
                crate::statistics::mean(tuning_instances().map(|subject| results.mean(TUNING, &subject, &label))),
                1,
            )],
        );
    }
    report.table(&table);
    Ok(report)
}

fn starts(report: &mut Report, results: &Results) {
    report.section("The first list", "");
    let (mut table, mut wins) =
        (Table::new("Table 5. Orders that IALNS completes from each rule", ["instance"].into_iter().chain(RULES)), 0);
    for (size, scenario, printed) in TABLE_5 {
        let subject = instance(size, scenario, 0);
        let counts = RULES.map(|rule| results.mean(STARTS, &subject, rule));
        wins += usize::from(counts.iter().all(|&count| count <= counts[0]));
        table.row(&subject.label, counts.iter().zip(printed).map(|(&count, printed)| beside(fixed(count, 1), printed)));
    }
    report.main_table(table);
    report.claim(
        "MF is the best first list in most cases.",
        wins > TABLE_5.len() / 2,
        format!("It is on {wins} of the 6 instances."),
    );
}
