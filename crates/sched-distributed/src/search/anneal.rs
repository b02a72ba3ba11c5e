//! Annealing toward the least flow time with at most so many tardy products. Every plan passed through is offered to
//! the archive.

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::draws::{DRAWS, draws};
use super::hop::Hop;
use super::state::{Change, State, Tally};
use crate::archive::Archive;
use crate::shop::{Plan, Score, Shop};

/// The steps between two looks at the temperature.
pub(super) const BURST: u64 = 128;
/// How much machine time counts for, against the flow time that it would cost in a full shop.
const WORK_WEIGHT: f64 = 0.3;
/// See [`draws`]; in the mean of the jobs' least times.
const SPREAD: f64 = 0.45;
/// The places around a job in which another is looked for, to make room for it.
const NEAR: usize = 9;

#[derive(Clone, Copy, Default)]
pub(super) struct Aim {
    /// The number of tardy products aimed at, and the price in flow time of each beyond it.
    pub(super) cap: usize,
    pub(super) penalty: f64,
    /// A product that is tardy by less than this counts as nearly on time.
    pub(super) reach: f64,
    /// So many of the first products stay as they are.
    pub(super) kept: usize,
}

pub(super) struct Annealer<'a> {
    shop: &'a Shop,
    archive: Archive,
    /// The archive's least flow time for each number of tardy products.
    records: Vec<f64>,
    /// For each job, machines and times to draw from evenly: the quicker, the more often it is listed.
    draws: Vec<[(usize, Time); DRAWS]>,
    bound: Score,
    random: Random,
    state: State<'a>,
    pub(super) aim: Aim,
    /// The plan that came closest to having fewer tardy products than any: its number of them, and its least delay.
    closest: ((usize, f64), Plan),
}

impl<'a> Annealer<'a> {
    pub(super) fn new(shop: &'a Shop, plan: Plan, archive: Archive, bound: Score, random: Random) -> Self {
        let spread = SPREAD * shop.job_time();
        let draws = shop.options.iter().map(|options| draws(options, spread)).collect();
        let closest = ((usize::MAX, 0.0), plan.clone());
        let (state, aim) = (State::new(shop, plan), Aim::default());
        let mut annealer = Self { shop, archive, records: Vec::new(), draws, bound, random, state, aim, closest };
        annealer.note_records();
        annealer
    }

    pub(super) fn archive(&self) -> &Archive {
        &self.archive
    }

    pub(super) fn closest(&self) -> &Plan {
        &self.closest.1
    }

    /// When the last product of the present plan ends.
    pub(super) fn end(&self) -> f64 {
        self.state.total().end
    }

    pub(super) fn restart(&mut self, plan: Plan) {
        self.state = State::new(self.shop, plan);
    }

    pub(super) fn offer(&mut self, plan: &Plan) {
        if self.archive.offer(self.shop.score(plan), plan) {
            self.note_records();
        }
    }

    pub(super) fn merge(&mut self, archive: &Archive) {
        self.archive.merge(archive);
        self.note_records();
    }

    fn note_records(&mut self) {
        let record = |tardy: usize| self.archive.best_within(tardy).map_or(f64::MAX, |(score, _)| score.1 as f64);
        self.records = (0..=self.shop.products.len()).map(record).collect();
    }

    pub(super) fn burst(&mut self, temperature: f64, meter: &mut Meter) {
        for _ in 0..BURST {
            let allowed = temperature * self.random.exponential();
            if self.random.chance(0.45) {
                self.reorder(allowed)
            } else {
                self.reassign(allowed)
            };
        }
        if !self.archive.wants(self.bound) {
            meter.settle();
        }
    }

    /// What being over the cap costs. A product that is nearly on time costs less, which gives the search a slope.
    fn excess(&self, tally: &Tally) -> f64 {
        let nearness = 1.0 - (tally.nearest_miss / self.aim.reach).min(1.0);
        if tally.tardy > self.aim.cap {
            self.aim.penalty * ((tally.tardy - self.aim.cap) as f64 - 0.5 * nearness)
        } else {
            0.0
        }
    }

