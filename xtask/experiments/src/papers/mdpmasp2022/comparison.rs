//! The L8 experiment and its rank tests (section 5.3).

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use sched_distributed::Metrics;

use super::{METHODS, metrics, replicates};
use crate::job::{Job, Limit};
use crate::lab::Scale;
use crate::plot::Plot;
use crate::report::{Report, Table, beside, fixed};
use crate::results::Results;
use crate::statistics::{Estimate, SIGNIFICANCE, half_interval, kruskal_wallis, mann_whitney, mean, show_p};
use crate::subject::Subject;
use crate::verdict::{ASSUMED, TOO_FEW, Verdict};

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
/// The four of section 5.3, the two of section 5.1, and hypervolume.
const MEASURES: [Measure; 7] = [
    ("ONVG", |m| m.onvg as f64),
    ("ONSN", |m| m.onsn as f64),
    ("DIR", |m| m.dir),
    ("AQ", |m| m.aq),
    ("convergence", |m| m.convergence),
    ("divergence", |m| m.divergence),
    ("hypervolume", |m| m.hypervolume),
];
const ONVG: usize = 0;
const ONSN: usize = 1;
const DIR: usize = 2;
const AQ: usize = 3;

pub(super) fn recipe(row: usize) -> String {
    L8[row].bytes().zip(LEVELS).map(|(level, values)| values[usize::from(level - b'1')]).collect::<Vec<_>>().join(" ")
}

pub(super) struct Comparison(Vec<Arc<Subject>>);

/// For each measure and method, the value of each run.
struct Samples([Vec<Vec<f64>>; MEASURES.len()]);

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

    /// By how much the first method's measure is below the second's, instance by instance.
    fn below(&self, measure: usize, first: usize, second: usize) -> Estimate {
        Estimate::new(self.0[measure][second].iter().zip(&self.0[measure][first]).map(|(other, own)| other - own))
    }

    fn figures(&self, report: &mut Report) -> Result<()> {
        for ((name, _), groups) in MEASURES.iter().zip(&self.0).take(6) {
            let title = format!("Figure 8. Mean {name} by method, with 95% intervals");
            let mut plot = Plot::new(&title, "method", name).categories(METHODS);
            let points = groups.iter().zip(0..).map(|(own, x)| (f64::from(x), mean(own.clone()), half_interval(own)));
            plot.separate_intervals("all rows of L8", points);
            report.figure(&format!("figure-8-{}", name.to_lowercase()), &title, plot.svg()?);
        }
        Ok(())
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

    pub(super) fn report(&self, report: &mut Report, results: &Results) -> Result<()> {
        report.section(
            "The L8 experiment",
            "More is better for ONVG, ONSN and hypervolume, and less for the others. Each run has a new instance.",
        );
        let (samples, with_auto) = (Samples::new(results, &self.0, &METHODS), [&METHODS[..], &["auto"]].concat());
        report.main_table(samples.table("The paper's methods against one another: means", &METHODS));
        report.main_table(
            Samples::new(results, &self.0, &with_auto).table("The same, with `auto` among them", &with_auto),
        );
        samples.figures(report)?;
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
            "The methods differ significantly (the text says so of ONVG; we test all four metrics).",
            Verdict::held_if(differing == 4, TOO_FEW),
            format!("The Kruskal-Wallis test finds that they do on {differing}, over {} instances.", self.0.len()),
        );
        leaders(report, &samples);
        ranking(report, &samples);
        Ok(())
    }
}

fn leaders(report: &mut Report, samples: &Samples) {
    // Of each method of the first group over each of the second.
    let leads = |measure: usize, better: Range<usize>, worse: Range<usize>| -> Vec<Estimate> {
        better.flat_map(|a| worse.clone().map(move |b| samples.below(measure, a, b))).collect()
    };
    let least = |leads: &[Estimate]| {
        leads.iter().min_by(|a, b| a.mean.total_cmp(&b.mean)).map(|lead| format!("{lead:.3}")).unwrap_or_default()
    };
    let [dir, aq] = [DIR, AQ].map(|measure| leads(measure, 0..3, 3..7));
    report.claim(
        "The metaheuristics beat the simple heuristics.",
        Verdict::held_if_positive([&dir[..], &aq].concat(), ASSUMED),
        format!("The least lead of one over another is {} in DIR and {} in AQ.", least(&dir), least(&aq)),
    );
    for measure in [DIR, AQ] {
        let leads = leads(measure, 0..1, 1..7);
        report.claim(
            &format!("MGA is the best on {}.", MEASURES[measure].0),
            ASSUMED,
            format!("It leads the next by {}. The operators of all three metaheuristics are ours.", least(&leads)),
        );
    }
    for (text, measure) in
        [("MSA finds the most points (ONVG).", ONVG), ("MGA finds the most undominated points (ONSN).", ONSN)]
    {
        let [mga, msa, mpso] = [0, 1, 2].map(|method| fixed(samples.mean(measure, method), 2));
        let why = format!(
            "It turns on the pseudocode that our copy lacks. Our MGA finds {mga} on average, MSA {msa} and MPSO {mpso}."
        );
        report.claim(text, Verdict::NotTestable, why);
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
    report.claim(
        "After MGA, the ranking is MSA, MPSO, SH2, SH4, SH1, SH3.",
        Verdict::NotTestable,
        format!("Our copy lacks the pseudocode, and we labelled SH1-SH4 to fit this ranking. Our places are {places}."),
    );
}
