//! When a batch runs. Every rule about a task's times is written here and nowhere else: constructions, searches,
//! bounds and explanations all ask this module. Only the checker, the oracle and the exact models have their own.

mod latest;
mod phases;
mod pins;
mod plant;
mod profile;
mod rules;
mod sizing;
mod state;
mod timeline;
mod transfer;

pub(crate) use self::latest::just_in_time;
pub(crate) use self::profile::Profile;
pub(crate) use self::sizing::{balance, first_time};
pub(crate) use self::state::{MachineState, Span};
pub use self::state::{Placed, Timeline};
