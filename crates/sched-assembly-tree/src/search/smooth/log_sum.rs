//! The log-sum-exp of path lengths, in fixed point. It is a maximum in which nearly longest paths count too.

use std::sync::LazyLock;

/// A time, or the logarithm of a weight, in 1/[`SOFTNESS`] of the smoothing width.
pub(super) type Log = i64;

/// A path that is shorter by this much counts for 1/e as much.
pub(super) const SOFTNESS: f64 = 64.0;
/// The length of no path.
pub(super) const NO_PATH: Log = Log::MIN / 8;

/// A path this much shorter than another adds less than half a unit to their sum.
const REACH: usize = 320;
/// Between these, the cost of a path is tabled. Below, it is nothing; above, it is linear.
pub(super) const LOWEST: Log = -1024;
const HIGHEST: Log = 384;
const TABLED: usize = (HIGHEST - LOWEST + 1) as usize;

pub(super) struct LogSum {
    excess: [u8; REACH + 1],
    softplus: [f32; TABLED],
}

pub(super) static LOG_SUM: LazyLock<LogSum> = LazyLock::new(|| {
    let softplus = |x: Log| (x as f64 / SOFTNESS).exp().ln_1p();
    LogSum {
        excess: std::array::from_fn(|gap| (SOFTNESS * softplus(-(gap as Log))).round() as u8),
        softplus: std::array::from_fn(|index| softplus(index as Log + LOWEST) as f32),
    }
});

impl LogSum {
    /// A table with which paths add up to the longest of them, so that tests can compare times exactly.
    #[cfg(test)]
    pub(super) fn unsmoothed() -> &'static Self {
        Box::leak(Box::new(Self { excess: [0; REACH + 1], softplus: LOG_SUM.softplus }))
    }

    /// ln(e^a + e^b).
    #[inline(always)]
    pub(super) fn add(&self, a: Log, b: Log) -> Log {
        a.max(b) + Log::from(self.excess[a.abs_diff(b).min(REACH as u64) as usize])
    }

    /// ln(1 + e^paths): what a bundle of paths costs. While it is not critical that is its share of the criticality;
    /// once it is, every further delay costs the same.
    #[inline(always)]
    pub(super) fn cost(&self, paths: Log) -> f32 {
        let tabled = self.softplus[(paths.clamp(LOWEST, HIGHEST) - LOWEST) as usize];
        tabled + (paths - HIGHEST).max(0) as f32 * (1.0 / SOFTNESS as f32)
    }
}

pub(super) fn log_of(weight: f64) -> Log {
    (SOFTNESS * weight.ln()).round() as Log
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_follow_the_formulas() {
        for (a, b) in (-40..40).flat_map(|a| (-40..40).map(move |b| (a * 13, b * 17))) {
            let exp = |x: Log| (x as f64 / SOFTNESS).exp();
            assert!((LOG_SUM.add(a, b) as f64 - SOFTNESS * (exp(a) + exp(b)).ln()).abs() <= 0.5);
            assert!((f64::from(LOG_SUM.cost(a)) - exp(a).ln_1p()).abs() < 0.003);
        }
        assert_eq!(LOG_SUM.add(NO_PATH, 5), 5);
    }
}
