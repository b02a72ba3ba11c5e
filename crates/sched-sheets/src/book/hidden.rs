//! The rows that a spreadsheet hides or filters out. They are read like the rest, and the reader does not mark them.

use std::collections::HashMap;
use std::io::BufReader;

use quick_xml::events::{BytesStart, Event};

use super::Book;
use super::measure::{Archive, attribute};

/// Calls `visit` for each element of an entry, which is known to be well formed if it is there.
pub(super) fn elements(archive: &mut Archive<'_>, entry: &str, mut visit: impl FnMut(&BytesStart<'_>)) {
    let Ok(content) = archive.by_name(entry) else { return };
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => visit(&element),
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}

/// The entry that each relationship of a workbook leads to.
pub(super) fn targets(archive: &mut Archive<'_>, entry: &str) -> HashMap<String, String> {
    let mut targets = HashMap::new();
    elements(archive, entry, |element| {
        let path = |target: String| target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), Into::into);
        targets.extend(attribute(element, "Id").zip(attribute(element, "Target").map(path)));
    });
    targets
}

impl Book {
    pub(super) fn hide(&mut self, sheet: &str, mut runs: Vec<[u32; 2]>) {
        runs.sort_unstable();
        if let Some(sheet) = self.sheets.iter_mut().find(|own| own.name == sheet.trim()) {
            sheet.hidden = runs;
        }
    }
}

fn unescaped(name: String) -> String {
    quick_xml::escape::unescape(&name).map_or_else(|_| name.clone(), Into::into)
}

pub(super) fn xlsx(archive: &mut Archive<'_>, book: &mut Book) {
    let (mut targets, mut sheets) = (targets(archive, "xl/_rels/workbook.xml.rels"), Vec::new());
    elements(archive, "xl/workbook.xml", |element| {
        sheets.extend(
            attribute(element, "name")
                .map(unescaped)
                .zip(attribute(element, "r:id").and_then(|id| targets.remove(&id))),
        );
    });
    for (name, entry) in sheets {
        let (mut runs, mut number) = (Vec::new(), 0_u32);
        elements(archive, &entry, |element| {
            if element.local_name().as_ref() == "row" {
                number = attribute(element, "r").and_then(|own| own.parse().ok()).unwrap_or(number.saturating_add(1));
                let is_hidden = attribute(element, "hidden").is_some_and(|flag| flag == "1" || flag == "true");
                runs.extend(is_hidden.then_some([number.saturating_sub(1); 2]));
            }
        });
        book.hide(&name, runs);
    }
}

/// Also learns whether the days count from 1904.
pub(super) fn ods(archive: &mut Archive<'_>, book: &mut Book) {
    let (mut sheets, mut next, mut is_1904) = (Vec::<(String, Vec<[u32; 2]>)>::new(), 0_u32, false);
    elements(archive, "content.xml", |element| match element.name().as_ref() {
        "table:null-date" => {
            is_1904 = attribute(element, "table:date-value").is_some_and(|date| date.starts_with("1904"))
        }
        "table:table" => {
            sheets.push((attribute(element, "table:name").map(unescaped).unwrap_or_default(), Vec::new()));
            next = 0;
        }
        "table:table-row" => {
            let count = attribute(element, "table:number-rows-repeated").and_then(|count| count.parse().ok());
            let first = next;
            next = next.saturating_add(count.unwrap_or(1).max(1));
            if let Some(sheet) =
                sheets.last_mut().filter(|_| attribute(element, "table:visibility").is_some_and(|own| own != "visible"))
            {
                sheet.1.push([first, next - 1]);
            }
        }
        _ => {}
    });
    sheets.into_iter().for_each(|(name, runs)| book.hide(&name, runs));
    book.sheets.iter_mut().for_each(|sheet| sheet.is_1904 = is_1904);
}
