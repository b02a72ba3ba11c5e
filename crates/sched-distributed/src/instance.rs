//! A valid instance, and how a builder becomes one.

use std::borrow::Cow;
use std::collections::HashMap;

use sched_core::toolkit::{Faults, Header, Ids, counted, from_micros, micros};
use sched_core::{Chart, Completion, Decimal, InputError, Method, Objective, Problem, Task, Time, Violation};

use crate::builder;
use crate::shop::{Plan, Product, Shop};
use crate::{Builder, check, exact, generate, paper, search};

pub(crate) const ASSEMBLY: &str = "assembly";

/// Factories, and products made of jobs. It is valid by construction.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) stated: Builder,
    pub(crate) shop: Shop,
    header: Header,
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

    pub(crate) fn new(stated: Builder) -> Result<Self, InputError> {
        let mut faults = Faults::default();
        let jobs = || stated.products.iter().flat_map(|product| &product.jobs);
        let times = jobs().flat_map(|job| job.times.iter().map(|option| option.1));
        let header = Header::new(
            stated.name.clone(),
            stated.time_unit,
            times.chain(stated.products.iter().flat_map(|p| [p.assembly, p.due])),
        );
        Ids::new("factory", stated.factories.iter().map(|factory| factory.id.as_str()), &mut faults);
        Ids::new("product", stated.products.iter().map(|product| product.id.as_str()), &mut faults);
        let owned = stated.products.iter().flat_map(|p| p.jobs.iter().map(|job| (p.id.as_str(), job.id.as_str())));
        Ids::nested("job", "product", owned, &mut faults);
        let machines = Ids::nested("machine", "factory", machines_by_factory(&stated), &mut faults);
        if machine_names(&stated).any(|name| name == ASSEMBLY) {
            faults.add(
                "machine `assembly`",
                "this is the name of the assembly machine",
                "call the factory's machine something else",
            );
        }
        let (mut products, mut options, mut horizon) = (Vec::new(), Vec::new(), 0);
        for product in &stated.products {
            let mut time =
                |time, field| header.scale().time(time, format_args!("product `{}`, {field}", product.id), &mut faults);
            let (assembly, due) = (time(product.assembly, "assembly"), time(product.due, "due"));
            products.push(Product { assembly, due, jobs: options.len()..options.len() + product.jobs.len() });
            horizon += i128::from(assembly);
            for job in &product.jobs {
                let place = format_args!("job `{}`", job.id);
                let option = |(name, time): &(String, Decimal)| {
                    let time = header.scale().time(*time, format_args!("{place} on `{name}`"), &mut faults);
                    Some((
                        machines.find(name, format_args!("{place} (no factory lists this machine)"), &mut faults)?,
                        time,
                    ))
                };
                let mut own: Vec<(usize, Time)> = job.times.iter().filter_map(option).collect();
                own.sort_unstable();
                if job.times.is_empty() || own.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                    let cause =
                        if job.times.is_empty() { "it has no machine" } else { "it has two times on one machine" };
                    faults.add(place, cause, "give `times` one entry for each machine that can make it");
                }
                own.sort_by_key(|option| option.1);
                horizon += own.last().map_or(0, |slowest| i128::from(slowest.1));
                options.push(own);
            }
        }
        faults.require_horizon(horizon, products.len() as i128, header.clock);
        faults.finish()?;
        let factories =
            stated.factories.iter().zip(0..).flat_map(|(factory, index)| vec![index; factory.machines.len()]).collect();
        Ok(Self { shop: Shop { products, options, factories, horizon: horizon as Time }, stated, header })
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

fn machines_by_factory(stated: &Builder) -> impl Iterator<Item = (&str, &str)> {
    stated.factories.iter().flat_map(|factory| factory.machines.iter().map(|name| (factory.id.as_str(), name.as_str())))
}

pub(crate) fn machine_names(stated: &Builder) -> impl Iterator<Item = &str> {
    machines_by_factory(stated).map(|(_, name)| name)
}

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
