//! Which sheet of a book is which of a planner's.

use sched_core::toolkit::did_you_mean;

use super::{columns, rows};
use crate::book::{Row, Sheet, Value, cell_name, folded, trimmed};
use crate::cells::measure::Per;
use crate::reader::Reader;
use crate::table::{Column, listed};
use crate::workshop::model::{ColumnSource, SheetSource, shown};
use crate::{Book, Dialect, vocabulary};

/// A planner's sheet. `vocabulary.txt` has its other names, and those of its columns.
pub(super) struct Schema {
    pub(super) name: &'static str,
    /// An optional one ends in `?`.
    pub(super) columns: &'static [&'static str],
    /// The columns that say what a row is about.
    pub(super) keys: &'static [&'static str],
}

pub(super) const SCHEMAS: [Schema; 12] = [
    Schema {
        name: "Orders",
        columns: &["Order", "Product", "Quantity", "Release?", "Due?", "Priority?", "Rank?", "Status?", "Unit?"],
        keys: &["Order", "Product"],
    },
    Schema {
        name: "BOM",
        columns: &[
            "Product",
            "Component",
            "Quantity",
            "Level?",
            "Base quantity?",
            "Unit?",
            "Base unit?",
            "Version?",
            "Active?",
            "Default?",
            "Operation?",
        ],
        keys: &["Level", "Operation", "Product", "Component"],
    },
    Schema {
        name: "Routings",
        columns: &[
            "Product",
            "Step?",
            "Machine",
            "Setup?",
            "Unit time",
            "Fixed time?",
            "Load?",
            "Base quantity?",
            "Wait?",
            "Transfer?",
            "Family?",
            "Needs?",
            "Setup needs?",
            "May pause?",
            "Sequence?",
            "Name?",
            "Time unit?",
            "Setup unit?",
            "Version?",
            "Active?",
            "Default?",
        ],
        keys: &["Product", "Machine"],
    },
    Schema {
        name: "Shifts",
        columns: &["Machine", "Days", "From", "To", "Count?", "Hours?"],
        keys: &["Machine", "Days"],
    },
    Schema { name: "Downtime", columns: &["Machine", "From", "To", "Reason?"], keys: &["Machine", "From"] },
    Schema { name: "Machines", columns: &["Machine", "Unlimited?", "Family?"], keys: &["Machine"] },
    Schema { name: "Changeovers", columns: &["Machine", "From", "To", "Time"], keys: &["Machine", "From"] },
    Schema { name: "Resources", columns: &["Resource", "Count", "Tool?"], keys: &["Resource"] },
    Schema { name: "Holidays", columns: &["Date", "To?", "Name?"], keys: &["Date"] },
    Schema { name: "Stock", columns: &["Item", "Quantity", "Available?", "Lead time?", "Unit?"], keys: &["Item"] },
    Schema { name: "Pins", columns: &["Operation", "Machine?", "Start?"], keys: &["Operation"] },
    Schema { name: "Progress", columns: &["Operation", "Machine?", "Start", "End?", "Done?"], keys: &["Operation"] },
];

