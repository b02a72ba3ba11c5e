//! A valid instance.

use std::collections::HashMap;

use sched_core::toolkit::{Header, from_micros, micros};
use sched_core::{Decimal, Problem, Task, Time};

use crate::Builder;
use crate::shop::{Plan, Shop};

pub(crate) const ASSEMBLY: &str = "assembly";

/// Factories, and products made of jobs. It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    pub(crate) header: Header,
}

impl Instance {
    /// An empty builder.
    pub fn builder() -> Builder {
        Builder::empty()
    }

    /// A builder that holds this instance, to add to it.
    pub fn to_builder(&self) -> Builder {
        self.stated.clone()
    }

    #[doc(hidden)]
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// A total flow time as a mean in the user's units, rounded down.
    pub(crate) fn mean_flow(&self, total: Time) -> Decimal {
        from_micros(micros(self.clock().decimal(total)) / self.shop.products.len().max(1) as i128)
    }

    pub(crate) fn tasks_of(&self, plan: &Plan) -> Vec<Task> {
        let (names, clock): (Vec<&str>, _) = (machine_names(&self.stated).chain([ASSEMBLY]).collect(), self.clock());
        let (mut free, mut tasks) = (vec![0; names.len()], Vec::with_capacity(plan.order.len() + plan.choices.len()));
        let mut run = |id: &str, (machine, length): (usize, Time), ready: Time| {
            let start = free[machine].max(ready);
            free[machine] = start + length;
            tasks.push(Task::new(id, names[machine], clock.decimal(start), clock.decimal(start + length)));
            start + length
        };
        for (stated, product) in
            plan.order.iter().map(|&product| (&self.stated.products[product], &self.shop.products[product]))
        {
            let ready = stated
                .jobs
                .iter()
                .zip(&plan.choices[product.jobs.clone()])
                .map(|(job, &choice)| run(&job.id, choice, 0))
                .max();
            run(&stated.id, (names.len() - 1, product.assembly), ready.unwrap_or(0));
        }
        tasks
    }

    /// The plan nearest to these tasks: products that they lack come last, and jobs that they lack take the fastest machine.
    #[doc(hidden)]
    pub fn plan_of(&self, tasks: &[Task]) -> Plan {
        let found: HashMap<_, _> = tasks
            .iter()
            .zip(0..)
            .map(|(task, place)| ((task.machine == ASSEMBLY, task.id.as_str()), (task, place)))
            .collect();
        let names: Vec<&str> = machine_names(&self.stated).collect();
        let jobs = self.stated.products.iter().flat_map(|product| &product.jobs).zip(&self.shop.options);
        let choices = jobs.map(|(job, options)| {
            let machine = found.get(&(false, job.id.as_str())).map(|(task, _)| task.machine.as_str());
            options.iter().copied().find(|option| Some(names[option.0]) == machine).unwrap_or(options[0])
        });
        let key = |product: usize| {
            found.get(&(true, self.stated.products[product].id.as_str())).map(|&(t, place)| (t.start, t.end, place))
        };
        Plan { order: self.shop.sorted_by(|product| key(product).ok_or(())), choices: choices.collect() }
    }
}

pub(crate) fn machines_by_factory(stated: &Builder) -> impl Iterator<Item = (&str, &str)> {
    stated.factories.iter().flat_map(|factory| factory.machines.iter().map(|name| (factory.id.as_str(), name.as_str())))
}

pub(crate) fn machine_names(stated: &Builder) -> impl Iterator<Item = &str> {
    machines_by_factory(stated).map(|(_, name)| name)
}
