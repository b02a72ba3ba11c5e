//! What can go wrong: bad input, a solve that cannot run, a schedule that breaks a rule.

use std::fmt;

use thiserror::Error;

const MOST_SHOWN: usize = 50;

/// One thing wrong with the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Where it is: a line, a cell or an id. Empty if it concerns the whole input.
    pub place: String,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.place.is_empty() { "" } else { ": " };
        f.write_str(&one_line(format_args!("{}{separator}{}; {}", self.place, self.cause, self.remedy)))
    }
}

/// Everything found wrong with an input, at least one [`Fault`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
pub struct InputError {
    pub(crate) faults: Vec<Fault>,
}

impl InputError {
    /// An error of one fault.
    pub fn new(place: impl fmt::Display, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { faults: vec![Fault { place: place.to_string(), cause: cause.into(), remedy: remedy.into() }] }
    }

    /// The same faults, with each place, cause and remedy rewritten.
    #[doc(hidden)]
    pub fn reworded(&self, reword: impl Fn(&str) -> String) -> Self {
        let fault =
            |own: &Fault| Fault { place: reword(&own.place), cause: reword(&own.cause), remedy: reword(&own.remedy) };
        Self { faults: self.faults.iter().map(fault).collect() }
    }

    /// The faults, in the order found.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [only] = self.faults.as_slice() {
            return only.fmt(f);
        }
        write!(f, "{} faults", self.faults.len())?;
        list(f, &self.faults)
    }
}

/// A name with a line break in it must not pass for another line of a message.
fn one_line(text: impl fmt::Display) -> String {
    text.to_string().replace('\n', "\u{fffd}")
}

fn list(f: &mut fmt::Formatter<'_>, items: &[impl fmt::Display]) -> fmt::Result {
    items.iter().take(MOST_SHOWN).try_for_each(|item| write!(f, "\n  - {}", one_line(item)))?;
    match items.len().saturating_sub(MOST_SHOWN) {
        0 => Ok(()),
        more => write!(f, "\n  and {more} more"),
    }
}

/// A rule that a schedule breaks.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("{rule}: {message}")]
#[non_exhaustive]
pub struct Violation {
    /// The rule's stable name, such as `overlap` or `precedence`.
    pub rule: &'static str,
    /// The tasks and times concerned.
    pub message: String,
}

/// Why a solve gave no [`Schedule`](crate::Schedule). An infeasible instance is no error: its schedule says so.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The method, a setting or the starting plan is wrong, or the instance is beyond the method.
    #[error(transparent)]
    Input(#[from] InputError),
    /// An outside solver or the operating system failed.
    #[error("{0}")]
    Backend(String),
    /// The method's schedule failed the checker, which is a fault in this library.
    #[error("the method's schedule breaks the rules; please report this with the instance{}", Listed(.0))]
    Rejected(Vec<Violation>),
}

struct Listed<'a>(&'a [Violation]);

impl fmt::Display for Listed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        list(f, self.0)
    }
}
