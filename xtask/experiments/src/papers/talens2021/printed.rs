//! The figures that the paper prints.

/// A row of Table 8.
pub(super) struct Heuristic {
    pub(super) label: &'static str,
    pub(super) method: &'static str,
    /// A beam's x, given the number of jobs.
    pub(super) width: Option<fn(usize) -> usize>,
    /// ARPD, ARPT' and ACPU on B1 and on B2. Not numbers where the paper has none, or our copy is unreadable.
    pub(super) printed: [[f64; 3]; 2],
}

const fn row(label: &'static str, method: &'static str, printed: [[f64; 3]; 2]) -> Heuristic {
    Heuristic { label, method, width: None, printed }
}

const fn beam(
    label: &'static str,
    method: &'static str,
    width: fn(usize) -> usize,
    printed: [[f64; 3]; 2],
) -> Heuristic {
    Heuristic { label, method, width: Some(width), printed }
}

const NONE: [[f64; 3]; 2] = [[f64::NAN; 3]; 2];

/// The paper has one row for STPT and SMPT; it fits STPT.
pub(super) const TABLE_8: &[Heuristic] = &[
    row("TCK1", "tck1", NONE),
    row("TCK2", "tck2", [[5.72, 0.001, 0.002], [5.4, 0.001, 0.002]]),
    row("A1", "a1", [[36.54, 0.003, 0.003], [33.11, 0.003, 0.004]]),
    row("A2", "a2", [[7.65, 0.003, 0.003], [7.24, 0.003, 0.004]]),
    row("S1", "s1", [[37.2, 0.0, 0.0], [34.85, 0.0, 0.0]]),
    row("S2", "s2", [[37.36, 0.0, 0.0], [34.61, 0.0, 0.0]]),
    row("S3", "s3", [[9.66, 0.0, 0.0], [9.22, 0.0, 0.0]]),
    row("G1", "g1", [[7.2, 0.002, 0.003], [8.92, 0.003, 0.003]]),
    row("G2", "g2", [[36.7, 0.003, 0.003], [33.4, 0.003, 0.003]]),
    row("G3", "g3", [[36.94, 0.002, 0.003], [33.44, 0.003, 0.003]]),
    row("G4", "g4", [[7.23, 0.002, 0.003], [8.93, 0.003, 0.003]]),
    row("FAP", "fap", [[2.96, 1.332, 9.012], [1.51, 1.316, 8.987]]),
    row("ECT", "ect", [[7.2, 0.474, 3.095], [8.92, 0.488, 3.156]]),
    row("STPT", "stpt", [[12.38, 0.0, 0.0], [8.93, 0.0, 0.0]]),
    row("SMPT", "smpt", NONE),
    row("SHIFT_k", "shift-k", [[6.18, 1.737, 11.825], [7.24, 1.776, 12.011]]),
    row("SHIFT_kOPT", "shift-k-opt", [[6.14, 1.751, 11.827], [6.14, 1.88, 12.228]]),
    row("SAK", "sak", [[11.15, 5.138, 35.86], [6.06, 5.163, 35.284]]),
    row("CH_MMA", "ch-mma", [[0.77, 0.003, 0.003], [0.93, 0.003, 0.004]]),
    beam("BSCH_V(2)", "bsch-v", |_| 2, [[0.12, 0.494, 2.544], [0.25, 0.528, 2.698]]),
    beam("BSCH_V(n/10)", "bsch-v", |n| n.div_ceil(10), [[0.13, 1.08, 5.645], [0.25, 1.152, 5.973]]),
    beam("BSCH_V(5)", "bsch-v", |_| 5, [[0.12, 1.6, 8.257], [0.25, 1.707, 8.741]]),
    beam("BSCH_V(10)", "bsch-v", |_| 10, [[0.13, 2.166, 10.983], [0.25, 2.309, 11.628]]),
    beam("BSCH_V(15)", "bsch-v", |_| 15, [[0.12, 2.78, 13.827], [0.25, 2.962, 14.638]]),
    beam("BSCH_V(n)", "bsch-v", |n| n, [[0.12, 4.801, 25.214], [0.23, 5.053, 26.401]]),
    beam("BSCH_MMA(n)", "bsch-mma", |n| n, [[0.09, 0.9, 4.963], [0.3, 0.907, 5.028]]),
    beam("BSCH_MMA(n+n/2)", "bsch-mma", |n| n + n / 2, [[0.09, 2.724, 15.419], [0.27, 2.735, 15.575]]),
];

/// The column "Average" of Tables 5 and 7: for each m1 and m2, the ARPD of the selected instances and of all.
pub(super) fn hardness(m1: usize, m2: usize) -> [f64; 2] {
    const SELECTED: [[f64; 5]; 4] = [
        [108.31, 99.85, 85.41, 75.29, 68.88],
        [90.56, 87.68, 75.23, 68.10, 62.54],
        [84.00, 82.14, 70.96, 63.60, 58.25],
        [79.46, 77.85, 66.87, 60.54, 55.73],
    ];
    const ALL: [[f64; 5]; 4] = [
        [70.84, 66.09, 56.76, 50.94, 46.70],
        [60.13, 58.48, 50.48, 45.67, 42.17],
        [55.61, 54.63, 47.31, 43.02, 39.71],
        [53.94, 52.76, 45.90, 41.70, 38.55],
    ];
    [SELECTED, ALL].map(|table| table[m1 / 2 - 1][m2 / 2])
}

/// The overall averages of Tables 5 and 7, selected and all.
pub(super) const MEAN_HARDNESS: [[f64; 2]; 2] = [[90.58, 60.13], [70.60, 48.80]];

/// The cells of Tables 4 and 6 whose hypothesis is not rejected: table, related problem, row and alpha.
pub(super) const NOT_REJECTED: [[usize; 4]; 4] = [[0, 1, 0, 1], [0, 2, 1, 3], [1, 1, 1, 1], [1, 2, 1, 3]];

/// The heuristics that the paper recommends for B1 and for B2.
pub(super) const PARETO_SETS: [&[&str]; 2] = [
    &["STPT", "S3", "TCK2", "CH_MMA", "BSCH_V(2)", "BSCH_MMA(n)"],
    &["S1", "STPT", "CH_MMA", "BSCH_V(2)", "BSCH_V(n)"],
];

/// The pairs of Table 9, all of which the paper finds to differ.
pub(super) const TABLE_9: [&[[&str; 2]]; 2] = [
    &[["STPT", "S1"], ["CH_MMA", "G1"], ["BSCH_MMA(n)", "BSCH_V(n/10)"], ["BSCH_MMA(n+n/2)", "BSCH_V(15)"]],
    &[["STPT", "S2"], ["STPT", "S3"], ["TCK2", "A2"], ["CH_MMA", "ECT"], ["BSCH_V(2)", "BSCH_MMA(n)"]],
];
