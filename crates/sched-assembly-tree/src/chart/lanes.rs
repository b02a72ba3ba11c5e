//! The chart's lanes: machines with their downtime, people, tools and waits. Each task already has its bar.

use sched_core::toolkit::{Calendar, from_micros, micros};
use sched_core::{Bar, BarKind, Chart, Clock, Decimal, LaneKind, Time};

use crate::Instance;
use crate::orders::{Ledger, Stops};

fn windows_until(calendar: &Calendar, end: Time, clock: Clock) -> Vec<[Decimal; 2]> {
    // A resource may be gone for good, which is no time that a page can show.
    let shown =
        |[from, to]: [Time; 2]| [from, to.min(end.saturating_mul(4).max(from + 1))].map(|time| clock.decimal(time));
    calendar.windows().take_while(|window| window[0] <= end).map(shown).collect()
}

/// The time up to which lanes give their hours. With dates, the whole of the last day is known.
fn hours_end(chart: &Chart) -> Time {
    let midnight = chart.clock.date(chart.end()).and_then(|end| end.date().tomorrow().ok());
    chart.clock.ticks(midnight.and_then(|day| chart.clock.moment_of(day.into())).unwrap_or(chart.end()))
}

pub(super) fn describe_machines(chart: &mut Chart, instance: &Instance) {
    let (clock, end, hours_end) = (chart.clock, chart.clock.ticks(chart.end()), hours_end(chart));
    for (machine, lane) in chart.lanes.iter_mut().enumerate() {
        let windows = instance.shop.calendars[machine].windows().take_while(|window| window[0] <= hours_end);
        lane.downtime = windows.map(|window| window.map(|time| clock.decimal(time))).collect();
        lane.kind = if instance.shop.machines[machine].is_unlimited { LaneKind::Unlimited } else { LaneKind::Machine };
        for (window, stop) in Stops::of(instance, machine).lost.into_iter().take_while(|(window, _)| window[0] < end) {
            lane.add_stoppage(window.map(|time| clock.decimal(time)), stop.reason.as_deref().unwrap_or_default());
        }
    }
}

/// A bar that has the label, the groups and the order of a task's.
fn add_bar_of(chart: &mut Chart, task: usize, kind: BarKind, lane: usize, times: [Decimal; 2]) -> &mut Bar {
    let Bar { label, groups, order, .. } = &chart.bars[task];
    let (label, groups, order) = (label.clone(), groups.clone(), *order);
    let bar = chart.add_bar(kind, lane, &label, times);
    (bar.groups, bar.order) = (groups, order);
    bar
}

pub(super) fn add_resources(chart: &mut Chart, ledger: &Ledger<'_>) {
    let (instance, clock, end) = (ledger.instance, chart.clock, hours_end(chart));
    for (section, kind) in [("People", LaneKind::People), ("Tools", LaneKind::Tools)] {
        for (index, resource) in instance.shop.resources.iter().enumerate() {
            if resource.is_tool != (kind == LaneKind::Tools) {
                continue;
            }
            let lane = chart.add_lane(section, &instance.stated.resources[index].id);
            let own = &mut chart.lanes[lane];
            (own.kind, own.downtime) = (kind, windows_until(&resource.absences, end, clock));
            let steps = resource.capacity.iter().take_while(|step| step.from <= end);
            own.capacity = steps.map(|step| (clock.decimal(step.from), step.amount as u64)).collect();
            for hold in &ledger.holds[index] {
                let task = ledger.tasks[hold.task].task;
                let times = [hold.from, hold.to].map(|time| clock.decimal(time).min(task.end));
                let bar = add_bar_of(chart, hold.task, BarKind::Hold, lane, times);
                bar.amount = hold.amount as u64;
                bar.details.push(("machine", task.machine.clone()));
            }
        }
    }
}

/// A lane for each machine after which something waits. A wait that nothing follows holds nothing up.
pub(super) fn add_waits(chart: &mut Chart, ledger: &Ledger<'_>) {
    let (instance, end) = (ledger.instance, chart.end());
    for (machine, row) in ledger.rows.iter().enumerate() {
        let mut lane = None;
        for &task in row {
            let (op, from) = (ledger.tasks[task].op, ledger.tasks[task].task.end);
            let wait = instance.stated.operations[op].wait;
            if wait.is_zero() || instance.shop.precedence.after(op).is_empty() {
                continue;
            }
            let lane = *lane
                .get_or_insert_with(|| chart.add_lane("Waits", &format!("after {}", instance.machine_id(machine))));
            chart.lanes[lane].kind = LaneKind::Waits;
            add_bar_of(chart, task, BarKind::Wait, lane, [from, from_micros(micros(from) + micros(wait)).min(end)]);
        }
    }
}
