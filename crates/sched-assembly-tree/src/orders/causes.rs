//! Where a task's time went, from the moment that the task before it on its order's chain ended.

use sched_core::{Problem, Time};

use super::shortage::Shortages;
use super::{Cause, CauseKind, Ledger, Stops, Timed, order_labels};

/// What a task waited for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Blocker {
    Machine(usize),
    /// A machine, and the first of its [`Stops::lost`] that the stop has.
    Stop(usize, usize),
    Resource(usize),
    /// The wait after this operation.
    Wait(usize),
    /// The item that this operation awaits.
    Delivery(usize),
    /// The pinned start of this operation.
    Pin(usize),
    /// Enough open time in one piece, on this machine.
    Stretch(usize),
}

pub(super) struct Link<'a> {
    pub(super) timed: &'a Timed<'a>,
    pub(super) from: Time,
    /// When it had all its inputs; its start at the latest.
    queued: Time,
    /// Work, setup, closed hours and waiting, which add up to the time from `from` to its end.
    pub(super) parts: [Time; 4],
    /// These add up to its waiting.
    pub(super) waits: Vec<(Blocker, Time)>,
}

pub(super) struct Causes<'a> {
    ledger: &'a Ledger<'a>,
    labels: Vec<&'a str>,
    stops: Vec<Stops<'a>>,
    shortages: Shortages<'a>,
    /// How many of the tasks or stops that a task waited behind are looked at, the nearest first.
    lookback: usize,
}

impl<'a> Causes<'a> {
    pub(super) fn new(ledger: &'a Ledger<'a>, lookback: usize) -> Self {
        let stops = (0..ledger.rows.len()).map(|machine| Stops::of(ledger.instance, machine)).collect();
        Self { ledger, labels: order_labels(ledger.instance), stops, shortages: Shortages::new(ledger), lookback }
    }

