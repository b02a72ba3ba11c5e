//! A plan's disjunctive graph with smoothed heads and tails, which are computed a batch at a time in either direction.
//!
//! The graph only ranks moves. It sees a machine with downtime as one that is evenly slower. A skipped setup or a
//! changeover is a lag between two batches, and so is a wait or the overlap of transfer lots. It does not see resources.

use sched_core::Time;
use sched_core::toolkit::Random;

use super::log_sum::{Log, LogSum, NO_PATH};
use crate::shop::{Batch, NO_FAMILY, Shop};

pub(super) const FORWARD: usize = 0;
pub(super) const BACKWARD: usize = 1;
/// That of the node at a machine's two ends.
const NO_OPERATION: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// For each direction, the paths that lead up to and through it.
    pub(super) through: [Log; 2],
    pub(super) length: Log,
    /// The part of its length that it skips after a batch of its product.
    setup: Log,
    /// Rises along every arc of the last sweep.
    sort_key: Log,
    pub(super) op: u32,
    pub(super) mode: u32,
    pub(super) machine: u32,
    pub(super) product: u32,
    family: u32,
    /// What comes next on its machine, in the direction of the coming sweep.
    pub(super) next: u32,
    pub(super) is_visited: bool,
}

/// An operation's arcs on one side.
#[derive(Clone, Copy, Default)]
pub(super) struct Side {
    /// The paths that reach it from this side, and those of them that begin at it.
    paths: Log,
    pub(super) origin: Log,
    /// The batches that it waits for, and how many of them the sweep has still to visit.
    batches: u32,
    pub(super) waiting: u32,
}

/// Where a sweep stands on a machine.
#[derive(Clone, Copy, Default)]
pub(super) struct Frontier {
    pub(super) last: u32,
    pub(super) next: u32,
}

#[derive(Clone)]
pub(super) struct SmoothGraph<'a> {
    pub(super) shop: &'a Shop,
    pub(super) dual_prices: &'a [f64],
    pub(super) log_sum: &'static LogSum,
    /// The batches, then for each machine a node that stands before its first batch and after its last.
    pub(super) nodes: Vec<Node>,
    pub(super) sizes: Vec<i64>,
    pub(super) sides: Vec<[Side; 2]>,
    pub(super) frontiers: Vec<Frontier>,
    /// For each machine, the length of a tick of its work.
    scales: Vec<f64>,
    /// Under a plant's rules, for each operation the time from its end to its successors' start.
    lags: Vec<Log>,
    /// Whether each mode's operation has a batch on its machine.
    pub(super) is_used: Vec<bool>,
    /// The batches as the last sweep left them, and as the coming one takes them.
    order: Vec<u32>,
    pub(super) agenda: Vec<u32>,
    buckets: Vec<u32>,
}

impl<'a> SmoothGraph<'a> {
    pub(super) fn new(shop: &'a Shop, dual_prices: &'a [f64], log_sum: &'static LogSum) -> Self {
        Self {
            shop,
            dual_prices,
            log_sum,
            nodes: Vec::new(),
            sizes: Vec::new(),
            sides: vec![Default::default(); shop.operations.len()],
            frontiers: vec![Frontier::default(); shop.calendars.len()],
            scales: vec![0.0; shop.calendars.len()],
            lags: Vec::new(),
            is_used: vec![false; shop.modes.len()],
            order: Vec::new(),
            agenda: Vec::new(),
            buckets: Vec::new(),
        }
    }

    /// Takes up a plan. It has no times until [`rescale`](Self::rescale).
    pub(super) fn load(&mut self, plan: &[Batch]) {
        let shop = self.shop;
        self.nodes.clear();
        self.sizes.clear();
        self.sides.fill(Default::default());
        self.is_used.fill(false);
        for &Batch { op, mode, size } in plan {
            let own = &shop.modes[mode as usize];
            self.nodes.push(Node { op, mode, machine: own.machine, product: own.product, ..Node::default() });
            self.sizes.push(size);
            self.mark_used(op, own.machine, true);
            for (side, linked) in
                [shop.precedence.after(op as usize), shop.precedence.before(op as usize)].iter().enumerate()
            {
                linked.iter().for_each(|&other| self.sides[other as usize][side].batches += 1);
            }
        }
        let ends = shop.openings.iter().map(|opening| Node {
            op: NO_OPERATION,
            product: opening.product,
            family: opening.family,
            sort_key: NO_PATH,
            ..Node::default()
        });
        self.nodes.extend(ends);
        self.order.clear();
        self.order.extend(0..plan.len() as u32);
    }

