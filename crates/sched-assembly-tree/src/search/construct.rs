//! List scheduling: take the most urgent ready operation, and give it the machines that serve it best for their price.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sched_core::Time;
use sched_core::toolkit::Random;

use super::dispatch::Dispatcher;
use crate::bound::Bounds;
use crate::instance::Instance;
use crate::plan::Solution;
use crate::shop::{Batch, NEVER, Shop};
use crate::timing::{Timeline, balance};

/// The choices that make one construction differ from another.
#[derive(Clone, Copy, Debug)]
pub(super) struct DispatchParameters {
    /// How much being ready early counts for, against being urgent.
    eagerness: f64,
    /// How much priced machine time counts for, against ending early.
    machine_cost_weight: f64,
    /// An operation is split only if it has less slack than this many of its own lengths.
    split_slack: f64,
    /// Whether the ready operations of a product follow one another on a machine, to skip their setups.
    groups_products: bool,
    /// If given, machines take up operations as they fall free, and wait this many mean lengths for one on its way.
    patience: Option<f64>,
}

impl DispatchParameters {
    pub(super) const FIRST: Self =
        Self { eagerness: 1.0, machine_cost_weight: 1.0, split_slack: 1.0, groups_products: false, patience: None };

    /// With due times, a machine should not idle for work that is urgent but far off.
    pub(super) fn first_for(instance: &Instance) -> Self {
        Self { patience: instance.has_due_dates.then_some(0.1), ..Self::FIRST }
    }

    /// Parameters that keep about half of these choices.
    pub(super) fn varied(self, random: &mut Random) -> Self {
        let mut vary = |own: f64, choices: &[f64]| if random.chance(0.4) { own } else { random.pick(choices) };
        Self {
            eagerness: vary(self.eagerness, &[0.0, 0.1, 0.3, 0.6, 1.0, 2.0, 5.0, 30.0]),
            machine_cost_weight: vary(
                self.machine_cost_weight,
                &[0.0, 0.05, 0.15, 0.4, 1.0, 2.5, 6.0, 15.0, 40.0, 100.0, 400.0],
            ),
            split_slack: vary(self.split_slack, &[-1e9, 0.0, 0.5, 1.0, 3.0, 10.0, 1e9]),
            groups_products: random.chance(0.5),
            patience: random.pick(&[
                self.patience,
                self.patience,
                self.patience,
                None,
                Some(0.0),
                Some(0.1),
                Some(0.4),
            ]),
        }
    }
}

pub(super) struct Constructor<'a> {
    shop: &'a Shop,
    bounds: &'a Bounds,
    /// When each operation must start for the bound, the deadlines and the due times to be met.
    latest_starts: Vec<Time>,
}

impl<'a> Constructor<'a> {
    pub(super) fn new(shop: &'a Shop, bounds: &'a Bounds) -> Self {
        let mut constructor = Self { shop, bounds, latest_starts: Vec::new() };
        constructor.aim_at_due_times();
        constructor
    }

    pub(super) fn aim_at_due_times(&mut self) {
        self.aim(self.shop.operations.iter().map(|op| op.due).enumerate().filter(|&(_, due)| due < NEVER));
    }

    /// Sets the times by which some operations should end.
    pub(super) fn aim(&mut self, targets: impl Iterator<Item = (usize, Time)> + Clone) {
        let (shop, latest) = (self.shop, &mut self.latest_starts);
        let end = targets.clone().map(|target| target.1).fold(self.bounds.cost.makespan, Time::max);
        latest.clear();
        latest.extend(shop.operations.iter().map(|op| op.deadline.min(end)));
        targets.for_each(|(op, target)| latest[op] = latest[op].min(target));
        for op in shop.precedence.order().rev() {
            let successors = shop
                .precedence
                .after(op)
                .iter()
                .map(|&successor| latest[successor as usize] - shop.operations[op].wait);
            latest[op] = successors.fold(latest[op], Time::min) - self.bounds.lengths[op];
            if shop.operations[op].pin.is_some() {
                latest[op] = shop.operations[op].release;
            }
        }
    }

    pub(super) fn build(&self, parameters: DispatchParameters) -> Solution {
        let (shop, count) = (self.shop, self.shop.operations.len());
        let mut timeline = Timeline::new(shop);
        let mut waiting: Vec<usize> = (0..count).map(|op| shop.precedence.before(op).len()).collect();
        let mut newly_ready: Vec<usize> = (0..count).filter(|&op| waiting[op] == 0).collect();
        let n_products = || shop.modes.iter().map(|mode| mode.product as usize + 1).max().unwrap_or(0);
        let (mut queue, mut ready_by_product) =
            (BinaryHeap::new(), vec![Vec::new(); if parameters.groups_products { n_products() } else { 0 }]);
        let (mut plan, mut is_planned) = (Vec::with_capacity(count), vec![false; count]);
        let (mut batches, mut trial, mut delay) = (Vec::new(), Vec::new(), 0);
        let mean_length = self.bounds.lengths.iter().sum::<Time>() as f64 / count.max(1) as f64;
        let mut dispatcher =
            parameters.patience.map(|patience| Dispatcher::new(shop, (patience * mean_length) as Time));
        loop {
            for op in newly_ready.drain(..) {
                let rank = self.latest_starts[op] as f64 + parameters.eagerness * timeline.ready[op] as f64;
                match &mut dispatcher {
                    Some(dispatcher) => dispatcher.announce(op, timeline.ready[op]),
                    None => queue.push(Reverse((rank as i64, op))),
                }
                if parameters.groups_products {
                    ready_by_product[shop.modes_of(op)[0].product as usize].push(op);
                }
            }
            let follower = plan.last().and_then(|last: &Batch| {
                let mode = &shop.modes[last.mode as usize];
                let op = ready_by_product.get_mut(mode.product as usize)?.pop()?;
                (timeline.ready[op] <= timeline.machines[mode.machine as usize].free).then_some(op)
            });
            let next = follower.or_else(|| dispatcher.as_mut()?.next(shop, &timeline, &self.latest_starts));
            let Some(op) = next.or_else(|| queue.pop().map(|Reverse((_, op))| op)) else { break };
            if std::mem::replace(&mut is_planned[op], true) {
                continue;
            }
            self.choose_batches(op, parameters, delay, &timeline, [&mut batches, &mut trial]);
            batches.iter().for_each(|&batch| _ = timeline.place(shop, batch));
            plan.extend_from_slice(&batches);
            delay = delay.max(timeline.ends[op] - self.bounds.lengths[op] - self.latest_starts[op]);
            for next in shop.precedence.after(op).iter().map(|&next| next as usize) {
                waiting[next] -= 1;
                newly_ready.extend((waiting[next] == 0).then_some(next));
            }
        }
        Solution { cost: timeline.cost(shop), plan }
    }

