//! How one layer of a beam gives the next: each node takes each of its next products, in each way that may pay.

use sched_core::Time;
use sched_core::toolkit::{Random, greater, lesser};

use super::draws::about;
use super::layer::{Group, Layer, Link, Node, least_by_group};
use super::outlook::{Guess, Outlook, Position};
use super::prices::{Keys, Prices};
use super::sieve::Sieve;
use crate::shop::Shop;

/// The next product is one of the first so many of an outlook.
const CHOICES: usize = 20;
/// A better order may well save an outlook's toll, so the toll takes at most this share of the hope.
const MOST_TOLL: f64 = 0.8;

/// Where a beam spends its effort.
pub(super) struct Manner {
    /// How far a new outlook may rank behind the best and still be improved, and the tries for each of its places.
    hope: f64,
    care: f64,
    /// A node skips a branch if its group's earlier nodes say that it would rank this far behind the limit.
    margin: f64,
    /// See [`Sieve`].
    doubt: f64,
}

impl Manner {
    pub(super) fn new(pace: f64, random: &mut Random) -> Self {
        Self {
            hope: about(3.0 * pace, 2.0, random),
            care: about(1.4, 1.5, random),
            margin: 0.3 * pace,
            doubt: about(0.8, 2.0, random),
        }
    }
}

/// The children of a group's nodes that take one product next, and are alike in whether it is tardy.
#[derive(Clone, Copy)]
struct Branch {
    /// In the outlook of the parents.
    place: usize,
    is_tardy: bool,
    /// Whether no branch is to be added for the other case. A tardy one is added when a child needs it.
    has_sibling: bool,
    /// In the next layer.
    group: u32,
    /// The least by which it has raised a rank.
    rise: Option<f64>,
    /// What a unit of load and a unit of end add to a rank.
    slopes: Option<(f64, f64)>,
}

pub(super) struct Growth<'a> {
    pub(super) shop: &'a Shop,
    pub(super) keys: &'a Keys,
    pub(super) prices: &'a Prices,
    pub(super) guess: &'a Guess,
    pub(super) manner: &'a Manner,
    pub(super) layer: &'a Layer,
}

