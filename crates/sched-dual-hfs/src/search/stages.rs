//! Annealing of one stage after another, under the smooth makespan of [`paths`](super::paths).

use sched_core::Time;
use sched_core::toolkit::{Cooling, Meter, Random};

use super::Context;
use super::paths::{Growth, Paths, Visit};
use super::sweeper::Sweeper;
use crate::plan::{NONE, Node, Solution, Timeline};
use crate::shop::Shop;

/// Temperatures, in mean task lengths.
const HOT: f64 = 0.02;
const COLD: f64 = 0.003;
/// The softness at a temperature of one task length. It goes with the temperature's root.
const SOFTNESS: f64 = 1.7;
/// A cycle's steps, for each pair of nodes.
const STEPS_PER_PAIR: f64 = 1000.0;
const SWEEPS_PER_TEMPERATURE: usize = 8;

/// A plan by stages. The last stages of the two lines are one.
#[derive(Clone)]
struct Layers {
    singles: Vec<Vec<Visit<1>>>,
    last: Vec<Visit<2>>,
}

impl Layers {
    fn new(shop: &Shop, plan: &[Node]) -> Self {
        let mut layers = Self { singles: vec![Vec::new(); shop.stages.len()], last: Vec::new() };
        for &Node { product, machines } in plan {
            if machines.contains(&NONE) {
                let machine = machines[0].min(machines[1]);
                let visit = Visit { product, machines: [machine], arrivals: [0.0], onward: 0.0 };
                layers.singles[shop.machines[machine as usize].stage].push(visit);
            } else {
                layers.last.push(Visit { product, machines, arrivals: [0.0; 2], onward: 0.0 });
            }
        }
        layers
    }

    fn write_plan(&self, shop: &Shop, plan: &mut Vec<Node>) {
        plan.clear();
        for (stage, visits) in shop.stages.iter().zip(&self.singles) {
            plan.extend(visits.iter().map(|v| Node::single(v.product as usize, stage.line, v.machines[0] as usize)));
        }
        plan.extend(self.last.iter().map(|visit| Node { product: visit.product, machines: visit.machines }));
    }
}

pub(super) struct StageAnnealer<'a> {
    context: Context<'a>,
    cooling: Cooling,
    /// The most that a task and its setup can take.
    longest: Time,
    layers: Layers,
    sweeper: Sweeper,
    timeline: Timeline,
    current: Solution,
    best: Solution,
}

impl<'a> StageAnnealer<'a> {
    /// Whether every product ends on the last stage of both lines, so that no path returns to a stage.
    pub(super) fn suits(shop: &Shop) -> bool {
        shop.routes.iter().all(|routes| (0..2).all(|line| routes[line].last() == shop.routes[0][line].last()))
    }

    pub(super) fn new(context: Context<'a>, start: Solution, random: Random, until: f64) -> Self {
        let (shop, steps) = (context.shop, STEPS_PER_PAIR * (start.1.len() as f64).powi(2));
        Self {
            context,
            cooling: Cooling::new(context.scale * HOT, context.scale * COLD, steps).ending_at(until),
            longest: shop
                .machines
                .iter()
                .map(|m| m.times.iter().max().unwrap_or(&0) + m.setups.iter().max().unwrap_or(&0))
                .max()
                .unwrap_or(0),
            layers: Layers::new(shop, &start.1),
            sweeper: Sweeper::new(shop.machines.len(), random),
            timeline: Timeline::new(shop),
            current: start.clone(),
            best: start,
        }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        let shop = self.context.shop;
        while meter.step() {
            self.sweeper.temperature = self.cooling.temperature(meter);
            let softness = SOFTNESS * (self.sweeper.temperature * self.context.scale).sqrt();
            let growth = Growth::new(softness, self.current.0, self.longest);
            for _ in 0..SWEEPS_PER_TEMPERATURE {
                self.sweep(Paths { shop, growth: &growth }, meter);
                self.layers.write_plan(shop, &mut self.current.1);
                self.current.0 = self.timeline.makespan(shop, &self.current.1);
                self.context.offer(&self.current, &mut self.best, meter);
                if !meter.step() {
                    break;
                }
            }
        }
    }

    /// Islands that are cooling for the last time go on from the best plan that any of them is at.
    pub(super) fn follow_leader(islands: &mut [Self]) {
        let cooling = islands.iter().filter(|island| island.cooling.is_last());
        let Some(leader) = cooling.min_by_key(|island| island.current.0).map(|island| island.layers.clone()) else {
            return;
        };
        islands
            .iter_mut()
            .filter(|island| island.cooling.is_last())
            .for_each(|island| island.layers.clone_from(&leader));
    }

    pub(super) fn into_best(self) -> Solution {
        self.best
    }

    fn sweep(&mut self, paths: Paths<'_>, meter: &mut Meter) {
        let (shop, seed, Layers { singles, last }, sweeper) =
            (paths.shop, paths.growth.seed, &mut self.layers, &mut self.sweeper);
        // For each part, the weight of the paths from its next task; then, of those up to its last.
        let mut weights = vec![[0.0; 2]; shop.routes.len()];
        last.iter_mut().for_each(|visit| visit.onward = seed);
        sweeper.enter(paths, last, &mut weights);
        for (stage, visits) in shop.stages.iter().zip(singles.iter_mut()).rev() {
            visits.iter_mut().for_each(|visit| visit.onward = weights[visit.product as usize][stage.line]);
            sweeper.enter(paths, visits, &mut weights);
        }
        sweeper.total = seed * weights.as_flattened().iter().sum::<f64>();
        weights.fill([seed; 2]);
        for (stage, visits) in shop.stages.iter().zip(singles) {
            visits.iter_mut().for_each(|visit| visit.arrivals = [weights[visit.product as usize][stage.line]]);
            sweeper.improve(paths, visits, meter, |product, weight| weights[product][stage.line] = weight);
            visits.sort_by(|a, b| {
                weights[a.product as usize][stage.line].total_cmp(&weights[b.product as usize][stage.line])
            });
        }
        last.iter_mut().for_each(|visit| visit.arrivals = weights[visit.product as usize]);
        sweeper.improve(paths, last, meter, |product, weight| weights[product][0] = weight);
        last.sort_by(|a, b| weights[a.product as usize][0].total_cmp(&weights[b.product as usize][0]));
    }
}
