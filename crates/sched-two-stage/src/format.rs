//! The authors' text format: `m1 m2`, then `n`, then a line for each job with its part times and its assembly time.

use sched_core::InputError;
use sched_core::toolkit::Words;

use crate::Instance;
use crate::instance::MOST_MACHINES;

impl Instance {
    /// Reads the text format of Talens et al. The jobs are named `J1`, `J2`, ...
    pub fn from_talens(text: &str) -> Result<Self, InputError> {
        let mut words = Words::new(text);
        let part_machines = words.whole("the number of part machines", 1, MOST_MACHINES)?;
        let mut builder = Self::builder(words.whole("the number of assembly machines", 1, MOST_MACHINES)? as u64);
        for job in 1..=words.whole("the number of jobs", 0, 100_000_000)? {
            let (found, first) = (words.on_next_line(), words.number("a job's first time")?);
            if found != part_machines + 1 {
                let remedy = format!("give {part_machines} part times and the assembly time");
                return Err(words.fault(format!("job {job} has {found} numbers"), remedy));
            }
            let others = (1..part_machines).map(|_| words.number("a part time"));
            let parts = std::iter::once(Ok(first)).chain(others).collect::<Result<Vec<_>, _>>()?;
            builder = builder.job(format!("J{job}"), parts, words.number("an assembly time")?);
        }
        words.finish()?;
        builder.build()
    }

    /// The instance in the text format of Talens et al., which has no ids, name or unit.
    pub fn to_talens(&self) -> String {
        let [jobs, parts, assemblers] = self.size();
        let rows = self.stated.jobs.iter().map(|job| {
            job.parts.iter().map(|part| format!("{part} ")).collect::<String>() + &format!("{}\n", job.assembly)
        });
        std::iter::once(format!("{parts} {assemblers}\n{jobs}\n")).chain(rows).collect()
    }
}
