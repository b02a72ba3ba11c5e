//! Cicirello's instances of weighted tardiness with sequence-dependent setups, on one machine.

use anyhow::{Context, Result, ensure};
use sched_assembly_tree::{Instance, Machine, Operation};

const MACHINE: &str = "M";
/// What the files call the state before the first job.
const START: &str = "-1";

pub(super) fn read(text: &str) -> Result<Instance> {
    let [times, weights, dues] = ["Process Times:", "Weights:", "Duedates:"].map(|heading| section(text, heading));
    let (times, weights, dues, setups) = (times?, weights?, dues?, section(text, "Setup Times:")?);
    let jobs = times.len();
    ensure!(weights.len() == jobs && dues.len() == jobs, "each of its {jobs} jobs needs a weight and a due date");
    ensure!(setups.len() == 3 * jobs * jobs, "its {jobs} jobs need {} lines of `before after time`", jobs * jobs);
    let machine = setups.chunks(3).fold(Machine::new(MACHINE).initial_family(START), |machine, row| {
        machine.changeover(Some(&row[0].to_string()), Some(&row[1].to_string()), row[2])
    });
    let job = |j: usize| Operation::new(j.to_string()).due(dues[j]).weight(weights[j]).mode(MACHINE, 0, times[j]);
    Ok((0..jobs).fold(Instance::builder().machine(machine), |builder, j| builder.operation(job(j))).build()?)
}

/// The whole numbers that follow a heading.
fn section(text: &str, heading: &str) -> Result<Vec<i64>> {
    let (_, rest) = text.split_once(heading).with_context(|| format!("it has no `{heading}`"))?;
    Ok(rest.split_whitespace().map_while(|word| word.parse().ok()).collect())
}
