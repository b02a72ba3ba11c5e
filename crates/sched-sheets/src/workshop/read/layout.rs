//! Which sheet of a book is which of a planner's.

use sched_core::toolkit::did_you_mean;

use super::schema::{Found, SCHEMAS, Schema};
use super::{columns, rows};
use crate::Dialect;
use crate::book::{Row, Value, cell_name};
use crate::phrases::listed;
use crate::reader::Reader;
use crate::text::{folded, trimmed};

/// A sheet or a column that release 0.1 passed over, and which may be something else than we take it for.
pub(super) struct Dispensable {
    schema: &'static str,
    column: Option<&'static str>,
    /// What the places in it start with, and the row to which they are confined, if any.
    prefix: String,
    row: Option<u32>,
}

impl Dispensable {
    pub(super) fn holds(&self, place: &str) -> bool {
        let is_in_row = |rest: &str| {
            self.row.is_none_or(|row| {
                rest.trim_start_matches(char::is_alphabetic).parse() == Ok(crate::phrases::row_name(row))
            })
        };
        place.strip_prefix(&self.prefix).is_some_and(|rest| {
            is_in_row(rest) && (self.column.is_none() || rest.starts_with(|c: char| c.is_ascii_digit()))
        })
    }

    pub(super) fn kind(&self) -> &'static str {
        if self.column.is_some() { "column" } else { "sheet" }
    }

    pub(super) fn leave_out(&self, dialect: Dialect) -> Dialect {
        match self.column {
            Some(column) => dialect.column(format!("{}.{column}", self.schema), ""),
            None => dialect.sheet(self.schema, ""),
        }
    }

    /// Under our own name, a column with numbers in it is ours, and its faults stand unless it only lacks a unit.
    fn columns<'f>(found: &'f Found<'_>) -> impl Iterator<Item = Self> + use<'f> {
        let columns = found.columns.iter().zip(found.schema.names()).zip(&found.ranks);
        columns.filter(|(_, rank)| found.is_released && **rank > Some(0)).map(|((column, name), _)| {
            let has_digits = |row: &&Row| {
                row.get(column.index).map(Value::shown).is_some_and(|text| text.contains(|c: char| c.is_ascii_digit()))
            };
            let is_named_so = crate::table::name_and_unit(column.header).0 == folded(name);
            let is_ours = is_named_so
                && (["Needs", "Setup needs", "May pause", "Family"].contains(&name)
                    || found.rows.iter().any(has_digits));
            let prefix = format!("{}!{}", column.sheet.name, cell_name(0, column.index).trim_end_matches('1'));
            Self { schema: found.schema.name, column: Some(name), prefix, row: is_ours.then_some(column.header_row) }
        })
    }
}

fn refuse_unknown_flags(reader: &mut Reader<'_>) {
    let schema = |name: &str| SCHEMAS.iter().find(|schema| schema.answers_to(name));
    let nearest = |name: &str| did_you_mean(name, SCHEMAS.iter().map(|schema| schema.name));
    for (name, _) in reader.dialect.sheets.iter().filter(|entry| schema(&entry.0).is_none()) {
        reader.faults.add("--sheet", format!("`{name}` is none of a planner's sheets"), nearest(name));
    }
    for (path, _) in &reader.dialect.columns {
        match path.rsplit_once('.').map(|(sheet, column)| (sheet, schema(sheet), column)) {
            None => {
                reader.faults.add("--column", format!("`{path}` names no sheet"), "write it like Orders.Due=HEADER")
            }
            Some((sheet, None, _)) => {
                reader.faults.add("--column", format!("`{sheet}` is none of a planner's sheets"), nearest(sheet))
            }
            Some((_, Some(schema), column)) if schema.names().all(|name| folded(name) != folded(column)) => {
                reader.faults.add(
                    "--column",
                    format!("{} has no column `{column}`", schema.name),
                    did_you_mean(column, schema.names()),
                );
            }
            Some(_) => {}
        }
    }
}

fn missing(schema: &Schema, reader: &mut Reader<'_>) {
    let names: Vec<&str> = reader.book.sheets.iter().map(|sheet| trimmed(&sheet.name)).collect();
    let (name, found) = (schema.name, listed(&names, 30));
    match schema.stated(reader.dialect) {
        Some("") if !schema.is_required() => {}
        Some(stated) => {
            reader.faults.add("--sheet", format!("there is no sheet `{stated}`"), format!("the sheets are {found}"))
        }
        None if schema.is_required() => {
            let remedy = format!(
                "the sheets are {found}; give --sheet '{name}=NAME' if it is one of them, or else add it, as `sched example minimal` shows"
            );
            reader.faults.add("", format!("there is no sheet {name}"), remedy);
        }
        None => {}
    }
}

/// Each of the [`SCHEMAS`] that the book has, and the parts that it may be read without.
pub(super) fn find_all<'a>(reader: &mut Reader<'a>) -> ([Option<Found<'a>>; SCHEMAS.len()], Vec<Dispensable>) {
    refuse_unknown_flags(reader);
    let (book, dialect, mut dispensable) = (reader.book, reader.dialect, Vec::new());
    let is_released = SCHEMAS
        .iter()
        .filter(|schema| schema.is_required())
        .all(|schema| schema.candidates(book, dialect, false).1 == Some(0));
    let found = SCHEMAS.each_ref().map(|schema| {
        if schema.stated(dialect) == Some("") {
            reader.used_sheets.extend(
                schema.candidates(book, &Dialect::new(), !is_released).0.iter().map(|sheet| sheet.name.as_str()),
            );
        }
        let (sheets, rank) = schema.candidates(book, dialect, !is_released);
        let is_new = rank > Some(0) && !schema.is_required();
        reader.used_sheets.extend(sheets.iter().map(|sheet| sheet.name.as_str()));
        let sheet = match sheets[..] {
            [] => {
                missing(schema, reader);
                return None;
            }
            [sheet] => sheet,
            [first, second, ..] => {
                let (cause, remedy) = (
                    format!("both this and `{}` can be the sheet {}", first.name, schema.name),
                    format!("give --sheet '{}=NAME'", schema.name),
                );
                match is_new && is_released {
                    true => reader.notes.push(format!("{}: {cause}, so neither is used; {remedy}", second.name)),
                    false => reader.faults.add(&second.name, cause, remedy),
                }
                return None;
            }
        };
        if sheet.rows.is_empty() && !schema.is_required() {
            reader.notes.push(format!("{}: it is empty, so the plan is made without it", sheet.name));
            return None;
        }
        let (table, mut found) = columns::find(schema, sheet, rank == Some(0) && is_released, is_new, reader)?;
        found.rows = rows::of_data(&table, &found, reader);
        let is_synonym = is_new && !sheet.is_called(&[schema.name]);
        if is_new && is_released {
            let row = (!is_synonym).then_some(table.header.number);
            dispensable.push(Dispensable {
                schema: schema.name,
                column: None,
                prefix: format!("{}!", sheet.name),
                row,
            });
        }
        dispensable.extend(Dispensable::columns(&found));
        Some(found)
    });
    (found, dispensable)
}
