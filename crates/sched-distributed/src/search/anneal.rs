//! Annealing toward the least flow time with at most so many tardy products. Every plan passed through is offered to
//! the archive.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::{Cooling, Meter, Random};

use super::state::{Shift, State, Tally};
use crate::archive::Archive;
use crate::shop::{Score, Shop};

/// The last temperature, and the least with which a short search starts, in paces.
const COLD: f64 = 0.1;
const WARM: f64 = 0.15;
/// An opening cycle's steps for each product and decision, and a short search's for each decision.
const OPENING_STEPS: f64 = 100.0;
const FILLING_STEPS: f64 = 400.0;
/// How much machine time counts for, against the flow time that it would cost in a full shop.
const WORK_WEIGHT: f64 = 0.1;

/// The share of the budget in which each island cools once, toward one end of the front.
pub(super) const OPENING: f64 = 0.4;
const BURST: u64 = 32;

pub(super) struct Annealer<'a> {
    shop: &'a Shop,
    pub(super) archive: Archive,
    bound: Score,
    random: Random,
    cooling: Cooling,
    state: State<'a>,
    is_filling_in: bool,
    /// The number of tardy products aimed at, and the price in flow time of each beyond it.
    cap: usize,
    penalty: f64,
    /// A product that is tardy by less than this counts as nearly on time.
    reach: f64,
    /// The mean time from one product to the next, which sets the scale of temperatures.
    pace: f64,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(shop: &'a Shop, archive: Archive, bound: Score, island: usize, random: Random) -> Self {
        let (count, points) = (shop.products.len(), archive.points());
        let wants_punctuality = island.is_multiple_of(2);
        let state = State::new(shop, points[if wants_punctuality { 0 } else { points.len() - 1 }].1.clone());
        let pace = (state.total().end as f64 / count as f64).max(1.0);
        let steps = OPENING_STEPS * ((count + shop.options.len()) * count) as f64;
        let cooling = Cooling::new(pace * (count as f64).sqrt(), pace * COLD, steps).ending_at(OPENING);
        let penalty = pace * count as f64 * if wants_punctuality { 0.5 } else { 0.005 };
        Self {
            shop,
            archive,
            bound,
            random,
            cooling,
            state,
            is_filling_in: false,
            cap: bound.0,
            penalty,
            reach: 3.0 * pace,
            pace,
        }
    }

    /// Takes in what all islands have found. From now on, each short cycle starts from a point of the archive.
    pub(super) fn fill_in(&mut self, archive: &Archive) {
        self.archive.merge(archive);
        if !std::mem::replace(&mut self.is_filling_in, true) {
            let steps = FILLING_STEPS * (self.shop.products.len() + self.shop.options.len()) as f64;
            self.cooling = Cooling::new(self.pace, self.pace * COLD, steps);
        }
    }

    fn aim(&mut self) {
        let (points, random, count) = (self.archive.points(), &mut self.random, self.shop.products.len() as f64);
        // The ends of the front are the hardest to reach, and improve their neighbours too.
        let anywhere = random.below(points.len());
        let ((tardy, _), plan) = &points[random.pick(&[0, points.len() - 1, anywhere])];
        self.cap = (tardy + random.pick(&[0, 0, 1, 2, 4])).saturating_sub(1).max(self.bound.0);
        self.penalty = self.pace * count * random.pick(&[0.02, 0.1, 0.3, 2.0]);
        self.reach = self.pace * random.pick(&[1.0, 3.0, 10.0]);
        self.cooling.reheat_to(self.pace * WARM * (2.0 * count).powf(random.unit()));
        self.state = State::new(self.shop, plan.clone());
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        while meter.take(BURST) {
            let (cycle, temperature) = (self.cooling.cycle(), self.cooling.temperature(meter));
            if self.cooling.cycle() > cycle && self.is_filling_in {
                self.aim();
                continue;
            }
            for _ in 0..BURST {
                let allowed = temperature * self.random.exponential();
                if self.random.chance(0.45) {
                    self.reorder(allowed)
                } else {
                    self.reassign(allowed)
                };
            }
            if !self.archive.wants(self.bound) {
                return meter.settle();
            }
        }
    }

    /// What being over the cap costs. A product that is nearly on time costs less, which gives the search a slope.
    fn excess(&self, tally: &Tally) -> f64 {
        let nearness = 1.0 - (tally.nearest_miss as f64 / self.reach).min(1.0);
        if tally.tardy > self.cap { self.penalty * ((tally.tardy - self.cap) as f64 - 0.5 * nearness) } else { 0.0 }
    }

    /// Keeps the change that was made to the plan if it costs at most `allowed`.
    fn accepts(&mut self, changed: Range<usize>, shifts: &[Shift], allowed: f64) -> bool {
        let now = self.state.total();
        let allowed = allowed + self.excess(&now);
        let most = allowed - self.penalty * now.tardy.saturating_sub(self.cap + 2) as f64;
        let Some(trial) = self.state.trial(changed.clone(), shifts, most as Time) else { return false };
        self.archive.offer((trial.tardy, trial.flow), &self.state.plan);
        let is_accepted = (trial.flow - now.flow) as f64 + self.excess(&trial) <= allowed;
        if is_accepted {
            self.state.commit(changed, shifts);
        }
        is_accepted
    }

    fn reorder(&mut self, allowed: f64) -> Option<()> {
        let (count, bits) = (self.state.plan.order.len(), self.random.bits());
        let from = self.random.below(count);
        let to = if bits & 0x1c == 0 {
            // To the last place where it is on time.
            let due = self.shop.products[self.state.plan.order[from]].due;
            self.state.tallies[1..].partition_point(|tally| tally.end <= due).saturating_sub(1 + self.random.below(2))
        } else {
            let reach = 1 + self.random.below((5 << (bits >> 8).trailing_zeros().min(10)).min(count));
            if bits & 0x20 == 0 { from + reach } else { from.checked_sub(reach)? }
        };
        let changed = (to != from && to < count).then(|| from.min(to)..from.max(to) + 1)?;
        let change = |stretch: &mut [usize], is_forward: bool| match is_forward {
            _ if bits & 3 == 0 => stretch.swap(0, stretch.len() - 1),
            true => stretch.rotate_left(1),
            false => stretch.rotate_right(1),
        };
        change(&mut self.state.plan.order[changed.clone()], from < to);
        if !self.accepts(changed.clone(), &[], allowed) {
            change(&mut self.state.plan.order[changed], from > to);
        }
        Some(())
    }

    fn job_at(&mut self, place: usize) -> Option<usize> {
        let jobs = &self.shop.products[self.state.plan.order[place]].jobs;
        (!jobs.is_empty()).then(|| jobs.start + self.random.below(jobs.len()))
    }

    /// Gives a job another machine, mostly a quick one; and often gives its old one to a nearby job from there.
    fn reassign(&mut self, allowed: f64) -> Option<()> {
        let count = self.state.plan.order.len();
        let limit = if self.random.chance(0.6) { self.random.below(count) + 1 } else { count };
        let place = self.random.below(limit);
        let job = self.job_at(place)?;
        let (options, old) = (&self.shop.options[job], self.state.plan.choices[job]);
        let among = (3 << self.random.bits().trailing_zeros().min(10)).min(options.len());
        let new = Some(options[self.random.below(among)]).filter(|&new| new != old)?;
        let (mut changed, mut shifts, mut partner) = (place..place + 1, [(old.0, -old.1), (new.0, new.1)], None);
        let mut more_work = ((new.1 - old.1) * (count - place) as Time) as f64;
        for _ in 0..if self.random.chance(0.7) { 12 } else { 0 } {
            let near = (place + self.random.below(13)).saturating_sub(6).min(count - 1);
            let Some(other) = self.job_at(near).filter(|&other| self.state.plan.choices[other].0 == new.0) else {
                continue;
            };
            let Some(&back) = self.shop.options[other].iter().find(|option| option.0 == old.0) else { continue };
            let given_up = std::mem::replace(&mut self.state.plan.choices[other], back);
            (shifts[0].1, shifts[1].1) = (shifts[0].1 + back.1, shifts[1].1 - given_up.1);
            more_work += ((back.1 - given_up.1) * (count - near) as Time) as f64;
            (changed, partner) = (place.min(near)..place.max(near) + 1, Some((other, given_up)));
            break;
        }
        self.state.plan.choices[job] = new;
        // Work that delays nothing now still takes room that later changes could use.
        let allowed = allowed - WORK_WEIGHT * more_work / self.shop.factories.len() as f64;
        if !self.accepts(changed, &shifts, allowed) {
            partner.into_iter().chain([(job, old)]).for_each(|(job, choice)| self.state.plan.choices[job] = choice);
        }
        Some(())
    }
}
