//! The sheet Routings.

use std::collections::HashMap;

use super::Loader;
use super::lines::Line;
use super::schema::Found;
use crate::book::{Row, Value};
use crate::cells::{Unreadable, unreadable};
use crate::column::Column;
use crate::names::key;
use crate::phrases::row_name;
use crate::reader::{Pace, Read, Reader};
use crate::workshop::model::{Choice, Step};

/// The number in a step's name, as in `10` or `Op 10`.
fn step_number(name: &str) -> Option<f64> {
    name.trim_start_matches(|c: char| !c.is_ascii_digit()).replace(',', ".").parse().ok()
}

fn load(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<u64, Unreadable> {
    Some(reader.count(value, column)?)
        .filter(|&load| load > 0)
        .ok_or_else(|| unreadable("holds nothing", "give the units that go in together, or leave it blank"))
}

fn base_quantity(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<f64, Unreadable> {
    let (number, _) = reader.amount(value, column)?;
    (1e-6..=1e12)
        .contains(&number)
        .then_some(number)
        .ok_or_else(|| unreadable("is no number of units", "give the units that the time is for, or leave it blank"))
}

/// A step while its rows are read.
struct Draft {
    step: Step,
    sequence: Option<f64>,
    /// What its first row calls the operation.
    label: Option<String>,
}

impl Loader<'_> {
    pub(super) fn routings(&mut self, found: &Found<'_>, has_resources: bool) {
        let [product, step, machine, sequence, label] = found.get(["Product", "Step", "Machine", "Sequence", "Name"]);
        let mut lines = self.lines(found, product, &found.get(["Step", "Machine", "Unit time", "Fixed time"]));
        self.choose_versions(found, &mut lines, step);
        let is_numbered = found
            .rows
            .iter()
            .filter_map(|row| row.get(step.index))
            .all(|name| name.shown().trim().parse::<f64>().is_ok());
        if sequence.is_present() && is_numbered {
            self.reader.notes.push(format!(
                "{}: `{}` is not used, since the steps have numbers",
                sequence.place(sequence.header_row),
                sequence.header
            ));
        }
        for column in found
            .get(["Needs", "Setup needs"])
            .into_iter()
            .filter(|column| !has_resources && found.rows.iter().any(|row| column.is_filled(row)))
        {
            self.reader.notes.push(format!(
                "{}: {} is not used, since there is no sheet Resources with Resource and Count",
                column.place(column.header_row),
                column.name
            ));
        }
        let (mut drafts, mut positions, mut names, mut rows) =
            (Vec::<Vec<Draft>>::new(), HashMap::new(), HashMap::new(), HashMap::new());
        for line @ Line { row, head, .. } in lines.into_iter().filter(|line| line.is_active) {
            let made = self.name(head, product).map(|name| self.product(&name, head, product, false));
            let name = self.reader.optional(row, step, Reader::name).unwrap_or_default();
            let machines: Vec<usize> =
                self.machine_list(row, machine).iter().map(|name| self.machine(name, row, machine)).collect();
            let (choice, position) = (
                self.choice(found, line, has_resources),
                if is_numbered { None } else { self.reader.optional(row, sequence, Reader::signed) },
            );
            let Some(made) = made else { continue };
            drafts.resize_with(self.shop.products.len(), Vec::new);
            let own = &mut drafts[made];
            if own.first().is_some_and(|first| first.step.name.is_empty() != name.is_empty()) {
                self.reader.fault(
                    row,
                    step,
                    "some rows of this product have a Step, and some have none",
                    "give each its step",
                );
            }
            let (id, called) = (
                name.parse::<u64>().map_or_else(|_| key(&name), |number| number.to_string()),
                self.optional_name(row, label),
            );
            let index = *positions.entry((made, id.clone(), position.map(f64::to_bits))).or_insert_with(|| {
                // An operation that comes twice, as an inspection may, is told apart by its place in the sequence.
                let name = match (names.insert((made, id), ()), position) {
                    (Some(()), Some(position)) => format!("{name} {position}"),
                    _ => name,
                };
                own.push(Draft { step: Step { name, ..Step::default() }, sequence: position, label: called.clone() });
                own.len() - 1
            });
            let draft = &mut own[index];
            if let Some((first, other)) =
                draft.label.as_ref().zip(called).filter(|(first, other)| key(first) != key(other))
            {
                self.tally("unlike operations", row, label, format_args!("`{first}` and `{other}` are in one step, so only one of them is done; if both are, give each its own Step"));
            }
            self.step_rules(found, row, &mut draft.step);
            for used in machines {
                if let Some(first) = rows.insert((made, index, used, choice.needs.clone()), row.number) {
                    let cause = format!("row {} has the same product, step and machine", row_name(first));
                    self.reader.fault(row, machine, cause, "remove one, or give them different steps");
                }
                draft.step.choices.push(Choice { machine: used, ..choice.clone() });
            }
        }
        for (product, mut own) in self.shop.products.iter_mut().zip(drafts) {
            // Steps run in the order of their numbers, or if they have none, of their rows.
            let numbers: [fn(&Draft) -> Option<f64>; 2] =
                [|draft| draft.sequence, |draft| step_number(&draft.step.name)];
            if let Some(number) = numbers.into_iter().find(|number| own.iter().all(|draft| number(draft).is_some())) {
                own.sort_by(|a, b| number(a).unwrap_or(0.0).total_cmp(&number(b).unwrap_or(0.0)));
            }
            product.steps = own.into_iter().map(|draft| draft.step).collect();
        }
    }

    /// A row's times and needs, for any machine.
    fn choice(&mut self, found: &Found<'_>, line: Line<'_>, has_resources: bool) -> Choice {
        let [setup, unit_time, fixed, loads, base, wait] =
            found.get(["Setup", "Unit time", "Fixed time", "Load", "Base quantity", "Wait"]);
        let row = line.row;
        let mut choice = Choice {
            machine: 0,
            setup: self.length(row, setup).unwrap_or(0),
            fixed_time: self.length(row, fixed).unwrap_or(0),
            unit_time: 0,
            base_quantity: self.reader.optional(line.with(base), base, base_quantity).unwrap_or(1.0),
            load: self.reader.optional(row, loads, load).unwrap_or(1),
            needs: if has_resources { self.needs(found, row) } else { Vec::new() },
            row: row.number,
        };
        match self.reader.read(row, unit_time, Reader::pace) {
            Read::Value(Pace { seconds, units: None }) if !loads.is_filled(row) => {
                choice.fixed_time += self.milliseconds(row, unit_time, seconds);
                self.tally(
                    "time for a batch",
                    row,
                    unit_time,
                    "this time is for a batch, so it is read as a Fixed time; if a batch has a size, give it as Load",
                );
            }
            Read::Value(Pace { seconds, units }) => {
                let units = units.unwrap_or(1.0);
                if units != 1.0 && ![1.0, units].contains(&choice.base_quantity) {
                    self.reader.fault(
                        row,
                        base,
                        "the Unit time is a rate or for several units already",
                        "leave Base quantity blank",
                    );
                }
                choice.unit_time = self.milliseconds(row, unit_time, seconds);
                choice.base_quantity = if units == 1.0 { choice.base_quantity } else { units };
            }
            Read::Blank if choice.setup == 0 && !fixed.is_filled(row) && !wait.is_filled(row) => {
                let column = if unit_time.is_present() { unit_time } else { fixed };
                self.reader.fault(row, column, format!("{} is empty", column.name), "fill it in, or remove the row");
            }
            Read::Blank => {}
            Read::Faulty => return choice,
        }
        if choice.load > 1 && choice.base_quantity != 1.0 {
            self.reader.fault(
                row,
                loads,
                "the Unit time is for a Load, and also a rate or for a Base quantity",
                "give the time of one load, or leave Load blank",
            );
        }
        if choice.load > 1 && choice.unit_time == 0 {
            self.tally(
                "idle load",
                row,
                loads,
                "a Load changes nothing without a Unit time; give the time of one load as Unit time",
            );
        }
        if choice.setup > 0 && choice.unit_time == 0 && choice.fixed_time == 0 {
            (choice.fixed_time, choice.setup) = (choice.setup, 0);
            choice.needs.iter_mut().for_each(|need| need.is_setup_only = false);
            super::plant::merge(&mut choice.needs);
            self.tally(
                "setup alone",
                row,
                setup,
                "this step's only time is its setup, so that is read as a Fixed time, which is never skipped",
            );
        }
        choice
    }

    /// What holds for a step on any machine. One of its rows may say it for all.
    fn step_rules(&mut self, found: &Found<'_>, row: &Row, step: &mut Step) {
        let [family, wait, transfer, may_pause] = found.get(["Family", "Wait", "Transfer", "May pause"]);
        let named = self
            .optional_name(row, family)
            .map(|name| step.family.clone().filter(|first| key(first) == key(&name)).unwrap_or(name));
        let (waited, lot, pauses) = (
            self.length(row, wait),
            self.reader.optional(row, transfer, Reader::count),
            self.reader.optional(row, may_pause, Reader::switch),
        );
        let agreements = [
            (family, agrees(&mut step.family, named)),
            (wait, agrees(&mut step.wait, waited.filter(|&wait| wait > 0))),
            (transfer, agrees(&mut step.transfer, lot.filter(|&lot| lot > 0))),
            (may_pause, agrees(&mut step.may_pause, pauses)),
        ];
        for (column, _) in agreements.into_iter().filter(|agreement| !agreement.1) {
            self.reader.fault(
                row,
                column,
                format!("an earlier row gives this step another {}", column.name),
                "give it once, since it holds on all the step's machines",
            );
        }
    }
}

/// Keeps the first value that is given, and says whether this one is no other.
fn agrees<T: PartialEq>(kept: &mut Option<T>, given: Option<T>) -> bool {
    if kept.is_none() {
        *kept = given;
        return true;
    }
    given.is_none() || given == *kept
}
