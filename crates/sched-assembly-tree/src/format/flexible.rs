//! The `fjsp` and `dag` formats, in which each operation lists the machines that it may choose from.

use std::collections::HashMap;

use sched_core::InputError;
use sched_core::toolkit::Words;

use super::job_shop::{Claim, JobShop, MOST, Reading, chained, require_end};
use crate::Operation;

pub(super) fn read_fjsp(words: &mut Words<'_>) -> Result<Reading, InputError> {
    let has_flexibility = words.on_next_line() > 2;
    let jobs = words.whole("the number of jobs", 0, MOST)?;
    let mut shop = JobShop::new(words, 1)?;
    if has_flexibility {
        words.number("the mean flexibility")?;
    }
    let mut jobs_end_lines = true;
    for job in 1..=jobs {
        for step in 1..=words.whole("a job's number of operations", 0, MOST)? {
            read_modes(chained(job, step), &mut shop, words)?;
        }
        jobs_end_lines &= words.ends_line();
    }
    require_end(words)?;
    let claim = match (shop.counts_as_usual(), jobs_end_lines) {
        (true, _) => Claim::Overriding,
        (false, true) => Claim::Fair,
        (false, false) => Claim::Weak,
    };
    Ok(shop.finish(claim))
}

/// Whether most lines are laid out as whole `fjsp` jobs, and too long to be so by chance.
pub(super) fn has_job_lines(mut words: Words<'_>) -> bool {
    let is_job = |line: &[&str]| {
        let count = |place: usize| line.get(place)?.parse::<u16>().ok().map(usize::from).filter(|&count| count > 0);
        let end = count(0).and_then(|steps| (0..steps).try_fold(1, |place, _| Some(place + 1 + 2 * count(place)?)));
        line.len() > 4 && end == Some(line.len())
    };
    let (mut lines, mut jobs) = (0, 0);
    words.skip_line();
    while words.remaining() > 0 {
        lines += 1;
        jobs += usize::from(is_job(&Vec::from_iter(words.next_line())));
        words.skip_line();
    }
    2 * jobs > lines
}

pub(super) fn read_dag(words: &mut Words<'_>, arcs_name_jobs: bool) -> Result<Reading, InputError> {
    let count = words.whole("the number of operations", 1, MOST)?;
    let arc_count = words.whole("the number of arcs", arcs_name_jobs.into(), MOST)?;
    let mut shop = JobShop::new(words, 0)?;
    let (mut arcs, mut jobs) = (Vec::new(), HashMap::new());
    for _ in 0..arc_count {
        let mut end = || words.whole("an arc's operation", 0, count - 1);
        let arc = [end()?, end()?];
        if arcs_name_jobs {
            read_job_of(arc, count, &mut jobs, words)?;
        }
        arcs.push(arc);
    }
    for op in 0..count {
        read_modes(Operation::new(op.to_string()), &mut shop, words)?;
    }
    for [before, after] in arcs {
        shop.operations[after].after.push(before.to_string());
    }
    require_end(words)?;
    let claim = match (shop.counts_as_usual(), arcs_name_jobs) {
        (true, false) => Claim::Overriding,
        (true, true) => Claim::Fair,
        (false, _) => Claim::Weak,
    };
    Ok(shop.finish(claim))
}

/// The job changes nothing. It is checked because other formats put a time lag there, which must not be dropped.
fn read_job_of(
    arc: [usize; 2],
    most: usize,
    jobs: &mut HashMap<usize, usize>,
    words: &mut Words<'_>,
) -> Result<(), InputError> {
    if words.on_next_line() != 1 || words.ends_line() {
        return Err(words.fault("this arc is not a line of three numbers", "write every arc as `before after job`"));
    }
    let job = words.whole("an arc's job", 0, most)?;
    for op in arc {
        let earlier = *jobs.entry(op).or_insert(job);
        if earlier != job {
            let cause = format!("operation {op} is in job {job} here, and in job {earlier} above");
            return Err(words.fault(cause, "an arc's third number must be its job; time lags are not read"));
        }
    }
    Ok(())
}

fn read_modes(mut op: Operation, shop: &mut JobShop, words: &mut Words<'_>) -> Result<(), InputError> {
    for _ in 0..words.whole("an operation's number of machines", 1, shop.machine_count)? {
        op = op.mode(shop.machine(words)?.to_string(), 0, words.number("a processing time")?);
    }
    shop.operations.push(op);
    Ok(())
}
