//! A plan is a list of nodes, which machines follow. A node is one task; or a product's last task on each line, which
//! end together, and come after all its others.

use std::collections::HashMap;

use sched_core::toolkit::Outcome;
use sched_core::{Problem, Task, Time};

use crate::Instance;
use crate::shop::Shop;

/// In place of a machine, on the line where a node has no task.
pub(crate) const NONE: u32 = u32::MAX;

/// A product, and its machine on each line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub(crate) product: u32,
    pub(crate) machines: [u32; 2],
}

impl Node {
    #[inline]
    pub(crate) fn single(product: usize, line: usize, machine: usize) -> Self {
        let mut machines = [NONE; 2];
        machines[line] = machine as u32;
        Self { product: product as u32, machines }
    }

    /// Its tasks, as line and machine.
    #[inline]
    pub(crate) fn tasks(self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).filter(move |&line| self.machines[line] != NONE).map(move |line| (line, self.machines[line] as usize))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MachineState {
    pub(crate) free: Time,
    /// The row of setups for its next product.
    pub(crate) row: usize,
}

/// The machines and the products' parts, part of the way through a plan.
#[derive(Clone, Debug)]
pub(crate) struct Timeline {
    pub(crate) machines: Vec<MachineState>,
    pub(crate) ready: Vec<[Time; 2]>,
}

impl Timeline {
    pub(crate) fn new(shop: &Shop) -> Self {
        Self { machines: vec![MachineState::default(); shop.machines.len()], ready: vec![[0; 2]; shop.routes.len()] }
    }

    pub(crate) fn reset(&mut self) {
        self.machines.fill(MachineState::default());
        self.ready.fill([0; 2]);
    }

    /// The product's setup and work if it came next on the machine.
    #[inline(always)]
    pub(crate) fn length(&self, shop: &Shop, machine: usize, product: usize) -> Time {
        shop.machines[machine].setups.at(self.machines[machine].row + product) + shop.machines[machine].times[product]
    }

    /// Runs the node next. Returns its end, and the machine time that it takes.
    #[inline(always)]
    pub(crate) fn place(&mut self, shop: &Shop, node: Node) -> [Time; 2] {
        let (product, mut end, mut busy) = (node.product as usize, 0, 0);
        for (line, machine) in node.tasks() {
            let length = self.length(shop, machine, product);
            (end, busy) = (end.max(self.machines[machine].free.max(self.ready[product][line]) + length), busy + length);
        }
        for (line, machine) in node.tasks() {
            self.machines[machine] = MachineState { free: end, row: shop.machines[machine].row_after(product) };
            self.ready[product][line] = end;
        }
        [end, busy]
    }

    /// The stage's machine on which a part that is `ready` ends first, and that end. Each unit of machine time counts
    /// as `work_weight` quarters of a unit more.
    #[inline(always)]
    pub(crate) fn best_machine(
        &self,
        shop: &Shop,
        stage: usize,
        product: usize,
        ready: Time,
        work_weight: Time,
    ) -> (usize, Time) {
        let mut best = (Time::MAX, 0, 0);
        for machine in shop.stages[stage].machines.clone() {
            let length = self.length(shop, machine, product);
            let end = self.machines[machine].free.max(ready) + length;
            let key =
                if shop.machines[machine].times[product] < 0 { Time::MAX } else { 4 * end + work_weight * length };
            best = std::hint::select_unpredictable(key < best.0, (key, machine, end), best);
        }
        (best.1, best.2)
    }

    /// Runs a part through all but its last stage, each task on its best machine. Returns when it is ready for that.
    #[inline]
    fn lead_in(
        &mut self,
        shop: &Shop,
        product: usize,
        line: usize,
        work_weight: Time,
        record: &mut impl FnMut(Node),
    ) -> Time {
        let (route, mut ready) = (&shop.routes[product][line], 0);
        for &stage in &route[..route.len() - 1] {
            let machine;
            (machine, ready) = self.best_machine(shop, stage, product, ready, work_weight);
            self.machines[machine] = MachineState { free: ready, row: shop.machines[machine].row_after(product) };
            record(Node::single(product, line, machine));
        }
        ready
    }

    /// Runs the product through one line, as if there were no other. Returns its end.
    pub(crate) fn append_alone(&mut self, shop: &Shop, product: usize, line: usize, work_weight: Time) -> Time {
        let ready = self.lead_in(shop, product, line, work_weight, &mut drop);
        self.ready[product][line] = ready;
        let machine = self.best_machine(shop, shop.last_stage(product, line), product, ready, work_weight).0;
        self.place(shop, Node::single(product, line, machine))[0]
    }

