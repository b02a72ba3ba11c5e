//! Linear expressions, written with the usual operators.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

/// A variable of one [`Model`](crate::Model).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) usize);

/// A sum of variables times whole numbers, plus a whole number.
#[derive(Clone, Debug, Default)]
pub struct Expression {
    pub(crate) terms: Vec<(Variable, i64)>,
    pub(crate) constant: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    AtMost,
    Equal,
    AtLeast,
}

/// An expression compared with another: what a constraint requires.
#[derive(Clone, Debug)]
pub struct Relation {
    pub(crate) terms: Vec<(Variable, i64)>,
    pub(crate) comparison: Comparison,
    pub(crate) right_side: i64,
}

impl Expression {
    /// The same sum with each variable once, and none times 0.
    pub(crate) fn simplified(mut self) -> Self {
        self.terms.sort_unstable();
        self.terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 += if is_same { next.1 } else { 0 };
            is_same
        });
        self.terms.retain(|term| term.1 != 0);
        self
    }

    fn compare(self, comparison: Comparison, other: Self) -> Relation {
        let Self { terms, constant } = (self - other).simplified();
        Relation { terms, comparison, right_side: -constant }
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Self { terms: vec![(variable, 1)], constant: 0 }
    }
}

impl From<i64> for Expression {
    fn from(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl From<&Expression> for Expression {
    fn from(expression: &Expression) -> Self {
        expression.clone()
    }
}

impl<T: Into<Expression>> Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| sum + part)
    }
}

macro_rules! operators {
    ($($operand:ty),*) => {$(
        impl<T: Into<Expression>> Add<T> for $operand {
            type Output = Expression;

            fn add(self, other: T) -> Expression {
                let (mut sum, other) = (Expression::from(self), other.into());
                sum.terms.extend(other.terms);
                sum.constant += other.constant;
                sum
            }
        }

        impl<T: Into<Expression>> Sub<T> for $operand {
            type Output = Expression;

            fn sub(self, other: T) -> Expression {
                self + -1 * other.into()
            }
        }

        impl Mul<$operand> for i64 {
            type Output = Expression;

            fn mul(self, operand: $operand) -> Expression {
                let mut product = Expression::from(operand);
                product.terms.iter_mut().for_each(|term| term.1 *= self);
                product.constant *= self;
                product
            }
        }

        impl Sub<$operand> for i64 {
            type Output = Expression;

            fn sub(self, operand: $operand) -> Expression {
                Expression::from(self) - operand
            }
        }
    )*};
}

operators!(Variable, Expression, &Expression);

macro_rules! comparisons {
    ($($operand:ty),*) => {$(
        impl $operand {
            /// `self <= other`
            pub fn at_most(self, other: impl Into<Expression>) -> Relation {
                Expression::from(self).compare(Comparison::AtMost, other.into())
            }

            /// `self == other`
            pub fn equals(self, other: impl Into<Expression>) -> Relation {
                Expression::from(self).compare(Comparison::Equal, other.into())
            }

            /// `self >= other`
            pub fn at_least(self, other: impl Into<Expression>) -> Relation {
                Expression::from(self).compare(Comparison::AtLeast, other.into())
            }
        }
    )*};
}

comparisons!(Variable, Expression);
