//! Resources, and the calendars that a mode's machine and needs leave open.

use std::collections::HashMap;
use std::fmt::Display;

use sched_core::toolkit::{Calendar, Faults, Ids, Scale};
use sched_core::{Decimal, Time};

use crate::builder;
use crate::shop::{Demand, Need, Resource, Step};

const MOST_CAPACITY: u64 = 1_000_000_000;
/// The closed windows of all combinations of a machine with resources. Each takes 32 bytes.
const MOST_WINDOWS: usize = 8_000_000;

pub(super) fn window(
    [from, to]: [Decimal; 2],
    scale: Scale,
    place: impl Display + Copy,
    faults: &mut Faults,
) -> [Time; 2] {
    if to < from {
        faults.add(place, format!("the window [{from}, {to}] ends before it starts"), "write it as [from, to]");
    }
    [from, to].map(|time| scale.time(time, place, faults))
}

fn resource(stated: &builder::Resource, scale: Scale, faults: &mut Faults) -> Resource {
    let place = format_args!("resource `{}`", stated.id);
    let mut changes = stated.changes.clone();
    changes.retain(|(from, to, _)| from != to);
    changes.sort_by_key(|&(from, to, _)| (from, to));
    if let Some([first, second]) = changes.windows(2).find(|pair| pair[1].0 < pair[0].1) {
        let cause = format!("its changes [{}, {}] and [{}, {}] overlap", first.0, first.1, second.0, second.1);
        faults.add(place, cause, "give each time one capacity");
    }
    if changes.iter().map(|change| change.2.0).chain([stated.capacity]).any(|count| count > MOST_CAPACITY) {
        faults.add(place, "its capacity is above 1e9", "count it in larger units");
    }
    let (mut capacity, mut absences, mut time) = (Vec::<Step>::new(), Vec::new(), 0);
    let mut add = |from: Time, to: Option<Time>, count: u64| match to {
        Some(to) if to <= from => {}
        Some(to) if count == 0 => absences.push([from, to]),
        _ => {
            let amount = count.min(MOST_CAPACITY) as i64;
            if capacity.last().is_none_or(|last| last.amount != amount) {
                capacity.push(Step { from: if capacity.is_empty() { 0 } else { from }, amount });
            }
        }
    };
    for (from, to, count) in changes {
        let [from, to] = window([from, to], scale, format_args!("{place}, changes"), faults);
        add(time, Some(from), stated.capacity);
        add(from, Some(to), count.0);
        time = to;
    }
    add(time, None, stated.capacity);
    let least = capacity.iter().map(|step| step.amount).min().unwrap_or(0);
    let (absences, in_use) = (Calendar::new(absences), vec![Step { from: 0, amount: 0 }]);
    Resource { capacity, least, absences, is_tool: stated.tool, in_use }
}

/// Numbers the distinct [`Demand`]s.
pub(super) struct Demands<'a> {
    ids: Ids<'a>,
    resources: Vec<Resource>,
    highest: Vec<i64>,
    /// By a machine, and the resources whose absences close it too.
    calendars: HashMap<(usize, Vec<u32>), Calendar>,
    n_windows: usize,
    numbers: HashMap<(usize, Vec<Need>, bool), u32>,
    demands: Vec<Demand>,
}

impl<'a> Demands<'a> {
    pub(super) fn new(
        stated: &'a [builder::Resource],
        calendars: &[Calendar],
        scale: Scale,
        faults: &mut Faults,
    ) -> Self {
        let ids = Ids::new("resource", stated.iter().map(|resource| resource.id.as_str()), faults);
        let resources: Vec<Resource> = stated.iter().map(|stated| resource(stated, scale, faults)).collect();
        let highest =
            resources.iter().map(|own| own.capacity.iter().map(|step| step.amount).fold(0, i64::max)).collect();
        let calendars = (0..).map(|machine| (machine, Vec::new())).zip(calendars.iter().cloned()).collect();
        Self { ids, resources, highest, calendars, n_windows: 0, numbers: HashMap::new(), demands: Vec::new() }
    }

    pub(super) fn finish(self) -> (Vec<Resource>, Vec<Demand>) {
        (self.resources, self.demands)
    }

    pub(super) fn of(
        &mut self,
        op: &builder::Operation,
        mode: &builder::Mode,
        machine: usize,
        pauses: bool,
        faults: &mut Faults,
    ) -> u32 {
        let key = (machine, self.needs(op, mode, faults), pauses);
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let setup_calendar = self.calendar(machine, key.1.iter(), faults);
        let work_calendar = self.calendar(machine, key.1.iter().filter(|need| need.in_work > 0), faults);
        self.demands.push(Demand { needs: key.1.clone(), setup_calendar, work_calendar, pauses });
        *self.numbers.entry(key).or_insert(self.demands.len() as u32 - 1)
    }

    /// One need for each resource.
    fn needs(&self, op: &builder::Operation, mode: &builder::Mode, faults: &mut Faults) -> Vec<Need> {
        let (place, mut needs) =
            (format_args!("operation `{}`, needs on `{}`", op.id, mode.machine), Vec::<Need>::new());
        for stated in &mode.needs {
            let Some(resource) = self.ids.find(&stated.resource, place, faults) else { continue };
            let index = needs.iter().position(|need| need.resource as usize == resource).unwrap_or_else(|| {
                needs.push(Need { resource: resource as u32, in_setup: 0, in_work: 0 });
                needs.len() - 1
            });
            let (need, amount) = (&mut needs[index], stated.amount.min(MOST_CAPACITY + 1) as i64);
            need.in_setup += amount;
            need.in_work += if stated.setup_only { 0 } else { amount };
            let (name, highest) = (&stated.resource, self.highest[resource]);
            if amount == 0 {
                faults.add(place, format!("it needs 0 of `{name}`"), "give 1 or more, or leave the need out");
            } else if need.in_setup > highest {
                let cause = format!("it needs {} of `{name}`, whose capacity is at most {highest}", need.in_setup);
                faults.add(place, cause, "lower the need, or raise the capacity");
            }
        }
        needs.sort_unstable();
        needs
    }

    fn calendar<'n>(&mut self, machine: usize, needs: impl Iterator<Item = &'n Need>, faults: &mut Faults) -> Calendar {
        let absences = |resource: &u32| &self.resources[*resource as usize].absences;
        let key =
            (machine, needs.map(|need| need.resource).filter(|own| !absences(own).is_empty()).collect::<Vec<_>>());
        if let Some(known) = self.calendars.get(&key) {
            return known.clone();
        }
        if self.n_windows > MOST_WINDOWS {
            return Calendar::default();
        }
        let parts = key.1.iter().map(absences).chain([&self.calendars[&(machine, Vec::new())]]);
        let calendar = Calendar::new(parts.flat_map(Calendar::windows).collect());
        self.n_windows += calendar.windows().len();
        if self.n_windows > MOST_WINDOWS {
            let cause =
                "the machines and the resources that they need have more than 8 million closed windows together";
            faults.add("resources", cause, "state their hours for a shorter time, or pool people of one skill");
        }
        self.calendars.entry(key).or_insert(calendar).clone()
    }
}
