//! Why BRKGA is further behind GRASP here than in Table 3: one thing is changed at a time.

use std::sync::Arc;

use super::{Design, PRINTED_DIFFERENCES, instance};
use crate::job::{Job, Limit};
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, percent_above};
use crate::subject::Subject;

const PART: &str = "BRKGA against GRASP";

/// A change to the generator, to GRASP or to BRKGA.
struct Change {
    name: &'static str,
    generator: &'static str,
    grasp: &'static str,
    brkga: &'static str,
}

const NOTHING: Change = Change { name: "nothing", generator: "", grasp: "", brkga: "" };
const CHANGES: [Change; 8] = [
    NOTHING,
    Change { name: "instances: eligibility 0.3, not 0.8", generator: "eligibility=0.3", ..NOTHING },
    Change { name: "instances: one eligible machine in a stage", generator: "eligibility=0", ..NOTHING },
    Change { name: "GRASP builds on line 2, as Algorithm 3 reads", grasp: "line=second", ..NOTHING },
    Change { name: "decoder: earliest machines, not keys", brkga: "machines=earliest", ..NOTHING },
    Change { name: "settings: ρ as the text reads", brkga: "rho=0.1", ..NOTHING },
    Change { name: "settings: elite 0.15, mutants 0.1, ρ 0.7", brkga: "elite=0.15 mutants=0.1 rho=0.7", ..NOTHING },
    Change { name: "settings: no generation at all", brkga: "generations=0", ..NOTHING },
];

impl Change {
    fn subjects(&self, design: &Design, kind: usize) -> Vec<Arc<Subject>> {
        (0..design.types[kind].len()).map(|number| instance(kind, number, self.generator)).collect()
    }

    fn label(&self, method: &str) -> String {
        format!("{method}, {}", self.name)
    }

    /// By how many per cent BRKGA's makespan is above GRASP's.
    fn excess(&self, results: &Results, design: &Design, kind: usize) -> Estimate {
        let value = |subject: &Subject, method: &str| results.mean(PART, subject, &self.label(method));
        Estimate::new(
            self.subjects(design, kind).iter().map(|own| percent_above(value(own, "brkga"), value(own, "grasp"))),
        )
    }
}

/// The change that brings BRKGA nearest to GRASP on a type, or furthest ahead, in words.
pub(super) fn kindest_change(results: &Results, design: &Design, kind: usize) -> String {
    let excesses = CHANGES.iter().map(|change| (change.excess(results, design, kind), change.name));
    let least = excesses.min_by(|a, b| a.0.mean.total_cmp(&b.0.mean));
    least.map(|(excess, name)| format!("One change ({name}) brings a run's excess to {excess}%.")).unwrap_or_default()
}

fn kinds(design: &Design) -> std::ops::Range<usize> {
    0..design.scale.pick(2, 3, 4)
}

pub(super) fn jobs(design: &Design) -> Vec<Job> {
    let mut jobs = Vec::new();
    for (change, kind) in CHANGES.iter().flat_map(|change| kinds(design).map(move |kind| (change, kind))) {
        for subject in change.subjects(design, kind) {
            for (method, settings) in [("grasp", change.grasp), ("brkga", change.brkga)] {
                let job = Job::new(PART, &subject, method, Limit::Own).labelled(change.label(method)).with(settings);
                jobs.extend(job.expecting(0.02 * 5_f64.powi(kind as i32)).seeds(design.scale.pick(1, 1, 20)));
            }
        }
    }
    jobs
}

pub(super) fn report(report: &mut Report, results: &Results, design: &Design) {
    report.section(
        "BRKGA against GRASP",
        "BRKGA draws each task's machine from a key, where GRASP takes the one that ends first, and Table 2's values leave a tenth \
         of each generation to crossover. How much that costs depends on how many machines a task may choose from, which the paper \
         does not state.",
    );
    let heading = ["what is changed".into()].into_iter().chain(kinds(design).map(|kind| format!("type {}", kind + 1)));
    let mut table = Table::new("BRKGA's makespan over GRASP's, in per cent, with 95% intervals", heading);
    for (row, change) in CHANGES.iter().enumerate() {
        let cell = |kind: usize| {
            let (ours, [_, grasp, brkga]) =
                (change.excess(results, design, kind).to_string(), PRINTED_DIFFERENCES[kind]);
            if row == 0 { beside(ours, fixed(brkga - grasp, 1)) } else { ours }
        };
        table.row(change.name, kinds(design).map(cell));
    }
    report.main_table(table);
}
