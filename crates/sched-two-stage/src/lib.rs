#![doc = include_str!("../README.md")]

mod bound;
mod builder;
mod check;
mod exact;
mod format;
mod generate;
mod instance;
mod paper;
mod search;
mod shop;

pub use builder::Builder;
pub use instance::Instance;
pub use sched_core::{Options, Problem, Schedule, Status, TimeUnit};

/// What `sched-milp` builds its model from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::shop::Shop;
}
