//! Writing files whole or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use tempfile::NamedTempFile;

use crate::interrupt;

/// A file that was found writable.
pub(crate) struct Output {
    pub(crate) path: PathBuf,
    pub(crate) extension: &'static str,
}

impl Output {
    /// Checks, before any long work, that `path` has one of these extensions, can be written, and is not the input.
    pub(crate) fn new(path: &Path, extensions: &[&'static str], input: Option<&Path>) -> Result<Self> {
        let given = path.extension().unwrap_or_default();
        let Some(&extension) = extensions.iter().find(|known| given.eq_ignore_ascii_case(known)) else {
            bail!(
                "{}: cannot write this kind of file here; end the name in .{}",
                path.display(),
                extensions.join(" or .")
            );
        };
        let output = Self { path: path.to_owned(), extension };
        let is_input =
            input.and_then(|input| input.canonicalize().ok()).is_some_and(|input| input == output.real_path());
        ensure!(!is_input, "{}: this would overwrite the instance; choose another name", path.display());
        ensure!(!path.is_dir(), "{}: this is a folder; give a file's name", path.display());
        let is_read_only = path.metadata().is_ok_and(|metadata| metadata.permissions().readonly());
        ensure!(!is_read_only, "{}: the file is read-only; choose another name", path.display());
        if !output.is_device() {
            interrupt::shielded(|| output.draft().map(drop)).with_context(|| output.failure())?;
        }
        Ok(output)
    }

    /// Where a link leads, so that the file is replaced and the link stays.
    fn real_path(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    fn is_device(&self) -> bool {
        self.path.metadata().is_ok_and(|metadata| !metadata.is_file())
    }

    fn failure(&self) -> String {
        format!("{}: cannot write it; check that its folder exists, is writable and has room", self.path.display())
    }

    fn draft(&self) -> std::io::Result<NamedTempFile> {
        let path = self.real_path();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Created like any new file, not private as temporary files are.
        let draft =
            tempfile::Builder::new().prefix(".sched-").make_in(folder, |path| std::fs::File::create_new(path))?;
        if let Ok(existing) = path.metadata() {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(draft)
    }

    pub(crate) fn write(&self, content: &[u8]) -> Result<()> {
        let write = || -> std::io::Result<()> {
            // Renaming onto a device or a pipe would replace it.
            if self.is_device() {
                return std::fs::write(&self.path, content);
            }
            let mut draft = self.draft()?;
            draft.as_file_mut().write_all(content)?;
            draft.as_file().sync_data()?;
            draft.persist(self.real_path()).map(drop).map_err(|failed| failed.error)
        };
        interrupt::shielded(write).with_context(|| self.failure())
    }
}
