//! An instance as a run names it: by a recipe or by its text, so that any process can rebuild it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use sched::{Family, Instance};
use sched_core::{InputError, Problem, decode_text};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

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
    fn new(family: &str, label: impl Into<String>, source: Source) -> Arc<Self> {
        Arc::new(Self { label: label.into(), family: family.into(), digest: digest(&(family, &source)), source })
    }

    pub(crate) fn example<P: Problem>(label: &str) -> Arc<Self> {
        Self::new(P::NAME, label, Source::Example)
    }

    /// `settings` is a list like `jobs=50 machines=4`.
    pub(crate) fn generated<P: Problem>(label: impl Into<String>, settings: &str, seed: u64) -> Arc<Self> {
        Self::new(P::NAME, label, Source::Generated { settings: parse_settings(settings), seed })
    }

    pub(crate) fn of<P: Problem>(label: impl Into<String>, instance: &P) -> Arc<Self> {
        Self::new(P::NAME, label, Source::Json(instance.to_json()))
    }

    pub(crate) fn of_any(label: impl Into<String>, instance: &Instance) -> Arc<Self> {
        Self::new(instance.family().name(), label, Source::Json(instance.to_json()))
    }

    /// The length of its text, if it is named by that.
    pub(crate) fn length(&self) -> Option<usize> {
        if let Source::Json(text) = &self.source { Some(text.len()) } else { None }
    }

    pub(crate) fn open(&self) -> Result<Instance> {
        let family: Family = self.family.parse()?;
        Ok(match &self.source {
            Source::Example => family.example(),
            Source::Generated { settings, seed } => family.generate(settings, *seed)?,
            Source::Json(text) => Instance::from_json(text)?,
        })
    }

    /// As [`open`](Self::open), in the family's own type.
    pub(crate) fn instance<P: Problem + Clone>(&self) -> Result<P> {
        self.open()?.downcast().cloned().with_context(|| format!("{} is not of {}", self.label, P::NAME))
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
