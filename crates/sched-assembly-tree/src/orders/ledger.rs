//! A plan's tasks in the shop's indexes and ticks: by operation, by machine and by resource.

use std::convert::Infallible;
use std::ops::ControlFlow;

use sched_core::toolkit::Calendar;
use sched_core::{Decimal, Problem, Task, Time};

use crate::Instance;
use crate::shop::{Demand, NEVER};
use crate::timing::{Placed, Span};

/// A task of a known operation on a known machine.
#[derive(Clone, Copy)]
pub(crate) struct Timed<'a> {
    pub(crate) task: &'a Task,
    pub(crate) op: usize,
    pub(crate) machine: usize,
    /// `None` where a fact or an edit has put it on a machine that cannot do it.
    pub(crate) mode: Option<usize>,
    pub(crate) span: Span,
}

/// A stretch in which a task holds some of a resource.
#[derive(Clone, Copy)]
pub(crate) struct Hold {
    /// An index into [`Ledger::tasks`].
    pub(crate) task: usize,
    pub(crate) from: Time,
    pub(crate) to: Time,
    pub(crate) amount: i64,
}

pub(crate) struct Ledger<'a> {
    pub(crate) instance: &'a Instance,
    /// In the order given. The other lists hold indexes into it.
    pub(crate) tasks: Vec<Timed<'a>>,
    /// The batch of each operation that ends last.
    pub(crate) lasts: Vec<Option<usize>>,
    /// Each machine's tasks, by start.
    pub(crate) rows: Vec<Vec<usize>>,
    /// Each resource's holds, by end.
    pub(crate) holds: Vec<Vec<Hold>>,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(instance: &'a Instance, tasks: &'a [Task]) -> Self {
        let (shop, operations, machines) = (&instance.shop, instance.operation_index(), instance.machine_index());
        let mut ledger = Self {
            instance,
            tasks: Vec::with_capacity(tasks.len()),
            lasts: vec![None; shop.operations.len()],
            rows: vec![Vec::new(); shop.calendars.len()],
            holds: vec![Vec::new(); shop.resources.len()],
        };
        for task in tasks {
            if let (Some(&op), Some(&machine)) = (operations.get(task.id.as_str()), machines.get(task.machine.as_str()))
            {
                ledger.add(task, op, machine);
            }
        }
        let tasks = &ledger.tasks;
        ledger.rows.iter_mut().for_each(|row| row.sort_by_key(|&task| (tasks[task].span.start, tasks[task].span.end)));
        ledger.holds.iter_mut().for_each(|holds| holds.sort_by_key(|hold| hold.to));
        ledger
    }

    fn add(&mut self, task: &'a Task, op: usize, machine: u32) {
        let (shop, index) = (&self.instance.shop, self.tasks.len());
        let [start, setup, end] = [task.start, task.setup, task.end.max(task.start)].map(|time| self.ticks(time));
        let mode = self.instance.mode_named(op, machine, task.mode);
        let mut span = Span { start, set_up: end.min(start + setup), end, setup, is_paused: false };
        if let Some(demand) = mode.map(|mode| shop.demand(&shop.modes[mode])) {
            span = demand.span_of(Placed { start, setup, end });
            for need in &demand.needs {
                let (holds, is_tool) =
                    (&mut self.holds[need.resource as usize], shop.resources[need.resource as usize].is_tool);
                _ = demand.holdings(need, is_tool, span, |[from, to], amount| {
                    // The work takes over from the setup.
                    match holds.last_mut().filter(|last| (last.task, last.to, last.amount) == (index, from, amount)) {
                        Some(last) => last.to = to,
                        None => holds.push(Hold { task: index, from, to, amount }),
                    }
                    ControlFlow::<Infallible>::Continue(())
                });
            }
        }
        self.lasts[op] = self.lasts[op].filter(|&last| self.tasks[last].task.end >= task.end).or(Some(index));
        self.rows[machine as usize].push(index);
        self.tasks.push(Timed { task, op, machine: machine as usize, mode, span });
    }

    pub(crate) fn ticks(&self, time: Decimal) -> Time {
        self.instance.clock().ticks(time).clamp(0, NEVER / 4)
    }

    pub(crate) fn last(&self, op: usize) -> Option<&Timed<'a>> {
        Some(&self.tasks[self.lasts[op]?])
    }

    /// Each order that has a task, with the last task of its final operation.
    pub(crate) fn orders(&self) -> impl Iterator<Item = &Timed<'a>> {
        self.instance.order_finals().filter_map(|op| self.last(op))
    }

    pub(crate) fn demand(&self, timed: &Timed<'_>) -> Option<&'a Demand> {
        let shop = &self.instance.shop;
        Some(shop.demand(&shop.modes[timed.mode?]))
    }

    /// When its setup cannot advance, and when its work cannot.
    pub(crate) fn calendars(&self, timed: &Timed<'_>) -> [&'a Calendar; 2] {
        let machine = &self.instance.shop.calendars[timed.machine];
        self.demand(timed).map_or([machine; 2], |demand| [&demand.setup_calendar, &demand.work_calendar])
    }

    /// For each operation, the last task of the input that arrives last, and when that is.
    pub(crate) fn last_inputs(&self) -> Vec<Option<(Time, usize)>> {
        let shop = &self.instance.shop;
        let arrival = |&input: &u32| {
            let last = self.lasts[input as usize]?;
            Some((self.tasks[last].span.end + shop.operations[input as usize].wait, last))
        };
        (0..shop.operations.len()).map(|op| shop.precedence.before(op).iter().filter_map(arrival).max()).collect()
    }
}
