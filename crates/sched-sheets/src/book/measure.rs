//! A small workbook can stand for a vast one, and its reader trusts what it says. So each is measured first.

use std::io::{BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use sched_core::InputError;
use zip::ZipArchive;

use super::cell::damaged;
use super::{MOST_CELLS, MOST_TEXT_BYTES};

const MOST_UNPACKED_BYTES: u64 = 512 << 20;
const MOST_SHARED_FORMULAS: usize = 1_000_000;
const MOST_DEPTH: usize = 200;

/// The number of a sheet, the first of some merged cells, and their last row.
pub(super) type Merge = (usize, (u32, u32), u32);
pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The sizes that the archive states may be false, so its entries are unpacked and counted.
pub(super) fn entries(archive: &mut Archive<'_>) -> Result<(), InputError> {
    let too_large = || {
        InputError::new(
            "",
            "it unpacks to more than 512 MiB, the most that is read",
            "remove the sheets and pictures that the plan does not need",
        )
    };
    let mut room = MOST_UNPACKED_BYTES + 1;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        if entry.size() >= room {
            return Err(too_large());
        }
        let is_xml =
            entry.name().is_ok_and(|name| [".xml", ".rels"].iter().any(|ending| name.to_lowercase().ends_with(ending)));
        let mut content = BufReader::new(entry.take(room));
        let read = if is_xml {
            whole_xml(&mut content)
        } else {
            std::io::copy(&mut content, &mut std::io::sink()).map(drop).map_err(damaged)
        };
        room = content.into_inner().limit();
        if room == 0 {
            return Err(too_large());
        }
        read?;
    }
    Ok(())
}

/// The reader never returns from an element that is not closed, and takes memory by two counts that the file gives.
fn whole_xml(content: impl BufRead) -> Result<(), InputError> {
    let (mut reader, mut buffer, mut depth) = (quick_xml::Reader::from_reader(content), Vec::new(), 0);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        if let Event::Start(element) | Event::Empty(element) = &event {
            let count = match element.local_name().as_ref() {
                "sst" => attribute(element, "uniqueCount").zip(Some(MOST_CELLS)),
                "f" => attribute(element, "si").zip(Some(MOST_SHARED_FORMULAS)),
                _ => None,
            };
            if count.is_some_and(|(count, most)| !count.parse().is_ok_and(|count: usize| count <= most)) {
                return Err(damaged("it announces more cells than are read"));
            }
            let has_cells = ["row", "c", "f", "dimension", "mergeCell"].contains(&element.local_name().as_ref());
            if has_cells && ["r", "ref"].iter().filter_map(|name| attribute(element, name)).any(|own| overflows(&own)) {
                return Err(damaged("it names a cell beyond any sheet"));
            }
        }
        match event {
            Event::Start(_) if depth == MOST_DEPTH => return Err(damaged("it is nested too deeply")),
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => return Err(damaged("a part of it is cut off")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Whether a range such as `A1:C7` has a row or a column that the reader's 32 bits would wrap.
fn overflows(range: &str) -> bool {
    let count = |cell: &str, is_it: fn(&u8) -> bool| cell.bytes().filter(is_it).count();
    range.split(':').any(|cell| count(cell, u8::is_ascii_digit) > 9 || count(cell, u8::is_ascii_alphabetic) > 6)
}

pub(super) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}

/// ODS repeats rows, cells and spaces by a count, and its reader fills the rectangle around all that has a value.
/// Returns the merged cells, which the reader does not give.
pub(super) fn ods(archive: &mut Archive<'_>) -> Result<Vec<Merge>, InputError> {
    let (mut merges, mut sheets) = (Vec::new(), 0_usize);
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("content.xml").map_err(damaged)?));
    let (mut buffer, mut cells, mut text) = (Vec::new(), 0_u64, 0_u64);
    // Of the present sheet and row: how far they reach, how far their values do, and how often the cell repeats.
    let (mut rows, mut columns, mut used, mut row_repeats, mut repeats) = (0_u64, 0_u64, [0_u64; 2], 1, 1_u64);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(merges),
            Event::Text(own) => text = text.saturating_add(repeats.saturating_mul(own.len() as u64)),
            Event::Start(element) | Event::Empty(element) => {
                let count =
                    |name: &str| attribute(&element, name).and_then(|count| count.parse().ok()).unwrap_or(1_u64);
                match element.name().as_ref() {
                    "table:table" => (cells, rows, used, sheets) = (cells + used[0] * used[1], 0, [0; 2], sheets + 1),
                    "table:table-row" => {
                        row_repeats = count("table:number-rows-repeated").min(1 << 20);
                        (rows, columns) = (rows + row_repeats, 0);
                    }
                    "table:table-cell" | "table:covered-table-cell" => {
                        let own = count("table:number-columns-repeated").min(1 << 14);
                        if let (spanned @ 2.., Some(sheet), Some(top)) =
                            (count("table:number-rows-spanned"), sheets.checked_sub(1), rows.checked_sub(1))
                        {
                            merges.push((sheet, (top as u32, columns as u32), top.saturating_add(spanned - 1) as u32));
                        }
                        (columns, repeats) = (columns + own, own * row_repeats);
                        let holds = |key: &str| key.starts_with("office:") || key == "table:formula";
                        if element.attributes().flatten().any(|attribute| holds(attribute.key.as_ref())) {
                            used = [rows, used[1].max(columns)];
                            text = text.saturating_add(repeats.saturating_mul(element.len() as u64) / 8);
                        }
                    }
                    "text:s" => text = text.saturating_add(repeats.saturating_mul(count("text:c"))),
                    _ => {}
                }
            }
            _ => {}
        }
        if cells.saturating_add(used[0].saturating_mul(used[1])) > MOST_CELLS as u64 / 2
            || text > MOST_TEXT_BYTES as u64
        {
            let cause = "its sheets span more than 5 million cells or 512 MiB of text, the most that is read of ODS";
            return Err(InputError::new("", cause, "clear any stray cell far from the rest, or save it as .xlsx"));
        }
    }
}
