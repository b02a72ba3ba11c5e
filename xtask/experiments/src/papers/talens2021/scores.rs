//! A heuristic's scores.

/// One method on one set: for each instance its RPD, and its time in seconds and over the heuristics' mean.
pub(super) struct Scores {
    pub(super) label: &'static str,
    pub(super) rpd: Vec<f64>,
    pub(super) arpd: f64,
    pub(super) acpu: f64,
    pub(super) arpt: f64,
}

pub(super) fn find<'a>(scores: &'a [Scores], label: &str) -> &'a Scores {
    scores.iter().find(|own| own.label == label).unwrap_or(&scores[0])
}
