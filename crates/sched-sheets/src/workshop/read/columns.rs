//! Which column of a sheet is which: by the user's word, else by the ranks of the vocabulary, else a question.

use std::collections::HashMap;

use super::schema::{Found, Schema, TIMES};
use crate::book::{Row, Sheet, Value, cell_name};
use crate::cells::duration;
use crate::cells::measure::{self, Measure};
use crate::phrases::{brief, listed, unused_note};
use crate::reader::Reader;
use crate::table::{ROWS_SEARCHED, Table, headers, name_and_unit, resembles};
use crate::text::{folded, trimmed};
use crate::vocabulary;

/// The columns that an export gives once for a whole order or BOM, and never for its lines.
const OF_THE_WHOLE: [&str; 7] = ["Order", "Version", "Active", "Default", "Base quantity", "Base unit", "Status"];
/// The columns for which any of two candidates will do.
const DESCRIPTIVE: [&str; 4] = ["Name", "Reason", "Version", "Base unit"];
const LAST_RANK: u8 = 6;

/// A name by which a header may be a column.
#[derive(Clone, Copy, Default)]
struct Match {
    column: usize,
    rank: u8,
    /// Its place among the column's names.
    order: usize,
    is_guess: bool,
    unit: Option<f64>,
}

struct Header<'a> {
    index: u32,
    text: &'a str,
    measure: Measure,
    /// Whether it is a field of a document's lines, as `Order Lines/Product` and `Qty (Items)` are.
    is_of_lines: bool,
    matches: Vec<Match>,
}

/// The vocabulary of one sheet.
struct Lexicon {
    schema: &'static Schema,
    matches: HashMap<String, Vec<Match>>,
}

impl Lexicon {
    fn new(schema: &'static Schema) -> Self {
        let mut matches: HashMap<_, Vec<Match>> = HashMap::new();
        for (column, name) in schema.names().enumerate() {
            let terms = vocabulary::terms(&format!("{}.{name}", schema.name));
            for (order, term) in terms.iter().enumerate() {
                let unit = term.unit.and_then(duration::unit);
                matches.entry(term.key.clone()).or_default().push(Match {
                    column,
                    rank: term.rank(),
                    order,
                    is_guess: term.is_guess,
                    unit,
                });
            }
            if !terms.iter().any(|term| term.rank() > 0 && term.key == folded(name)) {
                matches.entry(folded(name)).or_default().push(Match { column, rank: 1, ..Match::default() });
            }
        }
        Self { schema, matches }
    }

    fn header<'a>(&self, (index, text): (u32, &'a str)) -> Header<'a> {
        let (text, look_up) = (trimmed(text), |key: &str| self.matches.get(key).into_iter().flatten().copied());
        let field =
            text.split_once(['/', '.']).filter(|(table, _)| vocabulary::is("lines", table)).map(|(_, field)| field);
        let is_of_lines =
            field.is_some() || text.rsplit_once('(').is_some_and(|(_, table)| vocabulary::is("lines", table));
        let (own, (name, unit)) = (field.unwrap_or(text), name_and_unit(field.unwrap_or(text)));
        let measure = Measure::stated(own, unit);
        let keys = [
            Some(folded(text)),
            Some(folded(own)),
            own.split_once(['(', '[']).map(|(before, _)| folded(before)),
            Some(name),
            measure.per.map(|_| folded(&measure::without_ratio(own))),
            measure.is_all_of(own).then(|| folded("Unit time")),
        ];
        let is_allowed = |found: &Match| {
            let name = self.schema.columns[found.column].trim_end_matches('?');
            found.rank > 0
                && !(is_of_lines && (OF_THE_WHOLE.contains(&name) || self.schema.name == "BOM" && name == "Product"))
        };
        let by_key = keys.iter().flatten().map(|key| look_up(key).filter(is_allowed).collect::<Vec<_>>());
        let mut matches = by_key.into_iter().find(|found| !found.is_empty()).unwrap_or_default();
        matches.extend(look_up(&name_and_unit(text).0).filter(|found| found.rank == 0));
        Header { index, text, measure, is_of_lines, matches: if text.starts_with('#') { Vec::new() } else { matches } }
    }
}

/// A header that is taken for a column. With no match, the user has named it.
#[derive(Clone, Copy)]
struct Pick {
    header: usize,
    found: Option<Match>,
}

