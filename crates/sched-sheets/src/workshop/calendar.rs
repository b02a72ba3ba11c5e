//! When machines are open and how many of each resource are in, from shifts, holidays and downtime.

use std::collections::HashMap;

use jiff::civil::DateTime;
use sched_core::toolkit::Calendar;

use super::Workshop;
use super::model::{Days, Shift, Subject};
use super::period::milliseconds_between;

pub(super) const DAY: i64 = 86_400_000;
pub(super) const WEEK: i64 = 7 * DAY;

/// From, to, and how many are in; 1 for a machine that is open.
pub(super) type Level = (i64, i64, u64);

/// The hours of a machine or a resource.
pub(super) struct Hours<'a> {
    /// The whole week from Monday, in order.
    week: Vec<Level>,
    /// How many are in at the most in an ordinary week.
    pub(super) full: u64,
    /// How many there are, which shifts that overlap add up to at the most.
    count: u64,
    dated: Vec<&'a Shift>,
    has_shifts: bool,
}

/// A shift's start and end, from the start of its day.
fn span(shift: &Shift) -> [i64; 2] {
    let (from, to) = (shift.from * 1000, shift.to * 1000 + if shift.to > shift.from { 0 } else { DAY });
    [from, if to == from { from + DAY } else { to }]
}

/// Sums windows in `N` layers, and gives each stretch between two of their edges the level that `combine` makes of those sums.
fn sweep<const N: usize>(
    windows: impl Iterator<Item = (usize, Level)>,
    combine: impl Fn([u64; N]) -> u64,
) -> Vec<Level> {
    let windows = windows.filter(|(_, (from, to, _))| from < to);
    let mut edges: Vec<(i64, u8, i64)> = windows
        .flat_map(|(layer, (from, to, count))| [(from, layer as u8, count as i64), (to, layer as u8, -(count as i64))])
        .collect();
    edges.sort_unstable();
    let (mut sums, mut levels) = ([0_i64; N], Vec::<Level>::new());
    for pair in edges.windows(2) {
        sums[usize::from(pair[0].1)] += pair[0].2;
        let (from, to) = (pair[0].0, pair[1].0);
        if from < to {
            let level = combine(sums.map(|sum| sum as u64));
            match levels.last_mut() {
                Some(last) if last.2 == level => last.1 = to,
                _ => levels.push((from, to, level)),
            }
        }
    }
    levels
}

impl<'a> Hours<'a> {
    /// In a `roster`, a sheet that gives only dates, what it names is closed at all other times.
    fn new(shifts: Vec<&'a Shift>, count: u64, is_roster: bool) -> Self {
        let (mut open, mut dated) = (Vec::new(), Vec::new());
        let most = shifts
            .iter()
            .filter(|shift| matches!(shift.days, Days::Weekly(_)))
            .filter_map(|shift| shift.count)
            .fold(count, u64::max);
        for shift in shifts {
            let Days::Weekly(days) = shift.days else {
                dated.push(shift);
                continue;
            };
            for day in (0..7).filter(|&day| days[day]) {
                let ([from, to], present) =
                    (span(shift).map(|edge| edge + day as i64 * DAY), shift.count.unwrap_or(count));
                open.extend([
                    (from.min(WEEK), to.min(WEEK), present),
                    ((from - WEEK).max(0), (to - WEEK).max(0), present),
                ]);
            }
        }
        let has_shifts = !open.is_empty() || is_roster && !dated.is_empty();
        open.push((0, WEEK, if has_shifts { 0 } else { count }));
        let week = sweep(open.into_iter().map(|level| (0, level)), |[present]| present.min(most));
        let (in_week, on_dates) =
            (week.iter().map(|level| level.2).max(), dated.iter().map(|shift| shift.count.unwrap_or(count)).max());
        let full = in_week.filter(|&most| most > 0).or(on_dates).unwrap_or(0);
        let week = if has_shifts { week } else { vec![(0, WEEK, count)] };
        Self { week, full: if has_shifts { full } else { count }, count, dated, has_shifts }
    }

    /// The most that are ever in.
    pub(super) fn most(&self) -> u64 {
        self.dated.iter().map(|shift| shift.count.unwrap_or(self.count)).fold(self.full, u64::max)
    }

    /// The times of the week at which fewer than `amount` are in.
    pub(super) fn short_of(&self, amount: u64) -> impl Iterator<Item = [i64; 2]> {
        self.week.iter().filter(move |level| level.2 < amount).map(|level| [level.0, level.1])
    }