    #[inline(always)]
    pub(super) fn mark_used(&mut self, op: u32, machine: u32, is_used: bool) {
        self.shop.modes_on(op as usize, machine).for_each(|mode| self.is_used[mode] = is_used);
    }

    pub(super) fn write_plan(&self, plan: &mut Vec<Batch>) {
        let batch = |&index: &u32| {
            let node = &self.nodes[index as usize];
            Batch { op: node.op, mode: node.mode, size: self.sizes[index as usize] }
        };
        plan.clear();
        plan.extend(self.order.iter().map(batch));
    }

    /// Sets the length of a tick of work on each machine and of a tick on the clock, and computes the heads afresh.
    pub(super) fn rescale(&mut self, scale: impl Fn(usize) -> f64, clock_scale: f64) {
        let (shop, count) = (self.shop, self.sizes.len());
        for machine in 0..self.scales.len() {
            self.scales[machine] = scale(machine);
            self.nodes[count + machine].through = [self.moment(machine, shop.openings[machine].free), NO_PATH];
        }
        for index in 0..count {
            let Node { op, mode, machine, .. } = self.nodes[index];
            let release = shop.operations[op as usize].release;
            let is_origin = release > 0 || self.sides[op as usize][FORWARD].batches == 0;
            let origin = if is_origin { self.moment(machine as usize, release) } else { NO_PATH };
            self.sides[op as usize][FORWARD].origin = origin;
            self.nodes[index] = self.in_mode(index as u32, mode as usize);
        }
        if shop.has_plant_rules {
            self.lags = (0..shop.operations.len()).map(|op| self.lag(op, clock_scale)).collect();
        }
        self.retime();
    }

    /// An overlap is no longer than either batch in any mode, so that heads still rise along every arc.
    fn lag(&self, op: usize, clock_scale: f64) -> Log {
        let (shop, operation) = (self.shop, &self.shop.operations[op]);
        let wait = (operation.wait as f64 * clock_scale) as Log;
        if operation.transfer == 0 {
            return wait;
        }
        let linked = shop.precedence.after(op).iter().map(|&next| next as usize).chain([op]);
        let lengths = linked.flat_map(|op| {
            shop.modes_of(op).iter().map(move |mode| match mode.fixed_time {
                0 => mode.work(shop.operations[op].quantity) as f64 * self.scales[mode.machine as usize],
                _ => 0.0,
            })
        });
        let share = 1.0 - (operation.transfer as f64 / operation.quantity as f64).min(1.0);
        wait - (share * lengths.fold(f64::MAX, f64::min)) as Log
    }

    fn retime(&mut self) {
        self.begin::<FORWARD>();
        std::mem::swap(&mut self.order, &mut self.agenda);
        self.order.clear();
        for at in 0..self.sizes.len() {
            let (index, node) = (self.agenda[at], &self.nodes[self.agenda[at] as usize]);
            let last = &self.nodes[self.frontiers[node.machine as usize].last as usize];
            self.visit::<FORWARD>(index, self.through::<FORWARD>(last, last.through[FORWARD], node));
        }
    }

    pub(super) fn matches_full_evaluation(&self) -> bool {
        let mut fresh = self.clone();
        fresh.retime();
        fresh.heads().eq(self.heads())
    }

    /// A time as the machine counts it.
    pub(super) fn moment(&self, machine: usize, time: Time) -> Log {
        (self.shop.open_time(machine, 0, time) as f64 * self.scales[machine]) as Log
    }

    /// The paths that lead to the end of each batch, with its operation and machine.
    pub(super) fn heads(&self) -> impl Iterator<Item = (usize, usize, Log)> {
        self.nodes[..self.sizes.len()]
            .iter()
            .map(|node| (node.op as usize, node.machine as usize, node.through[FORWARD]))
    }

    pub(super) fn begin<const WAY: usize>(&mut self) {
        for side in self.sides.iter_mut().map(|sides| &mut sides[WAY]) {
            (side.paths, side.waiting) = (side.origin, side.batches);
        }
        for (frontier, end) in self.frontiers.iter_mut().zip(self.sizes.len() as u32..) {
            *frontier = Frontier { last: end, next: frontier.last };
        }
    }

