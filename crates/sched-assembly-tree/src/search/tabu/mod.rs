//! Tabu search on the critical blocks of a plain shop, for the makespan (Nowicki and Smutnicki 1996; Zhang, Li, Guan
//! and Rao 2007).

mod graph;
mod insertion;
mod memory;

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use self::graph::{Graph, Insertion};
use self::memory::Memory;
use super::context::Context;
use super::tuning::TUNING;
use crate::plan::Solution;
use crate::shop::{Mode, Rule, Shop};

pub(super) struct TabuSearch<'a> {
    context: Context<'a>,
    graph: Graph<'a>,
    memory: Memory,
    lengths: Vec<Time>,
    /// The priced machine time of each mode, which breaks near-ties toward the efficient machines.
    charges: Vec<f32>,
    /// How much the charges count in the present search.
    machine_cost_weight: f32,
    path: Vec<u32>,
}

/// The best move so far among some, with ties broken at random.
struct Choice {
    score: f32,
    ties: u32,
    found: Option<Insertion>,
}

impl Choice {
    const NONE: Self = Self { score: f32::MAX, ties: 0, found: None };

    #[inline(always)]
    fn offer(&mut self, score: f32, found: Insertion, random: &mut Random) {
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
        shop.has_only(&[Rule::Releases, Rule::FixedTimes, Rule::Loads])
    }

    pub(super) fn new(context: Context<'a>) -> Self {
        let shop = context.shop;
        let lengths: Vec<Time> = (0..shop.operations.len()).flat_map(|op| shop.lengths(op)).collect();
        let charge = |(&length, mode): (&Time, &Mode)| {
            (context.bounds.dual_prices[mode.machine as usize].max(TUNING.least_dual_price) * length as f64) as f32
        };
        Self {
            context,
            graph: Graph::new(shop),
            memory: Memory::new(shop.modes.len()),
            charges: lengths.iter().zip(&shop.modes).map(charge).collect(),
            lengths,
            machine_cost_weight: 0.0,
            path: Vec::new(),
        }
    }

    /// Searches from `best` until `patience` steps in a row have not improved it.
    pub(super) fn improve(&mut self, best: &mut Solution, patience: u64, random: &mut Random, meter: &mut Meter) {
        self.graph.load(&best.plan);
        self.memory.clear();
        self.machine_cost_weight = random.pick(&TUNING.machine_cost_weights);
        let mut idle = 0;
        while idle < patience && best.cost > self.context.least() && meter.step() {
            let Some(insertion) = self.choose(best.cost.makespan, random) else { break };
            self.remember(insertion, random);
            self.graph.apply(insertion);
            idle += 1;
            if self.graph.makespan < best.cost.makespan {
                (best.cost.makespan, idle) = (self.graph.makespan, 0);
                self.graph.write_plan(&mut best.plan);
            }
        }
    }

    /// The operations of one critical path, from its end back to its start.
    fn trace_path(&mut self, random: &mut Random) {
        let (graph, heads) = (&self.graph, &self.graph.heads);
        let last = graph.finals.iter().filter(|&&op| heads.through(op) == graph.makespan).zip(1..);
        let mut node = last.fold(graph.none, |kept, (&op, seen)| if random.below(seen) == 0 { op } else { kept });
        let mut coins = random.bits();
        self.path.clear();
        while node != graph.none {
            self.path.extend((node < graph.none).then_some(node));
            let arcs = heads.arcs(node);
            coins = coins.rotate_left(1);
            let by_job = 2 * heads.through(arcs.job) + (coins & 1) as Time > 2 * heads.through(arcs.machine);
            node = if by_job { arcs.job } else { arcs.machine };
        }
    }

    /// The move with the least estimate that is not tabu, or that would beat `incumbent`; else any move.
    fn choose(&mut self, incumbent: Time, random: &mut Random) -> Option<Insertion> {
        self.trace_path(random);
        let (shop, graph, memory) = (self.context.shop, &self.graph, &self.memory);
        let (mut allowed, mut forbidden) = (Choice::NONE, Choice::NONE);
        let mut visit = |insertion: Insertion, estimate: Time, charge: f32, is_tabu: bool| {
            if !is_tabu || estimate < incumbent {
                allowed.offer((estimate - incumbent) as f32 + charge, insertion, random);
            } else if allowed.found.is_none() {
                forbidden.offer(0.0, insertion, random);
            }
        };
        let reach = TUNING.longest_shift;
        for block in self.path.chunk_by(|&later, &earlier| graph.heads.arcs(later).machine == earlier) {
            for (n_after, &op) in block.iter().enumerate() {
                // An inner operation must leave its block for the path to change; an outer one need not.
                let n_before = block.len() - 1 - n_after;
                let places = |behind: usize, ahead: usize| match behind {
                    0 => [1, ahead.min(reach)],
                    _ => [ahead, if ahead > reach { 0 } else { ahead }],
                };
                let mut shift = |insertion, estimate, is_tabu| visit(insertion, estimate, 0.0, is_tabu);
                graph.shifts::<true>(op, places(n_before, n_after), |other| memory.forbids_arc(other, op), &mut shift);
                // A swap of neighbours is listed once, as a move of the earlier.
                let [least, most] = places(n_after, n_before);
                let least = if n_before == 1 { 2 } else { least };
                graph.shifts::<false>(op, [least, most], |other| memory.forbids_arc(op, other), &mut shift);
                let own_mode = graph.modes[op as usize] as usize;
                for mode in shop.operations[op as usize].modes.clone().filter(|&mode| mode != own_mode) {
                    let charge = self.machine_cost_weight * (self.charges[mode] - self.charges[own_mode]);
                    let (machine, is_tabu) = (shop.modes[mode].machine as usize, memory.forbids_mode(mode));
                    graph.transfers(op, mode, machine, self.lengths[mode], |insertion, estimate| {
                        visit(insertion, estimate, charge, is_tabu)
                    });
                }
            }
        }
        allowed.found.or(forbidden.found)
    }

    /// Forbids undoing a move that is about to be made.
    fn remember(&mut self, Insertion { op, mode, previous }: Insertion, random: &mut Random) {
        let (graph, memory) = (&self.graph, &mut self.memory);
        let mut tenure =
            |[fixed, share]: [f64; 2]| ((fixed + share * self.path.len() as f64) * (0.5 + random.unit())) as u32;
        memory.advance();
        if mode != graph.modes[op as usize] {
            let (tenure, modes) = (tenure(TUNING.machine_tenure), &self.context.shop.operations[op as usize].modes);
            return modes.clone().for_each(|mode| memory.forbid_mode(mode, tenure));
        }
        let (tenure, mut passed) = (tenure(TUNING.arc_tenure), op);
        if previous != graph.none && graph.ranks[previous as usize] > graph.ranks[op as usize] {
            while passed != previous {
                passed = graph.tails.arcs(passed).machine;
                memory.forbid_arc(op, passed, tenure);
            }
        } else {
            while graph.heads.arcs(passed).machine != previous {
                passed = graph.heads.arcs(passed).machine;
                memory.forbid_arc(passed, op, tenure);
            }
        }
    }
}
