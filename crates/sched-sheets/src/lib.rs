//! Spreadsheets for `sched`: a planner's workbook in, a plan with dates out, and any family's instance both ways.
//!
//! ```
//! use sched_assembly_tree::{Options, Problem};
//! use sched_sheets::{Book, Dialect, Workshop};
//!
//! let bytes = Workshop::example().to_xlsx()?;
//! let workshop = Workshop::read(&Book::from_bytes(&bytes)?, &Dialect::new())?;
//! let instance = workshop.instance("2027-01-04T06:00".parse()?, None)?;
//! let plan = instance.solve(&Options::new().iterations(100))?;
//! assert_eq!(plan.orders().len(), 30);
//! let csv = sched_sheets::plan_csv(plan.tasks(), instance.clock(), &instance.tables(plan.tasks()));
//! assert!(csv.contains("2027-01-04 07:00:00"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod book;
mod cells;
mod column;
mod dialect;
mod formulas;
mod names;
mod phrases;
mod plain;
mod plan;
mod reader;
mod table;
mod text;
mod vocabulary;
mod workshop;
mod write;

pub use book::{Book, TableCell};
pub use dialect::{DateOrder, DecimalMark, Dialect};
pub use plain::{instance_json, instance_json_with_notes, instance_xlsx};
pub use plan::{charted_plan_csv, charted_plan_xlsx, plan_csv, plan_xlsx, read_plan, respell_plan};
pub use workshop::{Edit, Explosion, Period, Workshop};
