#![doc = include_str!("../README.md")]

mod error;
mod family;
mod files;
mod instance;
mod moment;
mod output;
mod plan;
mod problem;
mod read_options;
mod report;
mod solve;
mod solve_options;
mod source;
mod stored_plan;
mod wording;

use std::path::Path;

pub use error::Error;
pub use family::{Family, MethodInfo};
pub use files::Files;
pub use instance::Instance;
pub use jiff::civil::{DateTime, date};
pub use moment::{Buffer, Moment};
pub use output::{FileKind, Output};
pub use plan::Plan;
pub use read_options::{Format, ReadOptions};
pub use report::Report;
pub use sched_assembly_tree::{Alone, Cause, CauseKind, ChainLink, LateOrder, TimeSpent, Variant};
pub use sched_core::{
    Cell, Changes, Chart, Clock, Completion, Decimal, Fault, Goal, InputError, LaneKind, Move, Objective, Parameter,
    Point, Problem, Progress, Schedule, Slot, Status, Stop, Table, Task, TimeUnit, Violation,
};
pub use sched_milp::Model;
pub use sched_report::Load;
pub use sched_sheets::{Book, DateOrder, DecimalMark, Dialect, Edit, TableCell, Workshop};
pub use solve_options::SolveOptions;
pub use source::Source;
pub use stored_plan::StoredPlan;
pub use {
    sched_assembly_line as assembly_line, sched_assembly_tree as assembly_tree, sched_distributed as distributed,
    sched_dual_hfs as dual_hfs, sched_two_stage as two_stage,
};

/// Reads an instance of any family: JSON, a published format, a workbook, or a folder with a file for each sheet.
/// [`Source::open`] takes options.
pub fn read(path: impl AsRef<Path>) -> Result<Instance, Error> {
    Source::open(path, &ReadOptions::new())?.instance()
}

/// Reads a plan to check or to start from: JSON, a workbook or CSV. [`StoredPlan::open`] takes options.
pub fn read_plan(path: impl AsRef<Path>) -> Result<StoredPlan, Error> {
    StoredPlan::open(path, &ReadOptions::new())
}
