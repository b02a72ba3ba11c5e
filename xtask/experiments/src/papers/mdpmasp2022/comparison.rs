//! The L8 experiment and its rank tests (section 5.3).

use std::sync::Arc;

use sched_distributed::Metrics;

use super::{METHODS, metrics, replicates};
use crate::job::{Job, Limit};
use crate::lab::Scale;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{SIGNIFICANCE, kruskal_wallis, mann_whitney, mean, show_p};
use crate::subject::Subject;

const PART: &str = "L8";
const L8: [&str; 8] = ["11111", "11122", "12211", "12222", "21212", "21221", "22112", "22121"];
const LEVELS: [[&str; 2]; 5] = [
    ["products=10", "products=20"],
    ["jobs=50", "jobs=100"],
    ["machines=2", "machines=4"],
    ["factories=2", "factories=4"],
    ["", "time-min=1 time-max=99 assembly-min=1 assembly-max=99"],
];
type Measure = (&'static str, fn(&Metrics) -> f64);
/// The paper's four, then hypervolume.
const MEASURES: [Measure; 5] = [
    ("ONVG", |m| m.onvg as f64),
    ("ONSN", |m| m.onsn as f64),
    ("DIR", |m| m.dir),
    ("AQ", |m| m.aq),
    ("hypervolume", |m| m.hypervolume),
];
const DIR: usize = 2;

pub(super) fn recipe(row: usize) -> String {
    L8[row].bytes().zip(LEVELS).map(|(level, values)| values[usize::from(level - b'1')]).collect::<Vec<_>>().join(" ")
}

pub(super) struct Comparison(Vec<Arc<Subject>>);

/// For each measure and method, the value of each run.
struct Samples([Vec<Vec<f64>>; 5]);

impl Samples {
    fn new(results: &Results, subjects: &[Arc<Subject>], methods: &[&str]) -> Self {
        let runs: Vec<_> = subjects.iter().map(|subject| metrics(results, PART, subject, methods)).collect();
        Self(MEASURES.map(|(_, measure)| {
            (0..methods.len()).map(|method| runs.iter().map(|run| measure(&run[method])).collect()).collect()
        }))
    }

    fn mean(&self, measure: usize, method: usize) -> f64 {
        mean(self.0[measure][method].iter().copied())
    }

    fn table(&self, title: &str, methods: &[&str]) -> Table {
        let mut table = Table::new(title, std::iter::once("method").chain(MEASURES.map(|measure| measure.0)));
        methods
            .iter()
            .enumerate()
            .for_each(|(index, method)| table.row(method, (0..MEASURES.len()).map(|m| fixed(self.mean(m, index), 3))));
        table
    }
}

impl Comparison {
    pub(super) fn new(runs: u64) -> Self {
        Self(
            (0..L8.len())
                .flat_map(|row| replicates(&format!("row {}", row + 1), &recipe(row), runs, 1000 * (row as u64 + 1)))
                .collect(),
        )
    }

    pub(super) fn jobs(&self, scale: Scale) -> Vec<Job> {
        let methods =
            METHODS.map(|method| (method, Limit::Own)).into_iter().chain([("auto", scale.limit(50_000, 0.5, 3.0))]);
        methods
            .flat_map(|(method, limit)| self.0.iter().map(move |subject| Job::new(PART, subject, method, limit)))
            .collect()
    }

    pub(super) fn report(&self, report: &mut Report, results: &Results) {
        report.section(
            "The L8 experiment",
            "More is better for ONVG, ONSN and hypervolume, and less for DIR and AQ. Each run has a new instance.",
        );
        let (samples, with_auto) = (Samples::new(results, &self.0, &METHODS), [&METHODS[..], &["auto"]].concat());
        report.main_table(samples.table("The paper's methods against one another: means", &METHODS));
        report.main_table(
            Samples::new(results, &self.0, &with_auto).table("The same, with `auto` among them", &with_auto),
        );
        let mut overall = Table::new("Kruskal-Wallis", ["metric", "H", "p"]);
        let mut differing = 0;
        for ((name, _), groups) in MEASURES.iter().zip(&samples.0).take(4) {
            let (h, p) = kruskal_wallis(&groups.iter().map(Vec::as_slice).collect::<Vec<_>>());
            overall.row(name, [fixed(h, 1), show_p(p)]);
            differing += usize::from(p < SIGNIFICANCE);
        }
        report.table(&overall);
        let mut pairs = Table::new("Mann-Whitney p-values", ["pair", "ONVG", "ONSN", "DIR", "AQ"]);
        for (a, b) in (0..METHODS.len()).flat_map(|a| (a + 1..METHODS.len()).map(move |b| (a, b))) {
            pairs.row(
                format!("{}, {}", METHODS[a], METHODS[b]),
                samples.0[..4].iter().map(|groups| show_p(mann_whitney(&groups[a], &groups[b]))),
            );
        }
        report.table(&pairs);
        report.claim(
            "The methods differ significantly on each of the four metrics.",
            differing == 4,
            format!("They do on {differing}."),
        );
        ranking(report, &samples);
    }
}

fn ranking(report: &mut Report, samples: &Samples) {
    let rank = |measure: usize, method: usize| {
        let value = |method: usize| samples.mean(measure, method) * if measure < DIR { -1.0 } else { 1.0 };
        1.0 + (0..METHODS.len()).filter(|&other| value(other) < value(method)).count() as f64
    };
    let mean_ranks: Vec<f64> =
        (0..METHODS.len()).map(|method| mean((0..4).map(|measure| rank(measure, method)))).collect();
    let place = |method: usize| 1 + mean_ranks.iter().filter(|&&other| other < mean_ranks[method]).count();
    let mut table = Table::new("Ranking, by mean rank over the four metrics", ["method", "mean rank", "place"]);
    METHODS.iter().enumerate().for_each(|(index, method)| {
        table.row(method, [fixed(mean_ranks[index], 2), beside(place(index).to_string(), index + 1)])
    });
    report.main_table(table);
    let places = METHODS
        .iter()
        .enumerate()
        .map(|(index, method)| format!("{method} {}", place(index)))
        .collect::<Vec<_>>()
        .join(", ");
    let is_same = (0..METHODS.len()).all(|method| place(method) == method + 1);
    report.claim("The ranking is MGA, MSA, MPSO, SH2, SH4, SH1, SH3.", is_same, format!("Our places are {places}."));
    let dir = |methods: std::ops::Range<usize>| {
        methods
            .map(|method| samples.mean(DIR, method))
            .fold([f64::MAX, 0.0], |[low, high], v| [low.min(v), v.max(high)])
    };
    let [searches, nr2, nr1] = [0..3, 3..5, 5..7].map(dir);
    let evidence = format!(
        "Their mean DIR is at most {}, against {} for SH2 and SH4 and {} for SH1 and SH3.",
        fixed(searches[1], 3),
        fixed(nr2[0], 3),
        fixed(nr1[0], 3)
    );
    report.claim(
        "The metaheuristics beat SH2 and SH4, which beat SH1 and SH3.",
        searches[1] < nr2[0] && nr2[1] < nr1[0],
        evidence,
    );
    let [mga, msa, mpso] = [0, 1, 2].map(|method| fixed(samples.mean(0, method), 2));
    report.claim(
        "MSA finds the most points (ONVG).",
        rank(0, 1) == 1.0,
        format!("It finds {msa} on average, MGA {mga} and MPSO {mpso}."),
    );
}
