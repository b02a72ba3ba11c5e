//! Lengths of time, such as `90 s`, `1 h 30 min` and `1:30:00`.

use super::number::{self, Marks};
use super::{Unreadable, date, unreadable};
use crate::vocabulary;

pub(crate) const NO_UNIT: &str = "has no unit";

/// The seconds in the unit that a word names.
pub(crate) fn unit(word: &str) -> Option<f64> {
    vocabulary::meaning("time", word)?.parse().ok()
}

/// The seconds in a bare number of the column's unit.
pub(crate) fn of_number(number: f64, unit: Option<f64>) -> Result<f64, Unreadable> {
    match unit {
        Some(unit) => Ok(number * unit),
        None if number == 0.0 => Ok(0.0),
        None => Err(unreadable(NO_UNIT, "put one in the header, as in `Setup (min)`, or give --duration-unit")),
    }
}

/// The seconds in a text.
pub(crate) fn parse(text: &str, column_unit: Option<f64>, marks: Marks) -> Result<f64, Unreadable> {
    let no_duration = || unreadable("is not a duration", "write it like 15 min, 90 s or 1:30:00");
    if text.contains(':') {
        let seconds = date::clock_seconds(text).ok_or_else(no_duration)?;
        let is_short = text.matches(':').count() == 1 && !text.ends_with(char::is_alphabetic);
        if is_short && seconds > 0.0 && column_unit.is_some_and(|unit| unit <= 60.0) {
            return Err(unreadable(
                "can be hours and minutes, or minutes and seconds",
                "write all three, as in 0:01:30",
            ));
        }
        return Ok(seconds);
    }
    if !text.ends_with(|c: char| c.is_alphabetic() || c == '.') {
        let number = number::parse(text, marks)
            .map_err(|error| if text.contains(char::is_alphabetic) { no_duration() } else { error })?;
        return of_number(number, column_unit);
    }
    let (mut rest, mut seconds) = (text, 0.0);
    while !rest.is_empty() {
        let (amount, after) =
            rest.split_at(rest.find(char::is_alphabetic).filter(|&at| at > 0).ok_or_else(no_duration)?);
        let (word, after) = after.split_at(after.find(|c: char| !c.is_alphabetic() && c != '.').unwrap_or(after.len()));
        seconds += number::parse(amount, marks)? * unit(word).ok_or_else(no_duration)?;
        rest = after.trim_start();
    }
    Ok(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_in_the_cell_wins_over_the_header() {
        for text in ["90", "1,5 h", "1h 30min", "5400s", "1:30:00", "01:30:00 AM", "90 Min.", "9E1"] {
            assert_eq!(parse(text, Some(60.0), Marks::default()), Ok(5400.0), "{text}");
        }
        for (text, unit) in [("90", None), ("1:30", Some(60.0)), ("3 months", None), ("h", None)] {
            assert!(parse(text, unit, Marks::default()).is_err(), "{text}");
        }
    }
}
