//! A lower bound on the makespan: each product's path, and each stage's load with least setups, heads and tails.

use sched_core::Time;

use crate::shop::{Machine, Shop};

/// The bound that each line gives.
pub(crate) fn line_bounds(shop: &Shop) -> [Time; 2] {
    let setups: Vec<Vec<Time>> = shop.machines.iter().map(least_setups).collect();
    let mut bounds = [0; 2];
    // For each stage and product, the least time before the stage and after it.
    let mut margins = vec![vec![[0; 2]; shop.routes.len()]; shop.stages.len()];
    for (product, line) in (0..shop.routes.len()).flat_map(|product| [(product, 0), (product, 1)]) {
        let least = |&stage: &usize| {
            let length = |m: usize| {
                shop.machines[m].times[product] + setups[m][product].min(shop.machines[m].setup(None, product))
            };
            shop.eligible(stage, product).map(length).min().unwrap_or(0)
        };
        let (route, mut head) = (&shop.routes[product][line], 0);
        let path: Time = route.iter().map(least).sum();
        for stage in route {
            margins[*stage][product] = [head, path - head - least(stage)];
            head += least(stage);
        }
        bounds[line] = bounds[line].max(path);
    }
    for (stage, margins) in shop.stages.iter().zip(&margins) {
        let singles = stage.machines.clone().filter(|_| stage.machines.len() > 1).map(|machine| machine..machine + 1);
        for machines in singles.chain([stage.machines.clone()]) {
            bounds[stage.line] = bounds[stage.line].max(load_bound(shop, machines, &setups, margins));
        }
    }
    bounds
}

/// For each product, its least setup after another; its first setup if there is no other.
fn least_setups(machine: &Machine) -> Vec<Time> {
    let mut least = vec![Time::MAX; machine.times.len()];
    for previous in machine.eligible().take(if machine.stride == 0 { 2 } else { usize::MAX }) {
        machine
            .eligible()
            .filter(|&next| next != previous)
            .for_each(|next| least[next] = least[next].min(machine.setup(Some(previous), next)));
    }
    least
        .into_iter()
        .enumerate()
        .map(|(product, setup)| if setup == Time::MAX { machine.setup(None, product) } else { setup })
        .collect()
}

/// For the products that only these machines can take: if u of them are used, each waits for a head, has its share
/// of the load, and is followed by a tail.
fn load_bound(shop: &Shop, machines: std::ops::Range<usize>, setups: &[Vec<Time>], margins: &[[Time; 2]]) -> Time {
    let Some(first) = shop.machines.get(machines.start).filter(|_| !machines.is_empty()) else { return 0 };
    let (mut load, mut heads, mut tails) = (0, Vec::new(), Vec::new());
    for (product, &[head, tail]) in margins.iter().enumerate() {
        let eligible = shop.eligible(first.stage, product);
        let least =
            |setup: &dyn Fn(usize) -> Time| eligible.clone().map(|m| shop.machines[m].times[product] + setup(m)).min();
        if let Some(length) = least(&|m| setups[m][product]).filter(|_| eligible.clone().all(|m| machines.contains(&m)))
        {
            // A product that opens its machine pays the first setup instead.
            let opening = least(&|m| setups[m][product].min(shop.machines[m].setup(None, product))).unwrap_or(length);
            load += length;
            heads.push(head + opening - length);
            tails.push(tail);
        }
    }
    heads.sort_unstable();
    tails.sort_unstable();
    if shop.stages[first.stage].machines.len() == 1 {
        load += row_reduction(first, &setups[machines.start]);
    }
    let shares = heads.iter().zip(&tails).zip(1..=machines.len() as Time).map(|((head, tail), used)| {
        load += head + tail;
        (load + used - 1) / used
    });
    shares.min().unwrap_or(0)
}

/// On a stage's only machine every product but the last has a successor, whose setup exceeds its least by this much.
fn row_reduction(machine: &Machine, least: &[Time]) -> Time {
    let excess = |from: usize| {
        machine.eligible().filter(|&to| to != from).map(|to| machine.setup(Some(from), to) - least[to]).min()
    };
    let excesses: Vec<Time> = machine.eligible().filter(|_| machine.stride > 0).filter_map(excess).collect();
    excesses.iter().sum::<Time>() - excesses.iter().max().unwrap_or(&0)
}
