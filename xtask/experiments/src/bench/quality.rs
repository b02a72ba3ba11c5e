//! The report's tables of gaps, and its plot of quality against time.

use anyhow::Result;
use sched_core::Decimal;
use sched_core::toolkit::counted;

use super::pages::Output;
use super::score::{SHORTER_SEEDS, Score};
use super::{Arguments, cores};
use crate::job::Record;
use crate::plot::Plot;
use crate::report::{Table, fixed};
use crate::statistics::mean;

/// Where a logarithmic axis draws a gap of nothing.
const LEAST_DRAWN: f64 = 0.01;
const COLUMNS: [&str; 6] = ["auto", "worst seed", "to bound", "paper", "CP-SAT", "s to match"];

type Runs = for<'a> fn(&'a Score<'_>) -> &'a [Record];
const AUTO: Runs = |score| score.auto();
const PAPER: Runs = |score| score.paper.as_slice();
const CP_SAT: Runs = |score| score.cp_sat.as_slice();

pub(super) fn write(output: &mut Output, scores: &[Score<'_>], arguments: &Arguments) -> Result<()> {
    output.report.section(
        "Beside the papers' methods and CP-SAT",
        &format!(
            "`paper` is the best run among the paper's methods, each with one seed. CP-SAT has one seed too, and \
             building its model is not counted in its limit.\n\n\
             A gap is the per cent by which the first objective is worse than the best known value: the best that is \
             published or that any run here found. On a front that objective is the least mean flow time. `to bound` \
             is the distance from `auto` to its own proved bound, as a share of the larger. Gaps are means over \
             instances and seeds; `none` counts the runs that found no schedule, which the mean leaves out.\n\n\
             `s to match` is the wall time that `auto` needs to be as good as CP-SAT is after {} s, in every \
             objective and at every point of a front. `auto` is run afresh at 1/100, 1/30, 1/10 and 1/3 of its limit \
             with up to {SHORTER_SEEDS} seeds, and at the limit; the figure is the slowest run at the first limit at \
             which most seeds match. Where CP-SAT has no schedule, any schedule matches. \
             A family shows its slowest instance, and `missed` counts those never matched.",
            arguments.cp_sat_seconds
        ),
    );
    let families = || scores.chunk_by(|a, b| a.entry.family == b.entry.family);
    let title = format!(
        "Gaps by family on {} cores: `auto` in {} s with {}, each of the paper's methods in {1} s, CP-SAT in {} s \
         with {} workers",
        cores(),
        arguments.seconds,
        counted(arguments.seeds as usize, "seed"),
        arguments.cp_sat_seconds,
        arguments.cp_sat_workers(),
    );
    let mut by_family = Table::new(title, ["Family", "instances"].into_iter().chain(COLUMNS));
    for family in families() {
        by_family.row(family[0].entry.family.name(), [family.len().to_string()].into_iter().chain(cells(family)));
    }
    output.main_table("families", by_family);
    let mut by_instance = Table::new("Gaps by instance, in per cent", ["Instance"].into_iter().chain(COLUMNS));
    for score in scores {
        by_instance.row(&score.entry.subject.label, cells(std::slice::from_ref(score)));
    }
    output.report.main_table(by_instance);
    output.table("values", &values(scores));
    let mut plot = Plot::new("Quality against time", "wall time (s)", "gap to the best known (%; 0 is drawn at 0.01)")
        .logarithmic(true, true);
    let (mut papers, mut cp_sats) = (Vec::new(), Vec::new());
    for family in families() {
        let name = family[0].entry.family.name();
        let rungs = (0..family[0].ladder.len()).map(|rung| point(family, |score| &score.ladder[rung]));
        plot.line(&format!("auto: {name}"), rungs);
        papers.push((name.clone(), point(family, PAPER)));
        cp_sats.push((name, point(family, CP_SAT)));
    }
    plot.named_points("the paper's best method", &papers, false);
    plot.named_points("CP-SAT", &cp_sats, false);
    output.report.figure("quality", "Mean gap against mean wall time, by family", plot.svg()?);
    Ok(())
}

/// The mean wall time and gap of the runs that found a schedule.
fn point<'a, 'e>(scores: &'a [Score<'e>], runs: impl Fn(&'a Score<'e>) -> &'a [Record]) -> (f64, f64) {
    let own = |score: &'a Score<'e>| runs(score).iter().filter_map(|run| Some((run.seconds, score.gap(run)?)));
    let (seconds, gaps): (Vec<f64>, Vec<f64>) = scores.iter().flat_map(own).unzip();
    (mean(seconds), mean(gaps).clamp(LEAST_DRAWN, f64::INFINITY))
}

