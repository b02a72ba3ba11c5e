//! The scenario on the board, the last one that was kept, and the steps that lead back.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::civil::DateTime;
use sched::{Dialect, Files, Moment, ReadOptions, StoredPlan, Workshop};

use crate::Settings;
use crate::refusal::Refusal;
use crate::scenario::{self, Facts, Scenario};
use crate::store::{History, Step, Store};
use crate::watch::Watch;

/// Each holds a whole plan, and all are written at every change.
const MOST_STEPS: usize = 12;

pub(crate) struct Session {
    reading: ReadOptions,
    /// What the command line gave, until a workbook has been opened with it.
    start: (Option<StoredPlan>, Option<Moment>),
    store: Store,
    watch: Option<Watch>,
    history: History,
    current: Option<Arc<Scenario>>,
    kept: Option<Arc<Scenario>>,
    /// Counts what the page must draw anew.
    pub(crate) revision: u64,
    /// Why the served file could not be opened, and its fingerprint then.
    pub(crate) faults: Option<(Refusal, String)>,
    /// Why the steps could not be stored.
    pub(crate) unsaved: Option<String>,
}

fn default_state(workbook: Option<&Path>) -> PathBuf {
    // Without its last separator, a folder's state lies beside it.
    let mut name = workbook.map_or("sched".into(), |path| path.components().as_path().to_owned()).into_os_string();
    name.push(".board.json");
    name.into()
}

fn present() -> Result<DateTime, Refusal> {
    Ok(Moment::parse_date("now", &Dialect::new())?)
}

impl Session {
    /// Also returns whether its plan is a first one, which wants a search.
    pub(crate) fn open(settings: &Settings) -> Result<(Self, bool), sched::Error> {
        let workbook = settings.workbook.as_deref();
        let mut watch = settings.workbook.clone().map(Watch::new);
        watch.as_mut().map(Watch::read).transpose()?;
        let state = settings.state.clone().unwrap_or_else(|| default_state(workbook));
        let (store, history) = Store::open(&state, workbook)?;
        let mut session = Self {
            reading: settings.reading.clone().command_line(|_| ()),
            start: (settings.previous.clone(), settings.now),
            store,
            watch,
            history,
            current: None,
            kept: None,
            revision: 0,
            faults: None,
            unsaved: None,
        };
        session.restore().map_err(|refusal| session.store.unusable(refusal.first()))?;
        let is_told_anew = settings.previous.is_some() || settings.now.is_some();
        let is_new = (session.current.is_none() || is_told_anew) && session.reload().unwrap_or(false);
        Ok((session, is_new))
    }

    pub(crate) fn state_path(&self) -> &Path {
        self.store.path()
    }

    pub(crate) fn current(&self) -> Result<Arc<Scenario>, Refusal> {
        self.current.clone().ok_or_else(|| Refusal::new("no workbook is open"))
    }

    /// The last scenario that was kept, if there are steps on trial after it.
    pub(crate) fn before(&self) -> Option<Arc<Scenario>> {
        self.kept.clone().filter(|_| self.history.kept + 1 < self.history.steps.len())
    }

    /// The labels of the steps on trial, and that of the step that can be undone.
    pub(crate) fn labels(&self) -> (Vec<&str>, Option<&str>) {
        let labels = || self.history.steps.iter().map(|step| step.label.as_str());
        (labels().skip(self.history.kept + 1).collect(), labels().skip(1).next_back())
    }

    /// The served file's fingerprint, if the board has not read that content.
    pub(crate) fn unread_file(&mut self) -> Option<String> {
        let found = self.watch.as_mut()?.fingerprint()?;
        let was_read = match (&self.faults, &self.current) {
            (Some((_, tried)), _) if tried == found => true,
            (_, Some(scenario)) => scenario.facts.fingerprint.as_ref().is_none_or(|read| read == found),
            (_, None) => false,
        };
        (!was_read).then(|| found.to_owned())
    }

    fn restore(&mut self) -> Result<(), Refusal> {
        let History { steps, kept, .. } = &self.history;
        let scenario = |step: &Step| step.scenario(&self.reading).map(Arc::new);
        self.current = steps.last().map(scenario).transpose()?;
        self.kept = if kept + 1 < steps.len() { Some(scenario(&steps[*kept])?) } else { self.current.clone() };
        Ok(())
    }

    fn publish(&mut self) {
        self.revision += 1;
        self.unsaved = self.store.save(&self.history).err().map(|error| error.to_string());
    }

    /// Puts a scenario on the board, on trial.
    pub(crate) fn push(&mut self, label: String, scenario: Scenario) -> Result<(), Refusal> {
        self.history.steps.push(Step::new(label, &scenario)?);
        if self.history.steps.len() > MOST_STEPS {
            // The oldest goes, unless it is the one that was kept.
            let label = self.history.steps.remove(usize::from(self.history.kept == 0)).label;
            if self.history.kept == 0 {
                self.history.steps[1].label.insert_str(0, &format!("{label}; "));
            }
            self.history.kept = self.history.kept.saturating_sub(1);
        }
        self.current = Some(Arc::new(scenario));
        self.kept = self.kept.take().or(self.current.clone());
        self.publish();
        Ok(())
    }