    /// The windows that a week of it takes, and those that its dates take.
    pub(super) fn window_counts(&self) -> [usize; 2] {
        let days = |shift: &&Shift| {
            if let Days::Dates([first, last]) = shift.days {
                last.duration_since(first).as_hours() as usize / 24 + 1
            } else {
                0
            }
        };
        [self.short_of(self.full).count(), self.dated.iter().map(days).sum()]
    }

    /// The time that its units are in during a week, added up.
    pub(super) fn weekly_capacity(&self) -> f64 {
        self.week.iter().map(|&(from, to, count)| (to - from) as f64 * count as f64).sum()
    }

    /// The end of the last of its dates.
    pub(super) fn last_date(&self) -> Option<DateTime> {
        self.dated
            .iter()
            .filter_map(|shift| if let Days::Dates([_, last]) = shift.days { Some(DateTime::from(last)) } else { None })
            .max()
    }

    pub(super) fn has_shifts(&self) -> bool {
        self.has_shifts
    }
}

pub(super) struct Calendars<'a> {
    shop: &'a Workshop,
    pub(super) machines: Vec<Hours<'a>>,
    pub(super) resources: Vec<Hours<'a>>,
    /// The rows of Downtime for each subject.
    stops: HashMap<Subject, Vec<usize>>,
}

fn shifts_by_subject(shop: &Workshop) -> (HashMap<Subject, Vec<&Shift>>, bool) {
    let mut shifts: HashMap<_, Vec<_>> = HashMap::new();
    shop.shifts.iter().for_each(|shift| shifts.entry(shift.subject).or_default().push(shift));
    (shifts, shop.shifts.iter().all(|shift| matches!(shift.days, Days::Dates(_))))
}

fn resource_hours(shop: &Workshop) -> Vec<Hours<'_>> {
    let (mut shifts, is_roster) = shifts_by_subject(shop);
    let hours = |at: usize| {
        Hours::new(shifts.remove(&Subject::Resource(at)).unwrap_or_default(), shop.resources[at].count, is_roster)
    };
    (0..shop.resources.len()).map(hours).collect()
}

/// For each resource, the most that are ever in.
pub(super) fn most_present(shop: &Workshop) -> Vec<u64> {
    resource_hours(shop).iter().map(Hours::most).collect()
}

impl<'a> Calendars<'a> {
    pub(super) fn new(shop: &'a Workshop) -> Self {
        let (mut shifts, is_roster) = shifts_by_subject(shop);
        let common = shifts.remove(&Subject::Machines).unwrap_or_default();
        let hours = |machine: usize| {
            let mut own = shifts.remove(&Subject::Machine(machine)).unwrap_or_default();
            let has_own_week = own.iter().any(|shift| matches!(shift.days, Days::Weekly(_)));
            own.extend(common.iter().filter(|_| !has_own_week && !shop.machines[machine].is_unlimited));
            Hours::new(own, 1, is_roster)
        };
        let mut stops: HashMap<_, Vec<_>> = HashMap::new();
        shop.downtime.iter().enumerate().for_each(|(row, stop)| stops.entry(stop.subject).or_default().push(row));
        Self { shop, machines: (0..shop.machines.len()).map(hours).collect(), resources: resource_hours(shop), stops }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Hours<'a>> {
        self.machines.iter().chain(&self.resources)
    }

