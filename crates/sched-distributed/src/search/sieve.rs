//! Gathers the nodes of a beam's next layer, and keeps the best.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sched_core::toolkit::lesser;

use super::layer::{Group, Node, least_by_group};

pub(super) struct Sieve {
    /// Best first, once pruned.
    pub(super) nodes: Vec<Node>,
    pub(super) groups: Vec<Group>,
    /// Of making the layer so far.
    pub(super) effort: usize,
    by_key: FxHashMap<u64, u32>,
    width: usize,
    /// Ranks compare well within a group, and badly between groups. So a node stands behind its rank by this many
    /// times its distance from its group's best.
    doubt: f64,
    /// For each group, and for one that has no node yet.
    limits: Vec<f64>,
    limit: f64,
}

impl Sieve {
    pub(super) fn new(width: usize, doubt: f64) -> Self {
        Self {
            nodes: Vec::new(),
            groups: Vec::new(),
            effort: 0,
            by_key: FxHashMap::default(),
            width,
            doubt,
            limits: Vec::new(),
            limit: f64::MAX,
        }
    }

    pub(super) fn find(&self, key: u64) -> Option<u32> {
        self.by_key.get(&key).copied()
    }

    pub(super) fn add(&mut self, group: Group) -> u32 {
        let number = self.groups.len() as u32;
        self.by_key.insert(group.key, number);
        self.groups.push(group);
        self.limits.push(self.limit);
        number
    }

    /// A node of this group that ranks behind this would be dropped.
    #[inline]
    pub(super) fn limit(&self, group: u32) -> f64 {
        self.limits[group as usize]
    }

    pub(super) fn is_overfull(&self) -> bool {
        self.nodes.len() > 2 * self.width + 8
    }

    /// Keeps the nodes that stand best, and none twice.
    pub(super) fn prune(&mut self) {
        let (doubt, bests) = (self.doubt, least_by_group(&self.nodes, self.groups.len(), |node| node.rank));
        let least = bests.iter().copied().fold(f64::MAX, lesser);
        let standing = |node: &Node| node.rank + doubt * (node.rank - bests[node.group as usize]);
        // Words sort quicker than nodes. No distance is negative, so their bits sort as they do.
        let word = |(node, index): (&Node, u64)| u64::from(((standing(node) - least) as f32).to_bits()) << 32 | index;
        let mut words: Vec<u64> = self.nodes.iter().zip(0..).map(word).collect();
        words.sort_unstable();
        self.effort += 3 * words.len();
        let mut seen = FxHashSet::with_capacity_and_hasher(self.width, FxBuildHasher);
        let is_new = |node: &Node| seen.insert(node.key ^ self.groups[node.group as usize].key);
        let mut kept = Vec::with_capacity(self.nodes.capacity());
        kept.extend(words.iter().map(|&word| self.nodes[word as u32 as usize]).filter(is_new).take(self.width));
        if let Some(last) = kept.get(self.width - 1) {
            self.limit = standing(last);
            self.limits =
                bests.iter().map(|best| lesser((self.limit + doubt * best) / (1.0 + doubt), self.limit)).collect();
        }
        self.nodes = kept;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::layer::Link;
    use crate::search::outlook::{Outlook, Position};

    /// Of nodes given as group, rank and key.
    fn pruned(width: usize, doubt: f64, nodes: &[(u32, f64, u64)]) -> Sieve {
        let (mut sieve, at) = (Sieve::new(width, doubt), Position { end: 0.0, load: 0.0, tardy: 0 });
        (1..=2).for_each(|key| _ = sieve.add(Group::new(key << 32, Outlook::default())));
        let node =
            |&(group, rank, key): &(u32, f64, u64)| Node { rank, at, flow: 0.0, key, group, link: Link::default() };
        sieve.nodes.extend(nodes.iter().map(node));
        sieve.prune();
        sieve
    }

    fn ranks(sieve: &Sieve) -> Vec<f64> {
        sieve.nodes.iter().map(|node| node.rank).collect()
    }

    #[test]
    fn doubt_lets_another_group_s_best_pass_a_better_ranked_node() {
        let nodes = [(0, 16.0, 1), (1, 20.0, 2), (0, 10.0, 3), (0, 12.0, 4)];
        assert_eq!(ranks(&pruned(3, 0.0, &nodes)), [10.0, 12.0, 16.0]);
        let sieve = pruned(3, 1.0, &nodes);
        assert_eq!(ranks(&sieve), [10.0, 12.0, 20.0]);
        assert_eq!([sieve.limit(0), sieve.limit(1)], [15.0, 20.0]);
    }

    #[test]
    fn equal_loads_count_once_within_a_group_and_a_layer_with_room_sets_no_limit() {
        let sieve = pruned(3, 1.0, &[(0, 12.0, 7), (0, 10.0, 7), (1, 11.0, 7)]);
        assert_eq!(ranks(&sieve), [10.0, 11.0]);
        assert_eq!(sieve.limit(0), f64::MAX);
    }
}
