//! The tuned numbers of the memetic algorithm and its local searches. Times are in mean operation lengths.
//!
//! They were set on job shops of 150 to 100,000 operations and on generated plants. The temperatures matter most.

use sched_core::toolkit::Budget;

use super::context::Goal;
use super::objective::Objective;
use super::terms::Term;

/// The exact annealer's numbers.
pub(super) struct Exact {
    /// What moving an operation costs while the first goal of a steady replan is pursued, in units of temperature.
    pub(super) move_cost: f64,
    /// Under resources, a long annealing for lateness pays from the first number of moves for each operation, and gains
    /// little past the second.
    pub(super) moves_per_operation: [f64; 2],
    /// The share of the moves that start on a critical path, and the moves after which those paths are traced again.
    pub(super) critical_share: f64,
    pub(super) tracing_interval: u32,
    /// The share of block moves: where orders have many operations, and where each has one, so that their estimate is
    /// exact. While setups are lowered it is at least the third.
    pub(super) block_shares: [f64; 3],
    /// What setup time counts for beside the mean order's lateness: a little, as it delays whatever follows, when
    /// lateness is lowered; and else so much that lateness only breaks ties among block moves.
    pub(super) setup_weights: [f64; 2],
    /// Under resources, the share of the other moves that give one to another batch first.
    pub(super) priority_share: f64,
}

impl Exact {
    /// The first and last temperature of a long annealing.
    pub(super) fn temperatures(&self, objective: Objective<'_>) -> [f64; 2] {
        match objective.term {
            Term::Setup => [0.3, 0.05],
            Term::Moved => [0.3, 0.1],
            Term::Makespan => [0.03, 0.003],
            _ => [0.2, 0.01],
        }
    }
}

/// How one run of the smoothed annealer cools: each pair is its first value and its last.
pub(super) struct Annealing {
    /// Paths within about this time of the longest count too. Wide sees far, and narrow sees exactly.
    pub(super) width: [f64; 2],
    /// The weighted delay that a move may typically add. Too low freezes the first plan; too high forgets it.
    pub(super) temperature: [f64; 2],
}

/// How the population is sized and bred for one goal.
pub(super) struct Evolution {
    /// For the founders, and for a shop that is annealed only once.
    pub(super) annealing: Annealing,
    /// The members for each square root of the sweeps per operation that the budget affords. More members explore
    /// more, and leave fewer generations.
    pub(super) members: f64,
    /// If the budget affords fewer than the first, one long annealing does better. More than the second never pay.
    pub(super) member_range: [f64; 2],
    /// A founder's sweeps for each operation, if the founders' share of the budget allows them.
    pub(super) founder_sweeps: f64,
}

pub(super) struct Tuning {
    pub(super) exact: Exact,
    pub(super) makespan: Evolution,
    pub(super) lateness: Evolution,
    /// The steps that a core is taken to make in a second, in order to size the population before it starts.
    pub(super) steps_per_second: f64,
    pub(super) founding_share: f64,
    /// How often orders are moved at random, to set a founder apart from the first plan.
    pub(super) founder_perturbations: usize,
    /// The least distance between members at first, as a share of the founders' mean distance.
    pub(super) diversity: f64,
    /// How far apart two plans are for running one operation on different machines.
    pub(super) machine_distance: f64,
    /// The share of a single annealing's budget that is left to the exact search after it.
    pub(super) polishing_share: f64,

    /// A child of late plans is annealed so, for this many sweeps and this many more for each operation. Many short
    /// annealings beat a few long ones.
    pub(super) child_annealing: Annealing,
    pub(super) child_sweeps: [f64; 2],
    /// The share of such children that come from perturbing one parent.
    pub(super) perturbation: f64,
    /// The exactly timed moves that each then gets, where smoothed paths do not see every rule.
    pub(super) descent_moves: u64,
    /// The smoothing is this much wider under downtime, which makes every end uncertain by some hours.
    pub(super) downtime_widening: f64,
    /// How many neighbours may pass a batch before that must have paid; and how many where setups are shared.
    pub(super) look_ahead: [u32; 2],
    /// What the mean order weighs, and a deadline, in the units of the temperature.
    pub(super) order_weight: f64,
    pub(super) deadline_weight: f64,
    /// What machine time costs in those units, which keeps operations with slack off the slow machines.
    pub(super) machine_cost: f64,

    /// The least and the most of the way to the other parent that path relinking goes.
    pub(super) relinking_share: [f64; 2],
    /// The tabu steps without gain that end the search of a founder, and of a child.
    pub(super) patience: [u64; 2],
    /// Mean tenures: so many steps, and so many more for each operation on the critical path. Short ones cycle.
    pub(super) arc_tenure: [f64; 2],
    pub(super) machine_tenure: [f64; 2],
    /// An operation passes at most this many in a step, so that a long block does not cost its square.
    pub(super) longest_shift: usize,
    /// What priced machine time counts for beside the makespan. Each tabu search draws one, as shops differ.
    pub(super) machine_cost_weights: [f32; 4],
    /// Even a machine with time to spare is not free to use.
    pub(super) least_dual_price: f64,
}

impl Tuning {
    /// About how many steps one core makes within a budget.
    pub(super) fn steps_in(&self, budget: &Budget) -> f64 {
        let by_time = budget.time_left().map_or(f64::MAX, |time| time.as_secs_f64() * self.steps_per_second);
        budget.steps().map_or(by_time, |steps| by_time.min(steps as f64))
    }

    pub(super) fn evolution(&self, goal: Goal) -> &Evolution {
        if goal == Goal::Makespan { &self.makespan } else { &self.lateness }
    }
}

pub(super) static TUNING: Tuning = Tuning {
    exact: Exact {
        move_cost: 0.1,
        moves_per_operation: [10.0, 3000.0],
        critical_share: 0.7,
        tracing_interval: 8,
        block_shares: [0.1, 0.9, 0.5],
        setup_weights: [0.1, 100.0],
        priority_share: 0.25,
    },
    makespan: Evolution {
        annealing: Annealing { width: [0.7, 0.1], temperature: [1.0, 0.15] },
        members: 0.6,
        member_range: [4.0, 30.0],
        founder_sweeps: 10.0,
    },
    lateness: Evolution {
        annealing: Annealing { width: [0.8, 0.12], temperature: [0.3, 0.05] },
        members: 1.5,
        member_range: [10.0, 100.0],
        founder_sweeps: 0.2,
    },
    steps_per_second: 1e6,
    founding_share: 0.25,
    founder_perturbations: 10,
    diversity: 0.5,
    machine_distance: 4.0,
    polishing_share: 0.1,

    child_annealing: Annealing { width: [0.5, 0.12], temperature: [0.1, 0.02] },
    child_sweeps: [4.0, 0.025],
    perturbation: 0.3,
    descent_moves: 200,
    downtime_widening: 2.5,
    look_ahead: [2, 3],
    order_weight: 2.2,
    deadline_weight: 30.0,
    machine_cost: 0.3,

    relinking_share: [0.3, 0.5],
    patience: [500, 4000],
    arc_tenure: [4.0, 0.1],
    machine_tenure: [2.0, 0.4],
    longest_shift: 50,
    machine_cost_weights: [0.15, 0.3, 0.5, 0.9],
    least_dual_price: 0.3,
};
