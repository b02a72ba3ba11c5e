//! From a builder to an instance.

use sched_core::toolkit::{Faults, Header, Ids};
use sched_core::{Decimal, InputError, Time};

use crate::instance::{ASSEMBLY, machine_names, machines_by_factory};
use crate::shop::{Product, Shop};
use crate::{Builder, Instance};

impl Builder {
    /// The instance, or everything that is wrong with it.
    pub fn build(self) -> Result<Instance, InputError> {
        validate(self)
    }
}

fn validate(stated: Builder) -> Result<Instance, InputError> {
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
                Some((machines.find(name, format_args!("{place} (no factory lists this machine)"), &mut faults)?, time))
            };
            let mut own: Vec<(usize, Time)> = job.times.iter().filter_map(option).collect();
            own.sort_unstable();
            if job.times.is_empty() || own.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                let cause = if job.times.is_empty() { "it has no machine" } else { "it has two times on one machine" };
                faults.add(place, cause, "give `times` one entry for each machine that can make it");
            }
            own.sort_by_key(|option| option.1);
            horizon += own.last().map_or(0, |slowest| i128::from(slowest.1));
            options.push(own);
        }
    }
    let shares = stated.products.iter().flat_map(|product| {
        let jobs =
            product.jobs.iter().flat_map(|job| job.times.iter().map(|time| ("job", job.id.as_str(), time.1.to_f64())));
        jobs.chain([("product", product.id.as_str(), product.assembly.to_f64())])
    });
    faults.require_horizon(horizon, products.len() as i128, header.clock, shares);
    faults.finish()?;
    let factories =
        stated.factories.iter().zip(0..).flat_map(|(factory, index)| vec![index; factory.machines.len()]).collect();
    Ok(Instance { shop: Shop { products, options, factories, horizon: horizon as Time }, stated, header })
}
