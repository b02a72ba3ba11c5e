//! Two-stage instances of up to six jobs.

use sched_core::toolkit::Random;
use serde_json::json;

use crate::{Case, permutations};

/// Times are short, so that ties and zeros are common.
pub fn case(seed: u64) -> Case {
    let mut random = Random::new(seed, 0);
    let (count, parts, assemblers) = (1 + random.below(6), 1 + random.below(4), 1 + random.below(3));
    let (longest_part, longest_assembly) = (random.pick(&[3, 30]), random.pick(&[0, 5, 60]));
    let mut job =
        |_| ((0..parts).map(|_| random.between(0, longest_part)).collect(), random.between(0, longest_assembly));
    let jobs: Vec<(Vec<i64>, i64)> = (0..count).map(&mut job).collect();
    let total = |order: Vec<usize>| -> i64 {
        let mut free = vec![0; assemblers];
        let mut end = |place: usize| {
            let ready = (0..parts)
                .map(|machine| order[..=place].iter().map(|&job| jobs[job].0[machine]).sum())
                .fold(0, i64::max);
            free.sort_unstable();
            free[0] = ready.max(free[0]) + jobs[order[place]].1;
            free[0]
        };
        (0..count).map(&mut end).sum()
    };
    let rows: Vec<_> = jobs
        .iter()
        .zip(1..)
        .map(|((parts, assembly), id)| json!({"id": format!("J{id}"), "parts": parts, "assembly": assembly}))
        .collect();
    let json = json!({"problem": "two-stage", "version": 1, "assembly_machines": assemblers, "jobs": rows}).to_string();
    Case { json, optimum: permutations(count).into_iter().map(total).min().map(|total| vec![total]) }
}
