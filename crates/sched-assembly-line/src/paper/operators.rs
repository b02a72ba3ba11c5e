//! The four destroy and two repair operators (section 4.2).
//!
//! Read literally, three of the destroy operators would take the same orders every time. Here each takes the most
//! extreme of a random sample.

use sched_core::Time;
use sched_core::toolkit::Random;

use crate::Instance;

pub(super) const DESTROYERS: usize = 4;
pub(super) const REPAIRERS: usize = 2;
const SAMPLE: usize = 4;

/// A neighbour of `list`, and the first order that was moved.
pub(super) fn neighbour(
    instance: &Instance,
    list: &[usize],
    [destroy, repair]: [usize; 2],
    most: usize,
    random: &mut Random,
) -> (Vec<usize>, usize) {
    let (orders, mut list) = (&instance.shop.orders, list.to_vec());
    let time = |order: usize| orders[order].least_time().unwrap_or(Time::MAX);
    let measure = |order: usize| match destroy {
        0 => 0.0,
        1 => time(order) as f64,
        2 => orders[order].due as f64,
        _ => instance.stated.orders[order].quantity.map_or(1.0, |quantity| quantity.to_f64()),
    };
    let (mut removed, mut places) = (Vec::new(), Vec::new());
    for _ in 0..=random.below(most.min(list.len())) {
        let sample = (0..SAMPLE).map(|_| random.below(list.len()));
        let place = sample.max_by(|&a, &b| measure(list[a]).total_cmp(&measure(list[b]))).unwrap_or(0);
        removed.push(list.remove(place));
        places.push(place);
    }
    let first = removed[0];
    if repair == 0 {
        removed.into_iter().for_each(|order| list.insert(random.below(list.len() + 1), order));
    } else {
        // Greedy repair: the shortest take the topmost of the places that fell free.
        removed.sort_by_key(|&order| time(order));
        places.sort_unstable();
        removed
            .into_iter()
            .zip(places)
            .zip(0..)
            .for_each(|((order, place), before)| list.insert((place + before).min(list.len()), order));
    }
    (list, first)
}
