//! A sheet's rows of data, with what a row leaves to those above it.

use super::Loader;
use super::rows::row_list;
use super::schema::Found;
use crate::book::Row;
use crate::column::Column;

/// A row, and the one that opens its order, BOM or routing. Exports give what all the lines share only there.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) row: &'a Row,
    pub(super) head: &'a Row,
    pub(super) is_active: bool,
}

impl<'a> Line<'a> {
    pub(super) fn is_continued(&self) -> bool {
        self.row.number != self.head.number
    }

    /// The row that has this column's cell.
    pub(super) fn with(&self, column: &Column<'_>) -> &'a Row {
        if column.is_filled(self.row) || !column.is_filled(self.head) { self.row } else { self.head }
    }
}

impl Loader<'_> {
    /// The rows, each under the last that has an `owner`. Where some rows have none, a row with none of the `details`
    /// only opens those below it.
    pub(super) fn lines<'f>(
        &mut self,
        found: &Found<'f>,
        owner: &Column<'_>,
        details: &[&Column<'_>],
    ) -> Vec<Line<'f>> {
        let (mut head, mut lines) = (None, Vec::new());
        for &row in &found.rows {
            head = if owner.is_filled(row) { Some(row) } else { head };
            lines.push(Line { row, head: head.unwrap_or(row), is_active: true });
        }
        let continued: Vec<&Row> = lines.iter().filter(|line| line.is_continued()).map(|line| line.row).collect();
        if let Some(first) = continued.first() {
            self.note(
                first,
                owner,
                format_args!("a blank {} is taken from the row above ({})", owner.name, row_list(&continued)),
            );
            lines.retain(|line| line.is_continued() || details.iter().any(|column| column.is_filled(line.row)));
        }
        lines
    }
}
