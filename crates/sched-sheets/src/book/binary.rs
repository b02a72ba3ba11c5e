//! Excel's binary workbooks, XLS and XLSB. Their records are walked first, for the sizes that the reader takes on
//! trust, and for the hidden rows and merged cells that it does not give.

use std::io::{Cursor, Read, Write};

use calamine::{Reader, SheetType, Xls, Xlsb};
use sched_core::InputError;

use super::cell::{damaged, value};
use super::measure::Archive;
use super::{Book, MOST_CELLS, MOST_TEXT_BYTES, hidden};

pub(super) const OLD_EXCEL: &[u8] = b"\xD0\xCF\x11\xE0";

/// The kinds of records, from [MS-XLS] 2.3.
mod xls {
    pub(super) const END: usize = 0x000A;
    pub(super) const PASSWORD: usize = 0x002F;
    pub(super) const SHEET: usize = 0x0085;
    pub(super) const STRINGS: usize = 0x00FC;
    pub(super) const SHARED_STRING: usize = 0x00FD;
    pub(super) const CONTINUE: usize = 0x003C;
    pub(super) const DIMENSIONS: usize = 0x0200;
    pub(super) const ROW: usize = 0x0208;
    pub(super) const BEGIN: usize = 0x0809;
    pub(super) const NUMBERS: usize = 0x00BD;
    /// Those that open with a cell's row and column.
    pub(super) const CELLS: [usize; 8] = [0x0006, NUMBERS, 0x00D6, SHARED_STRING, 0x0203, 0x0204, 0x0205, 0x027E];
}

/// The kinds of records, from [MS-XLSB] 2.3.
mod xlsb {
    pub(super) const ROW: usize = 0;
    /// Cells that leave out their column. Excel writes none, and the reader passes over them.
    pub(super) const SHORT_CELLS: std::ops::RangeInclusive<usize> = 12..=18;
    pub(super) const SHEET: usize = 156;
    pub(super) const MERGE: usize = 176;
}

/// A little-endian number, or 0 past the end.
fn number(data: &[u8], at: usize, length: usize) -> usize {
    data.get(at..at + length).map_or(0, |bytes| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte)))
}

/// Each record's kind, and where its data lie.
fn xls_records(stream: &[u8], mut at: usize) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
    std::iter::from_fn(move || {
        let (kind, data) = (number(stream, at, 2), at + 4..at + 4 + number(stream, at + 2, 2));
        at = data.end;
        (data.end <= stream.len()).then_some((kind, data))
    })
}

/// The letters in each shared string, of which the reader gives every cell that uses it a copy.
fn string_lengths(stream: &[u8], globals: &[(usize, std::ops::Range<usize>)]) -> Vec<usize> {
    let mut records = globals.iter().skip_while(|record| record.0 != xls::STRINGS);
    let (mut lengths, mut rest) =
        (Vec::new(), records.next().and_then(|first| stream[first.1.clone()].get(8..)).unwrap_or_default());
    let mut records = records.take_while(|record| record.0 == xls::CONTINUE).map(|record| &stream[record.1.clone()]);
    while let Some(head) = if rest.is_empty() { records.next() } else { Some(rest) } {
        let (mut letters, mut flags) = (number(head, 0, 2), number(head, 2, 1));
        // Flags announce runs of formats and a phonetic guide, whose sizes come before the letters and they after.
        let (runs, guide) = (if flags & 8 != 0 { 2 } else { 0 }, flags & 4);
        let mut trailer = 4 * number(head, 3, runs) + number(head, 3 + runs, guide);
        lengths.push(letters);
        rest = head.get(3 + runs + guide..).unwrap_or_default();
        loop {
            let width = 1 + (flags & 1);
            let taken = letters.min(rest.len() / width);
            (letters, rest) = (letters - taken, &rest[taken * width..]);
            let skipped = if letters == 0 { trailer.min(rest.len()) } else { 0 };
            (trailer, rest) = (trailer - skipped, &rest[skipped..]);
            if letters + trailer == 0 {
                break;
            }
            let Some(next) = records.next() else { return lengths };
            // Letters that go on in another record state their width again.
            (flags, rest) =
                if letters > 0 { (number(next, 0, 1), next.get(1..).unwrap_or_default()) } else { (flags, next) };
        }
    }
    lengths
}

