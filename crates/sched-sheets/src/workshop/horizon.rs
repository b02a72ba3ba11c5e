//! How far the shifts must be written out for any sensible plan to fit.

use std::collections::HashMap;

use jiff::civil::DateTime;
use sched_core::InputError;
use sched_core::toolkit::{Calendar, Faults};

use super::Workshop;
use super::calendar::{Calendars, Hours, WEEK, Week};
use super::changeovers::Changeovers;
use super::explode::Job;
use super::model::{Choice, Days, Need, Step, Subject, shown};
use super::period::milliseconds_between;

const MOST_WEEKS: f64 = 5200.0;
const MOST_WINDOWS: f64 = 5_000_000.0;
/// How much longer than the busiest machine's work the calendars last.
const MARGIN: f64 = 1.5;

/// How long the jobs can take, closed hours included.
pub(super) struct Demand<'a> {
    shop: &'a Workshop,
    calendars: &'a Calendars<'a>,
    changeovers: &'a Changeovers,
    /// By a machine and the needs beside it.
    weeks: HashMap<(usize, Vec<Need>), Week>,
    /// For each machine and each resource, its even share of all that it can do.
    machine_loads: Vec<f64>,
    resource_loads: Vec<f64>,
    /// For each job so far, the longest that it may take from its release until its successors can start.
    leads: Vec<f64>,
    longest_stretch: f64,
    /// The last date of added hours that some job cannot do without.
    last_date: Option<DateTime>,
    /// The rows of Routings that have been refused.
    refused: Vec<u32>,
    pub(super) faults: Faults,
}

fn hours(milliseconds: f64) -> String {
    format!("{} h", shown(milliseconds / 3_600_000.0))
}

fn busiest_two(loads: &[f64]) -> f64 {
    let mut loads = loads.to_vec();
    loads.sort_by(|a, b| b.total_cmp(a));
    loads.iter().take(2).sum()
}

impl<'a> Demand<'a> {
    pub(super) fn new(shop: &'a Workshop, calendars: &'a Calendars<'a>, changeovers: &'a Changeovers) -> Self {
        Self {
            shop,
            calendars,
            changeovers,
            weeks: HashMap::new(),
            machine_loads: vec![0.0; shop.machines.len()],
            resource_loads: vec![0.0; shop.resources.len()],
            leads: Vec::new(),
            longest_stretch: 1.0,
            last_date: None,
            refused: Vec::new(),
            faults: Faults::default(),
        }
    }

    fn week(&mut self, machine: usize, needs: Vec<Need>) -> &Week {
        let calendars = self.calendars;
        self.weeks.entry((machine, needs)).or_insert_with_key(|(_, needs)| {
            let absences = needs.iter().flat_map(|need| calendars.resources[need.resource].short_of(need.amount));
            Week::new(calendars.machines[machine].short_of(1).chain(absences).collect())
        })
    }

    /// The time that a choice takes on average and the longest that it waits to start, or why no ordinary week fits it.
    fn length(&mut self, step: &Step, choice: &Choice, quantity: f64) -> Result<[f64; 2], String> {
        let (setup, work) = ((choice.setup + self.changeovers.longest(choice.machine)) as f64, choice.work(quantity));
        let unbroken = (step.may_pause == Some(false)).then_some(choice.setup as f64 + work);
        let (mut parts, name) = ([0.0; 2], self.shop.machine_name(choice.machine));
        let for_work: Vec<Need> = choice.needs.iter().copied().filter(|need| !need.is_setup_only).collect();
        let phases = if for_work.len() < choice.needs.len() && setup > 0.0 {
            vec![(setup, choice.needs.clone(), None), (work, for_work, unbroken)]
        } else {
            vec![(setup + work, for_work, unbroken)]
        };
        for (length, needs, unbroken) in phases {
            let week = self.week(choice.machine, needs);
            let stretch = week.stretch(unbroken).ok_or_else(|| match unbroken.filter(|_| week.longest_open() > 0) {
                Some(length) => format!(
                    "it takes {} on `{name}` without a pause, and the longest shift there is {}",
                    hours(length),
                    hours(week.longest_open() as f64)
                ),
                None => format!("`{name}` is never open while all that this step needs is in"),
            })?;
            // What may not pause can miss the one stretch of the week that is long enough.
            parts = [
                parts[0] + length * stretch,
                parts[1] + if unbroken.is_some() && stretch > 1.0 { WEEK as f64 } else { week.longest_wait },
            ];
            self.longest_stretch = self.longest_stretch.max(stretch);
        }
        Ok(parts)
    }