    /// `from` is the end of `input`, or else a release. With transfer lots the task may have started by then.
    pub(super) fn link(&mut self, timed: &'a Timed<'a>, input: Option<&Timed<'_>>, from: Time) -> Link<'a> {
        let (ledger, shop, span) = (self.ledger, &self.ledger.instance.shop, timed.span);
        let (stated, begins, mut waits) =
            (&ledger.instance.stated.operations[timed.op], span.start.max(from), Vec::new());
        let arrived = begins.min(from + input.map_or(0, |input| shop.operations[input.op].wait));
        let queued = ledger.ticks(stated.release).clamp(arrived, begins);
        waits.extend(input.map(|input| (Blocker::Wait(input.op), arrived - from)));
        waits.push((Blocker::Delivery(timed.op), queued - arrived));
        self.add_queue(timed, [queued, begins], &mut waits);
        self.add_stops(timed.machine, [queued, span.end], &mut waits);
        let [for_setup, for_work] = ledger.calendars(timed);
        let setup = for_setup.room(begins, span.set_up, true);
        let work = for_work.room(begins.max(span.set_up), span.end, true);
        let absent = shop.open_time(timed.machine, begins, span.end) - setup - work;
        let needs =
            ledger.demand(timed).into_iter().flat_map(|demand| &demand.needs).map(|need| need.resource as usize);
        let least_there = needs.min_by_key(|&resource| shop.resources[resource].absences.room(begins, span.end, true));
        waits.extend(least_there.map(|resource| (Blocker::Resource(resource), absent)));
        waits.retain(|&(_, time)| time > 0);
        let closed = span.end - queued - self.stops[timed.machine].usual.room(queued, span.end, true);
        Link { timed, from, queued, parts: [work, setup, closed, waits.iter().map(|wait| wait.1).sum()], waits }
    }

    /// The open time for which a task stood before its machine.
    fn add_queue(&mut self, timed: &Timed<'_>, [from, to]: [Time; 2], waits: &mut Vec<(Blocker, Time)>) {
        let (shop, machine) = (&self.ledger.instance.shop, timed.machine);
        let open = shop.open_time(machine, from, to);
        let mut idle = if open > 0 { self.shortages.idle(machine).room(from, to, true) } else { 0 };
        waits.push((Blocker::Machine(machine), open - idle));
        if idle == 0 {
            return;
        }
        if shop.operations[timed.op].pin.is_some() {
            return waits.push((Blocker::Pin(timed.op), idle));
        }
        let (demand, last_open) = (self.ledger.demand(timed), shop.calendars[machine].latest_start(to, 1, true));
        let needs = demand.into_iter().flat_map(|demand| &demand.needs);
        let wanted =
            needs.map(|need| (need.resource as usize, if timed.span.setup > 0 { need.in_setup } else { need.in_work }));
        let lack = |(resource, amount): (usize, i64)| {
            // A task that starts as soon as a resource is free did not fit into the moments when that was free before.
            let starts_on_it = self.shortages.enough(resource, amount).room(last_open, last_open + 1, true) == 0;
            (
                if starts_on_it { idle } else { self.shortages.between(machine, (resource, amount), [from, to]) },
                resource,
            )
        };
        if let Some((time, resource)) = wanted.filter(|&(_, amount)| amount > 0).map(lack).max() {
            waits.push((Blocker::Resource(resource), time));
            idle -= time;
        }
        let needs_stretch = demand.is_some_and(|demand| !demand.pauses && demand.setup_calendar.next_stop(from) < to);
        waits.push((if needs_stretch { Blocker::Stretch(machine) } else { Blocker::Machine(machine) }, idle));
    }

    fn add_stops(&self, machine: usize, [from, to]: [Time; 2], waits: &mut Vec<(Blocker, Time)>) {
        let Stops { usual, lost } = &self.stops[machine];
        let mut left = usual.room(from, to, true) - self.ledger.instance.shop.open_time(machine, from, to);
        let met =
            lost.partition_point(|(window, _)| window[1] <= from)..lost.partition_point(|(window, _)| window[0] < to);
        let earliest = met.start.max(met.end.saturating_sub(self.lookback));
        for index in (earliest..met.end).rev() {
            let ([begins, ends], stop) = lost[index];
            let time = if index == earliest { left } else { ends.min(to) - begins.max(from) };
            let first = lost.partition_point(|(_, other)| (other.from, other.to) < (stop.from, stop.to));
            waits.push((Blocker::Stop(machine, first), time));
            left -= time;
        }
    }

    pub(super) fn cause(&self, blocker: Blocker, time: Time) -> Cause {
        let (instance, stated) = (self.ledger.instance, &self.ledger.instance.stated);
        let named = |kind, words: &str, subject: &str| (kind, subject.to_owned(), format!("{words}{subject}"));
        let (kind, subject, description) = match blocker {
            Blocker::Machine(machine) => named(CauseKind::Machine, "", instance.machine_id(machine)),
            Blocker::Stop(machine, index) => {
                let (name, stop) = (instance.machine_id(machine), self.stops[machine].lost[index].1);
                let description = match &stop.reason {
                    Some(reason) => format!("{name} down: {reason}"),
                    None => format!("{name} down from {}", instance.clock().moment(stop.from)),
                };
                (CauseKind::Downtime, name.to_owned(), description)
            }
            Blocker::Resource(resource) => named(CauseKind::Resource, "", &stated.resources[resource].id),
            Blocker::Wait(op) => named(CauseKind::Wait, "the wait after ", instance.operation_id(op)),
            Blocker::Delivery(op) => match &stated.operations[op].awaits {
                Some(awaited) => named(CauseKind::Delivery, "the delivery of ", &awaited.item),
                None => named(CauseKind::Release, "the release of ", instance.operation_id(op)),
            },
            Blocker::Pin(op) => named(CauseKind::Pin, "the pinned start of ", instance.operation_id(op)),
            Blocker::Stretch(machine) => {
                named(CauseKind::UnbrokenStretch, "an unbroken stretch on ", instance.machine_id(machine))
            }
        };
        Cause { kind, subject, description, time: instance.clock().decimal(time) }
    }

    /// The orders that held a machine or a resource while these links waited for it, the longest first; and
    /// whether those are all.
    pub(super) fn holders(&self, cause: Blocker, links: &[Link<'_>]) -> (Vec<String>, bool) {
        let (mut held, mut is_whole) = (Vec::new(), true);
        for link in links.iter().filter(|link| link.waits.iter().any(|wait| wait.0 == cause)) {
            is_whole &= match cause {
                Blocker::Machine(_) => self.add_machine_holders(link, &mut held),
                Blocker::Resource(resource) => self.add_resource_holders(link, resource, &mut held),
                _ => true,
            };
        }
        (totals(held).into_iter().map(|(name, _)| name.to_owned()).collect(), is_whole)
    }

    fn holder(&self, link: &Link<'_>, other: &Timed<'_>) -> &'a str {
        if self.labels[other.op] == self.labels[link.timed.op] { "(itself)" } else { self.labels[other.op] }
    }

    /// Returns whether it has added them all.
    fn add_machine_holders(&self, link: &Link<'_>, held: &mut Vec<(&'a str, Time)>) -> bool {
        let (ledger, shop, machine) = (self.ledger, &self.ledger.instance.shop, link.timed.machine);
        let row = if shop.machines[machine].is_unlimited { &[][..] } else { &ledger.rows[machine] };
        let earlier = &row[..row.partition_point(|&other| ledger.tasks[other].span.start < link.timed.span.start)];
        let mut ahead =
            earlier.iter().rev().map(|&other| &ledger.tasks[other]).take_while(|other| other.span.end > link.queued);
        let mut idle: Time =
            link.waits.iter().filter(|wait| wait.0 == Blocker::Machine(machine)).map(|wait| wait.1).sum();
        for other in ahead.by_ref().take(self.lookback) {
            let time = shop.open_time(machine, other.span.start.max(link.queued), other.span.end);
            held.push((self.holder(link, other), time));
            idle -= time;
        }
        let is_whole = ahead.next().is_none();
        held.extend(is_whole.then_some(("(idle)", idle)));
        is_whole
    }

    fn add_resource_holders(&self, link: &Link<'_>, resource: usize, held: &mut Vec<(&'a str, Time)>) -> bool {
        let (ledger, shop, span) = (self.ledger, &self.ledger.instance.shop, link.timed.span);
        let holds = &ledger.holds[resource];
        let ended = &holds[..holds.partition_point(|hold| hold.to <= span.start)];
        let mut ahead = ended.iter().rev().take_while(|hold| hold.to > link.queued);
        for hold in ahead.by_ref().take(self.lookback) {
            let time = shop.open_time(link.timed.machine, hold.from.max(link.queued), hold.to);
            held.push((self.holder(link, &ledger.tasks[hold.task]), time));
        }
        let absences =
            shop.resources[resource].absences.windows_from(link.queued).take_while(|window| window[0] < span.end);
        let absent =
            |[from, to]: [Time; 2]| shop.open_time(link.timed.machine, from.max(link.queued), to.min(span.end));
        held.push(("(not in)", absences.take(self.lookback).map(absent).sum()));
        ahead.next().is_none()
    }
}

/// The time of each key that has any, the longest first.
pub(super) fn totals<K: Copy + Ord>(mut times: Vec<(K, Time)>) -> Vec<(K, Time)> {
    times.retain(|&(_, time)| time > 0);
    times.sort_unstable();
    times.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        kept.1 += if is_same { next.1 } else { 0 };
        is_same
    });
    times.sort_by_key(|&(_, time)| -time);
    times
}
