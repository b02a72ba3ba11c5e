//! Tests on ranks.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

/// Each group's sum of ranks, and the factor by which ties shrink their variance.
fn rank_sums(groups: &[&[f64]]) -> (Vec<f64>, f64) {
    let mut pooled: Vec<(f64, usize)> =
        groups.iter().zip(0..).flat_map(|(g, index)| g.iter().map(move |&v| (v, index))).collect();
    pooled.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut sums, mut below, mut ties) = (vec![0.0; groups.len()], 0.0, 0.0);
    for tied in pooled.chunk_by(|a, b| a.0 == b.0) {
        let count = tied.len() as f64;
        tied.iter().for_each(|&(_, group)| sums[group] += below + (count + 1.0) / 2.0);
        (below, ties) = (below + count, ties + count.powi(3) - count);
    }
    (sums, 1.0 - ties / (below.powi(3) - below))
}

/// The two-sided p-value of the Mann-Whitney test: the normal approximation, corrected for ties and continuity.
pub(crate) fn mann_whitney(first: &[f64], second: &[f64]) -> f64 {
    let (sums, tie_factor) = rank_sums(&[first, second]);
    let (m, n) = (first.len() as f64, second.len() as f64);
    let distance = (sums[0] - m * (m + 1.0) / 2.0 - m * n / 2.0).abs() - 0.5;
    let spread = (m * n * (m + n + 1.0) / 12.0 * tie_factor).sqrt();
    if spread > 0.0 { (2.0 * Normal::standard().sf(distance / spread)).min(1.0) } else { 1.0 }
}

/// The statistic H of the Kruskal-Wallis test, and its p-value.
pub(crate) fn kruskal_wallis(groups: &[&[f64]]) -> (f64, f64) {
    let (sums, tie_factor) = rank_sums(groups);
    let count = groups.iter().map(|group| group.len() as f64).sum::<f64>();
    let squares: f64 = sums.iter().zip(groups).map(|(sum, group)| sum * sum / group.len() as f64).sum();
    let h = if tie_factor > 0.0 {
        (12.0 * squares / (count * (count + 1.0)) - 3.0 * (count + 1.0)) / tie_factor
    } else {
        0.0
    };
    (h, ChiSquared::new(groups.len() as f64 - 1.0).map_or(f64::NAN, |chi| chi.sf(h.max(0.0))))
}

/// P-values adjusted by Holm's step-down procedure.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut largest) = (p_values.to_vec(), 0.0_f64);
    for (rank, index) in order.into_iter().enumerate() {
        largest = largest.max((p_values.len() - rank) as f64 * p_values[index]).min(1.0);
        adjusted[index] = largest;
    }
    adjusted
}
