//! Moves of a block of batches along its machine, and swaps. They are screened by the setup time that they add, which
//! takes a few look-ups, before one is timed (Subramanian and Farias 2017).

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::Random;

use crate::search::moves::Mover;
use crate::shop::{Batch, Opening, Shop};
use crate::timing::MachineState;

/// A block goes at most this many batches along its machine, and past this many in the plan.
const FARTHEST: usize = 64;
const FARTHEST_IN_PLAN: usize = 512;
const LONGEST: usize = 14;
/// The move is the best of up to 2 to the power of this many.
const MOST_DOUBLINGS: usize = 6;

/// In places of the machine's row.
#[derive(Clone)]
enum Change {
    /// The block goes into the gap before this place.
    Insert(Range<usize>, usize),
    Swap(usize, usize),
}

pub(super) struct Blocks<'a> {
    shop: &'a Shop,
    /// The places in the plan of the batches on one machine, and their modes.
    row: Vec<(usize, u32)>,
    opening: Opening,
}

impl<'a> Blocks<'a> {
    pub(super) fn new(shop: &'a Shop) -> Self {
        Self { shop, row: Vec::new(), opening: Opening::IDLE }
    }

    /// Fills `stretch` with the changed batches, and returns the part of the plan whose place they take.
    pub(super) fn change(
        &mut self,
        plan: &[Batch],
        at: usize,
        (mover, stretch): (&mut Mover<'_>, &mut Vec<Batch>),
        random: &mut Random,
    ) -> Option<Range<usize>> {
        let machine = self.shop.modes[plan[at].mode as usize].machine;
        let own = self.list_row(plan, at, machine);
        let mut best: Option<(Time, Change)> = None;
        for _ in 0..1 << random.below(MOST_DOUBLINGS as f64 as usize + 1) {
            let drawn = self.draw(own, random).filter(|drawn| best.as_ref().is_none_or(|best| drawn.0 < best.0));
            best = drawn.or(best);
        }
        let place = |index: usize| self.row[index].0;
        let (change, only) = (best?.1, Some(machine));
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
    fn list_row(&mut self, plan: &[Batch], at: usize, machine: u32) -> usize {
        let on_machine = |place: usize| {
            let mode = plan[place].mode;
            (self.shop.modes[mode as usize].machine == machine).then_some((place, mode))
        };
        self.row.clear();
        self.row.extend((0..at).rev().take(FARTHEST_IN_PLAN).filter_map(on_machine).take(FARTHEST));
        self.row.reverse();
        let own = self.row.len();
        self.row.extend((at..plan.len()).take(FARTHEST_IN_PLAN).filter_map(on_machine).take(FARTHEST));
        self.opening = self.shop.openings[machine as usize];
        own
    }

    /// The setup of the batch at `next` if it follows the one before `gap`.
    #[inline(always)]
    fn setup(&self, gap: usize, next: usize) -> Time {
        let Some(&(_, next)) = self.row.get(next) else { return 0 };
        let last = gap.checked_sub(1).map(|last| &self.shop.modes[self.row[last].1 as usize]);
        let (product, family) =
            last.map_or((self.opening.product, self.opening.family), |last| (last.product, last.family));
        self.shop.setup_on(&MachineState { free: 0, next_stop: 0, product, family }, &self.shop.modes[next as usize])
    }

    /// A change that involves the batch at `own`, and the setup time that it adds.
    #[inline(always)]
    fn draw(&self, own: usize, random: &mut Random) -> Option<(Time, Change)> {
        let count = self.row.len();
        if random.chance(0.15) {
            let other = random.below(count);
            let (a, b) = (own.min(other), own.max(other));
            let before = self.setup(a, a) + self.setup(a + 1, a + 1) + self.setup(b, b) + self.setup(b + 1, b + 1);
            let after = self.setup(a, b) + self.setup(b + 1, a + 1) + self.setup(b, a) + self.setup(a + 1, b + 1);
            return (b > a + 1).then_some((after - before, Change::Swap(a, b)));
        }
        let longest = 1 + random.below(LONGEST);
        let (Range { start, end }, gap) = (own..count.min(own + 1 + random.below(longest)), random.below(count + 1));
        if (start..=end).contains(&gap) {
            return None;
        }
        let before = self.setup(start, start) + self.setup(end, end) + self.setup(gap, gap);
        let after = self.setup(start, end) + self.setup(gap, start) + self.setup(end, gap);
        Some((after - before, Change::Insert(start..end, gap)))
    }
}
