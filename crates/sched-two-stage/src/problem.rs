//! The family as a [`Problem`]: its methods, checker and chart.

use std::borrow::Cow;

use sched_core::toolkit::counted;
use sched_core::{Chart, Method, Objective, Problem, Task, Violation};

use crate::{Builder, Instance, builder, check, exact, generate, paper, search};

impl Problem for Instance {
    sched_core::problem_basics!(builder, generate);

    const METHODS: &'static [Method<Self>] = &{
        let mut methods = [search::AUTO; paper::HEURISTICS.len() + 2];
        let (_, rest) = methods.split_at_mut(1);
        let (heuristics, last) = rest.split_at_mut(paper::HEURISTICS.len());
        heuristics.copy_from_slice(&paper::HEURISTICS);
        last[0] = exact::EXACT;
        methods
    };

    fn stated(&self) -> Cow<'_, Builder> {
        Cow::Borrowed(&self.stated)
    }

    /// Table 3 of the paper.
    fn example() -> Self {
        let jobs = Self::builder(2).name("four jobs").job("J1", [2, 9, 7], 3).job("J2", [10, 5, 5], 18);
        jobs.job("J3", [5, 4, 8], 25).job("J4", [4, 5, 9], 17).build().expect("the example is valid")
    }

    fn task_count(&self) -> usize {
        self.stated.jobs.len() * (self.shop.part_machines + 1)
    }

    fn task_ids(&self) -> Vec<&str> {
        self.stated.jobs.iter().map(|job| job.id.as_str()).collect()
    }

    fn describe(&self) -> String {
        let [jobs, parts, assemblers] = self.size();
        format!(
            "{} on {} and {}",
            counted(jobs, "job"),
            counted(parts, "part machine"),
            counted(assemblers, "assembly machine")
        )
    }

    fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
        check::check(self, tasks)
    }

    fn chart(&self, tasks: &[Task]) -> Chart {
        let (names, parts) = (self.machine_names(), self.shop.part_machines);
        let lanes = names
            .iter()
            .enumerate()
            .map(|(lane, name)| (if lane < parts { "Parts" } else { "Assembly" }, name.as_str()));
        let mut chart = Chart::of_tasks(self.clock(), "job", lanes, tasks);
        chart.mark_chain_through_groups(|later, earlier| later.lane >= parts && earlier.lane < parts);
        chart
    }
}
