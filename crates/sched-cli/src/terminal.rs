//! Text for people. Nothing here panics on a closed pipe, or lets a name in a file control the terminal.

use std::io::{ErrorKind, Write};

use anyhow::{Context, Result};
use sched::{Cell, Clock, Table};
use unicode_width::UnicodeWidthStr;

/// Text of one line, which can neither break the line, nor move the cursor, nor turn the direction of what follows.
fn harmless(text: &str) -> String {
    let is_harmful = |c: char| {
        c.is_control()
            || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.chars().map(|c| if is_harmful(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

fn harmless_lines(text: &str) -> String {
    text.split('\n').map(harmless).collect::<Vec<_>>().join("\n")
}

/// The first line about an instance.
pub(crate) fn heading(title: &str, instance: &sched::Instance) -> String {
    format!("{}: {}\n", harmless(title), instance.describe())
}

/// Writes data to standard output, as it is. A reader that has had enough is no error.
pub(crate) fn emit(data: &[u8]) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(data).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// Writes text to standard output.
pub(crate) fn show(text: &str) -> Result<()> {
    emit(harmless_lines(text).as_bytes())
}

/// Writes a line to standard error.
pub(crate) fn tell(line: &str) {
    _ = writeln!(std::io::stderr(), "{}", harmless(line));
}

pub(crate) fn note(text: &str) {
    tell(&format!("note: {text}"));
}

/// Writes an error to standard error. Its faults are on one line each, whatever they quote.
pub(crate) fn error(text: &str) {
    _ = writeln!(std::io::stderr(), "error: {}", harmless_lines(text));
}

/// Indented lines of aligned cells. The columns for which `is_number` holds are aligned to the right.
pub(crate) fn columns(rows: &[Vec<String>], is_number: impl Fn(usize) -> bool) -> String {
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(|cell| harmless(cell)).collect()).collect();
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let pad = |(column, cell): (usize, &String)| {
        let padding = " ".repeat(widths[column] - cell.width());
        if is_number(column) { format!("  {padding}{cell}") } else { format!("  {cell}{padding}") }
    };
    rows.iter().map(|row| row.iter().enumerate().map(pad).collect::<String>().trim_end().to_owned() + "\n").collect()
}

pub(crate) fn labelled(lines: Vec<(String, String)>) -> String {
    columns(&lines.into_iter().map(|(label, value)| vec![label, value]).collect::<Vec<_>>(), |_| false)
}

/// A table's title, and up to `most` of its rows.
pub(crate) fn table(table: &Table, clock: Clock, most: usize) -> String {
    if table.rows.is_empty() {
        return format!("\n{}: none\n", table.title);
    }
    let cells = table.rows.iter().take(most).map(|row| row.iter().map(|cell| cell.show(clock)).collect());
    let rows: Vec<Vec<String>> = std::iter::once(table.columns.clone()).chain(cells).collect();
    let text = columns(&rows, |column| !table.rows.iter().any(|row| matches!(row[column], Cell::Text(_))));
    match table.rows.len().saturating_sub(most) {
        0 => format!("\n{}\n{text}", table.title),
        more => format!("\n{}\n{text}  and {more} more, which -o FILE.html lists\n", table.title),
    }
}
