//! Taillard's format: `jobs machines`, perhaps with seeds and bounds, then a matrix of times and one of machines.
//! Each has a line for each job, in the order of its operations.

use std::collections::HashSet;

use sched_core::InputError;
use sched_core::toolkit::{Words, counted};

use super::job_shop::{Claim, JobShop, MOST, Reading, at_title, chained, sole_instance};

pub(super) fn read(words: &mut Words<'_>) -> Result<Reading, InputError> {
    sole_instance(words, read_instance)
}

fn read_instance(words: &mut Words<'_>) -> Result<Reading, InputError> {
    let header = words.on_next_line();
    let jobs = words.whole("the number of jobs", 1, MOST)?;
    let mut shop = JobShop::new(words, 1)?;
    if header > 2 {
        words.skip_line();
    }
    let (width, is_labelled) = (shop.machine_count, read_label("Times", words)?);
    let times = read_matrix([jobs, width], words, |words| words.number("a processing time"))?;
    read_label("Machines", words)?;
    let machines = read_matrix([jobs, width], words, |words| shop.machine(words))?;
    for (index, (machine, time)) in machines.iter().zip(times).enumerate() {
        shop.operations.push(chained(index / width + 1, index % width + 1).mode(machine.to_string(), 0, time));
    }
    // Without labels, only this shows that the second matrix is the machines'.
    let visits_each_once = machines.chunks(width).all(|route| HashSet::<&usize>::from_iter(route).len() == width);
    Ok(shop.finish(if is_labelled || visits_each_once { Claim::Fair } else { Claim::Weak }))
}

/// Reads the line above a matrix, and tells whether there is one.
fn read_label(expected: &str, words: &mut Words<'_>) -> Result<bool, InputError> {
    if !at_title(words) || words.next_line().next().is_some_and(|word| !word.starts_with(char::is_alphabetic)) {
        return Ok(false);
    }
    let label = words.next_line().collect::<String>().to_lowercase();
    words.skip_line();
    match label.trim_end_matches(':') {
        label if label.eq_ignore_ascii_case(expected) => Ok(true),
        // His open shops differ from his job shops in nothing but these words.
        "processingtimes" => Err(words.fault(
            "`processing times` marks Taillard's open shops and flow shops, which are not read",
            "if this is a job shop, write `Times` here",
        )),
        _ => Err(words.fault(format!("`{expected}` should stand here"), "give the times first, then the machines")),
    }
}

fn read_matrix<T>(
    [jobs, width]: [usize; 2],
    words: &mut Words<'_>,
    mut read: impl FnMut(&mut Words<'_>) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let mut cells = Vec::new();
    for job in 1..=jobs {
        let found = words.on_next_line();
        cells.push(read(words)?);
        if found != width {
            let cause = format!("job {job} has {}", counted(found, "number"));
            return Err(words.fault(cause, format!("give {width}, one for each operation, on one line")));
        }
        for _ in 1..width {
            cells.push(read(words)?);
        }
    }
    Ok(cells)
}
