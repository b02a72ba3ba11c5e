//! The chain of operations that sets a late order's end, and where its time went.

use std::collections::HashMap;

use sched_core::{Cell, Problem, Table, Time};

use super::alone::{Alone, alone};
use super::{Ledger, Timed};
use crate::chart::order_labels;

const MOST_NAMED: usize = 4;
/// Every late order is explained until the chains are this long in all.
const MOST_LINKS: usize = 200_000;

/// A task, from the moment that its predecessors and its release let it start.
struct Link {
    task: Timed,
    ready: Time,
    /// Work, setup, closed hours and waiting, which add up to the time from `ready` to its end.
    parts: [Time; 4],
}

fn chain(ledger: &Ledger<'_>, last: Timed) -> Vec<Link> {
    let (shop, mut links, mut next) = (&ledger.instance.shop, Vec::new(), Some(last));
    while let Some(task) = next {
        let release = shop.operations[task.op].release;
        let predecessors =
            shop.precedence.before(task.op).iter().filter_map(|&predecessor| ledger.lasts[predecessor as usize]);
        next = predecessors.max_by_key(|predecessor| predecessor.end).filter(|predecessor| predecessor.end >= release);
        let ready = next.map_or(release, |predecessor| predecessor.end).min(task.start);
        let (waiting, busy) =
            (shop.open_time(task.machine, ready, task.start), shop.open_time(task.machine, task.start, task.end));
        links.push(Link {
            task,
            ready,
            parts: [busy - task.setup, task.setup, task.end - ready - waiting - busy, waiting],
        });
    }
    links.reverse();
    links
}

/// The orders that held the machine while these links waited for it, the longest first.
fn holders(ledger: &Ledger<'_>, labels: &[&str], links: &[&Link]) -> String {
    let mut held: HashMap<&str, Time> = HashMap::new();
    for Link { task, ready, parts } in links {
        let row = &ledger.rows[task.machine];
        let ahead =
            row[row.partition_point(|other| other.end <= *ready)..].iter().take_while(|other| other.start < task.start);
        let mut idle = parts[3];
        for other in ahead {
            let holder = if labels[other.op] == labels[task.op] { "(itself)" } else { labels[other.op] };
            let time = ledger.instance.shop.open_time(task.machine, other.start.max(*ready), other.end);
            *held.entry(holder).or_default() += time;
            idle -= time;
        }
        if idle > 0 {
            *held.entry("(idle)").or_default() += idle;
        }
    }
    let mut held: Vec<(&str, Time)> = held.into_iter().collect();
    held.sort_unstable_by_key(|&(label, time)| (-time, label));
    let named: Vec<&str> = held.iter().take(MOST_NAMED).map(|entry| entry.0).collect();
    match held.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

/// The machine that the chain waited for longest, and the orders that held it.
fn longest_wait(ledger: &Ledger<'_>, labels: &[&str], links: &[Link]) -> [Cell; 2] {
    let mut waits: Vec<&Link> = links.iter().filter(|link| link.parts[3] > 0).collect();
    waits.sort_by_key(|link| link.task.machine);
    let by_machine = waits.chunk_by(|a, b| a.task.machine == b.task.machine);
    by_machine
        .max_by_key(|links| links.iter().map(|link| link.parts[3]).sum::<Time>())
        .map_or([Cell::Empty, Cell::Empty], |links| {
            [ledger.instance.machine_id(links[0].task.machine).into(), Cell::Text(holders(ledger, labels, links))]
        })
}

pub(super) fn tables(ledger: &Ledger<'_>, late: &[Timed]) -> Vec<Table> {
    if late.is_empty() {
        return Vec::new();
    }
    let (instance, clock) = (ledger.instance, ledger.instance.clock());
    let (labels, mut reasons, mut steps, mut visited) = (order_labels(instance), Vec::new(), Vec::new(), 0);
    for &last in late {
        let (name, links) = (Cell::from(instance.order_name(last.op)), chain(ledger, last));
        let (verdict, size) = alone(&instance.shop, last.op);
        let verdict = match verdict {
            Alone::OnTime => "no".to_owned(),
            Alone::Late(least) => format!("yes, by {} or more", clock.span(clock.decimal(least))),
            Alone::Unproved(found) => format!("probably, by {}", clock.span(clock.decimal(found))),
        };
        let mut row = vec![name.clone(), ledger.duration(ledger.lateness(last).unwrap_or(0))];
        row.extend((0..4).map(|part| ledger.duration(links.iter().map(|link| link.parts[part]).sum())));
        row.extend(longest_wait(ledger, &labels, &links).into_iter().chain([Cell::Text(verdict)]));
        reasons.push(row);
        steps.extend(links.iter().map(|link| {
            let mut row = vec![
                name.clone(),
                instance.operation_id(link.task.op).into(),
                instance.machine_id(link.task.machine).into(),
            ];
            row.extend([link.ready, link.task.end].map(|time| ledger.moment(time)));
            row.extend(link.parts.map(|part| ledger.duration(part)));
            row.push(Cell::Text(holders(ledger, &labels, &[link])));
            row
        }));
        visited += size;
        if visited > MOST_LINKS {
            break;
        }
    }
    let reason_columns =
        ["Order", "Late by", "Work", "Setup", "Closed", "Waiting", "Mostly for", "Held by", "Late even alone"];
    let step_columns =
        ["Order", "Operation", "Machine", "Ready", "End", "Work", "Setup", "Closed", "Waiting", "Held by"];
    vec![Table::new("Why late", &reason_columns, reasons), Table::new("Chains of late orders", &step_columns, steps)]
}
