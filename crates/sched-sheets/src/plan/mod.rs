//! Plans as CSV and XLSX, and back again once a person has edited them.

mod read;
mod write;

pub(crate) use self::read::exact;
pub use self::read::{read_plan, respell_plan};
pub use self::write::{charted_plan_csv, charted_plan_xlsx, plan_csv, plan_xlsx};

const DISPATCH: &str = "Dispatch";
/// The sheet of a replan's workbook that holds the tasks which have ended.
const FINISHED: &str = "Finished";