    /// Counts the next job, which is `pinned` to a machine or to none.
    pub(super) fn add(&mut self, job: &Job, pinned: Option<usize>) {
        let before = job.inputs.iter().map(|&input| self.leads[input]).fold(0.0, f64::max);
        let Some(step) = job.step(self.shop).filter(|_| job.is_planned()) else { return self.leads.push(before) };
        let choices: Vec<&Choice> =
            step.choices.iter().filter(|choice| pinned.is_none_or(|machine| machine == choice.machine)).collect();
        let (mut fitting, mut refusal) = (Vec::new(), None);
        for choice in choices {
            let hours = choice
                .needs
                .iter()
                .map(|need| &self.calendars.resources[need.resource])
                .chain([&self.calendars.machines[choice.machine]]);
            match (self.length(step, choice, job.quantity), hours.filter_map(Hours::last_date).max()) {
                (Ok(length), _) => fitting.push((choice, length)),
                (Err(cause), None) => refusal = Some((choice.row, cause)),
                (Err(_), last_date) => {
                    self.last_date = self.last_date.max(last_date);
                    fitting.push((choice, [0.0; 2]));
                }
            }
        }
        if let Some((row, cause)) =
            refusal.filter(|(row, _)| fitting.is_empty() && !self.faults.is_full() && !self.refused.contains(row))
        {
            let (column, remedy) = match step.may_pause {
                Some(false) => ("May pause", "let it pause, order less at once, or add a longer shift"),
                _ => ("Needs", "give them shifts that overlap"),
            };
            self.refused.push(row);
            self.faults.add(
                self.shop.place("Routings", column, row),
                format!("`{}` cannot be done: {cause}", job.id),
                remedy,
            );
        }
        let mut longest: f64 = 0.0;
        for &(choice, [length, wait]) in &fitting {
            let share = length / fitting.len() as f64;
            self.machine_loads[choice.machine] +=
                if self.shop.machines[choice.machine].is_unlimited { 0.0 } else { share };
            for need in &choice.needs {
                let (hours, setup) = (
                    &self.calendars.resources[need.resource],
                    (choice.setup + self.changeovers.longest(choice.machine)) as f64,
                );
                let held = if need.is_setup_only { setup / (setup + choice.work(job.quantity)).max(1.0) } else { 1.0 };
                // On average so many such batches can run at once, while any can.
                let present = hours.weekly_capacity()
                    / (WEEK - hours.short_of(1).map(|gap| gap[1] - gap[0]).sum::<i64>()).max(1) as f64;
                self.resource_loads[need.resource] += share * held / (present / need.amount as f64).floor().max(1.0);
            }
            longest = longest.max(length + wait);
        }
        self.leads.push(before + longest + step.wait.unwrap_or(0) as f64);
    }

    /// The time from `start` by which all the work can be done, if it begins by `last`; `None` if no week has closed hours.
    pub(super) fn horizon(&self, start: DateTime, last: DateTime) -> Result<Option<i64>, InputError> {
        let (shop, at) = (self.shop, |date: DateTime| milliseconds_between(start, date).max(0));
        // Work can queue at one bottleneck after another. Any downtime that the plan reaches delays it by its length.
        let work = busiest_two(&self.machine_loads)
            + busiest_two(&self.resource_loads)
            + self.leads.iter().copied().fold(0.0, f64::max);
        let mut needed =
            at(self.last_date.map_or(last, |date| date.max(last))) as f64 + MARGIN * work + 2.0 * WEEK as f64;
        let stops = Calendar::new(shop.downtime.iter().map(|stop| [at(stop.from), at(stop.to)]).collect());
        let absences = shop.shifts.iter().filter(|shift| shift.count.is_some()).filter_map(|shift| match shift.days {
            Days::Dates(dates) => Some([at(dates[0].into()), at(dates[1].at(23, 59, 59, 0))]),
            Days::Weekly(_) => None,
        });
        let holidays = Calendar::new(
            shop.holidays.iter().map(|holiday| [at(holiday.from), at(holiday.end())]).chain(absences).collect(),
        );
        // A holiday may take all of a week's open hours.
        let days_off = holidays.windows().map(|[from, to]| {
            (from, (to - from) as f64 + ((to - from) as f64 * self.longest_stretch).min(WEEK as f64))
        });
        let mut delays: Vec<(i64, f64)> =
            stops.windows().map(|[from, to]| (from, (to - from) as f64)).chain(days_off).collect();
        delays.sort_by_key(|delay| delay.0);
        delays.into_iter().for_each(|(from, delay)| needed += if (from as f64) < needed { delay } else { 0.0 });
        let weeks = (needed / WEEK as f64).ceil();
        let [per_week, dated] =
            [0, 1].map(|kind| self.calendars.all().map(|hours| hours.window_counts()[kind] as f64).sum::<f64>());
        let common =
            shop.downtime.iter().filter(|stop| stop.subject == Subject::Machines).count() * shop.machines.len();
        let once = dated
            + (common + shop.holidays.len() * self.calendars.all().filter(|hours| hours.has_shifts()).count()) as f64;
        if per_week > 0.0 && (weeks > MOST_WEEKS || weeks * per_week > MOST_WINDOWS) || once > MOST_WINDOWS {
            let cause = format!(
                "the calendars would have to cover {:.0} years, with more closed periods than are counted",
                weeks / 52.18
            );
            return Err(InputError::new("Shifts", cause, "check the dates, the quantities and the units of the times"));
        }
        Ok((per_week > 0.0).then(|| (weeks as i64).saturating_mul(WEEK)))
    }
}
