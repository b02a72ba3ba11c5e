//! Workbooks as planners keep them.
#![cfg(test)]

mod case;
mod exports;
mod faults;
mod plans;
mod progress;
mod rules;
mod saved;
mod stock;
mod week;

use sched_assembly_tree::{Instance, Options, Problem, Schedule};
use sched_core::InputError;
use sched_sheets::{Book, Dialect, Workshop};

/// Two orders for gates, which share a saw and a welder.
const GATES: [(&str, &str); 5] = [
    (
        "Orders",
        "Order,Product,Quantity,Release,Due,Priority\n1001,Gate,4,2027-03-15 08:00,2027-03-15,1\n1002,Fence,10,2027-03-15 08:00,2027-03-16 09:30,2\n",
    ),
    ("BOM", "Product,Component,Quantity\nGate,Bar,2.3\nGate,Hinge,2\nFence,Bar,6\n"),
    (
        "Routings",
        "Product,Step,Machine,Setup (min),Unit time (min)\nBar,10,Säge,12,1.5\nGate,20,Welder,30,15\nGate,100,Painter,0,7.5\nFence,10,Welder,30,24\n",
    ),
    ("Shifts", "Machine,Days,From,To\n*,Mon-Fri,08:00,12:00\n*,Mon-Fri,12:30,16:00\n"),
    ("Downtime", "Machine,From,To\nWelder,2027-03-15 13:00,2027-03-15 14:00\n"),
];

fn read_bytes(sheets: impl IntoIterator<Item = (String, Vec<u8>)>, dialect: &Dialect) -> Result<Workshop, InputError> {
    let mut book = Book::new();
    sheets.into_iter().try_for_each(|(name, bytes)| book.add_csv(&name, bytes, dialect))?;
    Workshop::read(&book, dialect)
}

fn read(sheets: &[(&str, &str)]) -> Result<Workshop, InputError> {
    read_bytes(sheets.iter().map(|&(name, text)| (name.into(), text.into())), &Dialect::new())
}

/// The gates, with each pair's first text replaced by its second.
fn edited(edits: &[(&str, &str)], dialect: &Dialect) -> Result<Workshop, InputError> {
    assert!(edits.iter().all(|edit| GATES.iter().any(|sheet| sheet.1.contains(edit.0))));
    let edit = |text: &str| edits.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    read_bytes(GATES.map(|(name, text)| (name.into(), edit(text).into())), dialect)
}

fn instance(workshop: &Workshop) -> Instance {
    workshop.instance(workshop.first_release().unwrap(), None).unwrap()
}

fn solved(instance: &Instance) -> Schedule {
    instance.solve(&Options::new().iterations(3000)).unwrap()
}

fn ends(schedule: &Schedule) -> Vec<String> {
    schedule.orders().iter().map(|order| order.end.strftime("%a %T").to_string()).collect()
}
