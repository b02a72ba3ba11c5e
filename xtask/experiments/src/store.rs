//! Results on disk, a line of JSON each, written as runs end. Every process appends to a file of its own.

use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use crate::job::Record;
use crate::subject::{digest, files_in};

const VERSION: u32 = 1;
const BUILD: &str = env!("SCHED_BUILD");

#[derive(Serialize, Deserialize)]
struct Line {
    version: u32,
    build: String,
    settings: String,
    key: String,
    record: Record,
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
        for path in files_in(&folder, |name| name.ends_with(".jsonl"))? {
            // A line that a killed process left half written does not parse, and its run is done again.
            let bytes = std::fs::read(&path)?;
            for line in bytes.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice::<Line>(line).ok())
            {
                if (line.version, line.build.as_str(), line.settings.as_str()) == (VERSION, BUILD, settings) {
                    records.entry(line.key).or_insert(line.record);
                } else if !is_shared {
                    let (theirs, ours) =
                        (format!("{} by build {}", line.settings, line.build), format!("{settings} by build {BUILD}"));
                    bail!("{shown} holds results of {theirs}, and this is {ours}; give another --out");
                }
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