struct Picker<'a> {
    schema: &'static Schema,
    table: Table<'a>,
    headers: Vec<Header<'a>>,
    /// For each column, the headers that are left to choose from.
    picks: Vec<Vec<Pick>>,
    /// What the user says of each column.
    stated: Vec<Option<&'a str>>,
    is_released: bool,
}

/// The table on a sheet and its columns, with no rows yet. If a column that it needs is missing, a fault says so, or
/// a note if the sheet `is_dispensable`.
pub(super) fn find<'a>(
    schema: &'static Schema,
    sheet: &'a Sheet,
    has_released_name: bool,
    is_dispensable: bool,
    reader: &mut Reader<'a>,
) -> Option<(Table<'a>, Found<'a>)> {
    let stated = |name: &str| {
        let is_it = |path: &str| {
            path.rsplit_once('.')
                .is_some_and(|(sheet, column)| schema.answers_to(sheet) && folded(column) == folded(name))
        };
        reader.dialect.columns.iter().rfind(|entry| is_it(&entry.0)).map(|entry| trimmed(&entry.1))
    };
    let (lexicon, stated): (_, Vec<_>) = (Lexicon::new(schema), schema.names().map(stated).collect());
    let read = |row: &'a Row| headers(row).map(|header| lexicon.header(header)).collect::<Vec<_>>();
    let score = |row: &'a Row| {
        let own = read(row);
        let is_known = |header: &&Header<'_>| {
            !header.matches.is_empty() || stated.iter().flatten().any(|name| folded(name) == folded(header.text))
        };
        let is_released = |column: &usize| {
            own.iter().flat_map(|header| &header.matches).any(|found| found.column == *column && found.rank == 0)
        };
        let is_whole =
            (0..schema.columns.len()).all(|column| schema.columns[column].ends_with('?') || is_released(&column));
        (is_whole, own.iter().filter(is_known).count(), row.cells.len() > 1)
    };
    let Some((at, header)) = sheet.rows.iter().enumerate().take(ROWS_SEARCHED).rev().max_by_key(|(_, row)| score(row))
    else {
        let required: Vec<&str> = schema.columns.iter().copied().filter(|name| !name.ends_with('?')).collect();
        reader.faults.add(&sheet.name, "the sheet is empty", format!("give it the columns {}", required.join(", ")));
        return None;
    };
    // Some exports repeat their labels as field names, on the next row.
    let repeats = |row: &&'a Row| {
        row.cells.len() > 2
            && headers(row).count() == row.cells.len()
            && score(row).1 * 4 >= row.cells.len() * 3
            && !headers(row).any(|cell| cell.1.starts_with(|c: char| c.is_ascii_digit()))
    };
    let table = Table {
        sheet,
        header,
        body: &sheet.rows[at + 1 + sheet.rows.get(at + 1).iter().filter(|row| repeats(row)).count()..],
    };
    let (picks, is_released) = (vec![Vec::new(); stated.len()], has_released_name && score(header).0);
    let mut picker = Picker { schema, table, headers: read(header), picks, stated, is_released };
    let is_sound = picker.pick_stated(reader);
    picker.pick_by_rank();
    let is_sound = is_sound && (schema.name != "BOM" || picker.tell_quantities_apart(reader));
    (is_sound && picker.is_settled(is_dispensable, reader)).then(|| picker.finish(reader))
}

impl<'a> Picker<'a> {
    fn place(&self, header: usize) -> String {
        format!(
            "{}!{}",
            self.table.sheet.name,
            cell_name(self.table.header.number, self.headers.get(header).map_or(0, |own| own.index))
        )
    }

    fn flag(&self, column: &str, header: &str) -> String {
        format!("--column '{}.{column}={}'", self.schema.name, brief(header))
    }

    fn all_headers(&self) -> String {
        listed(&self.headers.iter().map(|header| header.text).collect::<Vec<_>>(), 60)
    }

    fn is_spare(&self, header: usize) -> bool {
        self.picks.iter().flatten().all(|pick| pick.header != header)
    }

    fn spare(&self) -> Vec<usize> {
        let mut is_spare = vec![true; self.headers.len()];
        self.picks.iter().flatten().for_each(|pick| is_spare[pick.header] = false);
        (0..self.headers.len()).filter(|&header| is_spare[header]).collect()
    }

    fn picked(&self, column: &str) -> Option<usize> {
        self.picks[self.schema.position(column)?].first().map(|pick| pick.header)
    }

    fn cells(&self, header: usize) -> impl Iterator<Item = Option<&'a Value>> + use<'a> {
        let index = self.headers[header].index;
        self.table.body.iter().map(move |row| row.get(index))
    }

