//! Moves on the jobs' machines: an ejection chain of up to two jobs. One goes to another machine, mostly a quick one,
//! and often ejects a job of a nearby product from there.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::Random;

use crate::shop::{Plan, Shop};

/// The length of a job's table of machines.
const TABLE: usize = 16;
/// A machine is drawn about `e` times less often for each such share of a mean job that it is slower. Good plans use
/// little but the two or three quickest.
const SPREAD: f64 = 0.35;
/// How often any eligible machine is drawn instead, so that none is out of reach.
const ANY_MACHINE: f64 = 0.03;
/// How often the job is one that adds to an overrun, if there is any.
const REPAIR: f64 = 0.2;
/// How often a job is to be ejected. Loads are tight in a good plan, so a job alone seldom fits.
const EJECTION: f64 = 0.75;
/// The ejected job is among so many positions around the first; further away it would not make room in time.
const NEAR: usize = 9;
const NO_JOB: u32 = u32::MAX;

/// A job's move from one machine and time to another.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub(super) position: usize,
    job: usize,
    pub(super) from: (usize, Time),
    pub(super) to: (usize, Time),
}

/// The second job leaves the machine that the first moves to. If none does, the second transfer changes nothing.
pub(super) struct Reassignment(pub(super) [Transfer; 2]);

impl Reassignment {
    #[inline]
    pub(super) fn positions(&self) -> Range<usize> {
        let [first, second] = self.0.map(|transfer| transfer.position);
        first.min(second)..first.max(second) + 1
    }

    /// The machine time that it adds, with a weight for each position.
    #[inline]
    pub(super) fn added_work(&self, weight: impl Fn(usize) -> f64) -> f64 {
        self.0.iter().map(|transfer| (transfer.to.1 - transfer.from.1) as f64 * weight(transfer.position)).sum()
    }

    #[inline]
    pub(super) fn apply(&self, plan: &mut Plan) {
        self.0.iter().for_each(|transfer| plan.choices[transfer.job] = transfer.to);
    }
}

/// Draws the reassignments of one plan.
pub(super) struct Reassignments<'a> {
    shop: &'a Shop,
    /// For each job, machines and times to draw from evenly: the quicker, the more often it is listed.
    tables: Vec<[(usize, Time); TABLE]>,
    /// For each product and machine, one of its jobs there.
    jobs: Vec<u32>,
    /// Positions and machines that were lately seen to overrun.
    pub(super) overruns: Vec<(usize, usize)>,
}

impl<'a> Reassignments<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let spread = SPREAD * shop.job_time();
        let tables = shop.options.iter().map(|options| table(options, spread)).collect();
        Self { shop, tables, jobs: vec![NO_JOB; shop.products.len() * shop.factories.len()], overruns: Vec::new() }
    }

    /// Turns to another plan.
    pub(super) fn follow(&mut self, plan: &Plan) {
        self.jobs.fill(NO_JOB);
        self.overruns.clear();
        plan.order.iter().for_each(|&product| self.list_jobs(plan, product));
    }

    /// Takes note of a move that the plan has had.
    #[inline]
    pub(super) fn note(&mut self, plan: &Plan, reassignment: &Reassignment) {
        for transfer in &reassignment.0 {
            let product = plan.order[transfer.position];
            self.jobs[product * self.shop.factories.len() + transfer.from.0] = NO_JOB;
            self.list_jobs(plan, product);
        }
    }

    fn list_jobs(&mut self, plan: &Plan, product: usize) {
        for job in self.shop.products[product].jobs.clone() {
            self.jobs[product * self.shop.factories.len() + plan.choices[job].0] = job as u32;
        }
    }

    /// The position again, and a job of its product on this machine.
    #[inline]
    fn job_at(&self, plan: &Plan, position: usize, machine: usize) -> Option<(usize, usize)> {
        let job = self.jobs[plan.order[position] * self.shop.factories.len() + machine];
        (job != NO_JOB).then_some((position, job as usize))
    }

    /// Among the `free` positions, and more often an early one, since it delays more products.
    #[inline(always)]
    pub(super) fn draw(&self, plan: &Plan, free: Range<usize>, random: &mut Random) -> Option<Reassignment> {
        let (position, job) = if !self.overruns.is_empty() && random.chance(REPAIR) {
            self.job_that_overruns(plan, free.start, random)?
        } else {
            let reach = random.below(free.len() + free.len() / 2).min(free.len() - 1) + 1;
            let position = free.start + random.below(reach);
            let jobs = &self.shop.products[plan.order[position]].jobs;
            (position, (!jobs.is_empty()).then(|| jobs.start + random.below(jobs.len()))?)
        };
        let from = plan.choices[job];
        let options: &[_] = if random.chance(ANY_MACHINE) { &self.shop.options[job] } else { &self.tables[job] };
        let to = [random.pick(options), random.pick(options)].into_iter().find(|option| option.0 != from.0)?;
        let first = Transfer { position, job, from, to };
        let tries = if random.chance(EJECTION) { NEAR / 2 } else { 0 };
        let ejected = (0..tries).find_map(|_| {
            let near = (position + random.below(NEAR)).saturating_sub(NEAR / 2);
            self.job_at(plan, near.max(free.start).min(free.end - 1), to.0)
        });
        let Some((position, job)) = ejected else { return Some(Reassignment([first, Transfer { from: to, ..first }])) };
        // Of three draws, the machine that was freed is best, and the one that it is ejected from is worst.
        let rank = |option: &(usize, Time)| u8::from(option.0 != from.0) + u8::from(option.0 == to.0);
        let onward = (0..3).map(|_| random.pick(&self.tables[job])).min_by_key(rank)?;
        Some(Reassignment([first, Transfer { position, job, from: plan.choices[job], to: onward }]))
    }

    /// A position from `first` on and its job, on a machine that overruns there or later.
    fn job_that_overruns(&self, plan: &Plan, first: usize, random: &mut Random) -> Option<(usize, usize)> {
        let (late, machine) = random.pick(&self.overruns);
        let reach = if random.chance(0.5) { late.saturating_sub(first) + 1 } else { NEAR / 2 };
        (first..=late.saturating_sub(random.below(reach)))
            .rev()
            .find_map(|position| self.job_at(plan, position, machine))
    }
}

/// The weights are `(1 + x / 4)^-4`, which is near `exp(-x)` and the same on every platform.
fn table(options: &[(usize, Time)], spread: f64) -> [(usize, Time); TABLE] {
    let weight = |option: &(usize, Time)| (1.0 + (option.1 - options[0].1) as f64 / (4.0 * spread).max(1.0)).powi(-4);
    let total: f64 = options.iter().map(weight).sum();
    std::array::from_fn(|entry| {
        let mut rest = total * (entry as f64 + 0.5) / TABLE as f64;
        let is_drawn = |option: &&(usize, Time)| {
            rest -= weight(option);
            rest < 0.0
        };
        *options.iter().find(is_drawn).unwrap_or(&options[0])
    })
}
