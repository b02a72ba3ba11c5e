//! Comparisons for inner loops. Unlike the floats' own `max` and `min` these need not look for NaN, and so are one
//! instruction each.

/// The greater of two numbers.
#[inline(always)]
pub fn greater<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// The lesser of two numbers.
#[inline(always)]
pub fn lesser<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}
