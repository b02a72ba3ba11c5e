use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// An empty folder to run the command in.
pub(crate) struct Desk(TempDir);

pub(crate) struct Ran {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Desk {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sched"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// Standard output of a run that must succeed.
    pub(crate) fn ok(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.code, Some(0), "sched {arguments}: {}{}", ran.out, ran.err);
        ran.out
    }

    /// The runs as a terminal would show them, less their timings.
    pub(crate) fn transcript(&self, runs: &[&str]) -> String {
        let show = |arguments: &&str| {
            let Ran { code, out, err } = self.run(arguments);
            let untimed = |line: &str| match line.split_once(" s (") {
                Some((start, rest)) if start.trim_start().starts_with("time ") => format!("  time ... ({rest}\n"),
                _ => format!("{line}\n"),
            };
            format!(
                "$ sched {arguments}\n{err}{}exit {}\n",
                out.lines().map(untimed).collect::<String>(),
                code.unwrap()
            )
        };
        runs.iter().map(show).collect::<Vec<_>>().join("\n")
    }

    /// Sends Ctrl-C once `log` is logged, and expects success.
    #[cfg(unix)]
    pub(crate) fn interrupt_after_log(&self, arguments: &str, log: &str) {
        let mut child = self.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains(log)));
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        lines.for_each(drop);
        assert_eq!(child.wait().unwrap().code(), Some(0));
    }
}
