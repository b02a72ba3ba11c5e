//! Reading a file or a folder, and telling text from a workbook.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sched_core::decode_text;
use sched_sheets::{Book, Dialect};

use crate::Error;

const MOST_BYTES: u64 = 1 << 30;
const SHEET_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];
const WORKBOOK_EXTENSIONS: [&str; 5] = ["xlsx", "xlsm", "xlsb", "xls", "ods"];

/// The bytes of a file, or of the files in a folder that has one for each sheet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Files {
    pub(crate) name: String,
    is_folder: bool,
    entries: Vec<(String, Vec<u8>)>,
}

pub(crate) enum Content {
    Text(String),
    Book(Book),
}

pub(crate) fn has_extension(path: impl AsRef<Path>, extensions: &[&str]) -> bool {
    path.as_ref().extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub(crate) fn stem(name: &str) -> String {
    Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let too_large = || Error::input("", "it is larger than 1 GiB, the most that is read", "is it the right file?");
    let (source, size): (Box<dyn Read>, u64) = if path == Path::new("-") {
        (Box::new(std::io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(|error| Error::io("cannot open it; check the path", error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), size)
    };
    if size > MOST_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    let reserved = bytes.try_reserve_exact(size as usize + 1);
    reserved.map_err(|error| Error::io("there is not enough memory to read it", error.into()))?;
    let read = source.take(MOST_BYTES + 1).read_to_end(&mut bytes);
    read.map_err(|error| Error::io("cannot read it; give the path of a file", error))?;
    if bytes.len() as u64 > MOST_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn read_folder(folder: &Path) -> Result<Vec<(String, Vec<u8>)>, Error> {
    let entries = folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut files = Vec::new();
    for entry in entries.map_err(|error| Error::io("cannot list it", error))? {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        let is_sheet = has_extension(&name, &SHEET_EXTENSIONS) || has_extension(&name, &WORKBOOK_EXTENSIONS);
        if is_sheet && path.is_file() && !name.starts_with(['.', '~']) {
            let bytes = read_bytes(&path).map_err(|error| error.in_file(stem(&name)))?;
            files.push((name, bytes));
        }
    }
    Ok(files)
}

impl Files {
    /// Reads a file or a folder; `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let files = match path.is_dir() {
            true => read_folder(path).map(|files| Self::folder(&name, files)),
            false => read_bytes(path).map(|bytes| Self::one(&name, bytes)),
        };
        files.map_err(|error| error.in_file(name))
    }

    /// A file that is already in memory. Its name is for messages.
    pub fn one(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), is_folder: false, entries: vec![(name.to_owned(), bytes.into())] }
    }

    /// A folder that is already in memory, with the name and the bytes of each file.
    pub fn folder(name: &str, mut files: Vec<(String, Vec<u8>)>) -> Self {
        // A workbook is used only for a sheet that no CSV file gives.
        files.sort_by_cached_key(|(name, _)| (has_extension(name, &WORKBOOK_EXTENSIONS), name.clone()));
        Self { name: name.to_owned(), is_folder: true, entries: files }
    }

    /// The name of the file or the folder.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is a folder.
    pub fn is_folder(&self) -> bool {
        self.is_folder
    }

    /// The name and the bytes of each file.
    pub fn entries(&self) -> &[(String, Vec<u8>)] {
        &self.entries
    }

    pub(crate) fn into_content(mut self, dialect: &Dialect) -> Result<Content, Error> {
        if self.is_folder {
            return self.into_book(dialect).map(Content::Book);
        }
        let (name, bytes) = self.entries.pop().unwrap_or_default();
        if Book::is_workbook(&bytes) {
            return Ok(Content::Book(Book::from_bytes(&bytes)?));
        }
        if has_extension(&name, &["csv", "tsv"]) {
            return Err(Error::input("", "it is one sheet", "give the folder that holds all of the CSV files"));
        }
        if has_extension(&name, &WORKBOOK_EXTENSIONS)
            && !bytes.is_empty()
            && !bytes.trim_ascii_start().starts_with(b"{")
        {
            let remedy = "open it in a spreadsheet program, and save it as .xlsx";
            return Err(Error::input("", "it is named as a workbook, but is none", remedy));
        }
        let text = decode_text(bytes, dialect.get_encoding())?;
        if text.trim().is_empty() {
            return Err(Error::input("", "the file is empty", "`sched example assembly-tree` prints a sample"));
        }
        Ok(Content::Text(text))
    }

    fn into_book(self, dialect: &Dialect) -> Result<Book, Error> {
        if self.entries.is_empty() {
            return Err(Error::input("", "the folder has no CSV files", "it needs Orders.csv and Routings.csv"));
        }
        let mut book = Book::new();
        for (name, bytes) in self.entries {
            if has_extension(&name, &WORKBOOK_EXTENSIONS) {
                book.add_workbook(&stem(&name), &bytes, dialect)?;
            } else {
                book.add_csv(&stem(&name), bytes, dialect)?;
            }
        }
        Ok(book)
    }
}
