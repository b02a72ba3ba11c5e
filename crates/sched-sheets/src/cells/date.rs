//! Dates and times of day, in their usual spellings.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, datetime};
use sched_core::InputError;

use super::{Unreadable, unreadable, weekdays};
use crate::text::folded;
use crate::{DateOrder, Dialect, vocabulary};

/// The day from which spreadsheets count.
pub(crate) const SERIAL_ZERO: DateTime = datetime(1899, 12, 30, 0, 0, 0, 0);
/// The serial numbers of 1954 to 2173, and of the year 9999, which stands for no date.
const SERIALS: [std::ops::Range<f64>; 2] = [20_000.0..100_000.0, 2_958_101.0..2_958_466.0];
/// How much later a serial number is in a workbook that counts from 1904.
const DAYS_TO_1904: f64 = 1462.0;

/// A date as it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub(crate) at: DateTime,
    pub(crate) has_time: bool,
}

impl Moment {
    /// A cell cannot tell midnight from no time.
    pub(crate) fn of_cell(at: DateTime) -> Self {
        Self { at, has_time: at != at.start_of_day() }
    }

    /// The moment, or the end of its day if it has no time.
    pub(crate) fn or_end_of_day(self) -> DateTime {
        if self.has_time { self.at } else { self.at.tomorrow().unwrap_or(self.at) }
    }
}

/// To the millisecond, which is as fine as spreadsheets keep dates.
pub(crate) fn after_days(from: DateTime, days: f64) -> Option<DateTime> {
    from.checked_add(SignedDuration::from_millis((days * 86_400_000.0).round() as i64)).ok()
}

fn no_date() -> Unreadable {
    unreadable("is not a date", "write it like 2027-01-04 or 2027-01-04 08:00")
}

/// A serial number, or a date such as 20270104.
pub(crate) fn of_number(number: f64, is_1904: bool) -> Result<Moment, Unreadable> {
    let at = match number as i32 {
        _ if SERIALS[0].contains(&number) && is_1904 => after_days(SERIAL_ZERO, number + DAYS_TO_1904),
        _ if SERIALS.iter().any(|serials| serials.contains(&number)) => after_days(SERIAL_ZERO, number),
        digits @ (19_000_101..=22_001_231 | 99_990_101..=99_991_231) if number.fract() == 0.0 => {
            Date::new((digits / 10_000) as i16, (digits / 100 % 100) as i8, (digits % 100) as i8)
                .ok()
                .map(DateTime::from)
        }
        _ => None,
    };
    // A serial number is often written with too few decimals for its seconds.
    at.and_then(|at| at.round(jiff::Unit::Second).ok()).map(Moment::of_cell).ok_or_else(no_date)
}

/// Seconds from `8:00`, `08:00:30.5` or `8 pm`. The hours may pass 24.
pub(crate) fn clock_seconds(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase().replace(".m.", "m");
    let (digits, half) = match text.strip_suffix("am").or_else(|| text.strip_suffix("pm")) {
        Some(digits) => (digits.trim_end(), Some(f64::from(text.ends_with("pm")))),
        None => (text.as_str(), None),
    };
    let parts: Vec<&str> = digits.split(':').collect();
    let is_written = |part: &&str| {
        part.starts_with(|c: char| c.is_ascii_digit())
            && part.bytes().all(|b| b.is_ascii_digit() || b == b'.' || b == b',')
    };
    if !parts.iter().all(is_written) || parts.len() > 3 || parts.len() == 1 && half.is_none() {
        return None;
    }
    let whole = |index: usize| parts.get(index).map_or(Some(0), |part| part.parse::<u32>().ok()).map(f64::from);
    let (hours, minutes) = (whole(0)?, whole(1)?);
    let seconds: f64 = parts.get(2).map_or(Some(0.0), |part| part.replace(',', ".").parse().ok())?;
    let hours = half.map_or(Some(hours), |half| (hours <= 12.0).then_some(hours % 12.0 + 12.0 * half))?;
    (minutes < 60.0 && seconds < 60.0).then_some(hours * 3600.0 + minutes * 60.0 + seconds)
}

/// The date, and the time if there is one.
fn halves(text: &str) -> (&str, Option<&str>) {
    let is_twelve_hour = text.ends_with("am") || text.ends_with("pm");
    let hour_end = text.find(':').or_else(|| is_twelve_hour.then(|| text[..text.len() - 2].trim_end().len()));
    match hour_end.map(|end| text[..end].trim_end_matches(|c: char| c.is_ascii_digit()).len()) {
        Some(start) => (text[..start].trim_end_matches(|c: char| c.is_whitespace() || c == ','), Some(&text[start..])),
        None => (text, None),
    }
}

/// The month that a word of at least three letters names, from January as 0.
fn month_of(word: &str) -> Option<usize> {
    let word = Some(word).filter(|word| word.len() >= 3 && word.starts_with(char::is_alphabetic)).map(folded)?;
    let mut named =
        vocabulary::terms("months").iter().zip((0..12).cycle()).filter(|(name, _)| name.key.starts_with(&word));
    named.next().map(|first| first.1).filter(|&first| named.all(|other| other.1 == first))
}