    /// The user may name a header, a header with a unit added, or a column's letter.
    fn pick_stated(&mut self, reader: &mut Reader<'_>) -> bool {
        let mut is_sound = true;
        for (column, stated) in self.stated.clone().into_iter().enumerate() {
            let Some(stated) = stated.filter(|stated| !stated.is_empty()) else { continue };
            let bare = stated.rsplit_once('(').map(|(bare, _)| folded(bare));
            let find = |fits: &dyn Fn(&Header<'_>) -> bool| {
                (0..self.headers.len()).filter(|&at| fits(&self.headers[at])).collect::<Vec<_>>()
            };
            let ways = [
                find(&|header| header.text == stated),
                find(&|header| folded(header.text) == folded(stated)),
                find(&|header| Some(folded(header.text)) == bare),
                find(&|header| cell_name(0, header.index).trim_end_matches('1') == stated),
            ];
            let Some((way, found)) = ways.into_iter().enumerate().find(|way| !way.1.is_empty()) else {
                reader.faults.add(
                    self.place(0),
                    format!("there is no column `{stated}`, which --column names"),
                    format!("the headers are {}", self.all_headers()),
                );
                is_sound = false;
                continue;
            };
            if way == 2 {
                found
                    .iter()
                    .for_each(|&at| self.headers[at].measure = Measure::stated(stated, name_and_unit(stated).1));
            }
            self.picks[column] = found.into_iter().map(|header| Pick { header, found: None }).collect();
        }
        is_sound
    }

    fn pick_by_rank(&mut self) {
        for rank in u8::from(!self.is_released)..=LAST_RANK {
            for column in 0..self.picks.len() {
                if !self.picks[column].is_empty() || self.stated[column].is_some() {
                    continue;
                }
                let fits = |found: &&Match| {
                    found.column == column && found.rank == rank && !(found.is_guess && self.is_released)
                };
                let fitting = |header: usize| {
                    self.headers[header].matches.iter().find(fits).map(|&found| Pick { header, found: Some(found) })
                };
                let mut picks: Vec<Pick> = self.spare().into_iter().filter_map(fitting).take(20).collect();
                let keep_least = |picks: &mut Vec<Pick>, key: &dyn Fn(&Pick) -> usize| {
                    let least = picks.iter().map(key).min();
                    picks.retain(|pick| Some(key(pick)) == least);
                };
                if rank == 0 {
                    keep_least(&mut picks, &|pick| pick.found.map_or(0, |found| found.order));
                } else if picks.len() > 1 {
                    let name = folded(self.schema.columns[column]);
                    keep_least(&mut picks, &|pick| usize::from(self.cells(pick.header).all(|cell| cell.is_none())));
                    keep_least(&mut picks, &|pick| usize::from(!self.headers[pick.header].is_of_lines));
                    // Beside `Order qty`, a `Quantity` may be anything; but `Machine` beside `Machine no` is the machine.
                    keep_least(&mut picks, &|pick| {
                        usize::from(name != "quantity" && name_and_unit(self.headers[pick.header].text).0 != name)
                    });
                }
                let is_same = |pair: &[Pick]| {
                    self.headers[pair[0].header].measure == self.headers[pair[1].header].measure
                        && self.cells(pair[0].header).eq(self.cells(pair[1].header))
                };
                if picks.windows(2).all(is_same)
                    || DESCRIPTIVE.contains(&self.schema.columns[column].trim_end_matches('?'))
                {
                    picks.truncate(1);
                }
                self.picks[column] = picks;
            }
        }
        // Only a BOM with no column for its components may be one of operations and their materials.
        if let Some(operation) = self.schema.position("Operation").filter(|_| self.picked("Component").is_some()) {
            self.picks[operation].clear();
        }
    }

