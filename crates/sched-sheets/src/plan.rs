//! Plans as CSV and XLSX, and back again once a person has edited them.

use std::collections::HashMap;

use sched_core::toolkit::{from_micros, micros};
use sched_core::{Cell, Clock, Decimal, InputError, Problem, Schedule, Table, Task, TimeUnit};

use crate::book::{Row, Value};
use crate::cells::{Unreadable, unreadable};
use crate::names::Index;
use crate::reader::Reader;
use crate::table::{self, Column};
use crate::write::{Entry, Page, xlsx};
use crate::{Book, Dialect};

const DISPATCH: &str = "Dispatch";

fn in_unit(length: Decimal, clock: Clock, unit: TimeUnit) -> f64 {
    length.to_f64() * clock.unit().unwrap_or(unit).seconds() as f64 / unit.seconds() as f64
}

fn moment(time: Decimal, clock: Clock) -> Entry {
    clock.exact_date(time).map_or_else(|| time.into(), Entry::Date)
}

/// Durations are hours, wherever the instance has a unit.
fn entry(cell: &Cell, clock: Clock) -> Entry {
    match *cell {
        Cell::Text(ref text) => text.as_str().into(),
        Cell::Moment(time) => moment(time, clock),
        Cell::Due(time) => clock.due_day(time).map_or_else(|| moment(time, clock), Entry::Day),
        Cell::Duration(length) if clock.unit().is_some() => Entry::Amount(in_unit(length, clock, TimeUnit::Hours)),
        Cell::Number(number) | Cell::Duration(number) => number.into(),
        Cell::Share(share) => Entry::Share(share),
        _ => Entry::Empty,
    }
}

fn heading(table: &Table, column: usize, clock: Clock) -> String {
    let unit = table.rows.iter().find_map(|row| match row.get(column)? {
        Cell::Duration(_) => clock.unit().map(|_| TimeUnit::Hours),
        Cell::Moment(_) | Cell::Due(_) if clock.start().is_none() => clock.unit(),
        _ => None,
    });
    table.columns[column].clone() + &unit.map(|unit| format!(" ({})", unit.symbol())).unwrap_or_default()
}

/// A row for each task. The last task of an order has that order's name, due time and lateness too.
fn tasks_page(tasks: &[&Task], clock: Clock, tables: &[Table]) -> Page {
    let (has_fixtures, has_dates) = (tasks.iter().any(|task| task.fixture_copy.is_some()), clock.start().is_some());
    let mut header = ["id", "machine", "start", "end", if has_dates { "setup (min)" } else { "setup" }, "quantity"]
        .map(String::from)
        .to_vec();
    let has_modes = tasks.iter().any(|task| task.mode.is_some());
    header.extend(has_modes.then(|| "mode".into()));
    header.extend(has_fixtures.then(|| "fixture_copy".into()));
    let has_heirs = tasks.iter().any(|task| task.inherits_setup);
    header.extend(has_heirs.then(|| "inherits_setup".into()));
    let orders = tables.iter().find_map(|table| {
        let column = |name: &str| table.columns.iter().position(|own| own == name);
        Some((
            table,
            [column("Last operation")?, column("End")?],
            [column("Order")?, column("Due")?, column("Lateness")?],
        ))
    });
    let mut finals = HashMap::new();
    if let Some((table, [operation, end], shown)) = orders {
        header.extend(shown.map(|column| heading(table, column, clock).to_lowercase()));
        for row in &table.rows {
            if let (Cell::Text(id), Cell::Moment(end)) = (&row[operation], &row[end]) {
                finals.insert((id.as_str(), *end), shown.map(|column| entry(&row[column], clock)));
            }
        }
    }
    let rows = tasks.iter().map(|task| {
        let setup =
            if has_dates { Entry::Number(in_unit(task.setup, clock, TimeUnit::Minutes)) } else { task.setup.into() };
        let mut row = vec![
            task.id.as_str().into(),
            task.machine.as_str().into(),
            moment(task.start, clock),
            moment(task.end, clock),
            setup,
        ];
        row.push(Decimal::from(task.quantity as i64).into());
        row.extend(has_modes.then(|| task.mode.map(Decimal::from).into()));
        row.extend(has_fixtures.then(|| task.fixture_copy.map(Decimal::from).into()));
        row.extend(has_heirs.then(|| task.inherits_setup.then_some(Decimal::ONE).into()));
        row.extend(finals.remove(&(task.id.as_str(), task.end)).into_iter().flatten());
        row.resize(header.len(), Entry::Empty);
        row
    });
    Page::new(DISPATCH, header.clone(), rows)
}

/// The tasks as CSV. `tables` are the instance's for these tasks, from which it takes the orders' lateness.
pub fn plan_csv(tasks: &[Task], clock: Clock, tables: &[Table]) -> String {
    tasks_page(&tasks.iter().collect::<Vec<_>>(), clock, tables).csv()
}

/// A workbook with a sheet for each table, and the tasks machine by machine, each machine on its own printed page.
pub fn plan_xlsx(tasks: &[Task], clock: Clock, tables: &[Table]) -> Result<Vec<u8>, InputError> {
    let page = |table: &Table| {
        let rows = table.rows.iter().map(|row| row.iter().map(|cell| entry(cell, clock)).collect());
        Page::new(&table.title, (0..table.columns.len()).map(|column| heading(table, column, clock)), rows)
    };
    let mut sorted: Vec<&Task> = tasks.iter().collect();
    sorted.sort_by_key(|task| {
        (
            task.machine.trim_end_matches(|c: char| c.is_ascii_digit()),
            task.machine.len(),
            &task.machine,
            task.start,
            task.end,
        )
    });
    let mut dispatch = tasks_page(&sorted, clock, tables);
    dispatch.breaks =
        sorted.windows(2).zip(2..).filter(|(pair, _)| pair[0].machine != pair[1].machine).map(|(_, row)| row).collect();
    let mut pages: Vec<Page> = tables.iter().map(page).collect();
    pages.insert(pages.len().min(1), dispatch);
    xlsx(&pages)
}

