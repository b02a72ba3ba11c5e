//! A workbook in one text, in which `[Name]` opens each sheet; and its plan from Monday 4 January 2027 at 08:00.

use jiff::civil::{DateTime, datetime};
use sched_assembly_tree::{Instance, Problem, Schedule};
use sched_core::{Decimal, InputError, Table, Task};
use sched_sheets::{Book, Dialect, Explosion, Period, Workshop};
use serde_json::Value;

pub(crate) const START: DateTime = datetime(2027, 1, 4, 8, 0, 0, 0);

pub(crate) fn book(text: &str) -> Book {
    let (mut book, text) = (Book::new(), text.lines().map(str::trim).collect::<Vec<_>>().join("\n"));
    for (name, rows) in format!("\n{text}\n").split("\n[").skip(1).map(|sheet| sheet.split_once(']').unwrap()) {
        book.add_csv(name, rows.trim_start().into(), &Dialect::new()).unwrap();
    }
    book
}

pub(crate) struct Case {
    pub(crate) workshop: Workshop,
    pub(crate) instance: Instance,
    pub(crate) explosion: Explosion,
}

pub(crate) fn try_case(text: &str, dialect: &Dialect) -> Result<Case, InputError> {
    let workshop = Workshop::read(&book(text), dialect)?;
    let (instance, explosion) = workshop.explode(&Period::new(START))?;
    // Whatever is read must also survive `sched convert`.
    let again = Workshop::read(&Book::from_bytes(&workshop.to_xlsx().unwrap()).unwrap(), &Dialect::new()).unwrap();
    let stated = |instance: &Instance| {
        let mut file: Value = serde_json::from_str(&instance.to_json()).unwrap();
        file["machines"].as_array_mut().unwrap().sort_by_key(Value::to_string);
        file
    };
    assert_eq!(stated(&again.instance(START, None).unwrap()), stated(&instance), "{text}");
    Ok(Case { workshop, instance, explosion })
}

pub(crate) fn case(text: &str) -> Case {
    try_case(text, &Dialect::new()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub(crate) fn refusal(text: &str) -> String {
    try_case(text, &Dialect::new()).err().unwrap_or_else(|| panic!("it was read: {text}")).to_string()
}

#[track_caller]
pub(crate) fn assert_says(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} in: {text}");
}

impl Case {
    pub(crate) fn notes(&self) -> String {
        [self.workshop.notes(), self.explosion.notes()].concat().join("\n")
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.instance.to_json()).unwrap()
    }

    /// Each operation as `id quantity`.
    pub(crate) fn quantities(&self) -> String {
        let shown = |op: &Value| format!("{} {}", op["id"].as_str().unwrap(), op["quantity"].as_u64().unwrap_or(1));
        self.json()["operations"].as_array().unwrap().iter().map(shown).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn plan(&self) -> Schedule {
        let plan = crate::solved(&self.instance);
        assert_eq!(plan.reason(), None);
        plan
    }

    fn moment(&self, time: Decimal) -> String {
        let date = self.instance.clock().exact_date(time).unwrap().strftime("%m-%d %T%.f").to_string();
        date.strip_suffix(":00").unwrap_or(&date).to_owned()
    }

    pub(crate) fn end(&self) -> String {
        self.moment(self.plan().tasks().iter().map(|task| task.end).max().unwrap())
    }

    /// An operation's machine, start and end.
    pub(crate) fn task(&self, id: &str) -> String {
        let plan = self.plan();
        let Task { machine, start, end, .. } = plan.tasks().iter().find(|task| task.id == id).unwrap();
        format!("{machine} {} to {}", self.moment(*start), self.moment(*end))
    }

    pub(crate) fn late_orders(&self) -> usize {
        self.plan().orders().iter().filter(|order| order.late).count()
    }

    pub(crate) fn shown(&self, tables: &[Table]) -> String {
        let row = |row: &Vec<sched_core::Cell>| {
            row.iter().map(|cell| cell.show(self.instance.clock())).collect::<Vec<_>>().join("|") + "\n"
        };
        tables
            .iter()
            .map(|table| {
                format!(
                    "{}: {}\n{}",
                    table.title,
                    table.columns.join("|"),
                    table.rows.iter().map(row).collect::<String>()
                )
            })
            .collect()
    }
}
