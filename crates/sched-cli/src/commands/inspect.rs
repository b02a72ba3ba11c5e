//! `sched inspect`.

use anyhow::Result;

use crate::arguments::Input;
use crate::terminal;

const MOST_ROWS_SHOWN: usize = 1000;

pub(super) fn run(input: &Input, order: Option<&str>) -> Result<()> {
    let source = input.open()?;
    let (overview, instance) = (source.overview(order)?, source.instance()?);
    let mut text = terminal::heading(&input.file.display().to_string(), &instance);
    for mut table in overview {
        let more = table.rows.split_off(table.rows.len().min(MOST_ROWS_SHOWN)).len();
        text += &terminal::table(&table, instance.clock(), MOST_ROWS_SHOWN);
        text.extend((more > 0).then(|| format!("  and {more} more\n")));
    }
    terminal::show(&text)
}
