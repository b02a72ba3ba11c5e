//! What a second thread gains, and what large instances cost.

use anyhow::Result;

use super::pages::Output;
use super::runs::Runs;
use super::suite::Entry;
use super::{Arguments, cores};
use crate::job::{Job, Limit};
use crate::report::{Table, fixed};

const PAIRS: u64 = 3;
const FIRST_STEPS: u64 = 16;
const MOST_STEPS: u64 = 1 << 40;

fn families(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    let own = entries.chunk_by(|a, b| a.family == b.family);
    own.filter_map(|family| family.iter().max_by_key(|entry| entry.subject.length()))
}

/// Enough iterations to keep one thread busy for `seconds`, unless it proves an optimum first.
fn steps_for(job: impl Fn(u64) -> Job, seconds: f64, runs: &mut Runs) -> Result<u64> {
    let mut steps = FIRST_STEPS;
    while let Some(run) = runs.get(job(steps))?
        && run.seconds < seconds
        && !run.is_optimal()
        && steps < MOST_STEPS
    {
        steps = (steps as f64 * (1.2 * seconds / run.seconds).clamp(1.5, 16.0)) as u64;
    }
    Ok(steps)
}

pub(super) fn speed_up(output: &mut Output, entries: &[Entry], arguments: &Arguments, runs: &mut Runs) -> Result<()> {
    let pairs = arguments.seeds.min(PAIRS);
    output.report.section(
        "From one thread to two",
        &format!(
            "`auto` does a fixed number of iterations, which gives the same schedule on any number of threads, so the \
             work is the same. The speed-up is its wall time on one thread over that on two, with the first \
             schedule, the bound and the check included, summed over {pairs} seeds. The instance is the family's \
             longest file, and the iterations are raised until one thread needs a third of the time limit."
        ),
    );
    let heading = ["Instance", "iterations", "1 thread (s)", "2 threads (s)", "speed-up", "same values"];
    let mut table = Table::new("Speed-up", heading);
    for entry in families(entries) {
        let job = |steps: u64| Job::new("threads", &entry.subject, "auto", Limit::Steps(steps));
        let steps = steps_for(job, arguments.seconds / 3.0, runs)?;
        let (mut seconds, mut is_same) = ([0.0; 2], true);
        for job in job(steps).seeds(pairs) {
            if let (Some(one), Some(two)) =
                (runs.get(job.clone())?, runs.get(job.labelled("auto, 2 threads").on_threads(2))?)
            {
                seconds = [seconds[0] + one.seconds, seconds[1] + two.seconds];
                is_same &= one.points == two.points;
            }
        }
        let [one, two] = seconds.map(|total| fixed(total / pairs as f64, 2));
        let (ratio, same) = (fixed(seconds[0] / seconds[1], 2), if is_same { "yes" } else { "no" });
        table.row(&entry.subject.label, [steps.to_string(), one, two, ratio, same.into()]);
    }
    output.main_table("threads", table);
    Ok(())
}

pub(super) fn ten_times(output: &mut Output, entries: &[Entry], arguments: &Arguments, runs: &mut Runs) -> Result<()> {
    output.report.section(
        "Ten times the papers' sizes",
        "One run of `auto` on all cores in a fresh process: first with no iterations, then with the time limit. The \
         time, like the limit, starts once the instance is made. Peak resident memory is that of the whole process, \
         which also makes the instance. Memory is measured on Linux only.",
    );
    let title = format!("Wall time and peak memory on {} cores, with a limit of {} s", cores(), arguments.seconds);
    let heading = ["Family", "instance", "first (s)", "first (MB)", "limit (s)", "limit (MB)"];
    let mut table = Table::new(title, heading);
    for family in families(entries).map(|entry| entry.family) {
        let Some(subject) = family.ten_times()? else { continue };
        let mut cells = vec![subject.label.clone()];
        for limit in [Limit::Steps(0), Limit::Seconds(arguments.seconds)] {
            cells.extend(match runs.get_apart(Job::new("size", &subject, "auto", limit).on_threads(cores()))? {
                Some(run) => {
                    let time = fixed(run.seconds, 2) + if run.points.is_empty() { ", no schedule" } else { "" };
                    [time, fixed(run.peak_megabytes.unwrap_or(f64::NAN), 0)]
                }
                None => ["failed".into(), "-".into()],
            });
        }
        table.row(family.name(), cells);
    }
    output.main_table("size", table);
    Ok(())
}
