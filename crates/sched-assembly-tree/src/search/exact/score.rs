//! How the exact annealer judges a plan.

use sched_core::Time;

use crate::goal::Cost;
use crate::search::context::Context;
use crate::search::objective::Objective;
use crate::search::terms::{DueOrder, Term};
use crate::search::tuning::TUNING;
use crate::shop::{Batch, Shop};
use crate::timing::Timeline;

#[derive(Default)]
pub(super) struct Score {
    pub(super) cost: Cost,
    /// The overrun, the terms that are held, the one that is lowered, and what breaks its ties. Less is better.
    pub(super) key: Vec<i64>,
    /// The term, with a gentle pull toward plans in which it can fall further.
    pub(super) energy: f64,
    /// Of the operations, in the current plan.
    pub(super) ends: Vec<Time>,
}

pub(super) struct Scorer<'a> {
    context: Context<'a>,
    objective: Objective<'a>,
    due_order: DueOrder,
    /// Each operation's share of all work.
    shares: Vec<f64>,
    /// The term's change for a mean operation's length, or a mean setup's.
    unit: f64,
    tails: Vec<Vec<u32>>,
}

impl<'a> Scorer<'a> {
    pub(super) fn new(context: Context<'a>, objective: Objective<'a>) -> Self {
        let Context { shop, bounds, mean_length, .. } = context;
        let longest_setup =
            |mode: &crate::shop::Mode| mode.setup + shop.machines[mode.machine as usize].changeovers.longest() / 2;
        let unit = match objective.term {
            Term::Tardiness => mean_length * context.mean_weight,
            Term::Setup => shop.modes.iter().map(longest_setup).sum::<Time>() as f64 / shop.modes.len() as f64,
            Term::Moved => 1.0,
            Term::Overrun | Term::Makespan | Term::DueFirst => mean_length,
        };
        let total = mean_length * shop.operations.len() as f64;
        let shares = bounds.lengths.iter().map(|&length| length as f64 / total).collect();
        Self { context, objective, due_order: DueOrder::new(shop), shares, unit, tails: Vec::new() }
    }

    /// Deadlines and pins come before the term.
    pub(super) fn pursued(&self, score: &Score) -> Term {
        if score.cost.overrun > 0 { Term::Overrun } else { self.objective.term }
    }

    /// The energy of a temperature of 1.
    pub(super) fn unit(&self, score: &Score) -> f64 {
        if score.cost.overrun > 0 { self.context.mean_length } else { self.unit }
    }

    pub(super) fn has_reached_bound(&self, key: &[i64]) -> bool {
        let (bounds, term) = (self.context.bounds, self.objective.term);
        let least = if term == Term::Moved { Some(0) } else { term.value(self.context.least(), bounds.setup) };
        key[0] == 0 && least.is_some_and(|least| key[1 + self.objective.held.len()] <= least)
    }

    /// Scores a timed plan. Returns whether it may take the place of a rival, given an allowance of energy. If not,
    /// the score is not complete.
    #[inline]
    pub(super) fn score(
        &mut self,
        timeline: &Timeline,
        plan: impl Iterator<Item = Batch> + Clone,
        rival: Option<(&Score, f64)>,
        score: &mut Score,
    ) -> bool {
        let (Objective { term, held, old }, cost) = (self.objective, timeline.cost(self.context.shop));
        let mut moved = || old.map_or(0, |old| old.moved(plan.clone(), &mut self.tails));
        let rival_key = rival.filter(|rival| rival.0.cost.overrun == 0).map(|rival| rival.0.key.as_slice());
        let key = &mut score.key;
        key.clear();
        // Only what ranks before the term must hold, so its values are all there is to compare.
        let mut n_held = 0;
        for &own in [Term::Overrun].iter().chain(held).chain([&term]) {
            n_held = key.len();
            if rival_key.is_some_and(|rival| key[..] > rival[..n_held]) {
                return false;
            }
            match own.value(cost, timeline.setup) {
                Some(value) => key.push(value),
                None if own == Term::Moved => key.push(moved()),
                None => key.extend(self.due_order.ends(timeline)),
            }
        }
        let moved = if old.is_some() && held.is_empty() { moved() } else { 0 };
        key.extend([moved, cost.makespan]);
        let value = key[n_held] as f64 + TUNING.exact.move_cost * self.unit * moved as f64;
        score.cost = cost;
        score.energy = match term {
            _ if cost.overrun > 0 => cost.overrun as f64,
            Term::Tardiness => value + TUNING.exact.setup_weights[0] * self.context.mean_weight * timeline.setup as f64,
            Term::Makespan => {
                let mean_end: f64 =
                    self.shares.iter().zip(&timeline.ends).map(|(share, &end)| share * end as f64).sum();
                value + mean_end
            }
            _ => value,
        };
        match rival {
            None => true,
            Some((rival, _)) if rival.cost.overrun > 0 && cost.overrun == 0 => true,
            Some((rival, _)) if rival.cost.overrun == 0 && term == Term::DueFirst => score.key <= rival.key,
            Some((rival, allowance)) => {
                cost.overrun == 0 && score.key[..n_held] < rival.key[..n_held]
                    || score.energy <= rival.energy + allowance
            }
        }
    }

    /// A watch on the timing of a change to the plan that has this score.
    #[inline]
    pub(super) fn watch<'w>(&self, current: &'w Score, allowance: f64) -> Watch<'w>
    where
        'a: 'w,
    {
        let (shop, Objective { term, held, .. }) = (self.context.shop, self.objective);
        let most = match term {
            _ if current.cost.overrun > 0 => i64::MAX,
            _ if held.first() == Some(&Term::Tardiness) => 0,
            Term::Tardiness => allowance as i64,
            _ => i64::MAX,
        };
        Watch {
            shop,
            ends: &current.ends,
            added: 0,
            most,
            since_gain: 0,
            is_unchanged: true,
            patience: shop.calendars.len(),
        }
    }
}

/// Tells when timing the rest of a plan is not worth it: orders have got later by more than is allowed, and nothing
/// has ended sooner for a while.
pub(super) struct Watch<'a> {
    shop: &'a Shop,
    ends: &'a [Time],
    added: i64,
    most: i64,
    since_gain: usize,
    is_unchanged: bool,
    patience: usize,
}

impl Watch<'_> {
    #[inline(always)]
    pub(super) fn see(&mut self, batch: Batch, end: Time) {
        let (op, old_end) = (&self.shop.operations[batch.op as usize], self.ends[batch.op as usize]);
        self.is_unchanged &= end == old_end;
        self.since_gain = if end < old_end { 0 } else { self.since_gain + 1 };
        if op.weight > 0 && batch.size == op.quantity {
            self.added += op.weight * (end.max(op.due) - old_end.max(op.due));
        }
    }

    pub(super) fn is_unchanged(&self) -> bool {
        self.is_unchanged
    }

    #[inline(always)]
    pub(super) fn is_hopeless(&self) -> bool {
        self.added > self.most && self.since_gain > self.patience
    }
}
