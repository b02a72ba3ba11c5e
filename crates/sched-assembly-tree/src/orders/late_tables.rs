//! Why orders are late, as tables. The work is capped, so that a plan with very many is still reported at once.

use sched_core::{Cell, Clock, Decimal, Problem, Table};

use super::why_late::explain;
use super::{Alone, Cause, CauseKind, LateOrder, Ledger, TimeSpent, Timed};

/// Late orders are explained until their chains are this long in all, and their chains listed until this long.
const MOST_LINKS: usize = 25_000;
const MOST_LINKS_LISTED: usize = 3000;
/// Beside the greatest cause. Downtime is named first.
const OTHER_CAUSES: usize = 3;
const MOST_HOLDERS: usize = 4;

fn holders(spent: &TimeSpent) -> String {
    let named = spent.held_by[..spent.held_by.len().min(MOST_HOLDERS)].join(", ");
    match spent.held_by.len().saturating_sub(MOST_HOLDERS) {
        _ if spent.is_held_by_others => named + " and others",
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

/// The four parts of the time; what was waited for longest, who held that, and what else was waited for.
fn cells(spent: &TimeSpent, clock: Clock) -> impl Iterator<Item = Cell> {
    let mut others: Vec<&Cause> = spent.causes.iter().skip(1).collect();
    others.sort_by_key(|cause| cause.kind != CauseKind::Downtime);
    let timed = |cause: &&Cause| format!("{} ({})", cause.description, clock.span(cause.time));
    let mut named: Vec<String> = others.iter().take(OTHER_CAUSES).map(timed).collect();
    named.extend((others.len() > OTHER_CAUSES).then(|| format!("{} more", others.len() - OTHER_CAUSES)));
    let greatest = spent.causes.first().map(|cause| cause.description.clone()).unwrap_or_default();
    let texts = [greatest, holders(spent), named.join(", ")];
    let parts = [spent.work, spent.setup, spent.closed, spent.waiting].map(Cell::Duration);
    parts.into_iter().chain(texts.map(|text| if text.is_empty() { Cell::Empty } else { Cell::Text(text) }))
}

fn verdict(alone: Alone, clock: Clock) -> String {
    match alone {
        Alone::Late(least) => format!("yes, by {} or more", clock.span(least)),
        Alone::ProbablyLate(found) => format!("probably, by {}", clock.span(found)),
        Alone::OnTime => "no".into(),
        Alone::Ended => "it has ended".into(),
        Alone::Running => "its last step is running".into(),
        Alone::NotTried => "not tried".into(),
    }
}

pub(super) fn tables<'a>(ledger: &'a Ledger<'a>, late: &[&'a Timed<'a>], now: Option<Decimal>) -> Vec<Table> {
    if late.is_empty() {
        return Vec::new();
    }
    let (orders, clock) = (explain(ledger, late, now, [MOST_LINKS, MOST_LINKS_LISTED]), ledger.instance.clock());
    let reason = |late: &LateOrder| {
        let head = [late.order.as_str().into(), Cell::Duration(late.late_by)];
        head.into_iter().chain(cells(&late.spent, clock)).chain([Cell::Text(verdict(late.alone, clock))]).collect()
    };
    let links = orders.iter().flat_map(|late| late.chain.iter().map(move |link| (late, link))).map(|(late, link)| {
        let names = [&late.order, &link.operation, &link.machine].map(|name| Cell::from(name.as_str()));
        names.into_iter().chain([link.ready, link.end].map(Cell::Moment)).chain(cells(&link.spent, clock)).collect()
    });
    let time = ["Work", "Setup", "Closed", "Waiting", "Mostly for", "Held by", ALSO];
    let reason_columns = [&["Order", "Late by"], &time[..], &["Late even alone"]].concat();
    let link_columns = [&["Order", "Operation", "Machine", "Ready", "End"], &time[..]].concat();
    let listed = orders.iter().filter(|late| !late.chain.is_empty()).count();
    vec![
        table("Why late", &reason_columns, orders.iter().map(reason).collect(), late.len() - orders.len()),
        table("Chains of late orders", &link_columns, links.collect(), late.len() - listed),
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