/// Reads the tasks of a plan that [`plan_csv`] or [`plan_xlsx`] wrote. One with dates counts from its first.
pub fn read_plan(book: &Book, dialect: &Dialect) -> Result<Schedule, InputError> {
    let mut reader = Reader::new(book, dialect);
    let sheet = if let [only] = book.sheets.as_slice() { Some(only) } else { reader.sheet(&[DISPATCH, "Tasks"]) };
    let names: [table::Names; 9] = [
        &["id", "task", "operation"],
        &["machine"],
        &["start"],
        &["end"],
        &["setup?"],
        &["quantity?", "qty"],
        &["mode?"],
        &["fixture_copy?"],
        &["inherits_setup?"],
    ];
    let mut schedule = Schedule::from_tasks("", Vec::new());
    if let Some((table, columns)) = sheet.and_then(|sheet| table::Table::find(sheet, names, "", &mut reader)) {
        let [id, machine, start, end, setup, quantity, mode, copy, inherits] = &columns;
        let is_date = |row: &Row| match row.get(start.index) {
            Some(Value::Text(text)) => {
                text.trim_start_matches('-').contains(['-', '/', ':']) && !text.contains(['e', 'E'])
            }
            other => matches!(other, Some(Value::Date(_))),
        };
        reader.learn_date_order([start, end]);
        let has_dates = setup.measure.unit.is_some() || table.rows(&columns).any(is_date);
        let dates: Vec<[_; 2]> = table
            .rows(&columns)
            .filter(|_| has_dates)
            .map(|row| [start, end].map(|column| reader.required(row, column, Reader::moment)))
            .collect();
        let origin = dates.as_flattened().iter().flatten().map(|moment| moment.at).min();
        let mut tasks = Vec::new();
        for (index, row) in table.rows(&columns).enumerate() {
            let ([from, to], length) = match dates.get(index).zip(origin) {
                Some((dates, origin)) => (
                    dates.map(|date| date.map(|date| from_micros(date.at.duration_since(origin).as_micros()))),
                    reader.optional(row, setup, Reader::duration).map(Decimal::from),
                ),
                None if has_dates => continue,
                None => {
                    ([start, end].map(|column| reader.required(row, column, exact)), reader.optional(row, setup, exact))
                }
            };
            let (names, units, held) = (
                [id, machine].map(|column| reader.required(row, column, Reader::text)),
                reader.optional(row, quantity, count),
                reader.optional(row, copy, count),
            );
            if let ([Some(id), Some(machine)], Some(from), Some(to)) = (names, from, to) {
                let mut task = Task::new(id, machine, from, to)
                    .with_setup(length.unwrap_or_default())
                    .with_quantity(units.unwrap_or(1));
                task.mode = reader.optional(row, mode, count).map(|mode| mode.try_into().unwrap_or(u32::MAX));
                task.inherits_setup = reader.optional(row, inherits, count) > Some(0);
                tasks.push(
                    held.into_iter()
                        .fold(task, |task, copy| task.with_fixture_copy(copy.try_into().unwrap_or(u32::MAX))),
                );
            }
        }
        schedule = origin
            .into_iter()
            .fold(Schedule::from_tasks("", tasks), |plan, origin| plan.dated(origin, TimeUnit::Seconds));
    }
    reader.finish().map(|_| schedule)
}

/// A plan from [`read_plan`], with ids and machines spelled as in the instance. A spreadsheet drops spaces and leading
/// zeros, and whoever edits it does not mind letter case.
pub fn respell_plan(plan: &Schedule, instance: &impl Problem) -> Schedule {
    let (ids, lanes) = (instance.task_ids(), instance.chart(&[]).lanes);
    let machines: Vec<&str> = lanes.iter().map(|lane| lane.name.as_str()).collect();
    let (by_id, by_machine) = (Index::new(&ids), Index::new(&machines));
    let mut tasks = plan.tasks().to_vec();
    for task in &mut tasks {
        for (name, known, index) in [(&mut task.id, &ids, &by_id), (&mut task.machine, &machines, &by_machine)] {
            if let Some(position) = index.find(name) {
                known[position].clone_into(name);
            }
        }
    }
    let dating = plan.start().zip(plan.clock().unit());
    dating.into_iter().fold(Schedule::from_tasks(plan.problem(), tasks), |plan, (start, unit)| plan.dated(start, unit))
}

/// A number, with all its digits if it is text.
pub(crate) fn exact(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<Decimal, Unreadable> {
    let number = reader.signed(value, column)?;
    let whole = value.shown().trim().parse::<i64>().ok().map(Decimal::from);
    whole.or(Decimal::from_f64(number)).ok_or_else(|| unreadable("is too large", "use a coarser unit"))
}

fn count(reader: &mut Reader<'_>, value: &Value, column: &Column<'_>) -> Result<u64, Unreadable> {
    let number = exact(reader, value, column)?;
    let whole = number.to_integer().filter(|_| micros(number) >= 0);
    whole.map(|whole| whole as u64).ok_or_else(|| unreadable("is not a whole number", "give one"))
}
