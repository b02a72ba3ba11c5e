//! Choosing among a product's BOMs or routings: the active one, else the default one, else a question.

use std::collections::{HashMap, HashSet};

use super::Loader;
use super::lines::Line;
use super::schema::Found;
use crate::column::Column;
use crate::names::key;
use crate::phrases::{MOST_NAMED_IN_NOTE, listed, row_name};
use crate::text::trimmed;
use crate::vocabulary;

/// The ranks of headers such as `BOM version`, and of those such as `ID` that may as well number the rows.
const SURE_RANKS: std::ops::RangeInclusive<u8> = 1..=2;
const FIRST_DOUBTFUL_RANK: u8 = 5;

fn text(line: &Line<'_>, column: &Column<'_>) -> Option<String> {
    line.with(column).get(column.index).map(|value| trimmed(&value.shown()).to_owned())
}

/// What a cell says, if that is yes or no.
fn verdict(line: &Line<'_>, column: &Column<'_>) -> Option<bool> {
    let text = text(line, column)?;
    // A Status of 1 or 0 is some system's code.
    let is_switch = !vocabulary::is("Orders.Status", column.header) && crate::text::folded(column.header) != "status"
        || !text.starts_with(|c: char| c.is_ascii_digit());
    vocabulary::meaning("active", &text)
        .or(vocabulary::meaning("switch", &text).filter(|_| is_switch))
        .map(|word| word == "yes")
}

impl Loader<'_> {
    /// Marks the lines that do not count. A line's `item` is its component or its step.
    pub(super) fn choose_versions(&mut self, found: &Found<'_>, lines: &mut [Line<'_>], item: &Column<'_>) {
        let [product, version, active, default] = found.get(["Product", "Version", "Active", "Default"]);
        for line in lines.iter_mut().filter(|line| verdict(line, active) == Some(false)) {
            line.is_active = false;
        }
        let inactive: Vec<&Line<'_>> = lines.iter().filter(|line| !line.is_active).collect();
        if let Some(first) = inactive.first() {
            let mut names: Vec<String> = inactive.iter().filter_map(|line| text(line, product)).collect();
            names.dedup();
            self.note(
                first.with(active),
                active,
                format_args!("inactive rows are left out, of {}", listed(&names, MOST_NAMED_IN_NOTE)),
            );
        }
        let has_heads = lines.iter().any(Line::is_continued);
        let is_numbering = || {
            !active.is_present() && !default.is_present() && !found.column("Base quantity").is_present()
                || lines.iter().map(|line| text(line, version)).collect::<HashSet<_>>().len() == lines.len()
        };
        let is_named =
            version.is_present() && (has_heads || found.rank("Version") < Some(FIRST_DOUBTFUL_RANK) || !is_numbering());
        if !(product.is_present() && item.is_present() && (is_named || has_heads && found.schema.name == "BOM")) {
            return;
        }
        let is_sure = is_named && (has_heads || found.rank("Version").is_none_or(|rank| SURE_RANKS.contains(&rank)));
        let name = |line: &Line<'_>| {
            if is_named {
                text(line, version).unwrap_or_default()
            } else {
                format!("row {}", row_name(line.head.number))
            }
        };
        let (mut products, mut positions) = (Vec::<Vec<usize>>::new(), HashMap::new());
        for (at, line) in lines.iter().enumerate().filter(|(_, line)| line.is_active) {
            let position = *positions.entry(text(line, product).map(|name| key(&name))).or_insert(products.len());
            products.resize_with(products.len().max(position + 1), Vec::new);
            products[position].push(at);
        }
        for mut own in products {
            let (all, first) = (own.clone(), lines[own[0]]);
            if own.iter().all(|&at| name(&lines[at]) == name(&first)) {
                continue;
            }
            let mut owners = HashMap::new();
            let overlaps = own.iter().any(|&at| {
                *owners.entry(text(&lines[at], item)).or_insert_with(|| name(&lines[at])) != name(&lines[at])
            });
            let of = text(&first, product).unwrap_or_default();
            if !(is_sure || overlaps) {
                if is_named {
                    self.tally(
                        "merged versions",
                        first.row,
                        version,
                        format_args!(
                            "the rows of `{of}` differ in {}, but share nothing, so all of them count",
                            version.header
                        ),
                    );
                }
                continue;
            }
            for column in [default, active] {
                if own.iter().any(|&at| verdict(&lines[at], column) == Some(true)) {
                    own.retain(|&at| verdict(&lines[at], column) == Some(true));
                }
            }
            let last = lines[own[own.len() - 1]];
            let (kept, place) = (name(&last), if is_named { version } else { product });
            match own.iter().map(|&at| name(&lines[at])).find(|other| *other != kept) {
                None => self.tally(
                    "default version",
                    last.head,
                    place,
                    format_args!("`{of}` has several versions, and `{kept}` is the one in force"),
                ),
                Some(other) => {
                    let (cause, remedy) = (
                        format!("`{of}` has two versions, `{other}` and `{kept}`"),
                        "remove one, or add a column Active with yes or no",
                    );
                    match found.is_released && is_named && !has_heads {
                        true => self.tally(
                            "last version",
                            last.head,
                            place,
                            format_args!("{cause}, and the last is read; {remedy}"),
                        ),
                        false => self.reader.fault(last.head, place, cause, remedy),
                    }
                }
            }
            all.into_iter().for_each(|at| lines[at].is_active = name(&lines[at]) == kept);
        }
    }
}
