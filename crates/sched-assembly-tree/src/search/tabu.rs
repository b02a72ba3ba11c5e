//! Tabu search on the critical path of a plain job shop, started again and again between two elite plans.

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::Context;
use super::graph::{Graph, Insertion};
use super::insertion::Places;
use crate::goal::Cost;
use crate::plan::Solution;
use crate::shop::{Batch, Mode, Rule, Shop};

/// A step retimes the whole graph; past this size the annealer's windows do more in the same time.
const MOST_OPERATIONS: usize = 1000;
const ELITES: usize = 6;
/// The steps without gain that end a descent.
const PATIENCE: u64 = 2000;
/// Even a machine with time to spare is not free to use.
const LEAST_PRICE: f64 = 0.3;

pub(super) struct TabuSearch<'a> {
    context: Context<'a>,
    random: Random,
    graph: Graph<'a>,
    /// The step until which an operation may not be put in each mode.
    tabu_until: Vec<u64>,
    /// The priced machine time of each mode, which breaks near-ties toward the efficient machines.
    charges: Vec<f32>,
    /// How much the charges count in the present descent.
    machine_cost_weight: f32,
    path: Vec<u32>,
    step: u64,
    /// The best plan of the present descent, and the step that found it.
    local_best: Solution,
    improved_at: u64,
    elites: Vec<Solution>,
    pub(super) best: Solution,
}

/// The best move so far among some, with ties broken at random.
struct Choice {
    score: f32,
    ties: u32,
    found: Option<(Insertion, u32)>,
}

impl Choice {
    const NONE: Self = Self { score: f32::MAX, ties: 0, found: None };

    #[inline]
    fn offer(&mut self, score: f32, found: (Insertion, u32), random: &mut Random) {
        if score <= self.score {
            self.ties = if score < self.score { 1 } else { self.ties + 1 };
            if self.ties == 1 || random.below(self.ties as usize) == 0 {
                (self.score, self.found) = (score, Some(found));
            }
        }
    }
}

impl<'a> TabuSearch<'a> {
    /// Whether the shop is one that the disjunctive graph describes in full.
    pub(super) fn suits(shop: &Shop) -> bool {
        shop.operations.len() <= MOST_OPERATIONS && shop.has_only(&[Rule::Releases])
    }

    pub(super) fn new(context: Context<'a>, start: Solution, random: Random) -> Self {
        let shop = context.shop;
        let lengths = (0..shop.operations.len()).flat_map(|op| shop.lengths(op));
        let charge = |(length, mode): (Time, &Mode)| {
            (context.bounds.dual_prices[mode.machine as usize].max(LEAST_PRICE) * length as f64) as f32
        };
        let mut graph = Graph::new(shop);
        graph.load(&start.plan);
        Self {
            context,
            random,
            graph,
            tabu_until: vec![0; shop.modes.len()],
            charges: lengths.zip(&shop.modes).map(charge).collect(),
            machine_cost_weight: 0.4,
            path: Vec::new(),
            step: 0,
            local_best: start.clone(),
            improved_at: 0,
            elites: Vec::new(),
            best: start,
        }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        self.context.offer(&self.local_best, &mut self.best, meter);
        while meter.step() {
            self.step += 1;
            let has_moved = self.make_best_move();
            if self.graph.makespan < self.local_best.cost.makespan {
                self.improved_at = self.step;
                self.local_best.cost = Cost { makespan: self.graph.makespan, ..Cost::default() };
                self.graph.write_plan(&mut self.local_best.plan);
                self.context.offer(&self.local_best, &mut self.best, meter);
            }
            if !has_moved || self.step - self.improved_at > PATIENCE {
                self.admit(self.local_best.clone());
                self.restart();
            }
        }
    }

    /// One critical path, from its end back to its start.
    fn trace_path(&mut self) {
        let (graph, random) = (&self.graph, &mut self.random);
        let mut pick = |candidates: &mut dyn Iterator<Item = u32>, end: Time| {
            let tight = candidates.filter(|&op| op != graph.sentinel() && graph.node(op).end() == end);
            tight
                .zip(1..)
                .fold(None, |kept, (op, seen)| if seen == 1 || random.below(seen) == 0 { Some(op) } else { kept })
        };
        self.path.clear();
        let mut next = pick(&mut graph.finals().iter().copied(), graph.makespan);
        while let Some(op) = next {
            self.path.push(op);
            let (node, predecessors) = (graph.node(op), self.context.shop.precedence.before(op as usize));
            next = match node.job_head < node.head {
                true => Some(node.previous),
                false => pick(&mut predecessors.iter().copied().chain([node.previous]), node.head),
            };
        }
    }

