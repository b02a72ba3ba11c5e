//! The family as a [`Problem`]: its methods, checker and chart.

use std::borrow::Cow;
use std::collections::HashMap;

use sched_core::toolkit::counted;
use sched_core::{Chart, Method, Objective, Problem, Task, Violation};

use crate::{Builder, Instance, builder, check, generate, paper, search};

impl Problem for Instance {
    sched_core::problem_basics!(builder, generate);

    const METHODS: &'static [Method<Self>] = &[search::AUTO, paper::GRASP, paper::BRKGA];

    fn stated(&self) -> Cow<'_, Builder> {
        Cow::Owned(self.to_builder())
    }

    fn example() -> Self {
        generate::example()
    }

    fn task_count(&self) -> usize {
        self.shop.task_count()
    }

    fn task_ids(&self) -> Vec<&str> {
        self.stated.products.iter().map(String::as_str).collect()
    }

    fn describe(&self) -> String {
        let (stages, machines) =
            (counted(self.shop.stages.len(), "stage"), counted(self.shop.machines.len(), "machine"));
        format!("{} on two lines, with {stages} and {machines} in all", counted(self.shop.routes.len(), "product"))
    }

    fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
        check::check(self, tasks)
    }

    fn chart(&self, tasks: &[Task]) -> Chart {
        let stages = self
            .stated
            .lines
            .iter()
            .flat_map(|line| line.stages.iter().map(move |stage| (format!("{}: {}", line.id, stage.id), stage)));
        let stages: Vec<_> = stages.collect();
        let lanes = stages
            .iter()
            .flat_map(|(section, stage)| stage.machines.iter().map(|machine| (section.as_str(), machine.id.as_str())));
        let (mut chart, machines) = (Chart::of_tasks(self.clock(), "product", lanes, tasks), &self.shop.machines);
        let mut last = HashMap::new();
        for (index, bar) in chart.bars.iter().enumerate() {
            let kept = last.entry((bar.label.clone(), machines[bar.lane].line)).or_insert((bar.lane, index));
            *kept = (bar.lane, index).max(*kept);
        }
        let pair = |product: &String| Some([last.get(&(product.clone(), 0))?.1, last.get(&(product.clone(), 1))?.1]);
        chart.meetings = self.stated.products.iter().filter_map(pair).collect();
        chart.mark_chain_through_groups(|later, earlier| {
            earlier.lane < later.lane && machines[earlier.lane].line == machines[later.lane].line
        });
        chart
    }
}
