//! Which rows of a table are data: not its totals, nor the remarks below it.

use std::collections::BTreeSet;

use sched_core::toolkit::counted;

use super::schema::Found;
use crate::book::{Row, Value, cell_name};
use crate::column::Column;
use crate::phrases::{MOST_NAMED_IN_NOTE, brief, row_name};
use crate::reader::Reader;
use crate::table::Table;
use crate::text::trimmed;
use crate::vocabulary;

/// The columns that a report adds up.
const SUMMED: [&str; 4] = ["Quantity", "Setup", "Unit time", "Fixed time"];

fn first_text(row: &Row) -> Option<&str> {
    row.cells.iter().find_map(|cell| if let Value::Text(text) = &cell.1 { Some(trimmed(text)) } else { None })
}

/// Whether a row adds others up. Such a row lacks a name that every row of data has.
fn is_total(row: &Row, next: Option<&Row>, keys: &[&Column<'_>], found: &Found<'_>) -> bool {
    let named = keys.iter().filter(|key| key.is_filled(row)).count();
    if named > 1 {
        return false;
    }
    let label = first_text(row).filter(|text| text.len() < 100).unwrap_or_default();
    let has_total = label.split(|c: char| c.is_whitespace() || c == ':').any(|word| vocabulary::is("total", word));
    // Odoo heads each group with its name and its size, as in `Confirmed (3)`.
    let is_group = label
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once(" ("))
        .is_some_and(|(_, size)| size.parse::<u32>().is_ok());
    let stands_alone =
        keys.len() > 1 && (named == 0 || keys[0].is_filled(row)) && next.is_none_or(|next| keys[0].is_filled(next));
    let has_only_sums = found
        .columns
        .iter()
        .all(|column| !column.is_filled(row) || SUMMED.contains(&column.name) || column.name == "Unit");
    vocabulary::is("total", label)
        || stands_alone && (has_total || is_group)
        || has_only_sums && (next.is_none() || label.starts_with('*'))
}

/// Whether a row at the end of a table reads like a remark. After an empty row, less will do.
fn is_remark(row: &Row, is_apart: bool, found: &Found<'_>) -> bool {
    let Some((_, Value::Text(text))) = row.cells.first() else { return false };
    let words = text.split_whitespace().filter(|word| word.starts_with(char::is_alphabetic)).count();
    let required = || {
        found
            .columns
            .iter()
            .zip(found.schema.columns)
            .filter(|(column, name)| !name.ends_with('?') && column.is_present())
    };
    let is_labelled = words > 0 && (text.contains(": ") || text.ends_with(':') || text.starts_with(['*', '#']));
    match (required().count(), row.cells.len()) {
        (1, cells) => cells == 1 && (is_labelled || is_apart && words > 3),
        (_, 1) => is_apart || is_labelled || words > 1 && text.split_whitespace().count() > 2,
        _ => (is_labelled || is_apart && words > 1) && !required().all(|(column, _)| column.is_filled(row)),
    }
}

pub(super) fn row_list(rows: &[&Row]) -> String {
    let numbers: Vec<String> =
        rows.iter().take(MOST_NAMED_IN_NOTE).map(|row| row_name(row.number).to_string()).collect();
    format!(
        "{} {}{}",
        if rows.len() == 1 { "row" } else { "rows" },
        numbers.join(", "),
        if rows.len() > MOST_NAMED_IN_NOTE { ", …" } else { "" }
    )
}

pub(super) fn of_data<'a>(table: &Table<'a>, found: &Found<'a>, reader: &mut Reader<'_>) -> Vec<&'a Row> {
    let (sheet, mut rows): (_, Vec<&Row>) = (&table.sheet.name, table.rows(&found.columns).collect());
    let keys: Vec<&Column<'_>> =
        found.schema.keys.iter().map(|key| found.column(key)).filter(|key| key.is_present()).collect();
    let mut end = rows.len() - rows.iter().rev().take_while(|row| is_remark(row, true, found)).count();
    let is_apart = |at: usize| at > 0 && rows[at].number - rows[at - 1].number > 1;
    while end < rows.len() && !is_apart(end) && !is_remark(rows[end], false, found) {
        end += 1;
    }
    if let remarks @ [first, ..] = &rows.split_off(end)[..] {
        let text = brief(first_text(first).unwrap_or_default());
        reader.notes.push(format!("{sheet}: left out as remarks below the table: {} (`{text}`)", row_list(remarks)));
    }
    let (mut data, mut totals) = (Vec::new(), Vec::new());
    for (at, &row) in rows.iter().enumerate() {
        let is_sum = rows.len() > 1 && is_total(row, rows.get(at + 1).copied(), &keys, found);
        if is_sum { totals.push(row) } else { data.push(row) }
    }
    if !totals.is_empty() {
        reader.notes.push(format!("{sheet}: left out as totals: {}", row_list(&totals)));
    }
    if data.is_empty() && table.sheet.is_file && ["Orders", "BOM", "Shifts"].contains(&found.schema.name) {
        reader.notes.push(format!("{sheet}: it is empty but for its header"));
    }
    table.refuse_overlong_rows(data.iter().copied(), reader);
    let hidden: Vec<&Row> = data.iter().copied().filter(|row| table.sheet.is_hidden(row.number)).collect();
    if !hidden.is_empty() {
        let count = counted(hidden.len(), "hidden row");
        reader.notes.push(format!(
            "{sheet}: {count} read like the rest ({}); delete what is not to be planned",
            row_list(&hidden)
        ));
    }
    let unheaded: BTreeSet<u32> = data
        .iter()
        .flat_map(|row| &row.cells)
        .map(|cell| cell.0)
        .filter(|&index| !matches!(table.header.get(index), Some(Value::Text(_))))
        .collect();
    if !unheaded.is_empty() {
        let letters: Vec<String> = unheaded
            .iter()
            .take(MOST_NAMED_IN_NOTE)
            .map(|&index| cell_name(0, index).trim_end_matches('1').into())
            .collect();
        reader.notes.push(format!(
            "{sheet}: {} with no name not used: {}",
            counted(unheaded.len(), "column"),
            letters.join(", ")
        ));
    }
    data
}
