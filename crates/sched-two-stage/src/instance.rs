//! A valid instance.

use sched_core::toolkit::{Header, Outcome};
use sched_core::{Decimal, Problem, Task, Time};

use crate::shop::Shop;
use crate::{Builder, bound};

pub(crate) const MOST_MACHINES: usize = 100_000;

/// Jobs, part machines `P1`, `P2`, ... and assembly machines `A1`, `A2`, ... It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    pub(crate) header: Header,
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
