//! `auto`: anneals one product order, read in whichever of two ways suits the instance; then anneals single tasks,
//! since one order for all stages can exclude the optimum.

mod decoder;
mod orders;
mod tasks;
mod window;

use sched_core::toolkit::{Islands, Meter, Outcome, Run};
use sched_core::{Method, Problem, SolveError, Time};

use self::orders::OrderAnnealer;
use self::tasks::TaskAnnealer;
use crate::Instance;
use crate::bound::line_bounds;
use crate::plan::{Solution, Timeline, in_order, outcome, plan_of};
use crate::shop::Shop;

/// The share of the budget that goes to the product order, in a plain shop and in any other.
const PLAIN_ORDER_SHARE: f64 = 0.7;
const ORDER_SHARE: f64 = 0.35;

pub(crate) const AUTO: Method<Instance> =
    Method::new("auto", "our own solver: all cores, with a proved lower bound", &[], solve);

const ROUNDS: u32 = 20;

/// What every part of the search reads.
#[derive(Clone, Copy)]
struct Context<'a> {
    instance: &'a Instance,
    shop: &'a Shop,
    run: &'a Run<'a>,
    bound: Time,
    /// The mean length of a task on the heavier line, which sets the scale of temperatures.
    scale: f64,
    /// Whether every stage has machines that are all alike, and no setups. The order then decides nearly everything.
    is_plain: bool,
}

impl Context<'_> {
    /// Keeps `found` if it is better than `best`, and ends the search if it meets the bound.
    fn offer(&self, found: &Solution, best: &mut Solution, meter: &mut Meter) {
        if found.0 < best.0 {
            best.clone_from(found);
            self.run.found(self.instance.clock().decimal(best.0));
        }
        if best.0 <= self.bound {
            meter.settle();
        }
    }
}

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
    let context = Context { is_plain, instance, shop, run, bound, scale: f64::max(sum / count, 1.0) };
    // A line with much less to do follows whatever the other does.
    let lines = if (bounds[1 - heavier] as f64) < 0.7 * bound as f64 { vec![heavier] } else { vec![0, 1] };
    let mut islands = Islands::new(run, &budget, |island| {
        OrderAnnealer::new(context, order.clone(), &lines, best.clone(), run.random(island))
    });
    let mut goes_on = islands.round(0.03, OrderAnnealer::run);
    let share = if is_plain { PLAIN_ORDER_SHARE } else { ORDER_SHARE };
    OrderAnnealer::choose_reading(islands.states(), share);
    for round in 1..=ROUNDS {
        goes_on = goes_on && islands.round(share * f64::from(round) / f64::from(ROUNDS), OrderAnnealer::run);
        OrderAnnealer::follow_leader(islands.states());
    }
    let starts: Vec<Solution> = islands.finish().into_iter().map(OrderAnnealer::into_best).collect();
    best = starts.iter().min_by_key(|found| found.0).cloned().unwrap_or(best);
    if goes_on {
        let mut islands = Islands::new(run, &budget, |island| {
            TaskAnnealer::new(context, best.clone(), run.random(starts.len() + island))
        });
        for round in 1..=ROUNDS {
            if !islands.round(f64::from(round) / f64::from(ROUNDS), TaskAnnealer::run) {
                break;
            }
            TaskAnnealer::follow_leader(islands.states());
        }
        best = islands.finish().into_iter().map(TaskAnnealer::into_best).min_by_key(|found| found.0).unwrap_or(best);
    }
    Ok(outcome(instance, &best, bound))
}
