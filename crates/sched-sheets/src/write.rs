//! Writing sheets as XLSX or CSV. Text is written as text, and never as a formula.

use jiff::civil::{Date, DateTime};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};
use sched_core::{Decimal, InputError};

use crate::cells::date::{Moment, SERIAL_ZERO};
use crate::{TableCell, formulas};

const MOST_ROWS: usize = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const MOST_PAGE_BREAKS: usize = 1000;
const MOST_WIDTH: usize = 120;
const ROWS_MEASURED: usize = 300;

/// A cell to write.
#[derive(Clone, Debug)]
pub(crate) enum Entry {
    Empty,
    Text(String),
    Number(f64),
    /// A number that is shown with two decimals.
    Amount(f64),
    Share(f64),
    Date(DateTime),
    Day(Date),
    /// Seconds from midnight.
    TimeOfDay(i64),
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// A number cell keeps 15 digits, so a longer number is written as text.
impl From<Decimal> for Entry {
    fn from(number: Decimal) -> Self {
        let text = number.to_string();
        if text.bytes().filter(u8::is_ascii_digit).count() > 15 {
            Self::Text(text)
        } else {
            Self::Number(number.to_f64())
        }
    }
}

impl<T: Into<Self>> From<Option<T>> for Entry {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Entry {
    fn text(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
            Self::Amount(number) | Self::Share(number) => Decimal::from(*number).to_string(),
            Self::Date(date) => date.strftime("%F %T%.f").to_string(),
            Self::Day(day) => day.to_string(),
            Self::TimeOfDay(seconds) => format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
        }
    }
}

fn serial(date: DateTime) -> f64 {
    date.duration_since(SERIAL_ZERO).as_secs_f64() / 86_400.0
}

/// A sheet to write.
pub(crate) struct Page {
    name: String,
    header: Vec<String>,
    pub(crate) rows: Vec<Vec<Entry>>,
    /// The rows before which a printed page ends.
    pub(crate) breaks: Vec<u32>,
    /// Whether a date at midnight is shown as a whole day.
    pub(crate) has_whole_days: bool,
}

impl Page {
    pub(crate) fn new(
        name: &str,
        header: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<Entry>>,
    ) -> Self {
        let (header, rows) = (header.into_iter().map(Into::into).collect(), rows.into_iter().collect());
        Self { name: name.to_owned(), header, rows, breaks: Vec::new(), has_whole_days: false }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The index of the column of this name, which is added if there is none.
    pub(crate) fn column(&mut self, name: &str) -> usize {
        self.header.iter().position(|own| own == name).unwrap_or_else(|| {
            self.header.push(name.to_owned());
            self.rows.iter_mut().for_each(|row| row.push(Entry::Empty));
            self.header.len() - 1
        })
    }

    pub(crate) fn add_row(&mut self) -> &mut Vec<Entry> {
        let last = self.rows.len();
        self.rows.push(vec![Entry::Empty; self.header.len()]);
        &mut self.rows[last]
    }

    /// The header and the rows, as reading its file would give them.
    pub(crate) fn into_table(self) -> impl Iterator<Item = Vec<TableCell>> {
        let cell = |entry: Entry| match entry {
            Entry::Empty => TableCell::Empty,
            Entry::Text(text) => TableCell::Text(text),
            Entry::Number(number) | Entry::Amount(number) | Entry::Share(number) => TableCell::Number(number),
            Entry::Date(date) => TableCell::Date(date),
            Entry::Day(day) => TableCell::Date(day.into()),
            Entry::TimeOfDay(seconds) => TableCell::Seconds(seconds as f64),
        };
        let rows = self.rows.into_iter().map(move |row| row.into_iter().map(cell).collect());
        std::iter::once(self.header.into_iter().map(TableCell::Text).collect()).chain(rows)
    }

    /// Without those columns, from the `first` on, that have nothing in them.
    pub(crate) fn trimmed(mut self, first: usize) -> Self {
        for column in (first..self.header.len()).rev() {
            if self.rows.iter().all(|row| matches!(row[column], Entry::Empty)) {
                self.header.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    pub(crate) fn csv(&self) -> String {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let field = |entry: &Entry| if let Entry::Text(text) = entry { formulas::escaped(text) } else { entry.text() };
        let rows = self.rows.iter().map(|row| row.iter().map(field).collect());
        // Writing to memory cannot fail.
        std::iter::once(self.header.clone()).chain(rows).for_each(|row: Vec<String>| _ = writer.write_record(row));
        let text = String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned();
        // Without a byte-order mark, Excel reads other letters in the machine's code page.
        if text.is_ascii() { text } else { format!("\u{feff}{text}") }
    }

    fn fill(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        // Figures stand under the end of their header, and both keep clear of its filter button.
        let to_the_right = |format: Format| format.set_align(FormatAlign::Right).set_indent(2);
        let [plain, amount, share, day, minute, second, clock] =
            ["General", "0.00", "0%", "yyyy-mm-dd", "yyyy-mm-dd hh:mm", "yyyy-mm-dd hh:mm:ss", "[hh]:mm"]
                .map(|code| to_the_right(Format::new().set_num_format(code)));
        let heading = Format::new().set_bold().set_border_bottom(FormatBorder::Thin).set_background_color("#eef1f4");
        for (name, column) in self.header.iter().zip(0..) {
            let cells = self.rows.iter().take(ROWS_MEASURED).filter_map(|row| row.get(usize::from(column)));
            let first = self
                .rows
                .iter()
                .filter_map(|row| row.get(usize::from(column)))
                .find(|cell| !matches!(cell, Entry::Empty));
            let has_figures = first.is_some_and(|cell| !matches!(cell, Entry::Text(_)));
            let heading = if has_figures { to_the_right(heading.clone()) } else { heading.clone() };
            let widest =
                cells.map(
                    |cell| if let Entry::Amount(_) | Entry::Share(_) = cell { 7 } else { cell.text().chars().count() },
                );
            sheet.set_column_width(
                column,
                widest.fold(name.chars().count() + 2, usize::max).min(MOST_WIDTH) as f64 + 3.0,
            )?;
            sheet.write_string_with_format(0, column, name, &heading)?;
        }
        for (cells, row) in self.rows.iter().zip(1..) {
            for (cell, column) in cells.iter().zip(0..) {
                match cell {
                    Entry::Empty => continue,
                    Entry::Text(text) => sheet.write_string(row, column, text),
                    Entry::Number(number) => sheet.write_number_with_format(row, column, *number, &plain),
                    Entry::Amount(number) => sheet.write_number_with_format(row, column, *number, &amount),
                    Entry::Share(number) => sheet.write_number_with_format(row, column, *number, &share),
                    Entry::TimeOfDay(seconds) => {
                        sheet.write_number_with_format(row, column, *seconds as f64 / 86_400.0, &clock)
                    }
                    Entry::Day(date) => sheet.write_number_with_format(row, column, serial((*date).into()), &day),
                    // A date cell keeps milliseconds only.
                    Entry::Date(date) if date.microsecond() != 0 => sheet.write_string(row, column, cell.text()),
                    Entry::Date(date) => {
                        let is_day = self.has_whole_days && !Moment::of_cell(*date).has_time;
                        let format = if is_day {
                            &day
                        } else if date.second() == 0 {
                            &minute
                        } else {
                            &second
                        };
                        sheet.write_number_with_format(row, column, serial(*date), format)
                    }
                }?;
            }
        }
        sheet
            .set_name(&self.name)?
            .set_freeze_panes(1, 0)?
            .set_repeat_rows(0, 0)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0);
        sheet.autofilter(0, 0, self.rows.len() as u32, self.header.len().saturating_sub(1) as u16)?;
        sheet.set_page_breaks(&self.breaks[..self.breaks.len().min(MOST_PAGE_BREAKS)]).map(drop)
    }
}

pub(crate) fn xlsx(pages: &[Page]) -> Result<Vec<u8>, InputError> {
    let unfit = |place: &str, cause: String| {
        InputError::new(place, format!("it does not fit a workbook: {cause}"), "write it as .json")
    };
    let mut workbook = Workbook::new();
    for page in pages {
        if page.rows.len() > MOST_ROWS || page.header.len() > MOST_COLUMNS {
            return Err(unfit(&page.name, format!("it has {} rows of {} columns", page.rows.len(), page.header.len())));
        }
        page.fill(workbook.add_worksheet()).map_err(|error| unfit(&page.name, error.to_string()))?;
    }
    workbook.save_to_buffer().map_err(|error| unfit("", error.to_string()))
}