    /// Gives the last step a better plan.
    pub(crate) fn improve(&mut self, scenario: Arc<Scenario>) {
        self.history.steps.last_mut().into_iter().for_each(|step| step.set_plan(scenario.plan.schedule()));
        if self.before().is_none() {
            self.kept = Some(Arc::clone(&scenario));
        }
        self.current = Some(scenario);
        self.publish();
    }

    pub(crate) fn keep(&mut self) {
        (self.history.kept, self.kept) = (self.history.steps.len().saturating_sub(1), self.current.clone());
        if self.current.is_some() {
            self.publish();
        }
    }

    /// Takes back the last step, or all that are on trial.
    pub(crate) fn undo(&mut self, all_on_trial: bool) -> Result<(), Refusal> {
        let History { steps, kept, .. } = &mut self.history;
        let left = if all_on_trial { *kept + 1 } else { steps.len().saturating_sub(1) };
        if left == 0 || left >= steps.len() {
            return Err(Refusal::new("there is nothing to undo"));
        }
        let scenario = match &self.kept {
            Some(scenario) if left == *kept + 1 => Arc::clone(scenario),
            _ => Arc::new(steps[left - 1].scenario(&self.reading)?),
        };
        steps.truncate(left);
        if *kept >= left {
            (*kept, self.kept) = (left - 1, Some(Arc::clone(&scenario)));
        }
        self.current = Some(scenario);
        self.publish();
        Ok(())
    }

    /// Reads the served file, keeping the board's changes. Returns whether the plan is a first one.
    pub(crate) fn reload(&mut self) -> Result<bool, Refusal> {
        let (files, fingerprint) = self.watch.as_mut().ok_or_else(|| Refusal::new("no file is served"))?.read()?;
        let reloaded = self.reload_from(files, &fingerprint);
        self.faults = reloaded.as_ref().err().map(|refusal| (refusal.clone(), fingerprint));
        reloaded
    }

    fn reload_from(&mut self, files: Files, fingerprint: &str) -> Result<bool, Refusal> {
        let title = Path::new(files.name()).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let (workshop, (previous, now)) = (scenario::read(files, &self.reading)?, self.start.clone());
        let facts = Facts { fingerprint: Some(fingerprint.to_owned()), ..first_facts(title, &workshop)? };
        let own = self.current.clone().filter(|scenario| scenario.facts.fingerprint.is_some());
        let is_first = own.is_none() && previous.is_none();
        let (label, now) = (format!("Read {}", facts.title), stated_now(now, previous.as_ref())?);
        let scenario = match own {
            Some(own) if now.is_none() && previous.is_none() => own.reloaded(facts, workshop)?,
            Some(own) => {
                let own = own.reloaded(facts, workshop)?;
                let facts = Facts { now: now.or(own.facts.now), ..own.facts.clone() };
                Scenario::new(facts, own.workshop().clone(), previous.or(Some((&own.plan).into())), &self.reading)?
            }
            None => Scenario::new(Facts { now: now.or(facts.now), ..facts }, workshop, previous, &self.reading)?,
        };
        self.start = (None, None);
        self.push(label, scenario).map(|()| is_first)
    }

    /// Opens a workbook that the page sent, or with none the template. Undo leads back to what was there.
    pub(crate) fn open_other(&mut self, files: Option<Files>) -> Result<(), Refusal> {
        let (title, workshop) = match files {
            Some(files) => (files.name().to_owned(), scenario::read(files, &self.reading)?),
            None => (
                "template".to_owned(),
                Workshop::example().not_before(present()?.date().tomorrow().unwrap_or_default()),
            ),
        };
        let label = format!("Opened {title}");
        self.push(label, Scenario::new(first_facts(title, &workshop)?, workshop, None, &self.reading)?)?;
        self.faults = None;
        self.keep();
        Ok(())
    }
}

/// A workbook with reports from the floor can only be replanned: at the present, or at its last report if that is later.
fn first_facts(title: String, workshop: &Workshop) -> Result<Facts, Refusal> {
    let present = present()?;
    let now = workshop.last_report().map(|last| last.max(present));
    Ok(Facts { title, notes: workshop.notes().to_vec(), now, ..Facts::default() })
}

/// The moment that the command line gave, or else that at which its plan was replanned.
fn stated_now(now: Option<Moment>, previous: Option<&StoredPlan>) -> Result<Option<DateTime>, Refusal> {
    match now {
        Some(Moment::Date(date)) => Ok(Some(date)),
        Some(_) => Err(Refusal::new("--now must be a date here")),
        None => Ok(previous.map(StoredPlan::schedule).and_then(|plan| plan.clock().exact_date(plan.now()?))),
    }
}
