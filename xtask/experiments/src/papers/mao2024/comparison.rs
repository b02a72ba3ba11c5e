//! Tables 7-10, and the bounds of section 3.4.

use std::sync::Arc;

use super::{SEARCHES, SIZES, instance, search};
use crate::job::{Job, Limit};
use crate::lab::Scale;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{mean, percent_above};
use crate::subject::Subject;

const PART: &str = "Tables 7-10";
const METHODS: [&str; 5] = ["milp", "ialns", "ts", "ga", "auto"];
const TABLE_10: [[&str; 5]; 3] = [
    ["13.86", "13.86", "12.93", "13.86", "-"],
    ["-", "67.24", "63.86", "64.67", "-"],
    ["-", "204.30", "167.05", "189.81", "-"],
];

fn subjects(size: usize, scale: Scale) -> Vec<Arc<Subject>> {
    (1..=scale.pick(3, 9, 9))
        .flat_map(|scenario| (0..scale.pick(1, 3, 3)).map(move |replicate| instance(size, scenario, replicate)))
        .collect()
}

pub(super) fn jobs(scale: Scale) -> Vec<Job> {
    let mut jobs = Vec::new();
    for (size, (number, subject)) in
        (0..SIZES.len()).flat_map(|size| subjects(size, scale).into_iter().enumerate().map(move |own| (size, own)))
    {
        let job = |method: &str, limit: Limit| Job::new(PART, &subject, method, limit);
        jobs.extend(SEARCHES.map(|method| search(PART, &subject, method, scale)));
        jobs.extend([job("mf", Limit::Own), job("auto", scale.limit(20_000, 1.0, 1.0))]);
        if scale.pick(false, size == 0 || size == 1 && number % 9 == 0, true) {
            jobs.extend(["milp", "relaxation"].map(|method| {
                job(method, scale.limit(0, if size == 0 { 3.0 } else { 10.0 }, 1800.0)).with("start=none")
            }));
        }
    }
    jobs
}

pub(super) fn report(report: &mut Report, results: &Results, scale: Scale) {
    let count = |subject: &Subject, method: &str| results.mean(PART, subject, method);
    let bound = |subject: &Subject, method: &str| {
        results.runs(PART, subject, method).first().and_then(|run| run.bound).unwrap_or(f64::NAN)
    };
    let seconds = |subject: &Subject, method: &str| {
        mean(results.runs(PART, subject, method).iter().filter(|_| scale.is_timed()).map(|run| run.seconds))
    };
    let best = |subject: &Subject| METHODS.map(|method| count(subject, method)).into_iter().fold(0.0, f64::max);
    let gap = |subject: &Subject, method: &str| -percent_above(count(subject, method), best(subject));
    let sets = [0, 1, 2].map(|size| subjects(size, scale));
    let average = |size: usize, value: &dyn Fn(&Subject) -> f64| mean(sets[size].iter().map(|subject| value(subject)));
    report.section(
        "The methods",
        "Gap is the per cent below the best count of any method here, since the MILP, which the paper measures against, mostly \
         has none. A star marks a proved optimum, and a dash a run that found nothing or was not made.",
    );
    let mut summary = Table::new("Table 10. Means by size", ["size"].into_iter().chain(METHODS));
    for (size, name) in SIZES.into_iter().enumerate() {
        summary.row(
            format!("{name}, orders"),
            METHODS
                .iter()
                .zip(TABLE_10[size])
                .map(|(m, printed)| beside(fixed(average(size, &|s| count(s, m)), 2), printed)),
        );
        summary.row(
            format!("{name}, gap"),
            METHODS.map(|method| fixed(average(size, &|subject| gap(subject, method)), 2)),
        );
        summary.row(
            format!("{name}, seconds"),
            METHODS.map(|method| fixed(average(size, &|subject| seconds(subject, method)), 2)),
        );
    }
    report.main_table(summary);
    for (size, name) in SIZES.into_iter().enumerate() {
        let heading = METHODS.iter().flat_map(|method| [method.to_string(), "CPU".into(), "gap".into()]);
        let mut table = Table::new(
            format!("Table {}. The {name} instances", 7 + size),
            ["instance".into()].into_iter().chain(heading),
        );
        for subject in &sets[size] {
            let star = |method: &str| {
                if results.runs(PART, subject, method).iter().any(|run| run.is_optimal()) { "\\*" } else { "" }
            };
            table.row(
                &subject.label,
                METHODS.iter().flat_map(|m| {
                    [fixed(count(subject, m), 0) + star(m), fixed(seconds(subject, m), 2), fixed(gap(subject, m), 1)]
                }),
            );
        }
        report.table(&table);
    }
    report.section("Bounds", "The paper's lower bound is the rule MF, and its upper bound the model with no releases and no due times. Ours needs no HiGHS.");
    let mut bounds = Table::new(
        "Section 3.4. Mean bounds",
        ["size", "instances", "paper's lower", "best count", "our upper", "paper's upper"],
    );
    for (name, set) in SIZES.into_iter().zip(&sets) {
        let relaxed: Vec<_> = set.iter().filter(|subject| bound(subject, "relaxation").is_finite()).collect();
        let set = if relaxed.is_empty() { set.iter().collect() } else { relaxed };
        let columns: [&dyn Fn(&Subject) -> f64; 4] =
            [&|s| count(s, "mf"), &best, &|s| bound(s, "auto"), &|s| bound(s, "relaxation")];
        bounds.row(
            name,
            [set.len().to_string()]
                .into_iter()
                .chain(columns.map(|value| fixed(mean(set.iter().map(|subject| value(subject))), 2))),
        );
    }
    report.main_table(bounds);
    let means = |size: usize| SEARCHES.map(|method| average(size, &|subject| count(subject, method)));
    let listed = |[ialns, ts, ga]: [f64; 3]| {
        format!("IALNS completes {} on average, TS {} and the GA {}", fixed(ialns, 2), fixed(ts, 2), fixed(ga, 2))
    };
    let (small, most) = (means(0), average(0, &best));
    let held = small[0].min(small[2]) >= most - 1e-9 && small[1] < most;
    report.claim(
        "On the small instances IALNS and the GA reach the optimum, and TS does not.",
        held,
        format!("{}, of a best {}.", listed(small), fixed(most, 2)),
    );
    report.claim(
        "About 14 of the 20 small orders can be completed.",
        most >= 12.0,
        format!("With Table 6's horizons the best count averages {}.", fixed(most, 2)),
    );
    for (size, counts) in [1, 2].map(|size| (size, means(size))) {
        report.claim(
            &format!("On the {} instances IALNS beats TS and the GA.", SIZES[size]),
            counts[0] > counts[1].max(counts[2]),
            listed(counts) + ".",
        );
    }
    report.untestable(
        "In 1,800 s Gurobi finds no schedule for almost half of the large instances.",
        "It needs Gurobi and the printed model.",
    );
}
