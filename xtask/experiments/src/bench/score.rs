//! The runs on one instance, and how they compare.

use anyhow::Result;

use super::runs::Runs;
use super::suite::Entry;
use super::{Arguments, Part, cores, cp_sat};
use crate::job::{Job, Limit, Record};

/// `auto` plans its search by its limit, so the start of a long run is not a short run: each of these shares of the
/// limit gets runs of its own.
const SHORTER: [f64; 4] = [100.0, 30.0, 10.0, 3.0];
pub(super) const SHORTER_SEEDS: u64 = 3;

pub(super) struct Score<'a> {
    pub(super) entry: &'a Entry,
    /// The runs of `auto` by rising limit, the full limit last.
    pub(super) ladder: Vec<Vec<Record>>,
    /// The best run of the paper's methods, and which method that is.
    pub(super) paper: Option<Record>,
    pub(super) paper_method: String,
    pub(super) cp_sat: Option<Record>,
}

pub(super) fn measure<'a>(entry: &'a Entry, arguments: &Arguments, runs: &mut Runs) -> Result<Score<'a>> {
    let job = |method: &str, seconds: f64| {
        Job::new(&entry.family.name(), &entry.subject, method, Limit::Seconds(seconds)).on_threads(cores())
    };
    let mut score = Score::new(entry);
    if arguments.has(Part::Auto) {
        let shorter = SHORTER.map(|share| (arguments.seconds / share, arguments.seeds.min(SHORTER_SEEDS)));
        for (seconds, seeds) in shorter.into_iter().chain([(arguments.seconds, arguments.seeds)]) {
            let records = job("auto", seconds).seeds(seeds).filter_map(|job| runs.get(job).transpose());
            score.ladder.push(records.collect::<Result<_>>()?);
        }
    }
    if arguments.has(Part::Rivals) {
        for (method, settings) in entry.family.paper_methods() {
            let label = format!("{method} {settings}").trim_end().to_owned();
            if let Some(run) = runs.get(job(method, arguments.seconds).with(settings))? {
                score.offer_paper(label, run);
            }
        }
        score.cp_sat =
            runs.get(job(cp_sat::METHOD, arguments.cp_sat_seconds).on_threads(arguments.cp_sat_workers()))?;
    }
    Ok(score)
}

/// By what share of `reference` a loss of `excess` is worse, in per cent.
pub(super) fn per_cent(excess: f64, reference: f64) -> f64 {
    if excess == 0.0 { 0.0 } else { 100.0 * excess / reference }
}

impl<'a> Score<'a> {
    fn new(entry: &'a Entry) -> Self {
        Self { entry, ladder: Vec::new(), paper: None, paper_method: "-".into(), cp_sat: None }
    }

    /// Keeps a run of one of the paper's methods if it is the best so far.
    fn offer_paper(&mut self, method: String, run: Record) {
        let loss = |run: &Record| self.value(run).map_or(f64::INFINITY, |value| self.sign() * value);
        if self.paper.as_ref().is_none_or(|best| loss(&run) < loss(best)) {
            (self.paper, self.paper_method) = (Some(run), method);
        }
    }

    pub(super) fn auto(&self) -> &[Record] {
        self.ladder.last().map_or(&[], Vec::as_slice)
    }

    /// Times this, less is better.
    fn sign(&self) -> f64 {
        if self.entry.maximises { -1.0 } else { 1.0 }
    }

    fn best_of(&self, values: impl Iterator<Item = f64>) -> Option<f64> {
        values.min_by(|a, b| (self.sign() * a).total_cmp(&(self.sign() * b)))
    }

    /// The first objective; on a front, its best.
    pub(super) fn value(&self, record: &Record) -> Option<f64> {
        self.best_of(record.points.iter().map(|point| point[0]))
    }

    pub(super) fn best_known(&self) -> Option<f64> {
        let records = self.ladder.iter().flatten().chain(&self.paper).chain(&self.cp_sat);
        self.best_of(records.filter_map(|record| self.value(record)).chain(self.entry.published))
    }

