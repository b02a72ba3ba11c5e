use sched_distributed::{Instance, Options, Problem, Product, Status};
use sched_milp::Milp;
use sched_oracle::distributed::{case, front_of};

use crate::assert_files_agree;

fn assert_proves_brute_forces_fronts(form: &str) {
    for ((json, truth), start) in (0..80).map(case).zip(["none", "heuristic"].into_iter().cycle()) {
        let options = Options::new().set("start", start).set("form", form);
        let schedule = Instance::from_json(&json).unwrap().solve_milp(&options).unwrap();
        assert_eq!((schedule.status(), front_of(&schedule)), (Status::Optimal, truth), "{json}");
    }
}

#[test]
fn the_proved_front_is_brute_forces() {
    assert_proves_brute_forces_fronts("positional");
    assert_files_agree((0..6).map(|seed| Instance::from_json(&case(seed).0).unwrap().model().unwrap()));
}

#[test]
fn the_papers_model_proves_brute_forces_front() {
    assert_proves_brute_forces_fronts("paper");
}

/// Three instant assemblies could form a cycle apart from the sequence, and so run inside the long one.
#[test]
fn the_papers_model_sequences_assemblies_that_take_no_time() {
    let product = |id: &str, assembly: i64, time: i64| {
        Product::new(id, assembly, 100).job(format!("for {id}"), [(format!("M{id}"), time)])
    };
    let shop = Instance::builder().factory("F", ["Ma", "Mb", "Mc", "Md"]).product(product("a", 10, 1));
    let instance = ["b", "c", "d"].iter().fold(shop, |shop, id| shop.product(product(id, 0, 5))).build().unwrap();
    let schedule = instance.solve_milp(&Options::new().set("start", "none").set("form", "paper")).unwrap();
    assert_eq!((schedule.status(), front_of(&schedule)), (Status::Optimal, vec![(0, 3 * 5 + 15)]));
}