    /// An export of BOMs has the quantity that each is for before its components, and theirs after them.
    fn tell_quantities_apart(&mut self, reader: &mut Reader<'_>) -> bool {
        let (Some(component), Some(own), Some(base)) =
            (self.picked("Component"), self.schema.position("Quantity"), self.schema.position("Base quantity"))
        else {
            return true;
        };
        let as_quantity = |header: usize| {
            let found = self.headers[header]
                .matches
                .iter()
                .filter(|found| found.column == own && !found.is_guess)
                .max_by_key(|found| found.rank);
            found.map(|&found| Pick { header, found: Some(found) })
        };
        let (spare, is_stated) = (self.spare(), self.stated[own].is_some());
        let mut after: Vec<Pick> = self.picks[own].iter().copied().filter(|pick| pick.header > component).collect();
        let candidates =
            self.picks[own].iter().map(|pick| pick.header).filter(|_| !is_stated).chain(spare.iter().copied());
        let Some(before) = candidates.filter(|&header| header < component).find_map(as_quantity) else { return true };
        if after.is_empty() && !is_stated {
            after = spare.iter().copied().filter(|&header| header > component).filter_map(as_quantity).collect();
        }
        if after.is_empty() {
            let is_quantity = |header: &&usize| {
                vocabulary::terms("quantity").iter().any(|term| folded(self.headers[**header].text).contains(&term.key))
            };
            let Some(&other) = spare.iter().filter(|&&header| header > component && !is_stated).find(is_quantity)
            else {
                return true;
            };
            let [first, second] = [before.header, other].map(|header| self.headers[header].text);
            let cause = format!("both `{first}` and `{second}` can be how much of the component goes in");
            let remedy = format!("give {} or {}", self.flag("Quantity", first), self.flag("Quantity", second));
            match self.is_released {
                true => reader.notes.push(format!("{}: {cause}, and the first is read; {remedy}", self.place(other))),
                false => reader.faults.add(self.place(other), cause, remedy),
            }
            return self.is_released;
        }
        self.picks[own] = after;
        if self.picks[base].is_empty() && self.stated[base].is_none() {
            self.picks[base] =
                vec![Pick { found: before.found.map(|found| Match { rank: found.rank.max(1), ..found }), ..before }];
        }
        true
    }

    /// Whether the sheet can do without a required column.
    fn is_excused(&self, column: &str) -> bool {
        let has = |column: &str| self.picked(column).is_some();
        let is_indented = |header: usize| self.cells(header).flatten().any(|cell| cell.shown().starts_with('.'));
        match (self.schema.name, column) {
            ("BOM", "Component") => has("Level") || has("Operation") || self.picked("Product").is_some_and(is_indented),
            ("BOM", "Product") => {
                has("Component") && (has("Level") || self.picked("Component").is_some_and(is_indented))
            }
            ("Routings", "Unit time") => has("Fixed time") && self.near("Unit time").is_none(),
            ("Shifts", "To") => has("Hours"),
            _ => false,
        }
    }

    /// A spare header that looks like this column's name. A total is not what any column asks for.
    fn near(&self, column: &str) -> Option<usize> {
        self.spare().into_iter().find(|&header| {
            let name = name_and_unit(self.headers[header].text).0;
            resembles(&name, &folded(column)) && !["total", "extended"].iter().any(|word| name.contains(word))
        })
    }

