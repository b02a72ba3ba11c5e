//! A workbook as rows of plain values, whichever kind of file it came from.

mod binary;
mod cell;
mod delimited;
mod hidden;
mod measure;
mod zipped;

use jiff::civil::DateTime;
use sched_core::InputError;
use sched_core::toolkit::catch_quietly;

use crate::Dialect;
use crate::text::{folded, trimmed};

/// The most cells with a value that a workbook may have.
pub(crate) const MOST_CELLS: usize = 10_000_000;
/// The most text in all of its cells. Cells can share a text in the file, so its size does not bound this.
const MOST_TEXT_BYTES: usize = 512 << 20;

/// What a cell holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Text(Box<str>),
    Number(f64),
    /// A date cell, with its time of day.
    Date(DateTime),
    /// A time or duration cell, in days.
    Days(f64),
    /// An error such as `#N/A`, or a formula with no stored value: in words.
    Broken(Box<str>),
}

/// A cell of a table that is already in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TableCell {
    /// Nothing.
    Empty,
    /// Text, which is read as if it were typed into a spreadsheet.
    Text(String),
    /// A number.
    Number(f64),
    /// A date with its time of day. At midnight it stands for the whole day.
    Date(DateTime),
    /// A length of time, or a time of day.
    Seconds(f64),
}

/// The cells of a row that hold something, by rising column. Rows and columns count from 0.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) number: u32,
    pub(crate) cells: Vec<(u32, Value)>,
}

impl Row {
    pub(crate) fn get(&self, column: u32) -> Option<&Value> {
        self.cells.binary_search_by_key(&column, |cell| cell.0).ok().map(|index| &self.cells[index].1)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sheet {
    pub(crate) name: String,
    pub(crate) rows: Vec<Row>,
    /// What stands between cells, if it was a text file.
    pub(crate) delimiter: Option<u8>,
    /// The first and last of each run of hidden rows, in order.
    pub(crate) hidden: Vec<[u32; 2]>,
    /// Whether its serial numbers count days from 1904.
    pub(crate) is_1904: bool,
    /// Whether it is named after its file.
    pub(crate) is_file: bool,
}

/// The sheets of a workbook, or of some files.
#[derive(Clone, Debug, Default)]
pub struct Book {
    pub(crate) sheets: Vec<Sheet>,
    pub(crate) notes: Vec<String>,
    cells: usize,
    text_bytes: usize,
}

impl Book {
    /// A book with no sheets, for [`add_csv`](Self::add_csv).
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether these bytes look like a workbook, and not like text.
    pub fn is_workbook(bytes: &[u8]) -> bool {
        bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(binary::OLD_EXCEL)
    }

    /// Reads an XLSX, XLSB, XLS or ODS file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, InputError> {
        // The reader indexes by numbers from the file, and not all of them are checked.
        let read = || if bytes.starts_with(binary::OLD_EXCEL) { binary::read_xls(bytes) } else { zipped::read(bytes) };
        catch_quietly(read).unwrap_or_else(|| Err(cell::damaged("it is damaged")))
    }

    /// Adds a CSV file as the sheet of this name. Its encoding and its delimiter are found from its content.
    pub fn add_csv(&mut self, name: &str, bytes: Vec<u8>, dialect: &Dialect) -> Result<(), InputError> {
        delimited::add(self, name, bytes, dialect)
    }

    /// Adds these rows, the header among them, as the sheet of this name.
    pub fn add_table(&mut self, name: &str, rows: impl IntoIterator<Item = Vec<TableCell>>) -> Result<(), InputError> {
        self.start_sheet(name, None);
        for (cells, row) in rows.into_iter().zip(0..) {
            for (cell, column) in cells.into_iter().zip(0..) {
                let value = match cell {
                    TableCell::Empty => continue,
                    TableCell::Number(number) | TableCell::Seconds(number) if !number.is_finite() => {
                        Value::Broken(number.to_string().into())
                    }
                    TableCell::Text(text) => Value::Text(text.into()),
                    TableCell::Number(number) => Value::Number(number),
                    TableCell::Date(date) => Value::Date(date),
                    TableCell::Seconds(seconds) => Value::Days(seconds / 86_400.0),
                };
                self.put((row, column), value)?;
            }
        }
        Ok(())
    }

    /// Whether it holds an instance in a family's plain layout, and not a planner's workshop.
    pub fn is_plain(&self) -> bool {
        self.sheets.iter().any(|sheet| sheet.is_called(&["Instance"]))
    }

    fn start_sheet(&mut self, name: &str, delimiter: Option<u8>) {
        self.sheets.push(Sheet {
            name: name.trim().to_owned(),
            rows: Vec::new(),
            delimiter,
            hidden: Vec::new(),
            is_1904: false,
            is_file: delimiter.is_some(),
        });
    }

    /// Gives a cell's value to the rows that it is merged with, down to `bottom`. Empty rows stay empty.
    fn fill_down(&mut self, sheet: usize, (top, column): (u32, u32), bottom: u32) -> Result<(), InputError> {
        let Some(Sheet { name, rows, .. }) = self.sheets.get_mut(sheet) else { return Ok(()) };
        let first = rows.partition_point(|row| row.number < top);
        let Some(value) = rows.get(first).filter(|row| row.number == top).and_then(|row| row.get(column)).cloned()
        else {
            return Ok(());
        };
        for row in rows[first + 1..].iter_mut().take_while(|row| row.number <= bottom) {
            (self.cells, self.text_bytes) =
                (self.cells + 1, self.text_bytes + if let Value::Text(text) = &value { text.len() } else { 0 });
            within_limits(self.cells, self.text_bytes, name)?;
            if let Err(place) = row.cells.binary_search_by_key(&column, |cell| cell.0) {
                row.cells.insert(place, (column, value.clone()));
            }
        }
        Ok(())
    }

    /// Adds a cell to the last sheet, unless it is blank.
    fn put(&mut self, (number, column): (u32, u32), value: Value) -> Result<(), InputError> {
        let Some(sheet) = self.sheets.last_mut() else { return Ok(()) };
        if let Value::Text(text) = &value {
            if trimmed(text).is_empty() {
                return Ok(());
            }
            self.text_bytes += text.len();
        }
        self.cells += 1;
        within_limits(self.cells, self.text_bytes, &sheet.name)?;
        match sheet.rows.last_mut() {
            Some(row) if row.number == number => {
                row.cells.insert(row.cells.partition_point(|cell| cell.0 < column), (column, value))
            }
            last => {
                last.into_iter().for_each(|row| row.cells.shrink_to_fit());
                sheet.rows.push(Row { number, cells: vec![(column, value)] });
            }
        }
        Ok(())
    }
}

fn within_limits(cells: usize, text_bytes: usize, sheet: &str) -> Result<(), InputError> {
    if cells <= MOST_CELLS && text_bytes <= MOST_TEXT_BYTES {
        return Ok(());
    }
    let cause = "the workbook has more than 10 million cells or 512 MiB of text, the most that is read";
    Err(InputError::new(sheet, cause, "remove the sheets and rows that the plan does not need"))
}

impl Sheet {
    pub(crate) fn is_hidden(&self, row: u32) -> bool {
        self.hidden.get(self.hidden.partition_point(|run| run[1] < row)).is_some_and(|run| run[0] <= row)
    }

