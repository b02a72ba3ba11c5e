//! Results on disk, a line of JSON each, written as runs end. Every process appends to a file of its own.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, bail};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::job::Record;
use crate::subject::{digest, files_in};

const VERSION: u32 = 1;
pub(crate) const BUILD: &str = env!("SCHED_BUILD");

#[derive(Serialize, Deserialize)]
pub(crate) struct Line<R = Record> {
    version: u32,
    pub(crate) build: String,
    settings: String,
    pub(crate) key: String,
    pub(crate) record: R,
}

pub(crate) struct Store {
    folder: PathBuf,
    settings: String,
    records: HashMap<String, Record>,
    file: Option<File>,
}

impl Store {
    /// Reads what is in `folder`. Results of another build or other settings are refused, or passed over if
    /// `is_shared`: the default folder serves every build.
    pub(crate) fn open(folder: &Path, settings: &str, is_shared: bool) -> Result<Self> {
        let (shown, folder) = (folder.display(), folder.join("results"));
        std::fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        let mut records = HashMap::new();
        for line in read_lines(&folder)? {
            if (line.build.as_str(), line.settings.as_str()) == (BUILD, settings) {
                records.entry(line.key).or_insert(line.record);
            } else if !is_shared {
                let (theirs, ours) =
                    (format!("{} by build {}", line.settings, line.build), format!("{settings} by build {BUILD}"));
                bail!("{shown} holds results of {theirs}, and this is {ours}; give another --out");
            }
        }
        Ok(Self { folder, settings: settings.into(), records, file: None })
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Record> {
        self.records.get(key)
    }

    pub(crate) fn add(&mut self, key: String, record: Record) -> Result<()> {
        let line = Line { version: VERSION, build: BUILD.into(), settings: self.settings.clone(), key, record };
        let file = match &mut self.file {
            Some(file) => file,
            none => {
                let name = format!("{BUILD}-{}.jsonl", digest(&(std::process::id(), SystemTime::now())));
                none.insert(File::create_new(self.folder.join(name))?)
            }
        };
        file.write_all((serde_json::to_string(&line)? + "\n").as_bytes()).context("cannot store a result")?;
        self.records.entry(line.key).or_insert(line.record);
        Ok(())
    }
}

/// A folder under cargo's target folder.
pub(crate) fn default_folder(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("SCHED_TARGET").unwrap_or("target".into())).join(name)
}

/// The results of every build in the files of `folder`.
pub(crate) fn read_lines(folder: &Path) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    for path in files_in(folder, |name| name.ends_with(".jsonl"))? {
        let bytes = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        for (text, number) in bytes.split(|&byte| byte == b'\n').zip(1..) {
            // A line that a killed process left half written does not parse, and its run is done again.
            let Ok(Line { version, .. }) = serde_json::from_slice::<Line<IgnoredAny>>(text) else { continue };
            let line = serde_json::from_slice(text).ok().filter(|_| version == VERSION);
            lines.push(line.with_context(|| {
                format!("{}, line {number}: not a result of version {VERSION}; move the file away", path.display())
            })?);
        }
    }
    Ok(lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored() -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/stored")
    }

    #[test]
    fn a_stored_result_goes_on_opening() {
        let [line] = &read_lines(&stored().join("results")).unwrap()[..] else { panic!("one result is stored") };
        assert_eq!((line.settings.as_str(), line.record.value()), ("maghiar2023-smoke", Some(117_800.0)));
        assert!(line.record.is_optimal() && !line.record.tasks.is_empty());
    }

    #[test]
    fn results_of_another_build_are_refused_or_passed_over() {
        let refusal = Store::open(&stored(), "maghiar2023-smoke", false).err().unwrap().to_string();
        assert!(refusal.contains("by build") && refusal.ends_with("give another --out"), "{refusal}");
        assert!(Store::open(&stored(), "maghiar2023-smoke", true).unwrap().records.is_empty());
    }

    #[test]
    fn a_later_version_is_refused_with_its_place() {
        let folder = tempfile::tempdir().unwrap();
        let line = r#"{"version":2,"build":"b","settings":"s","key":"k","record":[]}"#;
        std::fs::write(folder.path().join("later.jsonl"), line).unwrap();
        assert!(read_lines(folder.path()).err().unwrap().to_string().contains("later.jsonl, line 1"));
    }
}