    /// Runs the product through both lines, each task on its best machine. Returns its end.
    #[inline]
    pub(crate) fn append(
        &mut self,
        shop: &Shop,
        product: usize,
        work_weight: Time,
        mut record: impl FnMut(Node),
    ) -> Time {
        let mut last = Node { product: product as u32, machines: [NONE; 2] };
        for line in 0..2 {
            let ready = self.lead_in(shop, product, line, work_weight, &mut record);
            self.ready[product][line] = ready;
            last.machines[line] =
                self.best_machine(shop, shop.last_stage(product, line), product, ready, work_weight).0 as u32;
        }
        record(last);
        self.place(shop, last)[0]
    }

    /// Runs a whole plan from the start, and returns its makespan.
    pub(crate) fn makespan(&mut self, shop: &Shop, plan: &[Node]) -> Time {
        self.reset();
        plan.iter().map(|&node| self.place(shop, node)[0]).max().unwrap_or(0)
    }
}

/// A plan's makespan, and the plan.
pub(crate) type Solution = (Time, Vec<Node>);

/// One product order for all stages, each task on its best machine.
pub(crate) fn in_order(shop: &Shop, order: &[usize], work_weight: Time) -> Solution {
    let (mut timeline, mut plan) = (Timeline::new(shop), Vec::new());
    let ends = order.iter().map(|&product| timeline.append(shop, product, work_weight, |node| plan.push(node)));
    (ends.max().unwrap_or(0), plan)
}

pub(crate) fn outcome(instance: &Instance, (makespan, plan): &Solution, bound: Time) -> Outcome {
    Outcome::one(tasks_of(instance, plan), Some(instance.clock().decimal(bound)), *makespan <= bound)
}

/// A plan's tasks, by end.
pub fn tasks_of(instance: &Instance, plan: &[Node]) -> Vec<Task> {
    let (shop, clock, [products, machines]) = (&instance.shop, instance.clock(), instance.ids());
    let (mut timeline, mut timed) = (Timeline::new(shop), Vec::new());
    for &node in plan {
        let product = node.product as usize;
        let lengths: Vec<_> =
            node.tasks().map(|(_, machine)| (machine, timeline.length(shop, machine, product))).collect();
        let [end, _] = timeline.place(shop, node);
        timed.extend(lengths.into_iter().map(|(machine, length)| (end, length, product, machine)));
    }
    timed.sort_by_key(|task| task.0);
    let task = |(end, length, product, machine): (Time, Time, usize, usize)| {
        let task = Task::new(products[product], machines[machine], clock.decimal(end - length), clock.decimal(end));
        task.with_setup(clock.decimal(length - shop.machines[machine].times[product]))
    };
    timed.into_iter().map(task).collect()
}

/// The plan nearest to these tasks. What they lack comes last, on the first eligible machine.
pub fn plan_of(instance: &Instance, tasks: &[Task]) -> Vec<Node> {
    let shop = &instance.shop;
    let [products, machines] = instance.ids().map(|ids| ids.into_iter().zip(0..).collect::<HashMap<&str, usize>>());
    let mut sorted: Vec<&Task> = tasks.iter().collect();
    sorted.sort_by_key(|task| task.end);
    let known = sorted.into_iter().zip(0..).filter_map(|(task, rank)| {
        let (product, machine) = (*products.get(task.id.as_str())?, *machines.get(task.machine.as_str())?);
        (shop.machines[machine].times[product] >= 0)
            .then_some(((product, shop.machines[machine].stage), (rank, machine)))
    });
    let (known, mut ranked): (HashMap<_, _>, _) = (known.collect(), Vec::new());
    for (product, routes) in shop.routes.iter().enumerate() {
        let mut last = (0, Node { product: product as u32, machines: [NONE; 2] });
        for (line, route) in routes.iter().enumerate() {
            let mut rank = 0;
            for &stage in route {
                let missing = || (tasks.len(), shop.eligible(stage, product).next().unwrap_or(0));
                let (own_rank, machine) = known.get(&(product, stage)).copied().unwrap_or_else(missing);
                rank = own_rank.max(rank);
                ranked.push((rank, Node::single(product, line, machine)));
            }
            last.1.machines[line] = ranked.pop().map_or(NONE, |(_, node)| node.machines[line]);
            last.0 = rank.max(last.0);
        }
        ranked.push(last);
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, node)| node).collect()
}
