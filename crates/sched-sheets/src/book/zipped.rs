//! The workbooks that are ZIP archives: XLSX, ODS and XLSB.

use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Range, Reader, Xlsx};
use sched_core::InputError;
use zip::ZipArchive;

use super::cell::{damaged, value};
use super::{Book, Value, binary, hidden, measure};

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
