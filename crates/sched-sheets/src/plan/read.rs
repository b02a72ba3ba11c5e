//! Reading a plan.

use sched_core::toolkit::{from_micros, micros};
use sched_core::{Decimal, InputError, Problem, Schedule, Task, TimeUnit};

use super::{DISPATCH, FINISHED};
use crate::book::{Row, Sheet, Value};
use crate::cells::{Unreadable, unreadable};
use crate::column::Column;
use crate::names::Index;
use crate::reader::Reader;
use crate::table;
use crate::{Book, Dialect};

/// Reads the tasks of a plan that [`plan_csv`](crate::plan_csv) or [`plan_xlsx`](crate::plan_xlsx) wrote. One with dates counts from its first.
pub fn read_plan(book: &Book, dialect: &Dialect) -> Result<Schedule, InputError> {
    let mut reader = Reader::new(book, dialect);
    let sheet = if let [only] = book.sheets.as_slice() { Some(only) } else { reader.sheet(&[DISPATCH, "Tasks"]) };
    let finished = book.sheets.iter().find(|sheet| book.sheets.len() > 1 && sheet.is_called(&[FINISHED]));
    let parts: Vec<Schedule> =
        finished.into_iter().chain(sheet).filter_map(|own| read_sheet(own, &mut reader)).collect();
    reader.finish()?;
    let first = parts.iter().filter(|part| part.start().is_some()).min_by_key(|part| part.start());
    let parts: Vec<Schedule> = parts.iter().map(|part| part.on_clock(first.unwrap_or(part).clock())).collect();
    let mut plan = Schedule::from_tasks("", parts.iter().flat_map(|part| part.tasks()).cloned().collect());
    plan = first.and_then(Schedule::start).into_iter().fold(plan, |plan, start| plan.dated(start, TimeUnit::Seconds));
    Ok(parts.iter().filter_map(Schedule::now).max().into_iter().fold(plan, Schedule::replanned_at))
}

fn read_sheet<'a>(sheet: &'a Sheet, reader: &mut Reader<'a>) -> Option<Schedule> {
    let names: [table::Names; 10] = [
        &["id", "task", "operation"],
        &["machine"],
        &["start"],
        &["end"],
        &["setup?"],
        &["quantity?", "qty"],
        &["mode?"],
        &["fixture_copy?"],
        &["inherits_setup?"],
        &["fact as of?"],
    ];
    let (table, columns) = table::Table::find(sheet, names, "", reader)?;
    let [id, machine, start, end, setup, quantity, mode, copy, inherits, as_of] = &columns;
    let is_date = |row: &Row| match row.get(start.index) {
        Some(Value::Text(text)) => text.trim_start_matches('-').contains(['-', '/', ':']) && !text.contains(['e', 'E']),
        other => matches!(other, Some(Value::Date(_))),
    };
    reader.learn_date_order([start, end, as_of]);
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
                held.into_iter().fold(task, |task, copy| task.with_fixture_copy(copy.try_into().unwrap_or(u32::MAX))),
            );
        }
    }
    let moments = table.rows(&columns).filter_map(|row| match origin {
        Some(origin) => reader
            .optional(row, as_of, Reader::moment)
            .map(|now| from_micros(now.at.duration_since(origin).as_micros())),
        None => reader.optional(row, as_of, exact),
    });
    let plan = moments.max().into_iter().fold(Schedule::from_tasks("", tasks), Schedule::replanned_at);
    Some(origin.into_iter().fold(plan, |plan, origin| plan.dated(origin, TimeUnit::Seconds)))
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
    let respelled = plan.now().into_iter().fold(Schedule::from_tasks(plan.problem(), tasks), Schedule::replanned_at);
    dating.into_iter().fold(respelled, |plan, (start, unit)| plan.dated(start, unit))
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
