//! Parts from which the `sched` crates build a family. They are not a stable interface.

mod audit;
mod calendar;
mod cooling;
mod family;
mod floats;
mod islands;
pub mod json;
mod panics;
mod precedence;
mod random;
mod run;
mod validate;
mod words;

pub use audit::{Audit, Micros, from_micros, micros, show_micros};
pub use calendar::Calendar;
pub use cooling::Cooling;
pub use floats::{greater, lesser};
pub use islands::{Follower, Islands, follow_leader};
pub use panics::catch_quietly;
pub use precedence::Precedence;
pub use random::Random;
pub use run::{Budget, Meter, Outcome, Run, Runner};
pub use validate::{Faults, Header, Ids, MAX_TIME, Scale, counted, did_you_mean};
pub use words::Words;
