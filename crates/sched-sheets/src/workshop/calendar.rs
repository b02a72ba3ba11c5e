//! Turning weekly shifts into downtime, for as long as a plan can need.

use jiff::civil::DateTime;
use sched_assembly_tree::{Builder, Machine};
use sched_core::InputError;
use sched_core::toolkit::Calendar;

use super::explode::{milliseconds_between, seconds};
use super::{Choice, Shift, Workshop};

const DAY: i64 = 86_400_000;
const WEEK: i64 = 7 * DAY;
const MOST_WEEKS: f64 = 5200.0;
const MOST_WINDOWS: f64 = 5_000_000.0;
/// How much longer than the busiest machine's work the calendars last.
const MARGIN: f64 = 1.5;

/// A machine's closed hours in a week, in milliseconds from Monday.
struct Week {
    closed: Vec<[i64; 2]>,
    /// The time that a unit of work takes on average, and the longest that it can have to wait for a shift.
    stretch: f64,
    longest_wait: f64,
}

impl Week {
    fn new(shifts: &[&Shift]) -> Self {
        let mut open = if shifts.is_empty() { vec![[0, WEEK]] } else { Vec::new() };
        for (shift, day) in
            shifts.iter().flat_map(|shift| (0..7).filter(|&day| shift.days[day]).map(move |day| (shift, day as i64)))
        {
            let (from, to) = (
                day * DAY + shift.from * 1000,
                day * DAY + shift.to * 1000 + if shift.to > shift.from { 0 } else { DAY },
            );
            let to = to.max(from + DAY * i64::from(to == from));
            open.extend([[from.min(WEEK), to.min(WEEK)], [(from - WEEK).max(0), (to - WEEK).max(0)]]);
        }
        let edges: Vec<i64> = [0].into_iter().chain(Calendar::new(open).windows().flatten()).chain([WEEK]).collect();
        let closed: Vec<[i64; 2]> =
            edges.chunks_exact(2).map(|gap| [gap[0], gap[1]]).filter(|gap| gap[0] < gap[1]).collect();
        let lengths = || closed.iter().map(|gap| (gap[1] - gap[0]) as f64);
        Self {
            stretch: WEEK as f64 / (WEEK as f64 - lengths().sum::<f64>()),
            longest_wait: lengths().fold(0.0, f64::max),
            closed,
        }
    }
}

pub(super) struct Calendars {
    weeks: Vec<Week>,
}

/// How long the operations can take, closed hours included.
pub(super) struct Demand {
    /// For each machine, its even share of all that it can do.
    loads: Vec<f64>,
    pub(super) longest_lead: f64,
}

impl Demand {
    pub(super) fn new(machines: usize) -> Self {
        Self { loads: vec![0.0; machines], longest_lead: 0.0 }
    }

    /// Counts an operation, and returns how long it may take with its machines to itself.
    pub(super) fn add(&mut self, calendars: &Calendars, choices: &[Choice], quantity: u64) -> f64 {
        let mut longest: f64 = 0.0;
        for choice in choices {
            let week = &calendars.weeks[choice.machine];
            let length = (choice.setup as f64 + quantity as f64 * choice.unit_time as f64) * week.stretch;
            self.loads[choice.machine] += length / choices.len() as f64;
            longest = longest.max(length + week.longest_wait);
        }
        longest
    }
}

impl Calendars {
    pub(super) fn new(shop: &Workshop) -> Self {
        let mut shifts = vec![Vec::new(); shop.machines.list.len() + 1];
        shop.shifts.iter().for_each(|shift| shifts[shift.machine.map_or(0, |machine| machine + 1)].push(shift));
        Self { weeks: shifts[1..].iter().map(|own| Week::new(if own.is_empty() { &shifts[0] } else { own })).collect() }
    }

    /// Adds the machines with their downtime from `start` on, far enough for all the work to be done after `last`.
    pub(super) fn add_machines(
        &self,
        mut builder: Builder,
        shop: &Workshop,
        [start, last]: [DateTime; 2],
        demand: &Demand,
    ) -> Result<Builder, InputError> {
        let at = |date: DateTime| milliseconds_between(start, date).max(0);
        let mut stops = vec![Vec::new(); self.weeks.len() + 1];
        shop.downtime
            .iter()
            .for_each(|stop| stops[stop.machine.map_or(0, |machine| machine + 1)].push([at(stop.from), at(stop.to)]));
        let mut busiest = demand.loads.clone();
        busiest.sort_by(|a, b| b.total_cmp(a));
        // Work can queue at one bottleneck after another. Any downtime that the plan reaches delays it by its length.
        let mut needed =
            at(last) as f64 + MARGIN * (busiest.iter().take(2).sum::<f64>() + demand.longest_lead) + 2.0 * WEEK as f64;
        for [from, to] in Calendar::new(stops.concat()).windows() {
            needed += if (from as f64) < needed { (to - from) as f64 } else { 0.0 };
        }
        let (weeks, per_week) =
            ((needed / WEEK as f64).ceil(), self.weeks.iter().map(|week| week.closed.len() as f64).sum::<f64>());
        if per_week > 0.0 && (weeks > MOST_WEEKS || weeks * per_week > MOST_WINDOWS)
            || (stops[0].len() * self.weeks.len()) as f64 > MOST_WINDOWS
        {
            let cause = format!(
                "the calendars would have to cover {:.0} years, with more closed periods than are counted",
                weeks / 52.18
            );
            return Err(InputError::new("Shifts", cause, "check the dates, the quantities and the units of the times"));
        }
        let monday = -(i64::from(start.weekday().to_monday_zero_offset()) * DAY
            + milliseconds_between(start.start_of_day(), start));
        let horizon = (weeks as i64).saturating_mul(WEEK);
        for ((name, week), own) in shop.machines.list.iter().zip(&self.weeks).zip(&stops[1..]) {
            let mondays = (monday..horizon).step_by(WEEK as usize).take_while(|_| !week.closed.is_empty());
            let closed =
                mondays.flat_map(|monday| week.closed.iter().map(move |gap| gap.map(|edge| (monday + edge).max(0))));
            let windows = Calendar::new(closed.chain(stops[0].iter().chain(own).copied()).collect());
            builder = builder.machine(
                windows
                    .windows()
                    .fold(Machine::new(name), |machine, [from, to]| machine.downtime(seconds(from), seconds(to))),
            );
        }
        Ok(if per_week > 0.0 { builder.horizon(seconds(horizon)) } else { builder })
    }
}
