//! Annealing of single tasks, inside a window that sweeps the plan again and again.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::{Cooling, Follower, Meter, Random};

use super::context::Context;
use super::window::Window;
use crate::plan::{NONE, Node, Solution};
use crate::shop::Shop;

/// Temperatures, in mean task lengths: low enough that the first cycle keeps the order's good setups.
const HOT: f64 = 0.05;
const COLD: f64 = 0.004;
/// A cycle's steps, for each pair of nodes.
const STEPS_PER_PAIR: f64 = 30.0;
/// Windows have this many nodes or twice that: a move is evaluated over the whole window, and good ones are short.
const NARROWEST: usize = 8;
const TRIES_PER_NODE: usize = 3;
/// Paths within this many temperatures of the longest count as nearly critical.
const MARGIN: f64 = 100.0;
/// The weight of machine time, which leads to shorter setups where no critical path does.
const BUSY_WEIGHT: f64 = 0.02;

/// A plan this short is also swept as one window.
const MOST_NODES_WHOLE: usize = 60;

pub(super) struct TaskAnnealer<'a> {
    context: Context<'a>,
    random: Random,
    cooling: Cooling,
    window: Window<'a>,
    current: Solution,
    best: Solution,
    trial: Vec<Node>,
}

impl<'a> TaskAnnealer<'a> {
    pub(super) fn new(context: Context<'a>, start: Solution, random: Random) -> Self {
        let steps = STEPS_PER_PAIR * (start.1.len() as f64).powi(2);
        let cooling = Cooling::new(context.scale * HOT, context.scale * COLD, steps);
        Self {
            context,
            random,
            cooling,
            window: Window::new(context.shop),
            current: start.clone(),
            best: start,
            trial: Vec::new(),
        }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        while meter.step() {
            let (cycle, temperature) = (self.cooling.cycle(), self.cooling.temperature(meter));
            if self.cooling.cycle() > cycle {
                self.cooling.reheat_to(self.context.scale * HOT * 30_f64.powf(self.random.unit()));
                if self.random.chance(0.5) {
                    self.current.clone_from(&self.best);
                }
            }
            self.sweep(temperature, meter);
        }
    }

    pub(super) fn into_best(self) -> Solution {
        self.best
    }

    fn sweep(&mut self, temperature: f64, meter: &mut Meter) {
        let (shop, count) = (self.context.shop, self.current.1.len());
        let is_whole = count <= MOST_NODES_WHOLE && self.random.chance(0.5);
        let width = if is_whole { count } else { NARROWEST << self.random.below(2) };
        let (makespan, by_time) = (self.current.0, is_whole && self.random.chance(0.7));
        // Stages keep their order; a product's last tasks come after those of every stage.
        let layer = |node: Node| {
            node.tasks().map(|(_, machine)| shop.machines[machine].stage + 1).sum::<usize>().min(shop.stages.len() + 1)
        };
        let layer =
            |node: Node| if node.machines.contains(&NONE) { layer(node) } else { shop.stages.len() + 1 } as Time;
        self.window.begin(&mut self.current.1, makespan, |node, end| {
            if by_time { end } else { layer(node) * (makespan + 1) + end }
        });
        let mut span = 0..0;
        while span.end < count {
            let end = (span.end
                + if span.end == 0 && !is_whole {
                    1 + self.random.below(width)
                } else {
                    width.div_ceil(if is_whole { 1 } else { 2 })
                })
            .min(count);
            let start = end.saturating_sub(width).max(span.start);
            self.current.1[span.start..start].iter().for_each(|&node| self.window.pass(node));
            self.current.1[span.end..end].iter().for_each(|&node| self.window.take_in(node));
            span = start..end;
            if !self.improve(span.clone(), temperature, meter) {
                break;
            }
        }
        self.current.0 = self.window.makespan(&self.current.1);
        self.context.offer(&self.current, &mut self.best, meter);
    }

