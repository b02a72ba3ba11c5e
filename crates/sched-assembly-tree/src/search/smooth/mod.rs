//! Simulated annealing on smoothed critical paths.
//!
//! Moves are those of van Laarhoven, Aarts and Lenstra (1992), a swap of neighbours on a machine, and a change of
//! machine. They are judged by a log-sum-exp smoothing (Nesterov 2005) of the longest paths to the late orders' ends,
//! each weighted by its order. So a move is worth the weight of the late orders whose critical paths it shortens, and
//! is charged for the paths that it makes nearly critical. The smoothing narrows as the temperature falls.

mod graph;
mod log_sum;
mod sweep;

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use self::graph::SmoothGraph;
use self::log_sum::{LOG_SUM, LOWEST, Log, NO_PATH, SOFTNESS, log_of};
use self::sweep::Acceptance;
use super::context::{Context, Goal};
use super::tuning::{Annealing, TUNING};
use crate::plan::Solution;
use crate::shop::{Rule, Shop};
use crate::timing::Timeline;

/// The heads are computed afresh once the smoothing width has shrunk to this share.
const RESCALE_AT: f64 = 0.9;
/// A machine that is hardly ever open counts as this much slower, and no more.
const MOST_SLOWNESS: f64 = 20.0;
/// The horizon is at most this many widths, so that no sum of paths overflows.
const MOST_WIDTHS: f64 = 1e13;
/// A sweep counts as one step for this many batches.
const BATCHES_PER_STEP: usize = 8;

pub(super) struct SmoothAnnealer<'a> {
    context: Context<'a>,
    goal: Goal,
    graph: SmoothGraph<'a>,
    timeline: Timeline,
    /// The operations at which paths end, each with the logarithm of its weight.
    targets: Vec<(usize, Log)>,
    /// For each operation, the paths to its end and the machine of one of its batches.
    heads: Vec<(Log, usize)>,
    ending: Vec<Log>,
    /// The ticks of a width of 1, and the present width in ticks; infinite while the graph has no times.
    unit_width: f64,
    width: f64,
    look_ahead: u32,
    current: Solution,
    best: Solution,
}

impl<'a> SmoothAnnealer<'a> {
    /// Whether its graph times this shop as it is. In any other it still finds valid plans, by estimates.
    pub(super) fn sees_all_of(shop: &Shop) -> bool {
        shop.has_only(&[Rule::Releases, Rule::DueTimes, Rule::Deadlines, Rule::FixedTimes, Rule::Loads])
    }

    pub(super) fn new(context: Context<'a>, goal: Goal, start: &Solution) -> Self {
        let (shop, count) = (context.shop, context.shop.operations.len());
        let targets = shop.operations.iter().enumerate().filter_map(|(index, op)| {
            let is_target = op.weight > 0 || op.deadline < shop.horizon || shop.precedence.after(index).is_empty();
            let weight = TUNING.order_weight * op.weight as f64 / context.mean_weight;
            is_target.then(|| (index, if op.weight > 0 { log_of(weight) } else { NO_PATH }))
        });
        let mut annealer = Self {
            context,
            goal,
            graph: SmoothGraph::new(shop, &context.bounds.dual_prices, &LOG_SUM),
            timeline: Timeline::new(shop),
            targets: targets.collect(),
            heads: vec![(0, 0); count],
            ending: vec![NO_PATH; count],
            unit_width: context.mean_length * if shop.has(Rule::Downtime) { TUNING.downtime_widening } else { 1.0 },
            width: f64::INFINITY,
            look_ahead: TUNING.look_ahead[usize::from(shop.has(Rule::SharedSetups))],
            current: start.clone(),
            best: start.clone(),
        };
        annealer.start_from(start);
        annealer
    }

    pub(super) fn start_from(&mut self, start: &Solution) {
        self.graph.load(&start.plan);
        self.timeline.evaluate(self.context.shop, start.plan.iter().copied());
        self.current.copy_from(start);
        self.best.copy_from(start);
        self.width = f64::INFINITY;
    }

    pub(super) fn current(&self) -> &Solution {
        &self.current
    }

    /// The best plan since [`start_from`](Self::start_from).
    pub(super) fn best(&self) -> &Solution {
        &self.best
    }

    pub(super) fn steps_per_sweep(&self) -> u64 {
        let timing = if self.context.shop.has_plant_rules { self.context.steps_per_timing } else { 0 };
        self.current.plan.len().div_ceil(BATCHES_PER_STEP) as u64 + timing
    }

