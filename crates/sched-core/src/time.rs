//! Integer time, and its meaning for people.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use serde::{Deserialize, Serialize};

use crate::decimal::MAX_DECIMALS;
use crate::{Decimal, InputError};

/// A moment or a duration in ticks. An instance's [`Clock`] says what a tick is.
pub type Time = i64;

/// The unit of an instance's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub enum TimeUnit {
    /// `s`
    #[serde(rename = "s")]
    Seconds,
    /// `min`
    #[serde(rename = "min")]
    Minutes,
    /// `h`
    #[serde(rename = "h")]
    Hours,
    /// `d`
    #[serde(rename = "d")]
    Days,
}

impl TimeUnit {
    /// Its length in seconds.
    pub fn seconds(self) -> i64 {
        match self {
            Self::Seconds => 1,
            Self::Minutes => 60,
            Self::Hours => 3600,
            Self::Days => 86_400,
        }
    }

    /// Its name in files.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Seconds => "s",
            Self::Minutes => "min",
            Self::Hours => "h",
            Self::Days => "d",
        }
    }
}

impl std::str::FromStr for TimeUnit {
    type Err = InputError;

    fn from_str(symbol: &str) -> Result<Self, InputError> {
        let unit =
            [Self::Seconds, Self::Minutes, Self::Hours, Self::Days].into_iter().find(|unit| unit.symbol() == symbol);
        unit.ok_or_else(|| InputError::new("", format!("`{symbol}` is no unit of time"), "give s, min, h or d"))
    }
}

/// Turns an instance's ticks into the user's numbers, units and dates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock {
    pub(crate) decimals: u32,
    pub(crate) unit: Option<TimeUnit>,
    pub(crate) start: Option<DateTime>,
}

impl Clock {
    pub(crate) fn micros_per_tick(self) -> i128 {
        i128::from(10_i64.pow(MAX_DECIMALS - self.decimals))
    }

    /// The unit of the user's numbers, if the instance names one.
    pub fn unit(self) -> Option<TimeUnit> {
        self.unit
    }

    /// The wall-clock date and time of 0, if the instance gives one.
    pub fn start(self) -> Option<DateTime> {
        self.start
    }

    /// A number of ticks in the user's unit.
    pub fn decimal(self, ticks: impl Into<i128>) -> Decimal {
        Decimal::from_micros(ticks.into().saturating_mul(self.micros_per_tick()))
    }

    /// A number in the user's unit as ticks, rounded up.
    pub fn ticks(self, value: Decimal) -> Time {
        let ticks = -(-value.micros()).div_euclid(self.micros_per_tick());
        ticks.clamp(Time::MIN.into(), Time::MAX.into()) as Time
    }

    /// A number of microseconds in the user's unit. It is a whole number of ticks if one is within a millisecond,
    /// which is as fine as spreadsheets keep dates.
    pub(crate) fn nearest(self, microseconds: i128) -> Decimal {
        let unit = i128::from(self.unit.map_or(1, TimeUnit::seconds));
        let (tick, rounded) = (self.micros_per_tick() * unit, |step: i128| (microseconds + step / 2).div_euclid(step));
        match rounded(tick) {
            ticks if (ticks * tick - microseconds).abs() < 1000 => self.decimal(ticks),
            _ => Decimal::from_micros(rounded(unit)),
        }
    }

    /// The moment of a date, if the instance has dates.
    pub fn moment_of(self, date: DateTime) -> Option<Decimal> {
        Some(self.nearest(date.duration_since(self.start?).as_micros()))
    }

    /// The date of a moment, to the nearest second, if the instance has dates.
    pub fn date(self, moment: Decimal) -> Option<DateTime> {
        self.rounded_date(moment, 1_000_000)
    }

    /// The date of a moment, to the nearest millisecond, if the instance has dates.
    pub fn exact_date(self, moment: Decimal) -> Option<DateTime> {
        self.rounded_date(moment, 1000)
    }

    /// A date that [`moment_of`](Self::moment_of) turns back into this moment: to the millisecond where that will do.
    #[doc(hidden)]
    pub fn reversible_date(self, moment: Decimal) -> Option<DateTime> {
        self.exact_date(moment).filter(|&date| self.moment_of(date) == Some(moment)).or(self.rounded_date(moment, 1))
    }

    fn rounded_date(self, moment: Decimal, step: i128) -> Option<DateTime> {
        let microseconds = (moment.micros() * i128::from(self.unit?.seconds()) + step / 2).div_euclid(step) * step;
        self.start?.checked_add(SignedDuration::from_micros(microseconds.try_into().ok()?)).ok()
    }

