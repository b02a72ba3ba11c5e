//! An instance as its file states it: telling what it is, and making an instance of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use sched_assembly_tree::{Instance as Tree, Variant};
use sched_core::toolkit::{Words, json};
use sched_core::{InputError, Table};
use sched_sheets::{Book, Explosion, Period, Workshop};

use crate::files::Content;
use crate::moment::Coverage;
use crate::{Error, Family, Files, Format, Instance, ReadOptions};

#[derive(Clone, Debug)]
enum Stated {
    Instance(Instance),
    Workshop(Arc<Workshop>),
}

/// A file that has been read. A planner's workbook is not yet exploded, since its start, purchases and calendars depend
/// on the plan that it is solved from or checked against.
#[derive(Clone, Debug)]
pub struct Source {
    stated: Stated,
    origin: Origin,
}

/// Where an instance came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub(crate) name: String,
    /// The file, which no output may overwrite.
    pub(crate) path: Option<PathBuf>,
    pub(crate) options: ReadOptions,
    pub(crate) notes: Vec<String>,
}

impl Origin {
    fn new(name: &str, options: &ReadOptions) -> Self {
        // One workbook has one start, however long the program runs.
        Self { name: name.to_owned(), options: options.clone().today(options.present()), ..Self::default() }
    }

    fn note(&mut self, notes: &[String]) {
        self.notes.extend(notes.iter().map(|note| self.options.tell(note)));
    }
}

impl Source {
    /// Reads a file or a folder; `-` is standard input.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        Ok(Self::from_files(Files::read(&path)?, options)?.protecting(path))
    }

    /// The same, refusing to save anything over this file.
    #[doc(hidden)]
    pub fn protecting(mut self, path: impl AsRef<Path>) -> Self {
        self.origin.path = path.as_ref().canonicalize().ok();
        if let Stated::Instance(instance) = &mut self.stated {
            Arc::make_mut(&mut instance.origin).path.clone_from(&self.origin.path);
        }
        self
    }

    /// Reads files that are in memory.
    pub fn from_files(files: Files, options: &ReadOptions) -> Result<Self, Error> {
        let name = files.name.clone();
        match files.into_content(&options.dialect).map_err(|error| error.in_file(&name))? {
            Content::Book(book) => Self::from_book(&name, &book, options),
            Content::Text(text) => {
                let read = read_text(&text, options.format).map_err(|error| Error::from(error).in_file(&name))?;
                Self::of_instance(&name, read, options)
            }
        }
    }

    /// Reads the sheets of a workbook. Its name is for messages and titles.
    pub fn from_book(name: &str, book: &Book, options: &ReadOptions) -> Result<Self, Error> {
        let in_file = |error: InputError| Error::from(error).in_file(name);
        if options.format.is_some() {
            return Err(in_file(InputError::new("", "it is a workbook", "leave out --format")));
        }
        if !book.is_plain() {
            return Ok(Self::from_workshop(name, Workshop::read(book, &options.dialect).map_err(in_file)?, options));
        }
        let (text, notes) = sched_sheets::instance_json_with_notes(book, &options.dialect).map_err(in_file)?;
        Self::of_instance(name, (read_json(&text).map_err(in_file)?, notes), options)
    }

    /// Takes a planner's workbook that is already read, or edited.
    pub fn from_workshop(name: &str, workshop: Workshop, options: &ReadOptions) -> Self {
        let mut origin = Origin::new(name, options);
        origin.note(workshop.notes());
        Self { stated: Stated::Workshop(Arc::new(workshop)), origin }
    }

    fn of_instance(
        name: &str,
        (instance, notes): (Instance, Vec<String>),
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let mut origin = Origin::new(name, options);
        origin.note(&notes);
        let instance = options.start.into_iter().try_fold(instance, Instance::starting_at);
        let instance = finish(instance.map_err(|error| error.in_file(name))?, origin.clone())?;
        Ok(Self { stated: Stated::Instance(instance), origin })
    }

    /// The planner's workbook, if it is one.
    pub fn workshop(&self) -> Option<&Workshop> {
        if let Stated::Workshop(workshop) = &self.stated { Some(workshop) } else { None }
    }

    /// For a planner's workbook, what was understood: its columns, the tree of an order (by default the first) and the
    /// machines' load. Other files have no such tables.
    pub fn overview(&self, order: Option<&str>) -> Result<Vec<Table>, Error> {
        let options = &self.origin.options;
        match self.workshop() {
            Some(workshop) => {
                let start = options.start.or(workshop.first_moment()).unwrap_or_else(|| options.present());
                workshop.overview(start, order).map_err(|error| Error::from(error).in_file(&self.origin.name))
            }
            None if order.is_some() => Err(Error::input("", "--order is for a planner's workbook", "leave it out")),
            None => Ok(Vec::new()),
        }
    }

    pub(crate) fn varied(&self, variant: Variant) -> Self {
        let options = self.origin.options.clone().variant(variant);
        Self { stated: self.stated.clone(), origin: Origin { options, ..self.origin.clone() } }
    }

    /// The instance, for a first plan.
    pub fn instance(&self) -> Result<Instance, Error> {
        self.instance_for(Coverage::default())
    }

    pub(crate) fn instance_for(&self, coverage: Coverage<'_>) -> Result<Instance, Error> {
        let workshop = match &self.stated {
            Stated::Instance(instance) => return Ok(instance.clone()),
            Stated::Workshop(workshop) => workshop,
        };
        let mut origin = self.origin.clone();
        let (tree, explosion) =
            explode(workshop, coverage, &mut origin).map_err(|error| Error::from(error).in_file(&origin.name))?;
        Ok(finish(tree.into(), origin)?.exploded_from(self.clone(), explosion))
    }
}

