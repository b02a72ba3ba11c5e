//! Which search pursues which term, and for what share of the time.

use sched_core::toolkit::{Budget, Random};

use super::context::{Context, Goal};
use super::exact::{self, Objective};
use super::steady::OldPlan;
use super::tabu::TabuSearch;
use super::terms::Term;
use super::tuning::TUNING;
use super::{memetic, proof, start, window};
use crate::bound::Bounds;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::shop::{NEVER, Operation, Rule, Shop};

/// While a deadline is missed: the share of the budget for the memetic algorithm, and of the rest for annealing and,
/// before that, for the constraint engine.
const DEADLINE_SHARES: [f64; 3] = [0.3, 0.7, 0.3];
/// Where the memetic algorithm does not lower the makespan: the shares of the time for a first search, and of the rest
/// for the constraint engine.
const PROOF_SHARES: [f64; 2] = [0.05, 0.3];
/// In a steady replan, the share of the first goal's time in which only few operations move.
const STEADY_SHARE: f64 = 0.4;
/// A brief pass tries at most this many moves for each operation, and takes this share of a limit on steps.
const BRIEF_MOVES: u64 = 2000;
const BRIEF_STEPS: u64 = 4;

/// The share of the time that is kept for a term which does not rank first.
fn share(term: Term, shop: &Shop) -> f64 {
    match term {
        Term::Moved => 0.3,
        Term::Tardiness => 0.4,
        Term::Makespan => 0.03,
        Term::Setup if setups_vary(shop) => 0.05,
        Term::DueFirst => 0.01,
        Term::Setup | Term::Overrun => 0.0,
    }
}

fn setups_vary(shop: &Shop) -> bool {
    let differ = |op: usize| shop.modes_of(op).windows(2).any(|pair| pair[0].setup != pair[1].setup);
    let has_setups = shop.modes.iter().any(|mode| mode.setup > 0);
    shop.has(Rule::Changeovers)
        || has_setups
            && (shop.has(Rule::SharedSetups) || shop.has(Rule::Splitting) || (0..shop.operations.len()).any(differ))
}

fn is_spent(budget: &Budget) -> bool {
    budget.is_over() || budget.steps() == Some(0)
}

/// Each search has streams of its own, as has each of its islands.
fn streams(context: Context<'_>, search: usize) -> impl Fn(usize) -> Random + Sync {
    move |island| context.run.random(search << 16 | island)
}

pub(super) fn pursue(
    context: Context<'_>,
    terms: &[Term],
    old: Option<&OldPlan<'_>>,
    budget: &Budget,
    mut best: Solution,
) -> Solution {
    let (shop, whole_time) = (context.shop, budget.time_left());
    let shares: Vec<f64> = terms.iter().map(|&term| share(term, shop)).collect();
    for (rank, &term) in terms.iter().enumerate() {
        let is_settled = rank > 0
            && (best.cost.overrun > 0 || shares[rank] == 0.0 || old.is_some_and(|old| old.is_all_of(&best.plan)));
        if is_settled || is_spent(budget) || best.plan.is_empty() {
            continue;
        }
        // Shares are of the whole time, of which an earlier term that reached its bound has left more.
        let scale = whole_time.zip(budget.time_left()).map_or(1.0, |(whole, left)| whole.div_duration_f64(left));
        let most = (1.0 - scale * shares[rank + 1..].iter().sum::<f64>())
            .max(shares[rank] / shares[rank..].iter().sum::<f64>().max(0.01));
        let (held, own) = (&terms[..rank], budget.shortened(most.clamp(0.0, 1.0)));
        let anneal = |budget: &Budget, start| {
            exact::search(context, Objective { term, held, old }, budget, start, streams(context, 8 + rank))
        };
        best = match (held, term) {
            ([], Term::Tardiness | Term::Makespan) if old.is_some() => {
                let steady = anneal(&own.shortened(STEADY_SHARE), best);
                let free = lower_first(context, term, &own, steady.clone());
                let rank = |plan: &Solution| (plan.cost.overrun, term.value(plan.cost, 0));
                if rank(&free) < rank(&steady) { free } else { steady }
            }
            ([], Term::Tardiness | Term::Makespan) => lower_first(context, term, &own, best),
            ([Term::Tardiness], Term::Makespan) => shorten(context, &own, best),
            ([Term::Makespan], Term::Tardiness) => {
                let makespan = best.cost.makespan;
                let limited = |op: &mut Operation| op.deadline = op.deadline.min(makespan);
                on_variant(context, limited, best, |context, start| lessen_lateness(context, &own, start))
            }
            ([], Term::Setup) => anneal(&own, keep_deadlines(context, &own, best)),
            ([Term::Setup], _) => anneal(&own, best),
            _ => {
                let by_size = BRIEF_MOVES * best.plan.len() as u64 * context.steps_per_timing;
                let most_steps = budget.steps().map_or(by_size, |steps| by_size.min(steps.div_ceil(BRIEF_STEPS)));
                anneal(&budget.shortened((scale * 2.0 * shares[rank]).min(most)).capped(most_steps), best)
            }
        };
        tracing::debug!(?term, cost = ?best.cost, "pursued");
    }
    best
}

