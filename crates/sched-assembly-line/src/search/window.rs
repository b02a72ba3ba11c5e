//! The orders between a fixed past and a fixed future. A trial lists the window's orders and lines anew, places each
//! as early as it can be, and must then meet the future.

use sched_core::Time;

use crate::plan::{LONG_AGO, Placement, Run, Timeline};
use crate::shop::Shop;

const UNUSED: Run = Run { start: -LONG_AGO, end: -LONG_AGO };

/// How much of the lines and fixtures the window's orders use up.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub(super) orders: usize,
    /// Processing and setups; the sum of when the lines are free; the same for the fixture copies.
    pub(super) busy: Time,
    pub(super) line_ends: Time,
    pub(super) copy_ends: Time,
}

pub(super) struct Window<'a> {
    shop: &'a Shop,
    pub(super) done: Vec<Placement>,
    pub(super) placements: Vec<Placement>,
    /// The future, its first order on top; each with what it overwrote in `next_on_line` and `next_runs`.
    rest: Vec<(Placement, (Time, usize), Run)>,
    next_on_line: Vec<(Time, usize)>,
    next_runs: Vec<Run>,
    /// Copies of a fixture are alike, so the future's copy c may be any of the window's: it is `aliases[c]`.
    aliases: Vec<usize>,
    /// Each order's begin and end if it is done. Between `open` and `advance`, the window's are those of the last trial.
    spans: Vec<Option<[Time; 2]>>,
    base: Timeline,
    timeline: Timeline,
    trial: Vec<Placement>,
    trial_aliases: Vec<usize>,
}

