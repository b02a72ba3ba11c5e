//! Python environments of our own, under target/.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::process::{run, succeeds, target};
use crate::system;

/// The interpreter of the environment `name`, made on first use, that has these pinned packages.
pub(crate) fn environment(name: &str, requirements: &[&str]) -> Result<PathBuf> {
    let folder = target()?.join("python").join(name);
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (receipt, wanted) = (folder.join("installed.txt"), requirements.join(" "));
    if std::fs::read_to_string(&receipt).is_ok_and(|installed| installed == wanted) && succeeds(&python, &["--version"])
    {
        return Ok(python);
    }
    system::require([&system::PYTHON])?;
    eprintln!("installing into {}: {wanted}", folder.display());
    run(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))?;
    run(Command::new(&python)
        .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"])
        .args(requirements))?;
    std::fs::write(receipt, wanted)?;
    Ok(python)
}
