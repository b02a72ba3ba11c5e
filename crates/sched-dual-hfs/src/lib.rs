#![doc = include_str!("../README.md")]

mod bound;
mod builder;
mod check;
mod generate;
mod instance;
mod paper;
mod plan;
mod search;
mod shop;
mod validate;

pub use builder::{Builder, Line, Machine};
pub use instance::Instance;
pub use sched_core::{Options, Problem, Schedule, Status, TimeUnit};

/// What `sched-milp` builds its models from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::plan::{Node, plan_of, tasks_of};
    pub use crate::shop::Shop;
}
