//! Finding a table in a sheet: its header, among titles and empty rows, and its columns, in any order.

use std::cell::OnceCell;

use sched_core::toolkit::did_you_mean;

use crate::book::{Row, Sheet, Value, cell_name};
use crate::cells::duration;
use crate::cells::measure::Measure;
use crate::column::Column;
use crate::phrases::unused_note;
use crate::reader::Reader;
use crate::text::{folded, trimmed};

/// The rows within which a header is looked for.
pub(crate) const ROWS_SEARCHED: usize = 50;

/// What a column may be called, its proper name first. A name that ends in `?` marks it as optional.
pub(crate) type Names = &'static [&'static str];

fn proper(names: Names) -> &'static str {
    names[0].trim_end_matches('?')
}

/// A sheet's header, and the rows below it.
pub(crate) struct Table<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) header: &'a Row,
    pub(crate) body: &'a [Row],
}

/// A header's name, folded, and the seconds in the unit that it states: `Unit time (min/pc)`, `setup_minutes`.
pub(crate) fn name_and_unit(header: &str) -> (String, Option<f64>) {
    let (name, remark) = header.split_once(['(', '[']).unwrap_or((header, ""));
    let is_break = |c: char| !c.is_alphanumeric();
    // `Std` is German for hours, but English for standard.
    let is_standard = |word: &str| word.eq_ignore_ascii_case("std");
    let mut words = remark.split(is_break).filter(|word| !["", "in", "en"].contains(word)).peekable();
    let first = words.next();
    let stated = if first.is_some_and(is_standard) { words.peek().and_then(|next| duration::unit(next)) } else { None };
    let stated = stated.or_else(|| duration::unit(first?));
    match name.trim_end_matches(is_break).rsplit_once(is_break).filter(|_| stated.is_none()) {
        Some((rest, last)) if duration::unit(last).is_some() && !is_standard(last) => {
            let rest = [" in", "_in", " en"].iter().fold(rest.trim_end(), |rest, word| rest.trim_end_matches(word));
            (folded(rest), duration::unit(last))
        }
        _ => (folded(name), stated),
    }
}

pub(crate) fn headers(row: &Row) -> impl Iterator<Item = (u32, &str)> {
    row.cells
        .iter()
        .filter_map(|(index, value)| if let Value::Text(text) = value { Some((*index, &**text)) } else { None })
}

/// The columns of a row that have the first of `names` that any has.
fn matches(row: &Row, names: Names) -> Vec<(u32, Option<f64>)> {
    let named: Vec<_> = headers(row).map(|(index, text)| (index, name_and_unit(text))).collect();
    let called = |name: &&str| -> Vec<_> {
        let name = folded(name);
        named.iter().filter(|(_, own)| own.0 == name).map(|(index, own)| (*index, own.1)).collect()
    };
    names.iter().map(called).find(|found| !found.is_empty()).unwrap_or_default()
}

impl<'a> Table<'a> {
    /// The table of a sheet and its `wanted` columns. `None`, with the faults noted, if one that it needs is missing.
    /// Headers that start with `prefix` are for [`prefixed`](Self::prefixed).
    pub(crate) fn find<const N: usize>(
        sheet: &'a Sheet,
        wanted: [Names; N],
        prefix: &str,
        reader: &mut Reader<'_>,
    ) -> Option<(Self, [Column<'a>; N])> {
        let hits = |row: &Row| wanted.iter().filter(|names| !matches(row, names).is_empty()).count();
        let Some((at, header)) = sheet
            .rows
            .iter()
            .enumerate()
            .take(ROWS_SEARCHED)
            .rev()
            .max_by_key(|(_, row)| (hits(row), row.cells.len() > 1))
        else {
            reader.faults.add(
                &sheet.name,
                "the sheet is empty",
                format!("give it the columns {}", wanted.map(proper).join(", ")),
            );
            return None;
        };
        let table = Self { sheet, header, body: &sheet.rows[at + 1..] };
        let found = wanted.map(|names| matches(header, names));
        let is_spare = |(index, _): &(u32, &str)| found.iter().flatten().all(|used| used.0 != *index);
        let (spare, mut is_whole): (Vec<_>, _) = (headers(header).filter(is_spare).collect(), true);
        for (names, found) in wanted.into_iter().zip(&found) {
            let (name, place) =
                (proper(names), |index: u32| format!("{}!{}", sheet.name, cell_name(header.number, index)));
            let near = spare.iter().find(|(_, text)| resembles(&name_and_unit(text).0, &folded(name)));
            match (found.as_slice(), near) {
                ([_, second, ..], _) => reader.faults.add(
                    place(second.0),
                    format!("a second column is called {name}"),
                    "rename or remove one",
                ),
                ([], _) if !names[0].ends_with('?') => {
                    let remedy = near.map_or("add it".into(), |(_, text)| format!("if that is `{text}`, rename it"));
                    reader.faults.add(
                        place(near.map_or(0, |near| near.0)),
                        format!("there is no column {name}"),
                        remedy,
                    );
                    is_whole = false;
                }
                _ => {}
            }
        }
        table.refuse_overlong_rows(table.body.iter(), reader);
        let is_named = |text: &&str| !prefix.is_empty() && folded(text).starts_with(&folded(prefix));
        let unused: Vec<&str> = spare.iter().map(|column| column.1).filter(|text| !is_named(text)).collect();
        reader.notes.extend(unused_note("column", &unused).map(|note| format!("{}: {note}", sheet.name)));
        let columns = std::array::from_fn(|at| {
            let (index, unit) = found[at].first().copied().unwrap_or((u32::MAX, None));
            table.column(index, proper(wanted[at]), unit)
        });
        is_whole.then_some((table, columns))
    }

    /// In a CSV file, a cell beyond the header means that an unquoted comma has shifted the rest of its row.
    pub(crate) fn refuse_overlong_rows<'r>(&self, rows: impl Iterator<Item = &'r Row>, reader: &mut Reader<'_>) {
        let last = |row: &Row| row.cells.last().map_or(0, |cell| cell.0);
        let is_digits = |row: &Row| matches!(row.cells.last(), Some((_, Value::Text(text))) if text.starts_with(|c: char| c.is_ascii_digit()));
        for row in
            rows.filter(|row| self.sheet.delimiter == Some(b',') && last(row) > last(self.header) && is_digits(row))
        {
            let place = format!("{}!{}", self.sheet.name, cell_name(row.number, last(row)));
            reader.faults.add(
                place,
                "the row has more cells than the header",
                "put quotes around a value with a comma, or give the column a header",
            );
        }
    }

