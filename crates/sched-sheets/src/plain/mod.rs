//! Any family's instance as a plain workbook: a sheet for each list of its JSON file, with the same names and numbers.

mod assembly_line;
mod assembly_tree;
mod distributed;
mod dual_hfs;
mod records;
mod two_stage;

use sched_core::toolkit::did_you_mean;
use sched_core::{InputError, Problem};
use serde_json::{Map, Value, json};

use self::records::{Source, entry};
use crate::plan::exact;
use crate::reader::Reader;
use crate::write::{Page, xlsx};
use crate::{Book, Dialect};

/// How one family's lists go to sheets and come back.
struct Layout {
    problem: &'static str,
    write: fn(&Value) -> Vec<Page>,
    read: fn(&mut Source<'_>) -> Value,
}

const LAYOUTS: [Layout; 5] =
    [assembly_tree::LAYOUT, two_stage::LAYOUT, distributed::LAYOUT, dual_hfs::LAYOUT, assembly_line::LAYOUT];
/// The fields of the sheet Instance that are not numbers.
const TEXTS: [&str; 4] = ["problem", "name", "time_unit", "start"];
const SWITCHES: [&str; 3] = ["rules.split", "rules.skip_repeat_setup", "rules.pause_for_downtime"];
const NUMBERS: [&str; 5] = ["version", "assembly_machines", "horizon", "inspection", "rules.min_batch_share"];

/// The instance as an XLSX file. It is read back before it is returned, so nothing is lost unnoticed.
pub fn instance_xlsx<P: Problem>(instance: &P) -> Result<Vec<u8>, InputError> {
    let parsed = |json: &str| serde_json::from_str::<Value>(json).unwrap_or_default();
    let whole = parsed(&instance.to_json());
    let fields =
        TEXTS.iter().chain(&NUMBERS).chain(&SWITCHES).filter_map(|&field| {
            Some(vec![field.into(), entry(whole.pointer(&format!("/{}", field.replace('.', "/")))?)])
        });
    let lists = LAYOUTS.iter().filter(|layout| layout.problem == P::NAME).flat_map(|layout| (layout.write)(&whole));
    let bytes =
        xlsx(&std::iter::once(Page::new("Instance", ["field", "value"], fields)).chain(lists).collect::<Vec<_>>())?;
    let again = Book::from_bytes(&bytes).and_then(|book| instance_json(&book, &Dialect::new()));
    if again.and_then(|json| P::from_json(&json)).is_ok_and(|again| parsed(&again.to_json()) == whole) {
        return Ok(bytes);
    }
    Err(InputError::new(
        "",
        "a workbook would not hold this instance whole: it is too large, or has a blank id",
        "write it as .json",
    ))
}

/// The JSON file of the instance in a plain workbook.
pub fn instance_json(book: &Book, dialect: &Dialect) -> Result<String, InputError> {
    instance_json_with_notes(book, dialect).map(|read| read.0)
}

/// As [`instance_json`], with notes on what was assumed or left out.
pub fn instance_json_with_notes(book: &Book, dialect: &Dialect) -> Result<(String, Vec<String>), InputError> {
    let (mut source, mut whole) = (Source { reader: Reader::new(book, dialect) }, Map::new());
    if let Some((table, columns)) = source.reader.table(&["Instance"], [&["field"], &["value"]]) {
        let ([name, value], reader) = (&columns, &mut source.reader);
        for row in table.rows(&columns) {
            let Some(field) = reader.required(row, name, Reader::name).map(|field| field.to_lowercase()) else {
                continue;
            };
            let read = match field.as_str() {
                field if TEXTS.contains(&field) => reader.optional(row, value, Reader::text).map(Value::from),
                field if NUMBERS.contains(&field) => reader.optional(row, value, exact).map(|number| json!(number)),
                field if SWITCHES.contains(&field) => reader.optional(row, value, Reader::switch).map(Value::from),
                _ => {
                    reader.fault(
                        row,
                        name,
                        format!("unknown field `{field}`"),
                        did_you_mean(&field, TEXTS.into_iter().chain(NUMBERS).chain(SWITCHES)),
                    );
                    None
                }
            };
            match (field.strip_prefix("rules."), read) {
                (Some(rule), Some(read)) => whole.entry("rules").or_insert(json!({}))[rule] = read,
                (None, Some(read)) => drop(whole.insert(field, read)),
                (_, None) => {}
            }
        }
        let problem = whole.get("problem").and_then(Value::as_str).unwrap_or_default().trim().to_lowercase();
        match LAYOUTS.iter().find(|layout| layout.problem == problem).map(|layout| (layout.read)(&mut source)) {
            Some(Value::Object(lists)) => whole.extend(lists.into_iter().chain([("problem".into(), problem.into())])),
            _ => source.reader.faults.add(
                "Instance",
                format!("the problem `{problem}` is unknown"),
                did_you_mean(&problem, LAYOUTS.map(|layout| layout.problem)),
            ),
        }
    }
    source.reader.finish().map(|notes| (Value::Object(whole).to_string(), notes))
}
