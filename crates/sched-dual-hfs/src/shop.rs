//! The instance as the methods see it.

use std::ops::Range;

use sched_core::Time;

use crate::setups::Setups;

/// A machine, in ticks.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Machine {
    pub line: usize,
    /// An index into [`Shop::stages`].
    pub stage: usize,
    /// Negative where it is not eligible.
    pub times: Vec<Time>,
    /// The row of first setups, then a row for each product before; or one row of zeros for all, with a stride of 0.
    pub(crate) setups: Setups,
    pub(crate) stride: usize,
}

impl Machine {
    /// Where in `setups` the row for this predecessor starts.
    #[inline]
    pub(crate) fn row_after(&self, product: usize) -> usize {
        self.times.len() + product * self.stride
    }

    /// The setup of `product` after `previous`, or as the first.
    #[inline]
    pub fn setup(&self, previous: Option<usize>, product: usize) -> Time {
        self.setups.at(previous.map_or(0, |previous| self.row_after(previous)) + product)
    }

    /// The products that it can take.
    pub fn eligible(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.times.len()).filter(|&product| self.times[product] >= 0)
    }
}

/// A stage.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Stage {
    pub line: usize,
    pub machines: Range<usize>,
    /// Whether its machines are all alike, and have no setups.
    pub(crate) is_plain: bool,
}

/// A valid instance.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Shop {
    pub machines: Vec<Machine>,
    /// Those of the first line, then those of the second.
    pub stages: Vec<Stage>,
    /// For each product and line, the stages that it visits: at least one.
    pub routes: Vec<[Vec<usize>; 2]>,
    /// No plan ends later.
    pub horizon: Time,
}

impl Shop {
    /// The number of tasks in a schedule.
    pub fn task_count(&self) -> usize {
        self.routes.iter().flatten().map(Vec::len).sum()
    }

    /// The machines of a stage that can take the product.
    pub fn eligible(&self, stage: usize, product: usize) -> impl Iterator<Item = usize> + Clone {
        self.stages[stage].machines.clone().filter(move |&machine| self.machines[machine].times[product] >= 0)
    }

    /// The stage of the product's last task on a line.
    #[inline]
    pub fn last_stage(&self, product: usize, line: usize) -> usize {
        self.routes[product][line].last().copied().unwrap_or(0)
    }
}