impl Schema {
    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.columns.iter().map(|column| column.trim_end_matches('?'))
    }

    pub(super) fn position(&self, column: &str) -> Option<usize> {
        self.names().position(|name| name == column)
    }

    fn is_required(&self) -> bool {
        ["Orders", "Routings"].contains(&self.name)
    }

    /// Whether a flag's name for a sheet is this one's.
    pub(super) fn answers_to(&self, name: &str) -> bool {
        folded(name) == folded(self.name) || vocabulary::is(self.name, name)
    }

    /// How well a sheet's name fits, the best being the least. Rank 0 is a name of release 0.1. If `is_loose`, dates
    /// and numbers in it are passed over, as in `Orders export 2027-01-04`.
    fn fit(&self, name: &str, is_file: bool, is_loose: bool) -> Option<(u8, usize)> {
        let last_part = name.rsplit('-').next().filter(|_| is_file);
        let (before, technical) =
            name.split_once('(').map_or((None, None), |(before, rest)| (Some(before), rest.split(')').next()));
        let bare = |name: &str| folded(name).replace("export", "").replace(|c: char| c.is_ascii_digit(), "");
        let exact = [Some(name), last_part].into_iter().flatten().map(|own| (folded(own), 0));
        let loose = [Some(name), before].into_iter().flatten().filter(|_| is_loose).map(|own| (bare(own), 10));
        let fit = |(key, least): (String, u8)| {
            let mut terms = vocabulary::terms(self.name).iter().enumerate();
            let listed = terms
                .find(|(_, term)| term.key == key)
                .map(|(at, term)| (term.rank(), if term.rank() == 0 { at } else { 1 }));
            listed.or((key == folded(self.name)).then_some((1, 0))).map(|(rank, at)| (rank + least, at))
        };
        exact.chain(technical.map(|own| (folded(own), 1))).chain(loose).filter_map(fit).min()
    }

    fn stated<'d>(&self, dialect: &'d Dialect) -> Option<&'d str> {
        dialect.sheets.iter().rfind(|entry| self.answers_to(&entry.0)).map(|entry| entry.1.as_str())
    }

    /// The sheets that fit best, and their rank; none for one that the user has named.
    fn candidates<'a>(&self, book: &'a Book, dialect: &Dialect, is_loose: bool) -> (Vec<&'a Sheet>, Option<u8>) {
        if let Some(name) = self.stated(dialect) {
            return (book.sheets.iter().filter(|sheet| !name.is_empty() && sheet.is_called(&[name])).collect(), None);
        }
        let is_free =
            |sheet: &&Sheet| dialect.sheets.iter().all(|entry| entry.1.is_empty() || !sheet.is_called(&[&entry.1]));
        let fits: Vec<_> = book
            .sheets
            .iter()
            .filter(is_free)
            .filter_map(|sheet| Some((sheet, self.fit(&sheet.name, sheet.is_file, is_loose)?)))
            .collect();
        let best = fits.iter().map(|fit| fit.1).min();
        (fits.into_iter().filter(|fit| Some(fit.1) == best).map(|fit| fit.0).collect(), best.map(|best| best.0))
    }
}

/// Whether a file of this name would be one of a planner's sheets that no CSV file in the book is.
pub(crate) fn lacks_sheet(book: &Book, name: &str, dialect: &Dialect) -> bool {
    SCHEMAS.iter().any(|schema| {
        let fits = schema
            .stated(dialect)
            .map_or_else(|| schema.fit(name, true, true).is_some(), |stated| folded(stated) == folded(name));
        fits && schema.candidates(book, dialect, true).0.iter().all(|sheet| sheet.delimiter.is_none())
    })
}

/// A sheet's columns, in its schema's order, and its rows of data.
pub(super) struct Found<'a> {
    pub(super) schema: &'static Schema,
    pub(super) columns: Vec<Column<'a>>,
    pub(super) rows: Vec<&'a Row>,
    /// Whether release 0.1 could read it, so that it must go on opening.
    pub(super) is_released: bool,
    /// For each column, the rank of the name that it was found by; none if it is missing, or the user has named it.
    pub(super) ranks: Vec<Option<u8>>,
}

impl<'a> Found<'a> {
    fn position(&self, name: &str) -> usize {
        self.schema.position(name).expect("the sheet's schema lists the column")
    }

    pub(super) fn column(&self, name: &str) -> &Column<'a> {
        &self.columns[self.position(name)]
    }

    pub(super) fn get<const N: usize>(&self, names: [&str; N]) -> [&Column<'a>; N] {
        names.map(|name| self.column(name))
    }

    pub(super) fn rank(&self, name: &str) -> Option<u8> {
        self.ranks[self.position(name)]
    }

    pub(super) fn source(&self) -> SheetSource {
        let source = |(column, name): (&Column<'_>, &'static str)| ColumnSource {
            name,
            index: column.index,
            header: column.header.to_owned(),
            measure: measure_in_words(column),
        };
        let columns = self.columns.iter().zip(self.schema.names()).filter(|(column, _)| column.is_present());
        SheetSource {
            name: self.schema.name,
            own_name: self.columns[0].sheet.name.clone(),
            rows: self.rows.len(),
            columns: columns.map(source).collect(),
        }
    }
}

