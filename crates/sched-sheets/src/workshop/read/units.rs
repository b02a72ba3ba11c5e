//! Units of measure. Each item is counted in one, to which the others are converted.

use super::Loader;
use super::schema::Found;
use crate::book::{Row, Value};
use crate::cells::quantity::{self, Unit};
use crate::cells::{Unreadable, unreadable};
use crate::column::Column;
use crate::names::key;
use crate::reader::Reader;
use crate::text::trimmed;
use crate::workshop::model::shown;

/// The unit in a quantity's cell, else in its row, else in its header.
fn unit_of(row: &Row, [quantity, unit]: [&Column<'_>; 2]) -> Option<Unit> {
    let in_cell = if let Some(Value::Text(text)) = row.get(quantity.index) {
        quantity::split(trimmed(text)).map(|split| split.1)
    } else {
        None
    };
    let in_row = || {
        row.get(unit.index)
            .filter(|value| !value.stands_for_blank())
            .map(|value| Unit::named(trimmed(&value.shown()).trim_end_matches("(s)")))
    };
    in_cell
        .or_else(in_row)
        .or_else(|| Unit::known(quantity.header.split_once(['(', '['])?.1.trim_end_matches([')', ']'])))
}

pub(super) fn signed(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
    let (number, _) = reader.amount(value, column)?;
    if number.abs() <= 1e15 { Ok(number) } else { Err(unreadable("is too large", "give at most 1e15")) }
}

impl Loader<'_> {
    /// An item is counted in the unit of its own BOM; else of its orders, its stock, or its use.
    pub(super) fn learn_units(
        &mut self,
        orders: Option<&Found<'_>>,
        bom: Option<&Found<'_>>,
        stock: Option<&Found<'_>>,
    ) {
        let used = if bom.is_some_and(|bom| bom.column("Component").is_present()) { "Component" } else { "Product" };
        let sources = [
            (bom, ["Product", "Base quantity", "Base unit"]),
            (orders, ["Product", "Quantity", "Unit"]),
            (stock, ["Item", "Quantity", "Unit"]),
            (bom, [used, "Quantity", "Unit"]),
        ];
        for (found, names) in sources.into_iter().filter_map(|(found, names)| Some((found?, names))) {
            let [item, quantity, unit] = found.get(names);
            for row in &found.rows {
                if let Some((unit, Ok(name))) = unit_of(row, [quantity, unit])
                    .and_then(|unit| Some((unit, self.reader.name(row.get(item.index)?, item))))
                {
                    self.units.entry(key(&name)).or_insert_with(|| unit.base());
                }
            }
        }
    }

    /// A row's quantity of a product, in the unit that the product is counted in.
    pub(super) fn converted(&mut self, number: f64, product: usize, row: &Row, columns: [&Column<'_>; 2]) -> f64 {
        let Some((given, own)) = unit_of(row, columns).zip(self.shop.products[product].unit.clone()) else {
            return number;
        };
        let (name, is_made) =
            (self.shop.product_name(product).to_owned(), !self.shop.products[product].steps.is_empty());
        if given.kind != own.kind {
            let text = format_args!(
                "`{name}` is given in {} here and in {} elsewhere, and one is taken to be the other; give both in one unit",
                given.name, own.name
            );
            self.tally("unlike units", row, columns[0], text);
            return number;
        }
        let converted = number * given.size / own.size;
        if given.size != own.size {
            let times = if is_made { format!(", and its times as for {}", own.name) } else { String::new() };
            let text = format_args!(
                "{} {} of `{name}` is read as {} {}{times}",
                shown(number),
                given.name,
                shown(converted),
                own.name
            );
            self.tally("converted units", row, columns[0], text);
        }
        converted
    }
}
