//! XLSX and ODS files.

use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Reader, Xlsx};
use jiff::civil::DateTime;
use sched_core::InputError;
use zip::ZipArchive;

use super::{Book, Value, measure};

pub(super) const OLD_EXCEL: &[u8] = b"\xD0\xCF\x11\xE0";
/// A date cell before this many days is a time of day or a duration.
const FIRST_DATE: f64 = 1000.0;

pub(super) fn damaged(error: impl std::fmt::Display) -> InputError {
    InputError::new(
        "",
        format!("it cannot be read as a workbook ({error})"),
        "open it, and save it again as .xlsx or .ods",
    )
}

pub(super) fn read(bytes: &[u8]) -> Result<Book, InputError> {
    if bytes.starts_with(OLD_EXCEL) {
        return Err(InputError::new(
            "",
            "it is an old .xls file, or has a password",
            "save it as .xlsx, with no password",
        ));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    measure::entries(&mut archive)?;
    let is_ods = archive.index_for_name("content.xml").is_some();
    let merges = if is_ods { measure::ods(&mut archive)? } else { Vec::new() };
    // The reader indexes by numbers from the file, and not all of them are checked.
    let read = std::panic::catch_unwind(|| if is_ods { read_ods(bytes, &merges) } else { read_xlsx(bytes) });
    read.unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn read_ods(bytes: &[u8], merges: &[measure::Merge]) -> Result<Book, InputError> {
    let (mut file, mut book) = (Ods::new(Cursor::new(bytes)).map_err(damaged)?, Book::new());
    for name in file.sheet_names() {
        let range = file.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        book.start_sheet(&name, None);
        for (row, column, data) in range.used_cells() {
            value(data.clone()).map_or(Ok(()), |value| book.put((top + row as u32, left + column as u32), value))?;
        }
    }
    merges.iter().try_for_each(|&(sheet, first, bottom)| book.fill_down(sheet, first, bottom)).map(|()| book)
}

fn read_xlsx(bytes: &[u8]) -> Result<Book, InputError> {
    let (mut file, mut book) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, Book::new());
    let sheets = file.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    for name in sheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        let mut cells = file.worksheet_cells_reader(&name).map_err(damaged)?;
        book.start_sheet(&name, None);
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let value = match cell.value {
                DataRef::Empty if cell.formula.is_some() => {
                    Some(Value::Broken("a formula with no stored value".into()))
                }
                stored => value(stored.into()),
            };
            value.map_or(Ok(()), |value| book.put(cell.pos, value))?;
        }
        drop(cells);
        for merged in file.merge_cells_by_sheet_name(&name).map_err(damaged)? {
            book.fill_down(book.sheets.len() - 1, merged.start, merged.end.0)?;
        }
    }
    Ok(book)
}

fn value(data: Data) -> Option<Value> {
    Some(match data {
        Data::Empty => return None,
        Data::Int(number) => Value::Number(number as f64),
        Data::Float(number) => Value::Number(number),
        Data::String(text) => Value::Text(text.into()),
        Data::Bool(truth) => Value::Text(truth.to_string().into()),
        Data::Error(error) => Value::Broken(format!("the error {error}").into()),
        Data::DateTime(cell) if cell.is_duration() || !(FIRST_DATE..2_900_000.0).contains(&cell.as_f64()) => {
            Value::Days(cell.as_f64())
        }
        Data::DateTime(cell) => {
            // The cell knows whether its days count from 1900 or from 1904.
            let (year, month, day, hour, ..) = cell.to_ymd_hms_milli();
            let date = jiff::civil::Date::new(year as i16, month as i8, day as i8).ok()?;
            let fraction = cell.as_f64().fract();
            let has_carried = fraction > 0.9 && hour == 0;
            Value::Date(crate::cells::date::after_days(date.into(), fraction - f64::from(has_carried))?)
        }
        Data::DateTimeIso(text) => text.parse::<DateTime>().map_or_else(|_| Value::Text(text.into()), iso_date),
        Data::DurationIso(text) => match text
            .parse::<jiff::Span>()
            .ok()
            .and_then(|span| span.total(jiff::SpanTotal::from(jiff::Unit::Day).days_are_24_hours()).ok())
        {
            Some(days) => Value::Days(days),
            None => Value::Text(text.into()),
        },
    })
}

fn iso_date(date: DateTime) -> Value {
    match date.duration_since(crate::cells::date::SERIAL_ZERO).as_secs_f64() / 86_400.0 {
        days @ 0.0..FIRST_DATE => Value::Days(days),
        _ => Value::Date(date),
    }
}
