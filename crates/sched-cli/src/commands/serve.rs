//! `sched serve`.

use anyhow::Result;
use sched::{Moment, StoredPlan};
use sched_board::{Board, Settings};

use crate::arguments::Serve;
use crate::{signals, terminal};

pub(super) fn run(arguments: &Serve) -> Result<()> {
    let (stop, mut settings) = (signals::install(), Settings::new(arguments.file.clone()));
    settings.reading = arguments.conventions.options(arguments.start.as_deref())?;
    settings.previous = arguments.from.as_ref().map(|path| StoredPlan::open(path, &settings.reading)).transpose()?;
    settings.now = arguments.conventions.date("--now", arguments.now.as_deref())?.map(Moment::Date);
    (settings.state, settings.port) = (arguments.state.clone(), arguments.port.unwrap_or(0));
    settings.time_limit = arguments.time_limit;
    let board = Board::open(&settings)?;
    terminal::tell(&format!("Changes are kept in {}. Ctrl-C ends the board. Open:", board.state_path().display()));
    terminal::show(&(board.url() + "\n"))?;
    Ok(board.serve(&stop)?)
}
