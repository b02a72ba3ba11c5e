//! The family's face to `sched-core`: its methods, checker, chart and tables.

use std::borrow::Cow;

use sched_core::toolkit::counted;
use sched_core::{Changes, Chart, Completion, Decimal, Method, Objective, OrderEnd, Problem, Table, Task, Violation};

use crate::builder::{self, Builder, Rules};
use crate::instance::Instance;
use crate::{chart, check, example, generate, orders, paper, search};

impl Problem for Instance {
    sched_core::problem_basics!(builder, generate);

    const METHODS: &'static [Method<Self>] =
        &[search::AUTO, search::CP, paper::LETSA, paper::TABU_SEARCH, paper::GENETIC];

    fn stated(&self) -> Cow<'_, Builder> {
        Cow::Borrowed(&self.stated)
    }

    fn example() -> Self {
        example::mill_tube()
    }

    fn task_count(&self) -> usize {
        self.operation_count()
    }

    fn task_ids(&self) -> Vec<&str> {
        self.stated.operations.iter().map(|op| op.id.as_str()).collect()
    }

    fn describe(&self) -> String {
        let Rules { split, skip_repeat_setup, pause_for_downtime, .. } = self.rules();
        let switches =
            [(split, ", splitting"), (skip_repeat_setup, ", skipped setups"), (pause_for_downtime, ", pauses")];
        let switches: String = switches.iter().filter(|switch| switch.0).map(|switch| switch.1).collect();
        let machines = counted(self.shop.calendars.len(), "machine");
        format!("{} on {machines}{switches}", counted(self.operation_count(), "operation"))
    }

    fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
        check::check(self, tasks, None)
    }

    fn check_replanned(&self, tasks: &[Task], now: Option<Decimal>) -> Result<Objective, Vec<Violation>> {
        check::check(self, tasks, now)
    }

    fn completions(&self, tasks: &[Task]) -> Vec<Completion> {
        orders::completions(self, tasks)
    }

    fn chart(&self, tasks: &[Task]) -> Chart {
        chart::chart(self, tasks)
    }

    fn tables(&self, tasks: &[Task]) -> Vec<Table> {
        orders::tables(self, tasks, None)
    }

    fn replanned_tables(&self, tasks: &[Task], now: Decimal) -> Vec<Table> {
        orders::tables(self, tasks, Some(now))
    }

    fn compare(&self, old: &[Task], new: &[Task], now: Option<Decimal>) -> Option<Changes> {
        Some(orders::compare(self, old, new, now))
    }

    fn order_ends(&self, tasks: &[Task]) -> Vec<OrderEnd> {
        orders::order_ends(self, tasks)
    }
}
