//! Random changes to a stretch of a plan. Each keeps every batch after the batches of its predecessors.

use std::ops::Range;

use sched_core::toolkit::Random;

use super::tuning::TUNING;
use crate::shop::{Batch, Rule, Shop};
use crate::timing::{Placed, Timeline, balance};

/// The operations whose batches a trial sizes afresh as it times them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Resize {
    None,
    Only(u32),
    /// This one, and every split operation after it.
    From(u32),
}

impl Resize {
    /// Runs the batches next on `timeline`, and tells `visit` of each.
    #[inline(always)]
    pub(super) fn place_all(
        mut self,
        shop: &Shop,
        timeline: &mut Timeline,
        batches: &mut [Batch],
        mut visit: impl FnMut(Batch, Placed),
    ) {
        let (mut resizes_all, mut run_end) = (false, 0);
        for index in 0..batches.len() {
            let op = batches[index].op;
            if self != Self::None && index >= run_end {
                resizes_all |= self == Self::From(op);
                if resizes_all || self == Self::Only(op) {
                    run_end = index + batches[index..].iter().take_while(|batch| batch.op == op).count();
                    if run_end > index + 1 {
                        balance(shop, timeline, &mut batches[index..run_end]);
                        self = if resizes_all { self } else { Self::None };
                    }
                }
            }
            visit(batches[index], timeline.place(shop, batches[index]));
        }
    }
}

pub(super) struct Mover<'a> {
    shop: &'a Shop,
    /// An operation is dragged along by the present shift if its mark is `stamp`.
    marks: Vec<u64>,
    stamp: u64,
    carried: Vec<Batch>,
    repeats_products: bool,
    has_resources: bool,
}

/// One change in the making.
struct Edit<'e> {
    batches: &'e mut Vec<Batch>,
    is_used_outside: &'e [bool],
    random: &'e mut Random,
}

impl Edit<'_> {
    /// The neighbouring batches of one operation around `at`.
    fn run(&self, at: usize) -> Range<usize> {
        let is_same = |batch: &&Batch| batch.op == self.batches[at].op;
        let before = self.batches[..at].iter().rev().take_while(is_same).count();
        at - before..at + self.batches[at..].iter().take_while(is_same).count()
    }

    /// The first batch that passes `test`, looking from a random place on and wrapping around.
    fn find(&mut self, test: impl Fn(usize, &Batch) -> bool) -> Option<usize> {
        let from = self.random.below(self.batches.len());
        (from..self.batches.len()).chain(0..from).find(|&at| test(at, &self.batches[at]))
    }
}

