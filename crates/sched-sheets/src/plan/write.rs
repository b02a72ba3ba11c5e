//! Writing a plan.

use std::collections::HashMap;

use sched_core::{BarKind, Cell, Chart, Clock, Decimal, InputError, Table, Task, TimeUnit};

use super::{DISPATCH, FINISHED};
use crate::write::{Entry, Page, xlsx};

fn in_unit(length: Decimal, clock: Clock, unit: TimeUnit) -> f64 {
    length.to_f64() * clock.unit().unwrap_or(unit).seconds() as f64 / unit.seconds() as f64
}

fn moment(time: Decimal, clock: Clock) -> Entry {
    clock.reversible_date(time).map_or_else(|| time.into(), Entry::Date)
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

/// A row for each task. The last task of an order has that order's name, due time and lateness too, and the others
/// have the first two from the chart.
fn tasks_page(name: &str, tasks: &[&Task], chart: &Chart, tables: &[Table]) -> Page {
    let clock = chart.clock;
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
    let work = chart.bars.iter().filter(|bar| bar.kind == BarKind::Work && orders.is_some());
    let order_of: HashMap<&str, _> = work
        .filter_map(|bar| Some((bar.label.as_str(), (bar.groups.first()?, chart.orders.get(bar.order?)?.due))))
        .collect();
    let (n_columns, as_of) = (header.len(), |task: &Task| chart.now.filter(|&now| task.start < now));
    let has_facts = tasks.iter().any(|task| as_of(task).is_some());
    header.extend(has_facts.then(|| "fact as of".into()));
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
        match (finals.remove(&(task.id.as_str(), task.end)), order_of.get(task.id.as_str())) {
            (Some(cells), _) => row.extend(cells),
            (None, Some((name, due))) => {
                row.extend([name.as_str().into(), due.map(|due| entry(&Cell::Due(due), clock)).into()])
            }
            (None, None) => {}
        }
        row.resize(n_columns, Entry::Empty);
        row.extend(has_facts.then(|| as_of(task).map(|now| moment(now, clock)).into()));
        row
    });
    Page::new(name, header, rows)
}

fn empty_chart(clock: Clock) -> Chart {
    let mut chart = Chart::default();
    chart.clock = clock;
    chart
}

/// The tasks as CSV. `tables` are the instance's for these tasks, from which it takes the orders' lateness.
pub fn plan_csv(tasks: &[Task], clock: Clock, tables: &[Table]) -> String {
    charted_plan_csv(tasks, &empty_chart(clock), tables)
}

/// As [`plan_csv`], with what the tasks' chart adds: every row's order and due time, and the moment of replanning.
pub fn charted_plan_csv(tasks: &[Task], chart: &Chart, tables: &[Table]) -> String {
    tasks_page(DISPATCH, &tasks.iter().collect::<Vec<_>>(), chart, tables).csv()
}

/// A workbook with a sheet for each table, and the tasks machine by machine, each machine on its own printed page.
pub fn plan_xlsx(tasks: &[Task], clock: Clock, tables: &[Table]) -> Result<Vec<u8>, InputError> {
    charted_plan_xlsx(tasks, &empty_chart(clock), tables)
}

/// As [`plan_xlsx`], with the columns of [`charted_plan_csv`]. After a replan, finished tasks have a sheet of their own.
pub fn charted_plan_xlsx(tasks: &[Task], chart: &Chart, tables: &[Table]) -> Result<Vec<u8>, InputError> {
    let clock = chart.clock;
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
    let (finished, sorted): (Vec<&Task>, Vec<&Task>) =
        sorted.into_iter().partition(|task| chart.now.is_some_and(|now| task.start < now && task.end <= now));
    let mut dispatch = tasks_page(DISPATCH, &sorted, chart, tables);
    dispatch.breaks =
        sorted.windows(2).zip(2..).filter(|(pair, _)| pair[0].machine != pair[1].machine).map(|(_, row)| row).collect();
    let mut pages: Vec<Page> = tables.iter().map(page).collect();
    pages.insert(pages.len().min(1), dispatch);
    pages.extend((!finished.is_empty()).then(|| tasks_page(FINISHED, &finished, chart, tables)));
    xlsx(&pages)
}
