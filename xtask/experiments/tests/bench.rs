//! The benchmark at tiny limits, and its CP-SAT models against brute force.
#![cfg(test)]

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use sched_oracle::plant::{self, Rule};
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
    let row =
        |start: &str| report.lines().find(|line| line.starts_with(start)).unwrap().split('|').nth(6).unwrap().trim();
    assert!(row("| due-dates ") == "-" && row("| two-stage ") != "-", "a paper is met only on its own problem");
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
    // The third bit of a seed allows pauses, which the model does not have together with resources.
    let both = [Rule::Changeovers, Rule::Resources];
    let plants = (0..8 * count).map(|seed| plant::case(seed, if seed & 4 == 0 { &both } else { &both[..1] }).0);
    cases.extend(plants.filter(|case| case.optimum.is_some()).map(whole));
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
#[ignore = "needs OR-Tools; `cargo xtask test` gets it"]
fn cp_sat_refuses_the_rules_that_it_lacks_by_name() {
    let [data, out] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let modes = json!([{"machine": "M", "unit_time": 1, "load": 2}]);
    let operations =
        json!([{"id": "a", "wait": 2, "due": 1, "modes": modes}, {"id": "b", "after": ["a"], "modes": modes}]);
    let instance =
        json!({"problem": "assembly-tree", "version": 1, "machines": [{"id": "M"}], "operations": operations});
    std::fs::write(data.path().join("oven.json"), instance.to_string()).unwrap();
    let log = bench(out.path(), "--parts rivals --instance oven", &[("--data", data.path())]).unwrap_err();
    assert!(log.contains("its model does not have loads, waits"), "{log}");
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

/// A folder with `data`, a table of records beside it, and copies of the project's pages.
struct Checkout(tempfile::TempDir);

impl Checkout {
    /// The optima of `a` and `b` are 10, that of `c` is 4, and `a` is 5 late at a weight of 4 if it is due at half.
    fn with_records(rows: &str) -> Self {
        let checkout = Self(tempfile::tempdir().unwrap());
        let mut packed = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
        packed.write_all(b"1 1\n0 10 -1 -1\n").unwrap();
        checkout.write("data/jsp/a.txt", "1 2\n0 4 1 6\n");
        checkout.write("data/jsp/b.txt.xz", packed.finish().unwrap());
        checkout.write("data/fjsp/c.txt", "2 2\n1 2 1 4 2 9\n1 1 2 4\n");
        checkout.write("data/fjsp/bounds.csv", "name,lower,upper\nc,3,5\n");
        checkout.write(
            "lists/records.csv",
            format!("family,instance,target,lower_bound,cp_sat,cp_optimizer,optalcp\n{rows}"),
        );
        for page in ["README.md", "docs/benchmarks.md"] {
            checkout.write(page, read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), page));
        }
        checkout
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Without the spaces that align tables.
    fn read(&self, name: &str) -> String {
        read(self.0.path(), name).split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }

    fn bench(&self, arguments: &str, flag: &str, name: &str) -> Result<String, String> {
        bench(&self.path("out"), arguments, &[("--data", &self.path("data")), (flag, &self.path(name))])
    }

    fn publish(&self) -> Result<String, String> {
        self.bench("--parts records --record-seconds 1", "--publish", "")
    }
}

