//! Assembly lines, through the public interface.
#![cfg(test)]

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use sched_assembly_line::{Builder, Instance, Line, Options, Order, Problem, Status};
use sched_core::{BarKind, Task};
use sched_oracle::{assembly_line::case, assert_round_trip, assert_same_on_any_threads, broken_rules, refusal, values};
use serde_json::json;

fn completed(instance: &Instance, method: &str, iterations: u64) -> i64 {
    values(&instance.solve_with(method, &Options::new().iterations(iterations)).unwrap())[0]
}

#[test]
fn auto_matches_brute_force() {
    for case in (0..300).map(|seed| case(seed, 1)) {
        case.assert_reached::<Instance>(
            &case.instance::<Instance>().solve(&Options::new().iterations(100_000)).unwrap(),
        );
    }
}

#[test]
fn every_method_passes_the_checker_and_no_bound_is_below_the_optimum() {
    for case in (300..400).map(|seed| case(seed, seed as i64 % 2)) {
        for method in Instance::METHODS {
            case.assert_sound::<Instance>(&method.solve(&case.instance(), &Options::new().iterations(300)).unwrap());
        }
    }
}

#[test]
fn the_bound_counts_setups() {
    // All four would fit but for the setup, after which there is no time for a third.
    let builder = Instance::builder(12, ["m", "n"]).line(Line::new("L").setups([[0, 10], [10, 0]]));
    let orders = [("a", "m"), ("b", "m"), ("c", "n"), ("d", "n")].map(|(id, model)| Order::new(id, model, [Some(3)]));
    let instance = orders.into_iter().fold(builder, Builder::order).build().unwrap();
    let schedule = instance.solve(&Options::new().iterations(1000)).unwrap();
    assert_eq!((schedule.bound(), schedule.status()), (Some(2.into()), Status::Optimal));
}

#[test]
fn auto_delays_an_order_to_keep_its_fixture_running() {
    let order =
        |id: &str, release: i64, due: i64| Order::new(id, "m", [Some(4)]).fixture("F").release(release).due(due);
    let instance = Instance::builder(20, ["m"])
        .line(Line::new("L"))
        .fixture("F", 1, 10, 5)
        .order(order("a", 0, 7))
        .order(order("b", 6, 10));
    let instance = instance.build().unwrap();
    assert_eq!([completed(&instance, "ialns", 200), completed(&instance, "auto", 1000)], [1, 2]);
}

#[test]
fn auto_beats_the_papers_methods_on_any_number_of_threads_and_keeps_a_warm_start() {
    let instance = Instance::generate(&[("scenario", "3")], 0).unwrap();
    let plan = instance.solve(&Options::new().iterations(200_000)).unwrap();
    for method in ["ialns", "ts", "ga"] {
        assert!(
            (completed(&instance, "mf", 0) + 1..values(&plan)[0]).contains(&completed(&instance, method, 2000)),
            "{method}"
        );
    }
    assert_same_on_any_threads(&instance, "auto", 20_000);
    assert_eq!(instance.solve(&Options::new().iterations(0).warm_start(plan.clone())).unwrap().tasks(), plan.tasks());
}

#[test]
fn the_generator_can_give_a_pair_one_window_and_tie_quantities_to_times() {
    let orders = |windows: &str| {
        let instance = Instance::generate(&[("windows", windows), ("quantities", "timed")], 0).unwrap();
        serde_json::from_str::<serde_json::Value>(&instance.to_json()).unwrap()["orders"].as_array().unwrap().clone()
    };
    let mut paired = orders("paired");
    let pairs: Vec<_> = paired.chunks(2).filter(|pair| pair[1]["trial"] == pair[0]["id"]).collect();
    assert_eq!(pairs.len(), 15);
    for pair in pairs {
        assert_eq!([&pair[0]["release"], &pair[0]["due"]], [&pair[1]["release"], &pair[1]["due"]]);
        assert!(pair[0]["quantity"].as_i64().unwrap() <= pair[1]["quantity"].as_i64().unwrap());
    }
    paired.sort_by_key(|order| order["quantity"].as_i64());
    assert!(
        paired.is_sorted_by_key(|order| order["times"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|t| t.as_i64())
            .sum::<i64>())
    );
    assert!(orders("none").iter().all(|order| order["due"].is_null()));
}

#[test]
fn a_search_tells_which_evaluation_found_its_best() {
    let (instance, last) = (Instance::generate(&[], 0).unwrap(), Arc::new(AtomicU64::new(0)));
    let heard = Arc::clone(&last);
    let options =
        Options::new().on_progress(move |progress| heard.store(progress.best_iteration.unwrap_or(0), Relaxed));
    let best = values(&instance.solve_with("ga", &options.iterations(500)).unwrap())[0];
    let evaluation = last.load(Relaxed);
    assert_eq!([evaluation - 1, evaluation].map(|steps| completed(&instance, "ga", steps) == best), [false, true]);
}

