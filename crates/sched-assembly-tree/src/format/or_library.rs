//! The `jsp` format of OR-Library and JSPLib: `jobs machines`, then a line of `machine time` pairs for each job.

use sched_core::InputError;
use sched_core::toolkit::Words;

use super::job_shop::{Claim, JobShop, MOST, Reading, chained, sole_instance};

/// Da Col and Teppan end each job with this pair.
const END: [&str; 2] = ["-1", "-1"];

pub(super) fn read(words: &mut Words<'_>) -> Result<Reading, InputError> {
    sole_instance(words, read_instance)
}

fn read_instance(words: &mut Words<'_>) -> Result<Reading, InputError> {
    let header = words.on_next_line();
    let jobs = words.whole("the number of jobs", 1, MOST)?;
    if header != 2 {
        return Err(words.fault("this line is not two numbers", "give the numbers of jobs and of machines"));
    }
    let mut shop = JobShop::new(words, 0)?;
    let (mut others_are_marked, mut others_are_full, mut note) = (jobs > 1, jobs > 1, None);
    for job in 1..=jobs {
        let (steps, is_marked) = read_job(job, &mut shop, words)?;
        // Jobs may have any length, so only the others' pattern shows that the last was cut short.
        if job == jobs && others_are_marked && !is_marked {
            let remedy = "the file may have been cut off; if it is whole, add them";
            return Err(words.fault("the last job alone does not end in `-1 -1`", remedy));
        }
        if job == jobs && others_are_full && steps < shop.machine_count && !is_marked {
            note = Some(format!("line {}: the last job alone is short; check that the file is whole", words.line()));
        }
        others_are_marked &= is_marked;
        others_are_full &= steps == shop.machine_count;
    }
    Ok(Reading { note, ..shop.finish(Claim::Fair) })
}

/// Returns the number of operations, and whether the end was marked.
fn read_job(job: usize, shop: &mut JobShop, words: &mut Words<'_>) -> Result<(usize, bool), InputError> {
    let line: Vec<&str> = words.next_line().collect();
    if line.first().is_none_or(|word| word.starts_with("++")) {
        let remedy = "the file may have been cut off, or the number of jobs is too high";
        return Err(words.fault(format!("the jobs end where job {job} should follow"), remedy));
    }
    let marks = line.rchunks(2).take_while(|pair| *pair == END).count();
    let numbers = line.len() - 2 * marks;
    for step in 1..=numbers.div_ceil(2) {
        let machine = shop.machine(words)?;
        if 2 * step > numbers {
            let cause = format!("job {job} has an odd count of numbers");
            return Err(words.fault(cause, "give a machine and a time for each operation, all on one line"));
        }
        shop.operations.push(chained(job, step).mode(machine.to_string(), 0, words.number("a processing time")?));
    }
    if marks > 0 {
        words.skip_line();
    }
    Ok((numbers / 2, marks > 0))
}
