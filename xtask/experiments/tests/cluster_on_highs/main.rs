//! Reproductions on Dask. `cargo xtask test` runs these.
#![cfg(test)]

mod loopback;

use std::collections::HashSet;
use std::fs::File;
use std::net::TcpListener;
use std::process::Command;
use std::sync::LazyLock;

use loopback::{Loopback, Process, wait_for};
use tempfile::TempDir;

/// It has two stages, and runs enough for many batches.
const PAPER: &str = "talens2021";
const REPORTS: [&str; 3] = ["report.md", "report.html", "runs.csv"];

/// The reports of a plain local run, and its number of results.
static LOCAL: LazyLock<([String; 3], usize)> = LazyLock::new(|| {
    let out = Out::new();
    out.run(&[]).unwrap();
    (REPORTS.map(|name| out.read(name)), out.keys().len())
});

struct Out(TempDir);

impl Out {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn start(&self, more: &[&str]) -> Process {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sched-experiments"));
        command.args(["reproduce", PAPER, "--out"]).arg(self.0.path()).args(more);
        if !more.contains(&"--scale") {
            command.args(["--scale", "smoke"]);
        }
        // As a shell does for a job, so that a signal can be sent to all of it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let file = |name: &str| File::create(self.0.path().join(name)).unwrap();
        Process(command.stdout(file("summary")).stderr(file("log")).spawn().unwrap())
    }

    /// Its log, as an error if it failed.
    fn finish(&self, mut driver: Process) -> Result<String, String> {
        let status = wait_for("the driver", || driver.0.try_wait().unwrap());
        if status.success() { Ok(self.read("log")) } else { Err(self.read("log")) }
    }

    fn run(&self, more: &[&str]) -> Result<String, String> {
        self.finish(self.start(more))
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The key of each stored line.
    fn keys(&self) -> Vec<String> {
        let files = self.0.path().join("results").read_dir().into_iter().flatten();
        let texts: Vec<String> = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
        let lines = texts.iter().flat_map(|text| text.lines()).filter_map(|line| serde_json::from_str(line).ok());
        lines.map(|line: serde_json::Value| line["key"].to_string()).collect()
    }

    fn assert_same_as_local(&self) {
        for (name, local) in REPORTS.iter().zip(&LOCAL.0) {
            assert!(self.read(name) == *local, "{name} differs");
        }
        let keys = self.keys();
        assert_eq!([keys.len(), keys.iter().collect::<HashSet<_>>().len()], [LOCAL.1; 2], "a run is lost or doubled");
    }
}

fn runs_started(cluster: &Loopback) -> usize {
    cluster.read("started").lines().count()
}

#[test]
fn the_report_is_the_same_locally_in_three_shards_and_on_dask() {
    let (sharded, on_dask, cluster) = (Out::new(), Out::new(), Loopback::start(&[1, 1]));
    for shard in ["1/3", "2/3", "3/3"].repeat(2) {
        sharded.run(&["--shard", shard]).unwrap();
    }
    assert_eq!(sharded.run(&[]).unwrap().matches(": 0 runs to do").count(), 2);
    sharded.assert_same_as_local();
    on_dask.run(&["--cluster", &cluster.address]).unwrap();
    on_dask.assert_same_as_local();
    assert_eq!(runs_started(&cluster), LOCAL.1);
}

#[test]
fn a_local_cluster_starts_by_itself() {
    let out = Out::new();
    out.run(&["--cluster", "local"]).unwrap();
    out.assert_same_as_local();
}

#[test]
fn a_worker_killed_in_a_run_loses_and_doubles_nothing() {
    let (out, mut cluster) = (Out::new(), Loopback::start(&[1, 1]));
    std::fs::write(cluster.path("hold"), "60").unwrap();
    let driver = out.start(&["--cluster", &cluster.address]);
    drop(cluster.workers.remove(cluster.held_worker()));
    std::fs::remove_file(cluster.path("hold")).unwrap();
    out.finish(driver).unwrap();
    out.assert_same_as_local();
    assert!(runs_started(&cluster) > LOCAL.1, "the killed worker's runs were not done again");
}

#[test]
fn after_the_driver_is_killed_only_what_is_missing_is_done() {
    let (out, cluster) = (Out::new(), Loopback::start(&[1, 1]));
    std::fs::write(cluster.path("hold"), "60").unwrap();
    let driver = out.start(&["--cluster", &cluster.address]);
    cluster.held_worker();
    wait_for("a stored result", || out.keys().pop());
    drop(driver);
    wait_for("the driver to leave", || cluster.read("scheduler.log").find("Remove client"));
    let stored = out.keys().len();
    // Other workers, so that what they start can be counted.
    let fresh = Loopback::start(&[1, 1]);
    out.run(&["--cluster", &fresh.address]).unwrap();
    out.assert_same_as_local();
    assert!(stored < LOCAL.1);
    assert_eq!(runs_started(&fresh), LOCAL.1 - stored);
}

#[test]
#[cfg(unix)]
fn a_signal_to_the_whole_job_leaves_no_runner_on_the_cluster() {
    let cluster = Loopback::start(&[1]);
    let runners = || {
        let files =
            |folder: std::path::PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|file| file.path());
        let found = files(cluster.path("")).flat_map(files).flat_map(files);
        found.filter(|path| path.to_string_lossy().contains("sched-runner-")).count()
    };
    std::fs::write(cluster.path("hold"), "0").unwrap();
    for signal in ["INT", "TERM"] {
        let out = Out::new();
        let driver = out.start(&["--cluster", &cluster.address]);
        wait_for("the runner", || (runners() == 1).then_some(()));
        cluster.held_worker();
        assert!(
            Command::new("sh").args(["-c", &format!("kill -{signal} -{}", driver.0.id())]).status().unwrap().success()
        );
        wait_for("the runner to go", || (runners() == 0).then_some(()));
        assert!(!out.read("log").contains("Traceback"));
    }
}

