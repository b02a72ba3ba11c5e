//! Child processes that are spoken to in lines of JSON.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The Python that `cargo xtask` names in this variable, with our modules on its path.
pub(crate) fn python(variable: &str) -> Result<Command> {
    let interpreter =
        std::env::var_os(variable).with_context(|| format!("{variable} is not set; use `cargo xtask`"))?;
    let mut command = Command::new(interpreter);
    command.env("PYTHONPATH", Path::new(env!("CARGO_MANIFEST_DIR")).join("../python")).arg("-B");
    Ok(command)
}

pub(crate) struct Dialogue {
    name: &'static str,
    child: Child,
    answers: Option<BufReader<ChildStdout>>,
}

impl Dialogue {
    pub(crate) fn start(name: &'static str, command: &mut Command) -> Result<Self> {
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.with_context(|| format!("cannot start {name}"))?;
        Ok(Self { name, answers: child.stdout.take().map(BufReader::new), child })
    }

    pub(crate) fn send(&mut self, message: &impl Serialize) -> Result<()> {
        let (line, input) = (serde_json::to_string(message)? + "\n", self.child.stdin.as_mut().context("no input")?);
        input.write_all(line.as_bytes()).with_context(|| format!("{} has ended", self.name))
    }

    pub(crate) fn receive<T: DeserializeOwned>(&mut self) -> Result<T> {
        let mut line = String::new();
        self.answers.as_mut().context("no output")?.read_line(&mut line)?;
        ensure!(!line.is_empty(), "{} ended without an answer ({})", self.name, self.child.wait()?);
        serde_json::from_str(&line).with_context(|| format!("cannot read the answer of {}", self.name))
    }
}

impl Drop for Dialogue {
    /// Closed pipes tell the child to end, as they do when this process is killed.
    fn drop(&mut self) {
        self.answers = None;
        _ = self.child.wait();
    }
}