#[test]
fn the_pages_get_the_gaps_to_the_records_and_to_other_solvers() {
    let rows = "plain,jsp:a,10,10,12,10,\nlate,jsp:a:due50,25,,,,\nplain,jsp:b,20,,,30,\nodd,jsp:a,10,,,,\nodd,jsp:a:odd1,10,,,,\n";
    let checkout = Checkout::with_records(rows);
    let threads = |page: String| page.split_once("## Threads").unwrap().1.to_owned();
    let before = threads(checkout.read("docs/benchmarks.md"));
    checkout.publish().unwrap();
    let (readme, page) = (checkout.read("README.md"), checkout.read("docs/benchmarks.md"));
    assert!(readme.contains("| plain | 2 | -25.00 | 20.00 on 1 | 25.00 | - |\n| late | 1 | -20.00 |"), "{readme}");
    for row in [
        "| plain | 2 | -25.00 | 0.00 | 1/1/0 | 2 | 20.00 on 1 (1/0/0) | 25.00 (1/1/0) | - |",
        "| fjsp:c | 5 | 4 | -20.00 |\n| jsp:a:due50 | 25 | 20 | -20.00 |\n| jsp:b | 20 | 10 | -50.00 |\n\n",
    ] {
        assert!(page.contains(row), "no `{row}` in {page}");
    }
    assert!(!page.contains("| odd") && checkout.read("out/report.md").contains("cannot be built: odd."));
    assert_eq!(threads(page.clone()), before);
    assert_eq!((checkout.publish().unwrap(), checkout.read("docs/benchmarks.md")), (String::new(), page));
}

#[test]
fn a_crew_is_shared_and_a_changeover_depends_on_the_job_before() {
    let checkout = Checkout::with_records("crew,jsp:d:crew1,7,7,,,\nchangeovers,wtsds:e,20,,,,\n");
    checkout.write("data/jsp/d.txt", "2 2\n0 3 -1 -1\n1 4 -1 -1\n");
    // Job 1 first ends at 3, and job 0 then at 9. The other order costs 2 * 1 + 3 * 11.
    let jobs = "Process Times:\n4\n2\nWeights:\n2\n3\nDuedates:\n4\n2\n";
    let setups = "Setup Times:\n-1 0 1\n-1 1 1\n0 1 6\n1 0 2\nEnd Problem Specification\n";
    checkout.write("data/wtsds/e.txt", format!("Problem Size: 2\n{jobs}{setups}"));
    checkout.publish().unwrap();
    let page = checkout.read("docs/benchmarks.md");
    assert!(page.contains("| jsp:d:crew1 | crew | 2 | 7 | 7 |"), "{page}");
    assert_eq!(checkout.read("docs/schedules/wtsds-e.txt"), "wtsds:e 13 20\n3+2\n0+1\n");
}

#[test]
fn a_kept_schedule_passes_the_check_and_an_altered_one_does_not() {
    let (checkout, file) = (Checkout::with_records("plain,jsp:a,10,,,,\n"), "docs/schedules/fjsp-c.txt");
    checkout.publish().unwrap();
    assert_eq!(checkout.read(file), "fjsp:c 4 5\n0@1\n0\n");
    let check = || checkout.bench("--parts records", "--check", "docs/schedules");
    check().unwrap();
    for (text, cause) in [
        ("fjsp:c 3 5\n0@1\n0\n", "it states 3, and the checker finds 4"),
        ("fjsp:c 9 5\n0@2\n0\n", "the checker refuses it"),
        ("fjsp:c 4 5\n0@3\n0\n", "line 2: `0@3`"),
        ("fjsp:c 4 5\n0@1\n", "it has 1 jobs"),
    ] {
        checkout.write(file, text);
        assert!(check().unwrap_err().contains(&format!("fjsp-c.txt: {cause}")), "{text}");
    }
}

#[test]
fn a_result_that_contradicts_the_records_is_not_published() {
    for (row, cause) in [
        ("plain,jsp:a,12,11,,,", "10 is below the listed bound 11"),
        ("plain,jsp:a,9,,,,", "our bound 10 is above the listed value 9"),
        ("plain,jsp:a,ten,,,,", "line: 2"),
        ("plain,jsp:z,9,,,,", "z.txt: cannot read it"),
    ] {
        let checkout = Checkout::with_records(row);
        let (readme, log) = (checkout.read("README.md"), checkout.publish().unwrap_err());
        assert!(log.contains(cause) && checkout.read("README.md") == readme, "{log}");
    }
}
