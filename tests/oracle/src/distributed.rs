//! Distributed instances of up to four products and six jobs.

use sched_core::Schedule;
use sched_core::toolkit::Random;
use serde_json::{Map, json};

use crate::permutations;

/// Tardy products and total flow time, by rising tardy count.
pub type Front = Vec<(i64, i64)>;

/// A schedule's front.
pub fn front_of(schedule: &Schedule) -> Front {
    let count = schedule.tasks().iter().filter(|task| task.machine == "assembly").count() as f64;
    let value = |point: &sched_core::Point, name: &str| point.objective.get(name).expect("both objectives").to_f64();
    schedule
        .front()
        .iter()
        .map(|point| (value(point, "tardy_products") as i64, (value(point, "mean_flow_time") * count).round() as i64))
        .collect()
}

/// An instance file, and its true front.
pub fn case(seed: u64) -> (String, Front) {
    let mut random = Random::new(seed, 0);
    let count = 1 + random.below(4);
    let products: Vec<[i64; 2]> = (0..count).map(|_| [random.between(0, 15), random.between(5, 35)]).collect();
    // Each job's product, and its time on some of three machines.
    let jobs: Vec<(usize, Vec<(usize, i64)>)> = (0..2 + random.below(5))
        .map(|job| {
            (
                job % count,
                random.permutation(3).into_iter().take(1 + job % 3).map(|m| (m, random.between(0, 9))).collect(),
            )
        })
        .collect();
    let mut points = Vec::new();
    for (order, code) in
        permutations(count).iter().flat_map(|order| (0..3_usize.pow(jobs.len() as u32)).map(move |code| (order, code)))
    {
        let (mut loads, mut end, mut point) = ([0; 3], 0, (0, 0));
        for &product in order {
            for (number, (_, times)) in jobs.iter().enumerate().filter(|(_, job)| job.0 == product) {
                let (machine, time) = times[code / 3_usize.pow(number as u32) % 3 % times.len()];
                loads[machine] += time;
                end = loads[machine].max(end);
            }
            end += products[product][0];
            point = (point.0 + i64::from(end > products[product][1]), point.1 + end);
        }
        points.push(point);
    }
    points.sort_unstable();
    points.dedup_by(|next, kept| next.1 >= kept.1);
    let product = |(index, [assembly, due]): (usize, &[i64; 2])| {
        let own = jobs.iter().enumerate().filter(|(_, job)| job.0 == index).map(|(number, (_, times))| {
            json!({"id": format!("J{number}"), "times": times.iter().map(|(m, time)| (format!("M{m}"), json!(time))).collect::<Map<_, _>>()})
        });
        json!({"id": format!("P{index}"), "assembly": assembly, "due": due, "jobs": own.collect::<Vec<_>>()})
    };
    let factories = json!([{"id": "F", "machines": ["M0", "M1"]}, {"id": "G", "machines": ["M2"]}]);
    let products: Vec<_> = products.iter().enumerate().map(product).collect();
    (json!({"problem": "distributed", "version": 1, "factories": factories, "products": products}).to_string(), points)
}
