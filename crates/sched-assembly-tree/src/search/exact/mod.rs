//! Simulated annealing in which every move is timed exactly, from where it begins to the end of the plan. It sees every
//! rule, and can lower any term while those that rank before it hold.

mod blocks;
mod checkpoints;
mod critical;
mod score;

use std::ops::Range;

use sched_core::toolkit::{Budget, Follower, Islands, Meter, Random, follow_leader};

use self::blocks::Blocks;
use self::checkpoints::Checkpoints;
use self::critical::CriticalPaths;
use self::score::{Score, Scorer};
use super::context::Context;
use super::memetic::Member;
use super::moves::{Mover, Resize};
pub(super) use super::objective::Objective;
use super::terms::Term;
use super::tuning::TUNING;
use crate::plan::Solution;
use crate::shop::{Batch, Rule};
use crate::timing::Timeline;

/// A move stays within the first of these numbers of batches from the one that it is drawn for. Under resources, where
/// no smoothed annealing makes the long moves, it draws one of them.
const REACHES: [usize; 4] = [24, 48, 96, 192];
/// How often the islands go on from the best of their plans.
const ROUNDS: u32 = 4;
/// The temperature of a descent: not 0, so that a move which changes nothing passes.
const COLD: f64 = 1e-6;

/// The best plan that one long annealing on every core finds.
pub(super) fn search(
    context: Context<'_>,
    objective: Objective<'_>,
    budget: &Budget,
    start: Solution,
    stream: impl Fn(usize) -> Random + Sync,
) -> Solution {
    let create = |island: usize| {
        let mut annealer = ExactAnnealer::new(context, objective);
        annealer.start_from(&start);
        Island { annealer, random: stream(island) }
    };
    let [hot, cold] = TUNING.exact.temperatures(objective);
    let anneal = |Island { annealer, random }: &mut Island<'_>, meter: &mut Meter| {
        while annealer.step(hot * (cold / hot).powf(meter.used()), random, meter) {}
        if annealer.is_done() {
            meter.settle();
        }
    };
    let islands = Islands::new(context.run, budget, create).rounds(ROUNDS, 1.0, anneal, follow_leader);
    islands
        .into_iter()
        .map(|island| island.annealer)
        .min_by(|a, b| a.best_key.cmp(&b.best_key))
        .map_or(start, |own| own.best)
}

struct Island<'a> {
    annealer: ExactAnnealer<'a>,
    random: Random,
}

impl Follower for Island<'_> {
    type Solution = Solution;
    type Cost = f64;

    fn current(&self) -> Option<(f64, &Solution)> {
        Some((self.annealer.score.energy, &self.annealer.current))
    }

    fn adopt(&mut self, solution: &Solution) {
        self.annealer.go_on_from(solution);
    }
}

pub(super) struct ExactAnnealer<'a> {
    context: Context<'a>,
    objective: Objective<'a>,
    scorer: Scorer<'a>,
    mover: Mover<'a>,
    /// In a shop where the order of the batches changes their setups.
    blocks: Option<Blocks<'a>>,
    block_share: f64,
    /// Asking the shop for a rule scans all its modes, which is too dear for every move.
    has_changeovers: bool,
    has_resources: bool,
    checkpoints: Checkpoints,
    paths: CriticalPaths,
    /// The moves that were made since the paths were traced.
    staleness: u32,
    current: Solution,
    score: Score,
    /// Whether each mode has a batch in the current plan.
    is_used: Vec<bool>,
    best: Solution,
    best_key: Vec<i64>,
    stretch: Vec<Batch>,
    trial: Timeline,
    trial_score: Score,
}

impl<'a> ExactAnnealer<'a> {
    pub(super) fn new(context: Context<'a>, objective: Objective<'a>) -> Self {
        let shop = context.shop;
        let empty = Solution::new(shop, Vec::new());
        let setup_weight =
            context.mean_weight * TUNING.exact.setup_weights[usize::from(objective.term != Term::Tardiness)];
        let blocks =
            (shop.has(Rule::Changeovers) || shop.has(Rule::SharedSetups)).then(|| Blocks::new(shop, setup_weight));
        let is_alone = |&op: &usize| shop.precedence.before(op).is_empty() && shop.precedence.after(op).is_empty();
        let alone = (0..shop.operations.len()).filter(is_alone).count() as f64 / shop.operations.len().max(1) as f64;
        let [least, most, for_setups] = TUNING.exact.block_shares;
        let block_share =
            (least + (most - least) * alone).max(if objective.term == Term::Setup { for_setups } else { 0.0 });
        Self {
            context,
            objective,
            scorer: Scorer::new(context, objective),
            mover: Mover::new(shop),
            blocks,
            block_share,
            has_changeovers: shop.has(Rule::Changeovers),
            has_resources: shop.has(Rule::Resources),
            checkpoints: Checkpoints::new(shop),
            paths: CriticalPaths::default(),
            staleness: u32::MAX,
            current: empty.clone(),
            score: Score::default(),
            is_used: vec![false; shop.modes.len()],
            best: empty,
            best_key: Vec::new(),
            stretch: Vec::new(),
            trial: Timeline::new(shop),
            trial_score: Score::default(),
        }
    }

    /// Tries so many moves, and takes those that lose nothing. Under changeovers or resources, where the smoothed
    /// annealer leaves much to gain, each gain in lateness starts the count afresh.
    pub(super) fn descend(&mut self, plan: &mut Solution, moves: u64, random: &mut Random, meter: &mut Meter) {
        if moves == 0 {
            return;
        }
        self.start_from(plan);
        let counts_afresh = self.has_changeovers || self.has_resources;
        let (mut left, mut least) = (moves, self.best.cost.lateness());
        while left > 0 && self.step(COLD, random, meter) {
            left = if counts_afresh && self.best.cost.lateness() < least { moves } else { left - 1 };
            least = self.best.cost.lateness();
        }
        plan.copy_from(&self.best);
    }

