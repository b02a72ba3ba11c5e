//! HiGHS, on a thread of its own.
//!
//! The `highs` crate cannot interrupt a solve, and HiGHS overruns its time limit in some phases. So HiGHS writes each
//! better solution to a file; when the caller cannot wait, the last is read from there, and the thread is left to
//! reach its own limit.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem, Sense};
use sched_core::SolveError;

use crate::expression::Comparison;
use crate::model::{Limits, Model, Solution};

const POLL: Duration = Duration::from_millis(10);
/// HiGHS is told to stop this much earlier than it must, so that it mostly ends by itself and gives its bound.
const EARLY: (f64, Duration) = (0.15, Duration::from_millis(1500));
const STACK_BYTES: usize = 64 << 20;

pub(crate) fn require() -> Result<(), SolveError> {
    Ok(())
}

fn failure(cause: impl std::fmt::Debug) -> SolveError {
    SolveError::Backend(format!("HiGHS failed: {cause:?}"))
}

struct Job {
    problem: RowProblem,
    maximises: bool,
    has_integers: bool,
    start: Option<Vec<f64>>,
    soft_deadline: Option<Instant>,
    nodes: Option<u64>,
    seed: u64,
    incumbents: Option<PathBuf>,
}

pub(crate) fn solve(model: &Model, limits: Limits<'_>) -> Result<Solution, SolveError> {
    let began = Instant::now();
    if model.columns.iter().any(|column| column.range.is_empty()) {
        return Ok(Solution { is_infeasible: true, ..Solution::default() });
    }
    if model.columns.is_empty() {
        return Ok(Solution { values: Some(Vec::new()), bound: Some(0), is_infeasible: false });
    }
    tracing::info!("solving a model of {}", model.describe());
    let folder = tempfile::tempdir().ok();
    let incumbents = folder.as_ref().map(|folder| folder.path().join("incumbents"));
    let has_start = model.columns.iter().any(|column| column.start.is_some());
    let job = Job {
        problem: row_problem(model),
        maximises: model.maximises,
        has_integers: model.columns.iter().any(|column| column.is_integer),
        start: has_start.then(|| model.columns.iter().map(|c| c.start.unwrap_or(*c.range.start()) as f64).collect()),
        soft_deadline: limits.time.and_then(|time| began.checked_add(time - time.mul_f64(EARLY.0).min(EARLY.1))),
        nodes: limits.nodes,
        seed: limits.seed,
        incumbents: incumbents.clone(),
    };
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(job.run()).is_ok())
        .map_err(failure)?;
    while !(limits.is_stopped)() && limits.time.is_none_or(|time| began.elapsed() < time) {
        match receiver.recv_timeout(POLL) {
            Ok(solved) => return solved,
            Err(RecvTimeoutError::Timeout) => {}
            Err(gone) => return Err(failure(gone)),
        }
    }
    tracing::info!("left HiGHS before it ended");
    Ok(Solution {
        values: incumbents.and_then(|path| last_incumbent(&path, model.columns.len())),
        ..Solution::default()
    })
}

fn row_problem(model: &Model) -> RowProblem {
    let (mut problem, mut costs) = (RowProblem::default(), vec![0.0; model.columns.len()]);
    model.objective.iter().for_each(|&(variable, factor)| costs[variable.0] = factor as f64);
    let columns: Vec<_> = (model.columns.iter().zip(costs))
        .map(|(c, cost)| {
            problem.add_column_with_integrality(cost, *c.range.start() as f64..=*c.range.end() as f64, c.is_integer)
        })
        .collect();
    for (_, relation) in &model.rows {
        let side = relation.right_side as f64;
        let range = match relation.comparison {
            Comparison::AtMost => f64::NEG_INFINITY..=side,
            Comparison::Equal => side..=side,
            Comparison::AtLeast => side..=f64::INFINITY,
        };
        problem.add_row(range, relation.terms.iter().map(|&(variable, factor)| (columns[variable.0], factor as f64)));
    }
    problem
}

impl Job {
    fn run(self) -> Result<Solution, SolveError> {
        let sense = if self.maximises { Sense::Maximise } else { Sense::Minimise };
        let mut highs = self.problem.try_optimise(sense).map_err(failure)?;
        highs.try_set_option("threads", 1).map_err(failure)?;
        highs.try_set_option("random_seed", (self.seed % i32::MAX as u64) as i32).map_err(failure)?;
        highs.try_set_option("mip_rel_gap", 0.0).map_err(failure)?;
        highs.try_set_option("mip_abs_gap", 0.9).map_err(failure)?;
        if let Some(deadline) = self.soft_deadline {
            let seconds = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
            highs.try_set_option("time_limit", seconds).map_err(failure)?;
        }
        if let Some(nodes) = self.nodes {
            highs.try_set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX)).map_err(failure)?;
        }
        if let Some(path) = self.incumbents.as_deref().and_then(Path::to_str) {
            highs.try_set_option("mip_improving_solution_file", path).map_err(failure)?;
        }
        if let Some(start) = &self.start {
            highs.try_set_solution(Some(start), None, None, None).map_err(failure)?;
        }
        let solved = highs.try_solve().map_err(failure)?;
        let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let bound = match solved.status() {
            HighsModelStatus::Optimal if !self.has_integers => Some(solved.objective_value()),
            _ => {
                solved.double_info_value(c"mip_dual_bound").ok().filter(|bound| bound.is_finite() && self.has_integers)
            }
        };
        let sign = if self.maximises { -1.0 } else { 1.0 };
        Ok(Solution {
            values: has_solution.then(|| solved.get_solution().columns().to_vec()),
            bound: bound.map(|bound| (sign * (sign * bound - 0.01 - 1e-10 * bound.abs()).ceil()) as i64),
            // Every variable has a finite range, so no model is unbounded.
            is_infeasible: matches!(
                solved.status(),
                HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible
            ),
        })
    }
}

/// The last whole solution in the file. Each is a line `# Columns N`, then a line for each column that ends in its value.
fn last_incumbent(path: &Path, columns: usize) -> Option<Vec<f64>> {
    let text = std::fs::read_to_string(path).ok()?;
    let values = |block: &str| -> Option<Vec<f64>> {
        let lines = block.split_inclusive('\n').skip(1).take(columns).filter(|line| line.ends_with('\n'));
        let values: Vec<f64> = lines.filter_map(|line| line.split_whitespace().next_back()?.parse().ok()).collect();
        (values.len() == columns).then_some(values)
    };
    text.rsplit("# Columns").find_map(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_that_is_half_written_is_passed_over() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "Objective 9\n# Columns 2\nc0 4\nc1 5\nObjective 3\n# Columns 2\nc0 1\nc1 2").unwrap();
        assert_eq!(last_incumbent(file.path(), 2), Some(vec![4.0, 5.0]));
    }
}
