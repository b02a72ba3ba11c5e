//! An instance as a run names it: by a recipe or by its text, so that any process can rebuild it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use sched_core::{InputError, Problem, decode_text};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// Calls a function that is generic over [`Problem`], for the family of this name.
macro_rules! for_family {
    ($name:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $name {
            "assembly-tree" => $($function)::+::<sched_assembly_tree::Instance>($($argument),*),
            "two-stage" => $($function)::+::<sched_two_stage::Instance>($($argument),*),
            "distributed" => $($function)::+::<sched_distributed::Instance>($($argument),*),
            "dual-hfs" => $($function)::+::<sched_dual_hfs::Instance>($($argument),*),
            "assembly-line" => $($function)::+::<sched_assembly_line::Instance>($($argument),*),
            other => Err(anyhow::anyhow!("unknown family {other}")),
        }
    };
}
pub(crate) use for_family;

#[derive(Clone, Serialize, Deserialize)]
enum Source {
    Example,
    Generated { settings: Vec<(String, String)>, seed: u64 },
    Json(String),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Subject {
    pub(crate) label: String,
    pub(crate) family: String,
    /// Stands for the source in a run's key.
    pub(crate) digest: String,
    source: Source,
}

pub(crate) fn digest(value: &impl Serialize) -> String {
    Sha256::digest(serde_json::to_vec(value).unwrap_or_default())[..12]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

impl Subject {
    fn new<P: Problem>(label: impl Into<String>, source: Source) -> Arc<Self> {
        Arc::new(Self { label: label.into(), family: P::NAME.into(), digest: digest(&(P::NAME, &source)), source })
    }

    pub(crate) fn example<P: Problem>(label: &str) -> Arc<Self> {
        Self::new::<P>(label, Source::Example)
    }

    /// `settings` is a list like `jobs=50 machines=4`.
    pub(crate) fn generated<P: Problem>(label: impl Into<String>, settings: &str, seed: u64) -> Arc<Self> {
        Self::new::<P>(label, Source::Generated { settings: parse_settings(settings), seed })
    }

    pub(crate) fn of<P: Problem>(label: impl Into<String>, instance: &P) -> Arc<Self> {
        Self::new::<P>(label, Source::Json(instance.to_json()))
    }

    /// The length of its text, if it is named by that.
    pub(crate) fn length(&self) -> Option<usize> {
        if let Source::Json(text) = &self.source { Some(text.len()) } else { None }
    }

    pub(crate) fn instance<P: Problem>(&self) -> Result<P, InputError> {
        match &self.source {
            Source::Example => Ok(P::example()),
            Source::Generated { settings, seed } => P::generate(
                &settings.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect::<Vec<_>>(),
                *seed,
            ),
            Source::Json(text) => P::from_json(text),
        }
    }
}

pub(crate) fn parse_settings(list: &str) -> Vec<(String, String)> {
    list.split_whitespace()
        .filter_map(|pair| pair.split_once('='))
        .map(|(key, value)| (key.into(), value.into()))
        .collect()
}

/// The files at any depth of `folder` whose names pass `test`, in order.
pub(crate) fn files_in(folder: &Path, test: fn(&str) -> bool) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            files.extend(files_in(&entry.path(), test)?);
        } else if entry.file_name().to_str().is_some_and(test) {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}

pub(crate) fn read_file<P>(path: &Path, parse: fn(&str) -> Result<P, InputError>) -> Result<P> {
    let read = || -> Result<P> { Ok(parse(&decode_text(std::fs::read(path)?, None)?)?) };
    read().with_context(|| path.display().to_string())
}
