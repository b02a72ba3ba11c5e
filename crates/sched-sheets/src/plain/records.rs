//! Lists of JSON objects as sheets: a column for each field, and one for each entry of a named row of numbers.

use std::collections::HashMap;

use sched_core::Decimal;
use sched_core::toolkit::did_you_mean;
use serde_json::{Map, Value, json};

use crate::book::cell_name;
use crate::column::Column;
use crate::names::Index;
use crate::plan::exact;
use crate::reader::Reader;
use crate::table;
use crate::write::{Entry, Page};

/// The fields that hold text though numbers come before them, and those that hold true or false.
const LATER_TEXTS: [&str; 2] = ["family", "initial_family"];
const SWITCHES: [&str; 4] = ["unlimited", "may_pause", "tool", "setup_only"];

/// A sheet's name and fields, of which the first `texts` are text. It may have more columns, each called `prefix`
/// and a name.
pub(super) struct Shape<const N: usize> {
    pub(super) sheet: table::Names,
    pub(super) fields: [table::Names; N],
    pub(super) texts: usize,
    pub(super) prefix: &'static str,
}

pub(super) fn items<'a>(object: &'a Value, list: &str) -> &'a [Value] {
    object[list].as_array().map_or(&[], Vec::as_slice)
}

/// The ids of a list of ids, or of objects that have one.
pub(super) fn ids<'a>(list: impl IntoIterator<Item = &'a Value>) -> Vec<&'a str> {
    list.into_iter().filter_map(|item| item.as_str().or_else(|| item["id"].as_str())).collect()
}

pub(super) fn entry(value: &Value) -> Entry {
    match value {
        Value::String(text) => text.as_str().into(),
        Value::Bool(truth) => Entry::Text(truth.to_string()),
        Value::Number(number) => {
            number.as_i64().map(Decimal::from).or_else(|| Decimal::from_f64(number.as_f64()?)).into()
        }
        _ => Entry::Empty,
    }
}

impl<const N: usize> Shape<N> {
    fn field(&self, index: usize) -> &'static str {
        self.fields[index][0].trim_end_matches('?')
    }

    /// A row of these first cells, then the object's other fields, then these numbers.
    pub(super) fn row<'a>(
        &self,
        first: &[&Value],
        object: &Value,
        numbers: impl IntoIterator<Item = &'a Value>,
    ) -> Vec<Entry> {
        let own = (first.len()..N).map(|index| entry(&object[self.field(index)]));
        first.iter().map(|value| entry(value)).chain(own).chain(numbers.into_iter().map(entry)).collect()
    }

    pub(super) fn page(&self, names: &[&str], rows: impl IntoIterator<Item = Vec<Entry>>) -> Page {
        let header = (0..N)
            .map(|index| self.field(index).to_owned())
            .chain(names.iter().map(|name| format!("{} {name}", self.prefix)));
        Page::new(self.sheet[0].trim_end_matches('?'), header, rows)
    }

    /// A page with a row for each of these objects.
    pub(super) fn list(&self, objects: &[Value]) -> Page {
        self.page(&[], objects.iter().map(|object| self.row(&[], object, [])))
    }
}

/// A row that was read.
pub(super) struct Record {
    pub(super) fields: Map<String, Value>,
    /// An entry for each name that was asked for, null if its cell is blank.
    pub(super) numbers: Vec<Value>,
    /// The sheet, the row, and the column of each field.
    place: (String, u32, Vec<(&'static str, u32)>),
}

impl Record {
    pub(super) fn take(&mut self, field: &str) -> Value {
        self.fields.shift_remove(field).unwrap_or_default()
    }

    /// Its fields, and one more.
    pub(super) fn with(mut self, field: &str, value: impl Into<Value>) -> Value {
        self.fields.insert(field.into(), value.into());
        self.fields.into()
    }

    pub(super) fn cell(&self, field: &str) -> String {
        let (sheet, row, columns) = &self.place;
        format!(
            "{sheet}!{}",
            cell_name(*row, columns.iter().find(|column| column.0 == field).map_or(0, |column| column.1))
        )
    }
}

pub(super) struct Source<'a> {
    pub(super) reader: Reader<'a>,
}

impl Source<'_> {
    /// How many columns of a sheet have the shape's prefix.
    pub(super) fn width<const N: usize>(&self, shape: &Shape<N>) -> usize {
        let dialect = crate::Dialect::new();
        Reader::new(self.reader.book, &dialect)
            .table(shape.sheet, shape.fields)
            .map_or(0, |(table, _)| table.prefixed(shape.prefix).len())
    }

