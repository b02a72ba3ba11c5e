#![doc = include_str!("../README.md")]

mod bound;
mod builder;
mod check;
mod exact;
mod format;
mod generate;
mod getters;
mod instance;
mod paper;
mod problem;
mod search;
mod shop;
mod validate;

pub use builder::{Builder, Job};
pub use instance::Instance;

sched_core::export_core!();

/// What `sched-milp` builds its model from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::shop::Shop;
}
