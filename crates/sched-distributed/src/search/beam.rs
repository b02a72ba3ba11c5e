//! Beam search: plans grow by one product, made in one of its cheapest ways, and those with the best outlook go on.
//! It finds the tight packings of machines that annealing seldom does, since any change of order breaks them.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use sched_core::toolkit::Random;

use super::draws::about;
use super::growth::{Growth, Manner};
use super::layer::{Group, Layer, Link, Node};
use super::outlook::{Guess, Outlook, Position};
use super::prices::{Backlog, Keys, Prices};
use crate::shop::{Plan, Progress, Shop};

/// A narrower beam does less than annealing in the same time.
const LEAST_WIDTH: f64 = 4.0;
/// Nodes in all layers, which bounds memory.
const MOST_NODES: usize = 400_000;
/// Effort is counted in about the time that an outlook takes for one place; so much makes an annealer's step.
const EFFORT_PER_STEP: f64 = 16.0;
/// What improving the first outlook may take at most, since it cannot be interrupted.
const MOST_OPENING_EFFORT: f64 = 5e7;
/// Prices are set up to so many times, as far as this share of the steps allows.
const MOST_PRICINGS: f64 = 10.0;
const PRICING_SHARE: f64 = 0.2;

/// What a beam is to look for.
pub(super) struct Errand<'a> {
    /// The first `kept` products of this plan stay; the rest give the first outlook.
    pub(super) start: &'a Plan,
    pub(super) kept: usize,
    /// The number of tardy products aimed at, and about what each beyond it costs in flow time.
    pub(super) cap: usize,
    pub(super) penalty: f64,
    pub(super) pace: f64,
}

pub(super) struct Beam<'a> {
    shop: &'a Shop,
    keys: Keys,
    prices: Arc<Prices>,
    /// The number of layers that one set of prices serves.
    term: usize,
    guess: Guess,
    manner: Manner,
    /// The plan whose first products are kept.
    start: Plan,
    kept: usize,
    layer: Layer,
    /// For each layer so far: how its nodes came about, and the prices that list their ways.
    trail: Vec<(Vec<Link>, Arc<Prices>)>,
    width: usize,
    /// Of the latest layer.
    steps: f64,
    steps_left: f64,
}

impl<'a> Beam<'a> {
    /// A beam as wide as so many steps allow, unless they are too few.
    pub(super) fn new(shop: &'a Shop, errand: &Errand<'_>, steps: f64, random: &mut Random) -> Option<Self> {
        let &Errand { start, kept, pace, .. } = errand;
        let (made, rest) = start.order.split_at(kept);
        let Progress { loads, end, score: (tardy, flow) } = shop.progress(made, &start.choices);
        let (count, mut backlog) = (rest.len(), Backlog::new(shop));
        backlog.add_products(1.0, rest);
        backlog.add_loads(1.0, &loads);
        let (width, pricing) = (steps / (4 * count * count) as f64, backlog.pricing_steps(shop));
        if width < LEAST_WIDTH || 2.0 * pricing > steps {
            return None;
        }
        let keys = Keys::new(shop, random);
        let prices = Prices::new(shop, &backlog, &keys, random);
        let guess = Guess::new(shop, &prices, errand, random);
        let at = Position { end: end as f64, load: prices.mean(&loads), tardy };
        let mut outlook = Outlook::new(rest.to_vec(), &guess, at);
        let opening = (0.1 * steps * EFFORT_PER_STEP).min(MOST_OPENING_EFFORT) as usize;
        let tries = (50 * count * count).min(opening / outlook.effort());
        outlook.improve(&guess, at, tries, about(pace, 4.0, random), random);
        let (flow, effort) = (flow as f64, tries * outlook.effort());
        let root = Node { rank: flow + outlook.cost(&guess, at), at, flow, key: 0, group: 0, link: Link::default() };
        // Later prices are for fewer products: half of them, on average.
        let pricings = (PRICING_SHARE * steps / (0.5 * pricing)).clamp(1.0, MOST_PRICINGS);
        Some(Self {
            shop,
            keys,
            prices: Arc::new(prices),
            term: (count as f64 / pricings).ceil() as usize,
            guess,
            manner: Manner::new(pace, random),
            start: start.clone(),
            kept,
            layer: Layer { nodes: vec![root], groups: vec![Group::new(0, outlook)], loads },
            trail: Vec::new(),
            width: width as usize,
            steps: effort as f64 / EFFORT_PER_STEP + pricing,
            steps_left: 0.9 * steps - 0.5 * pricing * pricings,
        })
    }

    pub(super) fn cap(&self) -> usize {
        self.guess.cap
    }

    /// The steps that the latest layer took.
    pub(super) fn last_steps(&self) -> u64 {
        self.steps as u64 + 1
    }

