//! The runner: this program as a worker starts it. It reads a job on each line, and answers each with a line.

use std::io::Write;
use std::sync::mpsc;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::job::{Job, Record};
use crate::store::BUILD;

/// What a runner says, and the Dask driver that stands between.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Message {
    /// The driver is connected. `crowded` describes the hosts that have more slots than cores.
    Ready {
        slots: usize,
        crowded: Vec<String>,
    },
    Done {
        build: String,
        key: String,
        record: Record,
    },
    Failed {
        key: String,
        cause: String,
    },
    /// The cluster is of no more use.
    Broken(String),
}

pub(crate) fn serve() -> Result<()> {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        _ = std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        // Whoever asked is done or dead, and a run that nobody waits for must not keep a core.
        std::process::exit(0)
    });
    for line in lines {
        let job: Job = serde_json::from_str(&line)?;
        let message = match job.attempt() {
            Ok(record) => {
                let record = Record { peak_megabytes: peak_megabytes(), ..record };
                Message::Done { build: BUILD.into(), key: job.key(), record }
            }
            Err(error) => Message::Failed { key: job.key(), cause: format!("{error:#}") },
        };
        writeln!(std::io::stdout(), "{}", serde_json::to_string(&message)?)?;
    }
    Ok(())
}

/// The most memory that this process has held. Only Linux tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}
