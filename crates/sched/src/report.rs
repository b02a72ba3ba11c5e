//! A plan as people see it, and as each kind of file.

use std::fmt;

use sched_core::{Cell, Chart, Problem, Table};

use crate::{Error, FileKind, Plan};

/// The figures, tables and files of a plan. Each part is computed once, and only if it is asked for.
pub struct Report<'a> {
    plan: &'a Plan,
    inner: Box<dyn AnyReport + 'a>,
}

/// What the report of any family is made from.
pub(crate) struct Parts<'a>(&'a Plan);

impl<'a> Parts<'a> {
    pub(crate) fn report<P: Problem>(self, problem: &'a P) -> sched_report::Report<'a, P> {
        let Plan { instance, schedule, previous, kept, started, .. } = self.0;
        let notes = instance.notes().iter().map(|note| vec![Cell::from(note.as_str())]);
        let notes = (!instance.notes().is_empty()).then(|| Table::new("Notes", &["On reading the input"], notes));
        let report = sched_report::Report::new(problem, schedule, instance.title());
        let report = started.iter().copied().fold(report, sched_report::Report::started_at);
        let report = report.adding(instance.supply_tables(schedule.tasks())).noting(notes);
        previous.iter().fold(report, |report, previous| report.compared_with(previous, kept.as_ref()))
    }
}

/// [`sched_report::Report`], whatever its family.
pub(crate) trait AnyReport {
    fn figures(&self) -> Vec<(String, String)>;
    fn change(&self) -> Option<&str>;
    fn notes(&self) -> Option<&Table>;
    fn tables(&self) -> &[Table];
    fn chart(&self) -> &Chart;
    fn html(&self) -> String;
}

impl<P: Problem> AnyReport for sched_report::Report<'_, P> {
    fn figures(&self) -> Vec<(String, String)> {
        Self::figures(self)
    }

    fn change(&self) -> Option<&str> {
        Self::change(self)
    }

    fn notes(&self) -> Option<&Table> {
        Self::notes(self)
    }

    fn tables(&self) -> &[Table] {
        Self::tables(self)
    }

    fn chart(&self) -> &Chart {
        Self::chart(self)
    }

    fn html(&self) -> String {
        Self::html(self)
    }
}

impl<'a> Report<'a> {
    pub(crate) fn new(plan: &'a Plan) -> Self {
        Self { plan, inner: plan.instance.problem().report(Parts(plan)) }
    }

    /// Labels and values: the orders on time and late, the objective, what is proved, the busiest machines and the time.
    pub fn figures(&self) -> Vec<(String, String)> {
        self.inner.figures()
    }

    /// What moved since the previous plan and what that bought, in a sentence.
    pub fn change(&self) -> Option<&str> {
        self.inner.change()
    }

    /// The orders, why they are late, stock and purchases, and what moved: whichever of these the plan has.
    pub fn tables(&self) -> &[Table] {
        self.inner.tables()
    }

    /// The plan as a file of one of [`FileKind::PLANS`]. With no schedule, only JSON and HTML can say why.
    pub fn render(&self, kind: FileKind) -> Result<Vec<u8>, Error> {
        let schedule = self.plan.schedule();
        Ok(match (kind, schedule.reason()) {
            (FileKind::Json, _) => schedule.to_json().into(),
            (FileKind::Html, _) => self.inner.html().into(),
            (_, Some(reason)) => {
                return Err(Error::input("", format!("there is no schedule: {reason}"), "save it as .json or .html"));
            }
            (FileKind::Csv, _) => {
                sched_sheets::charted_plan_csv(schedule.tasks(), self.inner.chart(), self.tables()).into()
            }
            (FileKind::Xlsx, _) => self.workbook()?,
            (FileKind::Svg, _) => sched_report::svg(self.inner.chart(), self.plan.instance.title()).into(),
            _ => return Err(FileKind::refusal(FileKind::PLANS)),
        })
    }

    fn workbook(&self) -> Result<Vec<u8>, Error> {
        let (schedule, chart, mut tables) = (self.plan.schedule(), self.inner.chart(), self.tables().to_vec());
        tables.extend(sched_report::front_table(schedule));
        tables.push(sched_report::utilisation_table(chart));
        tables.extend(self.inner.notes().cloned());
        let figures = self.figures().into_iter().map(|(label, value)| vec![Cell::Text(label), Cell::Text(value)]);
        tables.insert(0, Table::new("Summary", &["Figure", "Value"], figures));
        Ok(sched_sheets::charted_plan_xlsx(schedule.tasks(), chart, &tables)?)
    }
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.figures()).finish()
    }
}