    /// Asks about each column that is missing, or that has two candidates.
    fn is_settled(&mut self, is_dispensable: bool, reader: &mut Reader<'_>) -> bool {
        let mut questions = Vec::new();
        for (column, name) in self.schema.names().enumerate() {
            let is_optional = self.schema.columns[column].ends_with('?');
            if let [first, second, ..] = self.picks[column][..] {
                let [one, other] = [first, second].map(|pick| &self.headers[pick.header]);
                let called = |header: &Header<'_>| {
                    if one.text == other.text {
                        cell_name(0, header.index).trim_end_matches('1').to_owned()
                    } else {
                        header.text.to_owned()
                    }
                };
                let cause = format!("both `{}` and `{}` can be {name}", brief(one.text), brief(other.text));
                let remedy = format!("give {} or {}", self.flag(name, &called(one)), self.flag(name, &called(other)));
                if is_optional && self.is_released && second.found.is_some_and(|found| found.rank > 0) {
                    reader.notes.push(format!("{}: {cause}, so neither is read; {remedy}", self.place(second.header)));
                    self.picks[column].clear();
                } else {
                    questions.push((self.place(second.header), cause, remedy));
                }
            } else if self.picks[column].is_empty() && !is_optional && !self.is_excused(name) {
                let near = self.near(name);
                let flag = self.flag(name, near.map_or("HEADER", |near| self.headers[near].text));
                let remedy = format!(
                    "the headers are {}; add it, or give {flag}{}",
                    self.all_headers(),
                    meaning(self.schema.name, name)
                );
                questions.push((self.place(near.unwrap_or(0)), format!("there is no column {name}"), remedy));
            }
        }
        if self.schema.name == "Pins" && self.picks[1..].iter().all(Vec::is_empty) {
            questions.push((self.place(0), "there is no column Machine or Start".into(), "add one".into()));
        }
        match questions.first() {
            Some((place, cause, remedy)) if is_dispensable => reader
                .notes
                .push(format!("{place}: {cause}, so the sheet is not used as {}; {remedy}", self.schema.name)),
            _ => questions.iter().for_each(|(place, cause, remedy)| reader.faults.add(place, cause, remedy)),
        }
        questions.is_empty()
    }

    /// The header of the column in which each row has the unit of this time: the next one, as in SAP, or one so named.
    fn unit_header(&self, name: &str, header: usize) -> Option<usize> {
        let holds_units = |next: &usize| {
            let mut cells = self.cells(*next).flatten().map(Value::shown).peekable();
            cells.peek().is_some()
                && cells.all(|text| {
                    text.chars().all(|c| !c.is_ascii_digit()) && duration::unit(&text).is_some() && folded(&text) != "m"
                })
        };
        let next =
            Some(header + 1).filter(|&next| next < self.headers.len() && self.is_spare(next)).filter(holds_units);
        self.picked("Setup unit").filter(|_| name == "Setup").or(next).or(self.picked("Time unit"))
    }

    fn finish(self, reader: &mut Reader<'_>) -> (Table<'a>, Found<'a>) {
        let (mut columns, mut spare) = (Vec::new(), self.spare());
        for (name, picks) in self.schema.names().zip(&self.picks) {
            let Some(&Pick { header: at, found }) = picks.first() else {
                columns.push(self.table.column(u32::MAX, name, None));
                continue;
            };
            let header = &self.headers[at];
            let mut column = self.table.column(header.index, name, None);
            column.measure =
                Measure { unit: header.measure.unit.or(found.and_then(|found| found.unit)), ..header.measure };
            let units =
                (TIMES.contains(&name) && column.measure.unit.is_none()).then(|| self.unit_header(name, at)).flatten();
            column.unit_column = units.map(|units| self.headers[units].index);
            spare.retain(|&own| Some(own) != units);
            let is_ours =
                name_and_unit(header.text).0 == folded(name) || ["Name", "Reason", "Unit", "Base unit"].contains(&name);
            if found.is_some_and(|found| found.is_guess || self.is_released && found.rank > 0 && !is_ours) {
                let (text, meaning) =
                    (brief(header.text), meaning(self.schema.name, name).replacen(" if that is", ",", 1));
                reader.notes.push(format!(
                    "{}: `{text}` is read as {name}{meaning}; if it is not, give {}",
                    self.place(at),
                    self.flag(name, "")
                ));
            }
            columns.push(column);
        }
        let is_left_out =
            |header: &Header<'_>| header.matches.iter().any(|found| self.stated[found.column] == Some(""));
        let unused: Vec<&str> = spare
            .iter()
            .map(|&at| &self.headers[at])
            .filter(|header| !is_left_out(header))
            .map(|header| header.text)
            .collect();
        let absent = self
            .schema
            .names()
            .zip(&self.picks)
            .filter(|(name, picks)| picks.is_empty() && name.len() > 4 && !DESCRIPTIVE.contains(name));
        let hint = absent
            .filter_map(|(name, _)| Some((name, self.headers[self.near(name)?].text)))
            .find(|near| unused.contains(&near.1));
        let hint = hint.map(|(name, text)| {
            format!(
                "; give {}{}",
                self.flag(name, text),
                match meaning(self.schema.name, name) {
                    "" => " if that is meant",
                    meaning => meaning,
                }
            )
        });
        reader.notes.extend(
            unused_note("column", &unused)
                .map(|note| format!("{}: {note}{}", self.table.sheet.name, hint.unwrap_or_default())),
        );
        let ranks = self.picks.iter().map(|picks| picks.first()?.found.map(|found| found.rank)).collect();
        (self.table, Found { schema: self.schema, columns, rows: Vec::new(), is_released: self.is_released, ranks })
    }
}

/// What a column must hold, where a likely header may hold something else.
fn meaning(sheet: &str, column: &str) -> &'static str {
    match (sheet, column) {
        ("BOM", "Quantity") => " if that is how much goes into one of the product, and no total",
        (_, "Unit time") => " if that is the time for one unit or a rate, and not the time for a whole lot",
        (_, "Fixed time") => " if that is the time for a lot of any size",
        (_, "Base quantity") => " if that is the number of units that the row is for",
        (_, "Priority") => " if that is a weight, where more counts for more",
        (_, "Release") => " if that is the earliest that work may start",
        _ => "",
    }
}
