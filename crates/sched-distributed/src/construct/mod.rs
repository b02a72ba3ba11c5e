//! First plans: orders that favour flow time or punctuality, with each job on a machine that is both quick and free.

mod smith;

use sched_core::Time;
use sched_core::toolkit::Budget;

use self::smith::Deadlines;
use crate::archive::Archive;
use crate::shop::{Plan, Shop};

/// Dispatching parameters: how much a product's work counts for in its size, against its assembly; and the work weight
/// of [`choose`]. They span shops whose bottleneck is the assembly and shops whose bottleneck is the factories.
const DISPATCHING: [(f64, f64); 9] =
    [(0.5, 2.0), (0.2, 2.0), (0.8, 2.0), (0.05, 2.0), (0.35, 4.0), (0.5, 0.5), (0.5, 6.0), (0.0, 1.0), (1.0, 6.0)];
/// How long the assembly machine may have to wait for the factories, in a product's mean work.
const DELAYS: [f64; 5] = [2.0, 4.0, 8.0, 16.0, 40.0];
/// A sweep over the front gives up one in so many of the products' deadlines at a time.
const SWEEP: usize = 100;

pub(crate) fn constructions(shop: &Shop, budget: &Budget) -> Archive {
    let (mut archive, count) = (Archive::default(), shop.products.len());
    let work = |product: usize| shop.least_work(product) as f64 / shop.factories.len().max(1) as f64;
    let mean_work = (0..count).map(work).sum::<f64>() / count.max(1) as f64;
    let sizes = DISPATCHING.map(|(share, _)| {
        (0..count).map(|p| share * work(p) + (1.0 - share) * shop.products[p].assembly as f64).collect::<Vec<_>>()
    });
    let offer = |archive: &mut Archive, plan: Plan| {
        let score = shop.score(&plan);
        archive.offer(score, &plan);
        score
    };
    let mut sweeps = Vec::new();
    for (sizes, (_, work_weight)) in sizes.iter().zip(DISPATCHING) {
        let quick = shop.sorted_by(|product| sizes[product].to_bits());
        let loose = offer(&mut archive, assign(shop, quick.clone(), work_weight));
        for delay in DELAYS {
            if budget.is_over() {
                return archive;
            }
            let deadlines = Deadlines::new(shop, sizes, (delay * mean_work) as Time);
            let tight = offer(&mut archive, assign(shop, deadlines.order(), work_weight));
            sweeps.push(([tight, loose], deadlines, work_weight));
        }
        offer(&mut archive, keep_punctual(shop, &quick, work_weight));
    }
    // Only those go on that have an end which nothing beats, the most punctual first.
    sweeps.retain(|sweep| archive.points().iter().any(|(score, _)| sweep.0.contains(score)));
    sweeps.sort_by_key(|sweep| sweep.0);
    for (_, mut deadlines, work_weight) in sweeps {
        let mut order = deadlines.order();
        while !budget.is_over() && deadlines.relax(&order, count.div_ceil(SWEEP)) {
            order = deadlines.order();
            offer(&mut archive, assign(shop, order.clone(), work_weight));
        }
    }
    archive
}

/// These products, and then the others as `all` has them.
fn completed(mut order: Vec<usize>, all: &[usize]) -> Vec<usize> {
    let mut is_placed = vec![false; all.len()];
    order.iter().for_each(|&product| is_placed[product] = true);
    order.extend(all.iter().filter(|&&product| !is_placed[product]));
    order
}

/// Puts a product's jobs on machines, and returns when they are ready. `work_weight` is how much a job's time counts for,
/// beyond its effect on the job's end.
fn choose(shop: &Shop, product: usize, work_weight: f64, loads: &mut [Time], choices: &mut [(usize, Time)]) -> Time {
    let mut ready = 0;
    for job in shop.products[product].jobs.clone() {
        let cost = |&&(machine, time): &&(usize, Time)| loads[machine] + time + (work_weight * time as f64) as Time;
        choices[job] = shop.options[job].iter().min_by_key(cost).copied().unwrap_or_default();
        loads[choices[job].0] += choices[job].1;
        ready = loads[choices[job].0].max(ready);
    }
    ready
}

fn assign(shop: &Shop, order: Vec<usize>, work_weight: f64) -> Plan {
    let (mut loads, mut choices) = (vec![0; shop.factories.len()], vec![(0, 0); shop.options.len()]);
    order.iter().for_each(|&product| _ = choose(shop, product, work_weight, &mut loads, &mut choices));
    Plan { order, choices }
}

/// Takes the products by due time, and leaves for the end each that would be tardy.
fn keep_punctual(shop: &Shop, quick: &[usize], work_weight: f64) -> Plan {
    let (mut loads, mut choices) = (vec![0; shop.factories.len()], vec![(0, 0); shop.options.len()]);
    let (mut order, mut clock) = (Vec::new(), 0);
    for product in shop.sorted_by(|product| shop.products[product].due) {
        let end =
            choose(shop, product, work_weight, &mut loads, &mut choices).max(clock) + shop.products[product].assembly;
        if end <= shop.products[product].due {
            clock = end;
            order.push(product);
        } else {
            choices[shop.products[product].jobs.clone()].iter().for_each(|&(machine, time)| loads[machine] -= time);
        }
    }
    assign(shop, completed(order, quick), work_weight)
}
