//! When a machine stands idle, and for how much of that time a resource is short. Each answer takes logarithmic time.

use std::collections::HashMap;

use sched_core::Time;
use sched_core::toolkit::Calendar;

use super::Ledger;

/// From and to, and the shortage in all the stretches before it.
type Stretch = ([Time; 2], Time);

pub(super) struct Shortages<'a> {
    ledger: &'a Ledger<'a>,
    end: Time,
    /// By machine: closed while it is down or busy.
    idle: HashMap<usize, Calendar>,
    /// By resource and amount: closed while that much is not to be had.
    enough: HashMap<(usize, i64), Calendar>,
    /// By machine, resource and amount: the machine's idle stretches.
    totals: HashMap<(usize, usize, i64), Vec<Stretch>>,
}

impl<'a> Shortages<'a> {
    pub(super) fn new(ledger: &'a Ledger<'a>) -> Self {
        let end = ledger.tasks.iter().map(|timed| timed.span.end).max().unwrap_or(0);
        Self { ledger, end, idle: HashMap::new(), enough: HashMap::new(), totals: HashMap::new() }
    }

    pub(super) fn idle(&mut self, machine: usize) -> &Calendar {
        let (ledger, shop) = (self.ledger, &self.ledger.instance.shop);
        self.idle.entry(machine).or_insert_with(|| {
            let row = if shop.machines[machine].is_unlimited { &[][..] } else { &ledger.rows[machine] };
            let busy = row.iter().map(|&task| ledger.tasks[task].span).map(|span| [span.start, span.end]);
            Calendar::new(
                shop.calendars[machine].windows().take_while(|window| window[0] < self.end).chain(busy).collect(),
            )
        })
    }

    pub(super) fn enough(&mut self, resource: usize, amount: i64) -> &Calendar {
        let (own, holds) = (&self.ledger.instance.shop.resources[resource], &self.ledger.holds[resource]);
        self.enough.entry((resource, amount)).or_insert_with(|| {
            let earlier = [0].into_iter().chain(own.capacity.iter().map(|step| step.amount));
            let mut changes: Vec<_> =
                own.capacity.iter().zip(earlier).map(|(step, old)| (step.from, step.amount - old)).collect();
            changes.extend(holds.iter().flat_map(|hold| [(hold.from, -hold.amount), (hold.to, hold.amount)]));
            changes.push((self.end, 0));
            changes.sort_unstable();
            let mut spare = 0;
            let short = changes.windows(2).filter_map(|pair| {
                spare += pair[0].1;
                (spare < amount).then_some([pair[0].0, pair[1].0])
            });
            Calendar::new(short.chain(own.absences.windows().take_while(|window| window[0] < self.end)).collect())
        })
    }

    /// For how long between two times the machine is idle while there is not this much of the resource to spare.
    pub(super) fn between(&mut self, machine: usize, (resource, amount): (usize, i64), [from, to]: [Time; 2]) -> Time {
        let (idle, enough) = (self.idle(machine).clone(), self.enough(resource, amount).clone());
        let short = |from: Time, to: Time| to - from - enough.room(from, to, true);
        let totals = self.totals.entry((machine, resource, amount)).or_insert_with(|| {
            let with_total = |total: &mut Time, [from, to]: [Time; 2]| {
                Some(([from, to], std::mem::replace(total, *total + short(from, to))))
            };
            idle.open_stretches(0, self.end).scan(0, with_total).collect()
        });
        let until = |time: Time| {
            let last = totals[..totals.partition_point(|(stretch, _)| stretch[0] < time)].last();
            last.map_or(0, |&([from, to], before)| before + short(from, to.min(time)))
        };
        until(to) - until(from)
    }
}
