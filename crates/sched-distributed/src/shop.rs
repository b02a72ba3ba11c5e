//! The instance as the methods see it, and the plans that they search.

use std::ops::Range;

use sched_core::Time;

#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Product {
    pub assembly: Time,
    pub due: Time,
    pub jobs: Range<usize>,
}

/// A valid instance, in ticks.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Shop {
    pub products: Vec<Product>,
    /// For each job its machines and times, the fastest first.
    pub options: Vec<Vec<(usize, Time)>>,
    /// The factory of each machine.
    pub factories: Vec<usize>,
    /// No product of any plan ends later.
    pub horizon: Time,
}

/// An order of the products, which every machine follows, and each job's machine and time. Every point of the true
/// front has such a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Plan {
    pub order: Vec<usize>,
    pub choices: Vec<(usize, Time)>,
}

/// The number of tardy products, and the total flow time.
pub(crate) type Score = (usize, Time);

impl Shop {
    /// The least time that a product's jobs take together.
    pub(crate) fn least_work(&self, product: usize) -> Time {
        self.options[self.products[product].jobs.clone()].iter().map(|options| options[0].1).sum()
    }

    /// The mean of the jobs' least times, and at least one tick.
    pub(crate) fn job_time(&self) -> f64 {
        let total: f64 = self.options.iter().map(|options| options[0].1 as f64).sum();
        (total / self.options.len().max(1) as f64).max(1.0)
    }

    /// The products by rising key, ties to the lower index.
    pub(crate) fn sorted_by<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.products.len()).collect();
        order.sort_by_cached_key(|&product| key(product));
        order
    }

    /// The plan's number of tardy products and its total flow time.
    pub fn score(&self, plan: &Plan) -> Score {
        self.score_and_end(plan).0
    }

    /// For each place of a plan, how long the assembly machine has waited in all by its start.
    pub(crate) fn idles(&self, plan: &Plan) -> Vec<Time> {
        let (mut loads, mut busy, mut idle) = (vec![0; self.factories.len()], 0, 0);
        let idles = plan.order.iter().map(|&product| &self.products[product]).map(|product| {
            idle = idle.max(make(&mut loads, &plan.choices[product.jobs.clone()]) - busy);
            busy += product.assembly;
            idle
        });
        idles.collect()
    }

    /// Its score, and the end of its last assembly.
    pub(crate) fn score_and_end(&self, Plan { order, choices }: &Plan) -> (Score, Time) {
        let (mut loads, mut end, mut score) = (vec![0; self.factories.len()], 0, (0, 0));
        for product in order.iter().map(|&product| &self.products[product]) {
            end = make(&mut loads, &choices[product.jobs.clone()]).max(end) + product.assembly;
            score = (score.0 + usize::from(end > product.due), score.1 + end);
        }
        (score, end)
    }
}

/// Adds jobs to the machines' loads, and returns when the last of them ends.
#[inline]
pub(crate) fn make(loads: &mut [Time], jobs: &[(usize, Time)]) -> Time {
    jobs.iter().fold(0, |ready, &(machine, time)| {
        loads[machine] += time;
        ready.max(loads[machine])
    })
}
