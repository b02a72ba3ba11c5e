//! A column of a table.

use std::cell::OnceCell;

use crate::book::{Row, Sheet, Value, cell_name};
use crate::cells::measure::Measure;
use crate::cells::number::Marks;

/// A column that was found.
pub(crate) struct Column<'a> {
    pub(crate) sheet: &'a Sheet,
    pub(crate) rows: &'a [Row],
    pub(crate) index: u32,
    pub(crate) name: &'a str,
    pub(crate) header_row: u32,
    pub(crate) header: &'a str,
    /// What its header says of its times.
    pub(crate) measure: Measure,
    /// The column in which each row has the unit of its time.
    pub(crate) unit_column: Option<u32>,
    /// Whether some of its plain numbers can only be hours of the day.
    pub(crate) counts_hours: OnceCell<bool>,
    pub(crate) marks: OnceCell<Marks>,
    /// Set once a fault of the whole column is noted.
    pub(crate) is_reported: OnceCell<()>,
}

impl<'a> Column<'a> {
    /// An optional column that the sheet lacks has no cells.
    pub(crate) fn is_present(&self) -> bool {
        self.index != u32::MAX
    }

    pub(crate) fn is_filled(&self, row: &Row) -> bool {
        row.get(self.index).is_some()
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let index = self.index;
        self.rows
            .iter()
            .filter_map(move |row| if let Some(Value::Text(text)) = row.get(index) { Some(&**text) } else { None })
    }

    pub(crate) fn place(&self, row: u32) -> String {
        format!("{}!{}", self.sheet.name, cell_name(row, self.index))
    }
}
