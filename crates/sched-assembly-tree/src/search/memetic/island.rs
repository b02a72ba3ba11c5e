//! One thread's part in the memetic algorithm: making plans, and improving them.

use std::sync::Arc;

use sched_core::toolkit::{Follower, Meter, Random};

use super::population::{Member, Population};
use super::variation::Variation;
use crate::plan::Solution;
use crate::search::context::{Context, Goal};
use crate::search::exact::{ExactAnnealer, Objective};
use crate::search::proof::Proof;
use crate::search::smooth::SmoothAnnealer;
use crate::search::tabu::TabuSearch;
use crate::search::terms::Term;
use crate::search::tuning::TUNING;

/// The search with exact times that follows the smoothed annealer.
enum Polish<'a> {
    Tabu(Box<TabuSearch<'a>>),
    Exact(Box<ExactAnnealer<'a>>),
    None,
}

pub(super) struct Island<'a> {
    context: Context<'a>,
    goal: Goal,
    random: Random,
    variation: Variation<'a>,
    annealer: SmoothAnnealer<'a>,
    polish: Polish<'a>,
    /// The members that the other islands have not seen.
    children: Vec<Arc<Member>>,
    best: Solution,
    /// One island also runs the constraint engine, where that pays.
    pub(super) proves: bool,
    proof: Option<Proof<'a>>,
}

impl<'a> Island<'a> {
    pub(super) fn new(context: Context<'a>, goal: Goal, start: &Solution, random: Random) -> Self {
        let exact =
            |term, held| Polish::Exact(Box::new(ExactAnnealer::new(context, Objective { term, held, old: None })));
        let polish = match goal {
            Goal::Makespan if !TabuSearch::suits(context.shop) => exact(Term::Makespan, &[Term::Tardiness]),
            Goal::Makespan => Polish::Tabu(Box::new(TabuSearch::new(context))),
            Goal::Lateness if SmoothAnnealer::sees_all_of(context.shop) => Polish::None,
            Goal::Lateness => exact(Term::Tardiness, &[]),
        };
        let (variation, annealer) = (Variation::new(context.shop), SmoothAnnealer::new(context, goal, start));
        Self {
            context,
            goal,
            random,
            variation,
            annealer,
            polish,
            children: Vec::new(),
            best: start.clone(),
            proves: false,
            proof: None,
        }
    }

    pub(super) fn into_best(self) -> Solution {
        self.best
    }

    pub(super) fn steps_per_sweep(&self) -> u64 {
        self.annealer.steps_per_sweep()
    }

    pub(super) fn can_polish(&self) -> bool {
        !matches!(self.polish, Polish::None)
    }

    /// Goes on with one long annealing, which is cold at this share of the budget.
    pub(super) fn anneal(&mut self, cold_at: f64, meter: &mut Meter) {
        let annealing = &TUNING.evolution(self.goal).annealing;
        while self.annealer.sweep(annealing, meter.used() / cold_at, &mut self.random, meter) {
            self.context.offer(self.goal, self.annealer.best(), &mut self.best, meter);
        }
    }

    pub(super) fn polish_best(&mut self, meter: &mut Meter) {
        let mut plan = self.best.clone();
        self.polish(&mut plan, [u64::MAX; 2], meter);
    }

    fn polish(&mut self, plan: &mut Solution, [patience, moves]: [u64; 2], meter: &mut Meter) {
        match &mut self.polish {
            Polish::Tabu(search) => search.improve(plan, patience, &mut self.random, meter),
            Polish::Exact(annealer) => annealer.descend(plan, moves, &mut self.random, meter),
            Polish::None => {}
        }
        self.context.offer(self.goal, plan, &mut self.best, meter);
    }

