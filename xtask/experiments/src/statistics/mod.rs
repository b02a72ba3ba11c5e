//! The statistics that the papers use.

mod ranks;
mod variance;

pub(crate) use ranks::{holm, kruskal_wallis, mann_whitney};
use statrs::distribution::{ContinuousCDF, StudentsT};
pub(crate) use variance::{Anova, tukey};

pub(crate) const SIGNIFICANCE: f64 = 0.05;

/// Not a number if there are no values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The sample standard deviation; not a number for fewer than two values.
pub(crate) fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / values.len().saturating_sub(1) as f64).sqrt()
}

/// Half the width of the mean's 95% confidence interval.
pub(crate) fn half_interval(values: &[f64]) -> f64 {
    let quantile = StudentsT::new(0.0, 1.0, values.len() as f64 - 1.0).map_or(f64::NAN, |t| t.inverse_cdf(0.975));
    quantile * deviation(values) / (values.len() as f64).sqrt()
}

/// A mean with its 95% confidence interval. Of paired differences, it is the paired t-test.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) mean: f64,
    half_interval: f64,
}

impl Estimate {
    pub(crate) fn new(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        Self { half_interval: half_interval(&values), mean: mean(values) }
    }

    /// A value with no chance in it.
    pub(crate) fn exact(value: f64) -> Self {
        Self { mean: value, half_interval: 0.0 }
    }

    pub(crate) fn interval(self) -> [f64; 2] {
        [self.mean - self.half_interval, self.mean + self.half_interval]
    }
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [mean, half] = [self.mean, self.half_interval].map(|value| fixed(value, f.precision().unwrap_or(1)));
        if self.half_interval > 0.0 { write!(f, "{mean} ± {half}") } else { f.write_str(&mean) }
    }
}

/// By how many per cent `value` is above `reference`.
pub(crate) fn percent_above(value: f64, reference: f64) -> f64 {
    100.0 * (value - reference) / reference
}

pub(crate) fn show_p(p: f64) -> String {
    if p < 0.001 { "< 0.001".into() } else { fixed(p, 3) }
}

/// A number with this many decimals, or a dash if there is none.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        _ if !value.is_finite() => "-".into(),
        Some(digits) if digits.chars().all(|c| matches!(c, '0' | '.')) => digits.into(),
        _ => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: &[f64] = &[4.1, 5.0, 5.0, 6.3, 7.2, 5.9, 4.4, 6.3];
    const B: &[f64] = &[6.3, 7.7, 8.1, 5.0, 9.4, 7.0];
    const C: &[f64] = &[3.9, 5.5, 6.1, 4.8, 5.0, 4.2, 6.6];

    /// The expected values are those of SciPy 1.17.1, and for Holm of statsmodels 0.15.0.
    #[test]
    fn every_test_agrees_with_scipy() {
        let (anova, (h, p)) = (Anova::new(&[A, B, C]), kruskal_wallis(&[A, B, C]));
        let large = [0.0, 0.5, 1.0].map(|shift| (0..400).map(|i| f64::from(i * 7 % 11) + shift).collect::<Vec<_>>());
        let adjusted = holm(&[0.04, 0.01, 0.03, 0.6]);
        let pairs = [
            (anova.f, 5.6624894),
            (anova.p, 0.0123684),
            (tukey(&[A, B, C], 0, 1), 0.0376398),
            (tukey(&[A, B, C], 0, 2), 0.8221792),
            (tukey(&large.each_ref().map(Vec::as_slice), 0, 1), 0.0669045),
            (h, 6.8378269),
            (p, 0.0327480),
            (mann_whitney(A, B), 0.0435009),
            (mann_whitney(C, A), 0.5225875),
            (half_interval(A), 0.8934646),
        ];
        for (ours, expected) in pairs.into_iter().chain(adjusted.into_iter().zip([0.09, 0.04, 0.09, 0.6])) {
            assert!((ours - expected).abs() < 1e-5, "{ours} is not {expected}");
        }
    }

    #[test]
    fn samples_that_are_all_ties_do_not_differ() {
        assert_eq!(mann_whitney(&[1.0, 1.0], &[1.0, 1.0]), 1.0);
        assert_eq!(kruskal_wallis(&[&[1.0, 1.0], &[1.0]]), (0.0, 1.0));
    }
}
