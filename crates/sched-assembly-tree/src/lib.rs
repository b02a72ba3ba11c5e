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
mod getters;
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

pub use builder::{Builder, Changeover, Fact, Machine, Mode, Need, Operation, Resource, Rules, Variant};
pub use instance::Instance;
pub use orders::{Alone, Cause, CauseKind, ChainLink, LateOrder, TimeSpent};
pub use sched_core::{Changes, Goal, Move, Slot};

sched_core::export_core!();

/// What `sched-milp` builds its model from. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::bound::Bounds;
    pub use crate::goal::Cost;
    pub use crate::shop::{Batch, Mode, NEVER, Rule, Shop};
    pub use crate::tasks::{plan_of, tasks_of};
    pub use crate::timing::{Placed, Timeline};
}
