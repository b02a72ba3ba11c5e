//! Where a time axis has its marks.

use sched_core::Clock;

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
/// Steps in seconds that suit a clock; past them come round numbers of days.
const CLOCK_STEPS: [f64; 12] =
    [60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, HOUR, 2.0 * HOUR, 3.0 * HOUR, 6.0 * HOUR, 12.0 * HOUR, DAY];

fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}

/// At most `count` or so marks between `from` and `to`, each a time and its label.
pub(crate) fn marks(clock: Clock, [from, to]: [f64; 2], count: f64) -> Vec<(f64, String)> {
    let unit = clock.unit().map_or(1.0, |unit| unit.seconds() as f64);
    let least = (to - from) * unit / count;
    let step = match CLOCK_STEPS.into_iter().find(|&step| step >= least) {
        _ if clock.unit().is_none() || least <= 20.0 => round_step(least),
        Some(step) => step,
        None => DAY * round_step(least / DAY),
    };
    let since_midnight = clock.start().map_or(0.0, |start| start.duration_since(start.start_of_day()).as_secs_f64());
    let (shown_unit, symbol) = match step {
        _ if clock.unit().is_none() => (1.0, ""),
        DAY.. => (DAY, " d"),
        HOUR.. => (HOUR, " h"),
        60.0.. => (60.0, " min"),
        _ => (1.0, " s"),
    };
    let first = ((from * unit + since_midnight) / step).ceil();
    let times = (0..=count as u32).map(|index| ((first + f64::from(index)) * step - since_midnight) / unit);
    let label = |time: f64| match clock.date(time.into()) {
        Some(date) => date.strftime(if step >= DAY { "%a %d %b" } else { "%a %d %H:%M" }).to_string(),
        None => format!("{}{symbol}", sched_core::Decimal::from(time * unit / shown_unit)),
    };
    times.take_while(|&time| time <= to).map(|time| (time, label(time))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_numbers_get_round_marks() {
        let labels: Vec<String> = marks(Clock::default(), [0.0, 0.73], 10.0).into_iter().map(|mark| mark.1).collect();
        assert_eq!(labels, ["0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7"]);
    }
}
