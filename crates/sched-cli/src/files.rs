//! Reading a file or a folder: as text, or as a workbook.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use sched_core::{Problem, Schedule, decode_text};
use sched_sheets::Book;

use crate::arguments::Conventions;

const MOST_BYTES: u64 = 1 << 30;
const SHEET_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];
const WORKBOOK_EXTENSIONS: [&str; 5] = ["xlsx", "xlsm", "xlsb", "xls", "ods"];

pub(crate) enum Content {
    Text(String),
    Book(Book),
}

pub(crate) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let too_large = "it is larger than 1 GiB, the most that is read; is it the right file?";
    let (source, size): (Box<dyn Read>, u64) = if path == Path::new("-") {
        (Box::new(std::io::stdin()), 0)
    } else {
        let file = File::open(path).context("cannot open it; check the path")?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), size)
    };
    ensure!(size <= MOST_BYTES, too_large);
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize + 1).context("there is not enough memory to read it")?;
    source.take(MOST_BYTES + 1).read_to_end(&mut bytes).context("cannot read it; give the path of a file")?;
    ensure!(bytes.len() as u64 <= MOST_BYTES, too_large);
    Ok(bytes)
}

fn read_folder(folder: &Path, conventions: &Conventions) -> Result<Book> {
    let entries = folder.read_dir().and_then(Iterator::collect::<std::io::Result<Vec<_>>>).context("cannot list it")?;
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '~']));
    let mut paths: Vec<_> = entries.iter().map(std::fs::DirEntry::path).collect();
    let is_workbook = |path: &Path| has_extension(path, &WORKBOOK_EXTENSIONS);
    paths.retain(|path| {
        (has_extension(path, &SHEET_EXTENSIONS) || is_workbook(path)) && path.is_file() && !is_hidden(path)
    });
    paths.sort_by_key(|path| (is_workbook(path), path.clone()));
    ensure!(!paths.is_empty(), "the folder has no CSV files; it needs Orders.csv and Routings.csv");
    let (mut book, dialect) = (Book::new(), conventions.dialect());
    for path in paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let bytes = read_bytes(&path).with_context(|| name.to_string())?;
        if is_workbook(&path) {
            book.add_workbook(&name, &bytes, &dialect)
        } else {
            book.add_csv(&name, bytes, &dialect)
        }?;
    }
    Ok(book)
}

pub(crate) fn read(path: &Path, conventions: &Conventions) -> Result<Content> {
    if path.is_dir() {
        return read_folder(path, conventions).map(Content::Book);
    }
    let bytes = read_bytes(path)?;
    if Book::is_workbook(&bytes) {
        return Ok(Content::Book(Book::from_bytes(&bytes)?));
    }
    ensure!(!has_extension(path, &["csv", "tsv"]), "it is one sheet; give the folder that holds all of the CSV files");
    ensure!(
        bytes.is_empty() || !has_extension(path, &WORKBOOK_EXTENSIONS) || bytes.trim_ascii_start().starts_with(b"{"),
        "it is named as a workbook, but is none; open it in a spreadsheet program, and save it as .xlsx"
    );
    let text = decode_text(bytes, conventions.encoding.as_deref())?;
    ensure!(!text.trim().is_empty(), "the file is empty; `sched example assembly-tree` prints a sample");
    Ok(Content::Text(text))
}

pub(crate) struct PlanFile {
    pub(crate) schedule: Schedule,
    is_sheet: bool,
}

impl PlanFile {
    /// The schedule in this instance's names. JSON must have them exactly.
    pub(crate) fn for_instance(self, instance: &impl Problem) -> Schedule {
        if self.is_sheet { sched_sheets::respell_plan(&self.schedule, instance) } else { self.schedule }
    }
}

/// A schedule as JSON, or a plan as XLSX, ODS or CSV.
pub(crate) fn read_plan(path: &Path, conventions: &Conventions) -> Result<PlanFile> {
    let read = || -> Result<PlanFile> {
        let (bytes, dialect, mut book) = (read_bytes(path)?, conventions.dialect(), Book::new());
        let opens_json = bytes.iter().find(|byte| byte.is_ascii_graphic()).is_some_and(|byte| b"{[".contains(byte));
        if Book::is_workbook(&bytes) {
            book = Book::from_bytes(&bytes)?;
        } else if opens_json || has_extension(path, &["json"]) {
            let schedule = Schedule::from_json(&decode_text(bytes, conventions.encoding.as_deref())?)?;
            return Ok(PlanFile { schedule, is_sheet: false });
        } else {
            book.add_csv(&path.file_stem().unwrap_or_default().to_string_lossy(), bytes, &dialect)?;
        }
        Ok(PlanFile { schedule: sched_sheets::read_plan(&book, &dialect)?, is_sheet: true })
    };
    read().with_context(|| path.display().to_string())
}
