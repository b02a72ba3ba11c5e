//! The MILP of each `sched` family: as an LP or MPS file, or solved by HiGHS with the feature `highs`.
//!
//! ```
//! use sched_assembly_tree::{Instance, Options, Problem};
//! use sched_milp::Milp;
//!
//! let instance = Instance::example();
//! assert!(instance.model()?.to_lp().contains("Minimize"));
//! if sched_milp::HAS_HIGHS {
//!     let schedule = instance.solve_milp(&Options::new())?;
//!     assert_eq!(schedule.objective().get("makespan"), Some(138_500.into()));
//! }
//! # Ok::<(), sched_core::SolveError>(())
//! ```

#[cfg_attr(feature = "highs", path = "backend/highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "backend/absent.rs")]
mod backend;
mod driver;
mod expression;
mod formulations;
mod lp;
mod model;
mod mps;

pub use expression::{Expression, Relation, Variable};
pub use model::{Model, Solution};
use sched_core::{InputError, Method, Options, Problem, Schedule, SolveError};

/// Whether this build can solve models, and not only write them.
pub const HAS_HIGHS: bool = cfg!(feature = "highs");

/// A family that has a MILP. Only this crate implements the trait, so it may gain items.
pub trait Milp: Problem {
    /// Its methods that need HiGHS, `milp` first.
    const MILP_METHODS: &'static [Method<Self>];

    /// The instance's model, in its ticks. Where objectives are ranked, it is the model of the first.
    fn model(&self) -> Result<Model, InputError>;

    /// Solves the instance with the method `milp`.
    fn solve_milp(&self, options: &Options) -> Result<Schedule, SolveError> {
        Self::MILP_METHODS[0].solve(self, options)
    }
}
