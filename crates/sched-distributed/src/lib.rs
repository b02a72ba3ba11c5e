#![doc = include_str!("../README.md")]

mod archive;
mod bound;
mod builder;
mod check;
mod construct;
mod exact;
mod generate;
mod getters;
mod instance;
mod metrics;
mod paper;
mod problem;
mod search;
mod shop;
mod validate;

pub use builder::{Builder, Factory, Job, Product};
pub use instance::Instance;
pub use metrics::Metrics;

sched_core::export_core!();

/// What `sched-milp` builds its model from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::archive::{Archive, POINTS};
    pub use crate::shop::{Plan, Shop};
}