    fn hours(&self, subject: Subject) -> Option<&Hours<'a>> {
        match subject {
            Subject::Machine(machine) => self.machines.get(machine),
            Subject::Resource(resource) => self.resources.get(resource),
            Subject::Machines => None,
        }
    }

    /// The downtime of a machine or a resource, from `start` on, with its reasons.
    pub(super) fn stops(&self, subject: Subject, start: DateTime) -> impl Iterator<Item = ([i64; 2], Option<&'a str>)> {
        let is_covered = matches!(subject, Subject::Machine(machine) if !self.shop.machines[machine].is_unlimited);
        let rows = self
            .stops
            .get(&Subject::Machines)
            .filter(|_| is_covered)
            .into_iter()
            .chain(self.stops.get(&subject))
            .flatten();
        let stops = rows.map(|&row| &self.shop.downtime[row]);
        stops
            .map(move |stop| {
                ([stop.from, stop.to].map(|date| milliseconds_between(start, date).max(0)), stop.reason.as_deref())
            })
            .filter(|([from, to], _)| from < to)
    }

    /// The windows from `start` on in which the level is not the full one. Its weeks are written out until the
    /// `horizon`, and its downtime counts only if `has_stops`.
    pub(super) fn changes(&self, subject: Subject, start: DateTime, horizon: i64, has_stops: bool) -> Vec<Level> {
        const ABSENT: usize = 0;
        const HOLIDAY: usize = 1;
        const DATED: usize = 2;
        const PRESENT: usize = 3;
        const STOPPED: usize = 4;
        let Some(hours) = self.hours(subject) else { return Vec::new() };
        let (at, full, most) =
            (|date: DateTime| milliseconds_between(start, date), hours.full, hours.most().max(hours.count));
        let absences: Vec<Level> = hours
            .week
            .iter()
            .filter(|level| level.2 < full)
            .map(|&(from, to, count)| (from, to, full - count))
            .collect();
        let first_monday = at(start.start_of_day()) - i64::from(start.weekday().to_monday_zero_offset()) * DAY;
        let mondays = (first_monday..horizon).step_by(WEEK as usize).take_while(|_| !absences.is_empty());
        let weekly = mondays.flat_map(|monday| {
            absences.iter().map(move |&(from, to, count)| (ABSENT, (monday + from, monday + to, count)))
        });
        let holidays = self
            .shop
            .holidays
            .iter()
            .filter(|_| hours.has_shifts)
            .map(|holiday| (HOLIDAY, (at(holiday.from), at(holiday.end()), 1)));
        let dated = hours.dated.iter().flat_map(|shift| {
            let [first, last] =
                if let Days::Dates(dates) = shift.days { dates.map(|date| at(date.into())) } else { [1, 0] };
            let ([from, to], count) = (span(shift), shift.count.unwrap_or(hours.count));
            (first..=last)
                .step_by(DAY as usize)
                .flat_map(move |day| [(DATED, (day + from, day + to, 1)), (PRESENT, (day + from, day + to, count))])
        });
        let stops = self.stops(subject, start).filter(|_| has_stops).map(|([from, to], _)| (STOPPED, (from, to, 1)));
        let windows = weekly
            .chain(holidays)
            .chain(dated)
            .chain(stops)
            .map(|(layer, (from, to, count))| (layer, (from.max(0), to.max(0), count)));
        let mut levels = sweep(windows, |sums: [u64; 5]| match sums {
            _ if sums[STOPPED] > 0 => 0,
            _ if sums[DATED] > 0 => sums[PRESENT].min(most),
            _ if sums[HOLIDAY] > 0 => 0,
            _ => full - sums[ABSENT],
        });
        levels.retain(|level| level.2 != full);
        levels
    }

    /// The time that its units are in from `start` to `end`, added up.
    pub(super) fn capacity_until(&self, subject: Subject, start: DateTime, end: i64) -> f64 {
        let full = self.hours(subject).map_or(0, |hours| hours.full) as f64;
        let change = |(from, to, count): Level| (to.min(end) - from.min(end)) as f64 * (count as f64 - full);
        end as f64 * full + self.changes(subject, start, end, true).into_iter().map(change).sum::<f64>()
    }
}

/// The hours of a week in which some work can go on.
pub(super) struct Week {
    /// The lengths of its open stretches, with the one that passes Sunday midnight in one piece.
    open: Vec<i64>,
    closed_time: i64,
    /// The longest that work can have to wait for one of them.
    pub(super) longest_wait: f64,
}

impl Week {
    pub(super) fn new(closed: Vec<[i64; 2]>) -> Self {
        let closed: Vec<[i64; 2]> = Calendar::new(closed).windows().collect();
        let next_starts = closed.iter().skip(1).map(|gap| gap[0]).chain(closed.first().map(|gap| gap[0] + WEEK));
        let open =
            closed.iter().zip(next_starts).map(|(gap, next)| next - gap[1]).filter(|&length| length > 0).collect();
        let lengths = || closed.iter().map(|gap| gap[1] - gap[0]);
        Self { open, closed_time: lengths().sum(), longest_wait: lengths().max().unwrap_or(0) as f64 }
    }

    /// The time that a unit of work takes on average, if it can be done at all. Work that is `unbroken` for so long
    /// leaves the rest of each stretch unused.
    pub(super) fn stretch(&self, unbroken: Option<f64>) -> Option<f64> {
        let usable = match unbroken.filter(|&length| length > 0.0 && self.closed_time > 0) {
            Some(length) => self.open.iter().map(|&open| (open as f64 / length).floor() * length).sum(),
            None => (WEEK - self.closed_time) as f64,
        };
        (usable > 0.0).then(|| WEEK as f64 / usable)
    }

    pub(super) fn longest_open(&self) -> i64 {
        self.open.iter().copied().max().unwrap_or(0)
    }
}
