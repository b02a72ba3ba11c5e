//! `sched inspect`.

use anyhow::{Context, Result, ensure};
use sched_core::{Problem, Table};

use crate::arguments::Input;
use crate::dates::Reach;
use crate::family::with_family;
use crate::source::Source;
use crate::terminal;

const MOST_ROWS_SHOWN: usize = 1000;

pub(super) fn run(input: &Input, order: Option<&str>) -> Result<()> {
    let (source, name) = (Source::open(input)?, input.file.display().to_string());
    let overview = match source.workshop() {
        Some(workshop) => {
            let start =
                crate::source::stated_start(input)?.unwrap_or_else(|| Reach::default().start(workshop.first_moment()));
            workshop.overview(start, order).with_context(|| name.clone())?
        }
        None => Vec::new(),
    };
    ensure!(!overview.is_empty() || order.is_none(), "--order is for a planner's workbook; leave it out");
    with_family!(source.family, P => show(&name, &source.into_instance::<P>(input, Reach::default())?, overview))
}

fn show(name: &str, instance: &impl Problem, overview: Vec<Table>) -> Result<()> {
    let mut text = format!("{name}: {}\n", instance.describe());
    for mut table in overview {
        let more = table.rows.split_off(table.rows.len().min(MOST_ROWS_SHOWN)).len();
        text += &terminal::table(&table, instance.clock(), MOST_ROWS_SHOWN);
        text.extend((more > 0).then(|| format!("  and {more} more\n")));
    }
    terminal::show(&text)
}
