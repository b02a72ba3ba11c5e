//! One machine's changeover times, by the families of two batches.

use std::collections::HashMap;

use sched_core::Time;

/// The family of a machine that has made nothing, and of every batch on a machine without changeovers.
pub(crate) const NO_FAMILY: u32 = 0;
/// A full matrix is kept if it has no more than this many cells, or four for each row that was stated.
const SMALL_MATRIX: usize = 1024;

/// Families are numbered from 1 for each machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Changeovers {
    /// By `[from, to]`, where [`NO_FAMILY`] stands for any.
    rows: HashMap<[u32; 2], Time>,
    width: usize,
    matrix: Vec<Time>,
    longest: Time,
}

impl Changeovers {
    pub(crate) fn new(n_families: usize, rows: HashMap<[u32; 2], Time>) -> Self {
        let (width, longest) = (n_families + 1, rows.values().copied().max().unwrap_or(0));
        let mut table = Self { rows, width, matrix: Vec::new(), longest };
        if width * width <= SMALL_MATRIX.max(4 * table.rows.len()) {
            let families = || 0..width as u32;
            let cells = families().flat_map(|from| families().map(move |to| (from, to)));
            table.matrix = cells.map(|(from, to)| table.closest_row(from, to)).collect();
        }
        table
    }

    #[inline]
    pub(crate) fn between(&self, from: u32, to: u32) -> Time {
        match self.matrix.get(from as usize * self.width + to as usize) {
            Some(&time) => time,
            None if self.longest == 0 => 0,
            None => self.closest_row(from, to),
        }
    }

    fn closest_row(&self, from: u32, to: u32) -> Time {
        let keys = [[from, to], [NO_FAMILY, to], [from, NO_FAMILY], [NO_FAMILY; 2]];
        let keys = match from {
            _ if from == NO_FAMILY || to == NO_FAMILY => &[],
            _ if from == to => &keys[..1],
            _ => &keys[..],
        };
        keys.iter().find_map(|key| self.rows.get(key)).copied().unwrap_or(0)
    }

    pub(crate) fn longest(&self) -> Time {
        self.longest
    }

    /// For each family, a time that no changeover to it from another is below.
    pub(crate) fn least_entries(&self) -> Vec<Time> {
        let mut named = vec![(0, self.longest); self.width.max(1)];
        let mut from_alone = self.rows.get(&[NO_FAMILY; 2]).copied().unwrap_or(0);
        for (&[from, to], &time) in self.rows.iter().filter(|([from, to], _)| from != to && *from != NO_FAMILY) {
            if to == NO_FAMILY {
                from_alone = from_alone.min(time);
            } else {
                named[to as usize] = (named[to as usize].0 + usize::from(from != to), named[to as usize].1.min(time));
            }
        }
        let least = |(&(count, least), to): (&(usize, Time), u32)| match self.rows.get(&[NO_FAMILY, to]) {
            _ if to == NO_FAMILY => 0,
            _ if count + 2 == self.width => least,
            row => least.min(row.copied().unwrap_or(from_alone)),
        };
        named.iter().zip(0..).map(least).collect()
    }
}

#[cfg(test)]
mod tests {
    use sched_core::toolkit::Random;

    use super::*;

    #[test]
    fn no_changeover_is_below_its_least_entry_with_or_without_a_matrix() {
        let (mut random, mut positive) = (Random::new(0, 0), 0);
        for count in [2, 3, 4, 40].repeat(50) {
            let mut row = || ([(); 2].map(|()| random.below(count.min(4) + 1) as u32), random.between(1, 9));
            let table = Changeovers::new(count, (0..12).map(|_| row()).collect());
            assert_eq!(table.matrix.is_empty(), count == 40);
            for (to, least) in (0..).zip(table.least_entries()).skip(1) {
                assert!((1..=count as u32).filter(|&from| from != to).all(|from| table.between(from, to) >= least));
                positive += usize::from(least > 0);
            }
        }
        assert!(positive > 500, "{positive}");
    }
}
