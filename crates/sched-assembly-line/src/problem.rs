//! The family as a [`Problem`]: its methods, checker and chart.

use std::borrow::Cow;

use sched_core::toolkit::counted;
use sched_core::{Chart, Completion, Method, Objective, Problem, Table, Task, Violation};

use crate::{Builder, Instance, builder, check, explain, generate, paper, search};

impl Problem for Instance {
    sched_core::problem_basics!(builder, generate);

    const MAXIMISES: bool = true;
    const METHODS: &'static [Method<Self>] = &[
        search::AUTO,
        paper::MF,
        paper::FCFS,
        paper::EDD,
        paper::SPT,
        paper::RANDOM,
        paper::IALNS,
        paper::TABU_SEARCH,
        paper::GENETIC,
    ];

    fn stated(&self) -> Cow<'_, Builder> {
        Cow::Borrowed(&self.stated)
    }

    fn example() -> Self {
        generate::example()
    }

    fn task_count(&self) -> usize {
        self.shop.orders.len()
    }

    fn task_ids(&self) -> Vec<&str> {
        self.stated.orders.iter().map(|order| order.id.as_str()).collect()
    }

    fn describe(&self) -> String {
        let (lines, fixtures) = (counted(self.shop.lines(), "line"), counted(self.shop.fixtures.len(), "fixture"));
        format!("{} on {lines}, with {fixtures}", counted(self.shop.orders.len(), "order"))
    }

    fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
        check::check(self, tasks)
    }

    fn completions(&self, tasks: &[Task]) -> Vec<Completion> {
        Completion::of_tasks(self.stated.orders.iter().map(|order| (order.id.as_str(), order.due)), tasks)
    }

    fn chart(&self, tasks: &[Task]) -> Chart {
        explain::chart(self, tasks)
    }

    fn tables(&self, tasks: &[Task]) -> Vec<Table> {
        Some(explain::left_out(self, tasks)).filter(|table| !table.rows.is_empty()).into_iter().collect()
    }
}
