//! Dense rows with a float for each machine, which any processor adds and compares several at once, with no branch.

use std::ops::{Add, AddAssign, Mul, Sub};

use sched_core::Time;
use sched_core::toolkit::greater;

use super::shift::Shift;
use crate::shop::{Plan, Shop};

pub(super) const LANES: usize = 4;

pub(super) trait Float:
    Copy + Default + PartialOrd + AddAssign + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
}
impl Float for f32 {}
impl Float for f64 {}

/// A row for each product: the time of its jobs on each machine.
pub(super) fn works<T: Float>(shop: &Shop, plan: &Plan, width: usize, float: impl Fn(Time) -> T) -> Vec<[T; LANES]> {
    let mut works = vec![[T::default(); LANES]; shop.products.len() * width];
    for (row, product) in works.chunks_mut(width).zip(&shop.products) {
        for &(machine, time) in &plan.choices[product.jobs.clone()] {
            row.as_flattened_mut()[machine] += float(time);
        }
    }
    works
}

/// Makes a shift in the rows of [`works`].
#[inline(always)]
pub(super) fn add_work<T: Float>(
    works: &mut [[T; LANES]],
    width: usize,
    order: &[usize],
    shift: &Shift,
    float: impl Fn(Time) -> T,
) {
    for step in &shift.0 {
        let row = works[order[step.place] * width..].as_flattened_mut();
        row[step.from.0] += float(-step.from.1);
        row[step.to.0] += float(step.to.1);
    }
}

/// Writes the sum of two rows, and returns its greatest load.
#[inline(always)]
pub(super) fn add_rows(sum: &mut [[f64; LANES]], first: &[[f64; LANES]], second: &[[f64; LANES]]) -> f64 {
    let mut peak = [0.0; LANES];
    for ((sum, first), second) in sum.iter_mut().zip(first).zip(second) {
        *sum = std::array::from_fn(|lane| first[lane] + second[lane]);
        peak = std::array::from_fn(|lane| greater(peak[lane], sum[lane]));
    }
    greater(greater(peak[0], peak[2]), greater(peak[1], peak[3]))
}

/// The weighted sum of what the loads exceed a limit by.
#[inline(always)]
pub(super) fn weighted_excess<T: Float>(loads: &[[T; LANES]], weights: &[[T; LANES]], limit: T) -> T {
    let mut sum = [T::default(); LANES];
    for (loads, weights) in loads.iter().zip(weights) {
        sum = std::array::from_fn(|lane| sum[lane] + weights[lane] * greater(loads[lane] - limit, T::default()));
    }
    (sum[0] + sum[2]) + (sum[1] + sum[3])
}
