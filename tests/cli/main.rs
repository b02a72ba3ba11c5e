//! The `sched` command, run as a user runs it.
#![cfg(test)]

mod browser;
mod degenerate;
mod desk;
mod faults;
mod files;
mod output;
mod planner;
mod stored;

use std::path::{Path, PathBuf};

use desk::Desk;

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Each family, and its sample in data/.
const SAMPLES: &[(&str, &str)] = &[
    ("assembly-tree", "mill-tube"),
    ("two-stage", "four-jobs"),
    ("distributed", "three-factories"),
    ("dual-hfs", "two-lines"),
    ("assembly-line", "fourteen-orders"),
];

/// Names that a page or a spreadsheet would run, if they were not kept as text.
const HOSTILE: &str = r#"{"problem": "assembly-tree", "version": 1, "name": "</title><script>window.hacked=1</script>",
    "machines": [{"id": "<img src=x onerror=window.hacked=1>"}],
    "operations": [{"id": "=1+1</script><b>&amp;", "product": "锯\"", "modes": [{"machine": "<img src=x onerror=window.hacked=1>", "unit_time": 5}]}]}"#;
