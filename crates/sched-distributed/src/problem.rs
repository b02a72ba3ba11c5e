//! The family as a [`Problem`]: its methods, checker and chart.

use std::borrow::Cow;

use sched_core::toolkit::{counted, micros};
use sched_core::{Chart, Completion, Method, Objective, Problem, Task, Violation};

use crate::instance::{ASSEMBLY, machines_by_factory};
use crate::{Builder, Instance, builder, check, exact, generate, paper, search};

impl Problem for Instance {
    sched_core::problem_basics!(builder, generate);

    const HAS_FRONT: bool = true;
    const METHODS: &'static [Method<Self>] = &[
        search::AUTO,
        paper::SH1,
        paper::SH2,
        paper::SH3,
        paper::SH4,
        paper::MGA,
        paper::MSA,
        paper::MPSO,
        exact::EXACT,
    ];

    fn stated(&self) -> Cow<'_, Builder> {
        Cow::Borrowed(&self.stated)
    }

    fn example() -> Self {
        generate::example()
    }

    fn task_count(&self) -> usize {
        self.shop.products.len() + self.shop.options.len()
    }

    fn task_ids(&self) -> Vec<&str> {
        let products = &self.stated.products;
        let jobs = products.iter().flat_map(|product| &product.jobs).map(|job| job.id.as_str());
        products.iter().map(|product| product.id.as_str()).chain(jobs).collect()
    }

    fn describe(&self) -> String {
        let (products, jobs) = (counted(self.shop.products.len(), "product"), counted(self.shop.options.len(), "job"));
        format!(
            "{products} of {jobs}, on {} in {}",
            counted(self.shop.factories.len(), "machine"),
            counted(self.stated.factories.len(), "factory")
        )
    }

    fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
        check::check(self, tasks)
    }

    fn exact_sum(tasks: &[Task]) -> i128 {
        tasks.iter().filter(|task| task.machine == ASSEMBLY).map(|task| micros(task.end)).sum()
    }

    fn completions(&self, tasks: &[Task]) -> Vec<Completion> {
        let products = self.stated.products.iter().map(|product| (product.id.as_str(), Some(product.due)));
        Completion::of_tasks(products, tasks.iter().filter(|task| task.machine == ASSEMBLY))
    }

    fn chart(&self, tasks: &[Task]) -> Chart {
        let lanes = machines_by_factory(&self.stated).chain([("Assembly", ASSEMBLY)]);
        let mut chart = Chart::of_tasks(self.clock(), "product", lanes, tasks);
        let (owners, assembly) = (check::owners(self), self.shop.factories.len());
        for bar in &mut chart.bars {
            let Some(product) =
                owners.get(&(bar.lane == assembly, bar.label.as_str())).map(|at| &self.stated.products[at.0])
            else {
                continue;
            };
            bar.groups = vec![product.id.clone()];
            let verdict = if bar.end > product.due { ", tardy" } else { "" };
            bar.details.extend(
                (bar.lane == assembly).then(|| ("due", format!("{}{verdict}", self.clock().moment(product.due)))),
            );
        }
        chart.mark_chain_through_groups(|later, earlier| later.lane == assembly && earlier.lane != assembly);
        chart
    }
}
