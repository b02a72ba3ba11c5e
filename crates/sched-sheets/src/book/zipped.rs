//! The workbooks that are ZIP archives: XLSX, ODS and XLSB.

use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Range, Reader, Xlsx};
use jiff::civil::DateTime;
use sched_core::InputError;
use zip::ZipArchive;

use super::{Book, Value, binary, hidden, measure};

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
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    measure::entries(&mut archive)?;
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return binary::read_xlsb(bytes, &mut archive);
    }
    let is_ods = archive.index_for_name("content.xml").is_some();
    let mut book = if is_ods { read_ods(bytes, &measure::ods(&mut archive)?) } else { read_xlsx(bytes) }?;
    if is_ods {
        hidden::ods(&mut archive, &mut book)
    } else {
        hidden::xlsx(&mut archive, &mut book)
    };
    Ok(book)
}

impl Book {
    pub(super) fn add_range(&mut self, name: &str, range: &Range<Data>) -> Result<(), InputError> {
        let (top, left) = range.start().unwrap_or_default();
        self.start_sheet(name, None);
        let mut cells = range.used_cells().filter_map(|(row, column, data)| Some((row, column, value(data.clone())?)));
        cells.try_for_each(|(row, column, value)| self.put((top + row as u32, left + column as u32), value))
    }
}

fn read_ods(bytes: &[u8], merges: &[measure::Merge]) -> Result<Book, InputError> {
    let (mut file, mut book) = (Ods::new(Cursor::new(bytes)).map_err(damaged)?, Book::new());
    for name in file.sheet_names() {
        book.add_range(&name, &file.worksheet_range(&name).map_err(damaged)?)?;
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
    book.sheets.iter_mut().for_each(|sheet| sheet.is_1904 = file.has_1904_epoch());
    Ok(book)
}

pub(super) fn value(data: Data) -> Option<Value> {
    Some(match data {
        Data::Empty => return None,
        Data::Int(number) => Value::Number(number as f64),
        Data::Float(number) => Value::Number(number),
        Data::String(text) => Value::Text(text.into()),
        Data::Bool(truth) => Value::Text(truth.to_string().into()),
        Data::Error(error) => Value::Broken(format!("the error {error}").into()),
        Data::DateTime(cell) if cell.is_duration() || !(FIRST_DATE..2_958_466.0).contains(&cell.as_f64()) => {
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
