//! The true front, by enumerating the product order and each job's machine. A branch is cut once a known plan is as
//! good as anything that it could lead to.

use sched_core::toolkit::{Meter, Outcome, Run};
use sched_core::{InputError, Method, SolveError, Time};

use crate::archive::{Archive, POINTS};
use crate::construct::constructions;
use crate::shop::{Plan, Score, Shop};
use crate::{Instance, bound};

/// Products and jobs together: the depth of the recursion.
const MOST_DECISIONS: usize = 200;

pub(crate) const EXACT: Method<Instance> =
    Method::new("exact", "enumerates the true front; quick up to about 8 products and 20 jobs", &[POINTS], solve);

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    let (shop, budget) = (&instance.shop, run.limits(1000));
    if shop.products.len() + shop.options.len() > MOST_DECISIONS {
        let cause = format!("`exact` takes at most {MOST_DECISIONS} products and jobs together");
        return Err(InputError::new("", cause, "use the method `auto`").into());
    }
    let mut archive = constructions(shop, &budget);
    let is_complete = complete(shop, &mut archive, &mut budget.meter());
    Ok(archive.outcome(instance, run, Some(bound::lower_bound(shop).1), is_complete))
}

/// The number of plans, as a power of ten.
pub(crate) fn magnitude(shop: &Shop) -> f64 {
    (1..=shop.products.len())
        .chain(shop.options.iter().map(|options| options.len().max(2)))
        .map(|choices| (choices as f64).log10())
        .sum()
}

/// Adds the rest of the true front to the archive, and returns whether the budget let it finish.
pub(crate) fn complete(shop: &Shop, archive: &mut Archive, meter: &mut Meter) -> bool {
    let plan = Plan { order: Vec::new(), choices: vec![(0, 0); shop.options.len()] };
    let left = shop.sorted_by(|product| shop.products[product].assembly);
    Search { shop, archive, meter, plan, left, loads: vec![0; shop.factories.len()] }.next_product((0, 0), 0)
}

struct Search<'a> {
    shop: &'a Shop,
    archive: &'a mut Archive,
    meter: &'a mut Meter,
    plan: Plan,
    /// The products that are not in the plan, by assembly time.
    left: Vec<usize>,
    loads: Vec<Time>,
}

impl Search<'_> {
    fn next_product(&mut self, score: Score, end: Time) -> bool {
        if self.left.is_empty() {
            self.archive.offer(score, &self.plan);
        }
        (0..self.left.len()).all(|place| {
            let product = self.left.remove(place);
            self.plan.order.push(product);
            let is_finished = self.next_job(product, self.shop.products[product].jobs.start, score, end);
            self.plan.order.pop();
            self.left.insert(place, product);
            is_finished
        })
    }

    /// `start` is when the product's assembly could start, given its jobs before `job`.
    fn next_job(&mut self, product: usize, job: usize, before: Score, start: Time) -> bool {
        let (shop, own) = (self.shop, &self.shop.products[product]);
        let end = start + own.assembly;
        let score = (before.0 + usize::from(end > own.due), before.1 + end);
        let (hope, _) =
            self.left.iter().map(|&other| &shop.products[other]).fold((score, end), |((tardy, flow), clock), other| {
                (
                    (tardy + usize::from(end + other.assembly > other.due), flow + clock + other.assembly),
                    clock + other.assembly,
                )
            });
        if !self.archive.wants(hope) {
            return true;
        }
        if job == own.jobs.end {
            return self.next_product(score, end);
        }
        shop.options[job].iter().all(|&(machine, time)| {
            self.plan.choices[job] = (machine, time);
            self.loads[machine] += time;
            let is_finished =
                self.meter.step() && self.next_job(product, job + 1, before, start.max(self.loads[machine]));
            self.loads[machine] -= time;
            is_finished
        })
    }
}
