#![doc = include_str!("../README.md")]

mod bound;
mod builder;
mod chart;
mod check;
mod example;
mod format;
mod generate;
mod instance;
mod orders;
mod paper;
mod plan;
mod replan;
mod search;
mod shop;
mod sizing;

pub use builder::{Builder, Machine, Operation, Rules, Variant};
pub use instance::Instance;
pub use sched_core::{Options, Problem, Schedule, Status, TimeUnit};

/// What `sched-milp` builds its model from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::bound::Bounds;
    pub use crate::plan::{Batch, Cost, Placed, Timeline, plan_of, tasks_of};
    pub use crate::shop::{Mode, NEVER, Shop};
}
