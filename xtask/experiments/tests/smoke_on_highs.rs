//! The smoke scale of every reproduction. `cargo xtask test` runs these.
#![cfg(test)]

use std::path::Path;
use std::process::{Command, Output};

const PAPERS: &[&str] = &["maghiar2023", "talens2021", "mdpmasp2022", "munoz2024", "mao2024"];

fn reproduce(paper: &str, out: &Path, more: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sched-experiments"));
    command.args(["reproduce", paper, "--out"]).arg(out).args(if more.contains(&"--scale") {
        &[][..]
    } else {
        &["--scale", "smoke"]
    });
    command.args(more).output().unwrap()
}

/// Its log.
fn succeed(paper: &str, out: &Path, more: &[&str]) -> String {
    let output = reproduce(paper, out, more);
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{log}");
    log
}

fn read(folder: &Path, name: &str) -> String {
    std::fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn each_report_is_the_same_everywhere_and_has_its_figures() {
    for paper in PAPERS {
        let out = tempfile::tempdir().unwrap();
        succeed(paper, out.path(), &[]);
        let report = read(out.path(), "report.md");
        for figure in report.lines().filter_map(|line| line.strip_prefix("![")?.rsplit_once("](")?.1.strip_suffix(')'))
        {
            assert!(read(out.path(), figure).contains("</svg>") && read(out.path(), "report.html").contains(figure));
        }
        insta::assert_snapshot!(*paper, report);
    }
}

#[test]
fn shards_and_a_stopped_run_give_the_report_of_one_run() {
    let (whole, parts) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (whole, parts, paper) = (whole.path(), parts.path(), PAPERS[0]);
    succeed(paper, whole, &[]);
    for shard in ["1/3", "2/3", "3/3"] {
        succeed(paper, parts, &["--shard", shard]);
    }
    assert!(!parts.join("report.md").exists());
    let stored = parts.join("results").read_dir().unwrap().next().unwrap().unwrap().path();
    let lines = std::fs::read(&stored).unwrap();
    std::fs::write(&stored, &lines[..lines.len() - 10]).unwrap();
    assert!(succeed(paper, parts, &[]).contains(": 1 runs to do"));
    for name in ["report.md", "report.html", "runs.csv"] {
        assert!(read(whole, name) == read(parts, name), "{name} differs");
    }
    let refused = reproduce(paper, parts, &["--scale", "quick"]);
    assert!(!refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("give another --out"));
}
