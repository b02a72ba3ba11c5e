//! A workbook with the board's changes, and a plan for it.

use std::time::Duration;

use jiff::civil::DateTime;
use sched::assembly_tree::Instance as Tree;
use sched::{Files, Plan, ReadOptions, SolveOptions, Source, StoredPlan, Workshop};
use serde::{Deserialize, Serialize};

use crate::change::{Change, shown};
use crate::refusal::Refusal;

/// Where mending alone keeps not every pin, a search has this long to.
const REPAIR_TIME: Duration = Duration::from_millis(200);
const FIRST_REPAIR_TIME: Duration = Duration::from_secs(2);
/// The search for a delivery date, which the planner waits for.
const QUOTING_TIME: Duration = Duration::from_millis(1500);
/// An urgent enquiry weighs this many times the most urgent order; another weighs so little that it delays none.
const URGENCY: f64 = 10.0;
const YIELDING_PRIORITY: f64 = 0.001;

/// What a scenario has beside its workbook and its plan.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Facts {
    pub(crate) title: String,
    /// Of the served file as it was read; `None` for a workbook from elsewhere.
    pub(crate) fingerprint: Option<String>,
    /// On reading the file, with its cells.
    pub(crate) notes: Vec<String>,
    /// Since the file was read.
    pub(crate) changes: Vec<Change>,
    pub(crate) now: Option<DateTime>,
}

#[derive(Clone)]
pub(crate) struct Scenario {
    pub(crate) facts: Facts,
    pub(crate) plan: Plan,
    reading: ReadOptions,
}

/// A planner's workbook; any other file is refused.
pub(crate) fn read(files: Files, reading: &ReadOptions) -> Result<Workshop, Refusal> {
    let refusal =
        "this is no planner's workbook, which has the sheets Orders and Routings; `sched solve` plans other files";
    Source::from_files(files, reading)?.workshop().cloned().ok_or_else(|| Refusal::new(refusal))
}

impl Scenario {
    /// With `previous` mended to fit the workbook, or else with a first plan.
    pub(crate) fn new(
        facts: Facts,
        workshop: Workshop,
        previous: Option<StoredPlan>,
        reading: &ReadOptions,
    ) -> Result<Self, Refusal> {
        let source = Source::from_workshop(&facts.title, workshop, reading);
        let repair_time = if previous.is_some() { REPAIR_TIME } else { FIRST_REPAIR_TIME };
        let options = previous.into_iter().fold(SolveOptions::new(), SolveOptions::previous);
        let options = facts.now.into_iter().fold(options, SolveOptions::now);
        let mut plan = source.solve(&options.clone().iterations(0))?;
        if plan.status() == sched::Status::Unknown {
            plan = source.solve(&options.time_limit(repair_time))?;
        }
        match plan.schedule().reason() {
            Some(reason) => Err(Refusal::new(reason)),
            None => Ok(Self { facts, plan, reading: reading.clone() }),
        }
    }

    /// With a plan that was made for this very workbook, which stays as it is.
    pub(crate) fn restore(
        facts: Facts,
        workshop: Workshop,
        plan: StoredPlan,
        reading: &ReadOptions,
    ) -> Result<Self, Refusal> {
        match Source::from_workshop(&facts.title, workshop.clone(), reading).check(plan.clone(), None) {
            Ok(plan) => Ok(Self { facts, plan, reading: reading.clone() }),
            Err(_) => Self::new(facts, workshop, Some(plan), reading),
        }
    }

    pub(crate) fn workshop(&self) -> &Workshop {
        self.plan.instance().workshop().expect("every plan here is made from a workbook")
    }

    pub(crate) fn tree(&self) -> &Tree {
        self.plan.instance().downcast().expect("a workbook is an assembly tree")
    }

    /// The moment before which nothing can start.
    pub(crate) fn earliest(&self) -> DateTime {
        self.facts.now.or(self.plan.clock().start()).unwrap_or_default()
    }

    /// With these changes, and the plan mended to fit them.
    pub(crate) fn changed(&self, changes: &[Change]) -> Result<Self, Refusal> {
        let mut facts = self.facts.clone();
        for change in changes {
            self.refuse_in_vain(change)?;
            if let Change::Now { now } = change {
                facts.now = *now;
            }
        }
        facts.changes.extend_from_slice(changes);
        let edited = edited(self.workshop(), changes);
        let changed = edited.and_then(|edited| Self::new(facts, edited, Some((&self.plan).into()), &self.reading));
        changed.map_err(Refusal::without_cells)
    }

