//! Tables 8 and 9, Figures 3 and 4, and the bounds of section 4.3.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::Result;
use sched_two_stage::Instance;

use super::printed::{Heuristic, TABLE_8, TABLE_9};
use super::scores::{Scores, find};
use super::{NO_BOUND, Size, claims};
use crate::job::{Job, Limit};
use crate::lab::{Lab, Scale};
use crate::plot::Plot;
use crate::report::{Report, Table, fixed};
use crate::results::Results;
use crate::statistics::{SIGNIFICANCE, half_interval, holm, mann_whitney, mean, percent_above, show_p};
use crate::subject::{Subject, read_file};

const PART: &str = "Table 8";
const AUTO: &str = "auto";

/// All of the authors' files, but at the smoke scale one of each of the least sizes.
pub(super) fn authors_instances(lab: &Lab) -> Result<Vec<(Size, Arc<Subject>)>> {
    let mut by_size = BTreeMap::<Size, Vec<_>>::new();
    for path in &lab.data {
        let instance = read_file(path, Instance::from_talens)?;
        let (size, name) = (instance.size(), path.file_name().unwrap_or_default().to_string_lossy());
        let wanted = lab.scale.pick(usize::from(size[0] <= 50), usize::MAX, usize::MAX);
        let kept = by_size.entry(size).or_default();
        kept.extend((kept.len() < wanted).then(|| (size, Subject::of(name, &instance))));
    }
    Ok(by_size.into_values().flatten().collect())
}

pub(super) struct Benchmark {
    /// B1, then B2.
    sets: [Vec<(Size, Arc<Subject>)>; 2],
    scale: Scale,
}

impl Benchmark {
    pub(super) fn new(instances: Vec<(Size, Arc<Subject>)>, scale: Scale) -> Self {
        Self { sets: instances.into_iter().partition(|(size, _)| size[2] == 1).into(), scale }
    }

    pub(super) fn counts(&self) -> [usize; 2] {
        self.sets.each_ref().map(Vec::len)
    }

    pub(super) fn jobs(&self) -> Vec<Job> {
        let (mut jobs, mut sizes) = (Vec::new(), BTreeSet::new());
        for &(size @ [n, m1, _], ref subject) in self.sets.iter().flatten() {
            for Heuristic { label, method, width, .. } in TABLE_8 {
                let width = width.map(|width| format!("x={} ", width(n))).unwrap_or_default();
                let job = Job::new(PART, subject, method, Limit::Own).expecting((n as f64).powi(3) * 1e-9);
                jobs.push(job.labelled(*label).with(width + NO_BOUND));
            }
            if sizes.insert(size) || self.scale == Scale::Full {
                jobs.push(Job::new(PART, subject, AUTO, self.scale.limit(20_000, 0.5, 1.0)));
            }
            let long = Job::new(PART, subject, "ig", Limit::Seconds((n * (m1 + 1)) as f64 * 0.3));
            jobs.extend(long.seeds(self.scale.pick(0, 0, 20)));
        }
        jobs
    }

