//! The closed hours that a chart folds away, and the time scale that results.

use sched_core::{BarKind, Chart, Lane, LaneKind};
use serde::Serialize;

type Window = [f64; 2];

/// A fold keeps this share of the mean time between folds, so that it can be seen.
const KEPT_SHARE: f64 = 0.04;

/// Turns times into positions, which are times less what is folded away before them.
#[derive(Default, Serialize)]
#[serde(transparent)]
pub(crate) struct Folds {
    /// From, to, and the positions of these two.
    folds: Vec<[f64; 4]>,
}

impl Folds {
    /// The times when most machines or most people are off, and no task would be lost from view.
    pub(crate) fn new(chart: &Chart, [from, to]: Window) -> Self {
        if chart.clock.unit().is_none() {
            return Self::default();
        }
        let off = [LaneKind::Machine, LaneKind::People].map(|kind| mostly_closed(chart, kind));
        let off = merged(off.concat().into_iter().map(|[a, b]| [a.max(from), b.min(to)]).collect());
        let windows = without(&off, &merged(shown(chart, &off)));
        let open = to - from - windows.iter().map(|[a, b]| b - a).sum::<f64>();
        let (kept, mut removed) = (KEPT_SHARE * open / (windows.len() + 1) as f64, 0.0);
        let fold = |[a, b]: Window| {
            let position = a - removed;
            removed += b - a - kept;
            [a, b, position, position + kept]
        };
        Self { folds: windows.into_iter().filter(|[a, b]| kept > 0.0 && b - a > kept).map(fold).collect() }
    }

    pub(crate) fn position(&self, time: f64) -> f64 {
        match self.folds[..self.folds.partition_point(|fold| fold[0] <= time)].last() {
            Some(&[from, to, left, right]) if time < to => left + (right - left) * (time - from) / (to - from),
            Some(&[_, to, _, right]) => right + time - to,
            None => time,
        }
    }

    /// The end of the fold that this time is inside.
    pub(crate) fn end_of_fold(&self, time: f64) -> Option<f64> {
        let last = self.folds[..self.folds.partition_point(|fold| fold[0] <= time)].last();
        last.map(|fold| fold[1]).filter(|&end| time < end)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.folds.is_empty()
    }
}

fn downtime(lane: &Lane) -> Vec<Window> {
    lane.downtime.iter().map(|window| window.map(|time| time.to_f64())).collect()
}

/// When at least half of the lanes of a kind are in their usual closed hours.
fn mostly_closed(chart: &Chart, kind: LaneKind) -> Vec<Window> {
    let (mut lanes, mut steps) = (0, Vec::new());
    for lane in chart.lanes.iter().filter(|lane| lane.kind == kind) {
        let stoppages = lane.stoppages.iter().map(|stoppage| stoppage.window.map(|time| time.to_f64())).collect();
        steps.extend(without(&downtime(lane), &merged(stoppages)).into_iter().flat_map(|[a, b]| [(a, 1), (b, -1)]));
        lanes += 1;
    }
    steps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut closed = 0;
    let window = |pair: &[(f64, i32)]| {
        closed += pair[0].1;
        (2 * closed >= lanes).then_some([pair[0].0, pair[1].0])
    };
    merged(steps.windows(2).filter_map(window).collect())
}

/// The times that must stay in view. A vendor or an oven that works through the night may be folded, unless the whole
/// of its task would be.
fn shown(chart: &Chart, off: &[Window]) -> Vec<Window> {
    let (closed, mut shown): (Vec<_>, _) = (chart.lanes.iter().map(downtime).collect(), Vec::new());
    for bar in chart.bars.iter().filter(|bar| bar.kind == BarKind::Work) {
        let span = [bar.start.to_f64(), bar.end.to_f64()];
        let around = off.get(off.partition_point(|window| window[1] < span[1]));
        if around.is_some_and(|window| window[0] <= span[0]) {
            shown.push(span);
        } else if chart.lanes[bar.lane].kind == LaneKind::Machine && has_shifts(&chart.lanes[bar.lane]) {
            shown.extend(without(&[span], &closed[bar.lane]));
        }
    }
    shown
}

fn has_shifts(lane: &Lane) -> bool {
    lane.downtime.iter().ne(lane.stoppages.iter().map(|s| &s.window))
}

/// The same time as sorted and disjoint windows.
fn merged(mut windows: Vec<Window>) -> Vec<Window> {
    windows.retain(|[from, to]| from < to);
    windows.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    windows.dedup_by(|next, kept| {
        let touches = next[0] <= kept[1];
        if touches {
            kept[1] = kept[1].max(next[1]);
        }
        touches
    });
    windows
}

/// What is left of `windows`. Both lists are sorted and disjoint.
fn without(windows: &[Window], holes: &[Window]) -> Vec<Window> {
    let mut left = Vec::new();
    for &[mut from, to] in windows {
        for hole in holes[holes.partition_point(|hole| hole[1] <= from)..].iter().take_while(|hole| hole[0] < to) {
            left.push([from, hole[0]]);
            from = hole[1];
        }
        left.push([from, to]);
    }
    left.retain(|[from, to]| from < to);
    left
}