/// Measures the sheets, and clears the sizes that they announce. Returns each sheet's hidden rows.
fn measure_xls(stream: &mut [u8]) -> Result<Vec<Vec<[u32; 2]>>, InputError> {
    let globals: Vec<_> = xls_records(stream, 0).take_while(|record| record.0 != xls::END).collect();
    if globals.iter().any(|record| record.0 == xls::PASSWORD) {
        return Err(has_password());
    }
    let strings = string_lengths(stream, &globals);
    let (mut sheets, mut cells, mut walked, mut text, mut announced) = (Vec::new(), 0, 0, 0, Vec::new());
    for (_, sheet) in globals.into_iter().filter(|record| record.0 == xls::SHEET) {
        let (mut runs, mut depth, mut reach) = (Vec::new(), 0, [0; 2]);
        for (kind, range) in xls_records(stream, number(&stream[sheet], 0, 4)) {
            let data = &stream[range.clone()];
            walked += data.len() + 4;
            text += strings.get(number(data, 6, 4)).filter(|_| kind == xls::SHARED_STRING).unwrap_or(&0);
            match kind {
                xls::BEGIN => depth += 1,
                xls::END if depth <= 1 => break,
                xls::END => depth -= 1,
                xls::DIMENSIONS => announced.push(range),
                xls::ROW if number(data, 12, 1) & 0x20 != 0 => runs.push([number(data, 0, 2) as u32; 2]),
                _ if xls::CELLS.contains(&kind) => {
                    let width = if kind == xls::NUMBERS { data.len() / 6 } else { 1 };
                    reach = [reach[0].max(number(data, 0, 2) + 1), reach[1].max(number(data, 2, 2) + width)];
                }
                _ => {}
            }
        }
        cells += reach[0] * reach[1];
        if walked > stream.len() {
            return Err(damaged("its sheets overlap"));
        }
        sheets.push(runs);
    }
    if cells > MOST_CELLS / 2 || text > MOST_TEXT_BYTES / 4 {
        return Err(InputError::new(
            "",
            "its sheets span more than 5 million cells or 128 million letters, the most that is read of XLS",
            "save it as .xlsx",
        ));
    }
    announced.into_iter().for_each(|range| stream[range].fill(0));
    Ok(sheets)
}

fn has_password() -> InputError {
    InputError::new("", "it has a password", "save it with none")
}

pub(super) fn read_xls(bytes: &[u8]) -> Result<Book, InputError> {
    let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if container.exists("EncryptedPackage") {
        return Err(has_password());
    }
    let (name, mut stream) = (if container.exists("Workbook") { "Workbook" } else { "Book" }, Vec::new());
    container
        .open_stream(name)
        .and_then(|own| own.take(bytes.len() as u64).read_to_end(&mut stream))
        .map_err(damaged)?;
    let hidden = measure_xls(&mut stream)?;
    // The reader follows a circular chain of sectors for ever, so it gets the measured stream in a sound container.
    let repacked = || {
        let mut sound = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new()))?;
        sound.create_stream(name)?.write_all(&stream)?;
        sound.flush().map(|()| sound.into_inner().into_inner())
    };
    let (mut file, mut book) = (Xls::new(Cursor::new(repacked().map_err(damaged)?)).map_err(damaged)?, Book::new());
    for (sheet, runs) in
        file.sheets_metadata().to_vec().into_iter().zip(hidden).filter(|(sheet, _)| sheet.typ == SheetType::WorkSheet)
    {
        book.add_range(&sheet.name, &file.worksheet_range(&sheet.name).map_err(damaged)?)?;
        for merged in file.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)? {
            book.fill_down(book.sheets.len() - 1, merged.start, merged.end.0)?;
        }
        book.hide(&sheet.name, runs);
    }
    book.sheets.iter_mut().for_each(|sheet| sheet.is_1904 = file.has_1904_epoch());
    Ok(book)
}

