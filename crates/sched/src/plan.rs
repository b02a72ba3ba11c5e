//! A schedule with its instance, and what it means.

use std::path::Path;
use std::time::Instant;

use sched_assembly_tree::{Instance as Tree, LateOrder};
use sched_core::{Changes, Chart, Clock, Completion, Objective, Schedule, Status, Task};
use sched_report::Load;

use crate::{Error, FileKind, Instance, Output, Report, StoredPlan};

/// A checked schedule, or the reason that there is none, together with its instance.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) instance: Instance,
    pub(crate) schedule: Schedule,
    pub(crate) previous: Option<Schedule>,
    /// The previous plan, mended without a search.
    pub(crate) kept: Option<Schedule>,
    pub(crate) notes: Vec<String>,
    pub(crate) started: Option<Instant>,
}

impl Plan {
    pub(crate) fn new(instance: Instance, schedule: Schedule) -> Self {
        Self { instance, schedule, previous: None, kept: None, notes: Vec::new(), started: None }
    }

    /// Its instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Its schedule, which also has the bound, the Pareto front, and the reason if there are no tasks.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// What is known about it.
    pub fn status(&self) -> Status {
        self.schedule.status()
    }

    /// Its objective values.
    pub fn objective(&self) -> &Objective {
        self.schedule.objective()
    }

    /// Its tasks; none if no schedule was found.
    pub fn tasks(&self) -> &[Task] {
        self.schedule.tasks()
    }

    /// The meaning of its times.
    pub fn clock(&self) -> Clock {
        self.instance.clock()
    }

    /// What the solve changed or chose, beyond its [instance's notes](Instance::notes).
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// When each order is ready, and by how much it is late.
    pub fn orders(&self) -> Vec<Completion> {
        self.instance.problem().completions(self.tasks())
    }

    /// Why an assembly tree's late orders are late, the latest first. Other families give no causes.
    pub fn why_late(&self) -> Vec<LateOrder> {
        self.instance.downcast::<Tree>().map(|tree| tree.why_late(&self.schedule, None)).unwrap_or_default()
    }

    /// How busy each machine and each kind of people or tools is, the fullest first.
    pub fn utilisation(&self) -> Vec<Load> {
        sched_report::loads(&self.chart())
    }

    /// What moved since the plan that an assembly tree was solved from.
    pub fn changes(&self) -> Option<Changes> {
        self.changes_since(self.previous.as_ref()?)
    }

    /// What moved since any other plan of an assembly tree.
    pub fn changes_since(&self, old: &Schedule) -> Option<Changes> {
        let old = self.schedule.reason().is_none().then(|| old.on_clock(self.clock()))?;
        self.instance.problem().compare(&old, &self.schedule)
    }

    /// The previous plan, and that plan mended without a search.
    #[doc(hidden)]
    pub fn compared_schedules(&self) -> [Option<&Schedule>; 2] {
        [self.previous.as_ref(), self.kept.as_ref()]
    }

    /// The plan of one point of its Pareto front, counting from 0.
    pub fn point(&self, index: usize) -> Option<Self> {
        Some(Self::new(self.instance.clone(), self.schedule.point(index)?))
    }

    /// What its Gantt chart shows.
    pub fn chart(&self) -> Chart {
        let mut chart = self.instance.problem().chart(self.tasks());
        chart.now = self.schedule.now();
        chart
    }

    /// Its figures and tables, and its files. Several files from one report share their work.
    pub fn report(&self) -> Report<'_> {
        Report::new(self)
    }

    /// Writes it as `.json`, `.csv`, `.xlsx`, `.svg` or `.html`. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let output = Output::new(path, FileKind::PLANS, self.instance.origin.path.as_deref())?;
        output.write_with(|kind| self.report().render(kind))
    }
}

impl From<&Plan> for StoredPlan {
    fn from(plan: &Plan) -> Self {
        plan.schedule.clone().into()
    }
}
