//! Two-stage assembly, through its public interface.
#![cfg(test)]

use sched_core::Task;
use sched_oracle::{assert_round_trip, assert_same_on_any_threads, broken_rules, refusal, two_stage::case, values};
use sched_two_stage::{Instance, Options, Problem, Status};
use serde_json::json;

fn total(instance: &Instance, method: &str, options: Options) -> i64 {
    values(&instance.solve_with(method, &options).unwrap())[0]
}

fn generated(jobs: &str, parts: &str, assemblers: &str, alpha: &str) -> Instance {
    Instance::generate(
        &[("jobs", jobs), ("part-machines", parts), ("assembly-machines", assemblers), ("alpha", alpha)],
        1,
    )
    .unwrap()
}

#[test]
fn table_3_gives_136_138_and_142() {
    let example = Instance::example();
    assert_eq!(total(&example, "exact", Options::new()), 136);
    assert_eq!(total(&example, "exact", Options::new().set("form", "customer-order")), 138);
    assert_eq!(total(&example, "spt-ect", Options::new()), 142);
    assert_eq!(example.solve_with("ect", &Options::new()).unwrap().bound(), Some(130.into()));
}

#[test]
fn equation_1_can_exceed_the_optimum() {
    let instance = Instance::builder(1).job("a", [1, 2], 1).job("b", [2, 1], 1).build().unwrap();
    assert_eq!((instance.printed_bound(), total(&instance, "exact", Options::new())), (8.into(), 7));
}

#[test]
fn exact_and_auto_prove_brute_forces_optimum_and_no_method_claims_too_much() {
    for case in (0..200).map(case) {
        let instance: Instance = case.instance();
        for method in ["auto", "exact"] {
            let schedule = instance.solve_with(method, &Options::new()).unwrap();
            case.assert_reached::<Instance>(&schedule);
            assert_eq!(schedule.status(), Status::Optimal);
        }
        for method in Instance::METHODS {
            case.assert_sound::<Instance>(&method.solve(&instance, &Options::new().iterations(2).threads(1)).unwrap());
        }
    }
}

#[test]
fn annealing_reaches_the_exact_optimum_just_past_the_size_that_auto_solves_exactly() {
    for (parts, assemblers, alpha) in [("2", "1", "2"), ("4", "2", "1"), ("3", "1", "0")] {
        let instance = generated("14", parts, assemblers, alpha);
        assert_eq!(
            total(&instance, "auto", Options::new().iterations(100_000)),
            total(&instance, "exact", Options::new())
        );
    }
}

#[test]
fn the_vectorised_evaluation_makes_the_moves_of_the_portable_one() {
    for (parts, assemblers, alpha) in [("1", "1", "1"), ("8", "8", "2"), ("5", "3", "1"), ("9", "2", "0")] {
        let instance = generated("40", parts, assemblers, alpha);
        let [on, off] = ["on", "off"]
            .map(|vectors| instance.solve(&Options::new().iterations(20_000).set("vectors", vectors)).unwrap());
        assert_eq!(on.tasks(), off.tasks());
    }
}

#[test]
fn auto_beats_every_heuristic_on_any_number_of_threads_and_keeps_a_warm_start() {
    let instance = generated("50", "4", "4", "2");
    let plan = instance.solve(&Options::new().iterations(200_000)).unwrap();
    for method in Instance::METHODS[1..].iter().filter(|method| method.name() != "exact") {
        assert!(values(&plan)[0] < total(&instance, method.name(), Options::new().iterations(1)), "{}", method.name());
    }
    assert_same_on_any_threads(&instance, "auto", 10_000);
    assert_eq!(instance.solve(&Options::new().iterations(0).warm_start(plan.clone())).unwrap().tasks(), plan.tasks());
}

#[test]
fn no_jobs_is_an_answer_for_every_method() {
    for method in Instance::METHODS {
        assert_eq!(values(&method.solve(&Instance::builder(1).build().unwrap(), &Options::new()).unwrap()), [0]);
    }
}

#[test]
fn selection_ranks_the_draws_by_their_gap() {
    let gap = |rank: &str| {
        let instance = Instance::generate(&[("jobs", "20"), ("draws", "9"), ("rank", rank)], 0).unwrap();
        total(&instance, "ch-mma", Options::new()) as f64 / instance.printed_bound().to_f64()
    };
    assert!(gap("1") > gap("5") && gap("5") > gap("9"));
}

#[test]
fn each_rule_is_caught() {
    let instance = Instance::builder(2).job("a", [2], 3).job("b", [1], 1).build().unwrap();
    let others = [Task::new("a", "P1", 0, 2), Task::new("a", "A1", 2, 5), Task::new("b", "P1", 2, 3)];
    type Spans = &'static [(&'static str, i64, i64)];
    let cases: [(Spans, &[&str]); 7] = [
        (&[("A2", 3, 4)], &[]),
        (&[], &["missing"]),
        (&[("A2", 3, 4), ("A1", 5, 6)], &["repeated"]),
        (&[("A3", 3, 4)], &["missing", "unknown"]),
        (&[("A1", 3, 4)], &["overlap"]),
        (&[("A2", 2, 3)], &["precedence"]),
        (&[("A2", 3, 5)], &["length"]),
    ];
    for (last, broken) in cases {
        let tasks: Vec<Task> =
            others.iter().cloned().chain(last.iter().map(|&(m, start, end)| Task::new("b", m, start, end))).collect();
        assert_eq!(broken_rules(&instance, &tasks), broken, "{last:?}");
    }
}

#[test]
fn both_formats_read_back_and_name_the_place_of_a_fault() {
    let example = Instance::example();
    assert_round_trip(&example);
    assert_eq!(example.to_talens(), "3 2\n4\n2 9 7 3\n10 5 5 18\n5 4 8 25\n4 5 9 17\n");
    assert_eq!(Instance::from_talens(&example.to_talens()).unwrap().to_talens(), example.to_talens());
    for (text, expected) in [
        ("2 1\n2\n1 2 3\n1 2\n", "line 4: job 2 has 2 numbers; give 2 part times and the assembly time"),
        ("2 0\n1\n1 2 3\n", "line 1: the number of assembly machines is 0"),
        ("2 1\n2\n1 2 3\n", "line 3: the file ends"),
        ("2 1\n1\n1 -2 3\n", "line 3: a part time is `-2`"),
    ] {
        assert!(Instance::from_talens(text).unwrap_err().to_string().starts_with(expected), "{text}");
    }
    let jobs = json!([{"id": "a", "parts": [1, 2], "assembly": 1}, {"id": "b", "parts": [1], "assembly": 1}]);
    let message =
        refusal::<Instance>(&json!({"problem": "two-stage", "version": 1, "assembly_machines": 0, "jobs": jobs}));
    assert!(
        message.contains("assembly_machines: there are 0")
            && message.contains("job `b`: it has 1 part, and the first job has 2")
    );
}
