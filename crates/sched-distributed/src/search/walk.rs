//! The random steps of a search toward the least flow time with at most so many tardy products. Every true plan that
//! it passes through is offered to the records.

use sched_core::toolkit::Random;

use super::exchange::Exchange;
use super::hop::Hop;
use super::judge::Judge;
use super::records::Records;
use super::shift::Shifter;
use super::tolls::Aim;
use crate::shop::Shop;

/// A burst has so many runs, each of so many steps of each kind. Steps of one kind in a row are quicker than a choice
/// at each step.
const RUNS: u64 = 4;
const EXCHANGES: u64 = 2;
const HOPS: u64 = 26;
const SHIFTS: u64 = 36;
pub(super) const BURST: u64 = RUNS * (EXCHANGES + HOPS + SHIFTS);
/// How much machine time counts for, against the flow time that it would cost in a full shop.
const WORK_WEIGHT: f64 = 0.2;

pub(super) struct Walker<'a> {
    shop: &'a Shop,
    pub(super) records: Records<'a>,
    pub(super) shifter: Shifter<'a>,
    random: Random,
    /// Where the tardy products that may move were when the burst began.
    tardy: Vec<usize>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(shop: &'a Shop, records: Records<'a>, random: Random) -> Self {
        Self { shop, records, shifter: Shifter::new(shop), random, tardy: Vec::new() }
    }

    /// Moves the judge's prices on, and takes a burst of steps. The shifter must follow the judge's plan.
    #[inline(never)]
    pub(super) fn burst(&mut self, judge: &mut impl Judge, aim: &Aim, temperature: f64, fades: bool) {
        self.shifter.overruns = judge.reweigh(aim, fades);
        self.tardy.clear();
        self.tardy.extend((aim.kept..self.shop.products.len()).filter(|&place| judge.is_tardy(place)));
        for _ in 0..RUNS {
            self.take(EXCHANGES, Self::exchange, judge, aim, temperature);
            self.take(HOPS, Self::hop, judge, aim, temperature);
            self.take(SHIFTS, Self::shift, judge, aim, temperature);
        }
        // An overrun may cost less than the plan has gained, and a fixed wait may be longer than it needs.
        if !judge.has_overrun() || self.records.wants(judge.score()) {
            self.records.offer(judge.plan());
        }
    }

    #[inline(always)]
    fn take<J: Judge>(
        &mut self,
        count: u64,
        step: impl Fn(&mut Self, &mut J, &Aim, f64) -> bool,
        judge: &mut J,
        aim: &Aim,
        temperature: f64,
    ) {
        for _ in 0..count {
            let allowed = temperature * self.random.exponential();
            if step(self, judge, aim, allowed) && !judge.has_overrun() && self.records.wants(judge.score()) {
                self.records.offer(judge.plan());
            }
        }
    }

    fn hop(&mut self, judge: &mut impl Judge, aim: &Aim, allowed: f64) -> bool {
        let (free, on_time) = (aim.kept..self.shop.products.len(), |place: usize| judge.ended_when_due(place));
        let Some(hop) = Hop::draw(free, on_time, &mut self.random) else { return false };
        hop.apply(judge.order());
        let is_accepted = judge.reorder(hop.places.clone(), aim, allowed);
        if !is_accepted {
            hop.undo(judge.order());
        }
        is_accepted
    }

    fn exchange(&mut self, judge: &mut impl Judge, aim: &Aim, allowed: f64) -> bool {
        let Some(&from) = self.tardy.get(self.random.below(self.tardy.len())) else { return false };
        let (early, order) = (aim.kept..judge.ended_when_due(from), &judge.plan().order);
        let Some(exchange) = Exchange::draw(self.shop, order, from, early, &mut self.random) else { return false };
        exchange.apply(judge.order());
        let is_accepted = judge.reorder(exchange.places.clone(), aim, allowed);
        if !is_accepted {
            exchange.undo(judge.order());
        }
        is_accepted
    }

    fn shift(&mut self, judge: &mut impl Judge, aim: &Aim, allowed: f64) -> bool {
        let count = self.shop.products.len();
        let Some(shift) = self.shifter.draw(judge.plan(), aim.kept..count, &mut self.random) else { return false };
        // Work that delays nothing now still takes room that later changes could use.
        let more_work = shift.more_work(|place| (count - place) as f64) / self.shop.factories.len() as f64;
        let is_accepted = judge.shift(&shift, aim, allowed - WORK_WEIGHT * more_work);
        if is_accepted {
            self.shifter.note(judge.plan(), &shift);
        }
        is_accepted
    }
}
