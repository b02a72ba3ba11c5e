//! From a product order to a plan: the job-to-factory procedure (section 4.3), then NR1 or NR2 (section 4.1).

use sched_core::Time;
use sched_core::toolkit::{Outcome, Run};

use crate::archive::Archive;
use crate::shop::{Plan, Score, Shop};
use crate::{Instance, bound};

/// Which machine of its factory a job takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// NR1: the least loaded.
    LeastLoad,
    /// NR2: the one on which it ends first.
    EarliestEnd,
}

/// It keeps every undominated plan that it decodes.
pub(super) struct Decoder<'a> {
    shop: &'a Shop,
    rule: Rule,
    /// Each product's jobs by falling weight, and each job's options in its factory, by machine.
    sequences: Vec<Vec<usize>>,
    options: Vec<Vec<(usize, Time)>>,
    plan: Plan,
    pub(super) archive: Archive,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(shop: &'a Shop, rule: Rule) -> Self {
        let weight = |options: &[(usize, Time)]| {
            options.iter().map(|option| option.1 as f64).sum::<f64>() / options.len() as f64
        };
        let lightest_factory = |options: &Vec<(usize, Time)>| {
            let mut options = options.clone();
            options.sort_unstable();
            let factories = options.chunk_by(|a, b| shop.factories[a.0] == shop.factories[b.0]);
            factories.min_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap_or_default().to_vec()
        };
        let options: Vec<_> = shop.options.iter().map(lightest_factory).collect();
        let mut sequences: Vec<Vec<usize>> =
            shop.products.iter().map(|product| product.jobs.clone().collect()).collect();
        sequences
            .iter_mut()
            .for_each(|jobs| jobs.sort_by(|&a, &b| weight(&options[b]).total_cmp(&weight(&options[a]))));
        let plan = Plan { order: Vec::new(), choices: vec![(0, 0); options.len()] };
        Self { shop, rule, sequences, options, plan, archive: Archive::default() }
    }

    pub(super) fn score(&mut self, order: &[usize]) -> Score {
        let mut loads = vec![0; self.shop.factories.len()];
        for &job in order.iter().flat_map(|&product| &self.sequences[product]) {
            let key = |&&(machine, time): &&(usize, Time)| {
                loads[machine] + if self.rule == Rule::EarliestEnd { time } else { 0 }
            };
            let (machine, time) = self.options[job].iter().min_by_key(key).copied().unwrap_or_default();
            self.plan.choices[job] = (machine, time);
            loads[machine] += time;
        }
        order.clone_into(&mut self.plan.order);
        let score = self.shop.score(&self.plan);
        self.archive.offer(score, &self.plan);
        score
    }

    pub(super) fn outcome(&self, instance: &Instance, run: &Run<'_>) -> Outcome {
        self.archive.announce(instance, run);
        let bound = bound::lower_bound(self.shop);
        self.archive.outcome(instance, run, Some(bound.1), !self.archive.wants(bound))
    }
}

#[cfg(test)]
mod tests {
    use sched_core::Problem;

    use super::*;

    #[test]
    fn the_example_has_the_papers_factory_and_machine_sequences() {
        let instance = Instance::example();
        let ids: Vec<&str> =
            instance.stated.products.iter().flat_map(|product| &product.jobs).map(|job| &job.id[1..]).collect();
        let (mut decoder, order) =
            (Decoder::new(&instance.shop, Rule::EarliestEnd), [2, 6, 1, 4, 5, 3].map(|product| product - 1));
        decoder.score(&order);
        let sequence = |is_there: &dyn Fn(usize) -> bool| {
            let jobs = order.iter().flat_map(|&product| &decoder.sequences[product]);
            jobs.filter(|&&job| is_there(decoder.plan.choices[job].0))
                .map(|&job| ids[job])
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(
            [0, 1, 2].map(|factory| sequence(&|machine| machine / 2 == factory)),
            ["14 12 13 1 4 8", "11 2 6 5 15", "7 3 10 9"]
        );
        assert_eq!(
            [0, 1, 2, 3, 4, 5].map(|own| sequence(&|machine| machine == own)),
            ["14 1 8", "12 13 4", "11 5 15", "2 6", "7 9", "3 10"]
        );
    }
}