    /// Makes this many first members by the share `until` of the budget. The plan that the search started from is one
    /// more, since it may be a good one of the caller's.
    pub(super) fn found(&mut self, count: usize, until: f64, meter: &mut Meter) {
        let (shop, evolution, start) = (self.context.shop, TUNING.evolution(self.goal), self.best.clone());
        let sweeps = (TUNING.child_sweeps[0] + evolution.founder_sweeps * start.plan.len() as f64) as u64;
        self.children.push(Arc::new(Member::new(shop, start.clone())));
        for left in (1..=count).rev() {
            if !meter.step() {
                return;
            }
            let mut founder = start.clone();
            for _ in 0..if left == count { 0 } else { TUNING.founder_perturbations } {
                founder =
                    Solution::new(shop, self.variation.move_orders(&Member::new(shop, founder), &mut self.random));
            }
            let end = meter.used() + (until - meter.used()) / left as f64;
            self.annealer.improve(&mut founder, &evolution.annealing, (sweeps, end), &mut self.random, meter);
            self.polish(&mut founder, [TUNING.patience[0], 0], meter);
            self.children.push(Arc::new(Member::new(shop, founder)));
        }
    }

    /// Breeds in its own copy of the population until the round ends.
    pub(super) fn breed(&mut self, mut population: Population, least_distance: f64, meter: &mut Meter) {
        while meter.step() {
            let parents = population.two_members(&mut self.random);
            let child = self.child_of(parents, meter);
            let child = Arc::new(Member::new(self.context.shop, child));
            population.admit(&child, least_distance);
            self.children.push(child);
            self.children.retain(|child| population.holds(child));
        }
    }

    /// Hands the best plan of all to the first island, which is to prove it.
    pub(super) fn prepare_proof(islands: &mut [Self]) {
        let Some(best) = islands.iter().map(|island| &island.best).min_by_key(|best| best.cost).cloned() else {
            return;
        };
        islands[0].proof.iter().for_each(Proof::publish);
        islands[0].best = best;
    }

    /// Gives the engine its turn. It is built at the first, when the best plan is good enough to keep its model small.
    pub(super) fn prove(&mut self, n_islands: usize, meter: &mut Meter) {
        if self.proves && self.proof.is_none() && meter.step() {
            self.proof = Proof::new(self.context, self.goal, &self.best);
            self.proves = self.proof.is_some();
        }
        let before = self.best.cost;
        self.proof.iter_mut().for_each(|proof| proof.take_turn(&mut self.best, n_islands, meter));
        if self.best.cost < before {
            self.children.push(Arc::new(Member::new(self.context.shop, self.best.clone())));
        }
    }

    pub(super) fn take_children(&mut self) -> Vec<Arc<Member>> {
        std::mem::take(&mut self.children)
    }

    fn child_of(&mut self, parents: [&Member; 2], meter: &mut Meter) -> Solution {
        let (random, [least, most]) = (&mut self.random, TUNING.relinking_share);
        let relinks = matches!(self.polish, Polish::Tabu(_));
        let plan = match self.goal {
            _ if std::ptr::eq(parents[0], parents[1]) => self.variation.move_orders(parents[0], random),
            _ if relinks => self.variation.relink(parents, least + (most - least) * random.unit(), random),
            _ if random.chance(TUNING.perturbation) => self.variation.move_orders(parents[0], random),
            _ => self.variation.cross_orders(parents, random),
        };
        let mut child = Solution::new(self.context.shop, plan);
        if !relinks {
            let sweeps = (TUNING.child_sweeps[0] + TUNING.child_sweeps[1] * child.plan.len() as f64) as u64;
            self.annealer.improve(&mut child, &TUNING.child_annealing, (sweeps, 1.0), random, meter);
        }
        self.polish(&mut child, [TUNING.patience[1], TUNING.descent_moves], meter);
        child
    }
}

impl Follower for Island<'_> {
    type Solution = Solution;
    type Cost = crate::goal::Cost;

    fn current(&self) -> Option<(Self::Cost, &Self::Solution)> {
        Some((self.annealer.current().cost, self.annealer.current()))
    }

    fn adopt(&mut self, solution: &Self::Solution) {
        self.annealer.start_from(solution);
    }
}
