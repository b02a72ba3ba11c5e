//! The effect of each parameter of Table 2.

use std::sync::Arc;

use anyhow::Result;

use super::Design;
use crate::job::{Job, Limit};
use crate::plot::Plot;
use crate::report::{Report, Table, fixed};
use crate::results::Results;
use crate::statistics::{mean, percent_above};
use crate::subject::Subject;

const STUDY: &str = "Table 2";
/// A method's parameter and five levels over Table 2's range; then which of them is the paper's choice.
const LEVELS: [(&str, &str, [&str; 5], usize); 7] = [
    ("grasp", "alpha", ["0", "0.1", "0.3", "0.6", "1"], 2),
    ("grasp", "constructions", ["100", "250", "500", "763", "1000"], 3),
    ("brkga", "population", ["100", "250", "500", "887", "1000"], 3),
    ("brkga", "mutants", ["0", "0.05", "0.1", "0.2", "0.3"], 4),
    ("brkga", "elite", ["0.05", "0.2", "0.4", "0.6", "0.7"], 3),
    ("brkga", "rho", ["0.5", "0.6", "0.75", "0.9", "1"], 3),
    ("brkga", "generations", ["10", "25", "50", "78", "100"], 3),
];

fn studied(design: &Design) -> impl Iterator<Item = &Arc<Subject>> {
    design.types.iter().take(design.scale.pick(1, 3, 4)).flat_map(|own| own.iter().take(design.scale.pick(1, 2, 5)))
}

pub(super) fn jobs(design: &Design) -> Vec<Job> {
    let mut jobs = Vec::new();
    for (subject, (method, name, levels, _)) in studied(design).flat_map(|subject| LEVELS.map(|own| (subject, own))) {
        for setting in levels.map(|level| format!("{name}={level}")) {
            let job = Job::new(STUDY, subject, method, Limit::Own).labelled(&setting).with(setting);
            jobs.extend(job.expecting(0.2).seeds(design.scale.pick(1, 1, 10)));
        }
    }
    jobs
}

pub(super) fn report(report: &mut Report, results: &Results, design: &Design) -> Result<()> {
    report.section("Parameters", "One parameter at a time over Table 2's range, the others at the paper's values: the mean per cent above the paper's setting. The authors tuned on their own instances, which ours are not, so this tests no claim.");
    let mut table = Table::new(
        "Table 2. Each level and its effect; the paper's level is starred",
        ["parameter", "1", "2", "3", "4", "5"],
    );
    let mut plot =
        Plot::new("Effect of each parameter", "level", "per cent above the paper's setting").categories(1..=5);
    for (method, name, levels, chosen) in LEVELS {
        let value = |subject: &Subject, level: &str| results.mean(STUDY, subject, &format!("{name}={level}"));
        let effects =
            levels.map(|level| mean(studied(design).map(|s| percent_above(value(s, level), value(s, levels[chosen])))));
        let cell = |level: usize| {
            format!("{}{}: {}", levels[level], if level == chosen { "\\*" } else { "" }, fixed(effects[level], 2))
        };
        table.row(format!("{method} {name}"), (0..5).map(cell));
        plot.line(name, effects.iter().zip(0..).map(|(&effect, level)| (f64::from(level), effect)));
    }
    report.table(&table);
    report.figure("parameters", "Effect of each parameter", plot.svg()?);
    Ok(())
}
