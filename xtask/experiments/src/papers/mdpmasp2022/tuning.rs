//! Taguchi's L9 design for the parameters of the three metaheuristics (section 5.2).

use std::sync::Arc;

use anyhow::Result;

use super::{SMALL_RECIPE, comparison, metrics, replicates};
use crate::job::{Job, Limit};
use crate::plot::Plot;
use crate::report::{Report, Table, beside};
use crate::results::Results;
use crate::statistics::mean;
use crate::subject::Subject;
use crate::verdict::Verdict;

const PART: &str = "tuning";
const L9: [[usize; 4]; 9] = [
    [0, 0, 0, 0],
    [0, 1, 1, 1],
    [0, 2, 2, 2],
    [1, 0, 1, 2],
    [1, 1, 2, 0],
    [1, 2, 0, 1],
    [2, 0, 2, 1],
    [2, 1, 0, 2],
    [2, 2, 1, 0],
];
/// A parameter, its three levels, and the paper's choice among them.
type Factor = (&'static str, [&'static str; 3], usize);
const FACTORS: [(&str, &[Factor]); 3] = [
    (
        "mga",
        &[
            ("population", ["50", "100", "200"], 2),
            ("mutation", ["0.1", "0.2", "0.3"], 2),
            ("generations", ["10", "20", "30"], 1),
        ],
    ),
    (
        "msa",
        &[
            ("temperature", ["100", "1000", "10000"], 2),
            ("moves", ["10", "30", "50"], 2),
            ("cooling", ["0.5", "0.7", "0.9"], 1),
            ("final-temperature", ["0.1", "0.01", "0.001"], 2),
        ],
    ),
    (
        "mpso",
        &[
            ("particles", ["50", "100", "200"], 2),
            ("flights", ["10", "20", "30"], 1),
            ("velocity", ["0", "0.25", "0.5"], 0),
        ],
    ),
];

/// The paper's size, and one at which the levels can differ.
pub(super) struct Tuning([(&'static str, Vec<Arc<Subject>>); 2]);

fn label(method: &str, row: usize) -> String {
    format!("{method} row {}", row + 1)
}

impl Tuning {
    pub(super) fn new(runs: u64) -> Self {
        Self([
            ("3 products", replicates("small", SMALL_RECIPE, runs, 0)),
            ("20 products", replicates("larger", &comparison::recipe(5), runs, 100)),
        ])
    }

    pub(super) fn jobs(&self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (subject, (method, factors)) in
            self.0.iter().flat_map(|set| &set.1).flat_map(|subject| FACTORS.map(|own| (subject, own)))
        {
            jobs.extend(L9.iter().enumerate().map(|(row, levels)| {
                let settings: Vec<String> = factors
                    .iter()
                    .zip(levels)
                    .map(|((name, values, _), &level)| format!("{name}={}", values[level]))
                    .collect();
                Job::new(PART, subject, method, Limit::Own).labelled(label(method, row)).with(settings.join(" "))
            }));
        }
        jobs
    }

    /// For each factor, the mean signal-to-noise ratio at each level.
    fn main_effects(results: &Results, subjects: &[Arc<Subject>], method: &str) -> [[f64; 3]; 4] {
        let labels: Vec<String> = (0..L9.len()).map(|row| label(method, row)).collect();
        let runs: Vec<_> = subjects.iter().map(|subject| metrics(results, PART, subject, &labels)).collect();
        let ratio = |row: usize| {
            -10.0 * mean(runs.iter().map(|run| (run[row].convergence * run[row].divergence).powi(2))).max(1e-12).log10()
        };
        [0, 1, 2, 3]
            .map(|factor| [0, 1, 2].map(|level| mean((0..L9.len()).filter(|&row| L9[row][factor] == level).map(ratio))))
    }

    pub(super) fn report(&self, report: &mut Report, results: &Results) -> Result<()> {
        report.section(
            "Tuning",
            "The response is the signal-to-noise ratio of convergence times divergence; higher is better. The paper tunes on \
             3 products, which have only six orders, so the design is run on 20 products too.",
        );
        let (mut table, mut verdicts) =
            (Table::new("The best level of each parameter", ["parameter", self.0[0].0, self.0[1].0]), Vec::new());
        for (method, factors) in FACTORS {
            let effects = self.0.each_ref().map(|(_, subjects)| Self::main_effects(results, subjects, method));
            let title = format!("Main effects for {method}, on {}", self.0[1].0);
            let mut plot = Plot::new(&title, "level", "mean S/N (dB)").categories(["low", "middle", "high"]);
            for (index, (name, values, printed)) in factors.iter().enumerate() {
                let best = effects.map(|effects| {
                    let (ratios, top) = (effects[index], effects[index].into_iter().fold(f64::MIN, f64::max));
                    ratios
                        .iter()
                        .position(|&ratio| ratio == top)
                        .filter(|_| ratios.iter().any(|ratio| top - ratio > 1e-9))
                });
                table.row(
                    format!("{method} {name}"),
                    best.map(|best| beside(best.map_or("all tie", |level| values[level]), values[*printed])),
                );
                verdicts.push(best.map(|best| best.map(|level| level == *printed)));
                plot.line(name, (0..3).map(|level| (level as f64, effects[1][index][level])));
            }
            report.figure(&format!("main-effects-{method}"), &title, plot.svg()?);
        }
        report.table(&table);
        let count = |set: usize, wanted: Option<bool>| verdicts.iter().filter(|verdict| verdict[set] == wanted).count();
        let why = format!(
            "Our copy lacks the other levels, so ours are made up. At its size {} of the 10 parameters tie at all levels; on 20 products {} favour its level.",
            count(0, None),
            count(1, Some(true))
        );
        report.claim("The design picks the paper's ten parameter values.", Verdict::NotTestable, why);
        Ok(())
    }
}
