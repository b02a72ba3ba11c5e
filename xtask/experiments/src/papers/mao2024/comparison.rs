//! Tables 7-10, and the bounds of section 3.4.

use std::sync::Arc;

use super::design::{SEARCHES, SIZES, instance};
use super::tuning::{Searches, evaluations};
use crate::job::{Job, Limit, Record};
use crate::lab::Scale;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, mean, percent_above};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, OVER_BUDGET, Verdict};

const PART: &str = "Tables 7-10";
/// The searches again, to see what a verdict depends on: longer on the small instances, and from EDD on the others.
const AGAIN: &str = "Tables 7-10, varied";
const LONGER: u64 = 30;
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

pub(super) fn jobs(searches: &Searches) -> Vec<Job> {
    let (scale, mut jobs) = (searches.scale, Vec::new());
    for (size, (number, subject)) in
        (0..SIZES.len()).flat_map(|size| subjects(size, scale).into_iter().enumerate().map(move |own| (size, own)))
    {
        let job = |method: &str, limit: Limit| Job::new(PART, &subject, method, limit);
        jobs.extend(SEARCHES.map(|method| searches.job(PART, &subject, method, "")));
        jobs.extend(SEARCHES.map(|method| {
            match size {
                0 => searches
                    .job(AGAIN, &subject, method, "")
                    .limited(Limit::Steps(LONGER * evaluations(scale)))
                    .expecting(scale.pick(0.01, 0.4, 0.4)),
                _ => searches.job(AGAIN, &subject, method, "start=edd"),
            }
        }));
        jobs.extend([job("mf", Limit::Own), job("auto", scale.limit(20_000, 0.5, 1.0))]);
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
        "The MILP is our own model on HiGHS, with no starting schedule. Gap is the per cent below the best count of any method here, since the MILP, which the paper measures against, mostly \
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
    small_claims(report, results, &sets[0], scale);
    [["ts", "TS"], ["ga", "the GA"]].into_iter().for_each(|rival| lead_claim(report, results, &sets[1..], rival));
    report.claim(
        "In 1,800 s Gurobi finds no schedule for almost half of the large instances.",
        Verdict::NotTestable,
        "It needs Gurobi and the authors' model.",
    );
}

fn small_claims(report: &mut Report, results: &Results, small: &[Arc<Subject>], scale: Scale) {
    let runs = |subject: &Subject| -> Vec<&Record> {
        [PART, AGAIN]
            .into_iter()
            .flat_map(|part| METHODS.map(|method| results.runs(part, subject, method)))
            .flatten()
            .collect()
    };
    let best: Vec<f64> =
        small.iter().map(|own| runs(own).iter().filter_map(|run| run.value()).fold(0.0, f64::max)).collect();
    let bound = |subject: &Subject| runs(subject).iter().filter_map(|run| run.bound).fold(f64::NAN, f64::min);
    let proved = small.iter().zip(&best).filter(|&(own, &best)| bound(own) <= best).count();
    let counts = |part: &str, method: &str| small.iter().map(|own| results.mean(part, own, method)).collect::<Vec<_>>();
    let reached = |part: &str| {
        SEARCHES.map(|method| counts(part, method).iter().zip(&best).filter(|(own, best)| own == best).count())
    };
    let ([ialns, _, ga], [long_ialns, _, long_ga]) = (reached(PART), reached(AGAIN));
    let (short, long) = (evaluations(scale), LONGER * evaluations(scale));
    report.claim(
        "On the small instances IALNS and the GA reach the optimum.",
        Verdict::held_if([long_ialns, long_ga, proved] == [small.len(); 3], OVER_BUDGET),
        format!(
            "Of {} best counts, {proved} of them proved optimal, they reach {ialns} and {ga} in {short} evaluations, and {long_ialns} \
             and {long_ga} in {long}. The paper does not state its number.",
            small.len()
        ),
    );
    let [soon, late] = [PART, AGAIN].map(|part| {
        Estimate::new(counts(part, "ialns").into_iter().zip(counts(part, "ts")).map(|(ialns, ts)| ialns - ts))
    });
    report.claim(
        "There, TS does worse than IALNS.",
        Verdict::under_each(&[soon, late].map(|lead| Verdict::held_if_positive([lead], ASSUMED))),
        format!("Our TS, whose rules the paper does not give, is {soon:.2} orders behind in the shorter runs, and {late:.2} in the longer."),
    );
    let best = Estimate::new(best);
    report.claim(
        "Table 7's optima average about 14 of the 20 small orders.",
        Verdict::held_within(best, &(12.0..=16.0), ASSUMED),
        format!(
            "With Table 6's horizons, and our windows and fixtures, the best counts are {best}, and the proved bounds average {}.",
            fixed(mean(small.iter().map(|own| bound(own))), 1)
        ),
    );
}

fn lead_claim(report: &mut Report, results: &Results, sets: &[Vec<Arc<Subject>>], [rival, name]: [&str; 2]) {
    let leads = [PART, AGAIN].map(|part| {
        let lead = |subject: &Arc<Subject>| {
            percent_above(results.mean(part, subject, "ialns"), results.mean(part, subject, rival))
        };
        [0, 1].map(|set| Estimate::new(sets[set].iter().map(lead)))
    });
    let [[medium, large], [medium_edd, large_edd]] = leads;
    report.claim(
        &format!("On the medium and large instances IALNS beats {name}."),
        // The rivals' rules are largely ours, so no lead over them speaks of the paper's.
        ASSUMED,
        format!(
            "It completes {medium}% and {large}% more when both start from MF, and {medium_edd}% and {large_edd}% from EDD. The \
             settings of both are ours."
        ),
    );
}