#[test]
fn a_run_that_keeps_failing_is_named_and_stops_no_other() {
    let (out, cluster) = (Out::new(), Loopback::start(&[1, 1]));
    let mut rows = csv::Reader::from_reader(LOCAL.0[2].as_bytes());
    let last = rows.records().map(Result::unwrap).filter(|row| &row[3] == "fap").last().unwrap();
    std::fs::write(cluster.path("poison"), format!("\"label\":\"{}\"\n\"method\":\"fap\"", &last[1])).unwrap();
    let log = out.run(&["--cluster", &cluster.address]).unwrap_err();
    let named = format!("1 runs failed; the others are stored\n  {}: {} on {}, seed 0", &last[0], &last[2], &last[1]);
    assert!(log.contains(&named) && log.contains("tried 3 times: the runner ended"), "{log}");
    assert_eq!(out.keys().len(), LOCAL.1 - 1);
    out.run(&[]).unwrap();
    out.assert_same_as_local();
}

#[test]
fn an_unreachable_scheduler_is_an_error_with_a_remedy() {
    let closed = format!("tcp://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
    let log = Out::new().run(&["--cluster", &closed]).unwrap_err();
    assert!(log.contains(&format!("--cluster {closed}: no Dask scheduler answers")), "{log}");
    assert!(log.contains("give the address") && !log.contains("Traceback"), "{log}");
}

#[test]
fn a_scheduler_that_dies_is_an_error_and_not_a_hang() {
    let (out, mut cluster) = (Out::new(), Loopback::start(&[1]));
    std::fs::write(cluster.path("hold"), "60").unwrap();
    let driver = out.start(&["--cluster", &cluster.address]);
    cluster.held_worker();
    cluster.scheduler = None;
    let log = out.finish(driver).unwrap_err();
    assert!(log.contains("run this again to go on"), "{log}");
}

#[test]
fn timed_runs_refuse_more_slots_than_cores() {
    let cluster = Loopback::start(&[4096]);
    let log = Out::new().run(&["--scale", "quick", "--cluster", &cluster.address]).unwrap_err();
    assert!(log.contains("has 4096 slots on"), "{log}");
}
