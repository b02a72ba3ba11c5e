//! Reading cells as what their columns hold, and collecting every fault with its sheet and cell.

use sched_core::toolkit::Faults;
use sched_core::{InputError, TimeUnit};

use crate::book::{Book, Row, Value, trimmed};
use crate::cells::date::{self, Moment};
use crate::cells::number::{self, Marks};
use crate::cells::{Unreadable, duration, unreadable};
use crate::table::{Column, MOST_NAMED, unused_note};
use crate::{DateOrder, Dialect};

const DAY: f64 = 86_400.0;

pub(crate) struct Reader<'a> {
    pub(crate) book: &'a Book,
    pub(crate) faults: Faults,
    pub(crate) notes: Vec<String>,
    /// The sheets that were read, and the optional ones that were not found.
    pub(crate) used_sheets: Vec<&'a str>,
    pub(crate) missing_sheets: Vec<&'static str>,
    dialect: &'a Dialect,
    /// The order that the book's own dates show, and whether a note has said so.
    shown_order: Option<(DateOrder, bool)>,
}

/// A cell, and what was read from it.
pub(crate) enum Read<T> {
    Value(T),
    Blank,
    /// Its fault has been noted.
    Faulty,
}

impl<T> Read<T> {
    pub(crate) fn optional(self) -> Option<T> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

/// A way to read a cell of a column.
pub(crate) type Kind<'a, T> = fn(&mut Reader<'a>, &Value, &Column<'_>) -> Result<T, Unreadable>;

impl Value {
    /// As its spreadsheet would show it, near enough.
    pub(crate) fn shown(&self) -> String {
        match self {
            Self::Text(text) | Self::Broken(text) => text.to_string(),
            Self::Number(number) | Self::Days(number) => number.to_string(),
            Self::Date(date) if Moment::of_cell(*date).has_time => date.strftime("%F %T").to_string(),
            Self::Date(date) => date.date().to_string(),
        }
    }
}

impl<'a> Reader<'a> {
    pub(crate) fn new(book: &'a Book, dialect: &'a Dialect) -> Self {
        Self {
            book,
            faults: Faults::default(),
            notes: book.notes.clone(),
            used_sheets: Vec::new(),
            missing_sheets: Vec::new(),
            dialect,
            shown_order: None,
        }
    }

    /// Looks for dates in these columns that tell whether the day comes first.
    pub(crate) fn learn_date_order<'c>(&mut self, columns: impl IntoIterator<Item = &'c Column<'c>>) {
        self.shown_order =
            date::order_shown_by(columns.into_iter().flat_map(Column::texts)).map(|order| (order, false));
    }

    /// The notes, or all the faults.
    pub(crate) fn finish(mut self) -> Result<Vec<String>, InputError> {
        let others = self.book.sheets.iter().filter(|sheet| !sheet.rows.is_empty()).map(|sheet| sheet.name.as_str());
        let unused: Vec<&str> = others.filter(|name| !self.used_sheets.contains(name)).take(MOST_NAMED).collect();
        if !(unused.is_empty() || self.missing_sheets.is_empty()) {
            self.notes.push(unused_note("sheet", &unused, &self.missing_sheets));
        }
        self.faults.finish().map(|()| self.notes)
    }

    pub(crate) fn fault(
        &mut self,
        row: &Row,
        column: &Column<'_>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) {
        self.faults.add(column.place(row.number), cause, remedy);
    }

    pub(crate) fn read<T>(&mut self, row: &Row, column: &Column<'_>, kind: Kind<'a, T>) -> Read<T> {
        let Some(value) = row.get(column.index) else { return Read::Blank };
        if let Value::Broken(what) = value {
            self.fault(
                row,
                column,
                format!("{} holds {what}", column.name),
                "correct it in a spreadsheet program, and save the file there",
            );
            return Read::Faulty;
        }
        match kind(self, value, column) {
            Ok(read) => return Read::Value(read),
            Err(error) if error.cause != duration::NO_UNIT => {
                let shown: String = value.shown().chars().take(60).collect();
                self.fault(row, column, format!("{} `{}` {}", column.name, trimmed(&shown), error.cause), error.remedy);
            }
            Err(error) if column.is_reported.set(()).is_ok() => {
                self.faults.add(
                    column.place(column.header_row),
                    format!("{} {}", column.name, error.cause),
                    error.remedy,
                );
            }
            Err(_) => {}
        }
        Read::Faulty
    }

    pub(crate) fn optional<T>(&mut self, row: &Row, column: &Column<'_>, kind: Kind<'a, T>) -> Option<T> {
        self.read(row, column, kind).optional()
    }

    pub(crate) fn required<T>(&mut self, row: &Row, column: &Column<'_>, kind: Kind<'a, T>) -> Option<T> {
        let read = self.read(row, column, kind);
        if matches!(read, Read::Blank) {
            self.fault(row, column, format!("{} is empty", column.name), "fill it in, or remove the row");
        }
        read.optional()
    }

