//! CSV files, with whichever delimiter and encoding they were saved in.

use sched_core::{InputError, decode_text};

use super::{Book, Value};
use crate::Dialect;

const DELIMITERS: [u8; 4] = [b'|', b',', b';', b'\t'];
const ROWS_SAMPLED: usize = 200;
/// What Excel saves in, across the Americas and western Europe.
const USUAL_CODE_PAGE: &str = "windows-1252";

pub(super) fn add(book: &mut Book, name: &str, bytes: Vec<u8>, dialect: &Dialect) -> Result<(), InputError> {
    let placed = |error: InputError| {
        let fault = &error.faults()[0];
        InputError::new(format_args!("{name}, {}", fault.place), &fault.cause, &fault.remedy)
    };
    let text = match decode_text(bytes.clone(), dialect.encoding.as_deref()) {
        Err(_) if dialect.encoding.is_none() => {
            let note =
                format!("{name} is not UTF-8, and was read as {USUAL_CODE_PAGE}; if names look wrong, give --encoding");
            book.notes.push(note);
            decode_text(bytes, Some(USUAL_CODE_PAGE))
        }
        decoded => decoded,
    };
    let text = text.map_err(placed)?;
    // Excel takes a first line such as `sep=;` as an instruction, and does not count it as a row.
    let (text, delimiter) = match text.split_once('\n').map(|(first, rest)| (first.trim_matches('"').as_bytes(), rest))
    {
        Some(([b's', b'e', b'p', b'=', delimiter], rest)) => (rest, *delimiter),
        _ => (text.as_str(), likeliest_delimiter(&text)),
    };
    book.start_sheet(name, Some(delimiter));
    let mut row = 0_u32;
    for record in records(text, delimiter) {
        // The reader passes over empty lines, which a spreadsheet counts.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        row = row.saturating_add(blank as u32);
        for (field, column) in record.iter().zip(0..) {
            book.put((row, column), Value::Text(unquoted(field).into()))?;
        }
        row = row.saturating_add(1);
    }
    Ok(())
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::StringRecord> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    reader.into_records().map_while(Result::ok)
}

/// A field less the spaces around it, the quotes that those hid from the reader, and the marks that keep it text.
fn unquoted(field: &str) -> String {
    let field = super::trimmed(field);
    let quoted = field.strip_prefix("=\"").or_else(|| field.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    crate::formulas::unescaped(quoted.filter(|inner| !inner.contains('"')).unwrap_or(field))
}

/// The delimiter under which the most rows have the same number of cells, and that more than one.
fn likeliest_delimiter(text: &str) -> u8 {
    let evenness = |&delimiter: &u8| {
        let mut lengths: Vec<usize> = records(text, delimiter).take(ROWS_SAMPLED).map(|record| record.len()).collect();
        lengths.retain(|&length| length > 1);
        lengths.sort_unstable();
        lengths.chunk_by(|a, b| a == b).map(|same| (same.len(), same[0])).max()
    };
    DELIMITERS.into_iter().max_by_key(evenness).filter(|best| evenness(best).is_some()).unwrap_or(b',')
}
