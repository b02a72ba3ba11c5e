//! The sheet Orders.

use std::collections::{HashMap, HashSet};

use sched_core::toolkit::counted;

use super::lines::Line;
use super::schema::Found;
use super::{Loader, units};
use crate::book::{Row, Value};
use crate::cells::{Unreadable, unreadable};
use crate::column::Column;
use crate::phrases::{MOST_NAMED_IN_NOTE, listed, row_name};
use crate::reader::Reader;
use crate::vocabulary;
use crate::workshop::model::Order;

const MOST_WEIGHT: f64 = 1e6;

fn amount(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
    let number = units::signed(reader, value, column)?;
    if number < 0.0 { Err(unreadable("is negative", "remove the row, if it is a return")) } else { Ok(number) }
}

fn priority(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
    if let Some(weight) = vocabulary::meaning("priority", &value.shown()).and_then(|weight| weight.parse().ok()) {
        return Ok(weight);
    }
    let remedy = |error: Unreadable| error.remedy + "; it is a weight, and more counts for more";
    let weight = reader.number(value, column).map_err(|error| unreadable(error.cause.clone(), remedy(error)))?;
    if weight <= MOST_WEIGHT {
        Ok((weight * 1e3).round() / 1e3)
    } else {
        Err(unreadable("is over a million", "scale the priorities down"))
    }
}

fn rank(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
    let rank = reader.signed(value, column).ok().filter(|rank| (1.0..MOST_WEIGHT).contains(rank));
    rank.map(|rank| (rank * 1e3).round() / 1e3)
        .ok_or_else(|| unreadable("is no rank", "count from 1 for the most urgent, to below a million"))
}

/// Whether a status is that of a closed order, if it is known. SAP lists several codes, as in `REL CNF TECO`.
fn is_closed(status: &str) -> Option<bool> {
    let codes = || status.split_whitespace().filter_map(|code| vocabulary::meaning("status code", code));
    let words = status.trim_start_matches(|c: char| !c.is_alphabetic());
    vocabulary::meaning("status", words)
        .or_else(|| codes().find(|&meaning| meaning == "closed"))
        .or(codes().next())
        .map(|meaning| meaning == "closed")
}

