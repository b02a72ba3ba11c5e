//! Times of day that are written as plain numbers: `8`, `7.5`, `7.30`, `0730`, `8h30`.

use super::{Unreadable, date, unreadable};

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;

pub(crate) fn no_time() -> Unreadable {
    unreadable("is not a time of day", "write it like 08:30")
}

/// Seconds from midnight. A time cell that lost its format is a share of a day, so 1 is midnight unless the column's
/// other numbers are hours.
pub(crate) fn of_number(number: f64, counts_hours: bool) -> Result<f64, Unreadable> {
    let (whole, hundredths) = (number.trunc(), (number.fract() * 100.0).round());
    let packed =
        |number: f64| (number % 100.0 < 60.0).then_some((number / 100.0).trunc() * HOUR + number % 100.0 * 60.0);
    match number {
        0.0..1.0 => Ok(number * DAY),
        1.0 if !counts_hours => Ok(DAY),
        1.0..=24.0 if hundredths % 25.0 == 0.0 || hundredths >= 60.0 => Ok((number * 60.0).round() * 60.0),
        1.0..=24.0 => {
            let minutes = (number.fract() * 60.0).round();
            Err(unreadable(format!("can be {whole}:{hundredths:02} or {whole}:{minutes:02}"), "write it with a colon"))
        }
        100.0..=2400.0 if number == whole => packed(number).ok_or_else(no_time),
        10_000.0..=240_000.0 if number % 100.0 == 0.0 => packed(number / 100.0).ok_or_else(no_time),
        _ => Err(no_time()),
    }
}

/// Seconds from midnight, if the text is more than a number.
pub(crate) fn of_text(text: &str) -> Option<Result<f64, Unreadable>> {
    let lower = text.to_lowercase();
    let bare = lower.trim_end_matches("uhr").trim_end_matches("hrs").trim_end_matches('h').trim_end();
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let clock = match bare.split_once(['.', 'h']).map(|(hours, minutes)| (hours.trim(), minutes.trim())) {
        // Nobody means 7.30 as decimal hours, but 7.25 and 7.50 usually are.
        Some((hours, minutes))
            if is_digits(hours)
                && is_digits(minutes)
                && minutes.len() == 2
                && hours != "0"
                && (lower.contains('h') || ["00", "15", "30", "45"].contains(&minutes)) =>
        {
            format!("{hours}:{minutes}")
        }
        None if is_digits(bare) && bare.len() == 4 => format!("{}:{}", &bare[..2], &bare[2..]),
        None if is_digits(bare) && bare.len() < lower.len() => format!("{bare}:00"),
        _ if text.contains(|c: char| c == ':' || c.is_alphabetic()) => bare.to_owned(),
        _ => return None,
    };
    Some(date::clock_seconds(&clock).ok_or_else(no_time))
}
