//! A real Dask scheduler and its workers, as processes on loopback that end with the test.

use std::fs::File;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::Duration;

use tempfile::TempDir;

/// A child that is killed when it is dropped.
pub(crate) struct Process(pub(crate) Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Polls until `find` gives something. The limit only keeps a broken test from hanging.
pub(crate) fn wait_for<T>(what: &str, mut find: impl FnMut() -> Option<T>) -> T {
    let mut polls = (0..6000).inspect(|_| std::thread::sleep(Duration::from_millis(20)));
    polls.find_map(|_| find()).unwrap_or_else(|| panic!("gave up waiting for {what}"))
}

pub(crate) struct Loopback {
    pub(crate) address: String,
    pub(crate) workers: Vec<Process>,
    pub(crate) scheduler: Option<Process>,
    folder: TempDir,
}

impl Loopback {
    /// With a worker for each of these numbers of threads.
    pub(crate) fn start(threads: &[usize]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut cluster = Self { address: String::new(), workers: Vec::new(), scheduler: None, folder };
        cluster.scheduler = Some(cluster.dask("scheduler", &["--port", "0", "--scheduler-file", "scheduler.json"]));
        cluster.address = wait_for("the scheduler", || {
            let file: serde_json::Value = serde_json::from_str(&cluster.read("scheduler.json")).ok()?;
            Some(file["address"].as_str()?.to_owned())
        });
        let faults = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cluster_on_highs/faults.py");
        for count in threads.iter().map(usize::to_string) {
            let arguments =
                [&cluster.address, "--no-nanny", "--nthreads", &count, "--preload", faults, "--local-directory", "."];
            cluster.workers.push(cluster.dask("worker", &arguments));
        }
        let registered = || cluster.read("worker.log").matches("Registered to").count();
        wait_for("the workers", || (registered() == threads.len()).then_some(()));
        cluster
    }

    /// It runs outside the checkout, and cannot import anything of ours.
    fn dask(&self, role: &str, arguments: &[&str]) -> Process {
        let python = std::env::var_os("SCHED_DASK_PYTHON").expect("`cargo xtask test` sets SCHED_DASK_PYTHON");
        let log = File::options().create(true).append(true).open(self.path(&format!("{role}.log"))).unwrap();
        let mut command = Command::new(python);
        command.args(["-B", "-m", "dask", role, "--host", "127.0.0.1"]).args(arguments);
        command.args(["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]).stderr(log);
        command.current_dir(&self.folder).env("FAULTS", self.folder.path()).env("TMPDIR", self.folder.path());
        Process(command.spawn().unwrap())
    }

    /// A file that steers `faults.py`, or that it writes.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Waits until a worker stands still in a run, and gives its place among the workers.
    pub(crate) fn held_worker(&self) -> usize {
        let is_held = |worker: &Process| self.path(&format!("held-{}", worker.0.id())).exists();
        wait_for("a worker to be held", || self.workers.iter().position(is_held))
    }
}
