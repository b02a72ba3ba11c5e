//! In place of HiGHS, in a build without it.

use sched_core::{InputError, SolveError};

use crate::model::{Limits, Model, Solution};

pub(crate) fn require() -> Result<(), SolveError> {
    let remedy = "build with `cargo build --release --features highs` (it needs cmake and libclang), \
                  or write the model for another solver with `sched model`";
    Err(InputError::new("", "this method needs HiGHS, which this build leaves out", remedy).into())
}

pub(crate) fn solve(_: &Model, _: Limits<'_>) -> Result<Solution, SolveError> {
    require().map(|()| Solution::default())
}
