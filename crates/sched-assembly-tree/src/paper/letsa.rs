//! LETSA, the critical-path heuristic (section V, Algorithm 1).
//!
//! It plans backward from the end. That plan gives each machine's order, which is then run forward from time 0
//! around the downtime.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use sched_core::toolkit::{Outcome, Run};
use sched_core::{Method, Parameter, SolveError, Time};

use crate::Instance;
use crate::bound::Bounds;
use crate::plan::Solution;
use crate::shop::{Batch, Operation, Shop};
use crate::timing::first_time;

/// A split ends an operation sooner, but takes more setups and slower machines from the others. These are the prices
/// of that machine time, against time gained; the best depends on how full the shop is.
const MACHINE_TIME_PRICES: [f64; 4] = [1.0, 0.3, 0.1, 0.0];

pub(crate) const LETSA: Method<Instance> = Method::new(
    "letsa",
    "backward critical-path heuristic, with load balancing under splitting",
    &[Parameter::choice("machines", &["all", "fastest"], "the eligible machines among which step S3 chooses")],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    super::admit(instance, "letsa")?;
    let solution = solution(&instance.shop, run.settings().text("machines") == "fastest");
    Ok(match Bounds::announced(instance, run) {
        Ok(bounds) => solution.outcome(instance, bounds.cost),
        Err(reason) => Outcome::Infeasible(reason),
    })
}

/// The best of the plan with no split, and of those at each price. The paper does not say how it balances the load.
pub(super) fn solution(shop: &Shop, only_fastest: bool) -> Solution {
    let at = |price: Option<f64>| Solution::new(shop, plan(shop, only_fastest, price));
    let prices = MACHINE_TIME_PRICES.into_iter().filter(|_| shop.operations.iter().any(Operation::can_split));
    prices.map(|price| at(Some(price))).fold(at(None), |best, next| if next.cost < best.cost { next } else { best })
}

/// A machine's busy stretches, in time before the end of the plan. Touching stretches are joined.
#[derive(Clone, Default)]
struct Busy(BTreeMap<Time, Time>);

impl Busy {
    fn first_gap(&self, wanted: Time, length: Time) -> Time {
        let mut from = self.0.range(..=wanted).next_back().map_or(wanted, |(_, &to)| to.max(wanted));
        for (&next_from, &next_to) in self.0.range(wanted + 1..) {
            if from + length <= next_from {
                break;
            }
            from = next_to;
        }
        from
    }

    fn take(&mut self, from: Time, to: Time) {
        let to = self.0.remove(&to).unwrap_or(to);
        let joined = self.0.range(..=from).next_back().filter(|(_, to)| **to == from).map(|(&from, _)| from);
        self.0.insert(joined.unwrap_or(from), to);
    }
}

/// With no price, nothing is split.
fn plan(shop: &Shop, only_fastest: bool, price: Option<f64>) -> Vec<Batch> {
    let (graph, count) = (&shop.precedence, shop.operations.len());
    let mut path = vec![0; count];
    for op in graph.order() {
        let below = graph.before(op).iter().map(|&predecessor| path[predecessor as usize]).max().unwrap_or(0);
        path[op] = below + shop.lengths(op).max().unwrap_or(0);
    }
    let mut waiting: Vec<usize> = (0..count).map(|op| graph.after(op).len()).collect();
    let mut feasible: BinaryHeap<_> =
        (0..count).filter(|&op| waiting[op] == 0).map(|op| (path[op], Reverse(op))).collect();
    let (mut busy, mut needed_at) = (vec![Busy::default(); shop.calendars.len()], vec![0; count]);
    let mut placed = Vec::new();
    while let Some((_, Reverse(op))) = feasible.pop() {
        let slot = |batch: &Batch, busy: &[Busy]| {
            let mode = &shop.modes[batch.mode as usize];
            let length = mode.setup + mode.work(batch.size);
            let from = busy[mode.machine as usize].first_gap(needed_at[op], length);
            [from, from + length]
        };
        let operation = &shop.operations[op];
        let fastest = shop.modes_of(op).iter().map(|mode| mode.unit_time).min();
        let allowed = operation.modes.clone().filter(|&m| !only_fastest || Some(shop.modes[m].unit_time) == fastest);
        let mut wholes: Vec<_> = allowed
            .map(|mode| Batch::new(op, mode, operation.quantity))
            .map(|whole| (slot(&whole, &busy), whole))
            .collect();
        wholes.sort_by_key(|(slot, _)| slot[1]);
        let batches = match price.filter(|_| operation.can_split()) {
            Some(price) => split(shop, &wholes, price),
            None => vec![wholes[0].1],
        };
        let mut start = 0;
        for batch in batches {
            let [from, to] = slot(&batch, &busy);
            busy[shop.modes[batch.mode as usize].machine as usize].take(from, to);
            placed.push(([to, from], batch));
            start = to.max(start);
        }
        for predecessor in graph.before(op).iter().map(|&predecessor| predecessor as usize) {
            needed_at[predecessor] = needed_at[predecessor].max(start);
            waiting[predecessor] -= 1;
            feasible.extend((waiting[predecessor] == 0).then_some((path[predecessor], Reverse(predecessor))));
        }
    }
    placed.sort_by_key(|&(slot, _)| slot);
    placed.into_iter().rev().map(|(_, batch)| batch).collect()
}

/// The slot in which a machine could make the whole operation, and that batch.
type Whole = ([Time; 2], Batch);

/// Load balancing: starting with the best machine, each other joins if the time that it gains is worth its price.
fn split(shop: &Shop, wholes: &[Whole], price: f64) -> Vec<Batch> {
    let cost = |end: Time, batches: &[Batch]| {
        let length = |batch: &Batch| {
            let mode = &shop.modes[batch.mode as usize];
            (mode.setup + mode.work(batch.size)) as f64
        };
        end as f64 + price * batches.iter().map(length).sum::<f64>()
    };
    let (mut joined, mut best) = (vec![wholes[0]], vec![wholes[0].1]);
    let mut least = cost(wholes[0].0[1], &best);
    for &whole in &wholes[1..] {
        joined.push(whole);
        match balanced(shop, &joined).filter(|(end, batches)| cost(*end, batches) < least) {
            Some((end, batches)) => (least, best) = (cost(end, &batches), batches),
            None => _ = joined.pop(),
        }
    }
    best
}

/// The earliest end of the operation on all of these machines, and their batches; `None` if one would be too small.
fn balanced(shop: &Shop, wholes: &[Whole]) -> Option<(Time, Vec<Batch>)> {
    let ([_, alone], Batch { op, size: quantity, .. }) = wholes[0];
    let by = |end: Time| {
        wholes.iter().scan(quantity, move |rest, &([from, _], whole)| {
            let mode = &shop.modes[whole.mode as usize];
            let size = mode.units_within(end - from - mode.setup, *rest);
            *rest -= size;
            Some(Batch { size, ..whole })
        })
    };
    let end = first_time(0, alone, |end| by(end).map(|batch| batch.size).sum::<i64>() == quantity);
    by(end).all(|batch| batch.size >= shop.operations[op as usize].min_batch).then(|| (end, by(end).collect()))
}
