//! The instance as the methods see it.

use std::ops::Range;

use sched_core::Time;
use sched_core::toolkit::Precedence;

#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Order {
    pub model: usize,
    pub fixture: Option<usize>,
    pub trial: Option<usize>,
    /// No earlier than its trial can have passed inspection.
    pub release: Time,
    /// No later than the horizon.
    pub due: Time,
    /// By line; negative where it is not eligible, or outlasts its fixture.
    pub times: Vec<Time>,
}

impl Order {
    /// The lines on which it fits its window, with its time there.
    pub fn options(&self) -> impl Iterator<Item = (usize, Time)> + Clone {
        self.times.iter().copied().enumerate().filter(|&(_, time)| time >= 0 && self.release + time <= self.due)
    }

    pub(crate) fn least_time(&self) -> Option<Time> {
        self.options().map(|(_, time)| time).min()
    }
}

#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Fixture {
    /// The copies of all fixtures are numbered together. There are no more than could be used.
    pub copies: Range<usize>,
    pub max_use: Time,
    pub cooling: Time,
}

impl Fixture {
    /// The shortest pause. One of no length would not end a run.
    #[inline]
    pub fn rest(&self) -> Time {
        self.cooling.max(1)
    }
}

/// A valid instance, in ticks.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Shop {
    pub orders: Vec<Order>,
    pub fixtures: Vec<Fixture>,
    pub models: usize,
    /// For each line, a row for each model before; empty if it has none.
    pub(crate) setups: Vec<Vec<Time>>,
    /// Which orders end, and are inspected, before which.
    pub precedence: Precedence,
    pub inspection: Time,
    pub horizon: Time,
}

impl Shop {
    /// The number of lines.
    pub fn lines(&self) -> usize {
        self.setups.len()
    }

    pub(crate) fn copies(&self) -> usize {
        self.fixtures.last().map_or(0, |fixture| fixture.copies.end)
    }

    /// The setup between two models. With `from` equal to the number of models, it is a line's first order, which has none.
    #[inline]
    pub fn setup(&self, line: usize, from: usize, to: usize) -> Time {
        self.setups[line].get(from * self.models + to).copied().unwrap_or(0)
    }

    /// The same shop with time running backward. Every rule but the need for a trial is its own mirror image.
    pub(crate) fn mirrored(&self) -> Self {
        let mut mirror = self.clone();
        mirror
            .orders
            .iter_mut()
            .for_each(|order| (order.release, order.due) = (self.horizon - order.due, self.horizon - order.release));
        for (line, setups) in mirror.setups.iter_mut().enumerate() {
            setups
                .iter_mut()
                .enumerate()
                .for_each(|(at, setup)| *setup = self.setup(line, at % self.models, at / self.models));
        }
        mirror.precedence = self.precedence.reversed();
        mirror
    }
}

/// The mean of the orders' least times, and at least 1.
pub(crate) fn mean_time(shop: &Shop) -> f64 {
    let (sum, count) = shop
        .orders
        .iter()
        .filter_map(|order| order.least_time())
        .fold((0.0, 0.0), |(sum, n), time| (sum + time as f64, n + 1.0));
    f64::max(sum / count, 1.0)
}