/// One for each of [`COLUMNS`].
fn cells<'e>(scores: &[Score<'e>]) -> [String; 6] {
    let gaps = |runs: Runs, gap: fn(&Score<'e>, &Record) -> Option<f64>| -> Vec<Option<f64>> {
        scores.iter().flat_map(|score| runs(score).iter().map(move |run| gap(score, run))).collect()
    };
    let average = |gaps: Vec<Option<f64>>| summary(&gaps, |found| mean(found.iter().copied()), 2, "none");
    let largest = |found: &[f64]| found.iter().copied().fold(0.0, f64::max);
    let matched = scores.iter().filter_map(Score::seconds_to_match).map(|time| time.is_finite().then_some(time));
    [
        average(gaps(AUTO, Score::gap)),
        summary(&gaps(AUTO, Score::gap), largest, 2, "none"),
        average(gaps(AUTO, Score::gap_to_bound)),
        average(gaps(PAPER, Score::gap)),
        average(gaps(CP_SAT, Score::gap)),
        summary(&matched.collect::<Vec<_>>(), largest, 3, "missed"),
    ]
}

/// One figure for the values that exist, and a count of those that do not.
fn summary(values: &[Option<f64>], figure: impl Fn(&[f64]) -> f64, decimals: usize, lacking: &str) -> String {
    let found: Vec<f64> = values.iter().flatten().copied().collect();
    let shown = if figure(&found).is_infinite() { "infinite".into() } else { fixed(figure(&found), decimals) };
    match (found.len(), values.len() - found.len()) {
        (0, 0) => "-".into(),
        (0, _) => lacking.into(),
        (_, 0) => shown,
        (_, count) => format!("{shown}, {count} {lacking}"),
    }
}

fn values(scores: &[Score<'_>]) -> Table {
    let title = "Values. After a slash: the fewest tardy products of a front, or the makespan. A star: proved optimal \
                 by that method";
    let heading = [
        "Instance",
        "size",
        "best published",
        "authors' mean",
        "best known",
        "auto",
        "paper",
        "CP-SAT",
        "paper's method",
    ];
    let mut table = Table::new(title, heading);
    let number = |value: f64| Decimal::from((value * 100.0).round() / 100.0).to_string();
    for score in scores {
        let shown = |runs: Runs| {
            let runs = runs(score);
            let seconds = runs.iter().filter_map(|run| run.points.first()?.get(1).copied());
            let means = [mean(runs.iter().filter_map(|run| score.value(run))), mean(seconds)];
            let text = means.into_iter().filter(|mean| mean.is_finite()).map(number).collect::<Vec<_>>().join(" / ");
            match runs {
                [] => "-".into(),
                _ if text.is_empty() => "none".into(),
                _ if runs.iter().all(Record::is_optimal) => text + " \\*",
                _ => text,
            }
        };
        let known = [score.entry.published, score.entry.authors, score.best_known()]
            .map(|value| value.map_or("-".into(), number));
        let cells = [score.entry.size.clone()].into_iter().chain(known).chain([AUTO, PAPER, CP_SAT].map(shown));
        table.row(&score.entry.subject.label, cells.chain([score.paper_method.clone()]));
    }
    table
}
