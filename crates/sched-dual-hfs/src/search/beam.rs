//! Beam search on the product order. Where setups and machines differ, the best next product wastes far less than
//! a typical one, and building orders from the front finds such chains much sooner than mending them does.

use std::collections::HashSet;

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::context::Context;
use super::estimate::{Estimator, INFEASIBLE, Prefix, Rows};
use crate::plan::{MachineState, Solution, Timeline, in_order};

/// The first width. Each next beam is twice as wide, so a plan comes early and little time goes to narrow ones.
const NARROWEST: usize = 16;
/// About the most memory that one beam takes.
const MOST_BYTES: usize = 24 << 20;
/// After so many beams of the greatest width, annealing gains more than another beam does.
const WIDEST_TRIES: usize = 6;

/// What makes one beam differ from another.
#[derive(Clone, Copy, Debug)]
struct Parameters {
    /// See [`Timeline::best_machine`].
    work_weight: Time,
    /// See [`Estimator::stage_weights`].
    smoothing: f32,
    /// How many of the products that best empty the line are kept for the end.
    reserved: usize,
}

impl Parameters {
    /// About half of these are kept.
    fn varied(self, random: &mut Random) -> Self {
        let Self { work_weight, smoothing, reserved } = self;
        Self {
            work_weight: random.pick(&[work_weight, work_weight, work_weight, 1, 2, 4, 8]),
            smoothing: random.pick(&[smoothing, smoothing, smoothing, 0.03, 0.06, 0.12, 0.3]),
            reserved: random.pick(&[reserved, reserved, reserved, 0, 1, 2, 4]),
        }
    }
}

/// An order of the level before, and the product that follows it.
#[derive(Clone, Copy)]
struct Child {
    cost: f32,
    parent: u32,
    product: u32,
}

/// Some prefixes of one length, field by field.
#[derive(Default)]
struct Level {
    machines: Vec<MachineState>,
    taken: Vec<f32>,
    work_left: Vec<f32>,
    /// Of the set of products in each.
    hashes: Vec<u64>,
}

impl Level {
    fn prefix(&self, estimator: &Estimator<'_>, index: usize) -> Prefix<'_> {
        let (machines, products, stages) =
            (estimator.shop.machines.len(), estimator.shop.routes.len(), estimator.typical.len());
        Prefix {
            machines: &self.machines[index * machines..][..machines],
            taken: &self.taken[index * products..][..products],
            work_left: &self.work_left[index * stages..][..stages],
        }
    }

    fn grown(&self, estimator: &Estimator<'_>, children: &[Child], work_weight: Time, keys: &[u64]) -> Self {
        let (mut next, mut timeline) = (Self::default(), Timeline::new(estimator.shop));
        for &Child { parent, product, .. } in children {
            let (prefix, product) = (self.prefix(estimator, parent as usize), product as usize);
            timeline.machines.copy_from_slice(prefix.machines);
            timeline.append(estimator.shop, product, work_weight, drop);
            next.machines.extend_from_slice(&timeline.machines);
            next.taken.extend_from_slice(prefix.taken);
            next.taken[next.hashes.len() * keys.len() + product] = INFEASIBLE;
            next.work_left
                .extend(prefix.work_left.iter().zip(&estimator.typical).map(|(left, stage)| left - stage[product]));
            next.hashes.push(self.hashes[parent as usize].wrapping_add(keys[product]));
        }
        next
    }
}

/// One island's beams, each twice as wide as the last.
pub(super) struct Beams<'a> {
    context: Context<'a>,
    estimator: &'a Estimator<'a>,
    /// The products, the one that best empties the line first.
    best_last: &'a [usize],
    random: Random,
    /// The best order, and the work weight with which it is decoded.
    pub(super) order: (Vec<usize>, Time),
    pub(super) best: Solution,
}

