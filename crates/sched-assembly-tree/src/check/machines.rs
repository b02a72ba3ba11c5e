//! The rules on each machine: one batch at a time, modes, setups with their changeovers, lengths and closed time.

use std::collections::HashMap;

use sched_core::toolkit::{Audit, Micros, from_micros, micros};
use sched_core::{Decimal, Task};

use super::closed::{Closed, FOREVER, Stretch, next_closure, open_since, open_stretches};
use super::{Batch, Timing, work};
use crate::builder::{Builder, Machine, Mode, Operation};

/// Each operation's batches, in the order of their machines.
pub(super) fn batches<'a>(
    audit: &mut Audit,
    stated: &'a Builder,
    index: &HashMap<&str, usize>,
    tasks: &'a [Task],
    now: Option<Decimal>,
) -> Vec<Vec<Batch<'a>>> {
    let ids = stated.machines.iter().map(|machine| machine.id.as_str());
    let rows = audit.overlapping_rows(tasks, ids, |task| index.get(task.id.as_str()).copied());
    let absences: HashMap<_, _> = stated.resources.iter().map(|own| (&own.id, Closed::resource(own))).collect();
    let mut batches: Vec<_> = stated.operations.iter().map(|_| Vec::new()).collect();
    for (machine, row) in stated.machines.iter().zip(rows) {
        if !machine.unlimited {
            audit.one_at_a_time(&row, now);
        }
        let (downtime, mut state) = (Closed::machine(machine), SetupState::new(machine));
        for (op, task) in row {
            let operation = &stated.operations[op];
            let mut batch = Batch { task, is_fact: Some(task.start) < now, restored: None, timing: None };
            let mode = if batch.is_fact { likely_mode(operation, task) } else { mode_of(audit, operation, task) };
            if let Some(mode) = mode {
                let [for_setup, for_work] = [true, false].map(|is_setup| {
                    let needs = mode.needs.iter().filter(|need| is_setup || !need.setup_only);
                    needs.filter_map(|need| absences.get(&need.resource)).chain([&downtime]).collect::<Vec<_>>()
                });
                if batch.is_fact {
                    batch.timing = Some(as_it_ran(task, mode, &for_setup, &for_work));
                } else {
                    let inherited = state.check(audit, task, operation, mode, stated.rules.skip_repeat_setup);
                    batch.restored = inherited.map(|setup| {
                        let mut restored = task.clone().with_setup(from_micros(setup));
                        restored.start = from_micros(open_since(&for_setup, micros(task.start), setup));
                        restored
                    });
                    let may_pause = stated.rules.pause_for_downtime && operation.may_pause != Some(false);
                    let timing = if may_pause { with_pauses } else { unbroken };
                    batch.timing = timing(audit, task, mode, &for_setup, &for_work);
                }
            }
            state.pass(operation);
            batches[op].push(batch);
        }
    }
    batches
}

fn mode_of<'a>(audit: &mut Audit, operation: &'a Operation, task: &Task) -> Option<&'a Mode> {
    let Task { id, machine, .. } = task;
    let here: Vec<(u32, &Mode)> = (1..).zip(&operation.modes).filter(|(_, mode)| mode.machine == *machine).collect();
    let numbers = || here.iter().map(|(number, _)| number.to_string()).collect::<Vec<_>>().join(" or ");
    match (task.mode, &here[..]) {
        (_, []) => audit.ineligible(task),
        (None, [(_, only)]) => return Some(only),
        (None, _) => audit.report("mode", format!("`{id}` on `{machine}` must give its mode: {}", numbers())),
        (Some(given), _) => match here.iter().find(|(number, _)| *number == given) {
            Some((_, mode)) => return Some(mode),
            None => audit.report("mode", format!("`{id}` on `{machine}` gives mode {given}, not {}", numbers())),
        },
    }
    None
}

/// A fact may have run where its routing does not allow, or no longer does.
fn likely_mode<'a>(operation: &'a Operation, task: &Task) -> Option<&'a Mode> {
    let here = (1..).zip(&operation.modes).filter(|(_, mode)| mode.machine == task.machine);
    here.min_by_key(|&(number, _)| Some(number) != task.mode).map(|(_, mode)| mode)
}

/// What a machine's last batch has left it set up for.
struct SetupState<'a> {
    is_unlimited: bool,
    changeovers: HashMap<[Option<&'a str>; 2], Micros>,
    family: Option<&'a str>,
    product: Option<&'a str>,
}

impl<'a> SetupState<'a> {
    fn new(machine: &'a Machine) -> Self {
        let rows = machine.changeovers.iter().map(|row| ([row.from.as_deref(), row.to.as_deref()], micros(row.time)));
        let family = machine.initial_family.as_deref().filter(|_| !machine.unlimited);
        Self { is_unlimited: machine.unlimited, changeovers: rows.collect(), family, product: None }
    }

    fn pass(&mut self, operation: &'a Operation) {
        if !self.is_unlimited {
            (self.family, self.product) = (Some(operation.family_name()), operation.product.as_deref());
        }
    }