    /// Anneals a plan in so many sweeps, or in what is left of the budget up to the share `until` if that is less.
    pub(super) fn improve(
        &mut self,
        plan: &mut Solution,
        annealing: &Annealing,
        (sweeps, until): (u64, f64),
        random: &mut Random,
        meter: &mut Meter,
    ) {
        let began = meter.used();
        self.start_from(plan);
        for sweep in 0..sweeps {
            let progress = (sweep as f64 / sweeps as f64).max((meter.used() - began) / (until - began));
            if meter.used() >= until || !self.sweep(annealing, progress, random, meter) {
                break;
            }
        }
        plan.copy_from(&self.best);
    }

    /// One sweep each way, at this share of the way from hot to cold. Returns whether there is reason to go on.
    pub(super) fn sweep(
        &mut self,
        annealing: &Annealing,
        progress: f64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> bool {
        if self.context.has_reached(self.goal, self.best.cost) || !meter.take(self.steps_per_sweep()) {
            return false;
        }
        let shop = self.context.shop;
        let [width, temperature] =
            [annealing.width, annealing.temperature].map(|[hot, cold]| hot * (cold / hot).powf(progress));
        self.narrow_to((width * self.unit_width).max(shop.horizon as f64 / MOST_WIDTHS));
        self.weigh_ends();
        // All paths to the makespan weigh 1 together, which the machines share.
        let share = if self.goal == Goal::Lateness { 1.0 } else { 1.0 / shop.calendars.len() as f64 };
        let acceptance = Acceptance {
            temperature: (share * temperature * self.context.mean_length / self.width) as f32,
            machine_cost: (share * TUNING.machine_cost / SOFTNESS) as f32,
            look_ahead: self.look_ahead,
        };
        self.graph.sweep(&self.ending, acceptance, random);
        self.graph.write_plan(&mut self.current.plan);
        self.current.cost = self.timeline.evaluate(shop, self.current.plan.iter().copied());
        if self.current.cost < self.best.cost {
            self.best.copy_from(&self.current);
        }
        true
    }

    fn narrow_to(&mut self, width: f64) {
        if width < RESCALE_AT * self.width {
            let (shop, span) = (self.context.shop, self.current.cost.makespan.max(1));
            let slowness = |machine: usize| (span as f64 / shop.open_time(machine, 0, span) as f64).min(MOST_SLOWNESS);
            let mean = (0..shop.calendars.len()).map(slowness).sum::<f64>() / shop.calendars.len() as f64;
            self.width = width;
            self.graph.rescale(|machine| SOFTNESS / width * slowness(machine) / mean, SOFTNESS / width / mean);
        }
    }

    /// Scales the paths that end at each target so that they sum to what a delay there costs.
    fn weigh_ends(&mut self) {
        let (shop, graph, log_sum) = (self.context.shop, &self.graph, &*LOG_SUM);
        self.targets.iter().for_each(|&(op, _)| self.heads[op].0 = NO_PATH);
        for (op, machine, paths) in graph.heads() {
            self.heads[op] = (log_sum.add(self.heads[op].0, paths), machine);
        }
        let all = self.targets.iter().fold(NO_PATH, |all, &(op, _)| log_sum.add(all, self.heads[op].0));
        let deadline_weight = log_of(TUNING.deadline_weight);
        // An order has at most the plan's length as slack, or the sweep could not tell the times of the others apart.
        let most_slack = self.targets.iter().map(|&(op, _)| self.heads[op].0).fold(-LOWEST, Log::max);
        for &(op, weight) in &self.targets {
            let (operation, (paths, machine)) = (&shop.operations[op], self.heads[op]);
            let end = graph.moment(machine, self.timeline.ends[op]);
            // The true end says how late it is, and a logistic curve turns that into the chance that a delay costs.
            let chance = |limit: Time| match limit < shop.horizon {
                true => -log_sum.add(0, graph.moment(machine, limit) - end),
                false => NO_PATH,
            };
            let cost = log_sum.add(weight + chance(operation.due), deadline_weight + chance(operation.deadline));
            self.ending[op] = match self.goal {
                Goal::Lateness => cost.max(-most_slack) - paths,
                Goal::Makespan => log_sum.add(-all, cost - paths),
            };
        }
    }
}