    fn make_best_move(&mut self) -> bool {
        self.trace_path();
        let (shop, graph, random) = (self.context.shop, &self.graph, &mut self.random);
        let (mut allowed, mut forbidden) = (Choice::NONE, Choice::NONE);
        let incumbent = self.local_best.cost.makespan;
        for block in self.path.chunk_by(|&later, &earlier| graph.node(later).previous == earlier) {
            for (n_after, &op) in block.iter().enumerate() {
                let (places, own_mode) = (Places::new(shop, graph, op), graph.node(op).mode as usize);
                let mut visit = |insertion: Insertion, estimate: Time, passed: u32| {
                    let mode = insertion.mode as usize;
                    let score = (estimate - incumbent) as f32
                        + self.machine_cost_weight * (self.charges[mode] - self.charges[own_mode]);
                    if self.tabu_until[mode] <= self.step || estimate < incumbent {
                        allowed.offer(score, (insertion, passed), random);
                    } else if allowed.found.is_none() {
                        forbidden.offer(0.0, (insertion, passed), random);
                    }
                };
                // An inner operation must leave its block for the path to change; an outer one need not.
                let n_before = block.len() - 1 - n_after;
                places.later(if n_before == 0 { 1 } else { n_after }, n_after, &mut visit);
                places.earlier(if n_after == 0 { 1 } else { n_before }, n_before, &mut visit);
                for (mode, length) in shop.operations[op as usize].modes.clone().zip(shop.lengths(op as usize)) {
                    if mode != own_mode {
                        let machine = shop.modes[mode].machine as usize;
                        places.elsewhere(mode, machine, length, |insertion, estimate| visit(insertion, estimate, op));
                    }
                }
            }
        }
        let Some((insertion, passed)) = allowed.found.or(forbidden.found) else { return false };
        let spread = 2.0 + 0.4 * self.path.len() as f64;
        let until = self.step + 1 + (spread * (0.5 + random.unit())) as u64;
        self.tabu_until[shop.operations[insertion.op as usize].modes.clone()].fill(until);
        // Else the operation that it passed could undo the move.
        self.tabu_until[graph.node(passed).mode as usize] = until;
        self.graph.apply(insertion);
        true
    }

    /// Lets a plan into the elite, in place of the worst.
    pub(super) fn admit(&mut self, plan: Solution) {
        if self.elites.iter().any(|elite| elite.plan == plan.plan) {
            return;
        }
        self.elites.insert(0, plan);
        self.elites.sort_by_key(|elite| elite.cost);
        self.elites.truncate(ELITES);
    }

    /// Starts the next descent: from a plan between two elites, or from a shaken one while there are too few.
    fn restart(&mut self) {
        let (shop, random) = (self.context.shop, &mut self.random);
        let pair = random.permutation(self.elites.len());
        let (first, second) = (&self.elites[pair[0]].plan, &self.elites[pair[pair.len() - 1]].plan);
        let is_filling = self.elites.len() < ELITES;
        let shake = if is_filling { 0.3 } else { 0.01 };
        let mut child = blend(shop, first, second, shake, random);
        std::mem::swap(&mut self.local_best.plan, &mut child);
        self.graph.load(&self.local_best.plan);
        self.local_best.cost = Cost { makespan: self.graph.makespan, ..Cost::default() };
        self.improved_at = self.step;
        self.tabu_until.fill(0);
        self.machine_cost_weight = self.random.pick(&[0.15, 0.3, 0.5, 0.9]);
    }
}

/// A plan on the way from one to another: each operation has the mode of either, or with chance `shake` any, and a
/// place between its two places. Inputs come first in both, so also in between.
fn blend(shop: &Shop, first: &[Batch], second: &[Batch], shake: f64, random: &mut Random) -> Vec<Batch> {
    let mut timeline = crate::timing::Timeline::new(shop);
    let mut keyed = vec![((0, 0), Batch::new(0, 0, 0)); first.len()];
    for (parent, plan) in [first, second].into_iter().enumerate() {
        timeline.reset(shop);
        for (rank, &batch) in plan.iter().enumerate() {
            let (key, kept) = &mut keyed[batch.op as usize];
            *key = (key.0 + timeline.place(shop, batch).start, key.1 + rank);
            if parent == 0 || random.chance(0.5) {
                *kept = batch;
            }
        }
    }
    keyed.sort_unstable_by_key(|entry| entry.0);
    let shaken = |(_, batch): ((Time, usize), Batch)| {
        let modes = &shop.operations[batch.op as usize].modes;
        if random.chance(shake) {
            Batch { mode: (modes.start + random.below(modes.len())) as u32, ..batch }
        } else {
            batch
        }
    };
    keyed.into_iter().map(shaken).collect()
}
