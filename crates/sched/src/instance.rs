//! An instance of any family.

use std::any::Any;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use jiff::civil::DateTime;
use sched_assembly_tree::{Instance as Tree, Variant};
use sched_core::{Clock, Objective, Problem, Table, Task, Violation};
use sched_milp::{Milp, Model};
use sched_sheets::{Explosion, Workshop};

use crate::moment::Coverage;
use crate::problem::AnyProblem;
use crate::source::{Origin, read_json};
use crate::{Error, Family, FileKind, Output, Source};

/// A valid instance of any family. Each family's own `Instance` converts into one, and a clone is cheap.
#[derive(Clone)]
pub struct Instance {
    family: Family,
    problem: Arc<dyn AnyProblem>,
    pub(crate) origin: Arc<Origin>,
    workbook: Option<Arc<(Source, Explosion)>>,
}

impl<P: Milp> From<P> for Instance {
    fn from(problem: P) -> Self {
        let family = P::NAME.parse().expect("only the families implement the trait");
        let origin = Origin { notes: Problem::notes(&problem).to_vec(), ..Origin::default() };
        Self { family, problem: Arc::new(problem), origin: Arc::new(origin), workbook: None }
    }
}

impl Instance {
    /// Reads the JSON of any family.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Ok(read_json(text)?)
    }

    /// Its family.
    pub fn family(&self) -> Family {
        self.family
    }

    /// It as its family's own type, which has getters for all that it states; `None` if it is of another family.
    pub fn downcast<P: Problem>(&self) -> Option<&P> {
        (self.problem.as_ref() as &dyn Any).downcast_ref()
    }

    /// The planner's workbook that it was exploded from.
    pub fn workshop(&self) -> Option<&Workshop> {
        self.workbook.as_ref()?.0.workshop()
    }

    /// Its own name, or else that of its file, or else that of its family.
    pub fn title(&self) -> &str {
        let file = Path::new(&self.origin.name).file_name().and_then(|name| name.to_str()).unwrap_or(&self.origin.name);
        self.problem.name().unwrap_or(if file.is_empty() { self.family.name() } else { file })
    }

    /// Its size in words.
    pub fn describe(&self) -> String {
        self.problem.describe()
    }

    /// What reading assumed, changed or left out, for the user to know.
    pub fn notes(&self) -> &[String] {
        &self.origin.notes
    }

    /// The meaning of its times.
    pub fn clock(&self) -> Clock {
        self.problem.clock()
    }

    /// The same assembly tree under other rules.
    pub fn with_variant(self, variant: Variant) -> Result<Self, Error> {
        let varied = self.tree("--variant sets the rules of an assembly tree")?.clone().with_variant(variant)?;
        let workbook = self.workbook.as_deref().map(|(source, explosion)| (source.varied(variant), explosion.clone()));
        Ok(Self { problem: Arc::new(varied), workbook: workbook.map(Arc::new), ..self })
    }

    /// The objective of these tasks, or every rule that they break. [`check`](Self::check) takes a whole plan.
    pub fn check_tasks(&self, tasks: &[Task]) -> Result<Objective, Vec<Violation>> {
        self.problem.check_tasks(tasks, None)
    }

    /// Its instance file.
    pub fn to_json(&self) -> String {
        self.problem.to_json()
    }

    /// Its MILP, which needs no HiGHS.
    pub fn model(&self) -> Result<Model, Error> {
        Ok(self.problem.model()?)
    }

    /// The kinds of file that state it. Its MILP is [`FileKind::MODELS`].
    pub fn file_kinds(&self) -> &'static [FileKind] {
        &[FileKind::Json, FileKind::Xlsx, FileKind::Talens][..if self.family == Family::TwoStage { 3 } else { 2 }]
    }

    /// It as a file of one of its [`file_kinds`](Self::file_kinds), or its MILP. A workbook has the family's plain
    /// layout; a planner's is written by its [`workshop`](Self::workshop).
    pub fn render(&self, kind: FileKind) -> Result<Vec<u8>, Error> {
        Ok(match (kind, self.downcast::<sched_two_stage::Instance>()) {
            (FileKind::Json, _) => self.to_json().into(),
            (FileKind::Xlsx, _) => self.problem.to_xlsx()?,
            (FileKind::Lp, _) => self.model()?.to_lp().into(),
            (FileKind::Mps, _) => self.model()?.to_mps().into(),
            (FileKind::Talens, Some(two_stage)) => two_stage.to_talens().into(),
            _ => return Err(FileKind::refusal(&[self.file_kinds(), FileKind::MODELS].concat())),
        })
    }

    /// Writes it as `.json` or `.xlsx`, or its MILP as `.lp` or `.mps`. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let output = Output::new(path, &[self.file_kinds(), FileKind::MODELS].concat(), self.origin.path.as_deref())?;
        output.write_with(|kind| self.render(kind))
    }

    pub(crate) fn problem(&self) -> &dyn AnyProblem {
        self.problem.as_ref()
    }

    /// `purpose` says what needs it to be a tree.
    fn tree(&self, purpose: &str) -> Result<&Tree, Error> {
        self.downcast()
            .ok_or_else(|| Error::input("", format!("{purpose}, and this is {}", self.family), "leave it out"))
    }

    pub(crate) fn starting_at(self, start: DateTime) -> Result<Self, Error> {
        Ok(self.tree("--start gives an assembly tree dates")?.to_builder().start(start).build()?.into())
    }

    pub(crate) fn with_origin(self, origin: Origin) -> Self {
        Self { origin: Arc::new(origin), ..self }
    }

    pub(crate) fn exploded_from(self, source: Source, explosion: Explosion) -> Self {
        Self { workbook: Some(Arc::new((source, explosion))), ..self }
    }

    /// A workbook is exploded anew for an old plan or a moment of replanning.
    pub(crate) fn covering(&self, coverage: Coverage<'_>) -> Result<Self, Error> {
        match &self.workbook {
            Some(workbook) if !coverage.is_plain() => workbook.0.instance_for(coverage),
            _ => Ok(self.clone()),
        }
    }

    /// The stock that these tasks use, and what to buy for them.
    pub(crate) fn supply_tables(&self, tasks: &[Task]) -> Vec<Table> {
        self.workbook.as_ref().map(|workbook| workbook.1.tables(tasks)).unwrap_or_default()
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instance({}: {})", self.family, self.describe())
    }
}