    fn scores(results: &Results, set: &[(Size, Arc<Subject>)]) -> Vec<Scores> {
        let seconds = |subject: &Subject, label: &str| {
            mean(results.runs(PART, subject, label).iter().map(|run| run.seconds_to_best))
        };
        let mean_seconds: Vec<f64> =
            set.iter().map(|(_, s)| mean(TABLE_8.iter().map(|row| seconds(s, row.label)))).collect();
        let best: Vec<f64> = set.iter().map(|(_, subject)| best_of(results, subject, &[])).collect();
        let scores = |label: &'static str| {
            let rpd: Vec<f64> = set
                .iter()
                .zip(&best)
                .map(|((_, s), &best)| percent_above(results.mean(PART, s, label), best))
                .collect();
            let arpt = mean(set.iter().zip(&mean_seconds).map(|((_, subject), all)| seconds(subject, label) / all));
            Scores {
                label,
                arpd: mean(rpd.iter().copied()),
                rpd,
                acpu: mean(set.iter().map(|(_, s)| seconds(s, label))),
                arpt,
            }
        };
        TABLE_8.iter().map(|row| row.label).map(scores).collect()
    }

    pub(super) fn report(&self, report: &mut Report, results: &Results) -> Result<()> {
        let scores = self.sets.each_ref().map(|set| Self::scores(results, set));
        report.section(
            "The heuristics",
            "RPD is the per cent above the best of the heuristics. ACPU is in milliseconds, where the paper's is in seconds on an older \
             machine. ARPT' is time over the heuristics' mean time, as in the paper's table; its equation (3) is that less 1.",
        );
        report.main_table(self.summary(&scores));
        let (mut efficient, mut rejected) = (Vec::new(), [0; 2]);
        for (number, scores) in scores.iter().enumerate().filter(|&(number, _)| !self.sets[number].is_empty()) {
            report.table(&self.by_jobs(number, scores));
            self.intervals(report, number, scores)?;
            if self.scale.is_timed() {
                efficient.push((number, pareto(report, number, scores)?));
            }
            let pairs = TABLE_9[number].iter().map(|pair| pair.map(|label| find(scores, label)));
            let table;
            (table, rejected[number]) = rank_tests(
                &format!("Table 9. The paper's pairs on B{}, all of which it rejects", number + 1),
                pairs.collect(),
            );
            report.table(&table);
        }
        self.bounds(report, results)?;
        claims::averages(report, &scores);
        claims::winners(report, &scores);
        claims::pairs(report, rejected, self.counts());
        efficient.into_iter().for_each(|(set, labels)| claims::efficient(report, set, &labels));
        Ok(())
    }

    fn summary(&self, scores: &[Vec<Scores>; 2]) -> Table {
        let columns: &[&str] = if self.scale.is_timed() { &["ARPD", "ARPT'", "ACPU"] } else { &["ARPD"] };
        let heading =
            ["B1", "B2"].into_iter().flat_map(|set| columns.iter().map(move |column| format!("{set} {column}")));
        let mut table = Table::new("Table 8. The heuristics", std::iter::once("heuristic".into()).chain(heading));
        for (row, first) in scores[0].iter().enumerate() {
            let cells = |set: usize| {
                let (own, [arpd, arpt, _]) = (&scores[set][row], TABLE_8[row].printed[set]);
                let pair =
                    |ours: f64, printed: f64| format!("{} {:>7}", fixed(ours, 2), format!("({})", fixed(printed, 2)));
                [pair(own.arpd, arpd), pair(own.arpt, arpt), fixed(1e3 * own.acpu, 2)].into_iter().take(columns.len())
            };
            table.row(first.label, cells(0).chain(cells(1)));
        }
        table
    }

    /// The RPDs at each level of one of the size's three numbers.
    fn levels(&self, set: usize, scores: &Scores, factor: usize) -> BTreeMap<usize, Vec<f64>> {
        let mut levels = BTreeMap::<_, Vec<_>>::new();
        self.sets[set]
            .iter()
            .zip(&scores.rpd)
            .for_each(|((size, _), &rpd)| levels.entry(size[factor]).or_default().push(rpd));
        levels
    }

    fn by_jobs(&self, set: usize, scores: &[Scores]) -> Table {
        let heading = std::iter::once("heuristic".into())
            .chain(self.levels(set, &scores[0], 0).into_keys().map(|n| n.to_string()));
        let mut table = Table::new(format!("Table 8, continued. ARPD on B{} by number of jobs", set + 1), heading);
        scores.iter().for_each(|own| {
            table.row(own.label, self.levels(set, own, 0).into_values().map(|rpd| fixed(mean(rpd), 2)))
        });
        table
    }

    fn intervals(&self, report: &mut Report, set: usize, scores: &[Scores]) -> Result<()> {
        let figures: [(u32, &[&str]); 2] =
            [(3, &["FAP", "TCK2", "G1"]), (4, &["CH_MMA", "BSCH_V(2)", "BSCH_V(n)", "BSCH_MMA(n)"])];
        for (figure, labels) in figures {
            for (factor, name) in [(0, "n"), (2, "m2")].into_iter().take(set + 1) {
                let title = format!("Figure {figure}. ARPD on B{} by {name}, with 95% intervals", set + 1);
                let mut plot =
                    Plot::new(&title, name, "ARPD").categories(self.levels(set, &scores[0], factor).into_keys());
                for (label, place) in labels.iter().zip(-2..) {
                    let levels = self.levels(set, find(scores, label), factor).into_values().zip(0..);
                    plot.intervals(
                        label,
                        levels.map(|(rpd, x)| {
                            (f64::from(x) + 0.03 * f64::from(place), mean(rpd.clone()), half_interval(&rpd))
                        }),
                    );
                }
                report.figure(&format!("figure-{figure}-b{}-{name}", set + 1), &title, plot.svg()?);
            }
        }
        Ok(())
    }

    fn bounds(&self, report: &mut Report, results: &Results) -> Result<()> {
        let mut csv =
            String::from("set,instance,jobs,part_machines,assembly_machines,upper_bound,lower_bound,equation_1\n");
        let mut table = Table::new(
            "`auto`, in per cent",
            ["set", "instances", "below the best heuristic", "over its own bound", "at most"],
        );
        for (set, instances) in (1..).zip(&self.sets) {
            let (mut leads, mut gaps) = (Vec::new(), Vec::new());
            for ([n, m1, m2], subject) in instances {
                let Some(run) = results.runs(PART, subject, AUTO).first() else { continue };
                let (value, bound) = (run.value().unwrap_or(f64::NAN), run.bound.unwrap_or(f64::NAN));
                let (best, printed) =
                    (best_of(results, subject, &[AUTO, "ig"]), subject.instance::<Instance>()?.printed_bound());
                csv += &format!("B{set},{},{n},{m1},{m2},{best},{bound},{printed}\n", subject.label);
                leads.push(-percent_above(value, best_of(results, subject, &[])));
                gaps.push(percent_above(value, bound));
            }
            let figures = [mean(leads), mean(gaps.clone()), gaps.iter().copied().fold(f64::NAN, f64::max)];
            table.row(format!("B{set}"), [gaps.len().to_string()].into_iter().chain(figures.map(|own| fixed(own, 2))));
        }
        report.section(
            "Bounds",
            "`bounds.csv` has our best value and a proved lower bound for each instance that `auto` ran on.",
        );
        report.main_table(table);
        report.file("bounds.csv", csv);
        Ok(())
    }
}

