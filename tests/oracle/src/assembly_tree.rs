//! Assembly trees of up to six operations, under the three switches. A plant's rules are in [`plant`](crate::plant).

use sched_core::toolkit::Random;
use serde_json::json;

use crate::Case;

struct Operation {
    product: Option<usize>,
    quantity: i64,
    after: Vec<usize>,
    release: i64,
    deadline: Option<i64>,
    /// Due time and weight.
    due: Option<(i64, i64)>,
    /// Machine, setup and unit time.
    modes: Vec<(usize, i64, i64)>,
}

struct Shop {
    operations: Vec<Operation>,
    downtime: Vec<Vec<[i64; 2]>>,
    split: bool,
    skips: bool,
    pauses: bool,
    share_percent: i64,
}

#[derive(Clone)]
struct State {
    made: Vec<i64>,
    ends: Vec<i64>,
    machines_used: Vec<u32>,
    /// When each machine is free, and what it last made.
    machines: Vec<(i64, Option<usize>)>,
}

/// The seed's lowest three bits are the three switches. No time is shorter than `shortest`.
pub fn case(seed: u64, shortest: i64) -> Case {
    let shop = Shop::random(seed, shortest);
    let count = shop.operations.len();
    let machines = vec![(0, None); shop.downtime.len()];
    let mut best = None;
    shop.search(
        &State { made: vec![0; count], ends: vec![0; count], machines_used: vec![0; count], machines },
        &mut best,
    );
    let has_due = shop.operations.iter().any(|op| op.due.is_some());
    Case { json: shop.json(), optimum: best.map(|best: [i64; 2]| best[usize::from(!has_due)..].to_vec()) }
}

impl Shop {
    fn random(seed: u64, shortest: i64) -> Self {
        let (mut random, split) = (Random::new(seed, 0), seed & 1 > 0);
        let (machines, count) = (2 + random.below(2), if split { 3 + random.below(2) } else { 3 + random.below(4) });
        let (has_downtime, has_due) = (random.chance(0.7), random.chance(0.25));
        let operation = |index: usize| {
            let mut eligible = random.permutation(machines);
            eligible.truncate(1 + random.below(2));
            Operation {
                product: random.chance(0.8).then(|| random.below(2)),
                quantity: random.between(1, 4),
                after: (0..index).filter(|_| random.chance(0.3)).collect(),
                release: if random.chance(0.2) { random.between(0, 12) } else { 0 },
                deadline: random.chance(0.12).then(|| random.between(10, 45)),
                due: (has_due && random.chance(0.6)).then(|| (random.between(5, 30), random.between(1, 3))),
                modes: eligible.into_iter().map(|m| (m, random.between(0, 4), random.between(shortest, 5))).collect(),
            }
        };
        let operations = (0..count).map(operation).collect();
        let mut window = || [random.between(0, 30), random.between(0, 6)];
        let mut windows =
            || (0..2).filter(|_| has_downtime).map(|_| window()).map(|[from, length]| [from, from + length]).collect();
        let downtime = (0..machines).map(|_| windows()).collect();
        Self {
            operations,
            downtime,
            split,
            skips: seed & 2 > 0,
            pauses: seed & 4 > 0,
            share_percent: random.pick(&[10, 40]),
        }
    }

    fn json(&self) -> String {
        let operation = |(index, op): (usize, &Operation)| {
            let mode = |&(m, setup, unit): &(usize, i64, i64)| json!({"machine": format!("M{m}"), "setup": setup, "unit_time": unit});
            json!({
                "id": format!("O{index}"), "product": op.product.map(|p| format!("P{p}")), "quantity": op.quantity,
                "after": op.after.iter().map(|input| format!("O{input}")).collect::<Vec<_>>(),
                "release": op.release, "deadline": op.deadline, "due": op.due.map(|d| d.0), "weight": op.due.map(|d| d.1),
                "modes": op.modes.iter().map(mode).collect::<Vec<_>>(),
            })
        };
        let machine = |(index, downtime): (usize, _)| json!({"id": format!("M{index}"), "downtime": downtime});
        let file = json!({
            "problem": "assembly-tree", "version": 1,
            "machines": self.downtime.iter().enumerate().map(machine).collect::<Vec<_>>(),
            "operations": self.operations.iter().enumerate().map(operation).collect::<Vec<_>>(),
            "rules": {"split": self.split, "skip_repeat_setup": self.skips, "pause_for_downtime": self.pauses,
                      "min_batch_share": self.share_percent as f64 / 100.0},
        });
        file.to_string()
    }

    /// Walks the clock, a tick at a time.
    fn end(&self, machine: usize, ready: i64, length: i64) -> i64 {
        let (mut now, mut worked) = (ready, 0);
        while worked < length {
            let is_down = self.downtime[machine].iter().any(|&[from, to]| (from..to).contains(&now));
            worked = if !is_down { worked + 1 } else { worked * i64::from(self.pauses) };
            now += 1;
        }
        now
    }

    /// Tries every batch that could come next.
    fn search(&self, state: &State, best: &mut Option<[i64; 2]>) {
        let timed = || self.operations.iter().zip(&state.ends);
        let tardiness = timed().filter_map(|(op, end)| op.due.map(|(due, weight)| weight * (end - due).max(0))).sum();
        let cost = [tardiness, state.ends.iter().copied().max().unwrap_or(0)];
        if best.is_some_and(|best| cost >= best)
            || timed().any(|(op, &end)| op.deadline.is_some_and(|limit| end > limit))
        {
            return;
        }
        let is_made = |&op: &usize| state.made[op] == self.operations[op].quantity;
        if (0..self.operations.len()).all(|op| is_made(&op)) {
            *best = Some(cost);
        }
        for (index, op) in self.operations.iter().enumerate().filter(|(_, op)| op.after.iter().all(is_made)) {
            let ready = op.after.iter().map(|&input| state.ends[input]).fold(op.release, i64::max);
            let least = if self.split { (op.quantity * self.share_percent + 99) / 100 } else { op.quantity };
            for &(machine, setup, unit_time) in
                op.modes.iter().filter(|mode| state.machines_used[index] >> mode.0 & 1 == 0)
            {
                let (free, last) = state.machines[machine];
                let setup = if self.skips && last.is_some() && last == op.product { 0 } else { setup };
                for size in least..=op.quantity - state.made[index] {
                    let (mut next, end) = (state.clone(), self.end(machine, ready.max(free), setup + size * unit_time));
                    next.made[index] += size;
                    next.ends[index] = end.max(next.ends[index]);
                    next.machines_used[index] |= 1 << machine;
                    next.machines[machine] = (end, op.product);
                    self.search(&next, best);
                }
            }
        }
    }
}
