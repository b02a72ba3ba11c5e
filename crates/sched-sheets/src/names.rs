//! Names that one sheet gives and another refers to.

use std::collections::HashMap;

use sched_core::toolkit::did_you_mean;
use unicode_normalization::UnicodeNormalization;

use crate::text::{folded, narrowed, trimmed};

/// What two spellings of one name share. An accent may be one character or two, and some characters cannot be seen.
pub(crate) fn key(name: &str) -> String {
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    let is_visible = |c: &char| !matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}');
    narrowed(name).to_lowercase().chars().filter(is_visible).nfc().collect()
}

/// Names in the order first seen. As in a spreadsheet's own look-ups, letter case does not count.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub(crate) list: Vec<String>,
    index: HashMap<String, usize>,
    /// By the number that a spreadsheet makes of a name such as `007`.
    by_number: HashMap<u64, Option<usize>>,
}

impl Names {
    pub(crate) fn add(&mut self, name: &str) -> usize {
        *self.index.entry(key(name)).or_insert_with(|| {
            if let Ok(number) = name.parse() {
                self.by_number.entry(number).and_modify(|only| *only = None).or_insert(Some(self.list.len()));
            }
            self.list.push(name.to_owned());
            self.list.len() - 1
        })
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.index.get(&key(name)).copied().or_else(|| *self.by_number.get(&name.parse().ok()?)?)
    }

    pub(crate) fn find_or_add(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| self.add(name))
    }

    pub(crate) fn nearest(&self, name: &str) -> String {
        did_you_mean(name, self.list.iter().map(String::as_str))
    }
}

/// Ids to refer to: exactly, or else as a spreadsheet would match them.
pub(crate) struct Index {
    exact: HashMap<String, usize>,
    loose: Names,
    firsts: Vec<usize>,
}

impl Index {
    pub(crate) fn new(ids: &[&str]) -> Self {
        let (mut loose, mut firsts) = (Names::default(), Vec::new());
        for (position, id) in ids.iter().enumerate() {
            firsts.extend((loose.add(trimmed(id)) == firsts.len()).then_some(position));
        }
        Self { exact: ids.iter().map(|&id| id.to_owned()).zip(0..).collect(), loose, firsts }
    }

    pub(crate) fn find(&self, id: &str) -> Option<usize> {
        self.exact.get(id).copied().or_else(|| Some(self.firsts[self.loose.find(trimmed(id))?]))
    }

    pub(crate) fn nearest(&self, id: &str) -> String {
        self.loose.nearest(id)
    }
}

/// Whether one name looks like a slip for another. Names of one series, such as `Lathe A` and `Lathe B`, do not.
pub(crate) fn is_slip(name: &str, other: &str) -> bool {
    if name.len().abs_diff(other.len()) > 1 || name.len().max(other.len()) > 60 || name == other {
        return false;
    }
    let stem = |name: &str| {
        let words = name.split(|c: char| !c.is_alphabetic()).filter(|word| word.chars().count() > 1);
        words.collect::<Vec<_>>().join(" ").to_lowercase()
    };
    folded(name) == folded(other)
        || strsim::osa_distance(name, other) == 1
            && stem(name) != stem(other)
            && stem(name).len().max(stem(other).len()) > 2
}
