//! From a builder to an instance.

use sched_core::toolkit::{Faults, Header, Ids, counted};
use sched_core::{InputError, Time};

use crate::instance::MOST_MACHINES;
use crate::shop::Shop;
use crate::{Builder, Instance, Job};

impl Builder {
    /// The instance, or everything that is wrong with it.
    pub fn build(self) -> Result<Instance, InputError> {
        validate(self)
    }
}

fn validate(stated: Builder) -> Result<Instance, InputError> {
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
            faults.add(place, "it has no parts", "give it a time on each part machine, of which there is at least one");
        } else if job.parts.len() != part_machines {
            let cause = format!("it has {}, and the first job has {part_machines}", counted(job.parts.len(), "part"));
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
    let longest = |job: &Job| job.parts.iter().fold(job.assembly, |most, &part| most.max(part)).to_f64();
    let shares = stated.jobs.iter().map(|job| ("job", job.id.as_str(), longest(job)));
    faults.require_horizon(horizon, (assembly.len() + part_machines) as i128, header.clock, shares);
    faults.finish()?;
    let assembly_machines = (stated.assembly_machines as usize).min(assembly.len()).max(1);
    let shop = Shop { part_machines, assembly_machines, parts, assembly, horizon: horizon as Time };
    Ok(Instance { stated, shop, header })
}
