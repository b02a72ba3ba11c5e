//! The names of sheets and columns, and the words in cells. `vocabulary.txt` holds them, and explains its rows.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::text::folded;

/// One name for something.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) text: &'static str,
    /// The text, folded.
    pub(crate) key: String,
    pub(crate) value: &'static str,
    pub(crate) is_guess: bool,
    /// The unit of time that it implies.
    pub(crate) unit: Option<&'static str>,
}

impl Term {
    pub(crate) fn rank(&self) -> u8 {
        self.value.parse().unwrap_or(u8::MAX)
    }
}

static TERMS: LazyLock<HashMap<&'static str, Vec<Term>>> = LazyLock::new(|| {
    let mut terms: HashMap<_, Vec<Term>> = HashMap::new();
    let rows = include_str!("vocabulary.txt").lines().filter(|line| !line.starts_with('#'));
    for (targets, names) in rows.filter_map(|line| line.split_once(" | ")) {
        for (what, value) in targets.split(", ").filter_map(|target| target.split_once('=')) {
            terms.entry(what).or_default().extend(names.split(", ").map(|name| {
                let (text, unit) =
                    name.split_once('[').map_or((name, None), |(text, rest)| (text, rest.strip_suffix(']')));
                let (is_guess, text) = (text.starts_with('~'), text.trim_start_matches('~'));
                Term { text, key: folded(text), value, is_guess, unit }
            }));
        }
    }
    terms
});

/// The names of `what`, in the table's order.
pub(crate) fn terms(what: &str) -> &'static [Term] {
    TERMS.get(what).map_or(&[], Vec::as_slice)
}

/// What a word stands for, among those of `what`.
pub(crate) fn meaning(what: &str, word: &str) -> Option<&'static str> {
    let key = folded(word);
    terms(what).iter().find(|term| term.key == key).map(|term| term.value)
}

pub(crate) fn is(what: &str, word: &str) -> bool {
    meaning(what, word).is_some()
}

/// The weekdays or the months, in each language; English first.
pub(crate) fn languages(what: &str) -> impl Iterator<Item = &'static [Term]> {
    terms(what).chunk_by(|a, b| a.value == b.value)
}
