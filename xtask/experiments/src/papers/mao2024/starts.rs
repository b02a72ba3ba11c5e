//! Table 5: the rule that gives IALNS its first list.

use std::sync::Arc;

use super::design::instance_with;
use super::tuning::Searches;
use crate::job::Job;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::Estimate;
use crate::subject::Subject;
use crate::verdict::{ASSUMED, Verdict};

const PART: &str = "Table 5";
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
/// The windows are ours, and they favour the rules that look at them; so the table is also made with none.
const WINDOWS: [&str; 2] = ["", "windows=none"];

fn subjects(windows: &str) -> [Arc<Subject>; 6] {
    TABLE_5.map(|(size, scenario, _)| instance_with(size, scenario, 0, windows))
}

pub(super) fn jobs(searches: &Searches) -> Vec<Job> {
    let mut jobs = Vec::new();
    for subject in WINDOWS.into_iter().flat_map(subjects) {
        for rule in RULES {
            let job = searches.job(PART, &subject, "ialns", &format!("start={rule}")).labelled(rule);
            jobs.extend(job.seeds(searches.scale.pick(1, 3, 5)));
        }
    }
    jobs
}

pub(super) fn report(report: &mut Report, results: &Results) {
    report.section(
        "The first list",
        "The paper does not say how it draws releases and due times, so each instance is run with ours and with none.",
    );
    let mut table =
        Table::new("Table 5. Orders that IALNS completes from each rule", ["instance"].into_iter().chain(RULES));
    let (mut wins, mut leads) = ([0; 2], Vec::new());
    for (windows, wins) in WINDOWS.into_iter().zip(&mut wins) {
        let counts = subjects(windows).map(|subject| (RULES.map(|rule| results.mean(PART, &subject, rule)), subject));
        for ((counts, subject), (_, _, printed)) in counts.iter().zip(TABLE_5) {
            *wins += usize::from(counts[1..].iter().all(|&count| count < counts[0]));
            table.row(
                &subject.label,
                counts.iter().zip(printed).map(|(&count, printed)| beside(fixed(count, 1), printed)),
            );
        }
        leads.extend((1..RULES.len()).map(|rule| Estimate::new(counts.iter().map(|(own, _)| own[0] - own[rule]))));
    }
    report.main_table(table);
    let listed = |leads: &[Estimate]| {
        RULES[1..].iter().zip(leads).map(|(rule, lead)| format!("{rule} {lead}")).collect::<Vec<_>>().join(", ")
    };
    let (with, without) = leads.split_at(RULES.len() - 1);
    let verdict = |wins: usize, leads: &[Estimate]| match 2 * wins > TABLE_5.len() {
        true => Verdict::held_if_positive(leads.iter().copied(), ASSUMED),
        false => ASSUMED,
    };
    report.claim(
        "MF is the best first list in most cases.",
        Verdict::under_each(&[verdict(wins[0], with), verdict(wins[1], without)]),
        format!(
            "With our releases and due times it is on {} of the 6 instances, and its lead in orders is: {}. With none, on {}: {}.",
            wins[0], listed(with), wins[1], listed(without)
        ),
    );
}
