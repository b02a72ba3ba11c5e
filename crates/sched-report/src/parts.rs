//! The parts of the page's chart, which the planning board shows too. They are not a stable interface.

use sched_core::{Chart, Objective};

pub const STYLE: &str = include_str!("../assets/report.css");
pub const CONTROLS: &str = include_str!("../assets/chart.html");
/// They share one scope, and end by declaring `showPage`.
pub const SCRIPTS: [&str; 6] = [
    include_str!("../assets/time.js"),
    include_str!("../assets/folds.js"),
    include_str!("../assets/header.js"),
    include_str!("../assets/gantt.js"),
    include_str!("../assets/front.js"),
    include_str!("../assets/report.js"),
];

/// The JSON that `showPage` takes.
pub fn data(objective: &Objective, chart: &Chart) -> String {
    crate::page_data::json(&[(objective, chart)])
}
