//! A plan from a file or from an earlier solve, before it is matched to an instance.

use std::path::Path;

use sched_core::{Schedule, decode_text};
use sched_sheets::Book;

use crate::files::{has_extension, read_bytes, stem};
use crate::problem::AnyProblem;
use crate::{Error, ReadOptions};

/// A plan to check or to start from. A [`Schedule`] converts into one.
#[derive(Clone, Debug)]
pub struct StoredPlan {
    pub(crate) schedule: Schedule,
    is_sheet: bool,
}

impl StoredPlan {
    /// Reads a schedule as JSON, or a plan as a workbook or CSV.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let (path, name, dialect) = (path.as_ref(), path.as_ref().display().to_string(), &options.dialect);
        let read = || -> Result<Self, Error> {
            let (bytes, mut book) = (read_bytes(path)?, Book::new());
            let opens_json = bytes.iter().find(|byte| byte.is_ascii_graphic()).is_some_and(|byte| b"{[".contains(byte));
            if Book::is_workbook(&bytes) {
                book = Book::from_bytes(&bytes)?;
            } else if opens_json || has_extension(path, &["json"]) {
                return Ok(Schedule::from_json(&decode_text(bytes, dialect.get_encoding())?)?.into());
            } else {
                book.add_csv(&stem(&name), bytes, dialect)?;
            }
            Ok(Self { schedule: sched_sheets::read_plan(&book, dialect)?, is_sheet: true })
        };
        read().map_err(|error| error.in_file(&name))
    }

    /// The plan as its file has it.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The schedule on this instance's clock, and in its names. JSON must have those exactly.
    pub(crate) fn for_problem(&self, problem: &dyn AnyProblem) -> Schedule {
        let respelled = self.is_sheet.then(|| problem.respelled(&self.schedule));
        respelled.as_ref().unwrap_or(&self.schedule).on_clock(problem.clock())
    }
}

impl From<Schedule> for StoredPlan {
    fn from(schedule: Schedule) -> Self {
        Self { schedule, is_sheet: false }
    }
}
