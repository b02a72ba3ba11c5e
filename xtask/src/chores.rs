//! The chores. Tests and lints share the dev profile, and so one build of HiGHS; the reproductions have their own.

use std::process::{Command, ExitCode};

use anyhow::Result;

use crate::process::{cargo, in_root, root, run, target};
use crate::{python, system};

/// The arguments of `reproduce` that lead to a call of HiGHS. Any other paper needs nothing but Rust.
const PAPERS_ON_HIGHS: [&str; 5] = ["maghiar2023", "mdpmasp2022", "munoz2024", "mao2024", "all"];

pub(crate) fn test() -> Result<ExitCode> {
    system::require(system::HIGHS.iter().chain([&system::BROWSER, &system::MILP_SOLVERS]))?;
    let python = python::environment(python::HIGHS)?;
    let (dask, cp_sat) = (python::environment(python::DASK)?, python::environment(python::CP_SAT)?);
    let browser = system::browser().unwrap_or_default();
    eprintln!("testing the default build, with debug assertions");
    run(cargo("test --locked --workspace --no-fail-fast -- --include-ignored")
        .env("SCHED_BROWSER", &browser)
        .env("SCHED_CP_SAT_PYTHON", cp_sat))?;
    test_package(&browser)?;
    announce_highs("debug")?;
    eprintln!("testing with HiGHS");
    run(cargo("test --locked --workspace --features highs --no-fail-fast --test *_highs")
        .env("SCHED_PYTHON", python)
        .env("SCHED_DASK_PYTHON", dask))?;
    Ok(ExitCode::SUCCESS)
}

/// Builds the wheel, installs it, and tests the package, and the board through the command that it brings.
fn test_package(browser: &str) -> Result<()> {
    let (python, wheels) = (python::environment(python::PACKAGE)?, target()?.join("python/wheels"));
    let module = |arguments: &str| {
        let mut command = in_root(&python);
        command.arg("-m").args(arguments.split(' '));
        command
    };
    eprintln!("testing the Python package and the board");
    _ = std::fs::remove_dir_all(&wheels);
    run(module("maturin build --locked --profile dev --out").arg(&wheels))?;
    let install = "pip install --quiet --disable-pip-version-check --force-reinstall --no-cache-dir --no-index";
    run(module(install).arg("--find-links").arg(&wheels).arg("sched-solver"))?;
    run(module("pytest --quiet python/tests tests/board").env("SCHED_BROWSER", browser))
}

pub(crate) fn lint() -> Result<ExitCode> {
    run(&mut cargo("fmt --all --check"))?;
    lint_python()?;
    lint_javascript()?;
    run(&mut cargo("clippy --locked --workspace --all-targets -- -D warnings"))?;
    run(cargo("doc --locked --workspace --no-deps --lib").env("RUSTDOCFLAGS", "-D warnings"))?;
    system::require(&system::HIGHS)?;
    announce_highs("debug")?;
    run(&mut cargo("clippy --locked --workspace --all-targets --features highs -- -D warnings"))?;
    Ok(ExitCode::SUCCESS)
}

/// A script opts in with its first line, `// @ts-check`.
fn lint_javascript() -> Result<()> {
    system::require([&system::NODE])?;
    ["crates/sched-report/assets", "crates/sched-board/assets"].into_iter().try_for_each(lint_scripts_in)
}

fn lint_scripts_in(folder: &str) -> Result<()> {
    let assets = root().join(folder);
    let tool = |arguments: &str| {
        let mut command = Command::new("npx");
        command.arg("--yes").args(arguments.split(' ')).current_dir(&assets);
        command
    };
    let files = assets.read_dir()?.flatten().map(|entry| entry.path());
    let checked = files.filter(|path| std::fs::read_to_string(path).is_ok_and(|text| text.starts_with("// @ts-check")));
    // The scripts share one scope, so what one declares another uses.
    run(tool("@biomejs/biome@2.2.4 lint --error-on-warnings --skip=correctness/noUnusedVariables").args(checked))?;
    run(&mut tool("--package=typescript@5.9.3 tsc --project jsconfig.json"))
}

fn lint_python() -> Result<()> {
    let linters = python::environment(python::LINTERS)?;
    let tool = |arguments: &str| {
        let mut command = Command::new(&linters);
        command.arg("-m").args(arguments.split(' ')).current_dir(root());
        command
    };
    run(&mut tool("ruff check"))?;
    run(&mut tool("ruff format --check"))?;
    for (source, packages) in [
        ("python/sched_solver python/examples xtask/python/board_benchmark.py", python::PACKAGE),
        ("fuzz/seed.py", python::DASK),
        ("xtask/python/dask_driver.py", python::DASK),
        ("xtask/python/cp_sat", python::CP_SAT),
    ] {
        run(tool("mypy --python-executable").arg(python::environment(packages)?).args(source.split(' ')))?;
    }
    Ok(())
}

/// Times the board in Chromium, on a release build.
pub(crate) fn bench_board(arguments: &[String]) -> Result<ExitCode> {
    system::require([&system::BROWSER])?;
    run(&mut cargo("build --locked --release --package sched-cli"))?;
    let mut script = in_root(python::environment(python::PACKAGE)?);
    script.arg("xtask/python/board_benchmark.py").arg(target()?.join("release/sched")).args(arguments);
    run(script.env("SCHED_BROWSER", system::browser().unwrap_or_default())).map(|()| ExitCode::SUCCESS)
}

/// Builds the experiments, gets what these arguments need, and hands them over.
pub(crate) fn experiment(arguments: &[String]) -> Result<ExitCode> {
    let has = |flag: &str| arguments.iter().any(|argument| argument.split('=').next() == Some(flag));
    let wants_help = arguments == ["reproduce"] || has("--help") || has("-h");
    let mut program =
        Command::new(target()?.join(if wants_help { "debug" } else { "release" }).join("sched-experiments"));
    if wants_help {
        run(&mut cargo("build --locked --package sched-experiments"))?;
    } else if arguments[0] == "bench" {
        if !has("--check") {
            program.env("SCHED_CP_SAT_PYTHON", python::environment(python::CP_SAT)?);
        }
        run(&mut cargo("build --locked --release --package sched-experiments"))?;
    } else {
        if has("--cluster") {
            program.env("SCHED_DASK_PYTHON", python::environment(python::DASK)?);
        }
        let mut build = cargo("build --locked --release --package sched-experiments");
        if PAPERS_ON_HIGHS.into_iter().any(has) {
            system::require(&system::HIGHS)?;
            announce_highs("release")?;
            build.args(["--features", "highs"]);
        }
        run(&mut build)?;
    }
    let status = program.args(arguments).env("SCHED_TARGET", target()?).status()?;
    Ok(ExitCode::from(status.code().unwrap_or(1) as u8))
}

fn announce_highs(profile: &str) -> Result<()> {
    let builds = target()?.join(profile).join("build").read_dir().into_iter().flatten().flatten();
    if !builds.into_iter().any(|build| build.path().join("out/include/highs").exists()) {
        eprintln!("HiGHS will be compiled from source. This takes a few minutes, and is kept for the next time.");
    }
    Ok(())
}
