//! Random streams with a stable sequence.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A stream of random numbers. Every draw is derived here from the generator's raw words, so that a seed gives the
/// same run after `rand` changes its samplers.
#[derive(Clone, Debug)]
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// Stream number `stream` of this seed.
    pub fn new(seed: u64, stream: u64) -> Self {
        let base = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(base ^ stream.wrapping_mul(0xD134_2543_DE82_EF95)))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..count`; 0 if that is empty.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// A number in `low..=high`.
    #[inline]
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + ((u128::from(self.bits()) * (high - low + 1) as u128) >> 64) as i64
    }

    /// A number in the range.
    pub fn within(&mut self, range: &std::ops::RangeInclusive<i64>) -> i64 {
        self.between(*range.start(), *range.end())
    }

    /// A number in `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// True with this probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// A geometric variate: 0 half of the time, and each next number half as often.
    #[inline]
    pub fn geometric(&mut self) -> u32 {
        self.bits().trailing_zeros()
    }

    /// An exponential variate of mean 1, good to about 0.005: the worsening that an annealer accepts, in
    /// temperatures. It avoids a call to `ln`, which is slow and differs between platforms.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        let bits = (((self.bits() >> 12) + 1) as f64).to_bits();
        let fraction = f64::from_bits(bits & ((1 << 52) - 1) | (1023 << 52)) - 1.0;
        let log2 = ((bits >> 52) as i64 - 1023) as f64 + fraction * (1.346_555 - 0.346_555 * fraction);
        (52.0 - log2) * std::f64::consts::LN_2
    }

    /// One of `items`, which must not be empty.
    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// An index, drawn in proportion to its non-negative weight. All zero weights count as equal.
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut rest = self.unit() * weights.iter().sum::<f64>();
        let drawn = weights.iter().position(|weight| {
            rest -= weight;
            rest < 0.0
        });
        drawn.unwrap_or_else(|| self.below(weights.len()))
    }

    /// Puts `items` in random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// `0..count` in random order.
    pub fn permutation(&mut self, count: usize) -> Vec<usize> {
        let mut items: Vec<usize> = (0..count).collect();
        self.shuffle(&mut items);
        items
    }

    /// The generator, for the distributions of other crates.
    pub fn source(&mut self) -> &mut impl Rng {
        &mut self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_exponential_has_the_right_mean_and_tail() {
        let mut random = Random::new(3, 0);
        let draws: Vec<f64> = (0..200_000).map(|_| random.exponential()).collect();
        assert!(draws.iter().all(|&draw| draw >= 0.0));
        assert!((draws.iter().sum::<f64>() / 2e5 - 1.0).abs() < 0.01);
        assert!((draws.iter().filter(|&&draw| draw > 2.0).count() as f64 / 2e5 - (-2.0_f64).exp()).abs() < 0.005);
    }
}