impl Growth<'_> {
    /// With the effort that it took.
    pub(super) fn next_layer(&self, width: usize, random: &mut Random) -> (Layer, usize) {
        let (mut next, mut branches) = (Sieve::new(width, self.manner.doubt), vec![None; self.layer.groups.len()]);
        let earliest = least_by_group(&self.layer.nodes, self.layer.groups.len(), |node| node.at.end);
        for (parent, node) in self.layer.nodes.iter().enumerate() {
            let group = node.group as usize;
            let branches = branches[group].get_or_insert_with(|| {
                let choices = self.layer.groups[group].outlook.order.iter().take(CHOICES);
                let latest_starts = choices.map(|&index| self.shop.products[index].latest_start() as f64);
                let branch = |(place, latest)| self.branch(node, place, earliest[group] > latest, &mut next, random);
                latest_starts.enumerate().map(branch).collect()
            });
            self.follow(parent, branches, &mut next, random);
        }
        next.prune();
        let Sieve { nodes, mut groups, mut effort, .. } = next;
        let (mut is_improved, mut loads) = (vec![false; groups.len()], Vec::new());
        for node in &nodes {
            if !std::mem::replace(&mut is_improved[node.group as usize], true) {
                effort += self.improve(&mut groups[node.group as usize].outlook, node.at, random);
            }
            let (Link { parent, product, way }, row) = (node.link, loads.len());
            loads.extend_from_slice(self.loads_of(parent as usize));
            let pieces = &self.prices.ways[product as usize][way as usize].pieces;
            pieces.iter().for_each(|piece| loads[row + piece.machine] += piece.time);
        }
        (Layer { nodes, groups, loads }, effort)
    }

    fn loads_of(&self, node: usize) -> &[Time] {
        &self.layer.loads[node * self.shop.factories.len()..][..self.shop.factories.len()]
    }

    /// Adds a node's children. A branch that is of no use to it is of none to its group's later nodes either.
    fn follow(&self, parent: usize, branches: &mut Vec<Branch>, next: &mut Sieve, random: &mut Random) {
        let (node, mut index) = (&self.layer.nodes[parent], 0);
        while let Some(branch) = branches.get_mut(index) {
            if branch.rise.is_some_and(|rise| node.rank + rise - self.manner.margin >= next.limit(branch.group)) {
                branches.swap_remove(index);
                continue;
            }
            index += 1;
            if self.expand(parent, branch, next) && !std::mem::replace(&mut branch.has_sibling, true) {
                let sibling = self.branch(node, branch.place, true, next, random);
                branches.push(sibling);
            }
            if next.is_overfull() {
                next.prune();
            }
        }
    }

    /// Returns the effort that it took.
    fn improve(&self, outlook: &mut Outlook, at: Position, random: &mut Random) -> usize {
        // A try costs more as the outlook grows, so a long one gets fewer.
        let count = outlook.order.len();
        let tries = if count < 2 { 0 } else { (self.manner.care * count.min(1000 / count) as f64) as usize };
        outlook.improve(self.guess, at, tries, 0.0, random);
        tries * outlook.effort()
    }

    /// The branch that takes the product at this place of a node's outlook.
    fn branch(&self, node: &Node, place: usize, is_tardy: bool, next: &mut Sieve, random: &mut Random) -> Branch {
        let before = &self.layer.groups[node.group as usize];
        let index = before.outlook.order[place];
        let (product, (end, load)) = (&self.shop.products[index], self.guess.after(node.at, index));
        let due = product.due as f64;
        let end = if is_tardy { end.max(due) } else { end.min(due) };
        let at = Position { end, load, tardy: node.at.tardy + usize::from(is_tardy) };
        let mut outlook = before.outlook.without(place, self.guess, at);
        let (flow, toll) = outlook.flow_and_toll(self.guess, at);
        next.effort += 30 + 2 * outlook.order.len();
        let key = before.key.wrapping_add(self.keys.products[index]).wrapping_add(u64::from(is_tardy));
        let group = if let Some(known) = next.find(key) {
            let group = &mut next.groups[known as usize];
            if flow + toll < group.outlook.cost(self.guess, at) {
                *group = Group::new(key, outlook);
            }
            known
        } else {
            let hope = self.manner.hope - lesser(toll, MOST_TOLL * self.manner.hope);
            if node.flow + end + flow < self.layer.nodes[0].rank + hope {
                next.effort += self.improve(&mut outlook, at, random);
            }
            next.add(Group::new(key, outlook))
        };
        Branch { place, is_tardy, has_sibling: is_tardy, group, rise: None, slopes: None }
    }

    /// Adds a node's children on a branch, and returns whether it met one that belongs on the branch's sibling.
    fn expand(&self, parent: usize, branch: &mut Branch, next: &mut Sieve) -> bool {
        let (node, guess, prices) = (&self.layer.nodes[parent], self.guess, &self.prices.machines);
        let index = self.layer.groups[node.group as usize].outlook.order[branch.place];
        let (product, ways) = (&self.shop.products[index], &self.prices.ways[index]);
        let (limit, Group { outlook, crowding, .. }) = (next.limit(branch.group), &next.groups[branch.group as usize]);
        let (costing, tardy) = (6 + outlook.order.len() / 4, node.at.tardy + usize::from(branch.is_tardy));
        let end = |ready: Time| greater(node.at.end, ready as f64) + product.assembly as f64;
        let rank = |at: Position| node.flow + at.end + outlook.cost(guess, at);
        let soonest = if branch.is_tardy { product.latest_start() + 1 } else { 0 };
        let ideal = Position { end: end(soonest), load: node.at.load + ways[0].cost, tardy };
        let least = rank(ideal);
        branch.rise = Some(lesser(least - node.rank, branch.rise.unwrap_or(f64::MAX)));
        next.effort += costing;
        if least >= limit {
            return false;
        }
        // Tangents at the branch's first ideal child rule out most others unseen.
        let (by_load, by_end) = *branch.slopes.get_or_insert_with(|| {
            next.effort += 2 * costing + prices.len();
            let slope = |load: f64, end: f64| (rank(Position { end, load, tardy }) - least) / guess.nudge;
            (slope(ideal.load + guess.nudge, ideal.end), slope(ideal.load, ideal.end + guess.nudge))
        });
        let (loads, crowding) = (self.loads_of(parent), crowding.get_or_init(|| outlook.crowding(guess, self.prices)));
        let excess = |machine: usize| loads[machine] as f64 + crowding[machine] - node.at.load;
        let squares: f64 = (0..prices.len()).map(|machine| prices[machine] * excess(machine).powi(2)).sum();
        let mut meets_other = false;
        next.effort += 2 + prices.len() / 2;
        for (number, way) in ways.iter().enumerate() {
            let least = least + by_load * (way.cost - ways[0].cost);
            if least >= limit {
                break;
            }
            next.effort += 1 + way.pieces.len() / 2;
            let ready = way.pieces.iter().fold(0, |ready, piece| ready.max(loads[piece.machine] + piece.end));
            let at = Position { end: end(ready), load: node.at.load + way.cost, tardy };
            let is_other = (at.end > product.due as f64) != branch.is_tardy;
            let least = least + by_end * (at.end - ideal.end);
            meets_other |= is_other;
            if (least >= limit) | is_other {
                continue;
            }
            let cross: f64 =
                way.pieces.iter().map(|piece| prices[piece.machine] * excess(piece.machine) * piece.time as f64).sum();
            let unevenness = guess.unevenness * (squares + 2.0 * cross + way.squares - way.cost * way.cost);
            if least + by_load * unevenness >= limit {
                continue;
            }
            next.effort += costing;
            let rank = rank(Position { load: at.load + unevenness, ..at });
            if rank < limit {
                let link = Link { parent: parent as u32, product: index as u32, way: number as u32 };
                let (flow, key) = (node.flow + at.end, node.key.wrapping_add(way.key));
                next.nodes.push(Node { rank, at, flow, key, group: branch.group, link });
            }
        }
        meets_other
    }
}
