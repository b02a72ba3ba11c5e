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
use sched_core::Parameter;
pub(crate) use tabu::TABU_SEARCH;

/// The only stopping rule that the paper gives (section VII-C).
const TIMEOUT: Duration = Duration::from_secs(180);

const BATCH_MUTATION: Parameter =
    Parameter::real("batch-mutation", "0.15", [0.0, 1.0], "chance that a mutation also changes the batch matrix");
