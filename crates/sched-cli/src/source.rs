//! Reading files, and telling their formats apart.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use sched_core::toolkit::{Words, did_you_mean, json};
use sched_core::{InputError, Schedule, decode_text};

use crate::arguments::Input;
use crate::family::{Family, FamilyName, with_family};
use crate::terminal;

const MOST_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// Our own
    Json,
    /// The nested bills of materials of Maghiar et al.
    Bom,
    /// The two-stage instances of Talens et al.
    Talens,
    /// FJSPLIB
    Fjsp,
    /// The job shops with precedence graphs of Birgin et al.
    Dag,
}

/// An instance's text, and what it is.
pub(crate) struct Source {
    pub(crate) family: FamilyName,
    format: Format,
    text: String,
}

impl Source {
    pub(crate) fn open(input: &Input) -> Result<Self> {
        let open = || -> Result<Self> {
            let text = read_text(&input.file, input.encoding.as_deref())?;
            let (format, family) = match input.format {
                None | Some(Format::Json) if is_json(&text) => identify_json(&text)?,
                Some(Format::Json) => bail!("it does not start with `{{`; leave out --format, or give another"),
                Some(format) => (format, family_of(format)),
                None => identify_text(&text).map(|format| (format, family_of(format)))?,
            };
            Ok(Self { family, format, text })
        };
        open().with_context(|| input.file.display().to_string())
    }

    pub(crate) fn into_instance<P: Family>(self, input: &Input) -> Result<P> {
        let instance = P::read(&self.text, self.format).with_context(|| input.file.display().to_string())?;
        instance.notes().iter().for_each(|note| terminal::tell(&format!("note: {note}")));
        tracing::info!("read {}", instance.describe());
        match input.variant {
            Some(variant) => instance.varied(variant),
            None => Ok(instance),
        }
    }
}

pub(crate) fn read_schedule(path: &Path, encoding: Option<&str>) -> Result<Schedule> {
    let read = || -> Result<Schedule> { Ok(Schedule::from_json(&read_text(path, encoding)?)?) };
    read().with_context(|| path.display().to_string())
}

fn read_text(path: &Path, encoding: Option<&str>) -> Result<String> {
    let too_large = "it is larger than 1 GiB, the most that is read; is it the right file?";
    let (source, size): (Box<dyn Read>, u64) = if path == Path::new("-") {
        (Box::new(std::io::stdin()), 0)
    } else {
        let file = File::open(path).context("cannot open it; check the path")?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), size)
    };
    anyhow::ensure!(size <= MOST_BYTES, too_large);
    let mut bytes = Vec::with_capacity(size as usize + 1);
    source.take(MOST_BYTES + 1).read_to_end(&mut bytes).context("cannot read it; give the path of a file")?;
    anyhow::ensure!(bytes.len() as u64 <= MOST_BYTES, too_large);
    anyhow::ensure!(!bytes.starts_with(b"PK\x03\x04"), "it is a workbook or an archive; give a JSON or text file");
    let text = decode_text(bytes, encoding)?;
    anyhow::ensure!(!text.trim().is_empty(), "the file is empty; `sched example assembly-tree` prints a sample");
    Ok(text)
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}

fn family_of(format: Format) -> FamilyName {
    if format == Format::Talens { FamilyName::TwoStage } else { FamilyName::AssemblyTree }
}

fn identify_json(text: &str) -> Result<(Format, FamilyName), InputError> {
    let identity = json::identify(text)?;
    let name = |family: FamilyName| with_family!(family, P => <P as sched_core::Problem>::NAME);
    let families = || FamilyName::value_variants().iter().copied();
    match identity.problem {
        _ if identity.tasks.is_some() => Err(InputError::new("", "this is a schedule", "give its instance here")),
        Some(problem) => {
            families().find(|&family| name(family) == problem).map(|family| (Format::Json, family)).ok_or_else(|| {
                InputError::new(
                    "problem",
                    format!("unknown family `{problem}`"),
                    did_you_mean(&problem, families().map(name)),
                )
            })
        }
        None if identity.operationid.is_some() => Ok((Format::Bom, FamilyName::AssemblyTree)),
        None => {
            let remedy = format!("add one of {}", families().map(name).collect::<Vec<_>>().join(", "));
            Err(InputError::new("", "the field `problem` is missing", remedy))
        }
    }
}

/// The text formats are all bare numbers. One that reads whole wins; else the shape of the first lines decides whose
/// errors are shown.
fn identify_text(text: &str) -> Result<Format> {
    let mut words = Words::new(text);
    let mut line_length = || {
        let length = words.on_next_line();
        (0..length).try_for_each(|_| words.number("a number").map(drop)).map(|()| length)
    };
    let Ok(first @ 2..) = line_length() else {
        bail!(
            "line 1: this is neither JSON nor a known benchmark format; `sched example assembly-tree` prints a sample"
        );
    };
    let likeliest = match (first, line_length().unwrap_or(0)) {
        (2, 1) => Format::Talens,
        (3, 2) => Format::Dag,
        _ => Format::Fjsp,
    };
    let reads = |&format: &Format| with_family!(family_of(format), P => P::read(text, format).is_ok());
    // A job shop never has a line of one number there, so a faulty two-stage file is not tried as one.
    let mut candidates = [likeliest, Format::Fjsp, Format::Dag].into_iter().filter(|_| likeliest != Format::Talens);
    Ok(candidates.find(reads).unwrap_or(likeliest))
}
