//! The exact annealer's objective.

use super::steady::OldPlan;
use super::terms::Term;

/// What to lower, and what must not rise meanwhile.
#[derive(Clone, Copy)]
pub(super) struct Objective<'a> {
    pub(super) term: Term,
    /// By rank. Deadlines and pins rank before them all.
    pub(super) held: &'a [Term],
    pub(super) old: Option<&'a OldPlan<'a>>,
}
