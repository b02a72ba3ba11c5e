//! Machines' changeover tables, with the families numbered for each machine.

use std::collections::{BTreeSet, HashMap};

use sched_core::toolkit::{Faults, Scale, did_you_mean};

use crate::builder::{self, Builder};
use crate::shop::{Changeovers, Machine, Mode, NO_FAMILY, Opening, Operation};

type Numbers<'a> = HashMap<&'a str, u32>;

fn number<'a>(numbers: &mut Numbers<'a>, family: &'a str) -> u32 {
    let next = numbers.len() as u32 + 1;
    *numbers.entry(family).or_insert(next)
}

/// The machines and how they start out. It also gives each mode its family.
pub(super) fn machines(
    stated: &Builder,
    operations: &[Operation],
    modes: &mut [Mode],
    scale: Scale,
    faults: &mut Faults,
) -> (Vec<Machine>, Vec<Opening>) {
    let has_table = |machine: &builder::Machine| !machine.unlimited && !machine.changeovers.is_empty();
    let (mut numbers, mut known) = (vec![Numbers::new(); stated.machines.len()], BTreeSet::new());
    if stated.machines.iter().any(|machine| !machine.changeovers.is_empty()) {
        known.extend(stated.machines.iter().filter_map(|machine| machine.initial_family.as_deref()));
        for (op, operation) in stated.operations.iter().zip(operations) {
            known.insert(op.family_name());
            for mode in modes[operation.modes.clone()].iter_mut() {
                if has_table(&stated.machines[mode.machine as usize]) {
                    mode.family = number(&mut numbers[mode.machine as usize], op.family_name());
                }
            }
        }
    }
    let compiled = stated.machines.iter().zip(numbers).map(|(machine, mut numbers)| {
        let initial = machine.initial_family.as_deref().filter(|_| has_table(machine));
        let family = initial.map_or(NO_FAMILY, |family| number(&mut numbers, family));
        let changeovers = table(machine, &numbers, &known, scale, faults);
        (Machine { is_unlimited: machine.unlimited, changeovers }, Opening { family, ..Opening::IDLE })
    });
    compiled.unzip()
}

/// The rows that can apply to the families in `numbers`.
fn table(
    machine: &builder::Machine,
    numbers: &Numbers<'_>,
    known: &BTreeSet<&str>,
    scale: Scale,
    faults: &mut Faults,
) -> Changeovers {
    let (place, mut rows) = (format_args!("machine `{}`, changeovers", machine.id), HashMap::new());
    for row in &machine.changeovers {
        let (time, families) = (scale.time(row.time, place, faults), [row.from.as_deref(), row.to.as_deref()]);
        for unknown in families.into_iter().flatten().filter(|family| !known.contains(family)) {
            if !faults.is_full() {
                let remedy = format!("remove the row, or correct it: {}", did_you_mean(unknown, known.iter().copied()));
                faults.add(place, format!("unknown family `{unknown}`: no operation has it"), remedy);
            }
        }
        let [Some(from), Some(to)] =
            families.map(|family| family.map_or(Some(NO_FAMILY), |own| numbers.get(own).copied()))
        else {
            continue;
        };
        if rows.insert([from, to], time).is_some_and(|other| other != time) {
            let [from, to] = families.map(|family| family.map_or("any family".into(), |name| format!("`{name}`")));
            faults.add(place, format!("two rows give different times from {from} to {to}"), "keep one of them");
        }
    }
    if numbers.is_empty() { Changeovers::default() } else { Changeovers::new(numbers.len(), rows) }
}