/// The free search for the term that ranks first.
fn lower_first(context: Context<'_>, term: Term, budget: &Budget, best: Solution) -> Solution {
    if term == Term::Tardiness {
        let best = construct(context, budget, best);
        proof::bound_split_shop(context, Goal::Lateness, budget, &best);
        return lessen_lateness(context, budget, keep_deadlines(context, budget, best));
    }
    let search = |context: Context<'_>, best: Solution| {
        let best = construct(context, budget, best);
        let best = keep_deadlines(context, budget, best);
        if best.cost.overrun == 0 {
            proof::bound_split_shop(context, Goal::Makespan, budget, &best);
        }
        shorten(context, budget, best)
    };
    match context.instance.has_due_dates {
        true => on_variant(context, |op| (op.due, op.weight) = (NEVER, 0), best, search),
        false => search(context, best),
    }
}

/// Searches a shop whose operations have other due times or deadlines.
fn on_variant(
    context: Context<'_>,
    change: impl Fn(&mut Operation),
    start: Solution,
    search: impl FnOnce(Context<'_>, Solution) -> Solution,
) -> Solution {
    let mut variant: Instance = context.instance.clone();
    variant.shop.operations.iter_mut().for_each(change);
    variant.has_due_dates = variant.shop.has_due_dates();
    let Ok(bounds) = Bounds::new(&variant) else { return start };
    let own = Context::new(&variant, &bounds, context.proved, context.run).announcing(Term::Makespan);
    Solution::new(context.shop, search(own, Solution::new(&variant.shop, start.plan)).plan)
}

fn construct(context: Context<'_>, budget: &Budget, best: Solution) -> Solution {
    let is_done = is_spent(budget) || context.has_reached(Goal::Makespan, best.cost);
    if is_done { best } else { start::best_construction(context, budget, best) }
}

fn keep_deadlines(context: Context<'_>, budget: &Budget, mut best: Solution) -> Solution {
    if best.cost.overrun > 0 && !is_spent(budget) {
        best = memetic::search(context, Goal::Lateness, budget, DEADLINE_SHARES[0], best, streams(context, 1));
    }
    if best.cost.overrun > 0 {
        best = proof::search(context, Goal::Lateness, &budget.shortened(DEADLINE_SHARES[2]), best, false);
    }
    if best.cost.overrun == 0 || is_spent(budget) || context.least().overrun > 0 {
        return best;
    }
    let budget = budget.shortened(DEADLINE_SHARES[1]);
    if window::suits(context.shop) {
        return window::search(context, &budget, best, streams(context, 2));
    }
    exact::search(context, Objective { term: Term::Overrun, held: &[], old: None }, &budget, best, streams(context, 2))
}

fn lessen_lateness(context: Context<'_>, budget: &Budget, mut best: Solution) -> Solution {
    let is_done = |best: &Solution| is_spent(budget) || context.has_reached(Goal::Lateness, best.cost);
    let exact_share = exact_share(context, budget);
    // It comes first, since smoothed paths soon give up orders that no exact move can bring back.
    if exact_share > 0.0 && !is_done(&best) {
        let objective = Objective { term: Term::Tardiness, held: &[], old: None };
        best = exact::search(context, objective, &budget.shortened(exact_share), best, streams(context, 5));
    }
    if exact_share < 1.0 && !is_done(&best) {
        best = memetic::search(context, Goal::Lateness, budget, 1.0, best, streams(context, 3));
    }
    best
}

/// The share of the search for lateness that goes to one long exact annealing. Smoothed paths do not see who waits
/// for a resource, but exact moves are too dear for a large shop, and a small one soon has enough of them.
fn exact_share(context: Context<'_>, budget: &Budget) -> f64 {
    let [least, most] = TUNING.exact.moves_per_operation;
    let moves = TUNING.steps_in(budget) / (context.steps_per_timing as f64 * context.shop.operations.len() as f64);
    let pays = context.shop.has(Rule::Resources) && moves >= least;
    if pays { (most / moves).min(1.0) } else { 0.0 }
}

/// Lowers the makespan, and lets no plan be later than the best.
fn shorten(context: Context<'_>, budget: &Budget, mut best: Solution) -> Solution {
    let is_done = |best: &Solution| is_spent(budget) || context.has_reached(Goal::Makespan, best.cost);
    let by_window = window::suits(context.shop) && !TabuSearch::suits(context.shop);
    if !by_window && best.cost.tardiness == 0 && !is_done(&best) {
        return memetic::search(context, Goal::Makespan, budget, 1.0, best, streams(context, 4));
    }
    let anneal = |budget: &Budget, best: Solution| match by_window {
        _ if is_done(&best) => best,
        true => window::search(context, budget, best, streams(context, 4)),
        false => {
            let objective = Objective { term: Term::Makespan, held: &[Term::Tardiness], old: None };
            exact::search(context, objective, budget, best, streams(context, 4))
        }
    };
    // A proof of the makespan is of use only once the lateness is proved.
    if proof::pays(context) && context.has_reached(Goal::Lateness, best.cost) {
        best = anneal(&budget.shortened(PROOF_SHARES[0]), best);
        best = proof::search(context, Goal::Makespan, &budget.shortened(PROOF_SHARES[1]), best, false);
    }
    anneal(budget, best)
}
