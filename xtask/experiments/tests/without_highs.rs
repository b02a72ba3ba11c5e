//! What `reproduce` does in a build that has only Rust.
#![cfg(all(test, not(feature = "highs")))]
#![cfg(test)]

use std::process::{Command, Output};

fn reproduce(paper: &str) -> Output {
    let out = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_sched-experiments"));
    command.args(["reproduce", paper, "--scale", "smoke", "--out"]).arg(out.path()).output().unwrap()
}

#[test]
fn talens2021_gives_its_verdicts() {
    let output = reproduce("talens2021");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(String::from_utf8_lossy(&output.stdout).contains("They give 136, 138, 142."));
}

#[test]
fn a_paper_that_calls_highs_is_refused_before_any_run() {
    let output = reproduce("maghiar2023");
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && log.contains("it calls HiGHS") && !log.contains("runs to do"), "{log}");
}
