//! Orders for the whole front, from Smith's rule for deadlines: of the products that may come last, the largest does.
//! It starts with as many deadlines as can be kept, and gives up those that cost most flow time, a few at a time.

use std::collections::BinaryHeap;

use sched_core::Time;

use crate::bound::punctual_set;
use crate::shop::Shop;

/// The later positions at which a product is tried, to see what its deadline costs.
const TRIED_POSITIONS: usize = 32;

pub(super) struct Deadlines<'a> {
    shop: &'a Shop,
    sizes: &'a [f64],
    /// How long the assembly machine is taken to wait for the factories, before all else.
    delay: Time,
    /// The products that must be on time, by due time.
    punctual: Vec<usize>,
}

impl<'a> Deadlines<'a> {
    pub(super) fn new(shop: &'a Shop, sizes: &'a [f64], delay: Time) -> Self {
        Self { shop, sizes, delay, punctual: punctual_set(shop, delay, |_| 0) }
    }

    pub(super) fn order(&self) -> Vec<usize> {
        let (products, mut is_free) = (&self.shop.products, vec![true; self.sizes.len()]);
        self.punctual.iter().for_each(|&product| is_free[product] = false);
        let by_size = |product: usize| (self.sizes[product].to_bits(), product);
        let mut may_be_last: BinaryHeap<_> = (0..products.len()).filter(|&p| is_free[p]).map(by_size).collect();
        let mut end = self.delay + products.iter().map(|product| product.assembly).sum::<Time>();
        let (mut order, mut waiting) = (Vec::new(), self.punctual.iter().rev().peekable());
        loop {
            while let Some(&product) = waiting.next_if(|&&p| products[p].due >= end || may_be_last.is_empty()) {
                may_be_last.push(by_size(product));
            }
            let Some((_, last)) = may_be_last.pop() else { break };
            end -= products[last].assembly;
            order.push(last);
        }
        order.reverse();
        order
    }

    /// Gives up so many deadlines, those that hold this order back most. Returns whether any did.
    pub(super) fn relax(&mut self, order: &[usize], count: usize) -> bool {
        let (mut totals, mut gains) = (vec![0.0], vec![0.0; order.len()]);
        order.iter().for_each(|&product| totals.push(totals[totals.len() - 1] + self.sizes[product]));
        for (position, &product) in order.iter().enumerate() {
            let gain =
                |to: usize| (to - position) as f64 * self.sizes[product] - (totals[to + 1] - totals[position + 1]);
            let stride = (order.len() - position).div_ceil(TRIED_POSITIONS);
            gains[product] = (position..order.len()).step_by(stride).map(gain).fold(0.0, f64::max);
        }
        let mut dearest: Vec<usize> = self.punctual.iter().copied().filter(|&product| gains[product] > 1e-3).collect();
        dearest.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        dearest.truncate(count);
        dearest.sort_unstable();
        self.punctual.retain(|product| dearest.binary_search(product).is_err());
        !dearest.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use sched_core::toolkit::Random;
    use sched_oracle::permutations;

    use super::*;
    use crate::shop::Product;

    #[test]
    fn each_order_has_the_least_flow_time_that_its_deadlines_allow_and_the_last_has_the_least_of_all() {
        let (mut random, delay, mut relaxed) = (Random::new(0, 0), 3, 0);
        for _ in 0..40 {
            let product = |_| Product { assembly: random.between(1, 9), due: random.between(5, 35), jobs: 0..0 };
            let shop =
                Shop { products: (0..6).map(product).collect(), options: vec![], factories: vec![], horizon: 99 };
            let flow = |order: &[usize], punctual: &[usize]| {
                let mut end = delay;
                let ends = order.iter().map(|product| {
                    end += shop.products[*product].assembly;
                    (end <= shop.products[*product].due || !punctual.contains(product)).then_some(end)
                });
                ends.sum::<Option<Time>>()
            };
            let least = |punctual: &[usize]| permutations(6).iter().filter_map(|order| flow(order, punctual)).min();
            let sizes: Vec<f64> = shop.products.iter().map(|product| product.assembly as f64).collect();
            let mut deadlines = Deadlines::new(&shop, &sizes, delay);
            loop {
                let order = deadlines.order();
                assert_eq!(flow(&order, &deadlines.punctual).unwrap(), least(&deadlines.punctual).unwrap());
                if !deadlines.relax(&order, 1) {
                    assert_eq!(flow(&order, &[]), least(&[]));
                    break;
                }
                relaxed += 1;
            }
        }
        assert!(relaxed > 20);
    }
}
