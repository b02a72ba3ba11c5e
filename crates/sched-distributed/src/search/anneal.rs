//! Annealing toward the least flow time with at most so many tardy products. Every plan passed through is offered to
//! the archive.

use sched_core::Time;
use sched_core::toolkit::{Cooling, Meter, Random};

use super::draws::{DRAWS, draws, select};
use super::state::{Change, State, Tally};
use crate::archive::Archive;
use crate::shop::{Plan, Score, Shop};

/// The last temperature, and the least with which a short search starts, in paces.
const COLD: f64 = 0.1;
const WARM: f64 = 0.15;
/// An opening cycle's steps for each product and decision, and a short search's for each decision.
const OPENING_STEPS: f64 = 100.0;
const FILLING_STEPS: f64 = 400.0;
/// How much machine time counts for, against the flow time that it would cost in a full shop.
const WORK_WEIGHT: f64 = 0.3;

/// The share of the budget in which each island cools once, toward one end of the front.
pub(super) const OPENING: f64 = 0.25;
/// The share by which the populations have cooled. Each has so many temperatures, and each member so many steps for
/// each product and decision.
pub(super) const BREEDING: f64 = 0.8;
const POPULATIONS: usize = 3;
const LEVELS: usize = 64;
const MEMBER_STEPS: f64 = 12.0;
const LEAST_MEMBERS: usize = 16;
const MOST_MEMBERS: usize = 1000;
const BURST: u64 = 128;
/// See [`draws`]; in the mean of the jobs' least times.
const SPREAD: f64 = 0.45;
/// The places around a job in which another is looked for, to make room for it.
const NEAR: usize = 9;

