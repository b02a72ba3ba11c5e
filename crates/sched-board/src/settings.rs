//! What a caller says about a board.

use std::path::PathBuf;
use std::time::Duration;

use sched::{Moment, ReadOptions, StoredPlan};

/// What a board opens, and where it listens.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// A planner's workbook or folder. It is only ever read.
    pub workbook: Option<PathBuf>,
    /// How workbooks are read.
    pub reading: ReadOptions,
    /// A plan to start from.
    pub previous: Option<StoredPlan>,
    /// The moment of replanning.
    pub now: Option<Moment>,
    /// The JSON file that keeps the changes; by default the workbook's name with `.board.json` added.
    pub state: Option<PathBuf>,
    /// The port on loopback; 0 takes any that is free.
    pub port: u16,
    /// The longest that a search runs.
    pub time_limit: Duration,
}

impl Settings {
    /// For this workbook, or for a board that starts empty.
    pub fn new(workbook: Option<PathBuf>) -> Self {
        let (reading, time_limit) = (ReadOptions::new(), Duration::from_secs(30));
        Self { workbook, reading, previous: None, now: None, state: None, port: 0, time_limit }
    }
}
