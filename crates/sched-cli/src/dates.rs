//! The moments that the command line names: when a plan starts, and when it is replanned.

use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use jiff::civil::{DateTime, DateTimeRound};
use jiff::{RoundMode, Unit, ZonedDateTime};
use sched_core::toolkit::{from_micros, micros};
use sched_core::{Clock, Decimal, Schedule, TimeUnit};

use crate::arguments::Conventions;

/// The wall clock's next whole minute.
pub(crate) fn this_minute() -> DateTime {
    let now = ZonedDateTime::now().datetime();
    now.round(DateTimeRound::new().smallest(Unit::Minute).mode(RoundMode::Ceil)).unwrap_or(now)
}

pub(crate) fn date(flag: &'static str, text: &str, conventions: &Conventions) -> Result<DateTime> {
    if text.eq_ignore_ascii_case("now") { Ok(this_minute()) } else { conventions.dialect().date(text).context(flag) }
}

/// The moment of `--now`.
#[derive(Clone, Copy)]
pub(crate) enum Now {
    Number(Decimal),
    Date(DateTime),
}

impl Now {
    pub(crate) fn parse(text: &str, conventions: &Conventions) -> Result<Self> {
        let Ok(number) = text.parse::<Decimal>() else { return date("--now", text, conventions).map(Self::Date) };
        ensure!(number >= Decimal::ZERO, "--now: {number} is negative; times start at 0");
        Ok(Self::Number(number))
    }

    pub(crate) fn on(self, clock: Clock) -> Result<Decimal> {
        match self {
            Self::Number(number) => Ok(number),
            Self::Date(date) => {
                let moment =
                    clock.moment_of(date).context("--now: this instance has no dates; give a number, or --start")?;
                Ok(moment.max(Decimal::ZERO))
            }
        }
    }
}

/// The time that `--just-in-time` leaves before a due time. Without a unit, it is in the instance's.
#[derive(Clone, Copy)]
pub(crate) struct Buffer(Decimal, Option<TimeUnit>);

impl FromStr for Buffer {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const REMEDY: &str = "give 0, or a number with s, min, h or d, such as 4h";
        let (number, symbol) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let unit = (!symbol.is_empty()).then(|| crate::arguments::unit(symbol)).transpose().map_err(|_| REMEDY)?;
        let number = number.trim().parse().ok().filter(|&number| number >= Decimal::ZERO);
        number.map(|number| Self(number, unit)).ok_or(REMEDY)
    }
}

impl Buffer {
    pub(crate) fn on(self, clock: Clock) -> Result<Decimal> {
        match (self.1, clock.unit()) {
            _ if self.0.is_zero() => Ok(self.0),
            (Some(own), Some(unit)) => {
                Ok(from_micros(micros(self.0).saturating_mul(own.seconds().into()) / i128::from(unit.seconds())))
            }
            (Some(_), None) => bail!("--just-in-time: this instance has no time unit; give a plain number"),
            (None, _) if clock.start().is_some() => bail!("--just-in-time: give a unit, such as {}h or {0}d", self.0),
            (None, _) => Ok(self.0),
        }
    }
}

/// What a workbook's start and calendars must take in, besides its orders.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reach<'a> {
    pub(crate) plan: Option<&'a Schedule>,
    pub(crate) now: Option<Now>,
    pub(crate) is_just_in_time: bool,
}

impl Reach<'_> {
    /// The earliest release or the old plan's start, else the moment of replanning, else now.
    pub(crate) fn start(&self, first_release: Option<DateTime>) -> DateTime {
        let now = if let Some(Now::Date(now)) = self.now { Some(now) } else { None };
        first_release.into_iter().chain(self.plan.and_then(Schedule::start)).min().or(now).unwrap_or_else(this_minute)
    }

    /// The moment of replanning, in a plan in seconds from `start`.
    pub(crate) fn now(&self, start: DateTime) -> Option<DateTime> {
        self.now.and_then(|now| match now {
            Now::Number(seconds) => after(start, seconds),
            Now::Date(date) => Some(date),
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
    start.checked_add(jiff::SignedDuration::from_secs(seconds.to_f64() as i64)).ok()
}
