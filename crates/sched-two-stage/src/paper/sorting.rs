//! Rules that sort the jobs once.

use sched_core::toolkit::Budget;

use crate::shop::Shop;

fn shortest_part(shop: &Shop, job: usize) -> f64 {
    shop.parts_of(job).iter().copied().min().unwrap_or(0) as f64
}

fn best_of(shop: &Shop, orders: impl IntoIterator<Item = Vec<usize>>) -> Vec<usize> {
    orders.into_iter().min_by_key(|order| shop.total(order)).unwrap_or_default()
}

pub(super) fn s1(shop: &Shop) -> Vec<usize> {
    shop.sorted_by(|job| shortest_part(shop, job))
}

pub(super) fn s2(shop: &Shop, _: &Budget) -> Vec<usize> {
    shop.sorted_by(|job| shop.longest_part(job) as f64)
}

pub(super) fn s3(shop: &Shop, _: &Budget) -> Vec<usize> {
    shop.sorted_by(|job| shop.longest_part(job) as f64 + shop.assembly_share(job))
}

pub(super) fn spt(shop: &Shop, _: &Budget) -> Vec<usize> {
    shop.sorted_by(|job| shop.assembly[job] as f64)
}

pub(super) fn stpt(shop: &Shop, _: &Budget) -> Vec<usize> {
    shop.sorted_by(|job| (shop.part_sum(job) + shop.assembly[job]) as f64)
}

pub(super) fn smpt(shop: &Shop, _: &Budget) -> Vec<usize> {
    shop.sorted_by(|job| shop.longest_part(job).max(shop.assembly[job]) as f64)
}

pub(super) fn tck1(shop: &Shop, budget: &Budget) -> Vec<usize> {
    let by_part = (0..shop.part_machines).map(|machine| shop.sorted_by(|job| shop.parts_of(job)[machine] as f64));
    best_of(shop, by_part.take_while(|_| !budget.is_over()).chain([spt(shop, budget)]))
}

pub(super) fn tck2(shop: &Shop, _: &Budget) -> Vec<usize> {
    let least = shop.sorted_by(|job| shortest_part(shop, job).min(shop.assembly_share(job)));
    let total = shop.sorted_by(|job| shop.part_sum(job) as f64 + shop.assembly_share(job));
    let greatest = shop.sorted_by(|job| (shop.longest_part(job) as f64).max(shop.assembly_share(job)));
    best_of(shop, [least, total, greatest])
}
