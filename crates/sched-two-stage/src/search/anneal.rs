//! Simulated annealing with swaps and reinsertions, mostly of jobs that are near each other.

use sched_core::toolkit::{Cooling, Follower, Meter, Random, Run};
use sched_core::{Problem, Time};

use super::evaluator::Evaluator;
use super::portable::Portable;
use crate::Instance;

/// Temperatures at the last place, in mean times from one job to the next.
const HOT: f64 = 3.0;
const COLD: f64 = 0.01;
/// An early job delays more others, so the first place is this much hotter again.
const FIRST_PLACE_HEAT: f64 = 5.0;
/// A cycle's steps, for each pair of jobs. Only a small instance gets through one, and is then annealed again.
const STEPS_PER_PAIR: f64 = 400.0;
/// Each doubling of this is drawn half as often, since a move takes as long to evaluate as it is wide.
const SHORTEST_REACH: usize = 5;

/// The moves between two changes of temperature.
const MOVES_PER_TEMPERATURE: u64 = 64;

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
        let cycle_time =
            |job: usize| (shop.part_sum(job) as f64 / shop.part_machines as f64).max(shop.assembly_share(job));
        let mean_cycle_time = (0..shop.jobs()).map(cycle_time).sum::<f64>() / jobs;
        let cooling = Cooling::new(mean_cycle_time * HOT, mean_cycle_time * COLD, STEPS_PER_PAIR * jobs * jobs);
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

    pub(super) fn into_best(self) -> Vec<usize> {
        self.best.1
    }

    fn anneal(&mut self, mut evaluator: impl Evaluator, meter: &mut Meter) {
        while self.best.0 > self.bound && meter.take(MOVES_PER_TEMPERATURE) {
            let temperature = self.cooling.temperature(meter);
            (0..MOVES_PER_TEMPERATURE).for_each(|_| self.try_move(&mut evaluator, temperature));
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
        let (kind, longest) = (random.below(4), SHORTEST_REACH << random.geometric().min(6));
        let reach = 1 + random.below(longest.min(order.len() - 1));
        let places = order.len() - reach;
        let first = random.below(places);
        let changed = first..first + reach + 1;
        // A quarter of the moves insert a job later, a quarter earlier, and half swap two.
        let change = |stretch: &mut [usize], undoes: bool| match (kind, undoes) {
            (0, false) | (1, true) => stretch.rotate_left(1),
            (0, true) | (1, false) => stretch.rotate_right(1),
            _ => stretch.swap(0, reach),
        };
        change(&mut order[changed.clone()], false);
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
            None => change(&mut order[changed], true),
        }
    }
}

impl Follower for Annealer<'_> {
    type Solution = (Time, Vec<usize>);
    type Cost = Time;

    fn current(&self) -> Option<(Self::Cost, &Self::Solution)> {
        self.cooling.is_last().then_some((self.current.0, &self.current))
    }

    fn adopt(&mut self, solution: &Self::Solution) {
        self.current.clone_from(solution);
    }
}