    /// Whether it has one of these names, perhaps after that of its workbook, as in `shop - Orders`.
    pub(crate) fn is_called(&self, names: &[&str]) -> bool {
        let last_part = self.name.rsplit('-').next().filter(|_| self.is_file);
        names.iter().any(|name| {
            [Some(self.name.as_str()), last_part].into_iter().flatten().any(|own| folded(own) == folded(name))
        })
    }
}

/// A cell's name, such as `B7`.
pub(crate) fn cell_name(row: u32, column: u32) -> String {
    let letters = std::iter::successors(Some(column), |&column| (column / 26).checked_sub(1));
    let letters: Vec<char> = letters.map(|column| char::from(b'A' + (column % 26) as u8)).collect();
    format!("{}{}", letters.into_iter().rev().collect::<String>(), u64::from(row) + 1)
}

impl Book {
    /// Adds the first filled sheet of another workbook, under this name.
    pub(crate) fn add_first_sheet(&mut self, name: &str, bytes: &[u8]) -> Result<(), InputError> {
        let other = Self::from_bytes(bytes)
            .map_err(|error| InputError::new(name, &error.faults()[0].cause, &error.faults()[0].remedy))?;
        (self.cells, self.text_bytes) = (self.cells + other.cells, self.text_bytes + other.text_bytes);
        within_limits(self.cells, self.text_bytes, name)?;
        let mut filled = other.sheets.into_iter().filter(|sheet| !sheet.rows.is_empty());
        match filled.next() {
            Some(first) => self.sheets.push(Sheet { name: name.trim().to_owned(), is_file: true, ..first }),
            None => self.start_sheet(name, None),
        }
        self.notes
            .extend(filled.map(|sheet| format!("{name}: only its first sheet is used, and not `{}`", sheet.name)));
        Ok(())
    }
}
