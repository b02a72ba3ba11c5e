//! Matching the sheet Pins to the jobs.

use std::collections::HashMap;

use jiff::civil::DateTime;
use sched_core::InputError;
use sched_core::toolkit::Faults;

use super::Workshop;
use super::explode::Job;
use super::model::Pin;
use crate::names::Index;

/// The pin of each job that has one, in a plan from `start`.
pub(super) fn of_jobs<'a>(
    shop: &'a Workshop,
    jobs: &[Job],
    start: DateTime,
    notes: &mut Vec<String>,
) -> Result<HashMap<usize, &'a Pin>, InputError> {
    let (mut pins, mut faults) = (HashMap::new(), Faults::default());
    let index =
        Index::new(&jobs.iter().filter(|_| !shop.pins.is_empty()).map(|job| job.id.as_str()).collect::<Vec<_>>());
    for pin in &shop.pins {
        let (id, place) = (&pin.operation, |column: &str| shop.place("Pins", column, pin.row));
        let Some(job) = index.find(id) else {
            if !faults.is_full() {
                faults.add(
                    place("Operation"),
                    format!("no open order has an operation `{id}`"),
                    format!("remove the row, or write it as order/product/step: {}", index.nearest(id)),
                );
            }
            continue;
        };
        let machines: Vec<usize> =
            jobs[job].step(shop).iter().flat_map(|step| &step.choices).map(|choice| choice.machine).collect();
        if !jobs[job].is_planned() {
            notes.push(format!(
                "{}: the pin is not used, since `{id}` is closed or covered by stock",
                place("Operation")
            ));
        } else if let Some(machine) = pin.machine.filter(|machine| !machines.contains(machine)) {
            let able: Vec<&str> = machines.iter().map(|&machine| shop.machine_name(machine)).collect();
            let remedy = format!("give it a row in Routings, or choose from {}", crate::phrases::listed(&able, 12));
            faults.add(place("Machine"), format!("`{}` cannot do `{id}`", shop.machine_name(machine)), remedy);
        } else if pin.start.is_some_and(|own| own < start) {
            faults.add(
                place("Start"),
                format!("`{id}` is pinned before the plan starts, at {}", start.strftime("%F %R")),
                "move the pin, or give an earlier --start",
            );
        } else {
            pins.insert(job, pin);
        }
    }
    faults.finish().map(|()| pins)
}