    /// Keeps the change that was made to the plan if it costs at most `allowed`.
    fn accepts(&mut self, change: &Change, allowed: f64) -> bool {
        let now = self.state.total();
        let allowed = allowed + self.excess(&now);
        let most = allowed - self.aim.penalty * now.tardy.saturating_sub(self.aim.cap + 2) as f64;
        let Some(trial) = self.state.trial(change, most) else { return false };
        if trial.flow < self.records[trial.tardy] {
            self.archive.offer(self.shop.score(&self.state.plan), &self.state.plan);
            self.note_records();
        }
        if (trial.tardy, trial.nearest_miss) < self.closest.0 {
            self.closest = ((trial.tardy, trial.nearest_miss), self.state.plan.clone());
        }
        let is_accepted = trial.flow - now.flow + self.excess(&trial) <= allowed;
        if is_accepted {
            self.state.commit(change);
        }
        is_accepted
    }

    fn reorder(&mut self, allowed: f64) -> Option<()> {
        let State { plan, tallies, .. } = &mut self.state;
        let due = |place: usize| self.shop.products[plan.order[place]].due as f64;
        let on_time = |place: usize| tallies[1..].partition_point(|tally| tally.end <= due(place));
        let hop = Hop::draw(self.aim.kept..plan.order.len(), on_time, &mut self.random)?;
        hop.apply(&mut plan.order);
        if !self.accepts(&Change { places: hop.places.clone(), loads_end: hop.places.end }, allowed) {
            hop.undo(&mut self.state.plan.order);
        }
        Some(())
    }

    fn job_at(&mut self, place: usize) -> Option<usize> {
        let jobs = &self.shop.products[self.state.plan.order[place]].jobs;
        (!jobs.is_empty()).then(|| jobs.start + self.random.below(jobs.len()))
    }

    fn draw(&mut self, job: usize) -> (usize, Time) {
        let bits = self.random.bits();
        if bits >> 59 == 0 { self.random.pick(&self.shop.options[job]) } else { self.draws[job][bits as usize % DRAWS] }
    }

    /// Mostly, the place of a nearby product and its job on this machine, other than `job`.
    #[inline]
    fn job_in_the_way(&mut self, place: usize, job: usize, machine: usize) -> Option<(usize, usize)> {
        let (bits, plan) = (self.random.bits(), &self.state.plan);
        let tries = if bits >> 61 < 6 { 4 } else { 0 };
        let places = (0..tries)
            .map(|turn| (place + ((((bits >> (8 * turn)) & 255) as usize * NEAR) >> 8)).wrapping_sub(NEAR / 2));
        places
            .filter(|&near| {
                (self.aim.kept..plan.order.len()).contains(&near) && self.state.uses(plan.order[near], machine)
            })
            .find_map(|near| {
                let mut jobs = self.shop.products[plan.order[near]].jobs.clone();
                let is_there = |&other: &usize| plan.choices[other].0 == machine && other != job;
                Some((near, if bits >> 40 & 1 == 0 { jobs.find(is_there) } else { jobs.rfind(is_there) }?))
            })
    }

    /// Gives a job another machine, mostly a quick one; and often moves a nearby job away from there.
    fn reassign(&mut self, allowed: f64) -> Option<()> {
        let count = self.state.plan.order.len();
        let free = count - self.aim.kept;
        let limit = self.random.below(free + free / 2).min(free - 1) + 1;
        let place = self.aim.kept + self.random.below(limit);
        let (product, job) = (self.state.plan.order[place], self.job_at(place)?);
        let new = Some(self.draw(job)).filter(|&new| new != self.state.plan.choices[job])?;
        let old = self.state.assign(product, job, new);
        let (mut change, mut partner) = (Change { places: place..place + 1, loads_end: count }, None);
        let mut more_work = ((new.1 - old.1) * (count - place) as Time) as f64;
        if let Some((near, other)) = self.job_in_the_way(place, job, new.0) {
            // Of three draws, the machine that was freed is preferred.
            let drawn = [(); 3].map(|()| self.draw(other));
            let rank = |choice: &(usize, Time)| u8::from(choice.0 != old.0) + u8::from(choice.0 == new.0);
            let (owner, onward) = (self.state.plan.order[near], drawn.into_iter().min_by_key(rank).unwrap_or(drawn[0]));
            let given_up = self.state.assign(owner, other, onward);
            more_work += ((onward.1 - given_up.1) * (count - near) as Time) as f64;
            (change.places, partner) = (place.min(near)..place.max(near) + 1, Some((owner, other, given_up)));
        }
        // Work that delays nothing now still takes room that later changes could use.
        let allowed = allowed - WORK_WEIGHT * more_work / self.shop.factories.len() as f64;
        if !self.accepts(&change, allowed) {
            for (product, job, choice) in partner.into_iter().chain([(product, job, old)]) {
                self.state.assign(product, job, choice);
            }
        }
        Some(())
    }
}
