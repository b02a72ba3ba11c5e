//! An acyclic graph of what must end before what, in flat arrays.

use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};

/// Adjacency lists, packed.
#[derive(Clone, Debug, Default)]
struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    fn new(count: usize, mut arcs: Vec<(u32, u32)>) -> Self {
        arcs.sort_unstable();
        arcs.dedup();
        let starts = (0..=count).map(|node| arcs.partition_point(|arc| (arc.0 as usize) < node) as u32).collect();
        Self { starts, items: arcs.into_iter().map(|arc| arc.1).collect() }
    }

    #[inline]
    fn of(&self, node: usize) -> &[u32] {
        &self.items[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

/// A precedence graph, known to have no cycle.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    before: Lists,
    after: Lists,
    order: Vec<u32>,
}

impl Precedence {
    /// The graph of `(earlier, later)` arcs, or a cycle in which each node needs the next, and the last the first.
    pub fn new(count: usize, arcs: Vec<(u32, u32)>) -> Result<Self, Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::with_capacity(count, arcs.len());
        for _ in 0..count {
            graph.add_node(());
        }
        graph.extend_with_edges(&arcs);
        let before = Lists::new(count, arcs.iter().map(|&(earlier, later)| (later, earlier)).collect());
        let order = toposort(&graph, None).map_err(|_| find_cycle(&graph, &before))?;
        let order = order.into_iter().map(|node| node.index() as u32).collect();
        Ok(Self { before, after: Lists::new(count, arcs), order })
    }

    /// The same graph with every arc turned round.
    pub fn reversed(&self) -> Self {
        Self {
            before: self.after.clone(),
            after: self.before.clone(),
            order: self.order.iter().rev().copied().collect(),
        }
    }

    /// The nodes that must end before `node` starts.
    #[inline]
    pub fn before(&self, node: usize) -> &[u32] {
        self.before.of(node)
    }

    /// The nodes that wait for `node`.
    #[inline]
    pub fn after(&self, node: usize) -> &[u32] {
        self.after.of(node)
    }

    /// Every node, each after all that it needs.
    pub fn order(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.order.iter().map(|&node| node as usize)
    }

    /// A cycle in words, given the name of each node: "`A` needs `B`, which needs `A`".
    pub fn spell_cycle<'a>(cycle: &[usize], name: impl Fn(usize) -> &'a str) -> String {
        const MOST_SPELLED: usize = 20;
        let mut names: Vec<String> = cycle.iter().take(MOST_SPELLED).map(|&node| format!("`{}`", name(node))).collect();
        if cycle.len() > MOST_SPELLED {
            names.push(format!("a chain of {} more", cycle.len() - MOST_SPELLED));
        }
        names.push(names[0].clone());
        format!("{} needs {}", names[0], names[1..].join(", which needs "))
    }
}

fn find_cycle(graph: &DiGraph<(), ()>, before: &Lists) -> Vec<usize> {
    let is_cyclic = |nodes: &Vec<NodeIndex>| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
    let mut is_member = vec![false; graph.node_count()];
    for node in kosaraju_scc(graph).into_iter().find(is_cyclic).unwrap_or_default() {
        is_member[node.index()] = true;
    }
    // Every member needs another, so a walk among them must come back on itself.
    let (mut walk, mut step_of) = (Vec::new(), vec![None; graph.node_count()]);
    let mut next = is_member.iter().position(|&member| member);
    while let Some(node) = next {
        if let Some(step) = step_of[node].replace(walk.len()) {
            return walk.split_off(step);
        }
        walk.push(node);
        next = before.of(node).iter().map(|&needed| needed as usize).find(|&needed| is_member[needed]);
    }
    walk
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_spelled_out_without_its_surroundings() {
        let cycle = Precedence::new(5, vec![(1, 0), (2, 1), (3, 2), (1, 3), (4, 3)]).unwrap_err();
        let spelled = Precedence::spell_cycle(&cycle, |node| ["X", "A", "B", "C", "Y"][node]);
        assert_eq!(spelled, "`A` needs `B`, which needs `C`, which needs `A`");
        assert_eq!(Precedence::new(2, vec![(1, 1)]).unwrap_err(), [1]);
    }
}