fn measure_in_words(column: &Column<'_>) -> String {
    if !columns::TIMES.contains(&column.name) {
        return String::new();
    }
    let unit = match column.measure.unit {
        Some(1.0) => "s".into(),
        Some(60.0) => "min".into(),
        Some(86_400.0) => "d".into(),
        Some(3600.0) => "h".into(),
        Some(seconds) => format!("{} h", shown(seconds / 3600.0)),
        None if column.unit_column.is_some() => "each row's unit".into(),
        None => return String::new(),
    };
    match column.measure.per {
        Some(Per::Rate(1.0)) => format!("units per {unit}"),
        Some(Per::Rate(lot)) => format!("{lot} units per {unit}"),
        Some(Per::Units(units)) if units != 1.0 => format!("{unit} for {units} units"),
        Some(Per::Batch) => format!("{unit} for a batch"),
        _ => unit,
    }
}

/// A sheet or a column that release 0.1 passed over, and which may be something else than we take it for.
pub(super) struct Dispensable {
    schema: &'static str,
    column: Option<&'static str>,
    /// What the places in it start with, and the row to which they are confined, if any.
    prefix: String,
    row: Option<u32>,
}

impl Dispensable {
    pub(super) fn holds(&self, place: &str) -> bool {
        let is_in_row = |rest: &str| {
            self.row.is_none_or(|row| rest.trim_start_matches(char::is_alphabetic).parse() == Ok(super::row_name(row)))
        };
        place.strip_prefix(&self.prefix).is_some_and(|rest| {
            is_in_row(rest) && (self.column.is_none() || rest.starts_with(|c: char| c.is_ascii_digit()))
        })
    }

    pub(super) fn kind(&self) -> &'static str {
        if self.column.is_some() { "column" } else { "sheet" }
    }

    pub(super) fn leave_out(&self, dialect: Dialect) -> Dialect {
        match self.column {
            Some(column) => dialect.column(format!("{}.{column}", self.schema), ""),
            None => dialect.sheet(self.schema, ""),
        }
    }

    /// Under our own name, a column with numbers in it is ours, and its faults stand unless it only lacks a unit.
    fn columns<'f>(found: &'f Found<'_>) -> impl Iterator<Item = Self> + use<'f> {
        let columns = found.columns.iter().zip(found.schema.names()).zip(&found.ranks);
        columns.filter(|(_, rank)| found.is_released && **rank > Some(0)).map(|((column, name), _)| {
            let has_digits = |row: &&Row| {
                row.get(column.index).map(Value::shown).is_some_and(|text| text.contains(|c: char| c.is_ascii_digit()))
            };
            let is_named_so = crate::table::name_and_unit(column.header).0 == folded(name);
            let is_ours = is_named_so
                && (["Needs", "Setup needs", "May pause", "Family"].contains(&name)
                    || found.rows.iter().any(has_digits));
            let prefix = format!("{}!{}", column.sheet.name, cell_name(0, column.index).trim_end_matches('1'));
            Self { schema: found.schema.name, column: Some(name), prefix, row: is_ours.then_some(column.header_row) }
        })
    }
}

