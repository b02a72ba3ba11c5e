//! An instance's file: telling what it is, and making an instance of it.

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use jiff::civil::DateTime;
use sched_assembly_tree::Instance as Tree;
use sched_core::toolkit::{Words, did_you_mean, json};
use sched_core::{Cell, InputError, Table, Task};
use sched_sheets::{Explosion, Period, Workshop};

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
    notes: Vec<String>,
}

/// What reading found beside the instance, for its reports.
#[derive(Default)]
pub(crate) struct Findings {
    notes: Vec<String>,
    explosion: Explosion,
}

impl Findings {
    /// The stock that these tasks use, and what to buy for them.
    pub(crate) fn tables(&self, tasks: &[Task]) -> Vec<Table> {
        self.explosion.tables(tasks)
    }

    pub(crate) fn notes(&self) -> Option<Table> {
        let rows = self.notes.iter().map(|note| vec![Cell::from(note.as_str())]);
        (!self.notes.is_empty()).then(|| Table::new("Notes", &["On reading the input"], rows))
    }
}

pub(crate) fn stated_start(input: &Input) -> Result<Option<DateTime>> {
    input.start.as_ref().map(|text| dates::date("--start", text, &input.conventions)).transpose()
}

fn explode(
    workshop: &Workshop,
    stated_start: Option<DateTime>,
    reach: Reach<'_>,
    findings: &mut Findings,
) -> Result<Tree> {
    let (release, told) = (workshop.first_moment(), findings.notes.len());
    let start = stated_start.unwrap_or_else(|| reach.start(release));
    if stated_start.is_none()
        && reach.plan.is_none()
        && reach.now.is_none()
        && start.date() < dates::this_minute().date()
    {
        let start = start.strftime("%F %R");
        findings.notes.push(format!(
            "the plan starts in the past, at the earliest release, {start}; give --start now, or a date"
        ));
    }
    let is_guessed = stated_start.is_none() && release.is_none_or(|release| start < release);
    let period = Period::new(start).busy_until(reach.busy_until(start)).now(reach.now(start)).plan(reach.plan);
    let exploded = workshop.explode(&period.start_is_guessed(is_guessed).just_in_time(reach.is_just_in_time));
    findings.notes.extend(exploded.iter().flat_map(|(_, explosion)| explosion.notes()).cloned());
    tell_notes(&findings.notes[told..]);
    let (tree, explosion) = exploded?;
    findings.explosion = explosion;
    Ok(tree)
}

fn tell_notes(notes: &[String]) {
    notes.iter().for_each(|note| terminal::tell(&format!("note: {note}")));
}

impl Source {
    pub(crate) fn open(input: &Input) -> Result<Self> {
        let open = || -> Result<Self> {
            let (text, notes) = match files::read(&input.file, &input.conventions)? {
                Content::Text(text) => (text, Vec::new()),
                Content::Book(_) if input.format.is_some() => bail!("it is a workbook; leave out --format"),
                Content::Book(book) if book.is_plain() => {
                    sched_sheets::instance_json_with_notes(&book, &input.conventions.dialect())?
                }
                Content::Book(book) => {
                    let workshop = Workshop::read(&book, &input.conventions.dialect())?;
                    let notes = workshop.notes().to_vec();
                    return Ok(Self {
                        family: FamilyName::AssemblyTree,
                        stated: Stated::Workshop(workshop.into()),
                        notes,
                    });
                }
            };
            let (format, family) = match input.format {
                None | Some(Format::Json) if is_json(&text) => identify_json(&text)?,
                Some(Format::Json) => bail!("it does not start with `{{`; leave out --format, or give another"),
                Some(format) => (format, family_of(format)),
                None if opens_like_talens(&text) => (Format::Talens, FamilyName::TwoStage),
                None => {
                    let (shop, notes) = Tree::from_job_shop(&text)?;
                    return Ok(Self { family: FamilyName::AssemblyTree, stated: Stated::JobShop(shop.into()), notes });
                }
            };
            Ok(Self { family, stated: Stated::Text(format, text), notes })
        };
        open().inspect(|source| tell_notes(&source.notes)).with_context(|| input.file.display().to_string())
    }

    pub(crate) fn workshop(&self) -> Option<&Workshop> {
        if let Stated::Workshop(workshop) = &self.stated { Some(workshop) } else { None }
    }

    pub(crate) fn into_instance<P: Family>(self, input: &Input, reach: Reach<'_>) -> Result<P> {
        self.into_instance_and_findings(input, reach).map(|read| read.0)
    }

    pub(crate) fn into_instance_and_findings<P: Family>(
        self,
        input: &Input,
        reach: Reach<'_>,
    ) -> Result<(P, Findings)> {
        let (start, mut findings) = (stated_start(input)?, Findings { notes: self.notes, ..Findings::default() });
        let read = || -> Result<P> {
            match self.stated {
                Stated::Text(format, text) => start.into_iter().try_fold(P::read(&text, format)?, P::starting),
                Stated::JobShop(shop) => start.into_iter().try_fold(P::of_tree(*shop)?, P::starting),
                Stated::Workshop(workshop) => P::of_tree(explode(&workshop, start, reach, &mut findings)?),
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
        findings.notes.extend_from_slice(instance.notes());
        Ok((input.variant.into_iter().try_fold(instance, P::varied)?, findings))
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
