//! Indented bills of materials, in which a row belongs to the nearest one above it that is a level higher.

use std::collections::HashMap;

use super::lines::Line;
use crate::book::{Row, Value};
use crate::column::Column;
use crate::names::key;
use crate::text::trimmed;

fn is_dot(c: char) -> bool {
    matches!(c, '.' | '·' | '…' | '-' | '_' | '>' | '+' | '*') || c.is_whitespace()
}

fn dots(text: &str) -> u32 {
    text.chars().take_while(|&c| is_dot(c)).map(|c| if c == '…' { 3 } else { u32::from(!c.is_whitespace()) }).sum()
}

/// A name without the dots that indent it.
pub(super) fn unindented(name: &str) -> &str {
    name.trim_start_matches(|c: char| c == '.' || c == '…' || c.is_whitespace())
}

/// How a sheet gives its levels.
#[derive(Clone, Copy)]
pub(super) enum Levels<'c, 'a> {
    /// `2`, `..2`, `L2` or `..`.
    Numbers(&'c Column<'a>),
    /// `1.3.2`.
    Outline(&'c Column<'a>),
    /// `..Board`.
    Names(&'c Column<'a>),
}

impl<'c, 'a> Levels<'c, 'a> {
    pub(super) fn of(level: &'c Column<'a>, item: &'c Column<'a>, rows: &[&Row]) -> Self {
        let is_outline = |value: &Value| {
            let text = value.shown();
            text.trim().split_once(['.', ',']).is_some_and(|(first, rest)| {
                first.parse::<u32>().is_ok_and(|first| first > 0) && rest.contains(|c: char| ('1'..='9').contains(&c))
            })
        };
        match level.is_present() {
            true if rows.iter().filter_map(|row| row.get(level.index)).any(is_outline) => Self::Outline(level),
            true => Self::Numbers(level),
            false => Self::Names(item),
        }
    }

    pub(super) fn column(self) -> &'c Column<'a> {
        let (Self::Numbers(column) | Self::Outline(column) | Self::Names(column)) = self;
        column
    }

    /// A blank is the top. `None` if the cell is no level.
    pub(super) fn level(self, row: &Row) -> Option<u32> {
        let text = row.get(self.column().index).map(Value::shown).unwrap_or_default();
        let text = trimmed(&text);
        match self {
            Self::Names(_) => Some(dots(&text[..text.len() - unindented(text).len()])),
            Self::Outline(_) => text
                .split(['.', ','])
                .filter(|part| !part.is_empty())
                .try_fold(0, |depth, part| Some(depth + u32::from(part.parse::<u32>().ok()? > 0))),
            Self::Numbers(_) => match text.trim_start_matches(is_dot) {
                "" => Some(dots(text)),
                // A spreadsheet makes 0.1 of `.1`.
                "0.1" | "0,1" => Some(1),
                rest => rest.trim_start_matches(char::is_alphabetic).trim().trim_end_matches(".0").parse().ok(),
            },
        }
    }

    /// Whether each row's `product` is the end product, which opens at the top level. Otherwise it is the row's own
    /// parent, and the levels add nothing.
    pub(super) fn count_from_products(self, lines: &[Line<'_>], product: &Column<'_>, component: &Column<'_>) -> bool {
        let mut tops: HashMap<String, u32> = HashMap::new();
        let name = |row: &Row, column: &Column<'_>| row.get(column.index).map(|value| key(trimmed(&value.shown())));
        for line in lines {
            let (Some(whole), Some(part)) = (name(line.head, product), name(line.row, component)) else { continue };
            let Some(level) = self.level(line.row) else { return false };
            if whole != part {
                tops.entry(whole).and_modify(|top| *top = level.min(*top)).or_insert(level);
            }
        }
        tops.values().min() == tops.values().max()
    }
}
