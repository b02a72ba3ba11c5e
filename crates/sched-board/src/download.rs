//! The files that the page offers. They go to the browser, and nothing is written here.

use sched::FileKind;
use serde::Deserialize;

use crate::refusal::Refusal;
use crate::scenario::Scenario;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Download {
    Plan,
    Report,
    DispatchLists,
    Workbook,
}

impl Download {
    pub(crate) fn of(self, scenario: &Scenario) -> Result<Vec<u8>, Refusal> {
        let plan = &scenario.plan;
        // A report would say what moved since the board's last step, which nobody asked about.
        let plain = || plan.instance().check(plan);
        Ok(match self {
            Self::Plan => plain()?.report().render(FileKind::Xlsx)?,
            Self::Report => plain()?.report().render(FileKind::Html)?,
            Self::DispatchLists => sched_report::dispatch_html(&plan.chart(), &scenario.facts.title).into(),
            Self::Workbook => scenario.workshop().to_xlsx()?,
        })
    }
}
