//! A random change of machines: a job moves, mostly to a quick one, and often a nearby job makes room for it there.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::Random;

use super::draws::{DRAWS, draws};
use crate::shop::{Plan, Shop};

/// See [`draws`]; in the mean of the jobs' least times.
const SPREAD: f64 = 0.35;
/// The places around a job in which another is looked for, to make room for it.
const NEAR: usize = 9;
/// How often the job is one that adds to an overrun, if there is any.
const RELIEVING: f64 = 0.2;
const NO_JOB: u32 = u32::MAX;

/// A job's move from one machine and time to another.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) place: usize,
    pub(super) job: usize,
    pub(super) from: (usize, Time),
    pub(super) to: (usize, Time),
}

/// The second job leaves the machine that the first moves to. If none does, the second move changes nothing.
pub(super) struct Shift(pub(super) [Move; 2]);

impl Shift {
    #[inline]
    pub(super) fn places(&self) -> Range<usize> {
        let [first, second] = self.0.map(|step| step.place);
        first.min(second)..first.max(second) + 1
    }

    /// The machine time that it adds, with a weight for each place.
    #[inline]
    pub(super) fn more_work(&self, weight: impl Fn(usize) -> f64) -> f64 {
        self.0.iter().map(|step| (step.to.1 - step.from.1) as f64 * weight(step.place)).sum()
    }

    #[inline]
    pub(super) fn apply(&self, plan: &mut Plan) {
        self.0.iter().for_each(|step| plan.choices[step.job] = step.to);
    }
}

pub(super) struct Shifter<'a> {
    shop: &'a Shop,
    /// For each job, machines and times to draw from evenly: the quicker, the more often it is listed.
    draws: Vec<[(usize, Time); DRAWS]>,
    /// For each product and machine, one of its jobs there.
    holders: Vec<u32>,
    /// Places and machines that were lately seen to overrun.
    pub(super) overruns: Vec<(usize, usize)>,
}

impl<'a> Shifter<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let spread = SPREAD * shop.job_time();
        let draws = shop.options.iter().map(|options| draws(options, spread)).collect();
        Self { shop, draws, holders: vec![NO_JOB; shop.products.len() * shop.factories.len()], overruns: Vec::new() }
    }

    /// Turns to another plan.
    pub(super) fn follow(&mut self, plan: &Plan) {
        self.holders.fill(NO_JOB);
        self.overruns.clear();
        plan.order.iter().for_each(|&product| self.list_jobs(plan, product));
    }

    /// Takes note of a shift that the plan has had.
    #[inline]
    pub(super) fn note(&mut self, plan: &Plan, shift: &Shift) {
        for step in &shift.0 {
            let product = plan.order[step.place];
            self.holders[product * self.shop.factories.len() + step.from.0] = NO_JOB;
            self.list_jobs(plan, product);
        }
    }

    fn list_jobs(&mut self, plan: &Plan, product: usize) {
        for job in self.shop.products[product].jobs.clone() {
            self.holders[product * self.shop.factories.len() + plan.choices[job].0] = job as u32;
        }
    }

    #[inline]
    fn holder(&self, plan: &Plan, place: usize, machine: usize) -> u32 {
        self.holders[plan.order[place] * self.shop.factories.len() + machine]
    }

    /// Among the `free` places, and more often an early one.
    #[inline(always)]
    pub(super) fn draw(&self, plan: &Plan, free: Range<usize>, random: &mut Random) -> Option<Shift> {
        let (place, job) = if !self.overruns.is_empty() && random.chance(RELIEVING) {
            self.job_that_overruns(plan, free.start, random)?
        } else {
            let limit = random.below(free.len() + free.len() / 2).min(free.len() - 1) + 1;
            let place = free.start + random.below(limit);
            let jobs = &self.shop.products[plan.order[place]].jobs;
            (place, (!jobs.is_empty()).then(|| jobs.start + random.below(jobs.len()))?)
        };
        let (bits, from) = (random.bits(), plan.choices[job]);
        let drawn = |job: usize, turn: u32| self.draws[job][(bits >> (32 + 4 * turn)) as usize % DRAWS];
        let to = if bits >> 59 == 0 {
            random.pick(&self.shop.options[job])
        } else {
            drawn(job, 4 * u32::from(drawn(job, 0).0 == from.0))
        };
        if to.0 == from.0 {
            return None;
        }
        let first = Move { place, job, from, to };
        // Candidates are chosen by arithmetic, since a branch on them could not be predicted.
        let nearby = [0, 8, 16, 24].map(|byte| {
            let near = place + ((((bits >> byte) & 255) as usize * NEAR) >> 8);
            near.saturating_sub(NEAR / 2).max(free.start).min(free.end - 1)
        });
        let held =
            (0..4).fold(0_u32, |held, turn| held | u32::from(self.holder(plan, nearby[turn], to.0) != NO_JOB) << turn);
        if (held == 0) | (bits >> 52 & 3 == 0) {
            return Some(Shift([first, Move { from: to, ..first }]));
        }
        let place = nearby[held.trailing_zeros() as usize % 4];
        let job = self.holder(plan, place, to.0) as usize;
        // Of three draws, the machine that was freed is preferred.
        let rank =
            |turn: u32| 4 * (u32::from(drawn(job, turn).0 != from.0) + u32::from(drawn(job, turn).0 == to.0)) + turn;
        let onward = drawn(job, rank(1).min(rank(2)).min(rank(3)) % 4);
        Some(Shift([first, Move { place, job, from: plan.choices[job], to: onward }]))
    }

    /// A place from `first` on and its job, on a machine that overruns there or later.
    fn job_that_overruns(&self, plan: &Plan, first: usize, random: &mut Random) -> Option<(usize, usize)> {
        let (late, machine) = random.pick(&self.overruns);
        let reach = if random.chance(0.5) { late.saturating_sub(first) + 1 } else { 4 };
        let places = first..late.saturating_sub(random.below(reach)) + 1;
        let mut holders = places.map(|place| (place, self.holder(plan, place, machine)));
        holders.rfind(|&(_, job)| job != NO_JOB).map(|(place, job)| (place, job as usize))
    }
}
