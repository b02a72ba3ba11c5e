//! Making instances: from files, from tables, and from a family's generator.

use std::path::PathBuf;

use pyo3::prelude::*;
use sched::{
    Book, DateOrder, DecimalMark, Dialect, Error, Files, InputError, Moment, ReadOptions, TableCell, Workshop,
};
use serde::Deserialize;

use crate::errors::{guarded, parse};

/// Whether it is a folder, and each file's name and bytes.
pub(crate) type Loaded = (bool, Vec<(String, Vec<u8>)>);

#[derive(Deserialize)]
struct Settings {
    format: Option<String>,
    start: Option<String>,
    today: Option<String>,
    variant: Option<String>,
    encoding: Option<String>,
    date_order: Option<String>,
    decimal: Option<String>,
    duration_unit: Option<String>,
    columns: Vec<(String, String)>,
    sheets: Vec<(String, String)>,
}

fn either<T>(option: &str, given: &str, choices: [(&str, T); 2]) -> Result<T, InputError> {
    let remedy = format!("give {} or {}", choices[0].0, choices[1].0);
    let chosen = choices.into_iter().find(|choice| choice.0 == given);
    chosen.map(|choice| choice.1).ok_or_else(|| InputError::new(option, format!("`{given}` is unknown"), remedy))
}

fn dialect(settings: &Settings) -> Result<Dialect, Error> {
    let mut dialect = settings.encoding.iter().fold(Dialect::new(), Dialect::encoding);
    if let Some(order) = &settings.date_order {
        let choices = [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];
        dialect = dialect.date_order(either("date_order", order, choices)?);
    }
    if let Some(mark) = &settings.decimal {
        let choices = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
        dialect = dialect.decimal_mark(either("decimal", mark, choices)?);
    }
    if let Some(unit) = &settings.duration_unit {
        dialect = dialect.duration_unit(unit.parse()?);
    }
    dialect = settings.columns.iter().fold(dialect, |dialect, (column, header)| dialect.column(column, header));
    Ok(settings.sheets.iter().fold(dialect, |dialect, (sheet, name)| dialect.sheet(sheet, name)))
}

pub(crate) fn options(json: &str) -> Result<ReadOptions, Error> {
    let settings: Settings = parse(json)?;
    let (dialect, mut options) = (dialect(&settings)?, ReadOptions::new());
    if let Some(format) = &settings.format {
        options = options.format(format.parse()?);
    }
    if let Some(start) = &settings.start {
        options = options.start(Moment::parse_date(start, &dialect)?);
    }
    if let Some(today) = &settings.today {
        options = options.today(dialect.date(today)?);
    }
    if let Some(variant) = &settings.variant {
        options = options.variant(variant.parse()?);
    }
    Ok(options.dialect(dialect))
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Cell {
    Empty(()),
    Text(String),
    Number(f64),
    Date { date: sched::DateTime },
    Length { seconds: f64 },
}

/// The book of these sheets, each a name and its rows.
pub(crate) fn book(json: &str) -> Result<Book, Error> {
    let cell = |cell: Cell| match cell {
        Cell::Empty(()) => TableCell::Empty,
        Cell::Text(text) => TableCell::Text(text),
        Cell::Number(number) => TableCell::Number(number),
        Cell::Date { date } => TableCell::Date(date),
        Cell::Length { seconds } => TableCell::Seconds(seconds),
    };
    let mut book = Book::new();
    for (name, rows) in parse::<Vec<(String, Vec<Vec<Cell>>)>>(json)? {
        book.add_table(&name, rows.into_iter().map(|row| row.into_iter().map(cell).collect()))?;
    }
    Ok(book)
}

/// The bytes of a file or a folder, which a workbook's pickle keeps.
#[pyfunction]
pub(crate) fn load(py: Python<'_>, path: PathBuf) -> PyResult<Loaded> {
    guarded(py, || Files::read(path).map(|files| (files.is_folder(), files.entries().to_vec())))
}

/// A planner's template as XLSX, moved on by whole weeks until none of its dates is before `day`.
#[pyfunction]
pub(crate) fn template(py: Python<'_>, is_minimal: bool, day: &str) -> PyResult<Vec<u8>> {
    guarded(py, || {
        let workshop = if is_minimal { Workshop::minimal_example() } else { Workshop::example() };
        Ok(workshop.not_before(Dialect::new().date(day)?.date()).to_xlsx()?)
    })
}
