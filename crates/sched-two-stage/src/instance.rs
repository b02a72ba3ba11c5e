//! A valid instance, and how a builder becomes one.

use std::borrow::Cow;

use sched_core::toolkit::{Faults, Header, Ids, Outcome, counted};
use sched_core::{Chart, Decimal, InputError, Method, Objective, Problem, Task, Time, Violation};

use crate::builder;
use crate::shop::Shop;
use crate::{Builder, bound, check, generate, paper};

pub(crate) const MOST_MACHINES: usize = 100_000;

/// Jobs, part machines `P1`, `P2`, ... and assembly machines `A1`, `A2`, ... It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    header: Header,
}

impl Instance {
    /// A builder with this many assembly machines and no jobs.
    pub fn builder(assembly_machines: u64) -> Builder {
        Builder::new(assembly_machines)
    }

    /// A builder that holds this instance, to add to it.
    pub fn to_builder(&self) -> Builder {
        self.stated.clone()
    }

    /// The numbers of jobs, part machines and assembly machines.
    pub fn size(&self) -> [usize; 3] {
        [self.shop.jobs(), self.shop.part_machines, self.stated.assembly_machines as usize]
    }

    /// A proved lower bound on the total completion time.
    pub fn lower_bound(&self) -> Decimal {
        self.clock().decimal(bound::lower_bound(&self.shop, 300, || false).value)
    }

    /// Equation (1) of the paper, as printed. It can exceed the optimum, so it serves only to rebuild Tables 5 and 7.
    pub fn printed_bound(&self) -> Decimal {
        self.clock().decimal(bound::as_printed(&self.shop))
    }

    #[doc(hidden)]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    pub(crate) fn new(stated: Builder) -> Result<Self, InputError> {
        let mut faults = Faults::default();
        let times = stated.jobs.iter().flat_map(|job| job.parts.iter().copied().chain([job.assembly]));
        let header = Header::new(stated.name.clone(), stated.time_unit, times);
        if !(1..=MOST_MACHINES as u64).contains(&stated.assembly_machines) {
            let cause = format!("there are {}", stated.assembly_machines);
            faults.add("assembly_machines", cause, format!("give a number from 1 to {MOST_MACHINES}"));
        }
        Ids::new("job", stated.jobs.iter().map(|job| job.id.as_str()), &mut faults);
        let part_machines = stated.jobs.first().map_or(1, |job| job.parts.len());
        let (mut parts, mut assembly, mut horizon) = (Vec::new(), Vec::new(), 0);
        for job in &stated.jobs {
            let place = format_args!("job `{}`", job.id);
            if job.parts.is_empty() {
                faults.add(
                    place,
                    "it has no parts",
                    "give it a time on each part machine, of which there is at least one",
                );
            } else if job.parts.len() != part_machines {
                let cause =
                    format!("it has {}, and the first job has {part_machines}", counted(job.parts.len(), "part"));
                faults.add(place, cause, "give every job one time for each part machine");
            }
            let first = parts.len();
            parts.extend(
                job.parts.iter().map(|&part| header.scale().time(part, format_args!("{place}, parts"), &mut faults)),
            );
            let length = header.scale().time(job.assembly, format_args!("{place}, assembly"), &mut faults);
            assembly.push(length);
            horizon += parts[first..].iter().copied().max().map_or(0, i128::from) + i128::from(length);
        }
        faults.require_horizon(horizon, (assembly.len() + part_machines) as i128, header.clock);
        faults.finish()?;
        let assembly_machines = (stated.assembly_machines as usize).min(assembly.len()).max(1);
        let shop = Shop { part_machines, assembly_machines, parts, assembly, horizon: horizon as Time };
        Ok(Self { stated, shop, header })
    }

    /// The names of the part machines, then of the assembly machines.
    pub(crate) fn machine_names(&self) -> Vec<String> {
        let [_, parts, assemblers] = self.size();
        (1..=parts).map(|i| format!("P{i}")).chain((1..=assemblers).map(|i| format!("A{i}"))).collect()
    }

    /// The tasks of a job order.
    #[doc(hidden)]
    pub fn tasks_of(&self, order: &[usize]) -> Vec<Task> {
        let (shop, clock, names) = (&self.shop, self.clock(), self.machine_names());
        let mut free = vec![0; shop.part_machines + shop.assembly_machines];
        let mut tasks = Vec::with_capacity(order.len() * (shop.part_machines + 1));
        for &job in order {
            let assembler = (shop.part_machines..free.len()).min_by_key(|&machine| free[machine]).unwrap_or(0);
            let mut run = |machine: usize, ready: Time, length: Time| {
                let start = free[machine].max(ready);
                free[machine] = start + length;
                tasks.push(Task::new(
                    &self.stated.jobs[job].id,
                    &names[machine],
                    clock.decimal(start),
                    clock.decimal(start + length),
                ));
                start + length
            };
            let ready = shop.parts_of(job).iter().enumerate().map(|(machine, &part)| run(machine, 0, part)).max();
            run(assembler, ready.unwrap_or(0), shop.assembly[job]);
        }
        tasks
    }

    pub(crate) fn outcome(&self, order: &[usize], bound: Time) -> Outcome {
        Outcome::one(self.tasks_of(order), Some(self.clock().decimal(bound)), self.shop.total(order) <= bound)
    }
}

impl Problem for Instance {
    sched_core::problem_basics!(builder, generate);

    const METHODS: &'static [Method<Self>] = paper::METHODS;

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
