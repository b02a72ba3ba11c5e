//! Reading cells as what their columns hold, and collecting every fault with its sheet and cell.

use sched_core::InputError;
use sched_core::toolkit::Faults;

use crate::book::{Book, Row, Value};
use crate::cells::date::{self, Moment};
use crate::cells::measure::{self, Measure, Per};
use crate::cells::number::{self, Marks};
use crate::cells::quantity::{self, Unit};
use crate::cells::{Unreadable, clock, duration, unreadable};
use crate::column::Column;
use crate::phrases::{brief, unused_note};
use crate::text::trimmed;
use crate::{DateOrder, Dialect, vocabulary};

const DAY: f64 = 86_400.0;
/// A date cell before this year was typed as a number.
const FIRST_YEAR: i16 = 1950;

pub(crate) struct Reader<'a> {
    pub(crate) book: &'a Book,
    pub(crate) faults: Faults,
    pub(crate) notes: Vec<String>,
    /// The sheets that were read, or have a note of their own.
    pub(crate) used_sheets: Vec<&'a str>,
    /// The seconds in the unit that the present row gives for its time.
    row_unit: Option<f64>,
    pub(crate) dialect: &'a Dialect,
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

const UNCLEAR_UNIT: &str = "has a unit that can be read in several ways";

/// The time that a step takes, and for how much.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub(crate) seconds: f64,
    /// `None` for a batch of any size.
    pub(crate) units: Option<f64>,
}

