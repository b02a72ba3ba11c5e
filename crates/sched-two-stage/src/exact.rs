//! Branch and bound over job orders. Two prefixes of the same jobs leave the same part loads, so one can dominate.

use std::collections::HashMap;

use sched_core::toolkit::{Meter, Outcome, Run};
use sched_core::{InputError, Method, Parameter, Problem, SolveError, Time};

use crate::shop::{Shop, State, assemble};
use crate::{Instance, bound, paper};

const MOST_JOBS: usize = 64;
const MOST_REMEMBERED: usize = 2_000_000;

pub(crate) const EXACT: Method<Instance> = Method::new(
    "exact",
    "branch and bound; quick up to about 15 jobs",
    &[
        Parameter::choice(
            "form",
            &["two-stage", "customer-order"],
            "`customer-order` picks the order as if assembly took no time",
        ),
        paper::BOUND_ROUNDS,
    ],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    if instance.shop.jobs() > MOST_JOBS {
        let cause = format!("`exact` takes at most {MOST_JOBS} jobs, and this has {}", instance.shop.jobs());
        return Err(InputError::new("", cause, "use the method `auto`").into());
    }
    let is_whole = run.settings().text("form") == "two-stage";
    let (shop, budget) =
        (if is_whole { instance.shop.clone() } else { instance.shop.without_assembly() }, run.limits(1000));
    let bound = bound::lower_bound(&instance.shop, run.settings().whole("bound-rounds"), || budget.is_over()).value;
    let (order, is_proved) = search(&shop, paper::beam_search(&shop, |_| 10, &budget), &mut budget.meter());
    let total = instance.shop.total(&order);
    run.found(instance.clock().decimal(total));
    Ok(instance.outcome(&order, if is_proved && is_whole { total } else { bound }))
}

/// The best order found, starting from `best`, and whether it is proved optimal.
pub(crate) fn search(shop: &Shop, best: Vec<usize>, meter: &mut Meter) -> (Vec<usize>, bool) {
    let mut search = Search {
        shop,
        by_part: (0..shop.part_machines)
            .map(|machine| shop.sorted_by(|job| shop.parts_of(job)[machine] as f64))
            .collect(),
        by_assembly: shop.sorted_by(|job| shop.assembly[job] as f64),
        branching: best.clone(),
        states: vec![State::new(shop); shop.jobs() + 1],
        prefix: Vec::new(),
        seen: HashMap::new(),
        remembered: 0,
        best_total: shop.total(&best),
        best,
        scratch: [Vec::new(), Vec::new()],
    };
    let is_proved = search.branch(0, meter);
    (search.best, is_proved)
}

struct Search<'a> {
    shop: &'a Shop,
    by_part: Vec<Vec<usize>>,
    by_assembly: Vec<usize>,
    branching: Vec<usize>,
    /// The state after each length of `prefix`.
    states: Vec<State>,
    prefix: Vec<usize>,
    /// For each set of jobs, the total and the free times of each prefix that was explored.
    seen: HashMap<u64, Vec<Time>>,
    remembered: usize,
    best: Vec<usize>,
    best_total: Time,
    scratch: [Vec<Time>; 2],
}

impl Search<'_> {
    /// Returns whether the budget let it finish.
    fn branch(&mut self, done: u64, meter: &mut Meter) -> bool {
        let depth = self.prefix.len();
        if depth == self.shop.jobs() {
            if self.states[depth].total < self.best_total {
                (self.best, self.best_total) = (self.prefix.clone(), self.states[depth].total);
            }
            return true;
        }
        if self.lower_bound(done) >= self.best_total || self.is_dominated(done) {
            return true;
        }
        for place in 0..self.branching.len() {
            let job = self.branching[place];
            if done >> job & 1 == 0 {
                let (earlier, later) = self.states.split_at_mut(depth + 1);
                later[0].clone_from(&earlier[depth]);
                later[0].append(self.shop, job);
                self.prefix.push(job);
                if !(meter.step() && self.branch(done | 1 << job, meter)) {
                    return false;
                }
                self.prefix.pop();
            }
        }
        true
    }

    /// The better of the part machines alone and the assembly machines alone. It also raises the free times to when
    /// the next jobs can be ready, which changes no schedule and lets more prefixes be compared.
    fn lower_bound(&mut self, done: u64) -> Time {
        let (shop, state, [ready, free]) = (self.shop, &mut self.states[self.prefix.len()], &mut self.scratch);
        let is_left = |job: &&usize| done >> **job & 1 == 0;
        ready.clear();
        ready.resize(shop.jobs() - self.prefix.len(), 0);
        for (machine, order) in self.by_part.iter().enumerate() {
            let mut load = state.loads[machine];
            for (ready, &job) in ready.iter_mut().zip(order.iter().filter(is_left)) {
                load += shop.parts_of(job)[machine];
                *ready = load.max(*ready);
            }
        }
        state.free.iter_mut().for_each(|free| *free = ready[0].max(*free));
        free.clone_from(&state.free);
        let lengths = self.by_assembly.iter().filter(is_left).map(|&job| shop.assembly[job]);
        let by_parts = ready.iter().sum::<Time>() + lengths.clone().sum::<Time>();
        state.total + by_parts.max(lengths.map(|length| assemble(free, 0, length)).sum())
    }

    /// An earlier prefix dominates if it is no worse even when its latest machine delays every job that is left.
    fn is_dominated(&mut self, done: u64) -> bool {
        let (state, left) = (&self.states[self.prefix.len()], (self.shop.jobs() - self.prefix.len()) as Time);
        let dominates = |other: &[Time]| {
            let delay = other[1..].iter().zip(&state.free).map(|(theirs, ours)| theirs - ours).fold(0, Time::max);
            other[0] + left * delay <= state.total
        };
        if self.seen.get(&done).is_some_and(|others| others.chunks(state.free.len() + 1).any(dominates)) {
            return true;
        }
        if self.remembered < MOST_REMEMBERED {
            self.remembered += 1;
            self.seen.entry(done).or_default().extend([state.total].iter().chain(&state.free));
        }
        false
    }
}
