//! The methods of "Solving multi-objective Modified Distributed Parallel Machine and Assembly Scheduling Problem
//! (MDPMASP) with eligibility constraints using metaheuristics" (2022), doi:10.1080/21693277.2022.2070559, section 4.
//!
//! docs/distributed.md says which details are assumed.

mod annealing;
mod beam;
mod decoder;
mod genetic;
mod swarm;

pub(crate) use annealing::MSA;
pub(crate) use beam::{SH1, SH2, SH3, SH4};
pub(crate) use genetic::MGA;
use sched_core::toolkit::Random;
pub(crate) use swarm::MPSO;

use crate::shop::Score;

/// A swap of two places or the reinsertion of one product, with equal chance.
fn perturb(order: &mut Vec<usize>, random: &mut Random) {
    if order.len() > 1 {
        let from = random.below(order.len());
        let to = (from + 1 + random.below(order.len() - 1)) % order.len();
        if random.chance(0.5) {
            order.swap(from, to);
        } else {
            let product = order.remove(from);
            order.insert(to, product);
        }
    }
}

fn dominates(a: Score, b: Score) -> bool {
    a.0 <= b.0 && a.1 <= b.1 && a != b
}