impl<'a> Beams<'a> {
    pub(super) fn new(
        context: Context<'a>,
        estimator: &'a Estimator<'a>,
        best_last: &'a [usize],
        order: (Vec<usize>, Time),
        best: Solution,
        random: Random,
    ) -> Self {
        Self { context, estimator, best_last, random, order, best }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        let shop = self.context.shop;
        let widest = (MOST_BYTES / (32 * shop.machines.len() + 20 * shop.routes.len() + 100)).max(NARROWEST);
        let widths =
            std::iter::successors(Some(NARROWEST), |width| Some(2 * width)).take_while(|&width| width < widest);
        let (mut parameters, mut incumbent) = (Parameters { work_weight: 2, smoothing: 0.1, reserved: 2 }, Time::MAX);
        for width in widths.chain([widest; WIDEST_TRIES]) {
            let tried = parameters.varied(&mut self.random);
            let Some(order) = self.search(tried, width, meter) else { break };
            let found = in_order(shop, &order, tried.work_weight);
            tracing::debug!(?tried, width, makespan = found.0, "searched a beam");
            if found.0 < incumbent {
                (incumbent, parameters, self.order) = (found.0, tried, (order, tried.work_weight));
            }
            self.context.offer(&found, &mut self.best, meter);
        }
    }

    /// The best order of a beam this wide. `None` if the budget ends first.
    fn search(&mut self, parameters: Parameters, width: usize, meter: &mut Meter) -> Option<Vec<usize>> {
        let (estimator, count, machines) = (self.estimator, self.best_last.len(), self.context.shop.machines.len());
        let keys: Vec<u64> = (0..count).map(|_| self.random.bits()).collect();
        let mut level = Level {
            machines: vec![MachineState::default(); machines],
            taken: vec![0.0; count],
            work_left: estimator.typical.iter().map(|stage| stage.iter().sum()).collect(),
            hashes: vec![0],
        };
        let mut history = Vec::new();
        for depth in 0..count {
            let (mut children, mut seen) =
                (self.best_children(&level, parameters, [depth, width], meter)?, HashSet::new());
            // Orders of the same products that end in the same one are much alike, so only the best stays.
            let likeness =
                |child: &Child| level.hashes[child.parent as usize] ^ keys[child.product as usize].rotate_left(1);
            children.retain(|child| seen.len() < width && seen.insert(likeness(child)));
            children.shrink_to_fit();
            level = level.grown(estimator, &children, parameters.work_weight, &keys);
            history.push(children);
        }
        let ends =
            level.machines.chunks_exact(machines).map(|machines| machines.iter().map(|machine| machine.free).max());
        let (mut index, mut order) = (ends.zip(0..).min()?.1, vec![0; count]);
        for (product, children) in order.iter_mut().zip(&history).rev() {
            (index, *product) = (children[index].parent as usize, children[index].product as usize);
        }
        Some(order)
    }

    /// Somewhat more than `width` children, the best first. `None` if the budget ends first.
    fn best_children(
        &self,
        level: &Level,
        parameters: Parameters,
        [depth, width]: [usize; 2],
        meter: &mut Meter,
    ) -> Option<Vec<Child>> {
        let (estimator, count) = (self.estimator, self.best_last.len());
        let smoothing = parameters.smoothing * (1.0 - 0.5 * depth as f32 / count as f32);
        let weights = estimator.stage_weights(&level.prefix(estimator, 0), smoothing);
        let mut credits = estimator.credits(&weights);
        if count - depth > 3 * parameters.reserved {
            self.best_last.iter().take(parameters.reserved).for_each(|&product| credits[product] = INFEASIBLE);
        }
        let (mut children, mut cutoff, mut rows) = (Vec::new(), INFEASIBLE / 2.0, Rows::new(count));
        let by_cost = |a: &Child, b: &Child| a.cost.total_cmp(&b.cost);
        for parent in 0..level.hashes.len() {
            meter.step().then_some(())?;
            let costs = estimator.evaluate(
                &level.prefix(estimator, parent),
                &weights,
                &credits,
                parameters.work_weight,
                &mut rows,
            );
            let good = costs.iter().zip(0..).filter(|(cost, _)| **cost < cutoff);
            children.extend(good.map(|(&cost, product)| Child { cost, parent: parent as u32, product }));
            if children.len() > 3 * width {
                cutoff = children.select_nth_unstable_by(3 * width / 2, by_cost).1.cost;
                children.truncate(3 * width / 2 + 1);
            }
        }
        children.sort_unstable_by(by_cost);
        (!children.is_empty()).then_some(children)
    }
}
