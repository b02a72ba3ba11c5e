//! Simulated annealing with swaps and reinsertions, mostly of jobs that are near each other.

use sched_core::toolkit::{Cooling, Meter, Random, Run};
use sched_core::{Problem, Time};

use super::evaluator::Evaluator;
use super::portable::Portable;
use crate::Instance;

/// Temperatures at the last place, in mean times from one job to the next.
const HOT: f64 = 3.0;
const COLD: f64 = 0.01;
/// An early job delays more others, so the first place is this much hotter again.
const FIRST_PLACE_HEAT: f64 = 5.0;
/// A cycle's steps, for each pair of jobs.
const STEPS_PER_PAIR: f64 = 400.0;
/// Each doubling of this is drawn half as often.
const SHORTEST_REACH: usize = 5;

/// The moves between two changes of temperature.
const BURST: u64 = 64;

pub(super) struct Annealer<'a> {
    instance: &'a Instance,
    run: &'a Run<'a>,
    bound: Time,
    random: Random,
    cooling: Cooling,
    current: (Time, Vec<usize>),
    best: (Time, Vec<usize>),
}

impl<'a> Annealer<'a> {
    pub(super) fn new(instance: &'a Instance, run: &'a Run<'a>, start: Vec<usize>, bound: Time, island: usize) -> Self {
        let (shop, jobs) = (&instance.shop, start.len() as f64);
        let pace = |job: usize| (shop.part_sum(job) as f64 / shop.part_machines as f64).max(shop.assembly_share(job));
        let mean_pace = (0..shop.jobs()).map(pace).sum::<f64>() / jobs;
        let cooling = Cooling::new(mean_pace * HOT, mean_pace * COLD, STEPS_PER_PAIR * jobs * jobs);
        let best = (shop.total(&start), start);
        Self { instance, run, bound, random: run.random(island), cooling, current: best.clone(), best }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        let shop = &self.instance.shop;
        #[cfg(target_arch = "x86_64")]
        if self.run.settings().text("vectors") == "on"
            && let Some(vectorised) = super::avx2::Avx2::new(shop, &self.current.1)
        {
            return self.anneal(vectorised, meter);
        }
        self.anneal(Portable::new(shop, &self.current.1), meter);
    }

    /// Islands that are cooling for the last time go on from the best order that any of them is at.
    pub(super) fn follow_leader(islands: &mut [Self]) {
        let leader =
            islands.iter().filter(|island| island.cooling.is_last()).map(|island| &island.current).min().cloned();
        for island in islands.iter_mut().filter(|island| island.cooling.is_last()) {
            leader.iter().for_each(|leader| island.current.clone_from(leader));
        }
    }

    pub(super) fn into_best(self) -> Vec<usize> {
        self.best.1
    }

    fn anneal(&mut self, mut evaluator: impl Evaluator, meter: &mut Meter) {
        while self.best.0 > self.bound && meter.take(BURST) {
            let temperature = self.cooling.temperature(meter);
            (0..BURST).for_each(|_| self.try_move(&mut evaluator, temperature));
            debug_assert_eq!(self.current.0, self.instance.shop.total(&self.current.1));
            if self.current.0 < self.best.0 {
                self.best.0 = self.current.0;
                self.best.1.clone_from(&self.current.1);
                self.run.found(self.instance.clock().decimal(self.best.0));
            }
        }
        if self.best.0 <= self.bound {
            meter.settle();
        }
    }

    #[inline]
    fn try_move(&mut self, evaluator: &mut impl Evaluator, temperature: f64) {
        let ((total, order), random) = (&mut self.current, &mut self.random);
        let bits = random.bits();
        let reach = 1 + random.below(((SHORTEST_REACH) << (bits >> 8).trailing_zeros().min(6)).min(order.len() - 1));
        let places = order.len() - reach;
        let first = random.below(places);
        let changed = first..first + reach + 1;
        let change = |stretch: &mut [usize], kind: u64| match kind {
            0 => stretch.rotate_left(1),
            1 => stretch.rotate_right(1),
            _ => stretch.swap(0, reach),
        };
        change(&mut order[changed.clone()], bits & 3);
        match evaluator.trial(
            order,
            changed.clone(),
            (temperature
                * (1.0 + FIRST_PLACE_HEAT * (order.len() - first) as f64 / order.len() as f64)
                * random.exponential()) as Time,
        ) {
            Some(rise) => {
                *total += rise;
                evaluator.commit(order, changed);
            }
            None => change(&mut order[changed], (bits & 3) ^ 1),
        }
    }
}
