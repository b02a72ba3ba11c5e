//! One-way analysis of variance, and Tukey's test.

use statrs::distribution::{ChiSquared, Continuous, ContinuousCDF, FisherSnedecor, Normal};

use super::mean;

pub(crate) struct Anova {
    pub(crate) f: f64,
    pub(crate) p: f64,
    /// The variance within groups, and its degrees of freedom.
    within: f64,
    freedom: f64,
}

impl Anova {
    pub(crate) fn new(groups: &[&[f64]]) -> Self {
        let all = || groups.iter().flat_map(|group| group.iter().copied());
        let (grand_mean, count, k) = (mean(all()), all().count() as f64, groups.len() as f64);
        let (mut between, mut within) = (0.0, 0.0);
        for group in groups {
            let centre = mean(group.iter().copied());
            between += group.len() as f64 * (centre - grand_mean).powi(2) / (k - 1.0);
            within += group.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (count - k);
        }
        let f = between / within;
        let p =
            FisherSnedecor::new(k - 1.0, count - k).ok().filter(|_| f.is_finite()).map_or(f64::NAN, |law| law.sf(f));
        Self { f, p, within, freedom: count - k }
    }
}

/// The p-value of Tukey's honest significant difference between two of the groups.
pub(crate) fn tukey(groups: &[&[f64]], first: usize, second: usize) -> f64 {
    let Anova { within, freedom, .. } = Anova::new(groups);
    let [a, b] = [first, second].map(|index| groups[index]);
    let error = (within / 2.0 * (1.0 / a.len() as f64 + 1.0 / b.len() as f64)).sqrt();
    let q = (mean(a.iter().copied()) - mean(b.iter().copied())).abs() / error;
    if q.is_nan() { f64::NAN } else { (1.0 - studentized_range_cdf(q, groups.len() as i32, freedom)).clamp(0.0, 1.0) }
}

/// The chance that the range of `k` normal values is below `q` times an independent estimate of their deviation.
fn studentized_range_cdf(q: f64, k: i32, freedom: f64) -> f64 {
    let (normal, Ok(chi)) = (Normal::standard(), ChiSquared::new(freedom)) else { return f64::NAN };
    let range_cdf =
        |w: f64| f64::from(k) * simpson(-8.0, 8.0, |z| normal.pdf(z) * (normal.cdf(z) - normal.cdf(z - w)).powi(k - 1));
    let density = |s: f64| 2.0 * freedom * s * chi.ln_pdf(freedom * s * s).exp();
    let reach = 7.0 / freedom.sqrt();
    simpson((1.0 - reach).max(1e-9), 1.0 + reach, |s| density(s) * range_cdf(q * s))
}

fn simpson(from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
    const STEPS: u32 = 200;
    let step = (to - from) / f64::from(STEPS);
    let weight = |i: u32| if i.is_multiple_of(STEPS) { 1.0 } else { f64::from(2 + 2 * (i % 2)) };
    (0..=STEPS).map(|i| weight(i) * f(from + step * f64::from(i))).sum::<f64>() * step / 3.0
}
