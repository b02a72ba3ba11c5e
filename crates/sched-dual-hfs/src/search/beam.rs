//! Beam search on the product order. Where setups and machines differ, the best next product wastes far less than
//! a typical one, and building orders from the front finds such chains much sooner than mending them does.

use std::collections::HashSet;

use sched_core::Time;
use sched_core::toolkit::{Meter, Random};

use super::Context;
use super::guide::{BARRED, Guide, Prefix, Rows};
use crate::plan::{MachineState, Solution, Timeline, led_by};

const NARROWEST: usize = 16;
/// About the most memory that one beam takes.
const MOST_BYTES: usize = 24 << 20;
/// The beams of the greatest width after which no more are tried.
const WIDEST_TRIES: usize = 6;

/// The choices that make one beam differ from another.
#[derive(Clone, Copy, Debug)]
struct Recipe {
    /// See [`Timeline::best_machine`].
    thrift: Time,
    /// See [`Guide::stage_weights`].
    breadth: f32,
    /// How many of the products that best empty the line are kept for the end.
    reserved: usize,
}

impl Recipe {
    /// A recipe that keeps about half of these choices.
    fn varied(self, random: &mut Random) -> Self {
        let Self { thrift, breadth, reserved } = self;
        Self {
            thrift: random.pick(&[thrift, thrift, thrift, 1, 2, 4, 8]),
            breadth: random.pick(&[breadth, breadth, breadth, 0.03, 0.06, 0.12, 0.3]),
            reserved: random.pick(&[reserved, reserved, reserved, 0, 1, 2, 4]),
        }
    }
}

/// An order of the level before, and the product that follows it.
#[derive(Clone, Copy)]
struct Child {
    grade: f32,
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
    fn prefix(&self, guide: &Guide<'_>, index: usize) -> Prefix<'_> {
        let (machines, products, stages) = (guide.shop.machines.len(), guide.shop.routes.len(), guide.typical.len());
        Prefix {
            machines: &self.machines[index * machines..][..machines],
            taken: &self.taken[index * products..][..products],
            work_left: &self.work_left[index * stages..][..stages],
        }
    }

    fn grown(&self, guide: &Guide<'_>, children: &[Child], thrift: Time, keys: &[u64]) -> Self {
        let (mut next, mut timeline) = (Self::default(), Timeline::new(guide.shop));
        for &Child { parent, product, .. } in children {
            let (prefix, product) = (self.prefix(guide, parent as usize), product as usize);
            timeline.machines.copy_from_slice(prefix.machines);
            timeline.append(guide.shop, product, guide.lines, thrift, drop);
            next.machines.extend_from_slice(&timeline.machines);
            next.taken.extend_from_slice(prefix.taken);
            next.taken[next.hashes.len() * keys.len() + product] = BARRED;
            next.work_left
                .extend(prefix.work_left.iter().zip(&guide.typical).map(|(left, stage)| left - stage[product]));
            next.hashes.push(self.hashes[parent as usize].wrapping_add(keys[product]));
        }
        next
    }
}

/// One island's beams, each twice as wide as the last.
pub(super) struct Beams<'a> {
    context: Context<'a>,
    guide: &'a Guide<'a>,
    /// The products, the one that best empties the line first.
    closers: &'a [usize],
    random: Random,
    /// The best order, and the thrift with which it is read.
    pub(super) order: (Vec<usize>, Time),
    pub(super) best: Solution,
}

impl<'a> Beams<'a> {
    pub(super) fn new(
        context: Context<'a>,
        guide: &'a Guide<'a>,
        closers: &'a [usize],
        order: (Vec<usize>, Time),
        best: Solution,
        random: Random,
    ) -> Self {
        Self { context, guide, closers, random, order, best }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        let shop = self.context.shop;
        let widest = (MOST_BYTES / (32 * shop.machines.len() + 20 * shop.routes.len() + 100)).max(NARROWEST);
        let widths =
            std::iter::successors(Some(NARROWEST), |width| Some(2 * width)).take_while(|&width| width < widest);
        let (mut recipe, mut record) = (Recipe { thrift: 2, breadth: 0.1, reserved: 2 }, Time::MAX);
        for width in widths.chain([widest; WIDEST_TRIES]) {
            let tried = recipe.varied(&mut self.random);
            let Some(order) = self.search(tried, width, meter) else { break };
            let found = led_by(shop, self.guide.lines, &order, tried.thrift);
            tracing::debug!(?tried, width, makespan = found.0, "searched a beam");
            if found.0 < record {
                (record, recipe, self.order) = (found.0, tried, (order, tried.thrift));
            }
            self.context.offer(&found, &mut self.best, meter);
        }
    }

    /// The best order of a beam this wide. `None` if the budget ends first.
    fn search(&mut self, recipe: Recipe, width: usize, meter: &mut Meter) -> Option<Vec<usize>> {
        let (guide, count, machines) = (self.guide, self.closers.len(), self.context.shop.machines.len());
        let keys: Vec<u64> = (0..count).map(|_| self.random.bits()).collect();
        let mut level = Level {
            machines: vec![MachineState::default(); machines],
            taken: vec![0.0; count],
            work_left: guide.typical.iter().map(|stage| stage.iter().sum()).collect(),
            hashes: vec![0],
        };
        let mut history = Vec::new();
        for depth in 0..count {
            let (mut children, mut seen) = (self.best_children(&level, recipe, [depth, width], meter)?, HashSet::new());
            // Orders of the same products that end in the same one are much alike, so only the best stays.
            let likeness =
                |child: &Child| level.hashes[child.parent as usize] ^ keys[child.product as usize].rotate_left(1);
            children.retain(|child| seen.len() < width && seen.insert(likeness(child)));
            children.shrink_to_fit();
            level = level.grown(guide, &children, recipe.thrift, &keys);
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
        recipe: Recipe,
        [depth, width]: [usize; 2],
        meter: &mut Meter,
    ) -> Option<Vec<Child>> {
        let (guide, count) = (self.guide, self.closers.len());
        let breadth = recipe.breadth * (1.0 - 0.5 * depth as f32 / count as f32);
        let weights = guide.stage_weights(&level.prefix(guide, 0), breadth);
        let mut credits = guide.credits(&weights);
        if count - depth > 3 * recipe.reserved {
            self.closers.iter().take(recipe.reserved).for_each(|&product| credits[product] = BARRED);
        }
        let (mut children, mut cutoff, mut rows) = (Vec::new(), BARRED / 2.0, Rows::new(count));
        let by_grade = |a: &Child, b: &Child| a.grade.total_cmp(&b.grade);
        for parent in 0..level.hashes.len() {
            meter.step().then_some(())?;
            let grades = guide.grade(&level.prefix(guide, parent), &weights, &credits, recipe.thrift, &mut rows);
            let good = grades.iter().zip(0..).filter(|(grade, _)| **grade < cutoff);
            children.extend(good.map(|(&grade, product)| Child { grade, parent: parent as u32, product }));
            if children.len() > 3 * width {
                cutoff = children.select_nth_unstable_by(3 * width / 2, by_grade).1.grade;
                children.truncate(3 * width / 2 + 1);
            }
        }
        children.sort_unstable_by(by_grade);
        (!children.is_empty()).then_some(children)
    }
}
