//! First plans: orders that favour flow time or punctuality, with each job on a machine that is both quick and free.

use sched_core::Time;
use sched_core::toolkit::Budget;

use crate::archive::Archive;
use crate::bound::punctual_set;
use crate::shop::{Plan, Shop};

pub(crate) fn constructions(shop: &Shop, budget: &Budget) -> Archive {
    let (mut archive, machines) = (Archive::default(), shop.factories.len().max(1) as f64);
    let work = |product: usize| shop.least_work(product) as f64 / machines;
    let mean_work = (0..shop.products.len()).map(work).sum::<f64>() / shop.products.len().max(1) as f64;
    for (work_share, thrift) in [(0.5, 2.0), (0.2, 2.0), (0.8, 2.0), (0.5, 0.5), (0.5, 6.0), (0.0, 1.0), (1.0, 6.0)] {
        let quick = shop
            .sorted_by(|p| (work_share * work(p) + (1.0 - work_share) * shop.products[p].assembly as f64).to_bits());
        let mut orders = vec![quick.clone()];
        for delay in [1.0, 3.0, 10.0] {
            // The assembly machine waits for the factories, as if it started late.
            let (mut order, mut is_placed) =
                (punctual_set(shop, (delay * mean_work) as Time, |_| 0), vec![false; quick.len()]);
            order.iter().for_each(|&product| is_placed[product] = true);
            order.extend(quick.iter().filter(|&&product| !is_placed[product]));
            orders.push(order);
        }
        for order in orders {
            let plan = assign(shop, order, thrift);
            archive.offer(shop.score(&plan), &plan);
            if budget.is_over() {
                return archive;
            }
        }
        let plan = keep_punctual(shop, &quick, thrift);
        archive.offer(shop.score(&plan), &plan);
    }
    archive
}

/// Puts a product's jobs on machines, and returns when they are ready. `thrift` is how much a job's time counts for,
/// beyond its effect on the job's end.
fn choose(shop: &Shop, product: usize, thrift: f64, loads: &mut [Time], choices: &mut [(usize, Time)]) -> Time {
    let mut ready = 0;
    for job in shop.products[product].jobs.clone() {
        let cost = |&&(machine, time): &&(usize, Time)| loads[machine] + time + (thrift * time as f64) as Time;
        choices[job] = shop.options[job].iter().min_by_key(cost).copied().unwrap_or_default();
        loads[choices[job].0] += choices[job].1;
        ready = loads[choices[job].0].max(ready);
    }
    ready
}

fn assign(shop: &Shop, order: Vec<usize>, thrift: f64) -> Plan {
    let (mut loads, mut choices) = (vec![0; shop.factories.len()], vec![(0, 0); shop.options.len()]);
    order.iter().for_each(|&product| _ = choose(shop, product, thrift, &mut loads, &mut choices));
    Plan { order, choices }
}

/// Takes the products by due time, and leaves for the end each that would be tardy.
fn keep_punctual(shop: &Shop, quick: &[usize], thrift: f64) -> Plan {
    let (mut loads, mut choices) = (vec![0; shop.factories.len()], vec![(0, 0); shop.options.len()]);
    let (mut order, mut is_placed, mut clock) = (Vec::new(), vec![false; quick.len()], 0);
    for product in shop.sorted_by(|product| shop.products[product].due) {
        let end = choose(shop, product, thrift, &mut loads, &mut choices).max(clock) + shop.products[product].assembly;
        if end <= shop.products[product].due {
            (clock, is_placed[product]) = (end, true);
            order.push(product);
        } else {
            choices[shop.products[product].jobs.clone()].iter().for_each(|&(machine, time)| loads[machine] -= time);
        }
    }
    order.extend(quick.iter().filter(|&&product| !is_placed[product]));
    assign(shop, order, thrift)
}