    /// Per cent worse than the best known value.
    pub(super) fn gap(&self, record: &Record) -> Option<f64> {
        let best = self.best_known()?;
        Some(per_cent(self.sign() * (self.value(record)? - best), best))
    }

    /// Per cent between a run's value and its own bound, of the larger.
    pub(super) fn gap_to_bound(&self, record: &Record) -> Option<f64> {
        let (value, bound) = (self.value(record)?, record.bound?);
        Some(per_cent((value - bound).abs(), value.max(bound)))
    }

    /// Whether `ours` has a schedule, and for each of `theirs` one that is as good: in rank order, or on a front in
    /// every objective.
    fn matches(&self, ours: &Record, theirs: &Record) -> bool {
        let is_as_good = |a: &Vec<f64>, b: &Vec<f64>| match self.entry {
            Entry { has_front: true, .. } => a.iter().zip(b).all(|(a, b)| a <= b),
            Entry { maximises: true, .. } => a >= b,
            _ => a <= b,
        };
        !ours.points.is_empty() && theirs.points.iter().all(|b| ours.points.iter().any(|a| is_as_good(a, b)))
    }

    /// The wall time of the slowest run at the shortest limit at which most seeds match CP-SAT; infinite if there is
    /// no such limit.
    pub(super) fn seconds_to_match(&self) -> Option<f64> {
        let theirs = self.cp_sat.as_ref().filter(|_| !self.ladder.is_empty())?;
        let do_most =
            |runs: &&Vec<Record>| 2 * runs.iter().filter(|run| self.matches(run, theirs)).count() > runs.len();
        let slowest = |runs: &Vec<Record>| runs.iter().map(|run| run.seconds).fold(0.0, f64::max);
        Some(self.ladder.iter().find(do_most).map_or(f64::INFINITY, slowest))
    }
}

#[cfg(test)]
mod tests {
    use sched_core::Problem;

    use super::*;
    use crate::bench::suite::Family;

    fn run(seconds: f64, points: &[&[f64]]) -> Record {
        Record { seconds, points: points.iter().map(|point| point.to_vec()).collect(), ..Record::default() }
    }

    #[test]
    fn fewer_orders_than_published_is_a_loss_and_most_seeds_must_match() {
        let entry = Entry::new(Family::AssemblyLine, "", &sched_assembly_line::Instance::example());
        let entry = Entry { published: Some(10.0), ..entry };
        let ladder = vec![vec![run(0.1, &[&[9.0]]), run(0.1, &[&[7.0]])], vec![run(0.5, &[&[8.0]])]];
        let score = Score { ladder, cp_sat: Some(run(30.0, &[&[8.0]])), ..Score::new(&entry) };
        assert_eq!((score.gap(&score.auto()[0]), score.seconds_to_match()), (Some(20.0), Some(0.5)));
        assert_eq!(score.gap_to_bound(&Record { bound: Some(16.0), ..run(0.5, &[&[8.0]]) }), Some(50.0));
    }

    #[test]
    fn a_paper_is_judged_by_its_best_method() {
        let entry = Entry::new(Family::AssemblyLine, "", &sched_assembly_line::Instance::example());
        let mut score = Score::new(&entry);
        score.offer_paper("no schedule".into(), run(1.0, &[]));
        for orders in [7.0, 9.0, 8.0] {
            score.offer_paper(format!("{orders} orders"), run(1.0, &[&[orders]]));
        }
        assert_eq!((score.paper_method.as_str(), score.best_known()), ("9 orders", Some(9.0)));
    }

    #[test]
    fn a_front_is_matched_only_when_each_of_its_points_is() {
        let entry = Entry::new(Family::Distributed, "", &sched_distributed::Instance::example());
        let (ours, theirs) = (run(1.0, &[&[80.0, 3.0]]), run(30.0, &[&[200.0, 2.0], &[100.0, 3.0]]));
        let score = Score { ladder: vec![vec![ours]], cp_sat: Some(theirs.clone()), ..Score::new(&entry) };
        assert_eq!((score.gap(&theirs), score.seconds_to_match()), (Some(25.0), Some(f64::INFINITY)));
    }
}
