//! The parts of plans that a beam holds, all of one length.

use std::cell::OnceCell;

use sched_core::Time;
use sched_core::toolkit::lesser;

use super::outlook::{Guess, Outlook, Position};
use super::prices::{Backlog, Prices};
use crate::shop::Shop;

/// A part of a plan.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Its flow time with the cost of its outlook.
    pub(super) rank: f64,
    pub(super) at: Position,
    pub(super) flow: f64,
    /// Of its loads.
    pub(super) key: u64,
    pub(super) group: u32,
    pub(super) link: Link,
}

/// How a node came from one of the layer before.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub(super) parent: u32,
    pub(super) product: u32,
    pub(super) way: u32,
}

/// What the nodes with the same set of products, and as many of them tardy, share.
pub(super) struct Group {
    pub(super) key: u64,
    pub(super) outlook: Outlook,
    /// Most groups never need it.
    pub(super) crowding: OnceCell<Vec<f64>>,
}

impl Group {
    pub(super) fn new(key: u64, outlook: Outlook) -> Self {
        Self { key, outlook, crowding: OnceCell::new() }
    }
}

/// For each of so many groups, the least value among its nodes.
pub(super) fn least_by_group(nodes: &[Node], groups: usize, value: impl Fn(&Node) -> f64) -> Vec<f64> {
    let mut least = vec![f64::MAX; groups];
    nodes.iter().for_each(|node| least[node.group as usize] = lesser(least[node.group as usize], value(node)));
    least
}

pub(super) struct Layer {
    /// Best first. There is at least one.
    pub(super) nodes: Vec<Node>,
    pub(super) groups: Vec<Group>,
    /// Of each node, machine by machine.
    pub(super) loads: Vec<Time>,
}

impl Layer {
    /// What its mean node has yet to make.
    pub(super) fn backlog(&self, shop: &Shop) -> Backlog {
        let (mut backlog, mut shares) = (Backlog::new(shop), vec![0.0; self.groups.len()]);
        let share = 1.0 / self.nodes.len() as f64;
        for (node, loads) in self.nodes.iter().zip(self.loads.chunks(shop.factories.len().max(1))) {
            shares[node.group as usize] += share;
            backlog.add_loads(share, loads);
        }
        for (group, share) in self.groups.iter().zip(shares).filter(|(_, share)| *share > 0.0) {
            backlog.add_products(share, &group.outlook.order);
        }
        backlog
    }

    /// Brings the guess, and all that was worked out from it, up to new prices.
    pub(super) fn reprice(&mut self, guess: &mut Guess, prices: &Prices) {
        for node in &mut self.nodes {
            node.rank -= self.groups[node.group as usize].outlook.cost(guess, node.at);
        }
        guess.reprice(prices);
        let mut is_fresh = vec![false; self.groups.len()];
        for (node, loads) in self.nodes.iter_mut().zip(self.loads.chunks(prices.machines.len().max(1))) {
            let outlook = &mut self.groups[node.group as usize].outlook;
            node.at.load = prices.mean(loads);
            if !std::mem::replace(&mut is_fresh[node.group as usize], true) {
                outlook.refresh(guess, node.at);
            }
            node.rank += outlook.cost(guess, node.at);
        }
    }
}
