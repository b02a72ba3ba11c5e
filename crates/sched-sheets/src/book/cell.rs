//! What the workbook library gives, as this crate's values and errors.

use calamine::Data;
use jiff::civil::DateTime;
use sched_core::InputError;

use super::Value;

/// A date cell before this many days is a time of day or a duration.
const FIRST_DATE: f64 = 1000.0;

pub(super) fn damaged(error: impl std::fmt::Display) -> InputError {
    InputError::new(
        "",
        format!("it cannot be read as a workbook ({error})"),
        "open it, and save it again as .xlsx or .ods",
    )
}

pub(super) fn value(data: Data) -> Option<Value> {
    Some(match data {
        Data::Empty => return None,
        Data::Int(number) => Value::Number(number as f64),
        Data::Float(number) => Value::Number(number),
        Data::String(text) => Value::Text(text.into()),
        Data::Bool(truth) => Value::Text(truth.to_string().into()),
        Data::Error(error) => Value::Broken(format!("the error {error}").into()),
        Data::DateTime(cell) if cell.is_duration() || !(FIRST_DATE..2_958_466.0).contains(&cell.as_f64()) => {
            Value::Days(cell.as_f64())
        }
        Data::DateTime(cell) => {
            // The cell knows whether its days count from 1900 or from 1904.
            let (year, month, day, hour, ..) = cell.to_ymd_hms_milli();
            let date = jiff::civil::Date::new(year as i16, month as i8, day as i8).ok()?;
            let fraction = cell.as_f64().fract();
            let has_carried = fraction > 0.9 && hour == 0;
            Value::Date(crate::cells::date::after_days(date.into(), fraction - f64::from(has_carried))?)
        }
        Data::DateTimeIso(text) => text.parse::<DateTime>().map_or_else(|_| Value::Text(text.into()), iso_date),
        Data::DurationIso(text) => match text
            .parse::<jiff::Span>()
            .ok()
            .and_then(|span| span.total(jiff::SpanTotal::from(jiff::Unit::Day).days_are_24_hours()).ok())
        {
            Some(days) => Value::Days(days),
            None => Value::Text(text.into()),
        },
    })
}

fn iso_date(date: DateTime) -> Value {
    match date.duration_since(crate::cells::date::SERIAL_ZERO).as_secs_f64() / 86_400.0 {
        days @ 0.0..FIRST_DATE => Value::Days(days),
        _ => Value::Date(date),
    }
}
