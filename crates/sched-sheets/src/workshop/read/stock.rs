//! The sheets Stock and Pins.

use std::collections::HashMap;

use super::doubts::MOST_PAIRS;
use super::schema::Found;
use super::{Loader, units};
use crate::names::{Names, is_slip, key};
use crate::phrases::{MOST_NAMED_IN_NOTE, listed, row_name};
use crate::workshop::model::{Lot, Pin};

impl Loader<'_> {
    /// Before the orders, since an item that is only bought and sold has no other sheet.
    pub(super) fn stock(&mut self, found: &Found<'_>, orders: Option<&Found<'_>>) {
        let [item, quantity, unit, available, lead_time] =
            found.get(["Item", "Quantity", "Unit", "Available", "Lead time"]);
        let (mut ordered, mut unused) = (Names::default(), Vec::new());
        for (row, column) in
            orders.iter().flat_map(|orders| orders.rows.iter().map(|row| (row, orders.column("Product"))))
        {
            row.get(column.index)
                .and_then(|name| self.reader.name(name, column).ok())
                .inspect(|name| _ = ordered.add(name));
        }
        for &row in &found.rows {
            let Some(name) = self.name(row, item) else { continue };
            if self.shop.product_names.find(&name).or(ordered.find(&name)).is_none() {
                unused.push((row, name));
                continue;
            }
            let count = self.shop.products.len();
            let own = self.product(&name, row, item, true);
            self.shop.bottom_up.extend((own == count).then_some(own));
            let number = self.reader.cell(row, quantity, units::signed, !lead_time.is_filled(row)).unwrap_or(0.0);
            if number < 0.0 {
                self.tally(
                    "negative stock",
                    row,
                    quantity,
                    format_args!("the stock of `{name}` is negative, and counts as 0"),
                );
            }
            let lot = Lot {
                quantity: self.converted(number.max(0.0), own, row, [quantity, unit]),
                available: self.reader.date(row, available, false).map(|moment| moment.at),
            };
            let (lead, product) = (self.length(row, lead_time), &mut self.shop.products[own]);
            let differs = lead.zip(product.lead_time).is_some_and(|(one, other)| one != other);
            product.lots.push(lot);
            product.lead_time = product.lead_time.max(lead);
            if lead > Some(0) && !product.is_bought() {
                self.tally(
                    "lead time of a made item",
                    row,
                    lead_time,
                    format_args!("`{name}` is made here, so its Lead time is not used"),
                );
            } else if differs {
                self.tally(
                    "two lead times",
                    row,
                    lead_time,
                    format_args!("`{name}` has several lead times, and the longest counts"),
                );
            }
        }
        self.shop.products.iter_mut().for_each(|product| product.lots.sort_by_key(|lot| lot.available));
        if let Some(&(first, _)) = unused.first() {
            let known = &self.shop.product_names.list;
            let slip = unused
                .iter()
                .take(MOST_PAIRS / (known.len() + 1))
                .find_map(|(_, name)| Some((name, known.iter().find(|own| is_slip(name, own))?)));
            let hint = slip.map(|(name, near)| format!("; is `{name}` meant as `{near}`?")).unwrap_or_default();
            let names: Vec<&str> = unused.iter().map(|own| own.1.as_str()).collect();
            self.note(
                first,
                item,
                format_args!(
                    "no order, BOM or routing has {}, so that stock is not used{hint}",
                    listed(&names, MOST_NAMED_IN_NOTE)
                ),
            );
        }
    }

    pub(super) fn pins(&mut self, found: &Found<'_>) {
        let ([operation, machine, start], mut rows) = (found.get(["Operation", "Machine", "Start"]), HashMap::new());
        for &row in &found.rows {
            let id = self.name(row, operation);
            let held = self.known_machine(row, machine);
            let (Some(id), at) = (id, self.reader.date(row, start, false)) else { continue };
            if !machine.is_filled(row) && !start.is_filled(row) {
                self.reader.fault(
                    row,
                    operation,
                    "the pin has neither a Machine nor a Start",
                    "give one, or remove the row",
                );
            }
            if let Some(first) = rows.insert(key(&id), row.number) {
                self.reader.fault(
                    row,
                    operation,
                    format!("row {} pins `{id}` too", row_name(first)),
                    "give its Machine and its Start on one row",
                );
            }
            self.shop.pins.push(Pin {
                operation: id,
                machine: held,
                start: at.map(|moment| moment.at),
                row: row.number,
            });
        }
    }
}
