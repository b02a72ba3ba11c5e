//! Names and cells as a message quotes them.

use sched_core::toolkit::counted;

use crate::text::trimmed;

const MOST_NAMED: usize = 60;

/// Names in quotes, and how many more there are past the `most`.
pub(crate) fn listed(names: &[impl AsRef<str>], most: usize) -> String {
    let shown = names.iter().take(most).map(|name| format!("`{}`", brief(name.as_ref())));
    let more = if names.len() > most { format!(" and {} more", names.len() - most) } else { String::new() };
    shown.collect::<Vec<_>>().join(", ") + &more
}

/// The start of a text, on one line.
pub(crate) fn brief(text: &str) -> String {
    trimmed(text).chars().take(60).map(|c| if c.is_whitespace() { ' ' } else { c }).collect()
}

/// A name that starts with `#` marks the user's own remarks, which need no note.
pub(crate) fn unused_note(kind: &str, names: &[impl AsRef<str>]) -> Option<String> {
    let unused: Vec<&str> = names.iter().map(AsRef::as_ref).filter(|name| !trimmed(name).starts_with('#')).collect();
    (!unused.is_empty()).then(|| format!("{} not used: {}", counted(unused.len(), kind), listed(&unused, MOST_NAMED)))
}

/// How many names a note gives before it only counts.
pub(crate) const MOST_NAMED_IN_NOTE: usize = 8;

/// A row as its spreadsheet numbers it.
pub(crate) fn row_name(number: u32) -> u64 {
    u64::from(number) + 1
}
