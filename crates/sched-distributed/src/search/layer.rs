//! The parts of plans that a beam holds, all of one length.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::outlook::{Outlook, Position};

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

/// What the nodes with the same set of products share.
pub(super) struct Group {
    pub(super) key: u64,
    pub(super) outlook: Outlook,
    pub(super) crowding: Vec<f64>,
    /// A node of this group that ranks behind this would be dropped.
    pub(super) limit: f64,
}

pub(super) struct Layer {
    /// Best first, once pruned.
    pub(super) nodes: Vec<Node>,
    pub(super) groups: Vec<Group>,
    pub(super) by_key: FxHashMap<u64, u32>,
    /// Any node that ranks behind this would be dropped.
    pub(super) limit: f64,
}

impl Layer {
    pub(super) fn new(nodes: Vec<Node>, groups: Vec<Group>) -> Self {
        Self { nodes, groups, by_key: FxHashMap::default(), limit: f64::MAX }
    }

    /// Keeps the best nodes: none twice, and few of any one group, lest they crowd out the other sets of products.
    pub(super) fn prune(&mut self, width: usize, per_group: usize) {
        // No rank is negative, so their bits sort as they do.
        self.nodes.sort_unstable_by_key(|node| node.rank.to_bits());
        let (mut seen, mut counts, mut kept) =
            (FxHashSet::with_capacity_and_hasher(width, FxBuildHasher), vec![0; self.groups.len()], 0);
        self.nodes.retain(|node| {
            let (group, count) = (&mut self.groups[node.group as usize], &mut counts[node.group as usize]);
            if kept == width || *count == per_group || !seen.insert((node.key ^ group.key, node.at.tardy)) {
                return false;
            }
            (*count, kept) = (*count + 1, kept + 1);
            group.limit = if *count == per_group { node.rank } else { group.limit };
            self.limit = if kept == width { node.rank } else { self.limit };
            true
        });
    }
}