impl<'a> Mover<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        let repeats_products = shop.setup_families().1 < shop.modes.len();
        Self {
            shop,
            marks: vec![0; shop.operations.len()],
            stamp: 0,
            carried: Vec::new(),
            repeats_products,
            has_resources: shop.has(Rule::Resources),
        }
    }

    /// Changes `batches` around the one at `at`. `None` means that the drawn change was not possible, and that
    /// `batches` may be spoilt.
    pub(super) fn change(
        &mut self,
        batches: &mut Vec<Batch>,
        at: usize,
        is_used_outside: &[bool],
        random: &mut Random,
    ) -> Option<Resize> {
        let (op, mut edit) = (batches[at].op, Edit { batches, is_used_outside, random });
        let can_split = self.shop.operations[op as usize].can_split();
        let keeps_sizes = match edit.random.below(if can_split { 16 } else { 10 }) {
            _ if self.has_resources && edit.random.chance(TUNING.exact.priority_share) => {
                self.reprioritise(&mut edit, at).map(|()| false)
            }
            0..3 => self.reorder(&mut edit, at).map(|()| false),
            3..6 => self.reassign(&mut edit, at).map(|()| false),
            6 if self.repeats_products => self.join_product(&mut edit, at).map(|()| false),
            6..8 => self.exchange(&mut edit, at).map(|()| false),
            8..10 => self.trade_places(&mut edit, at).map(|()| false),
            10..12 => self.split(&mut edit, at),
            12 => self.merge(&mut edit, at).map(|()| false),
            13 => (edit.run(at).len() > 1).then_some(false),
            _ => self.transfer(&mut edit, at).map(|()| true),
        }?;
        Some(match edit.random.below(10) {
            _ if keeps_sizes || !can_split => Resize::None,
            0..2 => Resize::None,
            2..5 => Resize::Only(op),
            _ => Resize::From(op),
        })
    }

    fn machine(&self, batch: &Batch) -> u32 {
        self.shop.modes[batch.mode as usize].machine
    }

    fn other_mode(&self, batch: Batch, random: &mut Random) -> Option<usize> {
        let modes = &self.shop.operations[batch.op as usize].modes;
        let mode = modes.start + random.below(modes.len() - 1);
        (modes.len() > 1).then_some(mode + usize::from(mode >= batch.mode as usize))
    }

    fn is_free(&self, edit: &Edit<'_>, op: u32, mode: usize) -> bool {
        let is_unused =
            |mode: usize| !edit.is_used_outside[mode] && edit.batches.iter().all(|batch| batch.mode as usize != mode);
        !self.shop.operations[op as usize].can_split()
            || self.shop.modes_on(op as usize, self.shop.modes[mode].machine).all(is_unused)
    }

    fn set_mode(&self, edit: &mut Edit<'_>, at: usize, mode: usize) -> Option<()> {
        let stays = self.machine(&edit.batches[at]) == self.shop.modes[mode].machine;
        (stays || self.is_free(edit, edit.batches[at].op, mode)).then(|| edit.batches[at].mode = mode as u32)
    }

    /// Moves a batch, mostly with the rest of its run, past one or a few others on its machine.
    fn reorder(&mut self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let machine = self.machine(&edit.batches[at]);
        let shares_machine = |&other: &usize| self.machine(&edit.batches[other]) == machine;
        let passed = if edit.random.chance(0.25) {
            1 + edit.random.below(edit.batches.len() / 4)
        } else {
            1 + edit.random.geometric() as usize / 2
        };
        let (is_forward, is_alone) = (edit.random.chance(0.5), edit.random.chance(0.125));
        let later = || (at + 1..edit.batches.len()).filter(shares_machine).take(passed).last();
        let earlier = || (0..at).rev().filter(shares_machine).take(passed).last();
        let target = if is_forward { later().or_else(earlier) } else { earlier().or_else(later) }?;
        let (moved, passed) =
            if is_alone { (at..at + 1, target..target + 1) } else { (edit.run(at), edit.run(target)) };
        self.shift(edit.batches, moved, passed, None)
    }

    /// Moves a batch past another that shares a resource with it, so that the other of the two gets it first.
    fn reprioritise(&mut self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let needs = |batch: &Batch| &self.shop.demand(&self.shop.modes[batch.mode as usize]).needs;
        let (op, own) = (edit.batches[at].op, needs(&edit.batches[at]));
        let shares =
            |other: &Batch| needs(other).iter().any(|need| own.iter().any(|own| own.resource == need.resource));
        let other = edit.find(|_, other| other.op != op && shares(other))?;
        let (moved, passed) = (edit.run(at), edit.run(other));
        self.shift(edit.batches, moved, passed, None)
    }

    /// Gives a batch another machine, and perhaps another place on it.
    fn reassign(&mut self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let mode = self.other_mode(edit.batches[at], edit.random)?;
        self.set_mode(edit, at, mode)?;
        if edit.random.chance(0.5) {
            self.reorder(edit, at);
        }
        Some(())
    }

    /// Gives a batch another machine, and sends one of that machine's batches elsewhere: back, if it can.
    fn exchange(&mut self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let (batch, mode) = (edit.batches[at], self.other_mode(edit.batches[at], edit.random)?);
        let machine = self.shop.modes[mode].machine;
        let other = edit.find(|_, other| self.machine(other) == machine)?;
        let back = self.shop.mode_on(edit.batches[other].op as usize, self.machine(&batch));
        let elsewhere = back.or_else(|| self.other_mode(edit.batches[other], edit.random))?;
        self.set_mode(edit, at, mode)?;
        self.set_mode(edit, other, elsewhere)
    }

    /// Lets two batches take each other's machine and place.
    fn trade_places(&mut self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let (shop, batch) = (self.shop, edit.batches[at]);
        let modes_for = |other: &Batch| {
            Some([
                shop.mode_on(batch.op as usize, self.machine(other))?,
                shop.mode_on(other.op as usize, self.machine(&batch))?,
            ])
        };
        let other = edit.find(|_, other| other.op != batch.op && modes_for(other).is_some())?;
        let modes = modes_for(&edit.batches[other])?;
        if modes[0] != batch.mode as usize {
            self.set_mode(edit, at, modes[0])?;
            self.set_mode(edit, other, modes[1])?;
        }
        let (first, last) = (edit.run(at.min(other)), edit.run(at.max(other)));
        let (last_mode, place) = (edit.batches[last.start].mode, first.start);
        self.shift(edit.batches, first, last, None)?;
        let now = edit.batches.iter().position(|batch| batch.mode == last_mode)?;
        if now > place && edit.batches[place].op != edit.batches[now].op {
            let run = edit.run(now);
            self.shift(edit.batches, run, place..place + 1, None);
        }
        Some(())
    }

    /// Puts a batch beside another of its product, so that one of them skips its setup.
    fn join_product(&mut self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let (shop, batch) = (self.shop, edit.batches[at]);
        let product = |batch: &Batch| shop.modes[batch.mode as usize].product;
        let other = edit.find(|_, other| other.op != batch.op && product(other) == product(&batch))?;
        let mode = shop.mode_on(batch.op as usize, self.machine(&edit.batches[other]))?;
        if mode != batch.mode as usize {
            self.set_mode(edit, at, mode)?;
        }
        let (moved, passed) = (edit.run(at), edit.run(other));
        self.shift(edit.batches, moved, passed, None).or(Some(()))
    }

    /// Starts a batch on another machine with some of this run's units. Returns whether the sizes are to stay.
    fn split(&mut self, edit: &mut Edit<'_>, at: usize) -> Option<bool> {
        let (batch, run) = (edit.batches[at], edit.run(at));
        let least = self.shop.operations[batch.op as usize].min_batch;
        let mode = self.other_mode(batch, edit.random).filter(|&mode| self.is_free(edit, batch.op, mode))?;
        let keeps_sizes = batch.size >= 2 * least && edit.random.chance(0.4);
        let size = least + if keeps_sizes { scattered(batch.size - 2 * least, edit.random) } else { 0 };
        let mut needed = size;
        for giver in (at..run.end).chain(run.start..at) {
            let given = needed.min(edit.batches[giver].size - least);
            (edit.batches[giver].size, needed) = (edit.batches[giver].size - given, needed - given);
        }
        edit.batches.insert(at, Batch::new(batch.op as usize, mode, size));
        if edit.random.chance(0.3) {
            self.reorder(edit, at);
        }
        (needed == 0).then_some(keeps_sizes)
    }

    fn sibling(edit: &mut Edit<'_>, at: usize) -> Option<usize> {
        let op = edit.batches[at].op;
        edit.find(|place, other| other.op == op && place != at)
    }

    /// Ends a batch, and gives its units to another of its operation.
    fn merge(&self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let other = Self::sibling(edit, at)?;
        edit.batches[other].size += edit.batches[at].size;
        edit.batches.remove(at);
        Some(())
    }

    /// Moves some of a batch's units to another of its operation.
    fn transfer(&self, edit: &mut Edit<'_>, at: usize) -> Option<()> {
        let other = Self::sibling(edit, at)?;
        let spare = edit.batches[at].size - self.shop.operations[edit.batches[at].op as usize].min_batch;
        let units = (spare > 0).then(|| 1 + scattered(spare - 1, edit.random))?;
        edit.batches[at].size -= units;
        edit.batches[other].size += units;
        Some(())
    }

    /// Moves the batches at `moved` to the far side of those at `passed`, dragging along whatever must stay behind
    /// or ahead of them. `None` if that would drag `passed` itself; the plan is still valid then. With
    /// `only`, just the batches of that machine move.
    pub(super) fn shift(
        &mut self,
        batches: &mut [Batch],
        moved: Range<usize>,
        passed: Range<usize>,
        only: Option<u32>,
    ) -> Option<()> {
        let (graph, is_forward) = (&self.shop.precedence, moved.start < passed.start);
        let stretch = &mut batches[moved.start.min(passed.start)..moved.end.max(passed.end)];
        if !is_forward {
            stretch.reverse();
        }
        let passed_op = stretch[stretch.len() - 1].op as usize;
        self.stamp += 1;
        self.carried.clear();
        let mut kept = 0;
        for at in 0..stretch.len() {
            let batch = stretch[at];
            if at < moved.len() && only.is_none_or(|machine| self.machine(&batch) == machine)
                || self.marks[batch.op as usize] == self.stamp
            {
                let bound = if is_forward { graph.after(batch.op as usize) } else { graph.before(batch.op as usize) };
                bound.iter().for_each(|&op| self.marks[op as usize] = self.stamp);
                self.carried.push(batch);
            } else {
                stretch[kept] = batch;
                kept += 1;
            }
        }
        stretch[kept..].copy_from_slice(&self.carried);
        if !is_forward {
            stretch.reverse();
        }
        (self.marks[passed_op] != self.stamp).then_some(())
    }
}

/// A number up to `most`, as likely to be small as large on a logarithmic scale.
fn scattered(most: i64, random: &mut Random) -> i64 {
    let halvings = random.below(65 - most.leading_zeros() as usize);
    random.between(0, most >> halvings)
}
