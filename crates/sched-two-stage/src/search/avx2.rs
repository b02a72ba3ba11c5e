//! The evaluator for up to eight machines in each stage: the part loads are one vector, and the sorted free times
//! another. It makes the same decisions as its twin, [`Portable`](super::portable::Portable); docs/two-stage.md has
//! the measured gain.
#![expect(unsafe_code, reason = "calling AVX2 code after a check at run time")]

use std::arch::x86_64::*;
use std::ops::Range;

use sched_core::Time;

use super::evaluator::{Evaluator, STRIDE, Shift};
use crate::shop::Shop;

const LANES: usize = 8;

#[derive(Clone, Copy)]
struct Place {
    ready: i32,
    length: i32,
    end: i32,
}

/// It exists only on a processor with AVX2.
pub(super) struct Avx2<'a> {
    shop: &'a Shop,
    parts: Vec<__m256i>,
    /// The loads and the free times before each place, and at the end. Lanes of no assembly machine hold `i32::MAX`.
    states: Vec<[__m256i; 2]>,
    places: Vec<Place>,
}

impl<'a> Avx2<'a> {
    /// `None` if the processor or the instance does not suit it.
    pub(super) fn new(shop: &'a Shop, order: &[usize]) -> Option<Self> {
        let fits = shop.part_machines.max(shop.assembly_machines) <= LANES
            && shop.horizon < Time::from(i32::MAX) / LANES as Time;
        // SAFETY: the processor has AVX2.
        (fits && is_x86_feature_detected!("avx2")).then(|| unsafe { Self::with_avx2(shop, order) })
    }

    #[target_feature(enable = "avx2")]
    fn with_avx2(shop: &'a Shop, order: &[usize]) -> Self {
        let vector = |values: &[Time], padding: i32| {
            let [a, b, c, d, e, f, g, h] =
                std::array::from_fn(|lane| values.get(lane).map_or(padding, |&value| value as i32));
            _mm256_setr_epi32(a, b, c, d, e, f, g, h)
        };
        let mut evaluator = Self {
            shop,
            parts: (0..shop.jobs()).map(|job| vector(shop.parts_of(job), 0)).collect(),
            states: vec![[vector(&[], 0), vector(&vec![0; shop.assembly_machines], i32::MAX)]; order.len() + 1],
            places: vec![Place { ready: 0, length: 0, end: 0 }; order.len()],
        };
        evaluator.store(order, 0..order.len());
        evaluator
    }

    #[target_feature(enable = "avx2")]
    fn evaluate(&self, order: &[usize], changed: Range<usize>, allowed: Time) -> Option<Time> {
        let ([mut loads, mut free], mut rise) = (self.states[changed.start], 0);
        for (&job, place) in order[changed.clone()].iter().zip(&self.places[changed.clone()]) {
            loads = _mm256_add_epi32(loads, self.parts[job]);
            rise += Time::from(assemble(&mut free, largest(loads), self.shop.assembly[job] as i32) - place.end);
        }
        for (places, from) in self.places[changed.end..].chunks(STRIDE).zip((changed.end..).step_by(STRIDE)) {
            let differences = _mm256_sub_epi32(free, self.states[from][1]);
            if _mm256_testz_si256(differences, differences) == 1 {
                break;
            }
            let shift = Shift { net: sum(differences).into(), gross: sum(_mm256_abs_epi32(differences)).into() };
            if shift.is_hopeless(rise - allowed, order.len() - from, self.shop.assembly_machines) {
                return None;
            }
            for place in places {
                rise += Time::from(assemble(&mut free, _mm256_set1_epi32(place.ready), place.length) - place.end);
            }
        }
        (rise <= allowed).then_some(rise)
    }

    #[target_feature(enable = "avx2")]
    fn store(&mut self, order: &[usize], changed: Range<usize>) {
        let [mut loads, mut free] = self.states[changed.start];
        for (at, &job) in changed.clone().zip(&order[changed.clone()]) {
            loads = _mm256_add_epi32(loads, self.parts[job]);
            let (ready, length) = (largest(loads), self.shop.assembly[job] as i32);
            self.places[at] =
                Place { ready: _mm256_cvtsi256_si32(ready), length, end: assemble(&mut free, ready, length) };
            self.states[at + 1] = [loads, free];
        }
        for (place, [_, stored]) in self.places[changed.end..].iter_mut().zip(&mut self.states[changed.end + 1..]) {
            place.end = assemble(&mut free, _mm256_set1_epi32(place.ready), place.length);
            let differences = _mm256_xor_si256(free, std::mem::replace(stored, free));
            if _mm256_testz_si256(differences, differences) == 1 {
                return;
            }
        }
    }
}

/// The largest lane, in every lane.
#[inline]
#[target_feature(enable = "avx2")]
fn largest(lanes: __m256i) -> __m256i {
    let lanes = _mm256_max_epi32(lanes, _mm256_permute2x128_si256::<1>(lanes, lanes));
    let lanes = _mm256_max_epi32(lanes, _mm256_shuffle_epi32::<0b0100_1110>(lanes));
    _mm256_max_epi32(lanes, _mm256_shuffle_epi32::<0b1011_0001>(lanes))
}

#[inline]
#[target_feature(enable = "avx2")]
fn sum(lanes: __m256i) -> i32 {
    let lanes = _mm_add_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes));
    let lanes = _mm_add_epi32(lanes, _mm_shuffle_epi32::<0b0100_1110>(lanes));
    _mm_cvtsi128_si32(_mm_add_epi32(lanes, _mm_shuffle_epi32::<0b1011_0001>(lanes)))
}

/// As [`crate::shop::assemble`].
#[inline]
#[target_feature(enable = "avx2")]
fn assemble(free: &mut __m256i, ready: __m256i, length: i32) -> i32 {
    let first = _mm256_broadcastd_epi32(_mm256_castsi256_si128(*free));
    let end = _mm256_add_epi32(_mm256_max_epi32(first, ready), _mm256_set1_epi32(length));
    let next = _mm256_permutevar8x32_epi32(*free, _mm256_setr_epi32(1, 2, 3, 4, 5, 6, 7, 7));
    let next = _mm256_blend_epi32::<0b1000_0000>(next, _mm256_set1_epi32(i32::MAX));
    *free = _mm256_min_epi32(_mm256_max_epi32(*free, end), next);
    _mm256_cvtsi256_si32(end)
}

impl Evaluator for Avx2<'_> {
    fn trial(&mut self, order: &[usize], changed: Range<usize>, allowed: Time) -> Option<Time> {
        // SAFETY: `new` found AVX2.
        unsafe { self.evaluate(order, changed, allowed) }
    }

    fn commit(&mut self, order: &[usize], changed: Range<usize>) {
        // SAFETY: `new` found AVX2.
        unsafe { self.store(order, changed) }
    }
}