    fn start_from(&mut self, start: &Solution) {
        self.best_key.clear();
        self.go_on_from(start);
    }

    fn go_on_from(&mut self, plan: &Solution) {
        self.stretch.clone_from(&plan.plan);
        self.trial.evaluate(self.context.shop, plan.plan.iter().copied());
        self.scorer.score(&self.trial, plan.plan.iter().copied(), None, &mut self.trial_score);
        self.accept(0..self.current.plan.len());
        self.staleness = u32::MAX;
    }

    fn is_done(&self) -> bool {
        self.scorer.has_reached_bound(&self.best_key)
    }

    /// Tries one move. Returns whether there is reason to go on.
    fn step(&mut self, temperature: f64, random: &mut Random, meter: &mut Meter) -> bool {
        if self.is_done() || !meter.take(self.context.steps_per_timing) {
            return false;
        }
        let allowance = temperature * self.scorer.unit(&self.score) * random.exponential();
        let Some((range, resize)) = self.draw(allowance, random) else { return true };
        let (shop, plan) = (self.context.shop, &self.current.plan);
        self.checkpoints.restore(shop, &plan[..range.start], &mut self.trial);
        let mut watch = self.scorer.watch(&self.score, allowance);
        resize.place_all(shop, &mut self.trial, &mut self.stretch, |batch, placed| watch.see(batch, placed.end));
        if watch.is_unchanged() && !matches!(self.objective.term, Term::Moved | Term::Setup) {
            return true;
        }
        for &batch in &plan[range.end..] {
            watch.see(batch, self.trial.place(shop, batch).end);
            if watch.is_hopeless() {
                return true;
            }
        }
        let batches = plan[..range.start].iter().chain(&self.stretch).chain(&plan[range.end..]).copied();
        if self.scorer.score(&self.trial, batches, Some((&self.score, allowance)), &mut self.trial_score) {
            self.accept(range);
        }
        true
    }

    /// Fills the stretch with changed batches, and returns the part of the plan whose place they take.
    fn draw(&mut self, allowance: f64, random: &mut Random) -> Option<(Range<usize>, Resize)> {
        let (at, shop) = (self.pick(random), self.context.shop);
        let plan = &self.current.plan;
        if let Some(old) = self.objective.old.filter(|_| self.objective.term == Term::Moved && random.chance(0.2)) {
            self.stretch = old.restored(&Member::new(shop, self.current.clone()), plan[at].op as usize, random);
            return Some((0..plan.len(), Resize::None));
        }
        if let Some(blocks) = self.blocks.as_mut().filter(|_| random.chance(self.block_share)) {
            return Some((
                blocks.change(
                    (plan, &self.score.ends),
                    (at, allowance),
                    (&mut self.mover, &mut self.stretch),
                    random,
                )?,
                Resize::None,
            ));
        }
        let reach = if self.has_resources { random.pick(&REACHES) } else { REACHES[0] };
        let range = at.saturating_sub(reach)..plan.len().min(at + reach);
        plan[range.clone()].clone_into(&mut self.stretch);
        let resize = self.mover.change(&mut self.stretch, at - range.start, &self.is_used, random)?;
        // What is the same at the front need not be timed, unless it is to be sized afresh.
        let same = self.stretch.iter().zip(&plan[range.clone()]).take_while(|(new, old)| new == old).count();
        let same = if resize == Resize::None { same } else { 0 };
        self.stretch.drain(..same);
        (!self.stretch.is_empty()).then_some((range.start + same..range.end, resize))
    }

    fn pick(&mut self, random: &mut Random) -> usize {
        let (plan, term) = (&self.current.plan, self.scorer.pursued(&self.score));
        if !matches!(term, Term::Overrun | Term::Tardiness | Term::Makespan)
            || self.staleness < u32::MAX && !random.chance(TUNING.exact.critical_share)
        {
            return random.below(plan.len());
        }
        if self.staleness > TUNING.exact.tracing_interval {
            self.paths.trace(self.context.shop, plan, term, &mut self.trial);
            self.staleness = 0;
        }
        self.paths.pick(random).filter(|&at| at < plan.len()).unwrap_or_else(|| random.below(plan.len()))
    }

    /// Puts the stretch in the place of this part of the plan.
    fn accept(&mut self, range: Range<usize>) {
        let (shop, plan) = (self.context.shop, &mut self.current.plan);
        self.checkpoints.invalidate(range.start);
        plan[range.clone()].iter().for_each(|batch| self.is_used[batch.mode as usize] = false);
        self.stretch.iter().for_each(|batch| self.is_used[batch.mode as usize] = true);
        plan.splice(range, self.stretch.iter().copied());
        std::mem::swap(&mut self.score, &mut self.trial_score);
        self.score.ends.clone_from(&self.trial.ends);
        (self.current.cost, self.staleness) = (self.score.cost, self.staleness.saturating_add(1));
        debug_assert_eq!(self.score.cost, Timeline::new(shop).evaluate(shop, plan.iter().copied()));
        if self.best_key.is_empty() || self.score.key < self.best_key {
            self.best_key.clone_from(&self.score.key);
            self.best.copy_from(&self.current);
            self.context.announce(self.best.cost);
        }
    }
}
