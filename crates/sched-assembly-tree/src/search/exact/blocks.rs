//! Moves of a block of batches along its machine, and swaps (Xu, Lü and Cheng 2014). All that involve one batch are
//! compared by an estimate, in which each batch's order moves as the batch does. It is exact for a single machine that
//! never idles. A bound from prefix sums rules most moves out in constant time.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::Random;

use crate::search::moves::Mover;
use crate::shop::{Batch, NEVER, Shop};

/// A block goes at most this many batches along its machine, and past this many in the plan.
const FARTHEST: usize = 64;
const FARTHEST_IN_PLAN: usize = 512;
const LONGEST: usize = 14;

/// In places of the machine's row.
enum Change {
    /// The block goes into the gap before this place.
    Insert(Range<usize>, usize),
    Swap(usize, usize),
}

/// A batch in its machine's row.
#[derive(Clone, Copy, Default)]
struct Entry {
    /// In the plan.
    place: usize,
    product: u32,
    family: u32,
    own_setup: Time,
    /// Its setup now, and its order's lateness and weight.
    setup: Time,
    lateness: Time,
    weight: i64,
    /// Sums over the batches before it: their length, the weight of the late ones, and their weighted tardiness.
    busy: Time,
    late_weight: i64,
    tardiness: i64,
}

pub(super) struct Blocks<'a> {
    shop: &'a Shop,
    /// For each operation, the one that ends its order.
    orders: Vec<u32>,
    /// What a tick of setup counts for beside weighted tardiness.
    setup_weight: f64,
    machine: usize,
    /// The batch before the row or the machine's opening, the row's batches, and an entry for the sums over all.
    row: Vec<Entry>,
    best: (f64, Option<Change>),
}

impl<'a> Blocks<'a> {
    pub(super) fn new(shop: &'a Shop, setup_weight: f64) -> Self {
        Self { shop, orders: shop.orders(), setup_weight, machine: 0, row: Vec::new(), best: (0.0, None) }
    }

