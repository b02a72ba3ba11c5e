//! Distributed factories, through the public interface.
#![cfg(test)]

use sched_core::Task;
use sched_distributed::{Instance, Options, Problem, Product, Schedule, Status};
use sched_oracle::distributed::{case, front_of};
use sched_oracle::{assert_round_trip, assert_same_on_any_threads, broken_rules, refusal};
use serde_json::json;

fn covers(front: &[(i64, i64)], other: &[(i64, i64)]) -> bool {
    other.iter().all(|theirs| front.iter().any(|ours| ours.0 <= theirs.0 && ours.1 <= theirs.1))
}

fn generated(products: usize, jobs: usize, seed: u64) -> Instance {
    let (products, jobs) = (products.to_string(), jobs.to_string());
    Instance::generate(&[("products", &products), ("jobs", &jobs), ("assembly-min", "1"), ("assembly-max", "30")], seed)
        .unwrap()
}

#[test]
fn exact_and_auto_give_brute_forces_front_and_no_method_claims_too_much() {
    for (json, truth) in (0..150).map(case) {
        let instance = Instance::from_json(&json).unwrap();
        for method in Instance::METHODS {
            let is_ours = ["auto", "exact"].contains(&method.name());
            let schedule =
                method.solve(&instance, &if is_ours { Options::new() } else { Options::new().iterations(2) }).unwrap();
            let (found, bound) = (front_of(&schedule), schedule.bound().unwrap().to_f64());
            let count = schedule.tasks().iter().filter(|task| task.machine == "assembly").count() as f64;
            assert!(
                covers(&truth, &found) && bound * count <= truth.last().unwrap().1 as f64 + 1e-4,
                "{} on {json}",
                method.name()
            );
            assert!(schedule.status() == Status::Optimal || !is_ours);
            assert!(schedule.status() != Status::Optimal || found == truth, "{} on {json}", method.name());
        }
    }
}

#[test]
fn annealing_finds_the_true_front_past_the_size_that_auto_enumerates() {
    for seed in 0..6 {
        let instance = generated(6, 14, seed);
        let exact = instance.solve_with("exact", &Options::new()).unwrap();
        assert_eq!(
            front_of(&instance.solve(&Options::new().iterations(300_000)).unwrap()),
            front_of(&exact),
            "seed {seed}"
        );
    }
}

#[test]
fn auto_covers_the_papers_fronts_on_any_number_of_threads_and_keeps_a_warm_start() {
    let instance = generated(15, 50, 0);
    let plan = instance.solve(&Options::new().iterations(200_000)).unwrap();
    for method in ["sh1", "sh2", "sh3", "sh4", "mga", "msa", "mpso"] {
        assert!(
            covers(&front_of(&plan), &front_of(&instance.solve_with(method, &Options::new()).unwrap())),
            "{method}"
        );
    }
    assert_same_on_any_threads(&instance, "auto", 10_000);
    assert_eq!(instance.solve(&Options::new().iterations(0).warm_start(plan.clone())).unwrap().front(), plan.front());
}

#[test]
fn a_long_front_is_thinned_with_its_ends_kept() {
    let solve = |points: usize| {
        front_of(&generated(40, 80, 1).solve(&Options::new().iterations(20_000).set("points", points)).unwrap())
    };
    let (whole, thinned) = (solve(50), solve(3));
    assert!(whole.len() > 3);
    assert_eq!(thinned, [whole[0], whole[(whole.len() - 1) / 2], whole[whole.len() - 1]]);
}

#[test]
fn no_products_is_an_answer_for_every_method() {
    for method in Instance::METHODS {
        assert_eq!(front_of(&method.solve(&Instance::builder().build().unwrap(), &Options::new()).unwrap()), [(0, 0)]);
    }
}

#[test]
fn each_rule_is_caught() {
    let product = Product::new("P", 3, 9).job("a", [("M", 2)]).job("b", [("M", 1), ("N", 4)]);
    let instance = Instance::builder().factory("F", ["M", "N", "O"]).product(product).build().unwrap();
    let others = [Task::new("a", "M", 0, 2), Task::new("P", "assembly", 4, 7)];
    type Spans = &'static [(&'static str, i64, i64)];
    let cases: [(Spans, &[&str]); 8] = [
        (&[("N", 0, 4)], &[]),
        (&[], &["missing"]),
        (&[("N", 0, 4), ("M", 2, 3)], &["repeated"]),
        (&[("assembly", 0, 1)], &["missing", "unknown"]),
        (&[("O", 0, 4)], &["eligibility"]),
        (&[("M", 1, 2)], &["overlap"]),
        (&[("N", 1, 5)], &["precedence"]),
        (&[("N", 0, 3)], &["length"]),
    ];
    for (last, broken) in cases {
        let tasks: Vec<Task> =
            others.iter().cloned().chain(last.iter().map(|&(m, start, end)| Task::new("b", m, start, end))).collect();
        assert_eq!(broken_rules(&instance, &tasks), broken, "{last:?}");
    }
    let tasks = [&others[..], &[Task::new("b", "N", 0, 4)]].concat();
    let twice = json!({"tasks": tasks, "front": [{"tasks": tasks}, {"tasks": tasks}]}).to_string();
    assert_eq!(instance.check(&Schedule::from_json(&twice).unwrap()).unwrap_err()[0].rule, "front");
}

#[test]
fn bad_instances_are_refused_with_place_and_remedy() {
    assert_round_trip(&Instance::example());
    let jobs = json!([{"id": "a", "times": {}}, {"id": "a", "times": {"M9": 1}}]);
    let message = refusal::<Instance>(&json!({
        "problem": "distributed", "version": 1, "factories": [{"id": "F", "machines": ["M1", "assembly"]}],
        "products": [{"id": "P", "assembly": -1, "due": 5, "jobs": jobs}],
    }));
    for expected in [
        "job `a`: it has no machine",
        "no factory lists this machine",
        "used twice",
        "machine `assembly`",
        "-1 is negative",
    ] {
        assert!(message.contains(expected), "{message}");
    }
}
