#![doc = include_str!("../README.md")]

mod bound;
mod builder;
mod check;
mod generate;
mod getters;
mod instance;
mod paper;
mod plan;
mod problem;
mod search;
mod setups;
mod shop;
mod validate;

pub use builder::{Builder, Line, Machine, Stage};
pub use instance::Instance;

sched_core::export_core!();

/// What `sched-milp` builds its models from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::plan::{Node, plan_of, tasks_of};
    pub use crate::shop::Shop;
}
