//! What the `sched` problem families share.
//!
//! A family's instance implements [`Problem`], which reads, solves and checks it. Solving takes [`Options`] and gives
//! a checked [`Schedule`]:
//!
//! ```
//! use sched_core::Schedule;
//!
//! let schedule = Schedule::from_json(
//!     r#"{"problem": "assembly-tree", "version": 1,
//!         "tasks": [{"id": "cut", "machine": "saw", "start": 0.1, "end": 0.3}]}"#,
//! )?;
//! assert_eq!(schedule.tasks()[0].end.to_string(), "0.3");
//! # Ok::<(), sched_core::InputError>(())
//! ```

mod chart;
mod decimal;
mod error;
mod goal;
mod method;
mod options;
mod parameter;
mod problem;
mod results;
mod schedule;
mod table;
mod text;
mod time;
#[doc(hidden)]
pub mod toolkit;

pub use chart::{Bar, BarKind, Chart, ChartOrder, Lane, LaneKind, Stoppage};
pub use decimal::Decimal;
pub use error::{Fault, InputError, SolveError, Violation};
pub use goal::Goal;
pub use method::Method;
pub use options::{Options, Progress, Stop};
pub use parameter::{Parameter, Settings};
pub use problem::Problem;
pub use results::{Changes, Completion, Move, Slot};
pub use schedule::{Objective, OrderEnd, Point, Schedule, Status, Task};
pub use table::{Cell, Table};
pub use text::decode_text;
pub use time::{Clock, Time, TimeUnit};
