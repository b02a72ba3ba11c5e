//! The rules, tested on the instance as stated. No method shares this code.
//!
//! In a plan that was made at `now`, a task that started earlier is a fact. Only its quantity and its deadline are
//! judged, but the other tasks must fit around it.

mod closed;
mod inherited;
mod machines;
mod operations;
mod resources;
mod transfer;

use sched_core::toolkit::{Audit, Micros, from_micros, micros};
use sched_core::{Decimal, Objective, Problem, Task, Violation};

use self::closed::Stretch;
use crate::Instance;
use crate::builder::{Mode, Operation};

const MILLION: Micros = 1_000_000;

/// A task of a known operation on a known machine.
struct Batch<'a> {
    task: &'a Task,
    is_fact: bool,
    /// If it lacks a setup on the word of `inherits_setup` alone: the task with that setup put back before its start.
    restored: Option<Task>,
    /// `None` if it has no mode or its times do not fit its mode, which has been reported.
    timing: Option<Timing<'a>>,
}

/// When a batch advances.
struct Timing<'a> {
    mode: &'a Mode,
    setup: Vec<Stretch>,
    work: Vec<Stretch>,
}

pub(crate) fn check(instance: &Instance, tasks: &[Task], now: Option<Decimal>) -> Result<Objective, Vec<Violation>> {
    let (stated, index) = (&instance.stated, instance.operation_index());
    let mut audit = Audit::new(instance.clock());
    let batches = machines::batches(&mut audit, stated, &index, tasks, now);
    resources::check(&mut audit, &stated.resources, batches.iter().flatten());
    operations::check(&mut audit, stated, &index, &batches, now);
    let cost = |(operation, own): (&Operation, &Vec<Batch<'_>>)| {
        let end = own.iter().map(|batch| batch.task.end).max()?;
        let delay = (micros(end) - micros(operation.due?)).max(0);
        Some(delay.saturating_mul(micros(operation.weight.unwrap_or(Decimal::ONE))))
    };
    let tardiness = stated.operations.iter().zip(&batches).filter_map(cost).reduce(Micros::saturating_add);
    let tardiness = tardiness.map(|total| ("weighted_tardiness", from_micros(total / MILLION)));
    let makespan = ("makespan", tasks.iter().map(|task| task.end).max().unwrap_or_default());
    if audit.is_clean()
        && let Err(message) = inherited::check(instance, batches.iter().flatten(), tasks, now)
    {
        audit.report("setup", message);
    }
    audit.finish(tardiness.into_iter().chain([makespan]))
}

/// The time that this many units take after the setup.
fn work(mode: &Mode, units: u64) -> Micros {
    let loads = Micros::from(units.div_ceil(mode.load.max(1)));
    micros(mode.unit_time).saturating_mul(loads).saturating_add(micros(mode.fixed_time)).min(closed::FOREVER)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Machine, Resource, Rules};

    fn broken(instance: &Instance, tasks: &[Task], now: Option<i64>) -> Vec<&'static str> {
        let violations = check(instance, tasks, now.map(Decimal::from)).err().unwrap_or_default();
        let mut rules: Vec<_> = violations.iter().map(|violation| violation.rule).collect();
        rules.dedup();
        rules
    }

    #[test]
    fn facts_may_break_the_rules_but_the_rest_must_fit_around_them() {
        let job = |id, machine| Operation::new(id).with_mode(Mode::new(machine, 0, 2).needs("R", 1));
        let shop = Instance::builder().machine(Machine::new("M")).machine(Machine::new("N"));
        let shop = shop.resource(Resource::new("R", 1)).operation(job("a", "M").release(3).wait(1));
        let shop = shop.operation(job("b", "M")).operation(job("c", "N").pin_start(1));
        let shop = shop.operation(Operation::new("d").after("a").mode("M", 0, 1)).build().unwrap();
        let plan = |c: i64, d: i64| {
            [("a", "M", 0, 7), ("b", "M", 1, 9), ("c", "N", c, c + 2), ("d", "M", d, d + 1)]
                .map(|(id, machine, start, end)| Task::new(id, machine, start, end))
        };
        assert!(broken(&shop, &plan(9, 9), Some(5)).is_empty());
        assert!(broken(&shop, &plan(9, 9), None).contains(&"length"));
        assert_eq!(broken(&shop, &plan(8, 9), Some(5)), ["resource"]);
        assert_eq!(broken(&shop, &plan(9, 7), Some(5)), ["overlap", "wait"]);
    }

    #[test]
    fn an_inherited_setup_counts_only_as_a_fact_or_where_it_gains_nothing() {
        let rules = Rules::default().skip_repeat_setup(true).pause_for_downtime(true);
        let shop = Instance::builder().rules(rules).machine(Machine::new("M").downtime(2, 6));
        let shop = shop.operation(Operation::new("a").product("P").mode("M", 3, 1)).build().unwrap();
        let heir = |start: i64| {
            let mut task = Task::new("a", "M", start, start + 1);
            task.inherits_setup = true;
            [task]
        };
        assert_eq!(broken(&shop, &heir(0), None), ["setup"]);
        assert_eq!(broken(&shop, &heir(6), None), ["setup"]);
        assert!(broken(&shop, &heir(7), None).is_empty());
        assert_eq!(broken(&shop, &heir(7), Some(7)), ["setup"]);
        assert!(broken(&shop, &heir(0), Some(1)).is_empty());
    }
}
