//! A window that slides over a plan. What lies before it is timed forward and what lies after it backward, so a
//! change inside is judged at the cost of the window alone. The plan is listed stage by stage, or product by product,
//! so that a window holds tasks that can trade places.

use sched_core::Time;

use crate::plan::{Node, Timeline};
use crate::shop::Shop;

const NEVER: Time = Time::MAX / 4;

/// A machine's first task after the window.
#[derive(Clone, Copy)]
struct Handover {
    product: usize,
    /// When its part is ready and when its work must start, and the row of setups that it has now.
    ready: Time,
    latest_work: Time,
    row: usize,
}

const UNUSED: Handover = Handover { product: 0, ready: 0, latest_work: NEVER, row: 0 };

pub(super) struct Window<'a> {
    shop: &'a Shop,
    base: Timeline,
    trial: Timeline,
    /// For the rest of the plan to keep its makespan: each machine's handover, and each part's latest start.
    handovers: Vec<Handover>,
    latest_starts: Vec<[Time; 2]>,
    /// What each task overwrote in the backward pass; the plan's first is on top.
    overwritten: Vec<(Handover, Time)>,
    machines: Vec<usize>,
    /// Product and line of the parts in the window.
    parts: Vec<(usize, usize)>,
}

impl<'a> Window<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let (base, trial) = (Timeline::new(shop), Timeline::new(shop));
        Self {
            shop,
            base,
            trial,
            handovers: Vec::new(),
            latest_starts: Vec::new(),
            overwritten: Vec::new(),
            machines: Vec::new(),
            parts: Vec::new(),
        }
    }

    /// Lists the plan by `key(node, end)` as far as its machines' and parts' orders allow, and starts a sweep.
    pub(super) fn begin(&mut self, plan: &mut Vec<Node>, makespan: Time, key: impl Fn(Node, Time) -> Time) {
        let (shop, base, keys) = (self.shop, &mut self.base, &mut self.trial);
        base.reset();
        keys.reset();
        let timed = plan.iter().map(|&node| {
            let (product, mut before) = (node.product as usize, [(0, 0); 2]);
            node.tasks()
                .for_each(|(line, machine)| before[line] = (base.ready[product][line], base.machines[machine].row));
            let own = key(node, base.place(shop, node)[0]);
            let own = node
                .tasks()
                .fold(own, |own, (line, machine)| own.max(keys.ready[product][line]).max(keys.machines[machine].free));
            node.tasks()
                .for_each(|(line, machine)| (keys.ready[product][line], keys.machines[machine].free) = (own, own));
            (own, node, before)
        });
        let mut timed: Vec<_> = timed.collect();
        timed.sort_by_key(|entry| entry.0);
        (self.handovers, self.latest_starts) =
            (vec![UNUSED; shop.machines.len()], vec![[makespan; 2]; shop.routes.len()]);
        self.overwritten.clear();
        for &(_, node, before) in timed.iter().rev() {
            let product = node.product as usize;
            let latest_ends = node.tasks().map(|(line, machine)| {
                let next = &self.handovers[machine];
                self.latest_starts[product][line]
                    .min(next.latest_work - shop.machines[machine].setups.at(next.row + next.product))
            });
            let end = latest_ends.min().unwrap_or(NEVER);
            for (line, machine) in node.tasks() {
                let ((ready, row), latest_work) = (before[line], end - shop.machines[machine].times[product]);
                let handover =
                    std::mem::replace(&mut self.handovers[machine], Handover { product, ready, latest_work, row });
                let latest_start = latest_work - shop.machines[machine].setups.at(row + product);
                self.overwritten
                    .push((handover, std::mem::replace(&mut self.latest_starts[product][line], latest_start)));
            }
        }
        plan.clear();
        plan.extend(timed.into_iter().map(|entry| entry.1));
        self.base.reset();
    }

    /// Takes the next node of the rest into the window.
    pub(super) fn take_in(&mut self, node: Node) {
        for line in [1, 0].into_iter().filter(|&line| node.machines[line] != crate::plan::NONE) {
            if let Some(before) = self.overwritten.pop() {
                (self.handovers[node.machines[line] as usize], self.latest_starts[node.product as usize][line]) =
                    before;
            }
        }
    }

    /// Fixes the window's first node.
    pub(super) fn pass(&mut self, node: Node) {
        self.base.place(self.shop, node);
    }

    /// Notes what the window's nodes can touch.
    pub(super) fn open(&mut self, nodes: &[Node]) {
        let shop = self.shop;
        self.parts.clear();
        self.machines.clear();
        for (product, (line, machine)) in
            nodes.iter().flat_map(|node| node.tasks().map(|task| (node.product as usize, task)))
        {
            self.parts.push((product, line));
            if !self.machines.contains(&machine) {
                self.machines.extend(shop.stages[shop.machines[machine].stage].machines.clone());
            }
        }
        self.parts.sort_unstable();
        self.parts.dedup();
    }

    /// For `nodes` in the window's place: by how much the longest path through them exceeds the sweep's makespan;
    /// the same smoothed over the paths within `margin` of that; and their machine time.
    #[inline]
    pub(super) fn score(&mut self, nodes: &[Node], margin: Time) -> (Time, f64, Time) {
        let (shop, trial) = (self.shop, &mut self.trial);
        self.machines.iter().for_each(|&machine| trial.machines[machine] = self.base.machines[machine]);
        self.parts.iter().for_each(|&(product, _)| trial.ready[product] = self.base.ready[product]);
        let mut busy: Time = nodes.iter().map(|&node| trial.place(shop, node)[1]).sum();
        let power = |lateness: Time| ((lateness + margin).max(0) as f64).powi(4);
        let (mut worst, mut powers) = (-NEVER, power(0));
        let mut count = |lateness: Time| (worst, powers) = (worst.max(lateness), powers + power(lateness));
        for &machine in &self.machines {
            let (state, next) = (trial.machines[machine], &self.handovers[machine]);
            let setup =
                if next.latest_work == NEVER { 0 } else { shop.machines[machine].setups.at(state.row + next.product) };
            // A longer setup delays the next task even if its machine stands idle.
            let start = if setup > shop.machines[machine].setups.at(next.row + next.product) {
                state.free.max(next.ready)
            } else {
                state.free
            };
            count(start + setup - next.latest_work);
            busy += setup;
        }
        self.parts
            .iter()
            .for_each(|&(product, line)| count(trial.ready[product][line] - self.latest_starts[product][line]));
        (worst, powers.sqrt().sqrt(), busy)
    }

    pub(super) fn makespan(&mut self, plan: &[Node]) -> Time {
        self.trial.makespan(self.shop, plan)
    }
}