fn finish(instance: Instance, mut origin: Origin) -> Result<Instance, Error> {
    origin.note(instance.problem().notes());
    tracing::info!("read {}", instance.describe());
    Ok(origin.options.variant.into_iter().try_fold(instance, Instance::with_variant)?.with_origin(origin))
}

fn explode(workshop: &Workshop, coverage: Coverage<'_>, origin: &mut Origin) -> Result<(Tree, Explosion), InputError> {
    let (release, stated_start, present) = (workshop.first_moment(), origin.options.start, origin.options.present());
    let start = stated_start.or(coverage.start(release)).unwrap_or(present);
    if stated_start.is_none() && coverage.plan.is_none() && coverage.now.is_none() && start.date() < present.date() {
        let start = start.strftime("%F %R");
        origin.note(&[format!(
            "the plan starts in the past, at the earliest release, {start}; give --start now, or a date"
        )]);
    }
    let is_guessed = stated_start.is_none() && release.is_none_or(|release| start < release);
    let period = Period::new(start).busy_until(coverage.busy_until(start)).now(coverage.now(start)).plan(coverage.plan);
    let exploded = workshop.explode(&period.start_is_guessed(is_guessed).just_in_time(coverage.is_just_in_time))?;
    origin.note(exploded.1.notes());
    Ok(exploded)
}

/// The instance, and notes on how it was read.
fn read_text(text: &str, format: Option<Format>) -> Result<(Instance, Vec<String>), InputError> {
    let instance = match format {
        None | Some(Format::Json) if text.trim_start().starts_with(['{', '[']) => read_json(text)?,
        Some(Format::Json) => {
            return Err(InputError::new("", "it does not start with `{`", "leave out --format, or give another"));
        }
        None if !opens_like_talens(text) => return Tree::from_job_shop(text).map(|(shop, notes)| (shop.into(), notes)),
        None | Some(Format::Talens) => sched_two_stage::Instance::from_talens(text)?.into(),
        Some(Format::Bom) => Tree::from_bom(text)?.into(),
        Some(Format::Fjsp) => Tree::from_fjsp(text)?.into(),
        Some(Format::Dag) => Tree::from_dag(text)?.into(),
        Some(Format::Jsp) => Tree::from_jsp(text)?.into(),
        Some(Format::Taillard) => Tree::from_taillard(text)?.into(),
    };
    Ok((instance, Vec::new()))
}

pub(crate) fn read_json(text: &str) -> Result<Instance, InputError> {
    let identity = json::identify(text)?;
    match identity.problem {
        _ if identity.tasks.is_some() => Err(InputError::new("", "this is a schedule", "give its instance here")),
        Some(problem) => problem.parse::<Family>()?.read_json(text),
        None if identity.operationid.is_some() => Ok(Tree::from_bom(text)?.into()),
        None => {
            let names: Vec<&str> = Family::ALL.iter().map(|family| family.name()).collect();
            Err(InputError::new("", "the field `problem` is missing", format!("add one of {}", names.join(", "))))
        }
    }
}

/// A line of two numbers, then a line of one. No job shop opens so, and a faulty two-stage file is not tried as one.
fn opens_like_talens(text: &str) -> bool {
    let mut words = Words::new(text);
    [2, 1].into_iter().all(|length| words.on_next_line() == length && (0..length).all(|_| words.number("").is_ok()))
}
