//! The benchmark at tiny limits, and its CP-SAT models against brute force.
#![cfg(test)]

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use sched_oracle::{Case, assembly_line, assembly_tree, distributed, dual_hfs, two_stage};
use serde_json::json;

/// Its log, as an error if it failed.
fn bench(out: &Path, arguments: &str, folders: &[(&str, &Path)]) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sched-experiments"));
    command.args(["bench", "--seconds", "0.03", "--seeds", "2", "--out"]).arg(out).args(arguments.split(' '));
    folders.iter().for_each(|(flag, folder)| _ = command.arg(flag).arg(folder));
    let output = command.output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    if output.status.success() { Ok(log) } else { Err(log) }
}

fn read(folder: &Path, name: &str) -> String {
    std::fs::read_to_string(folder.join(name)).unwrap()
}

/// The status and the points of CP-SAT, by instance.
fn cp_sat_results(out: &Path) -> HashMap<String, (String, Vec<Vec<f64>>)> {
    let rows = csv::Reader::from_path(out.join("runs.csv")).unwrap().into_records().map(Result::unwrap);
    let point = |text: &str| text.split_whitespace().map(|value| value.parse().unwrap()).collect();
    let points = |text: &str| text.split_terminator(';').map(point).collect();
    rows.filter(|row| &row[3] == "cp-sat").map(|row| (row[1].into(), (row[7].into(), points(&row[8])))).collect()
}

#[test]
#[ignore = "needs OR-Tools; `cargo xtask test` gets it"]
fn a_tiny_benchmark_reports_every_part_resumes_and_reuses_only_the_rivals() {
    let [first, second] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let (first, second, arguments) =
        (first.path(), second.path(), "--instance two-stage-50,due-small --cp-sat-seconds 0.5");
    assert!(bench(first, arguments, &[]).unwrap().contains("cp-sat on due-small-200"));
    let report = read(first, "report.md");
    for row in ["| due-dates ", "| two-stage-50 ", "**Speed-up**", " yes |", "jobs=3000"] {
        assert!(report.contains(row), "no `{row}` in {report}");
    }
    assert!(read(first, "quality.svg").contains("auto: two-stage"));
    assert_eq!(bench(first, arguments, &[]).unwrap(), "", "a run was done twice");
    assert_eq!(read(first, "report.md"), report);
    let log = bench(second, &format!("{arguments} --parts auto,rivals"), &[("--reuse", first)]).unwrap();
    assert!(log.contains("auto on") && log.lines().all(|line| line.contains(": auto on")), "{log}");
    assert_eq!(cp_sat_results(second), cp_sat_results(first));
    assert!(read(second, "report.md").contains("## Reused results"));
}

/// `M` works from 0 to 2, 5 to 7, 10 to 12 and so on. With `a` first, `a` ends at 5.5 and `b` at 11, which costs
/// 2 * 5.5 + 0.5 * 5; with `b` first it is 2 * 11. `slow` is of no use, and has the first `windows` of those breaks.
fn shifts(windows: usize) -> (String, Vec<Vec<f64>>) {
    let downtime: Vec<_> = (0..50).map(|day| [5 * day + 2, 5 * day + 5]).collect();
    let machines = json!([{"id": "M", "downtime": downtime}, {"id": "slow", "downtime": downtime[..windows]}]);
    let modes = json!([{"machine": "M", "unit_time": 2.5}, {"machine": "slow", "unit_time": 40}]);
    let operation = |id, due, weight| json!({"id": id, "due": due, "weight": weight, "modes": modes});
    let mut instance = json!({"problem": "assembly-tree", "version": 1, "machines": machines});
    instance["operations"] = json!([operation("a", 0, 2.0), operation("b", 6, 0.5)]);
    instance["rules"] = json!({"pause_for_downtime": true});
    (instance.to_string(), vec![vec![13.5, 11.0]])
}

#[test]
#[ignore = "needs OR-Tools; `cargo xtask test` gets it"]
fn cp_sat_proves_the_optima_that_brute_force_finds() {
    let whole = |Case { json, optimum }: Case| {
        (json, optimum.into_iter().map(|values| values.into_iter().map(|value| value as f64).collect()).collect())
    };
    let mut cases = vec![shifts(50), shifts(4)];
    let count = std::env::var("SCHED_CP_SAT_CASES").map_or(2, |count| count.parse().unwrap());
    cases.extend((0..4 * count).map(|seed| whole(assembly_tree::case(seed, 1))));
    for seed in 0..count {
        cases.extend([two_stage::case(seed), dual_hfs::case(seed), assembly_line::case(seed, 3)].map(whole));
        let (json, front) = distributed::case(seed);
        let products = json.matches("\"assembly\"").count() as f64;
        cases.push((json, front.iter().map(|&(tardy, flow)| vec![flow as f64 / products, tardy as f64]).collect()));
    }
    let [data, out] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for (number, (json, _)) in cases.iter().enumerate() {
        std::fs::write(data.path().join(format!("case{number}.json")), json).unwrap();
    }
    bench(out.path(), "--parts rivals --instance case --cp-sat-workers 1", &[("--data", data.path())]).unwrap();
    let results = cp_sat_results(out.path());
    for (number, (json, optimum)) in cases.iter().enumerate() {
        let (status, points) = &results[&format!("case{number}")];
        let is_same =
            points.concat().iter().zip(optimum.concat()).all(|(ours, true_value)| (ours - true_value).abs() < 1e-3);
        assert!(is_same && points.len() == optimum.len(), "{points:?} is not {optimum:?} on {json}");
        assert_eq!(status, if optimum.is_empty() { "infeasible" } else { "optimal" }, "{json}");
    }
}

#[test]
fn public_files_are_found_by_content_with_their_published_values() {
    let [data, out] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let write = |name: &str, text: &str| std::fs::write(data.path().join(name), text).unwrap();
    let run = || bench(out.path(), "--parts auto --instance tiny", &[("--data", data.path())]);
    write("notes.txt", "no instance");
    assert!(run().unwrap_err().contains("holds no instances"));
    write("tiny.txt", "1 1\n2 1 1 4 1 1 6\n");
    write("bounds.csv", "name,lower,upper\ntiny,8,eight\n");
    assert!(run().unwrap_err().contains("bounds.csv, line 2"));
    write("bounds.csv", "name,lower,upper\nother,1,1\ntiny,8,8\n");
    run().unwrap();
    let report = read(out.path(), "report.md");
    assert!(report.lines().any(|line| line.starts_with("| job-shop") && line.contains(" 25.00 |")), "{report}");
}
