//! `inherits_setup`, which says that a task followed one of its product that has since left the instance.
//!
//! That cannot be verified, so it counts only where it gains nothing: the plan must also be valid with the setup.

use std::collections::HashMap;

use sched_core::{Decimal, Task};

use super::Batch;
use crate::Instance;

/// The error says which task has no room for its setup.
pub(super) fn check<'a>(
    instance: &Instance,
    batches: impl Iterator<Item = &'a Batch<'a>>,
    tasks: &[Task],
    now: Option<Decimal>,
) -> Result<(), String> {
    let heirs: Vec<&Task> = batches.filter_map(|batch| batch.restored.as_ref()).collect();
    let Some(&first) = heirs.first() else { return Ok(()) };
    let refusal = |heir: &Task, cause: &str| {
        format!(
            "`{}` on `{}` claims `inherits_setup`, and there is no room for its setup ({cause}); if it has started, \
             give the time of the plan with --now",
            heir.id, heir.machine
        )
    };
    if let Some(heir) = heirs.iter().find(|heir| Some(heir.start) < now) {
        return Err(refusal(heir, "it would lie in the past"));
    }
    let restored: HashMap<_, _> = heirs.iter().map(|&heir| ((&heir.id, &heir.machine), heir)).collect();
    let with_setup = |task: &Task| {
        let mut task = restored.get(&(&task.id, &task.machine)).copied().unwrap_or(task).clone();
        task.inherits_setup = false;
        task
    };
    super::check(instance, &tasks.iter().map(with_setup).collect::<Vec<_>>(), now).map(drop).map_err(|broken| {
        let cause = &broken[0].message;
        refusal(heirs.iter().find(|heir| cause.contains(&format!("`{}`", heir.id))).unwrap_or(&first), cause)
    })
}
