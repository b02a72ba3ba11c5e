//! A time axis: its marks, and the days, weeks or months that it names.

use jiff::ToSpan;
use jiff::civil::Date;
use sched_core::{Chart, Clock, Decimal};

use crate::folds::Folds;

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
/// Steps in seconds that suit a clock; past them come round numbers of days.
const CLOCK_STEPS: [f64; 12] =
    [60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, HOUR, 2.0 * HOUR, 3.0 * HOUR, 6.0 * HOUR, 12.0 * HOUR, DAY];
/// The pixels that a mark's label needs, without dates and with them.
const NUMBER_WIDTH: f64 = 95.0;
const HOUR_WIDTH: f64 = 48.0;

/// A day, week, month or year.
pub(crate) struct Period {
    pub(crate) times: [f64; 2],
    /// The longest first.
    pub(crate) names: Vec<String>,
}

pub(crate) struct Axis {
    clock: Clock,
    pub(crate) span: [f64; 2],
    pub(crate) folds: Folds,
    width: f64,
}

/// The times that a chart shows. A long empty start is left out.
pub(crate) fn span(chart: &Chart) -> [f64; 2] {
    let (first, end) = (chart.bars.iter().map(|bar| bar.start).min().unwrap_or_default(), chart.end().to_f64());
    let first = chart.now.map_or(first, |now| now.min(first)).to_f64();
    let from = if first > end / 2.0 { first } else { 0.0 };
    [from, if end > from { end } else { from + 1.0 }]
}

fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}

impl Axis {
    pub(crate) fn new(chart: &Chart, width: f64) -> Self {
        let span = span(chart);
        Self { clock: chart.clock, span, folds: Folds::new(chart, span), width }
    }

    /// Pixels from its left end, and within it.
    pub(crate) fn x(&self, time: f64) -> f64 {
        let [from, to] = self.span.map(|time| self.folds.position(time));
        self.width * ((self.folds.position(time) - from) / (to - from)).clamp(0.0, 1.0)
    }

    fn unit(&self) -> f64 {
        self.clock.unit().map_or(1.0, |unit| unit.seconds() as f64)
    }

    /// Times and their labels. With dates they are times of day, where days are wide enough.
    pub(crate) fn marks(&self) -> Vec<(f64, String)> {
        let ([from, to], clock, unit) = (self.span, self.clock, self.unit());
        let room = if clock.start().is_some() { HOUR_WIDTH } else { NUMBER_WIDTH };
        let least = (self.folds.position(to) - self.folds.position(from)) * unit * room / self.width;
        let step = match CLOCK_STEPS.into_iter().find(|&step| step >= least) {
            _ if clock.start().is_some() && least > 6.0 * HOUR => return Vec::new(),
            _ if clock.unit().is_none() || least <= 20.0 => round_step(least),
            Some(step) => step,
            None => DAY * round_step(least / DAY),
        };
        let (shown_unit, symbol) = match step {
            _ if clock.unit().is_none() => (1.0, ""),
            DAY.. => (DAY, " d"),
            HOUR.. => (HOUR, " h"),
            60.0.. => (60.0, " min"),
            _ => (1.0, " s"),
        };
        let label = |time: f64| match clock.date(time.into()) {
            Some(date) => date.strftime(if step < 60.0 { "%T" } else { "%H:%M" }).to_string(),
            None => format!("{}{symbol}", Decimal::from(time * unit / shown_unit)),
        };
        let since_midnight =
            clock.start().map_or(0.0, |start| start.duration_since(start.start_of_day()).as_secs_f64());
        let index_from = |time: f64| ((time * unit + since_midnight) / step).ceil();
        let (mut index, mut marks) = (index_from(from), Vec::<(f64, String)>::new());
        // Each turn makes a mark or leaves a fold, and more than one to a pixel cannot be seen.
        for _ in 0..self.width as usize {
            let time = (index * step - since_midnight) / unit;
            let fold_end = self.folds.end_of_fold(time);
            let has_room = marks.last().is_none_or(|last| self.x(time) - self.x(last.0) >= 0.75 * room);
            if time <= to && fold_end.is_none() && has_room {
                marks.push((time, label(time)));
            }
            index = fold_end.map_or(0.0, index_from).max(index + 1.0);
        }
        marks
    }

    /// The shortest periods that are wide enough to name; none without dates.
    pub(crate) fn periods(&self) -> Vec<Period> {
        let ([from, to], mut periods) = (self.span, Vec::new());
        let Some(first) = self.clock.date(from.into()).map(|date| date.date()) else { return periods };
        let monday = first.saturating_sub(i64::from(first.weekday().to_monday_zero_offset()).days());
        let (mut day, length, formats): (Date, _, &[&str]) = match self.width * DAY / ((to - from) * self.unit()) {
            24.0.. => (first, 1.day(), &["%a %-d %b", "%a %-d", "%-d"]),
            6.0.. => (monday, 1.week(), &["Week of %-d %b", "%-d %b"]),
            0.9.. => (first.first_of_month(), 1.month(), &["%b %Y", "%b"]),
            _ => (first.first_of_year(), 1.year(), &["%Y"]),
        };
        let time = |day: Date| self.clock.moment_of(day.into()).map_or(to, Decimal::to_f64);
        while let Some(next) = day.checked_add(length).ok().filter(|_| time(day) < to) {
            let names = formats.iter().map(|&format| day.strftime(format).to_string()).collect();
            periods.push(Period { times: [time(day), time(next)], names });
            day = next;
        }
        periods
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_numbers_get_round_marks() {
        let axis = Axis { clock: Clock::default(), span: [0.0, 0.73], folds: Folds::default(), width: 950.0 };
        let labels: Vec<String> = axis.marks().into_iter().map(|mark| mark.1).collect();
        assert_eq!(labels, ["0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7"]);
    }
}