    /// Lists the batches for a sweep the other way, by a counting sort. In the order of time, the predecessors of a
    /// batch's neighbour are mostly visited before it, which a swap needs.
    pub(super) fn turn(&mut self, random: &mut Random) {
        let batches = &mut self.nodes[..self.sizes.len()];
        let (low, high) = batches
            .iter()
            .fold((Log::MAX, Log::MIN), |(low, high), node| (low.min(node.sort_key), high.max(node.sort_key)));
        let shift = ((high - low) / batches.len() as Log + 1).ilog2() + 1;
        let high = high + random.between(0, (1 << shift) - 1);
        self.buckets.clear();
        self.buckets.resize(((high - low) >> shift) as usize + 2, 0);
        for node in batches.iter_mut() {
            (node.sort_key, node.is_visited) = ((high - node.sort_key) >> shift, false);
            self.buckets[node.sort_key as usize + 1] += 1;
        }
        let mut total = 0;
        for bucket in &mut self.buckets {
            total += *bucket;
            *bucket = total;
        }
        self.agenda.resize(batches.len(), 0);
        for index in self.order.drain(..).rev() {
            let place = &mut self.buckets[batches[index as usize].sort_key as usize];
            self.agenda[*place as usize] = index;
            *place += 1;
        }
    }

    #[inline(always)]
    pub(super) fn in_mode(&self, index: u32, mode: usize) -> Node {
        let own = &self.shop.modes[mode];
        let scaled = |time: Time| (time as f64 * self.scales[own.machine as usize] + 0.5) as Log;
        let (setup, work) = (scaled(own.setup), scaled(own.work(self.sizes[index as usize])));
        Node {
            length: setup + work,
            setup,
            mode: mode as u32,
            machine: own.machine,
            family: own.family,
            ..self.nodes[index as usize]
        }
    }

    /// The paths through `node` if it follows `last` on its machine, given those through `last`.
    #[inline(always)]
    pub(super) fn through<const WAY: usize>(&self, last: &Node, paths: Log, node: &Node) -> Log {
        self.log_sum.add(paths - self.saved::<WAY>(last, node), self.sides[node.op as usize][WAY].paths) + node.length
    }

    /// The paths that go on from `node` through the precedence graph.
    #[inline(always)]
    pub(super) fn by_job<const WAY: usize>(&self, node: &Node) -> Log {
        self.sides[node.op as usize][1 - WAY].paths
    }

    /// All paths that go on from `node`, if `next` follows it on its machine.
    #[inline(always)]
    pub(super) fn onward<const WAY: usize>(&self, node: &Node, next: &Node) -> Log {
        self.log_sum.add(self.by_job::<WAY>(node), next.through[1 - WAY] - self.saved::<WAY>(node, next))
    }

    /// Puts the batch next on its machine, with these paths through it.
    #[inline(always)]
    pub(super) fn visit<const WAY: usize>(&mut self, index: u32, through: Log) {
        let (has_lags, machine) = (!self.lags.is_empty(), self.nodes[index as usize].machine as usize);
        let last = self.frontiers[machine].last;
        if !(has_lags && self.shop.machines[machine].is_unlimited) {
            self.frontiers[machine].last = index;
        }
        let least_key = self.nodes[last as usize].sort_key;
        let node = &mut self.nodes[index as usize];
        (node.through[WAY], node.sort_key) = (through, least_key.max(through - node.length));
        (node.next, node.is_visited) = (last, true);
        self.order.push(index);
        let (graph, op) = (&self.shop.precedence, node.op as usize);
        for &other in if WAY == FORWARD { graph.after(op) } else { graph.before(op) } {
            let lag = if has_lags { self.lags[if WAY == FORWARD { op } else { other as usize }] } else { 0 };
            let side = &mut self.sides[other as usize][WAY];
            (side.paths, side.waiting) = (self.log_sum.add(side.paths, through + lag), side.waiting - 1);
        }
    }

    /// The setup that is saved, less the changeover, between two batches that a sweep meets one after the other.
    #[inline(always)]
    pub(super) fn saved<const WAY: usize>(&self, first: &Node, second: &Node) -> Log {
        let (earlier, later) = if WAY == FORWARD { (first, second) } else { (second, first) };
        let skipped = if first.product == second.product { later.setup } else { 0 };
        if later.family == NO_FAMILY || later.op == NO_OPERATION {
            return skipped;
        }
        let changeover = self.shop.machines[later.machine as usize].changeovers.between(earlier.family, later.family);
        skipped - (changeover as f64 * self.scales[later.machine as usize]) as Log
    }
}