    /// Refuses a change that the workbook would take, but with another meaning or with none.
    fn refuse_in_vain(&self, change: &Change) -> Result<(), Refusal> {
        let has_started = |id: &str| {
            self.plan.tasks().iter().any(|task| task.id == id && Some(task.start) < self.plan.schedule().now())
        };
        let refusal = match change {
            Change::Pin { operation, .. } if has_started(operation) => {
                format!("`{operation}` has started; if it went otherwise, report its progress")
            }
            Change::Pin { start: Some(start), .. } if *start < self.earliest() => {
                format!("nothing can start before {}", shown(&self.earliest()))
            }
            Change::Overtime { machines, .. } if machines.is_empty() => "choose at least one machine".into(),
            Change::Overtime { .. } if self.tree().horizon().is_none() => {
                "this plant has no shifts, so it is always open".into()
            }
            Change::NewOrder { order, .. } if has_order(self.workshop(), order) => {
                format!("there is an order `{order}` already; give the new one another name")
            }
            Change::Now { now: None } if !self.tree().progress().is_empty() => {
                "the floor has reported progress, so the plan needs a moment of replanning".into()
            }
            _ => return Ok(()),
        };
        Err(Refusal::new(refusal))
    }

    /// After a search from its plan. A steady one moves an operation only where that makes orders less late.
    pub(crate) fn searched(&self, options: SolveOptions, is_steady: bool) -> Result<Self, Refusal> {
        let now = self.facts.now.or(is_steady.then(|| self.earliest()));
        let options = now.into_iter().fold(options.previous(&self.plan).reoptimise(!is_steady), SolveOptions::now);
        let plan = self.plan.instance().solve(&options)?;
        match plan.schedule().reason() {
            Some(_) => Ok(self.clone()),
            // Only a replan can be steady, but this plan is not to say that it was replanned.
            None if now != self.facts.now => {
                Self::new(self.facts.clone(), self.workshop().clone(), Some((&plan).into()), &self.reading)
            }
            None => Ok(Self { plan, ..self.clone() }),
        }
    }

    /// With a new order that ends as soon as it can, and is due on that day; and that end.
    pub(crate) fn quoted(
        &self,
        order: &str,
        product: &str,
        quantity: f64,
        is_urgent: bool,
    ) -> Result<(Self, DateTime), Refusal> {
        let highest =
            self.tree().operations().iter().map(|operation| operation.get_weight().to_f64()).fold(1.0, f64::max);
        let new =
            |due, priority| Change::NewOrder { order: order.into(), product: product.into(), quantity, due, priority };
        let [asked, promised] = if is_urgent { [URGENCY * highest; 2] } else { [YIELDING_PRIORITY, 1.0] };
        let overdue = self.earliest().date().yesterday().unwrap_or_default();
        let tried =
            self.changed(&[new(overdue, asked)])?.searched(SolveOptions::new().time_limit(QUOTING_TIME), true)?;
        let lines = tried.plan.orders().into_iter().filter(|line| is_same(&line.order, order));
        let end = lines.filter_map(|line| tried.plan.clock().date(line.end?)).max().unwrap_or(self.earliest());
        let (change, mut facts) = (new(end.date(), promised), self.facts.clone());
        let workshop = self.workshop().edited(&change.edits())?;
        facts.changes.push(change);
        Ok((Self::new(facts, workshop, Some((&tried.plan).into()), &self.reading)?, end))
    }

    /// With the file's new content, and each of the board's changes that still fits it.
    pub(crate) fn reloaded(&self, mut facts: Facts, workshop: Workshop) -> Result<Self, Refusal> {
        facts.now = self.facts.now.or(facts.now);
        let previous = || Some(StoredPlan::from(&self.plan));
        let is_needed = |change: &&Change| match change {
            Change::NewOrder { order, .. } => !has_order(&workshop, order),
            _ => true,
        };
        let changes: Vec<Change> = self.facts.changes.iter().filter(is_needed).cloned().collect();
        let with = |changes: &[Change], facts: &Facts| {
            let edited = edited(&workshop, changes)?;
            Self::new(Facts { changes: changes.to_vec(), ..facts.clone() }, edited, previous(), &self.reading)
        };
        if let Ok(whole) = with(&changes, &facts) {
            return Ok(whole);
        }
        // The file alone comes first, so that its own faults keep their cells.
        let mut scenario = Self::new(facts.clone(), workshop.clone(), previous(), &self.reading)?;
        for change in changes {
            match with(&[&scenario.facts.changes[..], std::slice::from_ref(&change)].concat(), &scenario.facts) {
                Ok(next) => scenario = next,
                Err(refusal) => {
                    scenario.facts.notes.push(format!(
                        "No longer applied: {}, since {}",
                        change.describe(),
                        refusal.first()
                    ));
                }
            }
        }
        Ok(scenario)
    }
}

fn edited(workshop: &Workshop, changes: &[Change]) -> Result<Workshop, Refusal> {
    Ok(workshop.edited(&Vec::from_iter(changes.iter().flat_map(Change::edits)))?)
}

fn has_order(workshop: &Workshop, name: &str) -> bool {
    workshop.order_names().any(|own| is_same(own, name))
}

/// Letter case and outer spaces do not count.
fn is_same(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}