    pub(crate) fn column(&self, index: u32, name: &'a str, unit: Option<f64>) -> Column<'a> {
        let (marks, is_reported) = (OnceCell::new(), OnceCell::new());
        Column {
            sheet: self.sheet,
            rows: self.body,
            index,
            name,
            header_row: self.header.number,
            header: headers(self.header).find(|header| header.0 == index).map_or("", |header| trimmed(header.1)),
            measure: Measure { unit, per: None },
            unit_column: None,
            counts_hours: OnceCell::new(),
            marks,
            is_reported,
        }
    }

    /// The columns whose header is `prefix`, a space and a name, which is then the column's.
    pub(crate) fn prefixed(&self, prefix: &str) -> Vec<Column<'a>> {
        let named = headers(self.header).filter_map(|(index, text)| {
            let (start, name) = text.trim_start().split_at_checked(prefix.len())?;
            Some(self.column(index, name.strip_prefix(' ').filter(|_| start.eq_ignore_ascii_case(prefix))?, None))
        });
        named.collect()
    }

    /// The rows with something in one of these columns, less any that repeat the header.
    pub(crate) fn rows<'t>(&'t self, columns: &'t [Column<'_>]) -> impl Iterator<Item = &'a Row> {
        let is_used = |row: &&Row| columns.iter().any(|column| row.get(column.index).is_some());
        self.body.iter().filter(is_used).filter(|row| row.cells.len() < 2 || row.cells != self.header.cells)
    }
}

/// Whether a folded name looks like another, misspelt or with words added.
pub(crate) fn resembles(name: &str, wanted: &str) -> bool {
    name.len() < 100
        && (strsim::damerau_levenshtein(name, wanted) <= wanted.len() / 4 + usize::from(wanted.len() == 3)
            || wanted.len() > 2 && name.contains(wanted))
}

impl<'a> Reader<'a> {
    /// The sheet with one of these names. If there is none and it is not optional, a fault says so.
    pub(crate) fn sheet(&mut self, names: Names) -> Option<&'a Sheet> {
        let (sheets, name, is_optional) = (&self.book.sheets, proper(names), names[0].ends_with('?'));
        let called = |name: &'static &'static str| sheets.iter().filter(move |sheet| sheet.is_called(&[name]));
        let mut found = names.iter().map(called).find(|found| found.clone().next().is_some()).into_iter().flatten();
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                self.faults.add(
                    &second.name,
                    format!("both this and `{}` are the sheet {name}", first.name),
                    "remove one",
                );
                None
            }
            (Some(sheet), None) => {
                self.used_sheets.push(&sheet.name);
                Some(sheet).filter(|sheet| !(is_optional && sheet.rows.is_empty()))
            }
            (None, _) if is_optional => None,
            (None, _) => {
                let remedy = did_you_mean(name, sheets.iter().map(|sheet| trimmed(&sheet.name)));
                let remedy = if remedy.starts_with("did you") {
                    format!("rename it: {remedy}")
                } else {
                    "add it; `sched example` writes a sample".into()
                };
                self.faults.add("", format!("there is no sheet {name}"), remedy);
                None
            }
        }
    }

    /// The table on the sheet with one of these names.
    pub(crate) fn table<const N: usize>(
        &mut self,
        names: Names,
        columns: [Names; N],
    ) -> Option<(Table<'a>, [Column<'a>; N])> {
        Table::find(self.sheet(names)?, columns, "", self)
    }
}
