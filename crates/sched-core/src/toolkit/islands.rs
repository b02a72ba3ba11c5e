//! Searches that run side by side, in rounds between which they may trade solutions.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Budget, Meter, Run};

/// With a limit on steps alone, the islands must not depend on the machine.
const REPRODUCIBLE_ISLANDS: usize = 4;

/// The states of searches that run side by side.
#[derive(Debug)]
pub struct Islands<S> {
    states: Vec<S>,
    meters: Vec<Meter>,
    pool: Option<ThreadPool>,
}

impl<S: Send> Islands<S> {
    /// One island for each thread, or a fixed number where the clock has no say. `create` is given the island's
    /// number, and runs in parallel. The budget's shares count from when it is done.
    pub fn new(run: &Run<'_>, budget: &Budget, create: impl Fn(usize) -> S + Sync) -> Self {
        let count = if budget.is_timed() { run.threads() } else { REPRODUCIBLE_ISLANDS };
        let threads = run.threads().min(count);
        // Where the system refuses threads, the caller's does the work.
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok()).flatten();
        let states = match &pool {
            Some(pool) => pool.install(|| (0..count).into_par_iter().with_max_len(1).map(&create).collect()),
            None => (0..count).map(create).collect(),
        };
        let meter = budget.restarted().meter();
        Self { states, meters: (0..count).map(|_| meter.twin()).collect(), pool }
    }

    /// Lets every island work until this share of the budget is used. Returns whether there is reason to go on.
    pub fn round(&mut self, until: f64, work: impl Fn(&mut S, &mut Meter) + Sync) -> bool {
        let work = |(state, shared): (&mut S, &mut Meter)| {
            // A meter is written at every step, so it must not share a cache line with its neighbour.
            let mut meter = shared.clone();
            meter.start_round(until);
            work(state, &mut meter);
            *shared = meter;
        };
        let (states, meters) = (&mut self.states, &mut self.meters);
        match &self.pool {
            Some(pool) => pool.install(|| states.par_iter_mut().zip(meters).with_max_len(1).for_each(work)),
            None => states.iter_mut().zip(meters).for_each(work),
        }
        until < 1.0 && !self.meters.iter().any(Meter::is_settled) && !self.meters.iter().all(Meter::is_spent)
    }

    /// Works in this many equal rounds up to a share of the budget. The islands `meet` after each.
    pub fn rounds(
        mut self,
        count: u32,
        until: f64,
        work: impl Fn(&mut S, &mut Meter) + Sync,
        meet: impl Fn(&mut [S]),
    ) -> Vec<S> {
        for round in 1..=count {
            if !self.round(until * f64::from(round) / f64::from(count), &work) {
                break;
            }
            meet(&mut self.states);
        }
        self.finish()
    }

    /// The islands' states.
    pub fn states(&mut self) -> &mut [S] {
        &mut self.states
    }

    /// The islands' states at the end.
    pub fn finish(self) -> Vec<S> {
        tracing::info!(
            islands = self.states.len(),
            steps = self.meters.iter().map(Meter::taken).sum::<u64>(),
            "searched"
        );
        self.states
    }
}

/// A search that can go on from another island's solution: the scheme known as "go with the winners".
pub trait Follower {
    /// What it searches.
    type Solution: Clone;
    /// The less, the better.
    type Cost: PartialOrd;

    /// Its current solution. `None` while it is to stay apart, as an annealer does that will cool again.
    fn current(&self) -> Option<(Self::Cost, &Self::Solution)>;

    /// Makes this its current solution.
    fn adopt(&mut self, solution: &Self::Solution);
}

/// Puts the islands that take part on the best solution that any of them is at.
pub fn follow_leader<S: Follower>(islands: &mut [S]) {
    let leader = islands.iter().filter_map(S::current).reduce(|best, own| if own.0 < best.0 { own } else { best });
    let Some(leader) = leader.map(|(_, solution)| solution.clone()) else { return };
    islands.iter_mut().filter(|island| island.current().is_some()).for_each(|island| island.adopt(&leader));
}
