//! Times that a caller names before the instance's clock is known.

use std::str::FromStr;

use jiff::civil::{DateTime, DateTimeRound};
use jiff::{RoundMode, SignedDuration, Unit, ZonedDateTime};
use sched_core::toolkit::{from_micros, micros};
use sched_core::{Clock, Decimal, InputError, Schedule, TimeUnit};
use sched_sheets::Dialect;

/// The wall clock's next whole minute.
pub(crate) fn this_minute() -> DateTime {
    let now = ZonedDateTime::now().datetime();
    now.round(DateTimeRound::new().smallest(Unit::Minute).mode(RoundMode::Ceil)).unwrap_or(now)
}

/// The moment of replanning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// In the instance's unit, which for a planner's workbook is the second.
    Time(Decimal),
    /// On the plant's wall clock.
    Date(DateTime),
}

impl Moment {
    /// Reads a number, or what [`parse_date`](Self::parse_date) does.
    pub fn parse(text: &str, dialect: &Dialect) -> Result<Self, InputError> {
        text.parse().map(Self::Time).or_else(|_| Self::parse_date(text, dialect).map(Self::Date))
    }

    /// Reads a date as a cell of a workbook is read. `now` is the wall clock's next whole minute.
    pub fn parse_date(text: &str, dialect: &Dialect) -> Result<DateTime, InputError> {
        if text.eq_ignore_ascii_case("now") { Ok(this_minute()) } else { dialect.date(text) }
    }

    pub(crate) fn on(self, clock: Clock) -> Result<Decimal, InputError> {
        match self {
            Self::Time(time) if time < Decimal::ZERO => {
                Err(InputError::new("--now", format!("{time} is negative"), "times start at 0"))
            }
            Self::Time(time) => Ok(time),
            Self::Date(date) => clock
                .moment_of(date)
                .map(|moment| moment.max(Decimal::ZERO))
                .ok_or_else(|| InputError::new("--now", "this instance has no dates", "give a number, or --start")),
        }
    }
}

impl From<DateTime> for Moment {
    fn from(date: DateTime) -> Self {
        Self::Date(date)
    }
}

impl From<Decimal> for Moment {
    fn from(time: Decimal) -> Self {
        Self::Time(time)
    }
}

/// The time that a just-in-time plan leaves before each due time. It is parsed from the likes of `4h` and `0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Buffer(Decimal, Option<TimeUnit>);

impl Buffer {
    /// So many of this unit, or with none of the instance's.
    pub fn new(length: impl Into<Decimal>, unit: Option<TimeUnit>) -> Self {
        Self(length.into(), unit)
    }

    pub(crate) fn on(self, clock: Clock) -> Result<Decimal, InputError> {
        let refuse = |cause: &str, remedy: String| Err(InputError::new("--just-in-time", cause, remedy));
        match (self.1, clock.unit()) {
            _ if self.0.is_zero() => Ok(self.0),
            (Some(own), Some(unit)) => {
                Ok(from_micros(micros(self.0).saturating_mul(own.seconds().into()) / i128::from(unit.seconds())))
            }
            (Some(_), None) => refuse("this instance has no time unit", "give a plain number".into()),
            (None, _) if clock.start().is_some() => {
                refuse("the instance has dates", format!("give a unit, such as {}h or {0}d", self.0))
            }
            (None, _) => Ok(self.0),
        }
    }
}

impl FromStr for Buffer {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let (number, symbol) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let number = number.trim().parse().ok().filter(|&number| number >= Decimal::ZERO);
        let unit = (!symbol.is_empty()).then(|| symbol.parse()).transpose().ok();
        number.zip(unit).map(|(number, unit)| Self(number, unit)).ok_or_else(|| {
            InputError::new("", "it is no length of time", "give 0, or a number with s, min, h or d, such as 4h")
        })
    }
}

/// What a workbook's start and calendars must take in, besides its orders.
#[derive(Clone, Copy, Default)]
pub(crate) struct Coverage<'a> {
    pub(crate) plan: Option<&'a Schedule>,
    pub(crate) now: Option<Moment>,
    pub(crate) is_just_in_time: bool,
}

impl Coverage<'_> {
    pub(crate) fn is_plain(&self) -> bool {
        self.plan.is_none() && self.now.is_none() && !self.is_just_in_time
    }

    /// The earliest release or the old plan's start, else the moment of replanning.
    pub(crate) fn start(&self, first_release: Option<DateTime>) -> Option<DateTime> {
        let now = if let Some(Moment::Date(now)) = self.now { Some(now) } else { None };
        first_release.into_iter().chain(self.plan.and_then(Schedule::start)).min().or(now)
    }

    /// The moment of replanning, in a plan in seconds from `start`.
    pub(crate) fn now(&self, start: DateTime) -> Option<DateTime> {
        self.now.and_then(|now| match now {
            Moment::Time(seconds) => after(start, seconds),
            Moment::Date(date) => Some(date),
        })
    }

    /// The last moment that is already spoken of, in a plan in seconds from `start`.
    pub(crate) fn busy_until(&self, start: DateTime) -> Option<DateTime> {
        let end = self.plan.and_then(|plan| {
            let end = plan.tasks().iter().map(|task| task.end).max()?;
            plan.clock().date(end).or_else(|| after(start, end))
        });
        end.max(self.now(start))
    }
}

fn after(start: DateTime, seconds: Decimal) -> Option<DateTime> {
    start.checked_add(SignedDuration::from_secs(seconds.to_f64() as i64)).ok()
}