    /// Returns whether the budget allows more.
    fn improve(&mut self, span: Range<usize>, temperature: f64, meter: &mut Meter) -> bool {
        let (shop, is_whole) = (self.context.shop, span.len() == self.current.1.len());
        let (nodes, margin) = (&mut self.current.1[span], (MARGIN * temperature) as Time + 1);
        self.window.open(nodes);
        let energy_of = |(_, smooth, busy): (Time, f64, Time)| smooth + BUSY_WEIGHT * busy as f64;
        let first = self.window.score(nodes, margin);
        let has_slack = (-first.0) as f64 > margin as f64 + self.context.scale * 0.5;
        let (mut energy, tries) =
            (energy_of(first), if has_slack { nodes.len() / 4 } else { nodes.len() * TRIES_PER_NODE });
        for _ in 0..tries {
            if !meter.step() {
                return false;
            }
            self.trial.clear();
            self.trial.extend_from_slice(nodes);
            if change(shop, &mut self.trial, &mut self.random).is_none() {
                continue;
            }
            let score = self.window.score(&self.trial, margin);
            if is_whole && self.current.0 + score.0 < self.best.0 {
                debug_assert_eq!(self.current.0 + score.0, self.window.makespan(&self.trial));
                self.context.offer(&(self.current.0 + score.0, self.trial.clone()), &mut self.best, meter);
            }
            if energy_of(score) <= energy + temperature * self.random.exponential() {
                energy = energy_of(score);
                nodes.copy_from_slice(&self.trial);
            }
        }
        true
    }
}

/// Changes one task's machine or place, or lets it trade with another of its stage. `None` spoils the nodes.
fn change(shop: &Shop, nodes: &mut [Node], random: &mut Random) -> Option<()> {
    let (at, other, kind) = (random.below(nodes.len()), random.below(nodes.len()), random.below(8));
    let line =
        if nodes[at].machines.contains(&NONE) { usize::from(nodes[at].machines[0] == NONE) } else { random.below(2) };
    let own = nodes[at].machines[line];
    let machines = &shop.stages[shop.machines[own as usize].stage].machines;
    let assign = |node: &mut Node, machine: u32| {
        (shop.machines[machine as usize].times[node.product as usize] >= 0).then(|| node.machines[line] = machine)
    };
    let theirs =
        Some(nodes[other].machines[line]).filter(|&theirs| at != other && machines.contains(&(theirs as usize)));
    match (kind, theirs) {
        (0..3, Some(theirs)) => {
            assign(&mut nodes[at], theirs)?;
            assign(&mut nodes[other], own)?;
            let (first, last) = (at.min(other), at.max(other));
            if kind > 0 || theirs == own {
                let carried = shift(nodes, first, last);
                shift(nodes, last.checked_sub(carried)?, first);
            }
        }
        (3, Some(theirs)) if theirs != own => {
            // The two machines trade all their tasks between these places.
            for node in &mut nodes[at.min(other)..=at.max(other)] {
                let machine = node.machines[line];
                if machine == own || machine == theirs {
                    assign(node, own ^ theirs ^ machine)?;
                }
            }
        }
        _ => {
            let machine = (machines.start + random.below(machines.len())) as u32;
            assign(&mut nodes[at], machine)?;
            if random.chance(0.5) || machine == own {
                shift(nodes, at, other);
            }
        }
    }
    Some(())
}

/// Moves a node to another place, with the nodes of its product that lie between. Returns how many moved.
fn shift(nodes: &mut [Node], from: usize, to: usize) -> usize {
    let (product, mut carried) = (nodes[from].product, 1);
    for step in 1..=from.abs_diff(to) {
        let at = if from < to { from + step } else { from - step };
        if nodes[at].product == product {
            carried += 1;
        } else if from < to {
            (at - carried..at).rev().for_each(|place| nodes.swap(place, place + 1));
        } else {
            (at..at + carried).for_each(|place| nodes.swap(place, place + 1));
        }
    }
    carried
}

impl Follower for TaskAnnealer<'_> {
    type Solution = Solution;
    type Cost = Time;

    fn current(&self) -> Option<(Self::Cost, &Self::Solution)> {
        self.cooling.is_last().then_some((self.current.0, &self.current))
    }

    fn adopt(&mut self, solution: &Self::Solution) {
        self.current.clone_from(solution);
    }
}
