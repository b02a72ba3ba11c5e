//! The beam searches BSCH_MMA and BSCH_V. A child scores its idle time and assembly share, for every job still to come.

use sched_core::toolkit::Budget;

use crate::shop::{Shop, State};

const IDLE_WEIGHT: f64 = 4.0;

#[derive(Clone)]
struct Node {
    state: State,
    score: f64,
    /// The `placed` jobs in order, then the others by rising assembly time.
    jobs: Vec<u32>,
}

/// Score, the parent's rank, the job, and its place in the parent. Non-negative floats sort as their bits do.
type Child = (u64, u32, u32, u32);

/// `width` is given the number of jobs placed. When the time is up, the best node's other jobs follow as they stand.
pub(crate) fn beam_search(shop: &Shop, width: impl Fn(usize) -> usize, budget: &Budget) -> Vec<usize> {
    let jobs = shop.sorted_by(|job| shop.assembly[job] as f64).into_iter().map(|job| job as u32).collect();
    let (mut beam, mut next) = (vec![Node { state: State::new(shop), score: 0.0, jobs }], Vec::<Node>::new());
    let mut children = Vec::new();
    for placed in (0..shop.jobs()).take_while(|_| !budget.is_over()) {
        best_children(shop, &beam, placed, width(placed).max(1), &mut children);
        next.resize_with(children.len(), || beam[0].clone());
        for (node, &(score, parent, job, place)) in next.iter_mut().zip(&children) {
            node.state.clone_from(&beam[parent as usize].state);
            node.jobs.clone_from(&beam[parent as usize].jobs);
            node.state.append(shop, job as usize);
            node.jobs[placed..=place as usize].rotate_right(1);
            node.score = f64::from_bits(score);
        }
        std::mem::swap(&mut beam, &mut next);
    }
    let best = beam.iter().min_by_key(|node| node.state.total);
    best.map_or_else(Vec::new, |node| node.jobs.iter().map(|&job| job as usize).collect())
}

fn best_children(shop: &Shop, beam: &[Node], placed: usize, width: usize, children: &mut Vec<Child>) {
    let (to_come, machines) = ((shop.jobs() - placed) as f64, shop.assembly_machines as f64);
    let mut worst_kept = f64::MAX;
    children.clear();
    for (node, parent) in beam.iter().zip(0..) {
        for (&job, place) in node.jobs.iter().zip(0..).skip(placed) {
            // Scores are kept times the number of machines, so that they are whole and ties are exact.
            let without_idle = node.score + to_come * shop.assembly[job as usize] as f64;
            if without_idle > worst_kept {
                break;
            }
            let idle = (node.state.ready(shop, job as usize) - node.state.free[0]).max(0);
            let score = without_idle + to_come * IDLE_WEIGHT * machines * idle as f64;
            children.extend((score <= worst_kept).then_some((score.to_bits(), parent, job, place)));
            if children.len() == 2 * width {
                worst_kept = f64::from_bits(children.select_nth_unstable(width - 1).1.0);
                children.truncate(width);
            }
        }
    }
    children.sort_unstable();
    children.truncate(width);
}
