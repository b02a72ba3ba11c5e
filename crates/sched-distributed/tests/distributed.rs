//! Distributed factories, through the public interface.
#![cfg(test)]

use sched_core::Task;
use sched_core::toolkit::Random;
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
fn the_search_finds_the_true_front_past_the_size_that_auto_enumerates() {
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
    assert_same_on_any_threads(&instance, "auto", 500_000);
    assert_eq!(instance.solve(&Options::new().iterations(0).warm_start(plan.clone())).unwrap().front(), plan.front());
}

#[test]
fn auto_takes_the_last_ticks_of_flow_time_that_mga_finds_where_assembly_is_the_bottleneck() {
    let settings = [("products", "30"), ("jobs", "90"), ("factories", "4"), ("machines", "3")];
    for seed in [4, 5] {
        let instance = Instance::generate(&settings, seed).unwrap();
        let ours = instance.solve(&Options::new().iterations(600_000)).unwrap();
        let theirs = instance.solve_with("mga", &Options::new().iterations(300)).unwrap();
        assert!(covers(&front_of(&ours), &front_of(&theirs)), "seed {seed}");
    }
}

#[test]
fn odd_shops_too_large_to_enumerate_are_searched_to_a_front_that_covers_the_first() {
    // Jobs in a product, machines, and the longest job and assembly.
    let shapes = [(0, 0, 0, 9), (2, 3, 0, 9), (2, 3, 9, 0), (2, 1, 9, 9), (3, 40, 9, 2), (2, 3, 10_000_000_000, 1)];
    for (jobs, machines, longest, assembly) in shapes {
        let (mut random, names) = (Random::new(0, 0), (0..machines).map(|m| format!("M{m}")).collect::<Vec<_>>());
        let mut builder = Instance::builder().factory("F", names.iter().map(String::as_str).chain(["spare"]));
        for index in 0..14 {
            let due = random.between(0, 5 * (longest + assembly));
            let mut product = Product::new(format!("P{index}"), random.between(0, assembly), due);
            for job in 0..random.between(0, jobs) {
                let times: Vec<_> = names.iter().map(|name| (name.as_str(), random.between(0, longest))).collect();
                product = product.job(format!("J{index}-{job}"), times);
            }
            builder = builder.product(product);
        }
        let instance = builder.build().unwrap();
        let [first, searched] = [0, 600_000].map(|steps| instance.solve(&Options::new().iterations(steps)).unwrap());
        assert!(instance.check(&searched).is_ok() && covers(&front_of(&searched), &front_of(&first)));
    }
}

#[test]
fn a_large_shop_has_a_whole_front_before_any_search() {
    let front = front_of(&generated(200, 400, 0).solve(&Options::new().iterations(0)).unwrap());
    let (first, last) = (front[0].0, front[front.len() - 1].0);
    assert!(front.len() >= 10 && front.windows(2).all(|pair| 3 * (pair[1].0 - pair[0].0) < last - first), "{front:?}");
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
fn points_whose_means_round_alike_are_ranked_by_their_sums() {
    let products = [("A", 0.333333, 100.0), ("B", 0.333334, 0.5), ("C", 2.0, 100.0)];
    let products = products.map(|(id, assembly, due)| Product::new(id, assembly, due));
    let instance = products.into_iter().fold(Instance::builder(), |all, one| all.product(one)).build().unwrap();
    Instance::METHODS.iter().for_each(|method| _ = method.solve(&instance, &Options::new().iterations(2)).unwrap());
    let schedule = instance.solve(&Options::new()).unwrap();
    let [punctual, quick] = schedule.front() else { panic!("{schedule:?}") };
    assert_eq!([&punctual.tasks[0].id, &quick.tasks[0].id], ["B", "A"]);
    assert_eq!(punctual.objective.first(), quick.objective.first());
    assert!(instance.check(&schedule).is_ok());

    // A millionth later, the second point gains nothing.
    let mut tasks = quick.tasks.clone();
    tasks[2] = Task::new("C", "assembly", 0.666668, 2.666668);
    let dominated = json!({"tasks": punctual.tasks, "front": [punctual, {"tasks": tasks}]}).to_string();
    assert_eq!(instance.check(&Schedule::from_json(&dominated).unwrap()).unwrap_err()[0].rule, "front");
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
    let factories = json!([{"id": "F", "machines": ["M1", "assembly"]}, {"id": "G", "machines": ["M1"]}]);
    let message = refusal::<Instance>(&json!({
        "problem": "distributed", "version": 1, "factories": factories,
        "products": [{"id": "P", "assembly": -1, "due": 5, "jobs": jobs}],
    }));
    for expected in [
        "job `a`: it has no machine",
        "no factory lists this machine",
        "job `a`: the id is used twice (in product `P`)",
        "machine `M1`: the id is used twice (in factory `F` and factory `G`); list each machine once",
        "machine `assembly`",
        "-1 is negative",
    ] {
        assert!(message.contains(expected), "{message}");
    }
}
