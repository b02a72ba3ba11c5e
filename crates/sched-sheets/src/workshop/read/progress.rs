//! The sheet Progress.

use std::collections::HashMap;

use super::Loader;
use super::schema::Found;
use crate::names::key;
use crate::phrases::row_name;
use crate::reader::Reader;
use crate::workshop::model::Report;

impl Loader<'_> {
    pub(super) fn progress(&mut self, found: &Found<'_>) {
        let [operation, machine, start, end, done] = found.get(["Operation", "Machine", "Start", "End", "Done"]);
        let mut rows = HashMap::new();
        // A list of all operations, to be filled in as the week goes, says nothing of those that have not begun.
        let has_begun = |row: &&&crate::book::Row| {
            let is_counted = row.get(done.index).is_some_and(|value| !["", "0"].contains(&value.shown().trim()));
            start.is_filled(row) || end.is_filled(row) || is_counted
        };
        for &row in found.rows.iter().filter(has_begun) {
            let (id, on) = (self.name(row, operation), self.known_machine(row, machine));
            let (from, to) = (self.reader.date(row, start, true), self.reader.date(row, end, false));
            let units = self.reader.optional(row, done, Reader::count);
            let (Some(id), Some(from)) = (id, from) else { continue };
            for (column, _) in
                [(start, Some(from)), (end, to)].iter().filter(|own| own.1.is_some_and(|at| !at.has_time))
            {
                self.tally("bare day", row, column, "this date has no time of day, so it is read as 00:00");
            }
            if to.is_some_and(|to| to.at < from.at) {
                self.reader.fault(row, end, "it ends before its Start", "correct it, with its time of day");
            }
            if let Some(first) = rows.insert(key(&id), row.number) {
                let cause = format!("row {} reports `{id}` too", row_name(first));
                self.reader.fault(
                    row,
                    operation,
                    cause,
                    "keep one row, with its first Start and the latest End or Done",
                );
            }
            let (start, end) = (from.at, to.map(|to| to.at));
            self.shop.progress.push(Report { operation: id, machine: on, start, end, done: units, row: row.number });
        }
    }
}
