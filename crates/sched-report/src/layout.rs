//! The height of each lane, and the rows in which overlapping bars stand.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sched_core::{Chart, Decimal, LaneKind};

/// A lane's height with one row.
pub(crate) const LANE: f64 = 26.0;
/// The least height of a row that has room for a label.
pub(crate) const LABELLED_ROW: f64 = 15.0;
/// Rows get thinner to keep a lane within this height.
const TALLEST_LANE: f64 = 480.0;
const MOST_FULL_ROWS: usize = 3;
const THINNEST_ROW: f64 = 2.0;

#[derive(Clone, Copy)]
pub(crate) struct Rows {
    pub(crate) count: usize,
    pub(crate) height: f64,
}

impl Rows {
    fn new(count: usize) -> Self {
        let fitting = (TALLEST_LANE / count as f64).floor().clamp(THINNEST_ROW, LABELLED_ROW + 2.0);
        Self { count, height: if count <= MOST_FULL_ROWS { LANE - 4.0 } else { fitting } }
    }

    pub(crate) fn lane_height(self) -> f64 {
        self.count as f64 * self.height + 4.0
    }
}

pub(crate) struct Layout {
    pub(crate) lanes: Vec<Rows>,
    pub(crate) row_of_bar: Vec<usize>,
}

impl Layout {
    /// Each bar takes the highest row that is free.
    pub(crate) fn new(chart: &Chart) -> Self {
        let (bars, mut counts) = (&chart.bars, vec![1; chart.lanes.len()]);
        let mut row_of_bar = vec![0; bars.len()];
        let may_overlap = |&bar: &usize| chart.lanes[bars[bar].lane].kind != LaneKind::Machine;
        let mut order: Vec<usize> = (0..bars.len()).filter(may_overlap).collect();
        order.sort_by_key(|&bar| (bars[bar].lane, bars[bar].start));
        for own in order.chunk_by(|&a, &b| bars[a].lane == bars[b].lane) {
            let (mut free, mut taken) = (BinaryHeap::new(), BinaryHeap::<Reverse<(Decimal, usize)>>::new());
            for &bar in own {
                while let Some(&Reverse((_, row))) = taken.peek().filter(|first| first.0.0 <= bars[bar].start) {
                    taken.pop();
                    free.push(Reverse(row));
                }
                row_of_bar[bar] = free.pop().map_or(taken.len(), |Reverse(row)| row);
                taken.push(Reverse((bars[bar].end, row_of_bar[bar])));
            }
            counts[bars[own[0]].lane] = free.len() + taken.len();
        }
        Self { lanes: counts.into_iter().map(Rows::new).collect(), row_of_bar }
    }
}
