//! What the page draws. `assets/api.js` has the types. Times are in seconds from the plan's start.

use std::collections::{HashMap, HashSet};

use jiff::ToSpan;
use sched::{Completion, Decimal, LaneKind};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::change::Change;
use crate::scenario::Scenario;

/// The load is shown for so many days at most.
const MOST_DAYS: usize = 370;

/// The figures by which two plans are compared. An order with several lines is as late as its latest.
fn figures(scenario: &Scenario, orders: &[Completion]) -> Value {
    let (plan, late) = (&scenario.plan, || orders.iter().filter(|line| line.is_late()));
    let names =
        |lines: &mut dyn Iterator<Item = &Completion>| lines.map(|line| &line.order).collect::<HashSet<_>>().len();
    let end = plan.tasks().iter().map(|task| task.end).max().unwrap_or_default();
    json!({
        "orders": names(&mut orders.iter()),
        "late": names(&mut late()),
        "lateness": late().filter_map(|line| line.lateness).map(Decimal::to_f64).sum::<f64>(),
        "weighted": plan.objective().get("weighted_tardiness").unwrap_or_default(),
        "setups": plan.tasks().iter().map(|task| task.setup.to_f64()).sum::<f64>(),
        "end": plan.clock().date(end),
        "isOptimal": plan.status() == sched::Status::Optimal,
    })
}

/// What differs from an earlier scenario.
pub(crate) fn comparison(before: &Scenario, after: &Scenario) -> Value {
    let ([old, new], changes) =
        ([before, after].map(|own| own.plan.orders()), after.plan.changes_since(before.plan.schedule()));
    let late = |orders: &[Completion]| -> HashSet<String> {
        orders.iter().filter(|line| line.is_late()).map(|line| line.order.clone()).collect()
    };
    let (changes, were_late, are_late) = (changes.unwrap_or_default(), late(&old), late(&new));
    let mut delays = HashMap::<&str, Option<Decimal>>::new();
    for line in &changes.orders {
        delays.entry(&line.id).and_modify(|delay| *delay = line.delay.max(*delay)).or_insert(line.delay);
    }
    // A new due date makes an order late without moving it.
    were_late.symmetric_difference(&are_late).for_each(|name| _ = delays.entry(name).or_insert(Some(Decimal::ZERO)));
    let mut delays = Vec::from_iter(delays);
    delays.sort_by_key(|&(name, delay)| (!are_late.contains(name), std::cmp::Reverse(delay), name));
    let order = |(name, delay): (&str, Option<Decimal>)| json!({"name": name, "delay": delay, "wasLate": were_late.contains(name), "isLate": are_late.contains(name)});
    json!({"figures": figures(before, &old), "moved": changes.moved, "orders": Value::from_iter(delays.into_iter().map(order))})
}

#[derive(serde::Serialize)]
pub(crate) struct PlanView {
    /// As the report's scripts take it.
    chart: Option<Box<RawValue>>,
    #[serde(flatten)]
    rest: Value,
}

pub(crate) fn plan(scenario: &Scenario) -> PlanView {
    let Scenario { facts, plan, .. } = scenario;
    let (workshop, tree, orders) = (scenario.workshop(), scenario.tree(), plan.orders());
    let weights: HashMap<&str, Decimal> =
        tree.operations().iter().map(|own| (own.get_id(), own.get_weight())).collect();
    let order = |line: &Completion| {
        let priority = weights.get(line.operation.as_str());
        json!({"name": line.order, "end": line.end, "due": line.due, "lateness": line.lateness, "priority": priority})
    };
    let pinned =
        tree.operations().iter().filter(|own| own.get_pin_machine().is_some() || own.get_pin_start().is_some());
    let pins = pinned
        .map(|own| json!({"operation": own.get_id(), "machine": own.get_pin_machine(), "start": own.get_pin_start()}));
    let eligible = tree.operations().iter().map(|own| {
        let mut machines: Vec<&str> = own.get_modes().iter().map(|mode| mode.get_machine()).collect();
        machines.dedup();
        json!([own.get_id(), machines])
    });
    // The notes of an edited workbook repeat the file's, at other cells.
    let later_notes = plan.instance().notes().iter().skip(workshop.notes().len());
    let rest = json!({
        "title": facts.title,
        "size": plan.instance().describe(),
        "now": facts.now,
        "notes": Vec::from_iter(facts.notes.iter().chain(later_notes)),
        "changes": Vec::from_iter(facts.changes.iter().map(Change::describe)),
        "figures": figures(scenario, &orders),
        "orders": Value::from_iter(orders.iter().map(order)),
        "pins": Value::from_iter(pins),
        "eligible": Value::from_iter(eligible),
        "machines": Vec::from_iter(tree.machines().iter().map(|own| own.get_id())),
        "resources": Vec::from_iter(tree.resources().iter().map(|own| own.get_id())),
        "products": Vec::from_iter(workshop.product_names()),
    });
    PlanView { chart: RawValue::from_string(sched_report::parts::data(plan.objective(), &plan.chart())).ok(), rest }
}

pub(crate) fn why_late(scenario: &Scenario, order: &str) -> Value {
    json!(scenario.tree().why_late(scenario.plan.schedule(), Some(order)))
}

/// For each machine and each kind of people or tools, the time that it is busy and open on each day.
pub(crate) fn load(scenario: &Scenario) -> Value {
    let (chart, first) = (scenario.plan.chart(), scenario.earliest().start_of_day());
    let midnights = first.series(1.day()).filter_map(|day| Some((day.date(), chart.clock.moment_of(day)?)));
    let last = midnights.clone().position(|(_, time)| time >= chart.end()).unwrap_or(0).min(MOST_DAYS);
    let (days, times): (Vec<_>, Vec<_>) = midnights.take(last + 1).unzip();
    let loads: Vec<_> = times.windows(2).map(|day| chart.loads_between(day[0].max(Decimal::ZERO), day[1])).collect();
    let lanes =
        chart.lanes.iter().enumerate().filter(|(_, lane)| ![LaneKind::Waits, LaneKind::Unlimited].contains(&lane.kind));
    let lanes =
        lanes.map(|(at, lane)| json!({"name": lane.name, "days": Vec::from_iter(loads.iter().map(|day| day[at]))}));
    json!({"days": days[..loads.len()], "lanes": Value::from_iter(lanes)})
}