impl Value {
    /// Whether it is what an export puts in an empty cell, such as `-` or `NULL`.
    pub(crate) fn stands_for_blank(&self) -> bool {
        matches!(self, Self::Text(text) if ["-", "–", "—", "--"].contains(&trimmed(text)) || vocabulary::is("blank", text))
    }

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
            row_unit: None,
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
        let others = self.book.sheets.iter().filter(|sheet| !sheet.rows.is_empty() || sheet.is_file);
        let unused: Vec<&str> =
            others.map(|sheet| sheet.name.as_str()).filter(|name| !self.used_sheets.contains(name)).collect();
        self.notes.extend(unused_note("sheet", &unused));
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
        self.row_unit = column.unit_column.and_then(|index| duration::unit(&row.get(index)?.shown()));
        match kind(self, value, column) {
            Ok(read) => return Read::Value(read),
            Err(_) if value.stands_for_blank() => return Read::Blank,
            Err(error) if ![duration::NO_UNIT, UNCLEAR_UNIT].contains(&error.cause.as_str()) => {
                self.fault(
                    row,
                    column,
                    format!("{} `{}` {}", column.name, brief(&value.shown()), error.cause),
                    error.remedy,
                );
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

    /// A number, and its unit if it is written like `12.5 kg`.
    pub(crate) fn amount(&mut self, value: &Value, column: &Column<'_>) -> Result<(f64, Option<Unit>), Unreadable> {
        match if let Value::Text(text) = value { quantity::split(trimmed(text)) } else { None } {
            Some((digits, unit)) => Ok((number::parse(digits, self.marks(column))?, Some(unit))),
            None => Ok((self.signed(value, column)?, None)),
        }
    }

    /// A whole number from 0 to a billion.
    pub(crate) fn count(&mut self, value: &Value, column: &Column<'_>) -> Result<u64, Unreadable> {
        let (number, _) = self.amount(value, column)?;
        let is_count = (0.0..=1e9).contains(&number) && (number - number.round()).abs() < 1e-9;
        is_count
            .then_some(number.round() as u64)
            .ok_or_else(|| unreadable("is no count", "give a whole number, up to a billion"))
    }

    pub(crate) fn switch(&mut self, value: &Value, _: &Column<'_>) -> Result<bool, Unreadable> {
        let meaning = match trimmed(&value.shown()) {
            "✓" | "✔" => Some("yes"),
            text if text.starts_with('-') || text.contains('.') && text.len() > 1 && !text.ends_with('.') => None,
            text => vocabulary::meaning("switch", text),
        };
        meaning.map(|meaning| meaning == "yes").ok_or_else(|| unreadable("is neither yes nor no", "write one of those"))
    }

    /// Seconds, whatever they are for.
    fn seconds(&mut self, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
        let stated = column.measure.unit.or(self.row_unit);
        let unit = stated.or(self.dialect.duration_unit.map(|unit| unit.seconds() as f64));
        let seconds = match value {
            Value::Days(days) => days * DAY,
            Value::Text(text) => duration::parse(trimmed(text), unit, self.marks(column))?,
            _ => duration::of_number(self.signed(value, column)?, unit)?,
        };
        within_a_thousand_years(seconds)
    }

    /// Seconds that do not depend on a quantity.
    pub(crate) fn duration(&mut self, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
        let example = format!("`{} (min)`", column.name);
        if matches!(column.measure.per, None | Some(Per::Batch | Per::Units(1.0))) {
            let advised = |error: Unreadable| match error.cause == duration::NO_UNIT {
                true => {
                    unreadable(error.cause, format!("put one in the header, as in {example}, or give --duration-unit"))
                }
                false => error,
            };
            return self.seconds(value, column).map_err(advised);
        }
        Err(unreadable(UNCLEAR_UNIT, format!("give the time for a whole batch, under a header such as {example}")))
    }

    /// A time for some units, or a rate. What the cell says outranks the header.
    pub(crate) fn pace(&mut self, value: &Value, column: &Column<'_>) -> Result<Pace, Unreadable> {
        let ratio = if let Value::Text(text) = value { measure::split(trimmed(text)) } else { None };
        let (number, Measure { unit, per }) = match ratio {
            Some((digits, rest)) => {
                let own = Measure::stated(rest, None);
                let unit = own.unit.or(column
                    .measure
                    .unit
                    .filter(|_| rest.starts_with('/') && matches!(own.per, Some(Per::Units(_)))));
                if unit.is_none() || matches!(own.per, None | Some(Per::Unclear)) {
                    return Err(unreadable(
                        "is neither a time nor a rate",
                        "write it like 2 min, 48 min/100 or 30 pcs/h",
                    ));
                }
                (Some(number::parse(digits, self.marks(column))?), Measure { unit, ..own })
            }
            None => (self.signed(value, column).ok(), column.measure),
        };
        let units = match per {
            Some(Per::Units(units)) => Some(units),
            Some(Per::Batch) => None,
            _ => Some(1.0),
        };
        let forms =
            "`(min)` for one unit, `(min/100)` for a hundred, `(min/batch)` for any number, or `(pcs/h)` for a rate";
        match (number, unit, per) {
            (Some(0.0), _, Some(Per::Rate(_))) => {
                Err(unreadable("is a rate at which nothing is made", "give one above 0, or remove the row"))
            }
            (Some(number), Some(seconds), Some(Per::Rate(lot))) => {
                Ok(Pace { seconds, units: Some(not_negative(number * lot)?) })
            }
            (Some(_), _, Some(Per::Unclear)) => {
                Err(unreadable(UNCLEAR_UNIT, format!("convert it, and end the header in {forms}")))
            }
            (Some(number), Some(unit), _) => Ok(Pace { seconds: within_a_thousand_years(number * unit)?, units }),
            (Some(_), None, _) if vocabulary::is("rate", &measure::without_ratio(column.header)) => {
                Err(unreadable(duration::NO_UNIT, format!("end the header in {forms}")))
            }
            _ => match self.seconds(value, column) {
                Ok(seconds) => Ok(Pace { seconds, units }),
                Err(error) if error.cause == duration::NO_UNIT => Err(unreadable(
                    error.cause,
                    format!("end the header in {forms}; or, if it is no rate, give --duration-unit"),
                )),
                Err(error) => Err(error),
            },
        }
    }

    /// A date, with a note if it is most likely a number that a spreadsheet took for one.
    pub(crate) fn date(&mut self, row: &Row, column: &Column<'_>, is_required: bool) -> Option<Moment> {
        let moment = self.cell(row, column, Self::moment, is_required)?;
        if moment.at.year() < FIRST_YEAR && column.is_reported.set(()).is_ok() {
            let (place, date) = (column.place(row.number), moment.at.strftime("%-d %B %Y"));
            self.notes
                .push(format!("{place}: this date is {date}; if a year or a week was typed, give the whole date"));
        }
        Some(moment)
    }

    pub(crate) fn moment(&mut self, value: &Value, column: &Column<'_>) -> Result<Moment, Unreadable> {
        let text = match value {
            Value::Date(at) => return Ok(Moment::of_cell(*at)),
            Value::Number(number) => return date::of_number(*number, column.sheet.is_1904),
            Value::Text(text) => trimmed(text),
            _ => return Err(unreadable("is a time with no date", "write it like 2027-01-04 08:00")),
        };
        if let Some(number) = text.parse().ok().filter(|_| column.sheet.is_1904) {
            return date::of_number(number, true);
        }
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
        let written = if let Value::Text(text) = value { clock::of_text(trimmed(text)) } else { None };
        let seconds = match (value, written) {
            (_, Some(seconds)) => seconds?,
            (Value::Days(days), _) => days * DAY,
            _ => {
                let number = self.signed(value, column).map_err(|_| clock::no_time())?;
                let is_hours = |value: &Value| value.shown().parse().is_ok_and(|number: f64| number > 1.0);
                let counts_hours = || {
                    column
                        .rows
                        .iter()
                        .any(|row| row.cells.iter().any(|cell| cell.0.abs_diff(column.index) <= 1 && is_hours(&cell.1)))
                };
                clock::of_number(number, *column.counts_hours.get_or_init(counts_hours))?
            }
        };
        Some(seconds.round())
            .filter(|seconds| (0.0..=DAY).contains(seconds))
            .map(|seconds| seconds as i64)
            .ok_or_else(clock::no_time)
    }
}

fn within_a_thousand_years(seconds: f64) -> Result<f64, Unreadable> {
    if seconds < 1000.0 * 365.0 * DAY {
        not_negative(seconds)
    } else {
        Err(unreadable("is over a thousand years", "check its unit"))
    }
}

pub(crate) fn not_negative(number: f64) -> Result<f64, Unreadable> {
    if number < 0.0 { Err(unreadable("is negative", "give 0 or more")) } else { Ok(number) }
}
