//! Two synchronised flow shops, through the public interface.
#![cfg(test)]

use sched_core::Task;
use sched_dual_hfs::{Decimal, Instance, Line, Machine, Options, Problem};
use sched_oracle::{assert_round_trip, assert_same_on_any_threads, broken_rules, dual_hfs::case, refusal, values};
use serde_json::json;

fn makespan(instance: &Instance, method: &str, iterations: u64) -> i64 {
    values(&instance.solve_with(method, &Options::new().iterations(iterations)).unwrap())[0]
}

#[test]
fn auto_matches_brute_force() {
    for case in (0..200).map(case) {
        case.assert_reached::<Instance>(
            &case.instance::<Instance>().solve(&Options::new().iterations(30_000)).unwrap(),
        );
    }
}

#[test]
fn the_papers_methods_pass_the_checker_and_no_bound_exceeds_the_optimum() {
    for case in (200..500).map(case) {
        case.assert_sound::<Instance>(
            &case.instance::<Instance>().solve_with("grasp", &Options::new().iterations(3)).unwrap(),
        );
        case.assert_sound::<Instance>(
            &case.instance::<Instance>().solve_with("brkga", &Options::new().set("population", 6)).unwrap(),
        );
    }
}

#[test]
fn brkga_mostly_finds_the_optimum_of_a_small_instance() {
    let is_reached = |case: &sched_oracle::Case| {
        let options = Options::new().set("population", 100).set("generations", 20);
        Some(values(&case.instance::<Instance>().solve_with("brkga", &options).unwrap())) == case.optimum
    };
    let reached = (0..50).map(case).filter(is_reached).count();
    assert!(reached >= 45, "{reached}");
}

#[test]
fn earliest_machines_help_brkga_and_the_lighter_line_misleads_grasp() {
    let instance = Instance::generate(&[("type", "3"), ("products", "25")], 0).unwrap();
    let with = |method: &str, iterations: u64, [key, value]: [&str; 2]| {
        values(&instance.solve_with(method, &Options::new().iterations(iterations).set(key, value)).unwrap())[0]
    };
    assert!(with("brkga", 2, ["machines", "earliest"]) < with("brkga", 2, ["machines", "keys"]));
    assert!(with("grasp", 50, ["line", "heavier"]) < with("grasp", 50, ["line", "second"]));
}

#[test]
fn auto_lets_a_part_overtake_where_one_order_cannot_be_optimal() {
    let stage = |line: Line, (times, id): ([i64; 2], &str)| line.stage(id, [Machine::new(id, times.map(Some))]);
    let first = [[1, 4], [4, 1], [4, 1], [1, 4]].into_iter().zip(["a", "b", "c", "d"]).fold(Line::new("1"), stage);
    let instance =
        Instance::builder(["x", "y"]).line(first).line(stage(Line::new("2"), ([1, 1], "e"))).build().unwrap();
    assert_eq!([makespan(&instance, "grasp", 50), makespan(&instance, "auto", 5000)], [14, 12]);
}

#[test]
fn auto_beats_the_papers_methods_on_any_number_of_threads_and_keeps_a_warm_start() {
    let instance = Instance::generate(&[("type", "3"), ("products", "25")], 0).unwrap();
    let plan = instance.solve(&Options::new().iterations(30_000)).unwrap();
    assert!(values(&plan)[0] < makespan(&instance, "grasp", 100).min(makespan(&instance, "brkga", 5)));
    assert_same_on_any_threads(&instance, "auto", 3000);
    assert_eq!(instance.solve(&Options::new().iterations(0).warm_start(plan.clone())).unwrap().tasks(), plan.tasks());
}

