//! `cargo xtask bench`: `auto` against public records, the papers' methods and CP-SAT, one run at a time.

mod cp_sat;
mod data;
mod kept;
mod listing;
mod named;
mod pages;
mod quality;
mod records;
mod resources;
mod runs;
mod score;
mod shops;
mod suite;
mod wtsds;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use self::listing::Listing;
use self::pages::Output;
use self::runs::Runs;
use self::suite::{Entry, Family, cores};
use crate::report::Report;
use crate::store::{BUILD, Store, default_folder};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// `auto` on the public job shops, against their records
    Records,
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
    /// Only these sets of the table of records
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    set: Vec<String>,
    /// What to measure [default: all]
    #[arg(long, value_delimiter = ',')]
    parts: Vec<Part>,
    /// Add the public benchmark files and the instance files at any depth of this folder
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// The table of records [default: records.csv in --data, or in a folder beside it]
    #[arg(long, value_name = "FILE", requires = "data")]
    records: Option<PathBuf>,
    /// The time limit of `auto` on the instances of that table
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    record_seconds: f64,
    /// How many files of each public set the rivals race on, spread by size [default: the two largest]
    #[arg(long, value_name = "N")]
    per_set: Option<usize>,
    /// Runs of `auto` on each instance that the rivals race on
    #[arg(long, value_name = "N", default_value = "3", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// The time limit of `auto` and of the papers' methods
    #[arg(long, default_value = "3", value_parser = seconds)]
    seconds: f64,
    /// The time limit of CP-SAT; building its model comes on top
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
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
    /// Write the tables into README.md and docs/benchmarks.md of this checkout, and new records into docs/schedules
    #[arg(long, value_name = "ROOT", requires = "data", conflicts_with_all = ["family", "instance", "set"])]
    publish: Option<PathBuf>,
    /// Check the schedules in this folder against the instances of --data, and run nothing
    #[arg(long, value_name = "DIR", requires = "data", conflicts_with_all = ["list", "publish"])]
    check: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds)).ok_or("give seconds from 0.001 to 1000000")
}

impl Arguments {
    fn cp_sat_workers(&self) -> usize {
        self.cp_sat_workers.map_or(cores().max(8), NonZeroUsize::get)
    }

    fn has(&self, part: Part) -> bool {
        self.parts.contains(&part) || self.parts.is_empty() && (self.set.is_empty() || part == Part::Records)
    }

    fn wants(&self, family: Family, name: &str) -> bool {
        (self.family.is_empty() || self.family.contains(&family))
            && (self.instance.is_empty() || self.instance.iter().any(|text| name.contains(text)))
    }

    fn records_table(&self) -> Result<Option<PathBuf>> {
        let table = match (&self.records, &self.data) {
            (None, Some(data)) => listing::find(data)?,
            (table, _) => table.clone(),
        };
        let is_needed = self.parts.contains(&Part::Records) || !self.set.is_empty() || self.publish.is_some();
        ensure!(
            table.is_some() || !is_needed,
            "no records.csv lies in --data or in a folder beside it; give --data, and name the table with --records"
        );
        Ok(table)
    }

    /// The chosen rows of the table of records.
    fn listing(&self, table: Option<&Path>) -> Result<Listing> {
        let (Some(table), Some(data), true) = (table, &self.data, self.has(Part::Records)) else {
            return Ok(Listing::default());
        };
        let mut listing = listing::read(table, data)?;
        for set in &self.set {
            ensure!(!listing.left_out.contains(set), "--set {set}: its instances cannot be built here");
            ensure!(listing.rows.iter().any(|row| row.0.set == *set), "--set {set}: no such set; --list shows them");
        }
        listing.rows.retain(|(row, named)| {
            let family = if named.has_due_dates() { Family::DueDates } else { Family::JobShop };
            self.wants(family, &row.instance) && (self.set.is_empty() || self.set.contains(&row.set))
        });
        Ok(listing)
    }