impl Loader<'_> {
    pub(super) fn orders(&mut self, found: &Found<'_>) {
        let [order, product, quantity, status, ranks] = found.get(["Order", "Product", "Quantity", "Status", "Rank"]);
        let (mut closed, mut doubtful, mut ranked, mut seen) = (Vec::new(), Vec::new(), Vec::new(), HashMap::new());
        for line @ Line { row, head, .. } in self.lines(found, order, &[product, quantity]) {
            let state = self.optional_name(line.with(status), status);
            let is_nothing =
                row.get(quantity.index).is_some_and(|value| amount(&mut self.reader, value, quantity) == Ok(0.0));
            if state.as_deref().and_then(is_closed) == Some(true) || is_nothing {
                let id = self.reader.optional(head, order, Reader::name).unwrap_or_default();
                let made = row
                    .get(product.index)
                    .and_then(|name| self.shop.product_names.find(&self.reader.name(name, product).ok()?));
                self.shop.orders.extend(made.map(|product| Order {
                    id: id.clone(),
                    product,
                    quantity: 0.0,
                    release: None,
                    due: None,
                    priority: None,
                    row: row.number,
                }));
                match is_nothing {
                    true => self.tally(
                        "nothing ordered",
                        row,
                        quantity,
                        format_args!("a line of `{id}` is left out, since its quantity is 0"),
                    ),
                    false => closed.push((row, id)),
                }
                continue;
            }
            doubtful.extend(state.filter(|state| is_closed(state).is_none()));
            let (own, rank) = (self.order(found, line), self.reader.optional(line.with(ranks), ranks, rank));
            let Some(own) = own else { continue };
            if let Some(first) = seen
                .insert((own.id.clone(), own.product, own.quantity.to_bits(), own.due.map(|due| due.at)), row.number)
            {
                self.tally(
                    "repeated line",
                    row,
                    order,
                    format_args!(
                        "row {} has the same order, product, quantity and date, and both are planned",
                        row_name(first)
                    ),
                );
            }
            ranked.push((self.shop.orders.len(), rank));
            self.shop.orders.push(own);
        }
        self.weigh_ranks(found, &ranked);
        let open: HashSet<String> =
            self.shop.orders.iter().filter(|own| own.is_open()).map(|own| own.id.clone()).collect();
        self.shop.orders.retain(|own| open.contains(&own.id));
        if let Some(&(first, _)) = closed.first() {
            let (count, mut ids): (_, Vec<&str>) = (
                counted(closed.len(), "cancelled or closed line"),
                closed.iter().map(|line| line.1.as_str()).collect(),
            );
            ids.dedup();
            self.note(first, status, format_args!("{count} left out, of {}", listed(&ids, MOST_NAMED_IN_NOTE)));
        }
        doubtful.sort_unstable();
        doubtful.dedup();
        if !doubtful.is_empty() {
            let (place, states) = (status.place(status.header_row), listed(&doubtful, MOST_NAMED_IN_NOTE));
            self.reader
                .notes
                .push(format!("{place}: lines whose status is {states} are planned; write Closed to leave one out"));
        }
    }

    fn order(&mut self, found: &Found<'_>, line: Line<'_>) -> Option<Order> {
        let [order, product, quantity, unit, release, due] =
            found.get(["Order", "Product", "Quantity", "Unit", "Release", "Due"]);
        let (row, id) = (line.row, self.name(line.head, order));
        let made = self.name(row, product).and_then(|name| {
            let made = self.shop.product_names.find(&name);
            match made {
                Some(made) => self.product_mentions.add(made, String::new),
                None => self.unknown(row, product, format!("there is no product `{name}`"), |shop| {
                    shop.product_names.nearest(&name)
                }),
            }
            made
        });
        let number = self.reader.required(row, quantity, amount);
        let (release, wanted) = (
            self.reader.date(line.with(release), release, false).map(|moment| moment.at),
            // Systems write the last year that they know for no date.
            self.reader.date(line.with(due), due, false).filter(|due| due.at.year() < 9999),
        );
        if wanted.is_some_and(|due| due.has_time && due.at == due.at.start_of_day()) {
            self.tally("due at midnight", row, due, "this is due as that day begins; leave out the time for its end");
        }
        let priority = self.priority(found, line.with(found.column("Priority")));
        let number = self.converted(number?, made?, row, [quantity, unit]);
        let quantity = if (number - number.round()).abs() < 1e-9 && number > 0.5 { number.round() } else { number };
        Some(Order { id: id?, product: made?, quantity, release, due: wanted, priority, row: row.number })
    }

    fn priority(&mut self, found: &Found<'_>, row: &Row) -> Option<f64> {
        let column = found.column("Priority");
        let weight = self.reader.optional(row, column, priority)?;
        if weight == 0.0 {
            self.tally(
                "no priority",
                row,
                column,
                "a Priority of 0 means that it costs nothing to be late; give 1 for an ordinary order",
            );
        }
        // Other systems count their priorities from the most urgent.
        if !found.is_released && found.rank("Priority").is_some() && weight != 1.0 && column.is_reported.set(()).is_ok()
        {
            let text = match row
                .get(column.index)
                .map(Value::shown)
                .filter(|text| text.starts_with(char::is_alphabetic))
            {
                Some(word) => format!("`{word}` is read as a weight of {weight}, where an ordinary order has 1"),
                None => format!(
                    "`{0}` is read as a weight, and more counts for more; if 1 is the most urgent, give --column 'Orders.Rank={0}'",
                    column.header
                ),
            };
            self.note(row, column, text);
        }
        Some(weight)
    }

    /// The last rank weighs 1, and each one before it 1 more. An order with none comes after them all.
    fn weigh_ranks(&mut self, found: &Found<'_>, ranked: &[(usize, Option<f64>)]) {
        let (orders, column) = (&mut self.shop.orders, found.column("Rank"));
        let open: Vec<_> = ranked.iter().filter(|(order, _)| orders[*order].priority.is_none()).collect();
        let last =
            open.iter().filter_map(|own| own.1).fold(0.0, f64::max) + f64::from(open.iter().any(|own| own.1.is_none()));
        if ranked.iter().any(|(order, rank)| rank.is_some() && orders[*order].priority.is_some()) {
            self.reader
                .notes
                .push(format!("{}: Rank is not used where there is a Priority", column.place(column.header_row)));
        }
        open.into_iter().for_each(|&(order, rank)| {
            orders[order].priority = rank.map(|rank| ((last + 1.0 - rank) * 1e3).round() / 1e3)
        });
    }
}
