//! Noticing that the served file was saved.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use sched::Files;
use sha2::{Digest, Sha256};

/// The file is read no more often than this.
const INTERVAL: Duration = Duration::from_secs(1);

pub(crate) struct Watch {
    path: PathBuf,
    /// When it was last read, and its fingerprint then.
    seen: Option<(Instant, String)>,
}

impl Watch {
    pub(crate) fn new(path: PathBuf) -> Self {
        Self { path, seen: None }
    }

    /// Its content, with the fingerprint of that.
    pub(crate) fn read(&mut self) -> Result<(Files, String), sched::Error> {
        let (files, mut hasher) = (Files::read(&self.path)?, Sha256::new());
        for (name, bytes) in files.entries() {
            // A single file is named by its path, which another start may spell otherwise.
            hasher.update(if files.is_folder() { name } else { "" });
            hasher.update(bytes);
        }
        let fingerprint: String = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        self.seen = Some((Instant::now(), fingerprint.clone()));
        Ok((files, fingerprint))
    }

    /// A file that is missing for a moment, as while it is being saved, counts as it last was.
    pub(crate) fn fingerprint(&mut self) -> Option<&str> {
        if self.seen.as_ref().is_none_or(|seen| seen.0.elapsed() >= INTERVAL) {
            _ = self.read();
        }
        self.seen.as_ref().map(|seen| seen.1.as_str())
    }
}
