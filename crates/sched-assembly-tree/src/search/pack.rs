//! Packing the machines of a full shop. Where load sets the makespan, the order hardly matters until near the end.
//! So the last operations stay, and the others are shared out by their lengths alone, with no need to time them.

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::Context;
use crate::plan::Solution;
use crate::shop::{Batch, NEVER};
use crate::timing::{Placed, Timeline};

/// The operations of a machine that one step looks at.
const SAMPLE: usize = 10;
/// What priced machine time counts for, beside overfilling.
const LOAD_WEIGHT: f64 = 0.7;
/// When a step gains nothing, its machine's weight rises by this, and all move this share back toward their prices.
const WEIGHT_STEP: f64 = 0.1;
const WEIGHT_DECAY: f64 = 0.02;

/// One operation to a mode, and perhaps another out of its way.
#[derive(Clone, Copy)]
struct Transfer {
    first: (u32, u32),
    second: Option<(u32, u32)>,
}

pub(super) struct Packer<'a> {
    context: Context<'a>,
    /// Of each mode: its length, and the step until which it may not be taken.
    lengths: Vec<Time>,
    tabu_until: Vec<u64>,
    step: u64,
    modes: Vec<u32>,
    /// Of each machine: its movable operations, by how much they overfill it, and the weight of that.
    members: Vec<Vec<u32>>,
    excess: Vec<Time>,
    weights: Vec<f64>,
    /// By when each machine and each operation must be done for what has been placed.
    closes: Vec<Time>,
    latest_ends: Vec<Time>,
}

