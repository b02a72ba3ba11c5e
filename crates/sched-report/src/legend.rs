//! The marks that a chart uses.

use sched_core::{BarKind, Chart};

/// The class of each, and its name.
pub(crate) fn entries(chart: &Chart, has_folds: bool) -> Vec<(&'static str, &'static str)> {
    let (bars, lanes) = (|| chart.bars.iter(), || chart.lanes.iter());
    let has_closed_hours = lanes().any(|lane| !lane.downtime.is_empty());
    let all = [
        ("setup", "setup", bars().any(|bar| bar.work_start > bar.changeover_end)),
        ("changeover", "changeover", bars().any(|bar| bar.changeover_end > bar.start)),
        ("wait", "wait after a step", bars().any(|bar| bar.kind == BarKind::Wait)),
        ("cooling", "cooling", bars().any(|bar| bar.kind == BarKind::Cooling)),
        ("downtime", if has_folds { "closed" } else { "downtime" }, has_closed_hours),
        ("stoppage", "breakdown or other stop", lanes().any(|lane| !lane.stoppages.is_empty())),
        ("late", "late order", chart.orders.iter().any(|order| order.delay().is_some())),
        ("chain", "chain that sets the end", bars().any(|bar| bar.critical)),
    ];
    all.into_iter().filter(|entry| entry.2).map(|(class, name, _)| (class, name)).collect()
}