pub(super) struct Annealer<'a> {
    shop: &'a Shop,
    pub(super) archive: Archive,
    /// The archive's least flow time for each number of tardy products.
    records: Vec<f64>,
    /// For each job, machines and times to draw from evenly: the quicker, the more often it is listed.
    draws: Vec<[(usize, Time); DRAWS]>,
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
        let pace = (state.total().end / count as f64).max(1.0);
        let spread =
            SPREAD * shop.options.iter().map(|options| options[0].1 as f64).sum::<f64>() / shop.options.len() as f64;
        let steps = OPENING_STEPS * ((count + shop.options.len()) * count) as f64;
        let cooling = Cooling::new(pace * (count as f64).sqrt(), pace * COLD, steps).ending_at(OPENING);
        let penalty = pace * count as f64 * if wants_punctuality { 0.5 } else { 0.005 };
        Self {
            shop,
            archive,
            records: Vec::new(),
            draws: shop.options.iter().map(|options| draws(options, spread)).collect(),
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

    fn note_records(&mut self) {
        let record = |tardy: usize| self.archive.best_within(tardy).map_or(f64::MAX, |(score, _)| score.1 as f64);
        self.records = (0..=self.shop.products.len()).map(record).collect();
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
        self.note_records();
        while meter.take(BURST) {
            let (cycle, temperature) = (self.cooling.cycle(), self.cooling.temperature(meter));
            if self.cooling.cycle() > cycle && self.is_filling_in {
                self.aim();
                continue;
            }
            self.burst(temperature, meter);
        }
    }

    fn burst(&mut self, temperature: f64, meter: &mut Meter) {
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

    /// Cools whole populations, each aimed at one point of the front, if the rest of this round has room for some.
    /// The best plans often lie in a narrow valley that a single search seldom enters, and that selection can fill.
    pub(super) fn breed(&mut self, meter: &mut Meter) {
        let count = self.shop.products.len();
        let bursts =
            (MEMBER_STEPS * ((count + self.shop.options.len()) * count) as f64 / (LEVELS as u64 * BURST) as f64).ceil();
        let steps = meter.taken() as f64 / meter.used().max(1e-9) * (BREEDING - OPENING) / POPULATIONS as f64;
        let size = ((steps / (bursts * (LEVELS as u64 * BURST) as f64)) as usize).min(MOST_MEMBERS);
        self.note_records();
        for _ in 0..if size < LEAST_MEMBERS { 0 } else { POPULATIONS } {
            let point = self.random.below(self.archive.points().len());
            let ((tardy, _), plan) = self.archive.points()[point].clone();
            (self.cap, self.reach) = (tardy, 3.0 * self.pace);
            self.penalty = self.pace * count as f64 * if point == 0 { 0.25 } else { 0.08 };
            let shuffled = |_| State::new(self.shop, Plan { order: self.random.permutation(count), ..plan.clone() });
            let members = (0..size).map(shuffled).collect();
            if self.cool_together(members, bursts as u64, meter).is_none() {
                return;
            }
        }
    }

    /// Population annealing: at each fall in temperature, members are copied or dropped by their Boltzmann weights.
    /// `None` if the round ends first.
    fn cool_together(&mut self, mut members: Vec<State<'a>>, bursts: u64, meter: &mut Meter) -> Option<()> {
        let (hot, cold) = (0.4 * self.pace * (self.shop.products.len() as f64).sqrt(), self.pace * COLD);
        let temperature = |level: usize| hot * (cold / hot).powf(level as f64 / LEVELS as f64);
        for level in 0..LEVELS {
            for member in &mut members {
                meter.take(bursts * BURST).then_some(())?;
                std::mem::swap(&mut self.state, member);
                (0..bursts).for_each(|_| self.burst(temperature(level), meter));
                std::mem::swap(&mut self.state, member);
            }
            let energies: Vec<f64> =
                members.iter().map(|member| member.total().flow + self.excess(&member.total())).collect();
            select(
                &mut members,
                &energies,
                (1.0 / temperature(level + 1) - 1.0 / temperature(level)).max(0.0),
                &mut self.random,
            );
        }
        Some(())
    }

    /// What being over the cap costs. A product that is nearly on time costs less, which gives the search a slope.
    fn excess(&self, tally: &Tally) -> f64 {
        let nearness = 1.0 - (tally.nearest_miss / self.reach).min(1.0);
        if tally.tardy > self.cap { self.penalty * ((tally.tardy - self.cap) as f64 - 0.5 * nearness) } else { 0.0 }
    }

    /// Keeps the change that was made to the plan if it costs at most `allowed`.
    fn accepts(&mut self, change: &Change, allowed: f64) -> bool {
        let now = self.state.total();
        let allowed = allowed + self.excess(&now);
        let most = allowed - self.penalty * now.tardy.saturating_sub(self.cap + 2) as f64;
        let Some(trial) = self.state.trial(change, most) else { return false };
        if trial.flow < self.records[trial.tardy] {
            self.archive.offer(self.shop.score(&self.state.plan), &self.state.plan);
            self.note_records();
        }
        let is_accepted = trial.flow - now.flow + self.excess(&trial) <= allowed;
        if is_accepted {
            self.state.commit(change);
        }
        is_accepted
    }

    fn reorder(&mut self, allowed: f64) -> Option<()> {
        let (count, bits) = (self.state.plan.order.len(), self.random.bits());
        let from = self.random.below(count);
        let to = if bits & 0x1c == 0 {
            // To the last place where it is on time.
            let due = self.shop.products[self.state.plan.order[from]].due as f64;
            self.state.tallies[1..].partition_point(|tally| tally.end <= due).saturating_sub(1 + self.random.below(2))
        } else {
            let reach = 1 + self.random.below((3 << (bits >> 8).trailing_zeros().min(10)).min(count));
            if bits & 0x20 == 0 { from + reach } else { from.checked_sub(reach)? }
        };
        let changed = (to != from && to < count).then(|| from.min(to)..from.max(to) + 1)?;
        let change = |stretch: &mut [usize], is_forward: bool| match is_forward {
            _ if bits & 3 == 0 => stretch.swap(0, stretch.len() - 1),
            true => (1..stretch.len()).for_each(|at| stretch.swap(at - 1, at)),
            false => (1..stretch.len()).rev().for_each(|at| stretch.swap(at - 1, at)),
        };
        change(&mut self.state.plan.order[changed.clone()], from < to);
        if !self.accepts(&Change { places: changed.clone(), loads_end: changed.end }, allowed) {
            change(&mut self.state.plan.order[changed], from > to);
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
        places.filter(|&near| near < plan.order.len() && self.state.uses(plan.order[near], machine)).find_map(|near| {
            let mut jobs = self.shop.products[plan.order[near]].jobs.clone();
            let is_there = |&other: &usize| plan.choices[other].0 == machine && other != job;
            Some((near, if bits >> 40 & 1 == 0 { jobs.find(is_there) } else { jobs.rfind(is_there) }?))
        })
    }

    /// Gives a job another machine, mostly a quick one; and often moves a nearby job away from there.
    fn reassign(&mut self, allowed: f64) -> Option<()> {
        let count = self.state.plan.order.len();
        let limit = self.random.below(count + count / 2).min(count - 1) + 1;
        let place = self.random.below(limit);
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
