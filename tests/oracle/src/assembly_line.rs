//! Assembly lines with up to six orders and a short horizon.

use sched_core::toolkit::Random;
use serde_json::json;

use crate::Case;

struct Order {
    model: usize,
    times: Vec<Option<i64>>,
    has_fixture: bool,
    release: i64,
    due: i64,
    trial: Option<usize>,
}

struct Shop {
    orders: Vec<Order>,
    setups: Vec<[[i64; 3]; 3]>,
    copies: usize,
    max_use: i64,
    cooling: i64,
    inspection: i64,
}

#[derive(Clone)]
struct State {
    ends: Vec<Option<i64>>,
    /// Each line's end and model, and each copy's run.
    lines: Vec<Option<(i64, usize)>>,
    runs: Vec<Option<(i64, i64)>>,
}

/// Setups break the triangle inequality. No time is shorter than `shortest`.
pub fn case(seed: u64, shortest: i64) -> Case {
    let mut random = Random::new(seed, 0);
    let (lines, horizon) = (1 + random.below(2), random.between(8, 14));
    let order = |index: usize| {
        let release = random.between(0, 7);
        Order {
            model: random.below(3),
            times: (0..lines).map(|_| random.chance(0.85).then(|| random.between(shortest, 5))).collect(),
            has_fixture: random.chance(0.7),
            release,
            due: horizon.min(release + random.between(2, 9)),
            trial: (index > 0 && random.chance(0.25)).then(|| random.below(index)),
        }
    };
    let orders = (0..4 + seed as usize % 3).map(order).collect();
    let setups = (0..lines).map(|_| [(); 3].map(|()| [(); 3].map(|()| random.pick(&[0, 0, 1, 3])))).collect();
    let (copies, max_use, cooling, inspection) =
        (1 + random.below(2), random.between(3, 8), random.between(1, 4), random.between(0, 2));
    let shop = Shop { orders, setups, copies, max_use, cooling, inspection };
    let order = |(index, order): (usize, &Order)| {
        json!({
            "id": format!("W{index}"), "model": format!("X{}", order.model), "times": order.times, "fixture": order.has_fixture.then_some("F"),
            "release": order.release, "due": order.due, "trial": order.trial.map(|trial| format!("W{trial}")),
        })
    };
    let file = json!({
        "problem": "assembly-line", "version": 1, "horizon": horizon, "inspection": inspection, "models": ["X0", "X1", "X2"],
        "lines": shop.setups.iter().zip(0..).map(|(setups, line)| json!({"id": format!("L{line}"), "setups": setups})).collect::<Vec<_>>(),
        "fixtures": [{"id": "F", "copies": copies, "max_use": max_use, "cooling": cooling}],
        "orders": shop.orders.iter().enumerate().map(order).collect::<Vec<_>>(),
    });
    let (state, mut best) =
        (State { ends: vec![None; shop.orders.len()], lines: vec![None; lines], runs: vec![None; copies] }, 0);
    shop.search(&state, 0, &mut best);
    Case { json: file.to_string(), optimum: Some(vec![best as i64]) }
}

impl Shop {
    /// Tries every order, line, copy and whole time of beginning that could come next, from `now` on.
    fn search(&self, state: &State, now: i64, best: &mut usize) {
        let done = state.ends.iter().flatten().count();
        let open =
            || self.orders.iter().enumerate().filter(|&(index, order)| state.ends[index].is_none() && order.due >= now);
        *best = done.max(*best);
        for ((index, order), line) in open().flat_map(|order| (0..self.setups.len()).map(move |line| (order, line))) {
            let ready = order.trial.map_or(Some(0), |trial| state.ends[trial].map(|end| end + self.inspection));
            let (Some(ready), Some(time), true) = (ready, order.times[line], done + open().count() > *best) else {
                continue;
            };
            let free = state.lines[line].map_or(0, |(end, model)| end + self.setups[line][model][order.model]);
            for begin in now.max(ready).max(free).max(order.release)..=order.due - time {
                for copy in 0..if order.has_fixture { self.copies } else { 1 } {
                    let mut next = state.clone();
                    (next.ends[index], next.lines[line]) = (Some(begin + time), Some((begin + time, order.model)));
                    if order.has_fixture {
                        let run_start = match state.runs[copy] {
                            Some((start, end)) if end == begin => start,
                            Some((_, end)) if begin < end + self.cooling => continue,
                            _ => begin,
                        };
                        next.runs[copy] = Some((run_start, begin + time));
                        if begin + time - run_start > self.max_use {
                            continue;
                        }
                    }
                    self.search(&next, begin, best);
                }
            }
        }
    }
}
