//! CBC and GLPK read our files as we mean them. `cargo xtask test` installs both, and runs these tests.
#![cfg(test)]

use std::path::Path;
use std::process::Command;

use sched_milp::Milp;
use sched_oracle::Case;

/// The number after these words, in what a solver writes.
fn solved(program: &str, arguments: &[&str], folder: &Path, words: &str) -> f64 {
    let log =
        Command::new(program).args(arguments).current_dir(folder).output().expect("CBC and GLPK are needed").stdout;
    let solution = std::fs::read_to_string(folder.join(program)).unwrap_or_default();
    let value = solution.split_once(words).and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
    value.unwrap_or_else(|| panic!("{}{solution}", String::from_utf8_lossy(&log)))
}

fn assert_both_solve<P: Milp>(cases: impl Iterator<Item = Case>) {
    let solvable: Vec<Case> = cases.filter(|case| case.optimum.is_some()).collect();
    assert!(solvable.len() >= 3);
    for case in solvable {
        let (model, optimum) = (case.instance::<P>().model().unwrap(), case.optimum.as_ref().unwrap()[0] as f64);
        let files = [
            ("m.lp", "--lp", model.to_lp(), 1.0),
            ("m.mps", "--freemps", model.to_mps(), if P::MAXIMISES { -1.0 } else { 1.0 }),
        ];
        for (name, flag, text, sign) in files {
            let folder = tempfile::tempdir().unwrap();
            std::fs::write(folder.path().join(name), text).unwrap();
            let cbc = solved("cbc", &[name, "solve", "solution", "cbc"], folder.path(), "Optimal - objective value");
            let glpk = solved("glpsol", &[flag, name, "--output", "glpsol"], folder.path(), "objective =");
            assert_eq!([cbc, glpk].map(f64::round), [sign * optimum; 2], "{name} of {}", case.json);
        }
    }
}

#[test]
#[ignore = "needs CBC and GLPK"]
fn a_model_that_maximises_has_its_optimum() {
    assert_both_solve::<sched_assembly_line::Instance>((0..4).map(|seed| sched_oracle::assembly_line::case(seed, 1)));
}

#[test]
#[ignore = "needs CBC and GLPK"]
fn a_model_that_minimises_has_its_optimum() {
    assert_both_solve::<sched_two_stage::Instance>((0..4).map(sched_oracle::two_stage::case));
}
