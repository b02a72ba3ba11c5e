//! Matching the sheet Progress to the jobs.

use sched_assembly_tree::Fact;
use sched_core::InputError;
use sched_core::toolkit::Faults;

use super::Workshop;
use super::explode::Job;
use super::period::{Period, milliseconds_between, seconds};
use crate::names::Index;

/// What the floor reports of the jobs that are planned.
pub(super) fn facts(
    shop: &Workshop,
    jobs: &[Job],
    period: &Period<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<Fact>, InputError> {
    if shop.progress.is_empty() {
        return Ok(Vec::new());
    }
    let index = Index::new(&jobs.iter().map(|job| job.id.as_str()).collect::<Vec<_>>());
    let at = |date| seconds(milliseconds_between(period.start, date));
    let (mut facts, mut faults, mut unused) = (Vec::new(), Faults::default(), Vec::new());
    for report in &shop.progress {
        let (id, place) = (&report.operation, |column: &str| shop.place("Progress", column, report.row));
        let Some(job) = index.find(id).map(|job| &jobs[job]) else {
            if !faults.is_full() {
                let remedy = format!("remove the row, or write it as order/product/step: {}", index.nearest(id));
                faults.add(place("Operation"), format!("no order has an operation `{id}`"), remedy);
            }
            continue;
        };
        let after_now = [("Start", Some(report.start)), ("End", report.end)]
            .into_iter()
            .find_map(|(column, date)| Some((column, period.now.filter(|&now| date > Some(now))?)));
        if !job.is_planned() {
            unused.push(report);
        } else if report.start < period.start {
            let cause = format!("`{id}` started before the plan does, at {}", period.start.strftime("%F %R"));
            faults.add(place("Start"), cause, "give an earlier --start, or leave it out");
        } else if let Some((column, now)) = after_now {
            let cause = format!("this is after --now, {}", now.strftime("%F %R"));
            faults.add(place(column), cause, "report only what has happened, or give a later --now");
        } else if let Some(done) = report.done.filter(|&done| report.end.is_none() && done as f64 > job.quantity) {
            faults.add(place("Done"), format!("{done} units are done, of {}", job.quantity), "correct it");
        } else {
            let mut fact = Fact::new(&job.id, at(report.start));
            fact = report.machine.map(|own| shop.machine_name(own)).into_iter().fold(fact, Fact::machine);
            // A quantity with decimals is one batch, of which no part counts as done.
            let done = report.done.filter(|_| report.end.is_none() && job.quantity.fract() == 0.0);
            facts.push(report.end.map(at).into_iter().fold(done.into_iter().fold(fact, Fact::done), Fact::end));
        }
    }
    if let [first, others @ ..] = &unused[..] {
        let more = if others.is_empty() { String::new() } else { format!(" (and {} more like it)", others.len()) };
        let (place, id) = (shop.place("Progress", "Operation", first.row), &first.operation);
        notes.push(format!("{place}: the row is not used, since `{id}` is closed or covered by stock{more}"));
    }
    faults.finish().map(|()| facts)
}
