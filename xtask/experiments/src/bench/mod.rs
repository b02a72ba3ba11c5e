//! `cargo xtask bench`: `auto`, each paper's best method and CP-SAT on the same instances, one run at a time.

mod cp_sat;
mod data;
mod quality;
mod resources;
mod runs;
mod score;
mod shops;
mod suite;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use self::runs::Runs;
use self::suite::{Entry, Family};
use crate::report::Report;
use crate::store::{BUILD, Store, default_folder};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// `auto` at its limit, and at shorter ones
    Auto,
    /// The papers' methods and CP-SAT
    Rivals,
    /// The speed-up from one thread to two
    Threads,
    /// Time and memory at ten times the papers' sizes
    Size,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Only these families
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    family: Vec<Family>,
    /// Only the instances whose names contain one of these
    #[arg(long, value_delimiter = ',', value_name = "TEXTS")]
    instance: Vec<String>,
    /// What to measure
    #[arg(long, value_delimiter = ',', default_value = "auto,rivals,threads,size")]
    parts: Vec<Part>,
    /// Add the public benchmark files and the instance files at any depth of this folder
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// How many files to take of each public set, spread by size, unless --instance names them
    #[arg(long, value_name = "N", default_value = "2")]
    per_set: usize,
    /// Runs of `auto` on each instance
    #[arg(long, value_name = "N", default_value = "5", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// The time limit of `auto` and of the papers' methods
    #[arg(long, default_value = "3", value_parser = seconds)]
    seconds: f64,
    /// The time limit of CP-SAT; building its model comes on top
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    cp_sat_seconds: f64,
    /// CP-SAT's workers [default: one for each core, and at least the 8 that its portfolio needs]
    #[arg(long, value_name = "N")]
    cp_sat_workers: Option<NonZeroUsize>,
    /// Take the results of the papers' methods and CP-SAT from this earlier --out, whatever build made them
    #[arg(long, value_name = "DIR")]
    reuse: Option<PathBuf>,
    /// Where results and the report go. A run that was stopped goes on from what is there [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// List the chosen instances, and run nothing
    #[arg(long)]
    list: bool,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds)).ok_or("give seconds from 0.001 to 1000000")
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

impl Arguments {
    fn cp_sat_workers(&self) -> usize {
        self.cp_sat_workers.map_or(cores().max(8), NonZeroUsize::get)
    }

    fn entries(&self) -> Result<Vec<Entry>> {
        let mut entries = suite::built_in()?;
        if let Some(folder) = &self.data {
            entries.extend(data::find(folder, if self.instance.is_empty() { self.per_set } else { usize::MAX })?);
        }
        entries.retain(|entry| self.family.is_empty() || self.family.contains(&entry.family));
        let is_named = |entry: &Entry, text: &String| entry.subject.label.contains(text);
        for text in &self.instance {
            let is_known = entries.iter().any(|entry| is_named(entry, text));
            ensure!(is_known, "--instance {text}: no name in the chosen families contains it; --list shows them");
        }
        entries.retain(|entry| self.instance.is_empty() || self.instance.iter().any(|text| is_named(entry, text)));
        entries.sort_by_key(|entry| entry.family);
        Ok(entries)
    }

    fn protocol(&self) -> String {
        format!(
            "Build {BUILD}, on {} cores, one run at a time. `auto` has {} s on all of them, with {} seeds. The paper's \
             method has the same limit and CP-SAT has {} s with {} workers, each with one seed. Building CP-SAT's \
             model is not counted in its limit. Every schedule passed the checker; `runs.csv` lists each run.",
            cores(),
            self.seconds,
            self.seeds,
            self.cp_sat_seconds,
            self.cp_sat_workers(),
        )
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let entries = arguments.entries()?;
    if arguments.list {
        let line = |entry: &Entry| format!("{:14} {:44} {}\n", entry.family.name(), entry.subject.label, entry.size);
        _ = std::io::stdout().write_all(entries.iter().map(line).collect::<String>().as_bytes());
        return Ok(());
    }
    let folder = arguments.out.clone().unwrap_or_else(|| default_folder("bench"));
    let mut runs = Runs::new(Store::open(&folder, "bench", arguments.out.is_none())?, arguments.reuse.as_deref())?;
    let mut report = Report::new("Benchmark", arguments.protocol());
    let has = |part: Part| arguments.parts.contains(&part);
    if has(Part::Auto) || has(Part::Rivals) {
        let scores = entries.iter().map(|entry| score::measure(entry, arguments, &mut runs));
        quality::write(&mut report, &scores.collect::<Result<Vec<_>>>()?, arguments)?;
    }
    if has(Part::Threads) {
        resources::speed_up(&mut report, &entries, arguments, &mut runs)?;
    }
    if has(Part::Size) {
        resources::ten_times(&mut report, &entries, arguments, &mut runs)?;
    }
    runs.write_notes(&mut report)?;
    report.write(&folder).context("the results are stored")?;
    let whole = folder.join("report.md");
    _ = writeln!(std::io::stdout(), "{}\nThe whole report: {}", report.for_terminal(), whole.display());
    ensure!(runs.failures.is_empty(), "these runs failed; the others are stored\n  {}", runs.failures.join("\n  "));
    Ok(())
}