    /// The instances of the other parts.
    fn entries(&self, has_records: bool) -> Result<Vec<Entry>> {
        if ![Part::Auto, Part::Rivals, Part::Threads, Part::Size].into_iter().any(|part| self.has(part)) {
            return Ok(Vec::new());
        }
        let per_set = if self.instance.is_empty() { self.per_set } else { Some(usize::MAX) };
        let found = self.data.as_ref().map_or(Ok(Vec::new()), |folder| data::find(folder, per_set))?;
        let has_bills = found.iter().any(|entry| entry.authors.is_some());
        let mut entries = suite::built_in()?;
        // Where an outside yardstick is at hand, the runs that have none are not worth their time.
        let prefers_public = has_records && self.family.is_empty() && self.instance.is_empty();
        entries.retain(|entry| !(prefers_public && has_bills && entry.family == Family::AssemblyTree));
        entries.extend(found);
        entries.retain(|entry| !(prefers_public && matches!(entry.family, Family::JobShop | Family::DueDates)));
        entries.retain(|entry| self.wants(entry.family, &entry.subject.label));
        entries.sort_by_key(|entry| entry.family);
        Ok(entries)
    }
}

fn print(text: &str) {
    _ = std::io::stdout().write_all(text.as_bytes());
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    if let (Some(folder), Some(data)) = (&arguments.check, &arguments.data) {
        ensure!(folder.is_dir(), "--check {}: no such folder", folder.display());
        return kept::check(folder, data).map(|table| print(&table.markdown()));
    }
    let table = arguments.records_table()?;
    let (listing, entries) = (arguments.listing(table.as_deref())?, arguments.entries(table.is_some())?);
    let listed =
        listing.rows.iter().map(|(row, _)| (row.set.clone(), &row.instance, format!("best known {}", row.best)));
    let raced = entries.iter().map(|entry| (entry.family.name(), &entry.subject.label, entry.size.clone()));
    let chosen: Vec<_> = listed.chain(raced).collect();
    for text in &arguments.instance {
        let is_known = chosen.iter().any(|(_, name, _)| name.contains(text));
        ensure!(is_known, "--instance {text}: no name in the chosen families contains it; --list shows them");
    }
    if arguments.list {
        chosen.iter().for_each(|(group, name, size)| print(&format!("{group:15} {name:44} {size}\n")));
        return Ok(());
    }
    if let Some(root) = &arguments.publish {
        let has_both = arguments.has(Part::Auto) == arguments.has(Part::Rivals);
        ensure!(has_both, "the parts auto and rivals fill the same tables; give --publish both or neither");
        pages::read(root)?;
    }
    measure(arguments, &listing, &entries)
}

fn measure(arguments: &Arguments, listing: &Listing, entries: &[Entry]) -> Result<()> {
    let folder = arguments.out.clone().unwrap_or_else(|| default_folder("bench"));
    let mut runs = Runs::new(Store::open(&folder, "bench", arguments.out.is_none())?, arguments.reuse.as_deref())?;
    let protocol = format!(
        "Build {BUILD}, on {} cores, one run at a time. Every schedule passed the checker; `runs.csv` lists each run.",
        cores()
    );
    let mut output = Output::new(Report::new("Benchmark", protocol));
    if let Some(data) = arguments.data.as_deref().filter(|_| !listing.rows.is_empty()) {
        let schedules = arguments.publish.as_ref().map_or(folder.join("schedules"), |root| root.join(pages::SCHEDULES));
        records::measure(&mut output, listing, [data, &schedules], arguments, &mut runs)?;
    }
    let has = |part: Part| arguments.has(part) && !entries.is_empty();
    if has(Part::Auto) || has(Part::Rivals) {
        let scores = entries.iter().map(|entry| score::measure(entry, arguments, &mut runs));
        quality::write(&mut output, &scores.collect::<Result<Vec<_>>>()?, arguments)?;
    }
    if has(Part::Threads) {
        resources::speed_up(&mut output, entries, arguments, &mut runs)?;
    }
    if has(Part::Size) {
        resources::ten_times(&mut output, entries, arguments, &mut runs)?;
    }
    runs.write_notes(&mut output.report)?;
    output.report.write(&folder).context("the results are stored")?;
    print(&format!("{}\nThe whole report: {}\n", output.report.for_terminal(), folder.join("report.md").display()));
    ensure!(runs.failures.is_empty(), "these runs failed; the others are stored\n  {}", runs.failures.join("\n  "));
    arguments.publish.as_ref().map_or(Ok(()), |root| output.publish(root))
}
