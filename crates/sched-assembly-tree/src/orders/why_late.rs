//! The chain of operations that sets a late order's end, and where its time went.
//!
//! The work is capped, so that a plan with very many late orders is still reported at once. The latest come first.

use sched_core::{Cell, Decimal, Problem, Table, Time};

use super::alone::Alone;
use super::causes::{Cause, Causes, Link, totals};
use super::{Ledger, Timed, lateness};

/// Late orders are explained until their chains are this long in all, and their chains listed until this long.
const MOST_LINKS: usize = 25_000;
const MOST_LINKS_LISTED: usize = 3000;
/// The tasks that are looked at, over all links, to name the orders that were in the way.
const HOLDERS_LOOKED_AT: usize = 150_000;
/// Beside the greatest cause. Stops are named first.
const OTHER_CAUSES: usize = 3;

/// A task, the input that it follows on the chain, and that input's end or else a release.
type Step<'a> = (&'a Timed<'a>, Option<&'a Timed<'a>>, Time);

/// From the first task to `last`.
fn chain<'a>(ledger: &'a Ledger<'a>, last_inputs: &[Option<(Time, usize)>], last: &'a Timed<'a>) -> Vec<Step<'a>> {
    let (mut steps, mut next) = (Vec::new(), Some(last));
    while let Some(timed) = next {
        let stated = &ledger.instance.stated.operations[timed.op];
        let release = ledger.ticks(stated.awaits.as_ref().map_or(stated.release, |awaited| awaited.since));
        let input =
            last_inputs[timed.op].filter(|&(arrival, _)| arrival >= release).map(|(_, task)| &ledger.tasks[task]);
        // A fact may have ended before its input did.
        next = input.filter(|input| input.span.end <= timed.span.end);
        steps.push((timed, next, next.map_or(release.min(timed.span.start), |input| input.span.end)));
    }
    steps.reverse();
    steps
}

/// What these links waited for longest, who held that, and what else they waited for.
fn waits(ledger: &Ledger<'_>, causes: &Causes<'_>, links: &[Link<'_>]) -> [Cell; 3] {
    let mut all = totals(links.iter().flat_map(|link| &link.waits).copied().collect());
    let Some((&mut (greatest, _), others)) = all.split_first_mut() else { return [const { Cell::Empty }; 3] };
    others.sort_by_key(|(cause, _)| !matches!(cause, Cause::Stop(..)));
    let clock = ledger.instance.clock();
    let timed =
        |&(cause, time): &(Cause, Time)| format!("{} ({})", causes.name(cause), clock.span(clock.decimal(time)));
    let mut named: Vec<String> = others.iter().take(OTHER_CAUSES).map(timed).collect();
    named.extend((others.len() > OTHER_CAUSES).then(|| format!("{} more", others.len() - OTHER_CAUSES)));
    let texts = [causes.name(greatest), causes.holders(greatest, links), named.join(", ")];
    texts.map(|text| if text.is_empty() { Cell::Empty } else { Cell::Text(text) })
}

pub(super) fn tables<'a>(ledger: &'a Ledger<'a>, late: &[&'a Timed<'a>], now: Option<Decimal>) -> Vec<Table> {
    if late.is_empty() {
        return Vec::new();
    }
    let (instance, last_inputs, mut chains, mut length) = (ledger.instance, ledger.last_inputs(), Vec::new(), 0);
    while let Some(last) = late.get(chains.len()).filter(|_| length < MOST_LINKS) {
        chains.push(chain(ledger, &last_inputs, last));
        length += chains[chains.len() - 1].len();
    }
    let (mut causes, mut alone) = (Causes::new(ledger, (HOLDERS_LOOKED_AT / length).max(4)), Alone::new(ledger, now));
    let (mut reasons, mut steps, mut listed) = (Vec::new(), Vec::new(), 0);
    for (last, chain) in late.iter().zip(chains) {
        let links: Vec<Link<'_>> =
            chain.into_iter().map(|(timed, input, from)| causes.link(timed, input, from)).collect();
        let name = Cell::from(instance.order_name(last.op));
        let mut row = vec![name.clone(), lateness(instance, last).map_or(Cell::Empty, Cell::Duration)];
        row.extend((0..4).map(|part| ledger.duration(links.iter().map(|link| link.parts[part]).sum())));
        row.extend(waits(ledger, &causes, &links).into_iter().chain([Cell::Text(alone.verdict(last))]));
        reasons.push(row);
        if steps.len() < MOST_LINKS_LISTED {
            listed += 1;
            steps.extend(links.chunks(1).map(|own| {
                let (link, task) = (&own[0], own[0].timed.task);
                let mut row = vec![name.clone(), task.id.as_str().into(), task.machine.as_str().into()];
                row.extend([ledger.moment(link.from), Cell::Moment(task.end)]);
                row.extend(link.parts.map(|part| ledger.duration(part)).into_iter().chain(waits(ledger, &causes, own)));
                row
            }));
        }
    }
    let time = ["Work", "Setup", "Closed", "Waiting", "Mostly for", "Held by", ALSO];
    let left_out = [reasons.len(), listed].map(|explained| late.len() - explained);
    vec![
        table("Why late", &[&["Order", "Late by"], &time[..], &["Late even alone"]].concat(), reasons, left_out[0]),
        table(
            "Chains of late orders",
            &[&["Order", "Operation", "Machine", "Ready", "End"], &time[..]].concat(),
            steps,
            left_out[1],
        ),
    ]
}

/// A column that is left out where it is empty.
const ALSO: &str = "Also for";

fn table(title: &str, columns: &[&str], rows: Vec<Vec<Cell>>, orders_left_out: usize) -> Table {
    let mut table = Table::new(title, columns, rows);
    let also = columns.iter().position(|&name| name == ALSO);
    if let Some(also) = also.filter(|&also| table.rows.iter().all(|row| row[also] == Cell::Empty)) {
        table.columns.remove(also);
        table.rows.iter_mut().for_each(|row| drop(row.remove(also)));
    }
    if orders_left_out > 0 {
        let mut row = vec![Cell::Empty; table.columns.len()];
        row[0] = Cell::Text(format!("({orders_left_out} more, less late, are left out)"));
        table.rows.push(row);
    }
    table
}