impl<'a> Window<'a> {
    /// `plan` is sorted by begin.
    pub(super) fn new(shop: &'a Shop, plan: &[Placement]) -> Self {
        let (mut next_on_line, mut next_runs) = (vec![(-LONG_AGO, 0); shop.lines()], vec![UNUSED; shop.copies() + 1]);
        let mut spans = vec![None; shop.orders.len()];
        let rest = plan.iter().rev().map(|&placement| {
            let (Placement { begin, end, .. }, order) = (placement, &shop.orders[placement.order]);
            spans[placement.order] = Some([begin, end]);
            let next = &mut next_runs[order.fixture.map_or(shop.copies(), |_| placement.copy)];
            let run = Run { start: begin, end: if next.start == end { next.end } else { end } };
            (
                placement,
                std::mem::replace(&mut next_on_line[placement.line], (begin, order.model)),
                std::mem::replace(next, run),
            )
        });
        let (rest, aliases, base) = (rest.collect(), (0..shop.copies()).collect::<Vec<_>>(), Timeline::new(shop));
        let (done, placements, trial, trial_aliases) = (Vec::new(), Vec::new(), Vec::new(), aliases.clone());
        Self {
            shop,
            done,
            placements,
            rest,
            next_on_line,
            next_runs,
            aliases,
            spans,
            timeline: base.clone(),
            base,
            trial,
            trial_aliases,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.done.len() + self.placements.len() + self.rest.len()
    }

    pub(super) fn is_last(&self) -> bool {
        self.rest.is_empty()
    }

    /// Fills the window to `width` orders.
    pub(super) fn fill(&mut self, width: usize) {
        while let Some((mut placement, on_line, run)) = self.rest.pop_if(|_| self.placements.len() < width) {
            self.next_on_line[placement.line] = on_line;
            if self.shop.orders[placement.order].fixture.is_some() {
                self.next_runs[placement.copy] = run;
                placement.copy = self.aliases[placement.copy];
            }
            self.placements.push(placement);
        }
    }

    /// Lists in `pool` the orders that are not done and could fall in the window, and returns the window's use.
    pub(super) fn open(&mut self, pool: &mut Vec<usize>) -> Use {
        let from = self.base.lines.iter().map(|line| line.0).min().unwrap_or(0);
        let to = self.next_on_line.iter().map(|next| next.0).max().unwrap_or(0);
        let could_fit = |(index, order): &(usize, &crate::shop::Order)| {
            self.spans[*index].is_none()
                && order.release <= to
                && order.due >= from
                && order.options().any(|(_, time)| order.release.max(from) + time <= order.due.min(to))
        };
        pool.clear();
        pool.extend(self.shop.orders.iter().enumerate().filter(could_fit).map(|(index, _)| index));
        self.trial.clone_from(&self.placements);
        self.restart();
        let busy = (0..self.trial.len()).map(|at| self.take(self.trial[at])).sum();
        self.usage(busy)
    }

    /// The orders of the last trial.
    pub(super) fn tried(&self) -> impl Iterator<Item = usize> {
        self.trial.iter().map(|placement| placement.order)
    }

    fn restart(&mut self) {
        self.timeline.lines.copy_from_slice(&self.base.lines);
        self.timeline.copies.copy_from_slice(&self.base.copies);
    }

    /// Returns its setup and processing.
    #[inline(always)]
    fn take(&mut self, placement: Placement) -> Time {
        let setup = self.shop.setup(
            placement.line,
            self.timeline.lines[placement.line].1,
            self.shop.orders[placement.order].model,
        );
        self.timeline.take(self.shop, &placement);
        self.spans[placement.order] = Some([placement.begin, placement.end]);
        setup + placement.end - placement.begin
    }

    fn usage(&self, busy: Time) -> Use {
        let lines = || self.timeline.lines.iter().zip(&self.next_on_line).enumerate();
        let handovers: Time = lines()
            .filter(|(_, (_, next))| next.0 < -LONG_AGO)
            .map(|(line, (own, next))| self.shop.setup(line, own.1, next.1))
            .sum();
        let earliest = self.base.lines.iter().map(|line| line.0).min().unwrap_or(0);
        let (line_ends, copy_ends) = (
            lines().map(|(_, (own, _))| own.0).sum::<Time>(),
            self.timeline.copies.iter().map(|run| run.end.max(earliest)).sum(),
        );
        Use { orders: self.trial.len(), busy: busy + handovers, line_ends: line_ends + handovers, copy_ends }
    }

    /// Places these orders on these lines, leaving out those that would end late. `None` if that breaks a rule, or
    /// leaves out more than one.
    #[inline]
    pub(super) fn try_list(&mut self, list: &[(usize, usize)]) -> Option<Use> {
        let (shop, mut busy) = (self.shop, 0);
        self.trial.drain(..).for_each(|placement| self.spans[placement.order] = None);
        self.restart();
        for (tried, &(order, line)) in list.iter().enumerate() {
            let earlier = shop.precedence.before(order).iter().filter_map(|&other| self.spans[other as usize]);
            match self.timeline.earliest(
                shop,
                order,
                line,
                earlier.map(|span| span[1] + shop.inspection).fold(0, Time::max),
            ) {
                Some(placement) if placement.end > self.next_on_line[line].0 => return None,
                Some(placement) => {
                    busy += self.take(placement);
                    self.trial.push(placement);
                }
                None if tried > self.trial.len() => return None,
                None => {}
            }
        }
        let mut lines = self.timeline.lines.iter().zip(&self.next_on_line).enumerate();
        lines.all(|(line, (own, next))| own.0 + shop.setup(line, own.1, next.1) <= next.0).then(|| self.usage(busy))
    }

    /// Makes the last trial the window's content, if it keeps the rules on fixtures and trials.
    pub(super) fn accept(&mut self) -> bool {
        let is_valid = self.meets_next_runs()
            && self.trial.iter().chain(&self.placements).all(|placement| self.keeps_trials(placement.order));
        if is_valid {
            self.placements.clone_from(&self.trial);
            self.aliases.copy_from_slice(&self.trial_aliases);
        }
        is_valid
    }

    fn meets_next_runs(&mut self) -> bool {
        self.trial_aliases.copy_from_slice(&self.aliases);
        let aliases = &mut self.trial_aliases;
        self.shop.fixtures.iter().all(|fixture| {
            let meets = |own: usize, next: usize| {
                let (own, next) = (self.timeline.copies[own], self.next_runs[next]);
                own.end + fixture.rest() <= next.start
                    || own.end == next.start && next.end - own.start <= fixture.max_use
            };
            fixture.copies.clone().all(|copy| {
                let partner = fixture
                    .copies
                    .clone()
                    .find(|&other| meets(aliases[other], copy) && (other >= copy || meets(aliases[copy], other)));
                meets(aliases[copy], copy) || partner.map(|other| aliases.swap(copy, other)).is_some()
            })
        })
    }

    fn keeps_trials(&self, order: usize) -> bool {
        let (shop, graph) = (self.shop, &self.shop.precedence);
        let holds = |first: usize, second: usize| match (self.spans[first], self.spans[second]) {
            (Some(first), Some(second)) => first[1] + shop.inspection <= second[0],
            (Some(_), None) => shop.orders[first].trial != Some(second),
            (None, Some(_)) => shop.orders[second].trial != Some(first),
            (None, None) => true,
        };
        graph.before(order).iter().all(|&other| holds(other as usize, order))
            && graph.after(order).iter().all(|&other| holds(order, other as usize))
    }

    /// Fixes all but the last `kept` of the window's orders.
    pub(super) fn advance(&mut self, kept: usize) {
        self.trial.drain(..).for_each(|placement| self.spans[placement.order] = None);
        self.placements.sort_by_key(|placement| (placement.begin, placement.end));
        self.placements
            .iter()
            .for_each(|placement| self.spans[placement.order] = Some([placement.begin, placement.end]));
        for placement in self.placements.drain(..self.placements.len().saturating_sub(kept)) {
            self.base.take(self.shop, &placement);
            self.done.push(placement);
        }
    }

    /// The whole plan, sorted by begin.
    pub(super) fn plan(&self) -> Vec<Placement> {
        let renamed = |&(placement, ..): &(Placement, _, _)| Placement {
            copy: self.aliases.get(placement.copy).copied().unwrap_or(0),
            ..placement
        };
        let mut plan: Vec<Placement> =
            self.done.iter().chain(&self.placements).copied().chain(self.rest.iter().rev().map(renamed)).collect();
        plan.sort_by_key(|placement| (placement.begin, placement.end));
        plan
    }
}
