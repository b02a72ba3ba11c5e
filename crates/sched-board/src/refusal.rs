//! Why the board cannot do what was asked, as the page shows it.

use sched::{Fault, InputError};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Refusal {
    /// Each with its cell, if it has one.
    faults: Vec<(String, String)>,
}

impl Refusal {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { faults: vec![(String::new(), text.into())] }
    }

    /// The cells of an edited workbook are in no file that the planner has.
    pub(crate) fn without_cells(mut self) -> Self {
        self.faults.iter_mut().filter(|fault| fault.0.contains('!')).for_each(|fault| fault.0.clear());
        self
    }

    pub(crate) fn first(&self) -> &str {
        self.faults.first().map_or("", |fault| &fault.1)
    }
}

impl From<&InputError> for Refusal {
    fn from(error: &InputError) -> Self {
        let fault = |fault: &Fault| (fault.place.clone(), format!("{}; {}", fault.cause, fault.remedy));
        Self { faults: error.faults().iter().map(fault).collect() }
    }
}

impl From<InputError> for Refusal {
    fn from(error: InputError) -> Self {
        Self::from(&error)
    }
}

impl From<sched::Error> for Refusal {
    fn from(error: sched::Error) -> Self {
        error.input_with_flags().map_or_else(|| Self::new(error.to_string()), Self::from)
    }
}
