//! Beam search: plans grow by one product, made in one of its cheapest ways, and those with the best outlook go on.
//! It finds the tight packings of machines that annealing seldom does, since any change of order breaks them.

use rustc_hash::FxHashSet;
use sched_core::Time;
use sched_core::toolkit::Random;

use super::draws::about;
use super::layer::{Group, Layer, Link, Node};
use super::outlook::{Guess, Outlook, Position};
use super::prices::{Prices, priced};
use crate::shop::{Plan, Progress, Shop};

/// The next product is one of the first so many of an outlook.
const CHOICES: usize = 20;
/// A narrower beam does less than annealing in the same time.
const LEAST_WIDTH: f64 = 4.0;
/// Nodes in all layers, which bounds memory.
const MOST_NODES: usize = 400_000;
/// Effort is counted in about the time that an outlook takes for one place; so much makes an annealer's step.
const EFFORT_PER_STEP: f64 = 16.0;
/// What improving the first outlook may take at most, since it cannot be interrupted.
const MOST_OPENING_EFFORT: f64 = 5e7;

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
    prices: Prices,
    guess: Guess,
    /// The plan whose first products are kept.
    start: Plan,
    kept: usize,
    layer: Layer,
    /// Of each node of the layer, machine by machine.
    loads: Vec<Time>,
    links: Vec<Vec<Link>>,
    width: usize,
    /// The share of the width that one group may take.
    group_share: f64,
    /// How far a new outlook may rank behind the best and still be improved, and the tries for each of its places.
    hope: f64,
    care: f64,
    /// A node skips a product if its group's earlier nodes say that it would rank this far behind the limit.
    margin: f64,
    /// Of the latest layer.
    effort: usize,
    steps_left: f64,
}

impl<'a> Beam<'a> {
    /// A beam as wide as so many steps allow, unless they are too few.
    pub(super) fn new(shop: &'a Shop, errand: &Errand<'_>, steps: f64, random: &mut Random) -> Option<Self> {
        let &Errand { start, kept, pace, .. } = errand;
        let (made, rest) = start.order.split_at(kept);
        let (count, pricing) = (rest.len(), Prices::steps(shop));
        let width = steps / (4 * count * count) as f64;
        if width < LEAST_WIDTH || pricing > steps {
            return None;
        }
        let prices = Prices::new(shop, rest, random);
        let guess = Guess::new(shop, &prices, errand, random);
        let Progress { loads, end, score: (tardy, flow) } = shop.progress(made, &start.choices);
        let flow = flow as f64;
        let load = priced(&prices.machines, loads.iter().map(|&load| load as f64));
        let (at, mut outlook) = (Position { end: end as f64, load, tardy }, Outlook::new(rest.to_vec(), &guess));
        let opening = (0.1 * steps * EFFORT_PER_STEP).min(MOST_OPENING_EFFORT) as usize;
        let tries = (50 * count * count).min(opening / outlook.effort());
        outlook.improve(&guess, at, tries, about(pace, 4.0, random), random);
        let root = Node { rank: flow + outlook.cost(&guess, at), at, flow, key: 0, group: 0, link: Link::default() };
        Some(Self {
            shop,
            prices,
            guess,
            start: start.clone(),
            kept,
            effort: tries * outlook.effort() + (pricing * EFFORT_PER_STEP) as usize,
            layer: Layer::new(vec![root], vec![Group { key: 0, outlook, crowding: Vec::new(), limit: f64::MAX }]),
            loads,
            links: Vec::new(),
            width: width as usize,
            group_share: about(0.15, 2.5, random),
            hope: about(4.0 * pace, 3.0, random),
            care: about(1.2, 3.0, random),
            margin: 0.3 * pace,
            steps_left: 0.9 * steps,
        })
    }

    pub(super) fn cap(&self) -> usize {
        self.guess.cap
    }

    /// The steps that the latest layer took.
    pub(super) fn last_steps(&self) -> u64 {
        (self.effort as f64 / EFFORT_PER_STEP) as u64 + 1
    }