/// The date if its day comes first, and if its month does. They differ only for one such as 03/04/2027.
fn readings(text: &str) -> [Option<Date>; 2] {
    let text = text.strip_suffix('t').filter(|rest| !rest.ends_with(|c: char| c.is_ascii_alphabetic())).unwrap_or(text);
    let words = text.split(|c: char| !c.is_alphanumeric() || "年月日".contains(c));
    let mut words: Vec<&str> = words.filter(|word| !["", "at", "of", "de", "del"].contains(word)).collect();
    // `mar` is a month, unless the date has one without it.
    if let Some(day) = words.iter().position(|word| weekdays::is_day(word)).filter(|_| words.len() > 3) {
        words.remove(day);
    }
    let Ok(mut words) = <[&str; 3]>::try_from(words) else { return [None; 2] };
    let date = |year: &str, month: &str, day: &str| {
        let year = year
            .parse::<i16>()
            .ok()
            .map(|number| if year.len() == 2 { 2000 + number } else { number })
            .filter(|&year| year >= 1900)?;
        let month = month_of(month).map(|index| index as i8 + 1).or_else(|| month.parse().ok())?;
        let day = ["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending)).unwrap_or(day);
        Date::new(year, month, day.parse().ok()?).ok()
    };
    if month_of(words[0]).is_some() {
        words.swap(0, 1);
    }
    match words {
        [year, month, day] if year.len() == 4 && year.bytes().all(|b| b.is_ascii_digit()) => {
            [date(year, month, day); 2]
        }
        // Where dates are written with points, the day comes first.
        [day, month, year] if month_of(month).is_some() || text.contains('.') => [date(year, month, day); 2],
        [first, second, year] => [date(year, second, first), date(year, first, second)],
    }
}

/// The order that these texts show, if some can be read in just one way and all of those agree.
pub(crate) fn order_shown_by<'a>(texts: impl Iterator<Item = &'a str>) -> Option<DateOrder> {
    let mut seen = [false; 2];
    for text in texts {
        let [day_first, month_first] = readings(halves(&text.to_lowercase()).0).map(|date| date.is_some());
        seen = [seen[0] || day_first && !month_first, seen[1] || month_first && !day_first];
    }
    (seen[0] != seen[1]).then_some(if seen[0] { DateOrder::DayFirst } else { DateOrder::MonthFirst })
}

pub(crate) fn parse(text: &str, order: Option<DateOrder>) -> Result<Moment, Unreadable> {
    let text = text.trim().to_lowercase().replace(".m.", "m");
    if let Ok(number) = text.replace(',', ".").parse() {
        return of_number(number, false);
    }
    let (date, time) = halves(&text);
    let date = match (readings(date), order) {
        ([Some(date), _], Some(DateOrder::DayFirst)) | ([_, Some(date)], Some(DateOrder::MonthFirst)) => date,
        ([Some(first), Some(second)], None) if first != second => {
            let [first, second] = [first, second].map(|date| date.strftime("%-d %B %Y"));
            return Err(unreadable(
                format!("can be {first} or {second}"),
                "give --date-order dmy for the first, or mdy for the second",
            ));
        }
        ([Some(date), _] | [_, Some(date)], None) => date,
        ([None, None], _) => return Err(no_date()),
        _ => {
            return Err(unreadable(
                "has its day and its month the other way round",
                "correct it, or change --date-order",
            ));
        }
    };
    let Some(time) = time else { return Ok(Moment { at: date.into(), has_time: false }) };
    if time.contains(['z', '+', '-']) || time.ends_with("utc") {
        return Err(unreadable("has a time zone", "write it as the plant's wall clock shows it, with no zone"));
    }
    let seconds = clock_seconds(time).filter(|&seconds| seconds <= 86_400.0).ok_or_else(no_date)?;
    let time = SignedDuration::from_micros((seconds * 1e6).round() as i64);
    Ok(Moment { at: DateTime::from(date).checked_add(time).map_err(|_| no_date())?, has_time: true })
}

impl Dialect {
    /// Reads a date, with or without a time, as a cell of a workbook is read.
    pub fn date(&self, text: &str) -> Result<DateTime, InputError> {
        let read = parse(text, self.date_order);
        read.map(|moment| moment.at)
            .map_err(|error| InputError::new("", format!("`{text}` {}", error.cause), error.remedy))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_one_moment() {
        let dates = [
            "2027-08-14",
            "2027/8/14",
            "14.08.2027",
            "14.8.27",
            "14/08/2027",
            "8/14/27",
            "14-Aug-27",
            "Sat, August 14th, 2027",
            "2027年8月14日",
            "Samstag, 14. August 2027",
            "14 août 2027",
            "14 de agosto de 2027",
        ];
        for date in dates {
            assert_eq!(parse(date, None).unwrap().or_end_of_day().to_string(), "2027-08-15T00:00:00", "{date}");
            for time in [" 18:00", "T18:00:00.000", " 6:00 PM", " 6 pm", ", 6:00:00 p.m."] {
                assert_eq!(
                    parse(&format!("{date}{time}"), None).unwrap().at.to_string(),
                    "2027-08-14T18:00:00",
                    "{date}{time}"
                );
            }
        }
        assert_eq!(parse("46613,75", None).unwrap().at.to_string(), "2027-08-14T18:00:00");
        assert_eq!(parse("20270814", None).unwrap().at.to_string(), "2027-08-14T00:00:00");
        for text in ["14 Aug", "2027-02-30", "2027-08-14 25:00", "2027-08-14T18:00Z", "12", "é:"] {
            assert!(parse(text, None).is_err(), "{text}");
        }
    }

    #[test]
    fn a_date_with_two_readings_is_settled_by_the_others_or_by_the_user() {
        assert!(parse("03/04/2027", None).unwrap_err().remedy.contains("--date-order"));
        let order = order_shown_by(["03/04/2027", "04/25/2027 08:00", "2027-01-01"].into_iter());
        assert_eq!(parse("03/04/2027", order).unwrap().at.month(), 3);
        assert_eq!(order_shown_by(["25/04/2027", "04/25/2027"].into_iter()), None);
    }
}