#[test]
fn no_orders_and_no_lines_are_answers_for_every_method() {
    let lineless = Instance::builder(0, ["m"]).order(Order::new("a", "m", [None::<i64>; 0]));
    for (method, builder) in
        Instance::METHODS.iter().flat_map(|method| [(method, Instance::builder(5, ["m"])), (method, lineless.clone())])
    {
        assert_eq!(values(&method.solve(&builder.build().unwrap(), &Options::new()).unwrap()), [0]);
    }
}

#[test]
fn each_order_left_out_has_its_reason_and_cooling_is_drawn() {
    let order = |id: &str, time: i64| Order::new(id, "m", [Some(time)]);
    let orders = [
        order("done", 5).fixture("F"),
        order("window", 5).due(4),
        order("long", 8).fixture("F"),
        order("waits", 1).trial("long"),
        order("full", 9),
    ];
    let shop = Instance::builder(10, ["m"]).line(Line::new("L")).fixture("F", 1, 6, 2);
    let (instance, tasks) = (
        orders.into_iter().fold(shop, |shop, order| shop.order(order)).build().unwrap(),
        [Task::new("done", "L", 0, 5).with_fixture_copy(1)],
    );
    let reasons: Vec<String> =
        instance.tables(&tasks)[0].rows.iter().map(|row| row[1].show(instance.clock())).collect();
    let expected = [
        "it cannot fit its window: it takes 5, and has 4",
        "it outlasts its fixture: it takes 8, and `F` runs for at most 6",
        "its trial `long` is left out",
        "capacity went to other orders",
    ];
    assert_eq!(reasons, expected);
    let bars: Vec<_> = instance.chart(&tasks).bars.iter().map(|bar| (bar.kind, bar.lane, bar.end.to_f64())).collect();
    assert_eq!(bars, [(BarKind::Work, 0, 5.0), (BarKind::Hold, 1, 5.0), (BarKind::Cooling, 1, 7.0)]);
}

#[test]
fn each_rule_is_caught() {
    let instance = Instance::builder(30, ["x", "y"])
        .inspection(1)
        .line(Line::new("L").setups([[0, 2], [2, 0]]))
        .line(Line::new("M"))
        .fixture("F", 1, 7, 3)
        .order(Order::new("a", "x", [Some(4), None]).fixture("F").release(1))
        .order(Order::new("b", "y", [Some(4), Some(4)]).fixture("F").due(20))
        .order(Order::new("c", "x", [Some(1), Some(1)]).trial("a"))
        .build()
        .unwrap();
    let task = |id: &str, line: &str, start: i64, end: i64| Task::new(id, line, start, end).with_fixture_copy(1);
    let a = || task("a", "L", 1, 5);
    let cases: [(Vec<Task>, &[&str]); 13] = [
        (vec![a(), task("b", "L", 6, 12).with_setup(2), task("c", "M", 6, 7)], &[]),
        (vec![task("a", "L", 0, 4)], &["release"]),
        (vec![task("a", "M", 1, 5)], &["eligibility"]),
        (vec![task("a", "L", 1, 6)], &["length"]),
        (vec![task("a", "L", 27, 31)], &["due"]),
        (vec![task("b", "L", 17, 21)], &["due"]),
        (vec![a().with_fixture_copy(2)], &["fixture"]),
        (vec![a(), task("a", "L", 10, 14)], &["repeated"]),
        (vec![a(), task("b", "L", 8, 12)], &["setup"]),
        (vec![a(), task("b", "M", 7, 11)], &["cooling"]),
        (vec![a(), task("b", "M", 5, 9)], &["max-use"]),
        (vec![a(), task("c", "L", 4, 5)], &["overlap", "trial"]),
        (vec![task("c", "M", 9, 10)], &["trial"]),
    ];
    for (tasks, broken) in cases {
        assert_eq!(broken_rules(&instance, &tasks), broken, "{tasks:?}");
    }
}

#[test]
fn bad_instances_are_refused_with_place_and_remedy() {
    assert_round_trip(&Instance::example());
    let orders = json!([
        {"id": "a", "model": "Phone", "times": [1], "fixture": "jig", "trial": "b"},
        {"id": "b", "model": "phone", "times": [1, 2], "trial": "a"},
    ]);
    let message = refusal::<Instance>(&json!({
        "problem": "assembly-line", "version": 1, "horizon": 9, "models": ["phone"], "lines": [{"id": "L", "setups": [[0, 1]]}], "orders": orders,
    }));
    for expected in [
        "did you mean `phone`?",
        "unknown fixture `jig`",
        "`a` needs `b`, which needs `a`",
        "`times` has 2 entries",
        "not 1 by 1",
    ] {
        assert!(message.contains(expected), "{message}");
    }
}
