//! A colour for each order or product.

use std::collections::HashMap;

use sched_core::Chart;

/// Light enough for dark labels, and far apart for the first few groups.
const FIRST: [&str; 12] = [
    "#7db3e8", "#f5a962", "#84cc8f", "#c6a3e0", "#f2d45c", "#6fd0cd", "#f2a0bd", "#bfa58a", "#b4cf66", "#9fa8f0",
    "#f0917f", "#a9bfc9",
];

pub(crate) fn colour(group: usize) -> String {
    if let Some(&colour) = FIRST.get(group) {
        return colour.to_owned();
    }
    // Steps of the golden angle keep neighbours apart.
    let (hue, base) = (group as f64 * 2.399_963, [175.0, 195.0, 160.0][group % 3]);
    let [red, green, blue] = [0.0, 2.094, 4.189].map(|phase: f64| (base + 55.0 * (hue - phase).cos()) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The values of one colouring, numbered as they first appear.
#[derive(Default)]
pub(crate) struct Groups {
    pub(crate) names: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Groups {
    pub(crate) fn number(&mut self, name: &str) -> usize {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        self.numbers.insert(name.to_owned(), self.names.len());
        self.names.push(name.to_owned());
        self.names.len() - 1
    }

    /// The groups of a chart's first colouring, and each bar's number.
    pub(crate) fn of(chart: &Chart) -> (Self, Vec<usize>) {
        let mut groups = Self::default();
        let numbers = chart.bars.iter().map(|bar| groups.number(bar.groups.first().map_or("", |name| name))).collect();
        (groups, numbers)
    }
}
