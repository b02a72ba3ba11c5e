//! A machine's stops, such as breakdowns, told apart from its usual closed hours.

use std::collections::HashSet;

use sched_core::toolkit::Calendar;
use sched_core::{Decimal, Problem, Time};

use crate::Instance;
use crate::builder::Stop;

pub(crate) struct Stops<'a> {
    /// Its calendar without them.
    pub(crate) usual: Calendar,
    /// The open time that they cost, as disjoint windows in order.
    pub(crate) lost: Vec<([Time; 2], &'a Stop)>,
}

impl<'a> Stops<'a> {
    pub(crate) fn of(instance: &'a Instance, machine: usize) -> Self {
        let stated = &instance.stated.machines[machine];
        if stated.stops.is_empty() {
            return Self { usual: instance.shop.calendars[machine].clone(), lost: Vec::new() };
        }
        let ticks = |window: [Decimal; 2]| window.map(|time| instance.clock().ticks(time));
        let mut closed: HashSet<[Time; 2]> = stated.downtime.iter().copied().map(ticks).collect();
        let mut stops: Vec<_> = stated.stops.iter().map(|stop| (ticks([stop.from, stop.to]), stop)).collect();
        stops.retain(|(window, _)| closed.remove(window));
        stops.sort_by_key(|&(window, _)| window);
        let (usual, mut lost, mut covered) = (Calendar::new(closed.into_iter().collect()), Vec::new(), 0);
        for ([from, to], stop) in stops {
            lost.extend(usual.open_stretches(from.max(covered), to).map(|window| (window, stop)));
            covered = covered.max(to);
        }
        Self { usual, lost }
    }
}
