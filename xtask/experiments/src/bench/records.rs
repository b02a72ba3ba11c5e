//! `auto` on the public job shops, against their best known values and other solvers' published results.

use std::cmp::Ordering;
use std::path::Path;

use anyhow::{Context, Result};

use super::kept::{self, Kept};
use super::listing::{Listed, Listing, SOLVERS};
use super::pages::Output;
use super::runs::Runs;
use super::score::per_cent;
use super::{Arguments, cores};
use crate::job::{Job, Limit};
use crate::report::{Table, fixed};
use crate::statistics::mean;
use crate::subject::Subject;

struct Standing<'a> {
    listed: &'a Listed,
    operations: usize,
    value: f64,
    bound: Option<f64>,
    seconds: f64,
}

impl Standing<'_> {
    fn gap(&self, value: f64) -> f64 {
        per_cent(value - self.listed.best, self.listed.best)
    }

    /// What shows that either the instance or the solver is wrong.
    fn contradiction(&self) -> Option<String> {
        let Listed { best, lower_bound, .. } = *self.listed;
        match (lower_bound, self.bound) {
            (Some(lower), _) if self.value < lower => Some(format!("{} is below the listed bound {lower}", self.value)),
            (_, Some(bound)) if bound > best => Some(format!("our bound {bound} is above the listed value {best}")),
            _ => None,
        }
    }
}

/// Runs every row, and keeps in `schedules` those that are below their best known value.
pub(super) fn measure(
    output: &mut Output,
    listing: &Listing,
    [data, schedules]: [&Path; 2],
    arguments: &Arguments,
    runs: &mut Runs,
) -> Result<()> {
    // A missing file should not show only after minutes of runs.
    let shops = listing.rows.iter().map(|(row, named)| named.instance(data).with_context(|| row.instance.clone()));
    let (shops, mut standings) = (shops.collect::<Result<Vec<_>>>()?, Vec::new());
    for ((listed, _), shop) in listing.rows.iter().zip(shops) {
        let (subject, limit) = (Subject::of(&listed.instance, &shop), Limit::Seconds(arguments.record_seconds));
        let job = Job::new(&listed.set, &subject, "auto", limit).on_threads(cores()).keeping_details();
        let Some(run) = runs.get(job)? else { continue };
        let Some(value) = run.value() else {
            runs.failures.push(format!("{}: no schedule", listed.instance));
            continue;
        };
        let standing =
            Standing { listed, operations: shop.operation_count(), value, bound: run.bound, seconds: run.seconds };
        if let Some(cause) = standing.contradiction() {
            runs.failures.push(format!("{}: {cause}; is the file the one that the table means?", listed.instance));
            continue;
        }
        if value < listed.best {
            Kept { instance: listed.instance.clone(), value, listed: listed.best }
                .keep(&shop, &run.tasks, schedules)?;
        }
        standings.push(standing);
    }
    let mut text =
        "One run of `auto` on each instance, with seed 0; reading is not timed. A gap is the per cent above the \
         best known value. Three counts tell on how many instances `auto` is better, equal and worse. Another solver's \
         mean is over the instances for which it has a published value."
            .to_owned();
    if !listing.left_out.is_empty() {
        text += &format!(" Left out, since their instances cannot be built: {}.", listing.left_out.join(", "));
    }
    output.report.section("Public job shops", &text);
    let budget = format!("`auto` in {} s on {} cores", arguments.record_seconds, cores());
    let sets: Vec<_> = standings.chunk_by(|a, b| a.listed.set == b.listed.set).collect();
    output.for_pages("headline", &headline(&sets, &budget));
    output.main_table("sets", by_set(&sets, &budget));
    output.main_table("kept", kept::check(schedules, data)?);
    output.table("instances", &by_instance(&standings, &budget));
    Ok(())
}

fn own_gaps<'a>(set: &'a [Standing<'_>]) -> impl Iterator<Item = f64> + 'a {
    set.iter().map(|standing| standing.gap(standing.value))
}

/// The mean gap of one of [`SOLVERS`], which says so if it is over a part of the set.
fn solver_gap(set: &[Standing<'_>], solver: usize) -> String {
    let gaps = Vec::from_iter(set.iter().filter_map(|one| Some(one.gap(one.listed.published()[solver]?))));
    let count = gaps.len();
    fixed(mean(gaps), 2) + &if (1..set.len()).contains(&count) { format!(" on {count}") } else { String::new() }
}

/// How often `auto` is better than another value, equal to it, and worse.
fn tally(set: &[Standing<'_>], other: impl Fn(&Listed) -> Option<f64>) -> Option<String> {
    let outcomes = Vec::from_iter(set.iter().filter_map(|one| one.value.partial_cmp(&other(one.listed)?)));
    let count = |wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count().to_string();
    (!outcomes.is_empty()).then(|| [Ordering::Less, Ordering::Equal, Ordering::Greater].map(count).join("/"))
}

fn headline(sets: &[&[Standing<'_>]], budget: &str) -> Table {
    let title = format!("Mean per cent above the best known value, with {budget}");
    let mut table = Table::new(title, ["Set", "instances", "auto"].into_iter().chain(SOLVERS));
    for set in sets {
        let solvers = (0..SOLVERS.len()).map(|solver| solver_gap(set, solver));
        table
            .row(&set[0].listed.set, [set.len().to_string(), fixed(mean(own_gaps(set)), 2)].into_iter().chain(solvers));
    }
    table
}

fn by_set(sets: &[&[Standing<'_>]], budget: &str) -> Table {
    let heading = ["Set", "instances", "mean", "worst", "to best known", "proved"];
    let mut table = Table::new(format!("Gaps by set, with {budget}"), heading.into_iter().chain(SOLVERS));
    for set in sets {
        let own = [
            set.len().to_string(),
            fixed(mean(own_gaps(set)), 2),
            fixed(own_gaps(set).fold(f64::MIN, f64::max), 2),
            tally(set, |listed| Some(listed.best)).unwrap_or_default(),
            set.iter().filter(|standing| standing.bound == Some(standing.value)).count().to_string(),
        ];
        let solvers = (0..SOLVERS.len()).map(|solver| match tally(set, |listed| listed.published()[solver]) {
            Some(counts) => format!("{} ({counts})", solver_gap(set, solver)),
            None => "-".into(),
        });
        table.row(&set[0].listed.set, own.into_iter().chain(solvers));
    }
    table
}

fn by_instance(standings: &[Standing<'_>], budget: &str) -> Table {
    let heading = ["Instance", "set", "operations", "best known", "auto", "gap", "its bound", "s"];
    let mut table = Table::new(format!("Values, with {budget}"), heading.into_iter().chain(SOLVERS));
    let number = |value: Option<f64>| value.map_or("-".into(), |value| value.to_string());
    for standing @ &Standing { listed, operations, value, bound, seconds } in standings {
        let sizes = [listed.set.clone(), operations.to_string(), listed.best.to_string()];
        let own = [value.to_string(), fixed(standing.gap(value), 2), number(bound), fixed(seconds, 1)];
        table.row(&listed.instance, sizes.into_iter().chain(own).chain(listed.published().map(number)));
    }
    table
}
