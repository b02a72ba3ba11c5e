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
use crate::shop::{Batch, Shop};

pub(crate) const LETSA: Method<Instance> = Method::new(
    "letsa",
    "backward critical-path heuristic, with load balancing under splitting",
    &[Parameter::choice("machines", &["all", "fastest"], "the eligible machines among which step S3 chooses")],
    solve,
);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let plan = plan(&instance.shop, run.settings().text("machines") == "fastest");
    Ok(match Bounds::announced(instance, run) {
        Ok(bounds) => Solution::new(&instance.shop, plan).outcome(instance, bounds.cost),
        Err(reason) => Outcome::Infeasible(reason),
    })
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

fn plan(shop: &Shop, only_fastest: bool) -> Vec<Batch> {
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
        let batches = if operation.can_split() {
            balanced_batches(shop, op)
        } else {
            let fastest = shop.modes_of(op).iter().map(|mode| mode.unit_time).min();
            let allowed =
                operation.modes.clone().filter(|&m| !only_fastest || Some(shop.modes[m].unit_time) == fastest);
            let whole = allowed.map(|mode| Batch::new(op, mode, operation.quantity));
            whole.min_by_key(|batch| slot(batch, &busy)[1]).into_iter().collect()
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

/// Load balancing: as many of the fastest machines as the least batch allows, each with a share that matches its speed.
fn balanced_batches(shop: &Shop, op: usize) -> Vec<Batch> {
    let operation = &shop.operations[op];
    let speed = |mode: usize| 1.0 / (shop.modes[mode].unit_time as f64).max(1e-9);
    let mut modes: Vec<usize> = operation.modes.clone().collect();
    modes.sort_by_key(|&mode| shop.modes[mode].unit_time);
    loop {
        let total_speed: f64 = modes.iter().map(|&mode| speed(mode)).sum();
        let share =
            |&mode: &usize| Batch::new(op, mode, (operation.quantity as f64 * speed(mode) / total_speed) as i64);
        let mut batches: Vec<Batch> = modes.iter().map(share).collect();
        batches[0].size += operation.quantity - batches.iter().map(|batch| batch.size).sum::<i64>();
        if batches.iter().all(|batch| batch.size >= operation.min_batch) {
            return batches;
        }
        modes.pop();
    }
}