    /// Adds a product to every plan, and returns whether one was left.
    pub(super) fn grow(&mut self, random: &mut Random) -> bool {
        let (left, machines) = (self.shop.products.len() - self.kept - self.links.len(), self.shop.factories.len());
        if left == 0 {
            return false;
        }
        self.effort = 0;
        let per_group = ((self.width as f64 * self.group_share) as usize).max(self.width / left).max(1);
        let mut next = Layer::new(Vec::new(), Vec::new());
        // For each group and choice: the next group, and the least by which that has raised a rank.
        let mut successors = vec![[None; CHOICES]; self.layer.groups.len()];
        for parent in 0..self.layer.nodes.len() {
            let successors = &mut successors[self.layer.nodes[parent].group as usize];
            for (place, successor) in successors.iter_mut().enumerate().take(left) {
                let (group, rise) =
                    successor.get_or_insert_with(|| (self.group_after(parent, place, &mut next, random), f64::MAX));
                let (rank, limit) = (self.layer.nodes[parent].rank, next.groups[*group as usize].limit.min(next.limit));
                self.effort += 1;
                if *rise < f64::MAX && rank + *rise - self.margin >= limit {
                    continue;
                }
                *rise = rise.min(self.expand(parent, place, *group, &mut next) - rank);
                if next.nodes.len() > 2 * self.width + 8 {
                    self.effort += 6 * next.nodes.len();
                    next.prune(self.width, per_group);
                }
            }
        }
        next.prune(self.width, per_group);
        let (mut is_improved, mut loads) = (vec![false; next.groups.len()], Vec::new());
        for node in &next.nodes {
            if !std::mem::replace(&mut is_improved[node.group as usize], true) {
                self.improve(&mut next.groups[node.group as usize].outlook, node.at, random);
            }
            let (Link { parent, product, way }, row) = (node.link, loads.len());
            loads.extend_from_slice(&self.loads[parent as usize * machines..][..machines]);
            let pieces = &self.prices.ways[product as usize][way as usize].pieces;
            pieces.iter().for_each(|piece| loads[row + piece.machine] += piece.time);
        }
        self.links.push(next.nodes.iter().map(|node| node.link).collect());
        self.set_width(left);
        (self.layer, self.loads) = (next, loads);
        true
    }

    /// Moves the width toward what the steps that are left will pay for. Early layers matter most, and get most.
    fn set_width(&mut self, left: usize) {
        let steps = self.last_steps() as f64;
        self.steps_left = (self.steps_left - steps).max(0.0);
        let affordable = 2.0 * self.steps_left / left as f64 / steps * self.layer.nodes.len() as f64;
        // The root's children share nothing, so their cost says little.
        let width = if self.links.len() == 1 { self.width as f64 } else { (affordable * self.width as f64).sqrt() };
        let most = MOST_NODES / self.shop.products.len().max(self.shop.factories.len());
        self.width = (width.round() as usize).min(most).max(1);
    }

    fn improve(&mut self, outlook: &mut Outlook, at: Position, random: &mut Random) {
        // A try costs more as the outlook grows, so a long one gets fewer.
        let count = outlook.order.len();
        let tries = if count < 2 { 0 } else { (self.care * count.min(1000 / count) as f64) as usize };
        outlook.improve(&self.guess, at, tries, 0.0, random);
        self.effort += tries * outlook.effort();
    }

    /// The group of a node's children that take the product at this place of its outlook.
    fn group_after(&mut self, parent: usize, place: usize, next: &mut Layer, random: &mut Random) -> u32 {
        let node = self.layer.nodes[parent];
        let before = &self.layer.groups[node.group as usize];
        let index = before.outlook.order[place];
        let (product, key) = (&self.shop.products[index], before.key.wrapping_add(self.prices.keys[index]));
        let mut outlook = before.outlook.without(place, &self.guess);
        let (end, load) = self.guess.after(node.at, index);
        let at = Position { end, load, tardy: node.at.tardy + usize::from(end > product.due as f64) };
        let cost = outlook.cost(&self.guess, at);
        self.effort += 60 + 2 * outlook.order.len() + 2 * self.shop.factories.len();
        if let Some(&known) = next.by_key.get(&key) {
            let group = &mut next.groups[known as usize];
            if cost < group.outlook.cost(&self.guess, at) {
                (group.crowding, group.outlook) = (outlook.crowding(&self.guess, &self.prices), outlook);
            }
            return known;
        }
        if node.flow + end + cost < self.layer.nodes[0].rank + self.hope {
            self.improve(&mut outlook, at, random);
        }
        next.groups.push(Group {
            key,
            crowding: outlook.crowding(&self.guess, &self.prices),
            outlook,
            limit: f64::MAX,
        });
        *next.by_key.entry(key).or_insert(next.groups.len() as u32 - 1)
    }

