//! When the stock, the deliveries and the purchases that orders use are there, and the tables that report them.

use std::collections::HashMap;

use sched_core::toolkit::micros;
use sched_core::{Cell, Decimal, Table, Task};

use super::Workshop;
use super::explode::{Exploded, Origin};
use super::model::shown;
use super::period::{Period, milliseconds_between, seconds};
use crate::names::key;
use crate::phrases::listed;

const MOST_NAMED: usize = 8;

/// An allocation, in names and in the plan's time.
#[derive(Clone, Debug)]
struct Entry {
    order: String,
    item: String,
    quantity: f64,
    origin: Origin,
    /// The job that waits for it, and that job's id.
    user: Option<(usize, String)>,
    /// When it is there. `None` if it holds nothing up.
    arrival: Option<i64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Supply {
    /// The most urgent order's first.
    entries: Vec<Entry>,
}

/// When each operation starts, by its id's key: as the floor reports, else as an earlier plan has it.
fn planned_starts(shop: &Workshop, period: &Period<'_>) -> HashMap<String, i64> {
    let mut starts = HashMap::new();
    for (plan, task) in period.plan.iter().flat_map(|plan| plan.tasks().iter().map(move |task| (plan, task))) {
        let start = plan
            .clock()
            .exact_date(task.start)
            .map_or((micros(task.start) / 1000) as i64, |date| milliseconds_between(period.start, date));
        starts.entry(key(&task.id)).and_modify(|first: &mut i64| *first = start.min(*first)).or_insert(start);
    }
    let reported = shop.progress.iter();
    starts.extend(reported.map(|report| (key(&report.operation), milliseconds_between(period.start, report.start))));
    starts
}

impl Supply {
    pub(super) fn new(shop: &Workshop, exploded: &Exploded, period: &Period<'_>, notes: &mut Vec<String>) -> Self {
        let (allocations, at) = (&exploded.allocations, |date| milliseconds_between(period.start, date));
        let starts = if allocations.iter().any(|own| matches!(own.origin, Origin::Purchase(_))) {
            planned_starts(shop, period)
        } else {
            HashMap::new()
        };
        let planned = |job: Option<usize>| starts.get(&key(&exploded.jobs[job?].id)).copied();
        let implied = allocations.iter().filter_map(|own| {
            if let Origin::Purchase(lead) = own.origin { Some(planned(own.job)?.saturating_sub(lead)) } else { None }
        });
        let now = period.now.map(|now| at(now).max(0));
        let bought_at = now.unwrap_or_else(|| implied.filter(|_| period.is_start_guessed).fold(0, i64::min));
        let entries = allocations.iter().map(|own| Entry {
            order: shop.orders[own.order].id.clone(),
            item: shop.product_name(own.item).to_owned(),
            quantity: own.quantity,
            origin: own.origin,
            user: own.job.map(|job| (job, exploded.jobs[job].id.clone())),
            arrival: match own.origin {
                Origin::Delivery(date) => Some(at(date)),
                Origin::Purchase(lead) if planned(own.job).zip(now).is_none_or(|(start, now)| start >= now) => {
                    Some(bought_at.saturating_add(lead))
                }
                _ => None,
            },
        });
        let supply = Self { entries: entries.collect() };
        notes.extend(supply.shortages().into_iter().chain(filled_orders(shop, exploded)));
        supply
    }

    /// For each job that waits, the item that comes last and when.
    pub(super) fn arrivals(&self) -> HashMap<usize, (&str, i64)> {
        let mut arrivals = HashMap::new();
        for (entry, (job, _), time) in
            self.entries.iter().filter_map(|entry| Some((entry, entry.user.as_ref()?, entry.arrival?)))
        {
            let last = arrivals.entry(*job).or_insert((entry.item.as_str(), time));
            *last = if time > last.1 { (&entry.item, time) } else { *last };
        }
        arrivals
    }

    fn shortages(&self) -> Option<String> {
        let (mut totals, mut positions) = (Vec::<(&Entry, f64)>::new(), HashMap::new());
        for entry in self.entries.iter().filter(|entry| entry.origin == Origin::Shortage) {
            let position = *positions.entry(&entry.item).or_insert(totals.len());
            totals.extend((position == totals.len()).then_some((entry, 0.0)));
            totals[position].1 += entry.quantity;
        }
        let named: Vec<String> = totals
            .iter()
            .take(MOST_NAMED)
            .map(|(first, total)| format!("{} of `{}` (first for `{}`)", shown(*total), first.item, first.order))
            .collect();
        let more = if totals.len() > MOST_NAMED {
            format!(" and {} more items", totals.len() - MOST_NAMED)
        } else {
            String::new()
        };
        (!named.is_empty()).then(|| format!("Stock: there is a shortage of {}{more}, which the plan does not wait for; give a Lead time, or add the delivery", named.join(", ")))
    }

    pub(super) fn tables(&self, tasks: &[Task]) -> Vec<Table> {
        let mut starts: HashMap<&str, Decimal> = HashMap::new();
        for task in tasks.iter().filter(|_| !self.entries.is_empty()) {
            starts.entry(&task.id).and_modify(|first| *first = task.start.min(*first)).or_insert(task.start);
        }
        let (mut used, mut bought) = (Vec::new(), Vec::new());
        let moment = |time: Option<i64>| time.map_or(Cell::Empty, |time| Cell::Moment(seconds(time)));
        for entry in &self.entries {
            let needed = entry
                .user
                .as_ref()
                .and_then(|user| starts.get(user.1.as_str()))
                .map(|&start| (micros(start) / 1000) as i64);
            let (order, item, quantity) =
                (entry.order.as_str().into(), entry.item.as_str().into(), Cell::Number(entry.quantity.into()));
            match entry.origin {
                Origin::OnHand => used.push(vec![order, item, quantity, "on hand".into(), Cell::Empty, moment(needed)]),
                Origin::Delivery(_) => {
                    used.push(vec![order, item, quantity, "delivery".into(), moment(entry.arrival), moment(needed)])
                }
                Origin::Purchase(lead) => {
                    let latest = needed.map(|needed| needed.saturating_sub(lead));
                    bought.push((
                        latest,
                        vec![item, quantity, order, moment(latest), Cell::Duration(seconds(lead)), moment(needed)],
                    ));
                }
                Origin::Shortage => {
                    bought.push((needed, vec![item, quantity, order, Cell::Empty, Cell::Empty, moment(needed)]))
                }
            }
        }
        bought.sort_by_key(|row| row.0);
        let tables = [
            Table::new("Stock used", &["Order", "Item", "Quantity", "From", "Arrives", "Needed"], used),
            Table::new(
                "To buy",
                &["Item", "Quantity", "For order", "Buy by", "Lead time", "Needed"],
                bought.into_iter().map(|row| row.1),
            ),
        ];
        tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
    }
}

/// The open orders that have no operation.
fn filled_orders(shop: &Workshop, exploded: &Exploded) -> Option<String> {
    let mut has_work = vec![false; shop.orders.len()];
    exploded.jobs.iter().filter(|job| job.ends_order).for_each(|job| has_work[job.order] = true);
    let filled: Vec<&str> = shop
        .orders
        .iter()
        .zip(has_work)
        .filter(|(order, has_work)| order.is_open() && !has_work)
        .map(|(order, _)| order.id.as_str())
        .collect();
    (!filled.is_empty())
        .then(|| format!("Stock: nothing is made for {}, which the stock is to fill", listed(&filled, MOST_NAMED)))
}
