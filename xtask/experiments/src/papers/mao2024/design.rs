//! The experiment's instances and searches.

use std::sync::Arc;

use sched_assembly_line::Instance;

use crate::subject::Subject;

pub(super) const SIZES: [&str; 3] = ["small", "medium", "large"];

pub(super) const SEARCHES: [&str; 3] = ["ialns", "ts", "ga"];

/// The generator as near to the text as we can set it: inspection parts the orders of a pair (section 3.1), and fewer
/// units take less time (section 4.2). `settings` may override that.
pub(super) fn drawn(label: String, settings: &str, seed: u64) -> Arc<Subject> {
    Subject::generated::<Instance>(label, &format!("windows=paired quantities=timed {settings}"), seed)
}

/// An instance named as the paper names its own: J101 is the first small one of scenarios 1 to 3.
pub(super) fn instance(size: usize, scenario: usize, replicate: usize) -> Arc<Subject> {
    instance_with(size, scenario, replicate, "")
}

pub(super) fn instance_with(size: usize, scenario: usize, replicate: usize, more: &str) -> Arc<Subject> {
    let (letter, number) = (["J", "O", "M"][(scenario - 1) / 3], (scenario - 1) % 3 * 3 + replicate + 1);
    drawn(
        format!("{letter}{}{number:02} {more}", size + 1).trim_end().into(),
        &format!("size={} scenario={scenario} {more}", SIZES[size]),
        (100 * size + 10 * scenario + replicate) as u64,
    )
}