impl<'a> Packer<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let (shop, machines) = (context.shop, context.shop.calendars.len());
        Self {
            context,
            lengths: (0..shop.operations.len()).flat_map(|op| shop.lengths(op)).collect(),
            tabu_until: vec![0; shop.modes.len()],
            step: 0,
            modes: vec![0; shop.operations.len()],
            members: vec![Vec::new(); machines],
            excess: vec![0; machines],
            weights: vec![1.0; machines],
            closes: vec![0; machines],
            latest_ends: vec![0; shop.operations.len()],
        }
    }

    /// A plan whose loads fit a makespan of `goal`, and which keeps what `plan` has running after `cut`. Its true
    /// cost may be more. `None` if no new packing was found in so many steps.
    pub(super) fn pack(
        &mut self,
        plan: &[Batch],
        [cut, goal]: [Time; 2],
        steps: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Solution> {
        let (shop, mut timeline) = (self.context.shop, Timeline::new(self.context.shop));
        let mut timed: Vec<(Batch, Placed)> = plan.iter().map(|&batch| (batch, timeline.place(shop, batch))).collect();
        timed.sort_by_key(|(_, placed)| placed.end);
        self.load(&timed, cut, goal);
        for step in 0..steps {
            let from = random.below(self.excess.len());
            let Some(full) = (from..self.excess.len()).chain(0..from).find(|&machine| self.excess[machine] > 0) else {
                return (step > 0).then(|| self.sequence(&timed, cut));
            };
            if !meter.step() {
                break;
            }
            self.relieve(full, random);
        }
        None
    }

    fn load(&mut self, timed: &[(Batch, Placed)], cut: Time, goal: Time) {
        let shop = self.context.shop;
        let mut opens = vec![NEVER; self.excess.len()];
        self.closes.fill(goal);
        self.latest_ends
            .iter_mut()
            .zip(&shop.operations)
            .for_each(|(end, op)| *end = goal.min(op.deadline).min(op.due));
        self.members.iter_mut().for_each(Vec::clear);
        self.excess.fill(0);
        self.weights.clone_from(&self.context.bounds.dual_prices);
        for &(batch, placed) in timed.iter().rev() {
            let (op, machine) = (batch.op as usize, shop.modes[batch.mode as usize].machine as usize);
            let length = self.lengths[batch.mode as usize] + placed.setup - shop.modes[batch.mode as usize].setup;
            (self.modes[op], opens[machine]) = (batch.mode, placed.start);
            if placed.end > cut {
                self.place_last(op, length);
            } else {
                self.members[machine].push(batch.op);
                self.excess[machine] += length;
            }
        }
        for (machine, excess) in self.excess.iter_mut().enumerate() {
            let closes = self.closes[machine].min(cut);
            *excess -= shop.open_time(machine, opens[machine].min(closes), closes);
        }
    }

    fn machine(&self, mode: u32) -> usize {
        self.context.shop.modes[mode as usize].machine as usize
    }

    /// What it costs to change the load of a machine that is overfilled by `excess`.
    #[inline]
    fn cost(&self, machine: usize, excess: Time, change: Time) -> f64 {
        self.weights[machine] * ((excess + change).max(0) - excess.max(0)) as f64
            + LOAD_WEIGHT * self.context.bounds.dual_prices[machine] * change as f64
    }

    fn open_modes(&self, op: u32) -> impl Iterator<Item = u32> {
        let modes = self.context.shop.operations[op as usize].modes.clone();
        modes
            .filter(move |&mode| self.tabu_until[mode] <= self.step && mode as u32 != self.modes[op as usize])
            .map(|mode| mode as u32)
    }

    fn sample(&self, machine: usize, random: &mut Random) -> &[u32] {
        let members = &self.members[machine];
        let first = random.below(members.len().saturating_sub(SAMPLE) + 1);
        &members[first..members.len().min(first + SAMPLE)]
    }

    /// Makes the best transfer off a machine, and makes that machine's excess weigh more if even that is no gain.
    fn relieve(&mut self, full: usize, random: &mut Random) {
        self.step += 1;
        let (mut least, mut best) = (f64::MAX, None);
        for &op in self.sample(full, random) {
            let freed = self.lengths[self.modes[op as usize] as usize];
            let relief = self.cost(full, self.excess[full], -freed);
            for mode in self.open_modes(op) {
                let (target, added) = (self.machine(mode), self.lengths[mode as usize]);
                let mut offer = |cost: f64, second| {
                    if cost < least {
                        (least, best) = (cost, Some(Transfer { first: (op, mode), second }));
                    }
                };
                offer(relief + self.cost(target, self.excess[target], added), None);
                for &other in self.sample(target, random) {
                    let change = added - self.lengths[self.modes[other as usize] as usize];
                    let so_far = relief + self.cost(target, self.excess[target], change);
                    for onward in self.open_modes(other) {
                        let last = self.machine(onward);
                        let excess = self.excess[last] - if last == full { freed } else { 0 };
                        offer(so_far + self.cost(last, excess, self.lengths[onward as usize]), Some((other, onward)));
                    }
                }
            }
        }
        if least >= 0.0 {
            for (weight, price) in self.weights.iter_mut().zip(&self.context.bounds.dual_prices) {
                *weight += WEIGHT_DECAY * (price - *weight);
            }
            self.weights[full] += WEIGHT_STEP;
        }
        for (op, mode) in best.into_iter().flat_map(|best| std::iter::once(best.first).chain(best.second)) {
            let left = std::mem::replace(&mut self.modes[op as usize], mode);
            let (from, to) = (self.machine(left), self.machine(mode));
            self.members[from].retain(|&member| member != op);
            let place = random.below(self.members[to].len() + 1);
            self.members[to].insert(place, op);
            self.excess[from] -= self.lengths[left as usize];
            self.excess[to] += self.lengths[mode as usize];
            self.tabu_until[left as usize] = self.step + 2 + random.below(8) as u64;
        }
    }

    /// Lists the operations from the end backward, with no needless wait: in a tree, each then opens up its predecessors.
    fn sequence(&mut self, timed: &[(Batch, Placed)], cut: Time) -> Solution {
        let (shop, heads) = (self.context.shop, &self.context.bounds.heads);
        let (graph, mut waiting) = (&shop.precedence, vec![0; self.modes.len()]);
        let (mut plan, mut queues) = (Vec::new(), vec![Vec::new(); self.excess.len()]);
        for &(batch, placed) in timed.iter().rev() {
            if placed.end > cut {
                plan.push(batch);
            } else {
                graph.before(batch.op as usize).iter().for_each(|&predecessor| waiting[predecessor as usize] += 1);
                queues[self.machine(self.modes[batch.op as usize])]
                    .extend((waiting[batch.op as usize] == 0).then_some(batch.op as usize));
            }
        }
        let next_on = |packer: &Self, queue: &[usize], machine: usize| {
            let rank = |(&op, place): (&usize, usize)| {
                (packer.latest_ends[op].min(packer.closes[machine]), heads[op], machine, place)
            };
            queue.iter().zip(0..).map(rank).max()
        };
        let mut nexts: Vec<_> = (0..queues.len()).map(|machine| next_on(self, &queues[machine], machine)).collect();
        while let Some((_, _, machine, place)) = nexts.iter().flatten().max().copied() {
            let op = queues[machine].swap_remove(place);
            plan.push(Batch::new(op, self.modes[op] as usize, shop.operations[op].quantity));
            self.place_last(op, self.lengths[self.modes[op] as usize]);
            nexts[machine] = next_on(self, &queues[machine], machine);
            for predecessor in graph.before(op).iter().map(|&predecessor| predecessor as usize) {
                waiting[predecessor] -= 1;
                if waiting[predecessor] == 0 {
                    let machine = self.machine(self.modes[predecessor]);
                    queues[machine].push(predecessor);
                    nexts[machine] = next_on(self, &queues[machine], machine);
                }
            }
        }
        plan.reverse();
        Solution::new(shop, plan)
    }

    /// Runs an operation as late as what was placed before it allows.
    fn place_last(&mut self, op: usize, length: Time) {
        let (shop, machine) = (self.context.shop, self.machine(self.modes[op]));
        let start = shop.latest_start(
            &shop.modes[self.modes[op] as usize],
            self.latest_ends[op].min(self.closes[machine]),
            length,
        );
        self.closes[machine] = start;
        for &predecessor in shop.precedence.before(op) {
            self.latest_ends[predecessor as usize] = start.min(self.latest_ends[predecessor as usize]);
        }
    }
}
