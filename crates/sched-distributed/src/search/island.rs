//! One thread's search. It opens with one long annealing toward an end of the front. Each round then looks for fewer
//! tardy products, and solves subproblems along the front. It ends by quenching the points.
//!
//! Temperatures and penalties are in cycle times: the mean time from one product to the next.

use sched_core::toolkit::{Cooling, Meter, Random};

use super::annealing::{Annealing, PENALTY_UPDATE_INTERVAL};
use super::evaluator::Evaluator;
use super::feasibility::FeasibilitySearch;
use super::penalties::TardyLimit;
use super::reassignment::Reassignments;
use super::selection::{draw_subproblem, slope};
use crate::archive::Archive;
use crate::shop::{Plan, Score, Shop};

/// Shares of the budget. Both ends are short, since the subproblems between them find most of the front.
pub(super) const OPENING_ENDS: f64 = 0.07;
pub(super) const QUENCHING_STARTS: f64 = 0.9;
/// What the feasibility search may spend in vain in a round. Its last limit is nearly always out of reach.
const FEASIBILITY_SHARE: f64 = 0.003;
/// The most that one subproblem takes, so that a large instance still gets several.
const SUBPROBLEM_SHARE: f64 = 0.1;
/// Steps for each product and job. A subproblem starts from a good plan, and many short runs beat a few long ones.
const SUBPROBLEM_STEPS: f64 = 360.0;
const QUENCH_STEPS: f64 = 20.0;
/// The opening starts from a construction, so it has this many for each product, times those.
const OPENING_STEPS: f64 = 100.0;
/// The least first temperature of a subproblem, and its last. Little moves below that, but for a quench's last ticks.
const WARM: f64 = 0.15;
const COLD: f64 = 0.055;
const QUENCH_TEMPERATURE: f64 = 0.04;
/// The first temperature for a plan of the feasibility search, whose order ignores the flow time.
const REHEATED: f64 = 0.5;
/// The last share of a subproblem's cooling, in which it must become feasible.
const STRICT_SHARE: f64 = 0.3;
/// How often a subproblem fixes the start of its plan, and the most that it fixes. Early positions weigh most and are
/// the hardest to pack, so a run that is hot enough for the rest would spoil them.
const FIXING: f64 = 0.5;
const MOST_FIXED: f64 = 0.85;
/// How often a subproblem has no idle limits, and so may leave its start's pattern of waits.
const NO_IDLE_LIMITS: f64 = 0.35;
/// By how much the limits are tighter than the start's idle times. Mostly not at all: a tighter one is seldom met.
const IDLE_CUTS: [f64; 8] = [-0.1, 0.0, 0.0, 0.0, 0.0, 0.1, 0.1, 0.2];

pub(super) struct Island<'a> {
    shop: &'a Shop,
    pub(super) archive: Archive,
    reassignments: Reassignments<'a>,
    /// The run that the last round cut off.
    annealing: Option<Annealing<'a>>,
    feasibility: Option<FeasibilitySearch<'a>>,
    /// Whether the front's first plan is as the feasibility search left it.
    has_new_end: bool,
    /// Half of the islands open toward the fewest tardy products, and the others toward the least flow time.
    opens_punctually: bool,
    bound: Score,
    random: Random,
    cycle_time: f64,
}

impl<'a> Island<'a> {
    pub(super) fn new(shop: &'a Shop, archive: &Archive, bound: Score, number: usize, random: Random) -> Self {
        let end = archive.points().last().map_or(0, |(_, plan)| shop.score_and_end(plan).1);
        Self {
            shop,
            archive: archive.clone(),
            reassignments: Reassignments::new(shop),
            annealing: None,
            feasibility: None,
            has_new_end: false,
            opens_punctually: number.is_multiple_of(2),
            bound,
            random,
            cycle_time: (end as f64 / shop.products.len() as f64).max(1.0),
        }
    }

    pub(super) fn open(&mut self, meter: &mut Meter) {
        let (count, last) = (self.shop.products.len() as f64, self.archive.points().len() - 1);
        let (point, weight) = if self.opens_punctually { (0, 0.5) } else { (last, 0.005) };
        let limit = TardyLimit { most: self.bound.0, penalty: weight * self.delay_of_all() };
        let steps = OPENING_STEPS * count * self.decisions();
        let cooling =
            Cooling::new(self.cycle_time * count.sqrt(), self.cycle_time * 0.1, steps).ending_at(OPENING_ENDS);
        let mut annealing = self.plain_annealing(point, limit, cooling);
        while self.advance(&mut annealing, meter) {}
    }

    pub(super) fn fill_in(&mut self, meter: &mut Meter) {
        self.seek_fewer_tardy(meter);
        loop {
            let mut annealing = match self.annealing.take() {
                Some(annealing) => annealing,
                None if self.goes_on(meter, self.setup_steps()) => self.next_subproblem(meter),
                None => return,
            };
            self.reassignments.follow(&annealing.evaluator.plan);
            while annealing.cooling.cycle() == 0 {
                if !self.advance(&mut annealing, meter) {
                    self.annealing = Some(annealing);
                    return;
                }
            }
        }
    }

    /// Takes points down to the last tick of flow time. The other runs end too warm for that.
    pub(super) fn quench(&mut self, meter: &mut Meter) {
        let hot = QUENCH_TEMPERATURE * self.cycle_time;
        let cooling = Cooling::new(hot, hot / 8.0, QUENCH_STEPS * self.decisions());
        while self.goes_on(meter, self.setup_steps()) {
            let last = self.archive.points().len() - 1;
            let near = self.random.below(last + 1);
            // It may start from a neighbour, and allow one more tardy product, which finds the points that are missing.
            let point = (near + self.random.below(3)).saturating_sub(1).min(last);
            let most = self.archive.points()[near].0.0 + self.random.below(2);
            let limit = self.limit(most, 3.0);
            let mut annealing = self.plain_annealing(point, limit, cooling.starting_at(meter));
            while annealing.cooling.cycle() == 0 && self.advance(&mut annealing, meter) {}
        }
    }