    /// Adds the children of a node that take the product at this place of its outlook, and returns a rank that none
    /// can beat.
    fn expand(&mut self, parent: usize, place: usize, group: u32, next: &mut Layer) -> f64 {
        let (node, guess, prices) = (&self.layer.nodes[parent], &self.guess, &self.prices.machines);
        let index = self.layer.groups[node.group as usize].outlook.order[place];
        let (product, ways) = (&self.shop.products[index], &self.prices.ways[index]);
        let Group { outlook, crowding, limit, .. } = &next.groups[group as usize];
        let (limit, costing) = (limit.min(next.limit), 6 + outlook.order.len() / 4);
        let position = |ready: f64, load: f64| {
            let end = node.at.end.max(ready) + product.assembly as f64;
            Position { end, load, tardy: node.at.tardy + usize::from(end > product.due as f64) }
        };
        let rank = |at: Position| node.flow + at.end + outlook.cost(guess, at);
        let ideal = position(0.0, node.at.load + ways[0].cost);
        let least = rank(ideal);
        self.effort += costing;
        if least >= limit {
            return least;
        }
        // Tangents at the ideal child rule out most others unseen.
        let by_load = (rank(Position { load: ideal.load + guess.nudge, ..ideal }) - least) / guess.nudge;
        let by_end = (rank(Position { end: ideal.end + guess.nudge, ..ideal }) - least) / guess.nudge;
        let loads = &self.loads[parent * prices.len()..][..prices.len()];
        let excess = |machine: usize| loads[machine] as f64 + crowding[machine] - node.at.load;
        let squares: f64 = (0..prices.len()).map(|machine| prices[machine] * excess(machine).powi(2)).sum();
        self.effort += 2 * costing + prices.len() / 2;
        for (number, way) in ways.iter().enumerate() {
            if least + by_load * (way.cost - ways[0].cost) >= limit {
                break;
            }
            self.effort += 1 + way.pieces.len() / 2;
            let ready = way.pieces.iter().fold(0, |ready, piece| ready.max(loads[piece.machine] + piece.end));
            let at = position(ready as f64, node.at.load + way.cost);
            let least = least + by_end * (at.end - ideal.end);
            if least >= limit {
                continue;
            }
            let cross: f64 =
                way.pieces.iter().map(|piece| prices[piece.machine] * excess(piece.machine) * piece.time as f64).sum();
            let load = at.load + guess.unevenness * (squares + 2.0 * cross + way.squares - way.cost * way.cost);
            if least + by_load * (load - ideal.load) >= limit {
                continue;
            }
            self.effort += costing;
            let rank = rank(Position { load, ..at });
            if rank < limit {
                let link = Link { parent: parent as u32, product: index as u32, way: number as u32 };
                let (flow, key) = (node.flow + at.end, node.key.wrapping_add(way.key));
                next.nodes.push(Node { rank, at, flow, key, group, link });
            }
        }
        least
    }

    /// Once it has grown in full: its best plan for each number of tardy products, the best of all first.
    pub(super) fn plans(&self) -> Vec<Plan> {
        let mut seen = FxHashSet::default();
        let firsts = (0..self.layer.nodes.len()).filter(|&node| seen.insert(self.layer.nodes[node].at.tardy));
        firsts.map(|node| self.plan(node)).collect()
    }

    fn plan(&self, mut node: usize) -> Plan {
        let mut plan = self.start.clone();
        for (place, links) in plan.order[self.kept..].iter_mut().zip(&self.links).rev() {
            let Link { parent, product, way } = links[node];
            (*place, node) = (product as usize, parent as usize);
            let choices = &mut plan.choices[self.shop.products[*place].jobs.clone()];
            let pieces = &self.prices.ways[*place][way as usize].pieces;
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