/// Calls `visit` with each record's kind and data.
fn xlsb_records(archive: &mut Archive<'_>, entry: &str, mut visit: impl FnMut(usize, &[u8])) -> Result<(), InputError> {
    let mut content = Vec::new();
    let Ok(mut file) = archive.by_name(entry) else { return Ok(()) };
    file.read_to_end(&mut content).map_err(damaged)?;
    let mut rest = content.as_slice();
    while !rest.is_empty() {
        // Seven bits a byte, for as long as the eighth is set.
        let [kind, size] = [2, 4].map(|most| {
            let length =
                rest.iter().take(most).position(|byte| byte & 0x80 == 0).map_or(most, |last| last + 1).min(rest.len());
            let digits;
            (digits, rest) = rest.split_at(length);
            digits.iter().rev().fold(0, |sum, byte| sum << 7 | usize::from(byte & 0x7F))
        });
        let data;
        (data, rest) = rest.split_at_checked(size).ok_or_else(|| damaged("a part of it is cut off"))?;
        visit(kind, data);
    }
    Ok(())
}

/// A text of UTF-16 after its length, and where it ends.
fn wide_text(data: &[u8], at: usize) -> Option<(String, usize)> {
    let end = (at + 4).checked_add(number(data, at, 4).checked_mul(2)?)?;
    let units: Vec<u16> = data.get(at + 4..end)?.chunks_exact(2).map(|pair| number(pair, 0, 2) as u16).collect();
    Some((String::from_utf16_lossy(&units), end))
}

pub(super) fn read_xlsb(bytes: &[u8], archive: &mut Archive<'_>) -> Result<Book, InputError> {
    let (mut targets, mut entries) = (hidden::targets(archive, "xl/_rels/workbook.bin.rels"), Vec::new());
    xlsb_records(archive, "xl/workbook.bin", |kind, data| {
        if let Some((id, end)) = (kind == xlsb::SHEET).then(|| wide_text(data, 8)).flatten() {
            entries.extend(wide_text(data, end).map(|name| name.0).zip(targets.remove(&id)));
        }
    })?;
    ["xl/sharedStrings.bin", "xl/styles.bin"].iter().try_for_each(|entry| xlsb_records(archive, entry, |_, _| {}))?;
    let (mut file, mut book) = (Xlsb::new(Cursor::new(bytes)).map_err(damaged)?, Book::new());
    for (name, entry) in entries.into_iter().filter(|(_, entry)| entry.contains("worksheets/")) {
        let (mut runs, mut merges, mut has_short_cells) = (Vec::new(), Vec::new(), false);
        xlsb_records(archive, &entry, |kind, data| match kind {
            xlsb::ROW if number(data, 11, 1) & 0x10 != 0 => runs.push([number(data, 0, 4) as u32; 2]),
            xlsb::MERGE => merges.push([0, 4, 8].map(|at| number(data, at, 4) as u32)),
            _ => has_short_cells |= xlsb::SHORT_CELLS.contains(&kind),
        })?;
        if has_short_cells {
            return Err(InputError::new(name, "its cells are in a form of XLSB that is not read", "save it as .xlsx"));
        }
        let mut cells = file.worksheet_cells_reader(&name).map_err(damaged)?;
        book.start_sheet(&name, None);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            value(cell.get_value().clone().into()).map_or(Ok(()), |value| book.put(cell.get_position(), value))?;
        }
        merges
            .into_iter()
            .try_for_each(|[top, bottom, column]| book.fill_down(book.sheets.len() - 1, (top, column), bottom))?;
        book.hide(&name, runs);
    }
    book.sheets.iter_mut().for_each(|sheet| sheet.is_1904 = file.has_1904_epoch());
    Ok(book)
}
