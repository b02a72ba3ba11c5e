//! An instance's file: telling what it is, and making an instance of it.

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use sched_core::InputError;
use sched_core::toolkit::{Words, did_you_mean, json};
use sched_sheets::Workshop;

use crate::arguments::Input;
use crate::dates::{self, Reach};
use crate::family::{Family, FamilyName, with_family};
use crate::files::{self, Content, is_json};
use crate::terminal;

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

enum Stated {
    Text(Format, String),
    Workshop(Box<Workshop>),
}

/// An instance as its file states it, and its family.
pub(crate) struct Source {
    pub(crate) family: FamilyName,
    stated: Stated,
}

fn tell_notes(notes: &[String]) {
    notes.iter().for_each(|note| terminal::tell(&format!("note: {note}")));
}

impl Source {
    pub(crate) fn open(input: &Input) -> Result<Self> {
        let open = || -> Result<Self> {
            let text = match files::read(&input.file, &input.conventions)? {
                Content::Text(text) => text,
                Content::Book(_) if input.format.is_some() => bail!("it is a workbook; leave out --format"),
                Content::Book(book) if book.is_plain() => {
                    sched_sheets::instance_json(&book, &input.conventions.dialect())?
                }
                Content::Book(book) => {
                    let workshop = Workshop::read(&book, &input.conventions.dialect())?;
                    tell_notes(workshop.notes());
                    return Ok(Self { family: FamilyName::AssemblyTree, stated: Stated::Workshop(workshop.into()) });
                }
            };
            let (format, family) = match input.format {
                None | Some(Format::Json) if is_json(&text) => identify_json(&text)?,
                Some(Format::Json) => bail!("it does not start with `{{`; leave out --format, or give another"),
                Some(format) => (format, family_of(format)),
                None => identify_text(&text).map(|format| (format, family_of(format)))?,
            };
            Ok(Self { family, stated: Stated::Text(format, text) })
        };
        open().with_context(|| input.file.display().to_string())
    }

    pub(crate) fn workshop(&self) -> Option<&Workshop> {
        if let Stated::Workshop(workshop) = &self.stated { Some(workshop) } else { None }
    }

    pub(crate) fn into_instance<P: Family>(self, input: &Input, reach: Reach<'_>) -> Result<P> {
        let start = input.start.as_ref().map(|text| dates::date("--start", text, &input.conventions)).transpose()?;
        let read = || -> Result<P> {
            match self.stated {
                Stated::Text(format, text) => start.into_iter().try_fold(P::read(&text, format)?, P::starting),
                Stated::Workshop(workshop) => {
                    let start = start.unwrap_or_else(|| reach.start(workshop.first_release()));
                    P::of_tree(workshop.instance(start, reach.busy_until(start))?)
                }
            }
        };
        let instance = read().with_context(|| input.file.display().to_string())?;
        let has_dates = reach.plan.is_some_and(|plan| plan.start().is_some());
        ensure!(
            !has_dates || instance.clock().start().is_some(),
            "the plan has dates, and the instance has none; give --start"
        );
        tell_notes(instance.notes());
        tracing::info!("read {}", instance.describe());
        input.variant.into_iter().try_fold(instance, P::varied)
    }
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
