//! A sweep visits the batches in topological order, forward or backward, and tries to move each.
//!
//! At that moment everything on one side of a batch has its new head and everything on the other still has its tail.
//! So the paths through a swap or a change of machine are summed in a few operations, a move that is made needs no
//! update at all, and none can close a cycle.

use sched_core::toolkit::Random;

use super::graph::{BACKWARD, FORWARD, Node, SmoothGraph};
use super::log_sum::Log;

/// How readily a sweep takes a move.
#[derive(Clone, Copy)]
pub(super) struct Acceptance {
    pub(super) temperature: f32,
    /// The cost of a unit of machine time at a dual price of 1.
    pub(super) machine_cost: f32,
    /// How many neighbours may pass a batch before that must have paid.
    pub(super) look_ahead: u32,
}

impl SmoothGraph<'_> {
    /// Sweeps backward and then forward. The paths that end at an operation count for `ending` more.
    pub(super) fn sweep(&mut self, ending: &[Log], acceptance: Acceptance, random: &mut Random) {
        self.sides.iter_mut().zip(ending).for_each(|(sides, &origin)| sides[BACKWARD].origin = origin);
        self.sweep_in::<BACKWARD>(acceptance, random);
        self.sweep_in::<FORWARD>(acceptance, random);
        debug_assert!(self.matches_full_evaluation());
    }

    fn sweep_in<const WAY: usize>(&mut self, acceptance: Acceptance, random: &mut Random) {
        self.turn(random);
        self.begin::<WAY>();
        for at in 0..self.agenda.len() {
            let index = self.agenda[at];
            let node = &self.nodes[index as usize];
            if node.is_visited {
                continue;
            }
            let last = &self.nodes[self.frontiers[node.machine as usize].last as usize];
            let through = self.through::<WAY>(last, last.through[WAY], node);
            let is_flexible = self.shop.operations[node.op as usize].modes.len() > 1;
            if !(is_flexible && self.reassign::<WAY>(index, through, acceptance, random)) {
                self.postpone::<WAY>(index, through, acceptance, random);
            }
        }
    }

    /// Lets the batch's neighbours pass it for as long as that is accepted, and visits them and it. A run of one
    /// product passes as a whole, since stopping inside it costs a setup.
    #[inline(always)]
    fn postpone<const WAY: usize>(
        &mut self,
        index: u32,
        mut through: Log,
        acceptance: Acceptance,
        random: &mut Random,
    ) {
        let (log_sum, node) = (self.log_sum, self.nodes[index as usize]);
        let frontier = self.frontiers[node.machine as usize].last;
        // Where the batch would stand if all that were tried had passed it: between `last` and `following`.
        let (mut last, mut last_through) = (frontier, self.nodes[frontier as usize].through[WAY]);
        let (mut following, mut own) = (node.next, through);
        let (mut first_to_pass, mut change, mut tried) = (node.next, 0.0, 0);
        while (following as usize) < self.sizes.len() {
            let next = &self.nodes[following as usize];
            if self.sides[next.op as usize][WAY].waiting > 0 {
                break;
            }
            let beyond = &self.nodes[next.next as usize];
            let next_first = self.through::<WAY>(&self.nodes[last as usize], last_through, next);
            let own_second = self.through::<WAY>(next, next_first, &node);
            let next_second = self.through::<WAY>(&node, own, next);
            let before = log_sum.add(own + self.by_job::<WAY>(&node), next_second + self.onward::<WAY>(next, beyond));
            let after =
                log_sum.add(next_first + self.by_job::<WAY>(next), own_second + self.onward::<WAY>(&node, beyond));
            change += log_sum.cost(after) - log_sum.cost(before);
            tried += 1;
            let is_inside_run = next.product == beyond.product;
            (last, last_through, following, own) = (following, next_first, next.next, own_second);
            if change < acceptance.temperature * random.exponential() as f32 {
                while first_to_pass != following {
                    let passing = &self.nodes[first_to_pass as usize];
                    let before = &self.nodes[self.frontiers[node.machine as usize].last as usize];
                    let paths = if passing.next == following {
                        next_first
                    } else {
                        self.through::<WAY>(before, before.through[WAY], passing)
                    };
                    self.visit::<WAY>(std::mem::replace(&mut first_to_pass, passing.next), paths);
                }
                (through, change, tried) = (own, 0.0, 0);
            } else if !is_inside_run && tried >= acceptance.look_ahead {
                break;
            }
        }
        self.frontiers[node.machine as usize].next = first_to_pass;
        self.visit::<WAY>(index, through);
    }

    /// Tries the batch on another machine, where the sweep stands there. Returns whether it has moved.
    #[inline(always)]
    fn reassign<const WAY: usize>(
        &mut self,
        index: u32,
        through: Log,
        acceptance: Acceptance,
        random: &mut Random,
    ) -> bool {
        let (log_sum, node) = (self.log_sum, self.nodes[index as usize]);
        let modes = &self.shop.operations[node.op as usize].modes;
        let mode = modes.start + random.below(modes.len() - 1);
        let mode = mode + usize::from(mode >= node.mode as usize);
        if self.is_used[mode] {
            return false;
        }
        let moved = self.in_mode(index, mode);
        let [from, to] = [node.machine, moved.machine].map(|machine| machine as usize);
        let [last, next] = [self.frontiers[from].last, node.next].map(|index| &self.nodes[index as usize]);
        let [new_last, new_next] =
            [self.frontiers[to].last, self.frontiers[to].next].map(|index| &self.nodes[index as usize]);
        let new_through = self.through::<WAY>(new_last, new_last.through[WAY], &moved);
        let direct =
            |last: &Node, next: &Node| last.through[WAY] - self.saved::<WAY>(last, next) + next.through[1 - WAY];
        let before = log_sum.add(through + self.onward::<WAY>(&node, next), direct(new_last, new_next));
        let after = log_sum.add(new_through + self.onward::<WAY>(&moved, new_next), direct(last, next));
        let charge = self.dual_prices[to] * moved.length as f64 - self.dual_prices[from] * node.length as f64;
        let change = log_sum.cost(after) - log_sum.cost(before) + acceptance.machine_cost * charge as f32;
        if change >= acceptance.temperature * random.exponential() as f32 {
            return false;
        }
        self.mark_used(node.op, node.machine, false);
        self.mark_used(node.op, moved.machine, true);
        self.frontiers[from].next = node.next;
        self.nodes[index as usize] = moved;
        self.visit::<WAY>(index, new_through);
        true
    }
}

