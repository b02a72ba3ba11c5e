//! The methods of Maghiar, Selea, Copie, Micota and Marin, "Comparative Analysis of Exact, Heuristic and
//! Metaheuristic Algorithms for Flexible Assembly Scheduling" (2023).

mod encoding;
mod genetic;
mod letsa;
mod start;
mod tabu;

use std::time::Duration;

pub(crate) use genetic::GENETIC;
pub(crate) use letsa::LETSA;
use sched_core::{InputError, Parameter};
pub(crate) use tabu::TABU_SEARCH;

use crate::Instance;
use crate::shop::Rule;

/// The only stopping rule that the paper gives (section VII-C).
const TIMEOUT: Duration = Duration::from_secs(180);

const BATCH_MUTATION: Parameter =
    Parameter::real("batch-mutation", "0.15", [0.0, 1.0], "chance that a mutation also changes the batch matrix");

/// Refuses an instance with a rule that the paper's methods were not made for.
fn admit(instance: &Instance, method: &str) -> Result<(), InputError> {
    use Rule::{Deadlines, Downtime, DueTimes, FixedTimes, Loads, Releases, SharedSetups, Splitting};
    let understood = [Releases, DueTimes, Deadlines, Downtime, SharedSetups, Splitting, FixedTimes, Loads];
    instance.require_no_progress()?;
    instance.shop.require_only(&understood, &format!("`{method}`"))
}
