//! SH1-SH4 (section 4.1): a beam search on the assembly machine alone, over sets of products that must be on time.

use std::collections::{BinaryHeap, HashSet};

use sched_core::toolkit::{Budget, Outcome, Run};
use sched_core::{Method, Parameter, SolveError, Time};

use super::decoder::{Decoder, Rule};
use crate::Instance;
use crate::archive::{Archive, POINTS};
use crate::shop::{Plan, Shop};

const PARAMETERS: &[Parameter] = &[Parameter::whole("width", "10", [1, 10_000], "beam width"), POINTS];

pub(crate) const SH1: Method<Instance> =
    Method::new("sh1", "independent beams (BS-I), least loaded machine (NR1)", PARAMETERS, |i, run| {
        solve(i, run, true, Rule::LeastLoad)
    });
pub(crate) const SH2: Method<Instance> =
    Method::new("sh2", "independent beams (BS-I), earliest end (NR2)", PARAMETERS, |i, run| {
        solve(i, run, true, Rule::EarliestEnd)
    });
pub(crate) const SH3: Method<Instance> =
    Method::new("sh3", "one pooled beam (BS-D), least loaded machine (NR1)", PARAMETERS, |i, run| {
        solve(i, run, false, Rule::LeastLoad)
    });
pub(crate) const SH4: Method<Instance> =
    Method::new("sh4", "one pooled beam (BS-D), earliest end (NR2)", PARAMETERS, |i, run| {
        solve(i, run, false, Rule::EarliestEnd)
    });

fn solve(instance: &Instance, run: &Run<'_>, is_independent: bool, rule: Rule) -> Result<Outcome, SolveError> {
    let (shop, budget) = (&instance.shop, run.limits(50 * instance.shop.options.len()));
    let mut decoder = Decoder::new(shop, rule);
    for (_, plan) in search(shop, run.settings().whole("width"), is_independent, &budget).points() {
        decoder.score(&plan.order);
    }
    Ok(decoder.outcome(instance, run))
}

/// Smith's rule: from the last place to the first, the longest product that may end there. `None` if the products in
/// `punctual` cannot all be on time.
fn smith(shop: &Shop, by_due: &[usize], punctual: &[bool]) -> Option<Vec<usize>> {
    let key = |product: usize| (shop.products[product].assembly, shop.products[product].due, product);
    let mut allowed: BinaryHeap<_> = (0..punctual.len()).filter(|&product| !punctual[product]).map(key).collect();
    let mut waiting = by_due.iter().rev().filter(|&&product| punctual[product]).peekable();
    let (mut end, mut order): (Time, _) =
        (shop.products.iter().map(|product| product.assembly).sum(), vec![0; punctual.len()]);
    for place in order.iter_mut().rev() {
        allowed.extend(
            std::iter::from_fn(|| waiting.next_if(|&&product| shop.products[product].due >= end))
                .map(|&product| key(product)),
        );
        let (length, _, product) = allowed.pop()?;
        (*place, end) = (product, end - length);
    }
    Some(order)
}

fn ends<'a>(shop: &'a Shop, order: &'a [usize]) -> impl Iterator<Item = (usize, Time)> + 'a {
    order.iter().scan(0, |end, &product| {
        *end += shop.products[product].assembly;
        Some((product, *end))
    })
}

/// The undominated orders for the assembly machine alone, among all that the beam meets.
fn search(shop: &Shop, width: usize, is_independent: bool, budget: &Budget) -> Archive {
    let (by_due, mut archive) = (shop.sorted_by(|product| shop.products[product].due), Archive::default());
    let mut evaluate = |punctual: &[bool]| {
        let plan = Plan { order: smith(shop, &by_due, punctual)?, choices: Vec::new() };
        let score = ends(shop, &plan.order)
            .fold((0, 0), |(tardy, flow), (p, end)| (tardy + usize::from(end > shop.products[p].due), flow + end));
        archive.offer(score, &plan);
        Some(((score.1, score.0), plan.order))
    };
    let mut root = vec![false; shop.products.len()];
    ends(shop, &evaluate(&root).unwrap_or_default().1)
        .for_each(|(product, end)| root[product] = end <= shop.products[product].due);
    let (mut beam, mut has_parted, mut meter) = (vec![root], false, budget.meter());
    while !beam.is_empty() && meter.step() {
        let (mut pool, mut seen) = (Vec::new(), HashSet::new());
        for parent in &beam {
            let additions = (0..parent.len()).filter(|&product| !parent[product]).take_while(|_| !budget.is_over());
            let sets = additions.map(|product| [&parent[..product], &[true], &parent[product + 1..]].concat());
            let children = sets.filter_map(|set| Some((evaluate(&set)?.0, set)));
            let kept: Vec<_> = if has_parted {
                children.min_by_key(|child| child.0).into_iter().collect()
            } else {
                children.collect()
            };
            pool.extend(kept.into_iter().filter(|(_, set)| seen.insert(set.clone())));
        }
        has_parted |= is_independent && pool.len() >= width;
        pool.sort_by_key(|child| child.0);
        beam = pool.into_iter().take(width).map(|(_, set)| set).collect();
    }
    archive
}

#[cfg(test)]
mod tests {
    use sched_core::{Options, Problem};

    use crate::Instance;

    #[test]
    fn both_beams_find_the_true_front_when_jobs_take_no_time() {
        for seed in 0..40 {
            let settings = [
                ("products", "8"),
                ("jobs", "16"),
                ("time-min", "0"),
                ("time-max", "0"),
                ("assembly-min", "1"),
                ("factories", "1"),
                ("machines", "1"),
            ];
            let instance = Instance::generate(&settings, seed).unwrap();
            let [independent, pooled, exact] = ["sh2", "sh4", "exact"].map(|method| {
                instance
                    .solve_with(method, &Options::new())
                    .unwrap()
                    .front()
                    .iter()
                    .map(|point| point.objective.clone())
                    .collect::<Vec<_>>()
            });
            assert!(independent == exact && pooled == exact, "seed {seed}");
        }
    }
}