fn refuse_unknown_flags(reader: &mut Reader<'_>) {
    let schema = |name: &str| SCHEMAS.iter().find(|schema| schema.answers_to(name));
    let nearest = |name: &str| did_you_mean(name, SCHEMAS.iter().map(|schema| schema.name));
    for (name, _) in reader.dialect.sheets.iter().filter(|entry| schema(&entry.0).is_none()) {
        reader.faults.add("--sheet", format!("`{name}` is none of a planner's sheets"), nearest(name));
    }
    for (path, _) in &reader.dialect.columns {
        match path.rsplit_once('.').map(|(sheet, column)| (sheet, schema(sheet), column)) {
            None => {
                reader.faults.add("--column", format!("`{path}` names no sheet"), "write it like Orders.Due=HEADER")
            }
            Some((sheet, None, _)) => {
                reader.faults.add("--column", format!("`{sheet}` is none of a planner's sheets"), nearest(sheet))
            }
            Some((_, Some(schema), column)) if schema.names().all(|name| folded(name) != folded(column)) => {
                reader.faults.add(
                    "--column",
                    format!("{} has no column `{column}`", schema.name),
                    did_you_mean(column, schema.names()),
                );
            }
            Some(_) => {}
        }
    }
}

fn missing(schema: &Schema, reader: &mut Reader<'_>) {
    let names: Vec<&str> = reader.book.sheets.iter().map(|sheet| trimmed(&sheet.name)).collect();
    let (name, found) = (schema.name, listed(&names, 30));
    match schema.stated(reader.dialect) {
        Some("") if !schema.is_required() => {}
        Some(stated) => {
            reader.faults.add("--sheet", format!("there is no sheet `{stated}`"), format!("the sheets are {found}"))
        }
        None if schema.is_required() => {
            let remedy = format!(
                "the sheets are {found}; give --sheet '{name}=NAME' if it is one of them, or else add it, as `sched example minimal` shows"
            );
            reader.faults.add("", format!("there is no sheet {name}"), remedy);
        }
        None => {}
    }
}

/// Each of the [`SCHEMAS`] that the book has, and the parts that it may be read without.
pub(super) fn find_all<'a>(reader: &mut Reader<'a>) -> ([Option<Found<'a>>; SCHEMAS.len()], Vec<Dispensable>) {
    refuse_unknown_flags(reader);
    let (book, dialect, mut dispensable) = (reader.book, reader.dialect, Vec::new());
    let is_released = SCHEMAS
        .iter()
        .filter(|schema| schema.is_required())
        .all(|schema| schema.candidates(book, dialect, false).1 == Some(0));
    let found = SCHEMAS.each_ref().map(|schema| {
        if schema.stated(dialect) == Some("") {
            reader.used_sheets.extend(
                schema.candidates(book, &Dialect::new(), !is_released).0.iter().map(|sheet| sheet.name.as_str()),
            );
        }
        let (sheets, rank) = schema.candidates(book, dialect, !is_released);
        let is_new = rank > Some(0) && !schema.is_required();
        reader.used_sheets.extend(sheets.iter().map(|sheet| sheet.name.as_str()));
        let sheet = match sheets[..] {
            [] => {
                missing(schema, reader);
                return None;
            }
            [sheet] => sheet,
            [first, second, ..] => {
                let (cause, remedy) = (
                    format!("both this and `{}` can be the sheet {}", first.name, schema.name),
                    format!("give --sheet '{}=NAME'", schema.name),
                );
                match is_new && is_released {
                    true => reader.notes.push(format!("{}: {cause}, so neither is used; {remedy}", second.name)),
                    false => reader.faults.add(&second.name, cause, remedy),
                }
                return None;
            }
        };
        if sheet.rows.is_empty() && !schema.is_required() {
            reader.notes.push(format!("{}: it is empty, so the plan is made without it", sheet.name));
            return None;
        }
        let (table, mut found) = columns::find(schema, sheet, rank == Some(0) && is_released, is_new, reader)?;
        found.rows = rows::of_data(&table, &found, reader);
        let is_synonym = is_new && !sheet.is_called(&[schema.name]);
        if is_new && is_released {
            let row = (!is_synonym).then_some(table.header.number);
            dispensable.push(Dispensable {
                schema: schema.name,
                column: None,
                prefix: format!("{}!", sheet.name),
                row,
            });
        }
        dispensable.extend(Dispensable::columns(&found));
        Some(found)
    });
    (found, dispensable)
}
