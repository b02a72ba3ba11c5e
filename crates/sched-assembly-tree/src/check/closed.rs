//! The times at which a machine is down or a resource is away, and how work advances between them.

use sched_core::toolkit::{Micros, micros};

use crate::builder::{Machine, Resource};

/// From and to.
pub(super) type Stretch = [Micros; 2];

/// Later than any time in a file, and small enough to add.
pub(super) const FOREVER: Micros = Micros::MAX / 8;

/// When one machine or resource lets nothing advance.
pub(super) struct Closed<'a> {
    pub(super) id: &'a str,
    pub(super) is_machine: bool,
    /// In order, and apart from one another.
    windows: Vec<Stretch>,
}

impl<'a> Closed<'a> {
    pub(super) fn machine(machine: &'a Machine) -> Self {
        Self::new(&machine.id, true, machine.downtime.iter().map(|window| window.map(micros)).collect())
    }

    pub(super) fn resource(resource: &'a Resource) -> Self {
        let away = capacities(resource).into_iter().filter(|&(_, capacity)| capacity == 0);
        Self::new(&resource.id, false, away.map(|(window, _)| window).collect())
    }

    fn new(id: &'a str, is_machine: bool, mut windows: Vec<Stretch>) -> Self {
        windows.retain(|[from, to]| from < to);
        windows.sort_unstable();
        windows.dedup_by(|next, kept| {
            let touches = next[0] <= kept[1];
            if touches {
                kept[1] = kept[1].max(next[1]);
            }
            touches
        });
        Self { id, is_machine, windows }
    }
}

/// A resource's capacity from 0 on, in order.
pub(super) fn capacities(resource: &Resource) -> Vec<(Stretch, u64)> {
    let mut changes: Vec<_> =
        resource.changes.iter().map(|&(from, to, count)| ([from, to].map(micros), count.0)).collect();
    changes.retain(|([from, to], _)| from < to);
    changes.sort_unstable();
    let (mut all, mut covered) = (Vec::new(), 0);
    for ([from, to], capacity) in changes {
        all.extend([([covered, from], resource.capacity), ([from, to], capacity)]);
        covered = to;
    }
    all.push(([covered, FOREVER], resource.capacity));
    all.retain(|([from, to], _)| from < to);
    all
}

/// Of the windows that end after `time`, the one that starts first, and whose it is.
pub(super) fn next_closure<'c, 'a>(all: &[&'c Closed<'a>], time: Micros) -> Option<(Stretch, &'c Closed<'a>)> {
    let next = |&closed: &&'c Closed<'a>| {
        Some((*closed.windows.get(closed.windows.partition_point(|window| window[1] <= time))?, closed))
    };
    all.iter().filter_map(next).min_by_key(|(window, _)| window[0])
}

/// The stretches from `time` on in which all are open, up to `length` in total. The last starts at [`FOREVER`] if
/// there is not so much open time.
pub(super) fn open_stretches(all: &[&Closed<'_>], mut time: Micros, mut length: Micros) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    while length > 0 {
        let [from, to] = next_closure(all, time).map_or([time + length; 2], |(window, _)| window);
        let open = (from - time).min(length);
        if open > 0 {
            stretches.push([time, time + open]);
            length -= open;
        }
        time = to;
    }
    stretches
}

/// The latest time from which all are open for `length` in total until `time`.
pub(super) fn open_since(all: &[&Closed<'_>], mut time: Micros, mut length: Micros) -> Micros {
    loop {
        let last =
            |closed: &&Closed<'_>| closed.windows[..closed.windows.partition_point(|w| w[0] < time)].last().copied();
        match all.iter().filter_map(last).max_by_key(|window| window[1]) {
            Some([from, to]) if time - length < to => (time, length) = (from, length - (time - to).max(0)),
            _ => return time - length,
        }
    }
}
