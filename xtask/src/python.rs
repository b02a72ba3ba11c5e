//! Python environments of our own, under target/.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::process::{run, succeeds, target};
use crate::system;

/// A name, and pinned packages.
pub(crate) type Environment = (&'static str, &'static [&'static str]);

/// The `highs` crate cannot read LP or MPS files, so that test uses the Python package of HiGHS.
pub(crate) const HIGHS: Environment = ("test", &["highspy==1.16.1"]);
pub(crate) const DASK: Environment = ("cluster", &["dask==2026.11.0", "distributed==2026.11.0"]);
pub(crate) const CP_SAT: Environment = ("bench", &["ortools==9.15.6755"]);
/// Builds the package, and tests it and the board.
pub(crate) const PACKAGE: Environment = (
    "package",
    &["maturin==1.16.0", "pytest==9.2.0", "pandas==3.1.2", "pandas-stubs==3.1.2.261202", "playwright==1.66.1"],
);
pub(crate) const LINTERS: Environment = ("lint", &["ruff==0.17.8", "mypy==2.5.0"]);

/// The interpreter of an environment, which is made on first use.
pub(crate) fn environment((name, requirements): Environment) -> Result<PathBuf> {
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
