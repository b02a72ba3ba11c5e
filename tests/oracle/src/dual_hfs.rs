//! Two lines of up to five stages in all, with two or three products.

use sched_core::toolkit::Random;
use serde_json::json;

use crate::{Case, permutations};

struct Machine {
    times: Vec<Option<i64>>,
    /// A row for each product before, then the first setups.
    setups: Vec<Vec<i64>>,
}

/// For each machine of a stage, its products in order.
type Sequences = Vec<Vec<usize>>;

/// Products may skip any stage, the last too, and setups break the triangle inequality.
pub fn case(seed: u64) -> Case {
    let mut random = Random::new(seed, 0);
    let (count, depths) = (2 + random.below(2), random.pick(&[[1, 1], [2, 1], [2, 2], [1, 3], [4, 1]]));
    let mut stages: Vec<(usize, Vec<Machine>)> = Vec::new();
    for line in [0, 1] {
        let sure: Vec<usize> = (0..count).map(|_| random.below(depths[line])).collect();
        for stage in 0..depths[line] {
            let width = if depths[line] > 2 { 1 } else { 1 + random.below(2) };
            let mut machine = |number: usize| Machine {
                times: (0..count)
                    .map(|j| (random.chance(0.75) || (stage, number) == (sure[j], 0)).then(|| random.between(1, 9)))
                    .collect(),
                setups: (0..=count).map(|_| (0..count).map(|_| random.between(0, 5)).collect()).collect(),
            };
            stages.push((line, (0..width).map(&mut machine).collect()));
        }
    }
    let options: Vec<Vec<Sequences>> = stages.iter().map(|(_, machines)| sequences(machines, count)).collect();
    let choice = |mut code: usize| {
        let mut digit = |base: usize| {
            let digit = code % base;
            code /= base;
            digit
        };
        options.iter().map(|own| &own[digit(own.len())]).collect::<Vec<_>>()
    };
    let best =
        (0..options.iter().map(Vec::len).product()).filter_map(|code| makespan(&stages, &choice(code), count)).min();
    let line = |line: usize| {
        let own = stages.iter().enumerate().filter(|(_, stage)| stage.0 == line).map(|(k, (_, machines))| {
            let machine = |(m, own): (usize, &Machine)| {
                json!({"id": format!("S{k}M{m}"), "times": own.times, "setups": own.setups[..count], "first_setups": own.setups[count]})
            };
            json!({"id": format!("S{k}"), "machines": machines.iter().enumerate().map(machine).collect::<Vec<_>>()})
        });
        json!({"id": format!("L{line}"), "stages": own.collect::<Vec<_>>()})
    };
    let products: Vec<String> = (0..count).map(|j| format!("P{j}")).collect();
    let json =
        json!({"problem": "dual-hfs", "version": 1, "products": products, "lines": [line(0), line(1)]}).to_string();
    Case { json, optimum: best.map(|best| vec![best]) }
}

fn sequences(machines: &[Machine], count: usize) -> Vec<Sequences> {
    let visits = |&j: &usize| machines.iter().any(|machine| machine.times[j].is_some());
    let mut all: Vec<Sequences> = Vec::new();
    for (order, code) in
        permutations(count).iter().flat_map(|order| (0..1_usize << count).map(move |code| (order, code)))
    {
        let on = |m: usize| {
            order.iter().copied().filter(|j| visits(j) && (code >> j & 1) % machines.len() == m).collect::<Vec<_>>()
        };
        let own: Sequences = (0..machines.len()).map(on).collect();
        if own.iter().zip(machines).all(|(row, machine)| row.iter().all(|&j| machine.times[j].is_some()))
            && !all.contains(&own)
        {
            all.push(own);
        }
    }
    all
}

/// Pushes ends later until every rule holds; `None` if they never settle, because the lines' last orders disagree.
fn makespan(stages: &[(usize, Vec<Machine>)], chosen: &[&Sequences], count: usize) -> Option<i64> {
    let mut ends = vec![vec![0; count]; stages.len()];
    for _ in 0..=2 * count + 1 {
        let (before, mut last) = (ends.clone(), vec![[None::<usize>; 2]; count]);
        for (k, ((line, machines), rows)) in stages.iter().zip(chosen).enumerate() {
            for (machine, row) in machines.iter().zip(rows.iter()) {
                let (mut free, mut previous) = (0, count);
                for &j in row {
                    let ready = last[j][*line].replace(k).map_or(0, |earlier| ends[earlier][j]);
                    ends[k][j] = ends[k][j].max(ready.max(free) + machine.setups[previous][j] + machine.times[j]?);
                    (free, previous) = (ends[k][j], j);
                }
            }
        }
        for (j, [first, second]) in last.into_iter().enumerate() {
            let together = ends[first?][j].max(ends[second?][j]);
            (ends[first?][j], ends[second?][j]) = (together, together);
        }
        if ends == before {
            return ends.into_iter().flatten().max();
        }
    }
    None
}