    /// The rows of a sheet, with the numbers under each of these names. If `is_dense`, none may be blank.
    pub(super) fn records<const N: usize>(&mut self, shape: &Shape<N>, names: &[&str], is_dense: bool) -> Vec<Record> {
        let found = self
            .reader
            .sheet(shape.sheet)
            .and_then(|sheet| table::Table::find(sheet, shape.fields, shape.prefix, &mut self.reader));
        let Some((table, columns)) = found else { return Vec::new() };
        let (reader, index, sheet) = (&mut self.reader, Index::new(names), &columns[0].sheet.name);
        let mut named: Vec<Option<Column<'_>>> = names.iter().map(|_| None).collect();
        for column in table.prefixed(shape.prefix).into_iter().filter(|_| !shape.prefix.is_empty()) {
            let place = column.place(column.header_row);
            match index.find(column.name) {
                Some(position) if named[position].is_none() => named[position] = Some(column),
                Some(_) => reader.faults.add(place, format!("a second column is for `{}`", column.name), "remove one"),
                None => reader.faults.add(
                    place,
                    format!("`{}` is unknown", column.name),
                    did_you_mean(column.name, names.iter().copied()),
                ),
            }
        }
        for (name, _) in
            names.iter().zip(&named).filter(|(_, column)| column.is_none() && table.rows(&columns).next().is_some())
        {
            reader.faults.add(sheet, format!("there is no column `{} {name}`", shape.prefix), "add it");
        }
        let is_complete = named.iter().all(Option::is_some);
        if table.rows(&columns).count().saturating_mul(names.len()) > 4 * crate::book::MOST_CELLS {
            reader.faults.add(sheet, "it spans more than 40 million cells", "give the instance as JSON");
            return Vec::new();
        }
        let record = |row: &crate::book::Row| {
            let mut fields = Map::new();
            for (at, column) in columns.iter().enumerate() {
                let is_needed = !shape.fields[at][0].ends_with('?');
                let value = match shape.field(at) {
                    field if at < shape.texts || LATER_TEXTS.contains(&field) => {
                        reader.cell(row, column, Reader::text, is_needed).map(Value::from)
                    }
                    field if SWITCHES.contains(&field) => {
                        reader.cell(row, column, Reader::switch, is_needed).map(Value::from)
                    }
                    _ => reader.cell(row, column, exact, is_needed).map(|number| json!(number)),
                };
                fields.extend(value.map(|value| (shape.field(at).to_owned(), value)));
            }
            let numbers = named
                .iter()
                .map(|column| json!(column.as_ref().and_then(|column| reader.cell(row, column, exact, is_dense))));
            let place = (
                sheet.clone(),
                row.number,
                columns.iter().enumerate().map(|(at, column)| (shape.field(at), column.index)).collect(),
            );
            Record { fields, numbers: numbers.collect(), place }
        };
        table.rows(&columns).filter(|_| is_complete).map(record).collect()
    }

    /// The rows of a sheet whose name a workbook may use for a list of its own: without its columns, it is left out.
    pub(super) fn records_if_shaped<const N: usize>(&mut self, shape: &Shape<N>) -> Vec<Record> {
        let is_shaped = Reader::new(self.reader.book, self.reader.dialect).table(shape.sheet, shape.fields).is_some();
        if is_shaped { self.records(shape, &[], false) } else { Vec::new() }
    }

    /// The objects of a sheet with no named numbers.
    pub(super) fn objects<const N: usize>(&mut self, shape: &Shape<N>) -> Vec<Value> {
        self.records(shape, &[], false).into_iter().map(|record| record.fields.into()).collect()
    }

    /// Takes a field that refers to an id, and returns the position of that.
    pub(super) fn take_reference(&mut self, record: &mut Record, field: &str, index: &Index) -> Option<usize> {
        let id = record.take(field);
        let found = index.find(id.as_str()?);
        if found.is_none() && !self.reader.faults.is_full() {
            self.reader.faults.add(
                record.cell(field),
                format!("`{}` is unknown", id.as_str()?),
                index.nearest(id.as_str()?),
            );
        }
        found
    }

    /// Reads setup matrices: a row for each `owner` and each name before, or with none before, for the first.
    pub(super) fn setups(&mut self, shape: &Shape<2>, owners: &mut [Value], names: &[&str]) {
        let (by_owner, by_name) = (Index::new(&ids(owners.iter())), Index::new(names));
        let mut started = HashMap::new();
        for mut record in self.records(shape, names, true) {
            let has_before = record.fields.contains_key("after");
            let (owner, before) = (
                self.take_reference(&mut record, shape.field(0), &by_owner),
                self.take_reference(&mut record, "after", &by_name),
            );
            let slot = match (owner, before) {
                (Some(owner), Some(before)) => {
                    started.entry(owner).or_insert_with(|| record.cell("after"));
                    let matrix = &mut owners[owner]["setups"];
                    if matrix.is_null() {
                        *matrix = vec![Value::Null; names.len()].into();
                    }
                    &mut matrix[before]
                }
                (Some(owner), None) if !has_before => &mut owners[owner]["first_setups"],
                _ => continue,
            };
            if !std::mem::replace(slot, std::mem::take(&mut record.numbers).into()).is_null() {
                self.reader.faults.add(record.cell("after"), "an earlier row gives the same setups", "remove one");
            }
        }
        for (position, owner) in owners.iter().enumerate() {
            if let Some(missing) = items(owner, "setups").iter().position(Value::is_null) {
                self.reader.faults.add(
                    &started[&position],
                    format!("{} has no row after `{}`", owner["id"], names[missing]),
                    "add it",
                );
            }
        }
    }
}

/// The rows that [`Source::setups`] reads.
pub(super) fn setup_rows<'a>(
    shape: &'a Shape<2>,
    owner: &'a Value,
    names: &'a [Value],
) -> impl Iterator<Item = Vec<Entry>> {
    let first = owner.get("first_setups").map(|row| (&Value::Null, row));
    let rows = first.into_iter().chain(names.iter().zip(items(owner, "setups")));
    rows.map(|(before, row)| shape.row(&[&owner["id"], before], owner, row.as_array().into_iter().flatten()))
}

/// Adds an item to a list of an object.
pub(super) fn push(object: &mut Value, list: &str, item: Value) {
    match &mut object[list] {
        Value::Array(items) => items.push(item),
        none => *none = vec![item].into(),
    }
}

/// The object with this id, which is added with an empty list if it is new.
pub(super) fn group<'a>(groups: &'a mut Vec<Value>, id: Value, list: &str) -> &'a mut Value {
    let position = groups.iter().rposition(|group| group["id"] == id).unwrap_or(groups.len());
    groups.extend((position == groups.len()).then(|| json!({"id": id, list: []})));
    &mut groups[position]
}
