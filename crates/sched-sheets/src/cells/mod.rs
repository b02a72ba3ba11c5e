//! What people type into a cell: numbers, dates, durations and days of the week.

pub(crate) mod clock;
pub(crate) mod date;
pub(crate) mod duration;
pub(crate) mod measure;
pub(crate) mod number;
pub(crate) mod quantity;
pub(crate) mod weekdays;

/// Why a cell cannot be read, as the end of a sentence about it; and the remedy.
#[derive(Debug, PartialEq)]
pub(crate) struct Unreadable {
    pub(crate) cause: String,
    pub(crate) remedy: String,
}

pub(crate) fn unreadable(cause: impl Into<String>, remedy: impl Into<String>) -> Unreadable {
    Unreadable { cause: cause.into(), remedy: remedy.into() }
}
