//! SHIFT_k, SHIFT_kOPT and SAK, which improve an order as or after they build it.

use sched_core::Time;
use sched_core::toolkit::Budget;

use super::sorting::stpt;
use crate::shop::{Shop, State};

/// The total of `jobs` after `prefix`, if it is below `limit`.
fn total_below(
    shop: &Shop,
    prefix: &State,
    scratch: &mut State,
    jobs: impl Iterator<Item = usize>,
    limit: Time,
) -> Option<Time> {
    scratch.clone_from(prefix);
    let mut totals = jobs.map(|job| {
        scratch.append(shop, job);
        scratch.total
    });
    totals.all(|total| total < limit).then_some(scratch.total)
}

/// The place of the job whose move to the end gains most, or of the first whose move gains.
fn gaining_shift(shop: &Shop, order: &[usize], takes_first: bool) -> Option<usize> {
    let (mut prefix, mut scratch, mut least, mut best) = (State::new(shop), State::new(shop), shop.total(order), None);
    for place in 0..order.len() - 1 {
        let shifted = order[place + 1..].iter().copied().chain([order[place]]);
        if let Some(total) = total_below(shop, &prefix, &mut scratch, shifted, least) {
            (least, best) = (total, Some(place));
            if takes_first {
                break;
            }
        }
        prefix.append(shop, order[place]);
    }
    best
}

fn build_and_shift(shop: &Shop, budget: &Budget, repeats: bool) -> Vec<usize> {
    let (mut order, mut left) = (Vec::new(), (0..shop.jobs()).collect::<Vec<_>>());
    while !left.is_empty() && !budget.is_over() {
        let mut state = State::new(shop);
        order.iter().for_each(|&job| _ = state.append(shop, job));
        let end = |&place: &usize| state.ready(shop, left[place]).max(state.free[0]) + shop.assembly[left[place]];
        order.push(left.remove((0..left.len()).min_by_key(end).unwrap_or(0)));
        while let Some(place) = gaining_shift(shop, &order, repeats) {
            order[place..].rotate_left(1);
            if !repeats || budget.is_over() {
                break;
            }
        }
    }
    [order, left].concat()
}

pub(super) fn shift_k(shop: &Shop, budget: &Budget) -> Vec<usize> {
    build_and_shift(shop, budget, false)
}

pub(super) fn shift_k_opt(shop: &Shop, budget: &Budget) -> Vec<usize> {
    build_and_shift(shop, budget, true)
}

pub(super) fn sak(shop: &Shop, budget: &Budget) -> Vec<usize> {
    let mut order = stpt(shop, budget);
    let (mut prefix, mut scratch, mut least) = (State::new(shop), State::new(shop), shop.total(&order));
    for place in 0..order.len() {
        for other in (place + 1..order.len()).take_while(|_| !budget.is_over()) {
            order.swap(place, other);
            if let Some(total) = total_below(shop, &prefix, &mut scratch, order[place..].iter().copied(), least) {
                least = total;
                break;
            }
            order.swap(place, other);
        }
        prefix.append(shop, order[place]);
    }
    order
}
