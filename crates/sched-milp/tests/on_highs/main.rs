//! Every formulation on the real HiGHS. `cargo xtask test` runs these.
#![cfg(test)]

mod assembly_line;
mod assembly_tree;
mod distributed;
mod dual_hfs;
mod two_stage;

use std::process::Command;

use sched_core::{Options, Status, Stop};
use sched_milp::{Milp, Model};
use sched_oracle::Case;

/// Asserts that HiGHS proves brute force's optimum, from nothing on even seeds and from a start on odd ones.
fn assert_proves<P: Milp>(case: &Case, seed: u64) {
    let start = if seed.is_multiple_of(2) { "none" } else { "heuristic" };
    let schedule = case.instance::<P>().solve_milp(&Options::new().threads(1).set("start", start)).unwrap();
    case.assert_reached::<P>(&schedule);
    assert_eq!(
        schedule.status(),
        if case.optimum.is_some() { Status::Optimal } else { Status::Infeasible },
        "{}",
        case.json
    );
}

/// Asserts that HiGHS, reading each model's LP and MPS files, finds the optimum of the model in memory.
fn assert_files_agree(models: impl IntoIterator<Item = Model>) {
    let (folder, mut paths, mut expected) = (tempfile::tempdir().unwrap(), Vec::new(), String::new());
    for (number, model) in models.into_iter().enumerate() {
        let solution = model.solve(None, &Stop::new()).unwrap();
        for (extension, text) in [("lp", model.to_lp()), ("mps", model.to_mps())] {
            let sign = if text.contains("The objective is negated") { -1 } else { 1 };
            let path = folder.path().join(format!("{number}.{extension}"));
            std::fs::write(&path, text).unwrap();
            paths.push(path);
            expected += &if solution.is_infeasible() {
                "Infeasible\n".into()
            } else {
                format!("{}\n", sign * solution.bound().unwrap())
            };
        }
    }
    let python =
        std::env::var("SCHED_PYTHON").expect("SCHED_PYTHON must name a Python with highspy; use `cargo xtask test`");
    let output = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/on_highs/solve_files.py"))
        .args(paths)
        .output();
    let output = output.unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout).replace('\r', ""),
        expected,
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

#[test]
fn a_maximum_with_a_constant_and_an_unused_variable_survives_both_formats() {
    let mut model = Model::new();
    let (x, y) = (model.integer("x", -3..=10, None), model.continuous("y", 0..=4));
    model.binary("unused", None);
    model.require("room", (2 * x + y).at_most(9));
    model.maximise(3 * x + y + 100);
    assert_eq!(model.solve(None, &Stop::new()).unwrap().bound(), Some(113));
    assert_files_agree([model]);
}