    /// Looks for ever fewer tardy products, from where the last round left off, until that takes too long.
    fn seek_fewer_tardy(&mut self, meter: &mut Meter) {
        let mut until = meter.used() + FEASIBILITY_SHARE;
        while meter.used() < until && self.archive.points()[0].0.0 > self.bound.0 && meter.take(PENALTY_UPDATE_INTERVAL)
        {
            let ((fewest, _), plan) = &self.archive.points()[0];
            let search = match &mut self.feasibility {
                Some(search) if search.most_tardy() < *fewest => search,
                outdone => outdone.insert(FeasibilitySearch::new(self.shop, plan, &mut self.random)),
            };
            if let Some(plan) = search.advance(&mut self.reassignments, &mut self.random) {
                self.archive.offer(self.shop.score(plan), plan);
                (until, self.has_new_end) = (meter.used() + FEASIBILITY_SHARE, true);
            }
        }
    }

    /// Its parameters are drawn, since no one value suits all points and instances.
    fn next_subproblem(&mut self, meter: &Meter) -> Annealing<'a> {
        let count = self.shop.products.len();
        let (point, limit, hot, fixed) = if std::mem::take(&mut self.has_new_end) {
            (0, TardyLimit { most: self.archive.points()[0].0.0, penalty: 1e30 }, REHEATED, 0)
        } else {
            let (point, most) = draw_subproblem(&self.archive, &mut self.random);
            // From about what a tardy product is worth to nine times that.
            let strictness = 0.85 * 9_f64.powf(self.random.unit());
            let hot = WARM * (count as f64).powf(0.4 * self.random.unit());
            let fixed = if self.random.chance(FIXING) { MOST_FIXED * self.random.unit() } else { 0.0 };
            (point, self.limit(most, strictness), hot, (fixed * count as f64) as usize)
        };
        let plan = self.archive.points()[point].1.clone();
        let idle_limits = self.draw_idle_limits(&plan, fixed);
        let steps = SUBPROBLEM_STEPS * self.decisions() * (1.0 - fixed as f64 / count as f64).powi(2);
        let steps = steps.min(SUBPROBLEM_SHARE * meter.taken() as f64 / meter.used().max(1e-9));
        let cooling = Cooling::new(self.cycle_time * hot, self.cycle_time * COLD, steps);
        Annealing {
            shop: self.shop,
            evaluator: Evaluator::new(self.shop, plan, idle_limits),
            limit,
            free: fixed..count,
            cooling: cooling.starting_at(meter).ending_at(QUENCHING_STARTS),
            strict_below: self.cycle_time * COLD * (hot / COLD).powf(STRICT_SHARE),
        }
    }

    /// The plan's idle times less a cut, though none below that of the fixed start. The last positions may have no
    /// limit: a wait there delays few products, and so may be worth it.
    fn draw_idle_limits(&mut self, plan: &Plan, fixed: usize) -> Vec<f64> {
        let idles = self.shop.idles(plan);
        let (cut, least) = ((self.random.pick(&IDLE_CUTS) * self.cycle_time).round(), idles[fixed.saturating_sub(1)]);
        let share = if self.random.chance(NO_IDLE_LIMITS) { 0.0 } else { 0.4 + 1.2 * self.random.unit() };
        let limit = |(position, &idle): (usize, _)| match position < fixed {
            true => idle as f64,
            false => (idle as f64 - cut).max(least as f64),
        };
        idles.iter().enumerate().map(limit).take(fixed.max((share * idles.len() as f64) as usize)).collect()
    }

    /// One from a point of the archive, with nothing fixed and no idle limits.
    fn plain_annealing(&mut self, point: usize, limit: TardyLimit, cooling: Cooling) -> Annealing<'a> {
        let (shop, plan) = (self.shop, &self.archive.points()[point].1);
        self.reassignments.follow(plan);
        let evaluator = Evaluator::new(shop, plan.clone(), Vec::new());
        Annealing { shop, evaluator, limit, free: 0..plan.order.len(), cooling, strict_below: 0.0 }
    }

    /// Returns whether the budget allowed it.
    fn advance(&mut self, annealing: &mut Annealing<'_>, meter: &mut Meter) -> bool {
        let goes_on = self.goes_on(meter, PENALTY_UPDATE_INTERVAL);
        if goes_on {
            annealing.advance(&mut self.reassignments, &mut self.archive, &mut self.random, meter);
        }
        goes_on
    }

    /// Takes so many steps from the meter, unless they are spent or the bound is met.
    fn goes_on(&self, meter: &mut Meter, steps: u64) -> bool {
        if !self.archive.wants(self.bound) {
            meter.settle();
        }
        meter.take(steps)
    }

    /// Its penalty is so many times what a tardy product saves in flow time, which is something even on a flat front.
    fn limit(&self, most: usize, strictness: f64) -> TardyLimit {
        TardyLimit { most, penalty: strictness * (slope(&self.archive, most) + 0.03 * self.delay_of_all()) }
    }

    /// The flow time of delaying every product by a cycle time.
    fn delay_of_all(&self) -> f64 {
        self.cycle_time * self.shop.products.len() as f64
    }

    fn decisions(&self) -> f64 {
        (self.shop.products.len() + self.shop.options.len()) as f64
    }

    /// What setting up a run counts for.
    fn setup_steps(&self) -> u64 {
        self.shop.options.len() as u64 / 4 + 1
    }
}
