//! What settles a file that can be read in two ways.

use sched_core::TimeUnit;

/// Which comes first in a date such as 03/04/2027.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 3 April.
    DayFirst,
    /// 4 March.
    MonthFirst,
}

/// The mark before decimals, in a number that is stored as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1.234 is a little over one.
    Point,
    /// 1,234 is a little over one.
    Comma,
}

/// What the user says about a workbook's conventions. Each is needed only where the file itself does not tell.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) duration_unit: Option<TimeUnit>,
    pub(crate) encoding: Option<String>,
    /// Our name for a sheet, or `Sheet.Column`, and the workbook's. The last entry for a name counts.
    pub(crate) sheets: Vec<(String, String)>,
    pub(crate) columns: Vec<(String, String)>,
}

impl Dialect {
    /// Nothing is said.
    pub fn new() -> Self {
        Self::default()
    }

    /// Settles dates such as 03/04/2027.
    pub fn date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// Settles numbers such as 1,234.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Settles durations with no unit in their cell or their header.
    pub fn duration_unit(self, unit: TimeUnit) -> Self {
        Self { duration_unit: Some(unit), ..self }
    }

    /// Names the code page of CSV files that are neither UTF-8 nor UTF-16.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// The code page that was named.
    pub fn get_encoding(&self) -> Option<&str> {
        self.encoding.as_deref()
    }

    /// Says what a planner's sheet, such as `Orders`, is called in the workbook. An empty `name` leaves it out.
    pub fn sheet(mut self, sheet: impl Into<String>, name: impl Into<String>) -> Self {
        self.sheets.push((sheet.into(), name.into()));
        self
    }

    /// Says which header a planner's column, such as `Orders.Due`, has. An empty `header` leaves it out. One that ends
    /// in a unit which the workbook's lacks, as in `Rate (pcs/h)`, gives the column that unit.
    pub fn column(mut self, column: impl Into<String>, header: impl Into<String>) -> Self {
        self.columns.push((column.into(), header.into()));
        self
    }
}