    fn changeover(&self, family: &'a str) -> Micros {
        let (from, to) = (self.family, Some(family));
        let closest_first = [[from, to], [None, to], [from, None], [None, None]];
        let rows = match from {
            None => &[],
            _ if from == to => &closest_first[..1],
            _ => &closest_first[..],
        };
        rows.iter().find_map(|row| self.changeovers.get(row)).copied().unwrap_or(0)
    }

    /// Returns the setup that the task lacks, if only `inherits_setup` excuses that.
    fn check(
        &self,
        audit: &mut Audit,
        task: &Task,
        operation: &'a Operation,
        mode: &Mode,
        skips_repeats: bool,
    ) -> Option<Micros> {
        let (setup, changeover) = (micros(task.setup), self.changeover(operation.family_name()));
        let repeats = self.product.is_some() && self.product == operation.product.as_deref();
        let full = micros(mode.setup) + changeover;
        if setup == full || skips_repeats && repeats && setup == changeover {
            return None;
        }
        if skips_repeats && task.inherits_setup && setup == 0 {
            return Some(full);
        }
        let (id, machine, setup, full) = (&task.id, &task.machine, audit.span(setup), audit.span(full));
        let mut message = format!("`{id}` on `{machine}` has a setup of {setup}, not {full}");
        if let Some(from) = self.family.filter(|_| changeover > 0) {
            let (time, to) = (audit.span(changeover), operation.family_name());
            message += &format!(", of which {time} is the changeover from `{from}` to `{to}`");
        }
        audit.report("setup", message);
        None
    }
}

/// A fact advances whenever it can between its start and its end.
fn as_it_ran<'a>(task: &Task, mode: &'a Mode, for_setup: &[&Closed<'_>], for_work: &[&Closed<'_>]) -> Timing<'a> {
    let (start, end) = (micros(task.start), micros(task.end));
    let until_end = |stretches: Vec<Stretch>| -> Vec<Stretch> {
        stretches.into_iter().filter(|stretch| stretch[0] < end).map(|[from, to]| [from, to.min(end)]).collect()
    };
    let setup = until_end(open_stretches(for_setup, start, micros(task.setup)));
    let begun = setup.last().map_or(start, |stretch| stretch[1]);
    Timing { mode, setup, work: until_end(open_stretches(for_work, begun, end - begun)) }
}

fn unbroken<'a>(
    audit: &mut Audit,
    task: &Task,
    mode: &'a Mode,
    for_setup: &[&Closed<'_>],
    for_work: &[&Closed<'_>],
) -> Option<Timing<'a>> {
    let (start, end, work) = (micros(task.start), micros(task.end), work(mode, task.quantity));
    let begun = start + micros(task.setup);
    let met =
        |closed, [from, to]: Stretch| next_closure(closed, from).filter(|(window, _)| from < to && window[0] < to);
    if let Some((window, closed)) = met(for_setup, [start, begun.min(end)]).or_else(|| met(for_work, [begun, end])) {
        let (id, start, end) = (&task.id, audit.at(task.start), audit.at(task.end));
        report_closed(audit, &format!("`{id}` runs from {start} to {end}"), closed, window);
    }
    audit.length(task, micros(task.setup) + work);
    let stretch = |from: Micros, to: Micros| if from < to { vec![[from, to]] } else { Vec::new() };
    (begun + work == end).then(|| Timing { mode, setup: stretch(start, begun), work: stretch(begun, end) })
}

fn with_pauses<'a>(
    audit: &mut Audit,
    task: &Task,
    mode: &'a Mode,
    for_setup: &[&Closed<'_>],
    for_work: &[&Closed<'_>],
) -> Option<Timing<'a>> {
    let (id, start) = (&task.id, micros(task.start));
    let setup = open_stretches(for_setup, start, micros(task.setup));
    let begun = setup.last().map_or(start, |stretch| stretch[1]);
    let work = open_stretches(for_work, begun, work(mode, task.quantity));
    let end = work.last().map_or(begun, |stretch| stretch[1]);
    let at_start = next_closure(if setup.is_empty() { for_work } else { for_setup }, start);
    if let Some((window, closed)) = at_start.filter(|(window, _)| window[0] <= start && start < end) {
        report_closed(audit, &format!("`{id}` starts at {}", audit.at(task.start)), closed, window);
    }
    if end < FOREVER {
        audit.length(task, end - start);
    } else {
        let message = format!("`{id}` on `{}` cannot end: too little open time is left for it", task.machine);
        audit.report("length", message);
    }
    (end == micros(task.end)).then_some(Timing { mode, setup, work })
}

fn report_closed(audit: &mut Audit, what: &str, closed: &Closed<'_>, [from, to]: Stretch) {
    let (rule, state) = if closed.is_machine { ("downtime", "down") } else { ("absence", "not there") };
    let until = if to < FOREVER { format!("to {}", audit.at(from_micros(to))) } else { "on".into() };
    audit.report(rule, format!("{what}, but `{}` is {state} from {} {until}", closed.id, audit.at(from_micros(from))));
}