#[test]
fn no_products_and_no_time_are_answers_for_every_method() {
    let line = |id: &str, count: usize| {
        Line::new(id).stage("first", [Machine::new(id, vec![Some(0); count])]).stage("empty", [])
    };
    for (method, count) in Instance::METHODS.iter().flat_map(|method| [(method, 0), (method, 2)]) {
        let instance =
            Instance::builder(["x", "y"].into_iter().take(count)).line(line("a", count)).line(line("b", count));
        assert_eq!(values(&method.solve(&instance.build().unwrap(), &Options::new()).unwrap()), [0]);
    }
}

#[test]
fn each_rule_is_caught() {
    let last = [Machine::new("b", [Some(2)]).first_setups([1]), Machine::new("idle", [None::<i64>])];
    let first = Line::new("1").stage("s", [Machine::new("a", [Some(2)])]).stage("t", last);
    let instance = Instance::builder(["x"])
        .line(first)
        .line(Line::new("2").stage("u", [Machine::new("c", [Some(1)])]))
        .build()
        .unwrap();
    let task =
        |machine: &str, start: i64, end: i64| Task::new("x", machine, start, end).with_setup(i64::from(machine == "b"));
    let cases: [(Vec<Task>, &[&str]); 8] = [
        (vec![task("a", 0, 2), task("b", 2, 5)], &[]),
        (vec![task("b", 2, 5)], &["missing"]),
        (vec![task("a", 0, 2), task("a", 0, 2), task("b", 2, 5)], &["overlap", "repeated"]),
        (vec![task("a", 1, 3), task("b", 2, 5)], &["precedence"]),
        (vec![task("a", 0, 1), task("b", 2, 5)], &["length"]),
        (vec![task("a", 0, 2), task("b", 3, 5).with_setup(0)], &["setup"]),
        (vec![task("a", 0, 2), task("idle", 2, 5)], &["eligibility"]),
        (vec![task("a", 0, 2), task("b", 3, 6)], &["synchronisation"]),
    ];
    for (tasks, broken) in cases {
        assert_eq!(broken_rules(&instance, &[tasks.clone(), vec![task("c", 4, 5)]].concat()), broken, "{tasks:?}");
    }
}

#[test]
fn bad_instances_name_the_machine_or_the_product() {
    assert_round_trip(&Instance::example());
    let line = |machine| json!({"id": "L", "stages": [{"id": "S", "machines": [machine]}]});
    for (machine, expected) in [
        (json!({"id": "M", "times": [1, 1], "setups": [[0, 1], [1]]}), "machine `M`: row 2 of `setups` has 1 entry"),
        (json!({"id": "M", "times": [1, 1, 1]}), "machine `M`: `times` has 3 entries"),
        (json!({"id": "M", "times": [1, null]}), "product `y`: it visits no stage of line `L`"),
        (json!({"id": "M", "times": [1, 1], "first_setups": [0, -1]}), "machine `M`, first_setups: -1 is negative"),
        (json!({"id": "N", "times": [1, 1]}), "machine `N`: the id is used twice (in line `L`)"),
    ] {
        let lines = [line(machine), line(json!({"id": "N", "times": [1, 1]}))];
        let message =
            refusal::<Instance>(&json!({"problem": "dual-hfs", "version": 1, "products": ["x", "y"], "lines": lines}));
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn setups_on_either_side_of_16_bits_and_with_decimals_keep_their_value() {
    for setup in ["65535", "65536", "6553.5", "6553.6", "4000000000"] {
        let setup: Decimal = setup.parse().unwrap();
        let rows = [[Decimal::ZERO, setup], [setup, Decimal::ZERO]];
        let line = |id: &str| Line::new(id).stage("S", [Machine::new(id, [Some(0), Some(0)]).setups(rows)]);
        let instance = Instance::builder(["a", "b"]).line(line("L1")).line(line("L2")).build().unwrap();
        let read = Instance::from_json(&instance.to_json()).unwrap();
        assert_eq!(read.lines()[0].get_stages()[0].get_machines()[0].get_setups().unwrap(), rows);
        assert_eq!(read.solve(&Options::new().iterations(100)).unwrap().objective().first(), Some(setup));
    }
}
