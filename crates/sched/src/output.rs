//! Writing files whole or not at all.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// A kind of file that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// An instance or a schedule.
    Json,
    /// A plan's tasks.
    Csv,
    /// An instance, or a plan with its tables.
    Xlsx,
    /// A plan's chart.
    Svg,
    /// A plan's report.
    Html,
    /// A two-stage instance, in the format of Talens et al.
    Talens,
    /// A MILP, in CPLEX's format.
    Lp,
    /// A MILP, in free MPS.
    Mps,
}

impl FileKind {
    /// What a plan can be written as.
    pub const PLANS: &[Self] = &[Self::Json, Self::Csv, Self::Xlsx, Self::Svg, Self::Html];
    /// What a MILP can be written as.
    pub const MODELS: &[Self] = &[Self::Lp, Self::Mps];

    /// What the name of such a file ends in.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Svg => "svg",
            Self::Html => "html",
            Self::Talens => "talens",
            Self::Lp => "lp",
            Self::Mps => "mps",
        }
    }

    pub(crate) fn refusal(kinds: &[Self]) -> Error {
        let extensions: Vec<&str> = kinds.iter().map(|kind| kind.extension()).collect();
        Error::input(
            "",
            "cannot write this kind of file here",
            format!("end the name in .{}", extensions.join(" or .")),
        )
    }
}

/// A file that was found writable. Making one before a long search finds a wrong path in time.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    kind: FileKind,
}

impl Output {
    /// Checks that `path` is of one of these kinds, can be written, and is not the `input`.
    pub fn new(path: impl AsRef<Path>, kinds: &[FileKind], input: Option<&Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let kind = kinds.iter().find(|kind| crate::files::has_extension(path, &[kind.extension()]));
        let output = kind.map(|&kind| Self { path: path.to_owned(), kind }).ok_or_else(|| FileKind::refusal(kinds));
        output.and_then(|output| output.try_path(input).map(|()| output)).map_err(|error| error.in_file(path.display()))
    }

    fn try_path(&self, input: Option<&Path>) -> Result<(), Error> {
        if input.and_then(|input| input.canonicalize().ok()).is_some_and(|input| input == self.real_path()) {
            return Err(Error::input("", "this would overwrite the instance", "choose another name"));
        }
        if self.path.is_dir() {
            return Err(Error::input("", "this is a folder", "give a file's name"));
        }
        if self.path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(Error::input("", "the file is read-only", "choose another name"));
        }
        if self.path.is_file() {
            // Windows refuses this while another program has the file open, as it would refuse to replace it.
            let words = "cannot replace it; close it in any other program, or choose another name";
            File::options().write(true).open(&self.path).map_err(|error| Error::io(words, error))?;
        }
        if self.is_device() { Ok(()) } else { self.draft().map(drop).map_err(unwritable) }
    }

    /// Its path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its kind.
    pub fn kind(&self) -> FileKind {
        self.kind
    }

    /// Where a link leads, so that the file is replaced and the link stays.
    fn real_path(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    fn is_device(&self) -> bool {
        self.path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        let path = self.real_path();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Created like any new file, not private as temporary files are.
        let draft = tempfile::Builder::new().prefix(".sched-").make_in(folder, |path| File::create_new(path))?;
        if let Some(existing) = path.metadata().ok().filter(|existing| existing.is_file()) {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(draft)
    }

    /// Writes what `render` makes of its kind.
    pub fn write_with(&self, render: impl FnOnce(FileKind) -> Result<Vec<u8>, Error>) -> Result<(), Error> {
        render(self.kind).and_then(|content| self.replace(&content)).map_err(|error| error.in_file(self.path.display()))
    }

    fn replace(&self, content: &[u8]) -> Result<(), Error> {
        // Renaming onto a device or a pipe would replace it.
        if self.is_device() {
            return std::fs::write(&self.path, content).map_err(unwritable);
        }
        let mut draft = self.draft().map_err(unwritable)?;
        draft.as_file_mut().write_all(content).and_then(|()| draft.as_file().sync_data()).map_err(unwritable)?;
        let Err(failed) = draft.persist(self.real_path()) else { return Ok(()) };
        // It was opened elsewhere during the search, whose result must not be lost.
        let beside = self.real_path().with_extension(format!("new.{}", self.kind.extension()));
        Err(match failed.file.persist_noclobber(&beside) {
            Ok(_) => Error::io(format!("cannot replace it, so {} was written instead", beside.display()), failed.error),
            Err(_) => unwritable(failed.error),
        })
    }
}

fn unwritable(cause: io::Error) -> Error {
    Error::io("cannot write it; check that its folder exists, is writable and has room", cause)
}
