//! `auto`: builds one product order by beam search and anneals it, decoded in whichever of two ways suits the instance;
//! then anneals single tasks, since one order for all stages can exclude the optimum.

mod beam;
mod context;
mod decoder;
mod estimate;
mod orders;
mod tasks;
mod window;

use sched_core::toolkit::{Islands, Outcome, Run, follow_leader};
use sched_core::{Method, Problem, SolveError, Time};

use self::beam::Beams;
use self::context::Context;
use self::estimate::Estimator;
use self::orders::OrderAnnealer;
use self::tasks::TaskAnnealer;
use crate::Instance;
use crate::bound::line_bounds;
use crate::plan::{Solution, Timeline, in_order, outcome, plan_of};

/// The share that each search takes of the budget that those before it have left. A beam gains more from width than
/// annealing does from time; on plain stages there is no beam, and the order decides nearly everything.
const BEAM_SHARE: f64 = 0.4;
const PLAIN_ORDER_SHARE: f64 = 0.65;
const ORDER_SHARE: f64 = 0.25;
/// On plain stages, a line whose bound is below this share of the other's can follow whatever the other does, so the
/// order is evaluated without it.
const LIGHT: f64 = 0.5;

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, with a proved lower bound", &[], solve);

/// Islands follow their leader so many times in a search: seldom enough that they drift apart in between.
const ROUNDS: u32 = 20;

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, budget) = (&instance.shop, run.anytime_budget(instance.shop.task_count()));
    let bounds = line_bounds(shop);
    let (heavier, bound) = (usize::from(bounds[1] > bounds[0]), bounds[0].max(bounds[1]));
    run.proved(instance.clock().decimal(bound));
    let order = orders::first_order(shop, heavier);
    let warm = run
        .warm_start()
        .map(|plan| plan_of(instance, plan.tasks()))
        .map(|plan| (Timeline::new(shop).makespan(shop, &plan), plan));
    let mut best = warm.unwrap_or_else(|| in_order(shop, &order, 1));
    run.found(instance.clock().decimal(best.0));
    if best.0 <= bound || budget.is_over() {
        return Ok(outcome(instance, &best, bound));
    }
    let times = shop
        .machines
        .iter()
        .filter(|machine| machine.line == heavier)
        .flat_map(|m| m.eligible().map(|product| m.times[product]));
    let (sum, count) = times.fold((0.0, 0.0), |(sum, count), time| (sum + time as f64, count + 1.0));
    let is_plain = shop.stages.iter().all(|stage| stage.is_plain);
    let lines: &[usize] =
        if is_plain && (bounds[1 - heavier] as f64) < LIGHT * bound as f64 { &[heavier] } else { &[0, 1] };
    let context =
        Context { is_plain, instance, shop, run, budget: &budget, lines, bound, scale: f64::max(sum / count, 1.0) };
    let mut order = (order, 1);
    if !is_plain {
        let (estimator, best_last) = (Estimator::new(shop), orders::by_slope(shop, heavier));
        let beams = |island| {
            Beams::new(context, &estimator, &best_last, order.clone(), best.clone(), context.random(0, island))
        };
        let mut islands = Islands::new(run, &budget, beams);
        islands.round(BEAM_SHARE, Beams::run);
        let leader = islands.finish().into_iter().min_by_key(|island| island.best.0);
        (order, best) = leader.map_or((order, best), |leader| (leader.order, leader.best));
    }
    if context.goes_on(&best) {
        best = anneal_order(context, &order, best);
    }
    if context.goes_on(&best) {
        let create = |island| TaskAnnealer::new(context, best.clone(), context.random(2, island));
        let found = Islands::new(run, &budget, create).rounds(ROUNDS, 1.0, TaskAnnealer::run, follow_leader);
        best = least(found.into_iter().map(TaskAnnealer::into_best), best);
    }
    Ok(outcome(instance, &best, bound))
}

fn anneal_order(context: Context<'_>, order: &(Vec<usize>, Time), best: Solution) -> Solution {
    let create = |island| OrderAnnealer::new(context, order.clone(), best.clone(), context.random(1, island));
    let mut islands = Islands::new(context.run, context.budget, create);
    let share = if context.is_plain { PLAIN_ORDER_SHARE } else { ORDER_SHARE };
    islands.round(0.03, OrderAnnealer::run);
    OrderAnnealer::choose_decoding(islands.states(), share);
    let found = islands.rounds(ROUNDS, share, OrderAnnealer::run, follow_leader);
    least(found.into_iter().map(OrderAnnealer::into_best), best)
}

fn least(found: impl Iterator<Item = Solution>, otherwise: Solution) -> Solution {
    found.min_by_key(|found| found.0).unwrap_or(otherwise)
}
