//! A planner's sheets and their columns, and a sheet as it was found.

use sched_core::InputError;

use crate::book::{Row, Sheet};
use crate::cells::measure::Per;
use crate::column::Column;
use crate::text::folded;
use crate::workshop::model::{ColumnSource, SheetSource, shown};
use crate::{Book, Dialect, vocabulary};

/// The columns that hold lengths of time.
pub(super) const TIMES: [&str; 7] = ["Setup", "Unit time", "Fixed time", "Wait", "Time", "Lead time", "Hours"];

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

    pub(super) fn is_required(&self) -> bool {
        ["Orders", "Routings"].contains(&self.name)
    }

    /// Whether a flag's name for a sheet is this one's.
    pub(super) fn answers_to(&self, name: &str) -> bool {
        folded(name) == folded(self.name) || vocabulary::is(self.name, name)
    }

    /// How well a sheet's name fits, the best being the least. Rank 0 is a name of release 0.1. If `is_loose`, dates
    /// and numbers in it are passed over, as in `Orders export 2027-01-04`.
    pub(super) fn fit(&self, name: &str, is_file: bool, is_loose: bool) -> Option<(u8, usize)> {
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

    pub(super) fn stated<'d>(&self, dialect: &'d Dialect) -> Option<&'d str> {
        dialect.sheets.iter().rfind(|entry| self.answers_to(&entry.0)).map(|entry| entry.1.as_str())
    }

    /// The sheets that fit best, and their rank; none for one that the user has named.
    pub(super) fn candidates<'a>(
        &self,
        book: &'a Book,
        dialect: &Dialect,
        is_loose: bool,
    ) -> (Vec<&'a Sheet>, Option<u8>) {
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
fn lacks_sheet(book: &Book, name: &str, dialect: &Dialect) -> bool {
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
    if !TIMES.contains(&column.name) {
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

impl Book {
    /// Adds a workbook that holds one exported table, as the sheet of this name. Add the CSV files first: unless the
    /// name is that of a planner's sheet which the book still lacks, the workbook is left out, with a note.
    pub fn add_workbook(&mut self, name: &str, bytes: &[u8], dialect: &Dialect) -> Result<(), InputError> {
        if !lacks_sheet(self, name, dialect) {
            self.notes.push(format!("the workbook `{name}` is not used: its name is that of no missing sheet"));
            return Ok(());
        }
        self.add_first_sheet(name, bytes)
    }
}