    /// A moment in a message about a rule: its exact date, or else its number.
    #[doc(hidden)]
    pub fn stamp(self, moment: Decimal) -> String {
        self.exact_date(moment).map_or_else(|| moment.to_string(), |date| date.strftime("%F %T%.f").to_string())
    }

    /// A duration in the unit that reads best: `38.47 h`.
    pub fn span(self, duration: Decimal) -> String {
        let Some(unit) = self.unit else { return duration.to_string() };
        let seconds = duration.to_f64() * unit.seconds() as f64;
        let best = match seconds.abs() {
            0.0 => unit,
            ..120.0 => TimeUnit::Seconds,
            ..3600.0 => TimeUnit::Minutes,
            ..259_200.0 => TimeUnit::Hours,
            _ => TimeUnit::Days,
        };
        if best == unit && duration.decimals() <= 2 || best == TimeUnit::Seconds {
            return format!("{duration} {}", unit.symbol());
        }
        let rounded = format!("{:.2}", seconds / best.seconds() as f64);
        format!("{} {}", rounded.trim_end_matches('0').trim_end_matches('.'), best.symbol())
    }

    /// A duration exactly, then as it reads best: `138500 s (38.47 h)`. With dates it is `38 h 28 min 20 s`.
    pub fn exact_span(self, duration: Decimal) -> String {
        let Some(unit) = self.unit else { return duration.to_string() };
        if self.start.is_some() && duration > Decimal::ZERO {
            return hours_minutes_seconds(duration.micros().saturating_mul(unit.seconds().into()));
        }
        let (exact, readable) = (format!("{duration} {}", unit.symbol()), self.span(duration));
        if readable.ends_with(&format!(" {}", unit.symbol())) { exact } else { format!("{exact} ({readable})") }
    }

    /// A moment as a date where the instance has dates, else as the time since 0.
    pub fn moment(self, moment: Decimal) -> String {
        self.date(moment).map_or_else(|| self.exact_span(moment), |date| date.strftime("%a %Y-%m-%d %H:%M").to_string())
    }

    /// The day that a due time is the end of, if the instance has dates and it is a midnight.
    pub fn due_day(self, due: Decimal) -> Option<Date> {
        self.exact_date(due).filter(|date| *date == date.start_of_day())?.date().yesterday().ok()
    }

    /// A due time as people say it: its [day](Self::due_day), or else its [moment](Self::moment).
    pub fn due(self, due: Decimal) -> String {
        self.due_day(due).map_or_else(|| self.moment(due), |day| day.strftime("%a %Y-%m-%d").to_string())
    }
}

fn hours_minutes_seconds(microseconds: i128) -> String {
    let (minutes, rest) = (microseconds / 60_000_000, microseconds % 60_000_000);
    let parts = [(minutes / 60 * 1_000_000, "h"), (minutes % 60 * 1_000_000, "min"), (rest, "s")];
    let text = |&(micros, symbol): &(i128, &str)| format!("{} {symbol}", Decimal::from_micros(micros));
    parts.iter().filter(|part| part.0 > 0).map(text).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_read_in_hours_or_days() {
        let clock = Clock { unit: Some(TimeUnit::Seconds), ..Clock::default() };
        assert_eq!(clock.exact_span(138_500.into()), "138500 s (38.47 h)");
        assert_eq!(clock.span(3_028_600.into()), "35.05 d");
        assert_eq!(clock.exact_span(45.into()), "45 s");
        assert_eq!(Clock::default().exact_span(45.into()), "45");
    }

    #[test]
    fn with_dates_lengths_are_in_hours_and_a_due_midnight_is_the_day_that_it_ends() {
        let clock = Clock { decimals: 0, unit: Some(TimeUnit::Seconds), start: "2027-01-04T08:00".parse().ok() };
        assert_eq!(clock.exact_span(138_500.into()), "38 h 28 min 20 s");
        assert_eq!(clock.exact_span(7200.5.into()), "2 h 0.5 s");
        assert_eq!(clock.due((16 * 3600).into()), "Mon 2027-01-04");
        assert_eq!(clock.due((17 * 3600).into()), "Tue 2027-01-05 01:00");
    }

    #[test]
    fn three_rounded_thirds_of_an_hour_are_an_hour() {
        let start = "2027-01-04T08:00".parse().ok();
        let clock = Clock { decimals: 6, unit: Some(TimeUnit::Hours), start };
        let third = clock.ticks((1.0 / 3.0).into());
        assert_eq!(clock.date(clock.decimal(3 * third)).unwrap().to_string(), "2027-01-04T09:00:00");
    }
}
