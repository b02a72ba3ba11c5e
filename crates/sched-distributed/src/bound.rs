//! Lower bounds on both objectives. The factories are relaxed to one machine as fast as all of theirs together.

use std::collections::BinaryHeap;

use sched_core::Time;

use crate::shop::{Score, Shop};

/// The products that weight splitting may sort in all.
const EFFORT: usize = 150_000;

/// No plan has fewer tardy products, and none has less total flow time.
pub(crate) fn lower_bound(shop: &Shop) -> Score {
    let ready: Vec<Time> = (0..shop.products.len()).map(|product| earliest_ready(shop, product)).collect();
    let first_ready = ready.iter().copied().min().unwrap_or(0);
    let alone = ready.iter().zip(&shop.products).map(|(ready, product)| ready + product.assembly).sum::<Time>();
    let shortest_first =
        shop.sorted_by(|product| shop.products[product].assembly).into_iter().scan(first_ready, |end, product| {
            *end += shop.products[product].assembly;
            Some(*end)
        });
    let flow = alone.max(shortest_first.sum()).max(weight_splitting(shop, first_ready));
    (shop.products.len() - punctual_set(shop, first_ready, |product| ready[product]).len(), flow)
}

fn earliest_ready(shop: &Shop, product: usize) -> Time {
    let longest =
        shop.options[shop.products[product].jobs.clone()].iter().map(|options| options[0].1).max().unwrap_or(0);
    let machines = shop.factories.len().max(1) as Time;
    longest.max((shop.least_work(product) + machines - 1) / machines)
}

/// Moore and Hodgson: a largest set that the assembly machine, free from `start`, can finish on time, by due time.
pub(crate) fn punctual_set(shop: &Shop, start: Time, ready: impl Fn(usize) -> Time) -> Vec<usize> {
    let (mut kept, mut end) = (BinaryHeap::new(), start);
    for index in shop.sorted_by(|product| shop.products[product].due) {
        let product = &shop.products[index];
        if ready(index) + product.assembly <= product.due {
            kept.push((product.assembly, index));
            end += product.assembly;
            if end > product.due {
                end -= kept.pop().map_or(0, |(longest, _)| longest);
            }
        }
    }
    let mut kept: Vec<usize> = kept.into_iter().map(|(_, product)| product).collect();
    kept.sort_by_key(|&product| shop.products[product].due);
    kept
}

/// Splits each product's unit weight between the two stages, each of which Smith's rule then solves alone. Any split
/// gives a bound; each round moves weight to the stage where the product ends last.
fn weight_splitting(shop: &Shop, first_ready: Time) -> Time {
    let count = shop.products.len();
    let work: Vec<f64> =
        (0..count).map(|product| shop.least_work(product) as f64 / shop.factories.len().max(1) as f64).collect();
    let assembly: Vec<f64> = shop.products.iter().map(|product| product.assembly as f64).collect();
    let (mut shares, mut best) = (vec![0.5; count], 0.0_f64);
    for round in 1..=(EFFORT / (count + 1)).clamp(1, 300) {
        let smith = |lengths: &[f64], weight: &dyn Fn(usize) -> f64| {
            let (mut ends, mut end) = (vec![0.0; count], 0.0);
            for product in shop.sorted_by(|product| (lengths[product] / weight(product)).to_bits()) {
                end += lengths[product];
                ends[product] = end;
            }
            ends
        };
        let (made, assembled) =
            (smith(&work, &|product| shares[product]), smith(&assembly, &|product| 1.0 - shares[product]));
        let mut total = 0.0;
        for (product, share) in shares.iter_mut().enumerate() {
            let ends = [made[product] + assembly[product], first_ready as f64 + assembled[product]];
            total += *share * ends[0] + (1.0 - *share) * ends[1];
            let odds = *share / (1.0 - *share)
                * ((ends[0] - ends[1]) / ends[0].max(ends[1]).max(1.0) * 2.0 / (round as f64).sqrt()).exp();
            *share = (odds / (1.0 + odds)).clamp(1e-6, 1.0 - 1e-6);
        }
        best = best.max(total);
    }
    (best * (1.0 - 1e-10) - 1e-6).ceil() as Time
}