#[cfg(test)]
mod tests {
    use sched_core::Problem;

    use super::super::log_sum::{LogSum, NO_PATH};
    use super::*;
    use crate::bound::Bounds;
    use crate::search::construct::Constructor;
    use crate::timing::Timeline;
    use crate::{Instance, Rules};

    /// Without smoothing, a move's paths are its longest, and so the makespan can rise only if they were summed wrongly.
    #[test]
    fn a_cold_unsmoothed_sweep_has_the_true_ends_and_never_lengthens_the_plan() {
        let mut gains = 0;
        for seed in 0..20 {
            let settings = [("depth", "4"), ("machines", "5"), ("units-max", "3"), ("maintenances-max", "0")];
            let stated = Instance::generate(&settings, seed).unwrap().to_builder();
            let instance = stated.rules(Rules::default().split(seed % 2 == 0)).build().unwrap();
            let (shop, bounds, mut random) = (&instance.shop, Bounds::new(&instance).unwrap(), Random::new(seed, 0));
            let (mut current, mut timeline) =
                (Constructor::new(shop, &bounds).build_shuffled(&mut random), Timeline::new(shop));
            let mut graph = SmoothGraph::new(shop, &bounds.dual_prices, LogSum::unsmoothed());
            graph.load(&current.plan);
            graph.rescale(|_| 1.0, 1.0);
            for look_ahead in [1, 3].repeat(10) {
                let before = current.cost.makespan;
                let ending = |op: usize| if shop.precedence.after(op).is_empty() { -before } else { NO_PATH };
                let ending: Vec<Log> = (0..shop.operations.len()).map(ending).collect();
                graph.sweep(&ending, Acceptance { temperature: 0.0, machine_cost: 0.0, look_ahead }, &mut random);
                graph.write_plan(&mut current.plan);
                current.cost = timeline.evaluate(shop, current.plan.iter().copied());
                let mut ends = vec![0; ending.len()];
                graph.heads().for_each(|(op, _, end)| ends[op] = end.max(ends[op]));
                assert_eq!(ends, timeline.ends);
                assert!(look_ahead > 1 || current.cost.makespan <= before);
                gains += usize::from(current.cost.makespan < before);
            }
        }
        assert!(gains > 40, "{gains}");
    }
}