    /// Adds a product to every plan, and returns whether one was left.
    pub(super) fn grow(&mut self, random: &mut Random) -> bool {
        let left = self.shop.products.len() - self.kept - self.trail.len();
        if left == 0 {
            return false;
        }
        let is_due = left > 1 && !self.trail.is_empty() && self.trail.len().is_multiple_of(self.term);
        let pricing = if is_due { self.reprice(random) } else { 0.0 };
        let Self { shop, keys, prices, guess, manner, layer, .. } = &*self;
        let (next, effort) = Growth { shop, keys, prices, guess, manner, layer }.next_layer(self.width, random);
        let steps = effort as f64 / EFFORT_PER_STEP;
        self.trail.push((next.nodes.iter().map(|node| node.link).collect(), Arc::clone(&self.prices)));
        self.set_width(left, steps);
        (self.layer, self.steps) = (next, steps + pricing);
        true
    }

    /// Sets prices for what the layer's nodes have yet to make, and returns the steps that it took.
    fn reprice(&mut self, random: &mut Random) -> f64 {
        let backlog = self.layer.backlog(self.shop);
        let prices = Prices::new(self.shop, &backlog, &self.keys, random);
        self.layer.reprice(&mut self.guess, &prices);
        self.prices = Arc::new(prices);
        backlog.pricing_steps(self.shop)
    }

    /// Moves the width toward what the steps that are left will pay for. Early layers matter most, and get most.
    fn set_width(&mut self, left: usize, steps: f64) {
        self.steps_left = (self.steps_left - steps).max(0.0);
        // The root's children share nothing, so their cost says little.
        if self.trail.len() > 1 {
            let affordable = 1.5 * self.steps_left / left as f64 / steps * self.layer.nodes.len() as f64;
            // The last layers are cheap, so they stay wide even if the steps have run out.
            let width = self.width as f64;
            self.width = (affordable * width).sqrt().max(0.6 * width).round() as usize;
        }
        let most = MOST_NODES / self.shop.products.len().max(self.shop.factories.len());
        self.width = self.width.min(most).max(1);
    }

    /// Once it has grown in full: its best plan for each number of tardy products, the best of all first.
    pub(super) fn plans(&self) -> Vec<Plan> {
        let mut seen = FxHashSet::default();
        let firsts = (0..self.layer.nodes.len()).filter(|&node| seen.insert(self.layer.nodes[node].at.tardy));
        firsts.map(|node| self.plan(node)).collect()
    }

    fn plan(&self, mut node: usize) -> Plan {
        let mut plan = self.start.clone();
        for (place, (links, prices)) in plan.order[self.kept..].iter_mut().zip(&self.trail).rev() {
            let Link { parent, product, way } = links[node];
            (*place, node) = (product as usize, parent as usize);
            let choices = &mut plan.choices[self.shop.products[*place].jobs.clone()];
            let pieces = &prices.ways[*place][way as usize].pieces;
            choices.iter_mut().zip(pieces).for_each(|(choice, piece)| *choice = (piece.machine, piece.time));
        }
        plan
    }
}

#[cfg(test)]
mod tests {
    use sched_core::{Options, Problem};
    use sched_oracle::distributed::front_of;

    use super::*;
    use crate::Instance;

    fn grown(shop: &Shop, start: &Plan, kept: usize, cap: usize) -> Plan {
        let (errand, mut random) = (Errand { start, kept, cap, penalty: 4800.0, pace: 20.0 }, Random::new(0, 0));
        let mut beam = Beam::new(shop, &errand, 300_000.0, &mut random).unwrap();
        while beam.grow(&mut random) {}
        beam.plans().remove(0)
    }

    #[test]
    fn a_wide_beam_alone_finds_each_point_of_the_true_front_and_leaves_a_kept_beginning_as_it_is() {
        for seed in 0..6 {
            let settings = [("products", "6"), ("jobs", "12"), ("assembly-min", "1"), ("assembly-max", "30")];
            let instance = Instance::generate(&settings, seed).unwrap();
            let shop = &instance.shop;
            let choices = shop.options.iter().map(|options| options[options.len() - 1]).collect();
            let start = Plan { order: (0..6).collect(), choices };
            for (tardy, flow) in front_of(&instance.solve_with("exact", &Options::new()).unwrap()) {
                assert_eq!(shop.score(&grown(shop, &start, 0, tardy as usize)), (tardy as usize, flow), "seed {seed}");
            }
            let (plan, jobs) = (grown(shop, &start, 2, 6), 0..shop.products[1].jobs.end);
            assert_eq!((&plan.order[..2], &plan.choices[jobs.clone()]), (&start.order[..2], &start.choices[jobs]));
            assert!(shop.score(&plan).1 < shop.score(&start).1);
        }
    }
}
