//! What can go wrong.

use std::{fmt, io};

use sched_core::{Fault, InputError, SolveError, Violation};

use crate::wording::without_flags;

/// Why something could not be read, solved, checked or written. An infeasible instance is no error: its plan says so.
#[derive(Debug, thiserror::Error)]
pub struct Error {
    file: Option<String>,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    Input(InputError),
    Io(String, io::Error),
    BrokenRules(Vec<Violation>),
    Solver(SolveError),
}

impl Error {
    pub(crate) fn input(place: impl fmt::Display, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        InputError::new(place, cause, remedy).into()
    }

    /// `words` say what failed and what to do.
    pub(crate) fn io(words: impl Into<String>, cause: io::Error) -> Self {
        Self { file: None, kind: Kind::Io(words.into(), cause) }
    }

    pub(crate) fn broken(rules: Vec<Violation>) -> Self {
        Self { file: None, kind: Kind::BrokenRules(rules) }
    }

    /// The same error, within this file or folder.
    pub(crate) fn in_file(self, name: impl fmt::Display) -> Self {
        let (name, inner) = (name.to_string(), self.file.iter().map(String::as_str));
        let names: Vec<&str> = [name.as_str()].into_iter().filter(|name| !name.is_empty()).chain(inner).collect();
        Self { file: (!names.is_empty()).then(|| names.join(": ")), kind: self.kind }
    }

    /// The file concerned.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// What is wrong with the input or the options, each with its place; none for any other error.
    pub fn faults(&self) -> Vec<Fault> {
        self.input_with_flags().map(|error| error.reworded(without_flags).faults().to_vec()).unwrap_or_default()
    }

    /// The rules that a checked plan breaks; none for any other error.
    pub fn violations(&self) -> &[Violation] {
        if let Kind::BrokenRules(rules) = &self.kind { rules } else { &[] }
    }

    /// The operating system's error, if a file could not be read or written.
    pub fn io_error(&self) -> Option<&io::Error> {
        if let Kind::Io(_, cause) = &self.kind { Some(cause) } else { None }
    }

    /// Whether a solver failed, which no change to the input is known to mend.
    pub fn is_solver_failure(&self) -> bool {
        matches!(self.kind, Kind::Solver(_))
    }

    /// The message for the command line, which names each option by its flag.
    #[doc(hidden)]
    pub fn with_flags(&self) -> String {
        self.message(str::to_owned)
    }

    /// The faults, for the command line.
    #[doc(hidden)]
    pub fn input_with_flags(&self) -> Option<&InputError> {
        if let Kind::Input(error) = &self.kind { Some(error) } else { None }
    }

    fn message(&self, reword: fn(&str) -> String) -> String {
        let text = match &self.kind {
            Kind::Input(error) => error.reworded(reword).to_string(),
            Kind::Io(words, cause) => format!("{words}: {cause}"),
            Kind::BrokenRules(rules) => {
                let first = rules.first().map(|rule| format!("; the first is {rule}")).unwrap_or_default();
                format!("the plan breaks {}{first}", sched_core::toolkit::counted(rules.len(), "rule"))
            }
            Kind::Solver(error) => error.to_string(),
        };
        self.file.as_ref().map_or_else(|| text.clone(), |file| format!("{file}: {text}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(without_flags))
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self { file: None, kind: Kind::Input(error) }
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Input(error) => error.into(),
            error => Self { file: None, kind: Kind::Solver(error) },
        }
    }
}