/// The best value of the heuristics and of these other methods.
fn best_of(results: &Results, subject: &Subject, others: &[&'static str]) -> f64 {
    let labels = TABLE_8.iter().map(|row| row.label).chain(others.iter().copied());
    labels.flat_map(|label| results.values(PART, subject, label)).fold(f64::MAX, f64::min)
}

/// The table, and how many of the pairs differ.
fn rank_tests(title: &str, pairs: Vec<[&Scores; 2]>) -> (Table, usize) {
    let p_values: Vec<f64> = pairs.iter().map(|[a, b]| mann_whitney(&a.rpd, &b.rpd)).collect();
    let (mut table, adjusted) =
        (Table::new(title, ["hypothesis", "Mann-Whitney p", "Holm's p", "rejected"]), holm(&p_values));
    for (([a, b], &p), &adjusted) in pairs.iter().zip(&p_values).zip(&adjusted) {
        table.row(
            format!("{} = {}", a.label, b.label),
            [show_p(p), show_p(adjusted), if adjusted <= SIGNIFICANCE { "R" } else { "-" }.into()],
        );
    }
    (table, adjusted.iter().filter(|&&p| p <= SIGNIFICANCE).count())
}

/// Returns the heuristics that are efficient with our programs' times.
fn pareto(report: &mut Report, set: usize, scores: &[Scores]) -> Result<Vec<&'static str>> {
    let mut heuristics: Vec<&Scores> = scores.iter().collect();
    heuristics.sort_by(|a, b| a.arpt.total_cmp(&b.arpt));
    let is_efficient = |own: &&Scores| !heuristics.iter().any(|other| other.arpt < own.arpt && other.arpd <= own.arpd);
    let (front, others): (Vec<&Scores>, Vec<&Scores>) = heuristics.iter().copied().partition(is_efficient);
    let points = |scores: &[&Scores]| -> Vec<_> {
        scores.iter().map(|own| (own.label.into(), (own.arpt, own.arpd.max(0.01)))).collect()
    };
    let title = format!("Quality against our programs' times on B{}", set + 1);
    let mut plot = Plot::new(&title, "ARPT'", "ARPD (at least 0.01)").logarithmic(true, true);
    plot.named_points("Pareto set", &points(&front), true);
    plot.named_points("dominated", &points(&others), false);
    report.figure(&format!("pareto-b{}", set + 1), &title, plot.svg()?);
    let pairs = front.iter().filter_map(|&own| {
        let dominated = others.iter().filter(|other| other.arpt > own.arpt && other.arpd >= own.arpd);
        Some([own, *dominated.min_by(|a, b| a.arpd.total_cmp(&b.arpd))?])
    });
    report.table(&rank_tests(&format!("Table 9, along our Pareto set on B{}", set + 1), pairs.collect()).0);
    Ok(front.iter().map(|own| own.label).collect())
}