    /// Fills `stretch` with the changed batches, and returns the part of the plan whose place they take. The move's
    /// estimate is below `allowance`.
    pub(super) fn change(
        &mut self,
        (plan, ends): (&[Batch], &[Time]),
        (at, allowance): (usize, f64),
        (mover, stretch): (&mut Mover<'_>, &mut Vec<Batch>),
        random: &mut Random,
    ) -> Option<Range<usize>> {
        // Where the estimate errs, the same move would be the best again and again.
        let reach = if random.chance(0.5) { FARTHEST } else { FARTHEST >> random.below(6) };
        let own = self.list_row(plan, ends, at, reach);
        self.best = (allowance, None);
        let last = self.row.len() - 1;
        let lengths = 1 + random.below(LONGEST);
        (own + 1..=last.min(own + lengths)).for_each(|end| self.try_insertions(own..end));
        (1..last)
            .filter(|other| other.abs_diff(own) > 1)
            .for_each(|other| self.try_swap(own.min(other), own.max(other)));
        let (change, only) = (self.best.1.take()?, Some(self.machine as u32));
        let place = |index: usize| self.row[index].place;
        let range = match &change {
            Change::Insert(block, gap) => place(block.start.min(*gap))..place(block.end.max(*gap) - 1) + 1,
            Change::Swap(first, second) => place(*first)..place(*second) + 1,
        };
        plan[range.clone()].clone_into(stretch);
        let (local, last) = (|index: usize| place(index) - range.start, range.len() - 1);
        match change {
            Change::Insert(block, gap) => {
                let passed = if gap < block.start { 0..1 } else { last..last + 1 };
                mover.shift(stretch, local(block.start)..local(block.end - 1) + 1, passed, only)?;
            }
            Change::Swap(..) => {
                let second = stretch[last];
                mover.shift(stretch, 0..1, last..last + 1, only)?;
                let now = stretch.iter().position(|batch| *batch == second).filter(|&now| now > 0)?;
                mover.shift(stretch, now..now + 1, 0..1, only)?;
            }
        }
        Some(range)
    }

    /// Returns the place of `at` in the row.
    fn list_row(&mut self, plan: &[Batch], ends: &[Time], at: usize, reach: usize) -> usize {
        let shop = self.shop;
        let mode = |place: usize| &shop.modes[plan[place].mode as usize];
        let machine = mode(at).machine;
        let is_on_it = |place: &usize| mode(*place).machine == machine;
        let entry = |place: usize| {
            let own = mode(place);
            Entry { place, product: own.product, family: own.family, own_setup: own.setup, ..Entry::default() }
        };
        self.machine = machine as usize;
        self.row.clear();
        self.row.extend((0..at).rev().take(FARTHEST_IN_PLAN).filter(is_on_it).take(reach + 1).map(entry));
        if self.row.len() <= reach {
            let opening = shop.openings[self.machine];
            self.row.push(Entry { product: opening.product, family: opening.family, ..Entry::default() });
        }
        self.row.reverse();
        let own = self.row.len();
        self.row.extend((at..plan.len()).take(FARTHEST_IN_PLAN).filter(is_on_it).take(reach + 1).map(entry));
        let mut sums = Entry::default();
        for index in 1..self.row.len() {
            let (setup, place) = (self.setup(index - 1, index), self.row[index].place);
            let order = self.orders[plan[place].op as usize] as usize;
            let (weight, lateness) =
                (shop.operations[order].weight, (ends[order] - shop.operations[order].due).max(-NEVER / 2));
            let Entry { busy, late_weight, tardiness, .. } = sums;
            self.row[index] = Entry { setup, lateness, weight, busy, late_weight, tardiness, ..self.row[index] };
            sums.busy += setup + mode(place).work(plan[place].size);
            sums.late_weight += if lateness > 0 { weight } else { 0 };
            sums.tardiness = sums.tardiness.saturating_add(weight * lateness.max(0));
        }
        self.row.push(sums);
        own
    }

    /// The setup of the batch at `next` after that at `last`. The entry for the sums has none.
    #[inline(always)]
    fn setup(&self, last: usize, next: usize) -> Time {
        let (last, next) = (&self.row[last], &self.row[next]);
        let changeover = self.shop.machines[self.machine].changeovers.between(last.family, next.family);
        changeover + if last.product == next.product { 0 } else { next.own_setup }
    }

    /// What the batch at `next` gains in setup by following that at `last`.
    #[inline(always)]
    fn added(&self, last: usize, next: usize) -> Time {
        self.setup(last, next) - self.row[next].setup
    }

    #[inline(always)]
    fn busy(&self, from: usize, to: usize) -> Time {
        self.row[to].busy - self.row[from].busy
    }

    fn try_insertions(&mut self, block: Range<usize>) {
        let (Range { start, end }, last) = (block.clone(), self.row.len() - 1);
        let (closing, length) = (self.added(start - 1, end), self.busy(start, end));
        for gap in 1..start {
            let (entry, exit) = (self.added(gap - 1, start), self.added(end - 1, gap));
            let shifts = [length + entry + exit, entry - self.busy(gap, start), entry + exit + closing];
            self.offer([gap, start, end, last], shifts, || Change::Insert(block.clone(), gap));
        }
        for gap in end + 1..=last {
            let (entry, exit) = (self.added(gap - 1, start), self.added(end - 1, gap));
            let shifts = [self.busy(end, gap) + closing + entry, closing - length, entry + exit + closing];
            self.offer([start, end, gap, last], shifts, || Change::Insert(block.clone(), gap));
        }
    }

    fn try_swap(&mut self, a: usize, b: usize) {
        let second = self.added(a - 1, b) - self.busy(a, b);
        let between = self.added(a - 1, b) + self.busy(b, b + 1) + self.added(b, a + 1) - self.busy(a, a + 1);
        let first = between + self.busy(a + 1, b) + self.added(b - 1, a) + self.busy(a, a + 1);
        let rest = first - self.busy(a + 1, b + 1) + self.added(a, b + 1);
        self.offer([a, a + 1, b, b + 1, self.row.len() - 1], [first, between, second, rest], || Change::Swap(a, b));
    }

    /// Keeps a change if it is the best so far. It shifts the batches between each two `cuts` by one of `shifts`, of
    /// which the last is the setup time that it adds.
    #[inline(always)]
    fn offer<const CUTS: usize, const PARTS: usize>(
        &mut self,
        cuts: [usize; CUTS],
        shifts: [Time; PARTS],
        change: impl FnOnce() -> Change,
    ) {
        let least = |part: usize| {
            let (from, to) = (&self.row[cuts[part]], &self.row[cuts[part + 1]]);
            ((to.late_weight - from.late_weight) as f64 * shifts[part] as f64)
                .max((from.tardiness - to.tardiness) as f64)
        };
        let bounds: [f64; PARTS] = std::array::from_fn(least);
        let mut estimate = self.setup_weight * shifts[PARTS - 1] as f64 + bounds.iter().sum::<f64>();
        for part in 0..PARTS {
            if estimate >= self.best.0 {
                return;
            }
            let delay =
                |own: &Entry| own.weight as f64 * ((own.lateness + shifts[part]).max(0) - own.lateness.max(0)) as f64;
            estimate += self.row[cuts[part]..cuts[part + 1]].iter().map(delay).sum::<f64>() - bounds[part];
        }
        if estimate < self.best.0 {
            self.best = (estimate, Some(change()));
        }
    }
}