    pub(crate) fn cell<T>(
        &mut self,
        row: &Row,
        column: &Column<'_>,
        kind: Kind<'a, T>,
        is_required: bool,
    ) -> Option<T> {
        if is_required { self.required(row, column, kind) } else { self.optional(row, column, kind) }
    }

    fn marks(&self, column: &Column<'_>) -> Marks {
        let shown = || Marks::shown_by(column.texts(), column.sheet.delimiter == Some(b';'));
        *column.marks.get_or_init(|| self.dialect.decimal_mark.map_or_else(shown, Marks::stated))
    }

    /// Text just as it stands.
    pub(crate) fn text(&mut self, value: &Value, _: &Column<'_>) -> Result<String, Unreadable> {
        Ok(value.shown())
    }

    /// A name, without stray spaces, or the `.0` that a program gave it when it took it for a number.
    pub(crate) fn name(&mut self, value: &Value, _: &Column<'_>) -> Result<String, Unreadable> {
        let text = trimmed(&value.shown()).split_whitespace().collect::<Vec<_>>().join(" ");
        let whole = text
            .strip_suffix(".0")
            .or(text.strip_suffix(",0"))
            .filter(|whole| whole.len() > 1 && whole.bytes().all(|b| b.is_ascii_digit()));
        Ok(whole.unwrap_or(&text).to_owned())
    }

    pub(crate) fn signed(&mut self, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
        match value {
            Value::Number(number) => Some(*number)
                .filter(|number| number.is_finite())
                .ok_or_else(|| unreadable("is not a number", "correct it")),
            Value::Text(text) => number::parse(trimmed(text), self.marks(column)),
            _ => Err(unreadable("is a date or a time", "format the cell as a number, and type it again")),
        }
    }

    /// A number that is not negative.
    pub(crate) fn number(&mut self, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
        self.signed(value, column).and_then(not_negative)
    }

    /// Seconds.
    pub(crate) fn duration(&mut self, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
        let unit = column.unit.or(self.dialect.duration_unit);
        let seconds = match value {
            Value::Days(days) => days * DAY,
            Value::Text(text) => duration::parse(trimmed(text), unit, self.marks(column))?,
            _ => duration::of_number(self.signed(value, column)?, unit)?,
        };
        if seconds < 1000.0 * 365.0 * DAY {
            not_negative(seconds)
        } else {
            Err(unreadable("is over a thousand years", "check its unit"))
        }
    }

    pub(crate) fn moment(&mut self, value: &Value, column: &Column<'_>) -> Result<Moment, Unreadable> {
        let text = match value {
            Value::Date(at) => return Ok(Moment::of_cell(*at)),
            Value::Number(number) => return date::of_number(*number),
            Value::Text(text) => trimmed(text),
            _ => return Err(unreadable("is a time with no date", "write it like 2027-01-04 08:00")),
        };
        let read = date::parse(text, self.dialect.date_order);
        let is_open = read.is_err() && self.dialect.date_order.is_none();
        let Some((order, is_noted)) = self.shown_order.as_mut().filter(|_| is_open) else { return read };
        let moment = date::parse(text, Some(*order))?;
        if !std::mem::replace(is_noted, true) {
            let (sheet, read) = (&column.sheet.name, moment.at.strftime("%-d %B"));
            self.notes.push(format!(
                "{sheet}: `{text}` was read as {read}, like the other dates; --date-order overrides that"
            ));
        }
        Ok(moment)
    }

    /// Seconds from midnight.
    pub(crate) fn time_of_day(&mut self, value: &Value, column: &Column<'_>) -> Result<i64, Unreadable> {
        let seconds = match value {
            Value::Days(days) => Some(days * DAY),
            Value::Text(text) if text.contains(|c: char| c == ':' || c.is_alphabetic()) => {
                date::clock_seconds(trimmed(text))
            }
            _ => match self.signed(value, column) {
                // A time cell that lost its format is a share of a day; 1 is then midnight, and else one o'clock.
                Ok(share @ 0.0..1.0) => Some(share * DAY),
                Ok(hours @ 2.0..=24.0) if hours.fract() == 0.0 => Some(hours * TimeUnit::Hours.seconds() as f64),
                _ => None,
            },
        };
        let seconds = seconds.map(f64::round).filter(|seconds| (0.0..=DAY).contains(seconds));
        seconds.map(|seconds| seconds as i64).ok_or_else(|| unreadable("is not a time of day", "write it like 08:30"))
    }
}

fn not_negative(number: f64) -> Result<f64, Unreadable> {
    if number < 0.0 { Err(unreadable("is negative", "give 0 or more")) } else { Ok(number) }
}