    /// A plan that finishes one subtree after another. Local moves rarely change which of them goes first.
    pub(super) fn build_shuffled(&self, random: &mut Random) -> Solution {
        let parameters =
            DispatchParameters { machine_cost_weight: 0.0, split_slack: f64::MAX, ..DispatchParameters::FIRST };
        let (mut timeline, mut plan, mut batches, mut trial) =
            (Timeline::new(self.shop), Vec::new(), Vec::new(), Vec::new());
        for op in random_depth_first(self.shop, random) {
            self.choose_batches(op, parameters, 0, &timeline, [&mut batches, &mut trial]);
            batches.iter().for_each(|&batch| _ = timeline.place(self.shop, batch));
            plan.extend_from_slice(&batches);
        }
        Solution { cost: timeline.cost(self.shop), plan }
    }

    /// Leaves the operation's batches in `best`. `delay` is how far the plan has fallen behind the latest starts.
    fn choose_batches(
        &self,
        op: usize,
        parameters: DispatchParameters,
        delay: Time,
        timeline: &Timeline,
        [best, trial]: [&mut Vec<Batch>; 2],
    ) {
        let (shop, operation) = (self.shop, &self.shop.operations[op]);
        let cost_of = |batches: &[Batch]| {
            let (mut end, mut price) = (0, 0.0);
            for &batch in batches {
                let (placed, mode) = (timeline.peek(shop, batch), &shop.modes[batch.mode as usize]);
                end = placed.end.max(end);
                price += self.bounds.dual_prices[mode.machine as usize] * (placed.setup + mode.work(batch.size)) as f64;
            }
            (end as f64 + parameters.machine_cost_weight * price, end)
        };
        let whole = operation.modes.clone().map(|mode| Batch::new(op, mode, operation.quantity));
        let costed = whole.map(|batch| (cost_of(&[batch]), batch));
        let Some(((mut least, end), first)) = costed.min_by(|a, b| a.0.0.total_cmp(&b.0.0)) else { return };
        best.clear();
        best.push(first);
        let slack = self.latest_starts[op] + delay + self.bounds.lengths[op] - end;
        if !operation.can_split() || slack as f64 > parameters.split_slack * self.bounds.lengths[op] as f64 {
            return;
        }
        for mode in operation.modes.clone() {
            if best.iter().any(|batch| shop.modes[batch.mode as usize].machine == shop.modes[mode].machine) {
                continue;
            }
            if (best.len() as i64 + 1) * operation.min_batch > operation.quantity {
                break;
            }
            trial.clone_from(best);
            trial.push(Batch::new(op, mode, 0));
            balance(shop, timeline, trial);
            let (cost, _) = cost_of(trial);
            if cost < least {
                least = cost;
                std::mem::swap(best, trial);
            }
        }
    }
}

/// The least makespan of a few constructions, which stop at one that meets `goal`.
pub(crate) fn quick_makespan(shop: &Shop, bounds: &Bounds, goal: Time, random: &mut Random) -> Time {
    let constructor = Constructor::new(shop, bounds);
    let mut least = constructor.build(DispatchParameters::FIRST).cost.makespan;
    for _ in 0..24 {
        if least <= goal {
            break;
        }
        let found = if random.chance(0.5) {
            constructor.build_shuffled(random)
        } else {
            constructor.build(DispatchParameters::FIRST.varied(random))
        };
        least = least.min(found.cost.makespan);
    }
    least
}

/// The operations, with the subtrees of each fork one after another in a random order.
fn random_depth_first(shop: &Shop, random: &mut Random) -> Vec<usize> {
    let (graph, mut order, mut is_listed) = (&shop.precedence, Vec::new(), vec![false; shop.operations.len()]);
    let mut pending: Vec<(usize, bool)> =
        graph.order().filter(|&op| graph.after(op).is_empty()).map(|op| (op, false)).collect();
    random.shuffle(&mut pending);
    while let Some((op, has_predecessors_listed)) = pending.pop() {
        if has_predecessors_listed {
            is_listed[op] = true;
            order.push(op);
        } else if !is_listed[op] {
            pending.push((op, true));
            let first_predecessor = pending.len();
            pending.extend(graph.before(op).iter().map(|&predecessor| (predecessor as usize, false)));
            random.shuffle(&mut pending[first_predecessor..]);
        }
    }
    order
}
