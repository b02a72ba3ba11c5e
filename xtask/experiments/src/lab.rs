//! Doing an experiment's runs: those that are missing, on every core or on a cluster.

use std::collections::HashSet;
use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Result, ensure};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::cluster::Cluster;
use crate::job::{Job, Keyed, Limit, Record};
use crate::results::{Results, runs_csv};
use crate::store::Store;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Scale {
    /// Seconds; bounded by iterations and without timings, so the same everywhere
    Smoke,
    /// At most five minutes on two cores
    Quick,
    /// The paper's own protocol; its expected cost is printed first
    Full,
}

impl Scale {
    pub(crate) fn pick<T>(self, smoke: T, quick: T, full: T) -> T {
        match self {
            Self::Smoke => smoke,
            Self::Quick => quick,
            Self::Full => full,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.pick("smoke", "quick", "full")
    }

    /// Steps at the smoke scale, and seconds at the others.
    pub(crate) fn limit(self, smoke_steps: u64, quick_seconds: f64, full_seconds: f64) -> Limit {
        self.pick(Limit::Steps(smoke_steps), Limit::Seconds(quick_seconds), Limit::Seconds(full_seconds))
    }

    pub(crate) fn is_timed(self) -> bool {
        self != Self::Smoke
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        let valid = numbers.filter(|(number, count): &(usize, usize)| (1..=*count).contains(number));
        valid.map(|(number, count)| Self { index: number - 1, count }).ok_or("write it like 2/8, with I from 1 to N")
    }
}

/// A shard is done, but what follows needs the other shards' results.
#[derive(Debug)]
pub(crate) struct Unfinished(usize);

impl fmt::Display for Unfinished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "this shard is done, and {} runs of this stage are left to the others", self.0)
    }
}

impl std::error::Error for Unfinished {}

pub(crate) struct Lab {
    pub(crate) scale: Scale,
    /// The authors' files; empty if none were given.
    pub(crate) data: Vec<PathBuf>,
    store: Store,
    shard: Option<Shard>,
    cluster: Option<Cluster>,
    jobs: Vec<Job>,
}

impl Lab {
    pub(crate) fn new(
        scale: Scale,
        data: Vec<PathBuf>,
        store: Store,
        shard: Option<Shard>,
        cluster: Option<Cluster>,
    ) -> Self {
        Self { scale, data, store, shard, cluster, jobs: Vec::new() }
    }

    /// Does one stage's runs, unless they are stored, and returns all of their results.
    pub(crate) fn run(&mut self, stage: &str, jobs: Vec<Job>) -> Result<Results> {
        ensure!(
            sched_milp::HAS_HIGHS || !jobs.iter().any(Job::calls_highs),
            "it calls HiGHS, which this build lacks; use `cargo xtask reproduce`"
        );
        let (keys, mut seen) = (jobs.iter().map(Job::key).collect::<Vec<_>>(), HashSet::new());
        let mut distinct: Vec<Keyed<'_>> = keys.iter().zip(&jobs).filter(|(key, _)| seen.insert(*key)).collect();
        // Longest first, so that cores and shards end together.
        distinct.sort_by(|a, b| b.1.expected_seconds.total_cmp(&a.1.expected_seconds));
        let is_ours = |place: usize| self.shard.is_none_or(|shard| place % shard.count == shard.index);
        let ours = distinct.iter().enumerate().filter(|&(place, _)| is_ours(place)).map(|(_, job)| *job);
        let missing: Vec<_> = ours.clone().filter(|(key, _)| self.store.get(key).is_none()).collect();
        let stored = ours.count() - missing.len();
        self.execute(stage, &missing, stored)?;
        let left = distinct.iter().filter(|(key, _)| self.store.get(key).is_none()).count();
        ensure!(left == 0, Unfinished(left));
        let results = Results::new(jobs.iter().zip(keys.iter().filter_map(|key| self.store.get(key))));
        self.jobs.extend(jobs);
        Ok(results)
    }

    fn execute(&mut self, stage: &str, missing: &[Keyed<'_>], stored: usize) -> Result<()> {
        let own_cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let cores = self.cluster.as_ref().map_or(own_cores, |cluster| cluster.slots.max(1));
        let cost: f64 = missing.iter().map(|(_, job)| job.expected_seconds).fold(0.0, |sum, seconds| sum + seconds);
        let longest = missing.iter().map(|(_, job)| job.expected_seconds).fold(0.0, f64::max);
        let [longest, all] =
            [longest, longest.max(cost / cores as f64)].map(|seconds| HumanDuration(Duration::from_secs_f64(seconds)));
        eprintln!(
            "{stage}: {} runs to do, {stored} stored; at most about {:.2} core-hours, {all} on {cores} cores; \
             the longest run {longest}",
            missing.len(),
            cost / 3600.0
        );
        let weight = |job: &Job| (job.expected_seconds * 1e3) as u64 + 1;
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {msg}  about {eta} left")?;
        let bar = ProgressBar::new(missing.iter().map(|(_, job)| weight(job)).sum()).with_style(style);
        let (mut failures, mut done) = (Vec::new(), 0);
        let finish = |(key, job): Keyed<'_>, result: Result<Record>| {
            match result {
                Ok(record) => self.store.add(key.clone(), record)?,
                Err(error) => failures.push(format!("\n  {}: {error:#}", job.name())),
            }
            let fifth = |bar: &ProgressBar| 5 * bar.position() / bar.length().unwrap_or(1);
            let before = fifth(&bar);
            done += 1;
            bar.set_message(format!("{done} of {} runs", missing.len()));
            bar.inc(weight(job));
            if bar.is_hidden() && (before + 1..5).contains(&fifth(&bar)) && bar.elapsed().as_secs() > 5 {
                eprintln!("  {}, about {} left", bar.message(), HumanDuration(bar.eta()));
            }
            Ok(())
        };
        match &mut self.cluster {
            Some(cluster) => cluster.execute(missing, finish)?,
            None => execute_here(missing, cores, finish)?,
        }
        bar.finish_and_clear();
        ensure!(failures.is_empty(), "{} runs failed; the others are stored{}", failures.len(), failures.concat());
        Ok(())
    }

    /// Every run so far.
    pub(crate) fn runs_csv(&self) -> Result<String> {
        let runs = self.jobs.iter().filter_map(|job| Some((job, self.store.get(&job.key())?)));
        runs_csv(runs, self.scale.is_timed())
    }
}

fn execute_here<'a>(
    runs: &[Keyed<'a>],
    cores: usize,
    mut finish: impl FnMut(Keyed<'a>, Result<Record>) -> Result<()>,
) -> Result<()> {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    std::thread::scope(|scope| {
        for sender in vec![sender; cores] {
            let mut queue = std::iter::from_fn(|| runs.get(next.fetch_add(1, Ordering::Relaxed)));
            scope.spawn(move || queue.try_for_each(|&run| sender.send((run, run.1.attempt())).ok()));
        }
        receiver.into_iter().try_for_each(|(run, result)| finish(run, result))
    })
}
