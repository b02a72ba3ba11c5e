#![doc = include_str!("../README.md")]

mod bound;
mod builder;
mod chart;
mod check;
mod compile;
mod cp;
mod example;
mod format;
mod generate;
mod goal;
mod instance;
mod orders;
mod paper;
mod plan;
mod problem;
mod replan;
mod search;
mod shop;
mod tasks;
mod timing;

pub use builder::{Builder, Fact, Machine, Mode, Operation, Resource, Rules, Variant};
pub use instance::Instance;
pub use sched_core::{Goal, Options, Problem, Schedule, Status, TimeUnit};

/// What `sched-milp` builds its model from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::bound::Bounds;
    pub use crate::goal::Cost;
    pub use crate::shop::{Batch, Mode, NEVER, Rule, Shop};
    pub use crate::tasks::{plan_of, tasks_of};
    pub use crate::timing::{Placed, Timeline};
}
