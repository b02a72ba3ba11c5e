//! An instance's file: telling what it is, and making an instance of it.

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use sched_assembly_tree::Instance as Tree;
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
    /// The job shops of OR-Library and JSPLib: a line of machine and time pairs for each job
    Jsp,
    /// Taillard's job shops: a matrix of times, then one of machines
    Taillard,
}

enum Stated {
    Text(Format, String),
    /// Recognising a job shop takes reading it, and once is enough.
    JobShop(Box<Tree>),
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
                None if opens_like_talens(&text) => (Format::Talens, FamilyName::TwoStage),
                None => {
                    let (shop, notes) = Tree::from_job_shop(&text)?;
                    tell_notes(&notes);
                    return Ok(Self { family: FamilyName::AssemblyTree, stated: Stated::JobShop(shop.into()) });
                }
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
                Stated::JobShop(shop) => start.into_iter().try_fold(P::of_tree(*shop)?, P::starting),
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

/// A line of two numbers, then a line of one. No job shop opens so, and a faulty two-stage file is not tried as one.
fn opens_like_talens(text: &str) -> bool {
    let mut words = Words::new(text);
    [2, 1].into_iter().all(|length| words.on_next_line() == length && (0..length).all(|_| words.number("").is_ok()))
}
