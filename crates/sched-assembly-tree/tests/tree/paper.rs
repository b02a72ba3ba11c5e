//! The paper's methods.

use sched_assembly_tree::{Instance, Machine, Operation, Options, Problem, Rules, Variant};
use sched_oracle::{assembly_tree::case, values};

fn makespan(instance: &Instance, method: &str, options: &Options) -> i64 {
    values(&instance.solve_with(method, options).unwrap())[0]
}

fn tree(seed: u64, variant: Variant) -> Instance {
    Instance::generate(&[("depth", "4"), ("machines", "6")], seed).unwrap().with_variant(variant).unwrap()
}

#[test]
fn letsa_sizes_batches_to_end_together_and_leaves_out_a_machine_whose_setup_is_too_long() {
    let work = Operation::new("a").quantity(100).mode("M", 10, 1).mode("N", 30, 1).mode("slow to set", 90, 1);
    let shop =
        ["M", "N", "slow to set"].into_iter().fold(Instance::builder(), |shop, id| shop.machine(Machine::new(id)));
    let instance = shop.operation(work).rules(Rules::default().split(true)).build().unwrap();
    let schedule = instance.solve_with("letsa", &Options::new()).unwrap();
    let batches: Vec<_> = schedule.tasks().iter().map(|task| (task.machine.as_str(), task.quantity)).collect();
    assert_eq!(values(&schedule), [70]);
    assert!(batches.len() == 2 && batches.contains(&("M", 60)) && batches.contains(&("N", 40)), "{batches:?}");
}

#[test]
fn splitting_never_harms_letsa_and_mostly_helps() {
    let gain = |seed: u64| {
        let [whole, split] =
            [Variant::Standard, Variant::Bs].map(|v| makespan(&tree(seed, v), "letsa", &Options::new()));
        whole - split
    };
    let gains: Vec<i64> = (0..20).map(gain).collect();
    assert!(gains.iter().all(|&gain| gain >= 0) && gains.iter().filter(|&&gain| gain > 0).count() > 10, "{gains:?}");
}

fn search(instance: &Instance, method: &str, iterations: u64, start: &str) -> i64 {
    let options = Options::new().iterations(iterations).set("start", start);
    makespan(instance, method, &if method == "ts" { options.set("searches", 1) } else { options })
}

#[test]
fn the_searches_can_start_from_letsa_and_improve_on_it() {
    for (method, variant) in [("ts", Variant::Standard), ("ts", Variant::BsMsc), ("ga", Variant::Standard)] {
        let mut improved = 0;
        for instance in (0..6).map(|seed| tree(seed, variant)) {
            let letsa = makespan(&instance, "letsa", &Options::new());
            assert!(search(&instance, method, 0, "letsa") <= letsa, "{method} in {variant}");
            improved += usize::from(search(&instance, method, 100, "letsa") < letsa);
        }
        assert!(improved >= 3, "{method} in {variant} improves on {improved}");
    }
}

/// In a deep tree nearly every neighbour has the same makespan.
#[test]
fn the_tabu_search_comes_near_letsa_on_a_deep_tree_from_a_random_start() {
    let recipe = [
        ("depth", "20"),
        ("children-min", "1"),
        ("children-max", "2"),
        ("width", "8"),
        ("machines", "30"),
        ("units-max", "1"),
    ];
    let instance = Instance::generate(&recipe, 0).unwrap();
    let letsa = makespan(&instance, "letsa", &Options::new());
    let [first, last] = [0, 600].map(|iterations| 100 * search(&instance, "ts", iterations, "random") / letsa);
    assert!(first > 115 && last <= 103, "{first}% of LETSA's makespan, then {last}%");
}

#[test]
fn restarts_free_one_tabu_search_from_the_mill_tubes_local_optima() {
    let instance = Instance::example().with_variant(Variant::Bs).unwrap();
    let total = |restart: u32| -> i64 {
        let options = Options::new().iterations(2000).set("searches", 1).set("restart", restart);
        (0..3).map(|seed| makespan(&instance, "ts", &options.clone().seed(seed))).sum()
    };
    assert!(total(100) < total(0));
}

#[test]
fn the_searches_never_lose_a_given_start() {
    for case in (0..200).map(|seed| case(seed, 1)) {
        let instance = case.instance::<Instance>();
        let plan = instance.solve(&Options::new().iterations(2000)).unwrap();
        for method in ["ts", "ga"].into_iter().filter(|_| plan.reason().is_none()) {
            let again = instance.solve_with(method, &Options::new().iterations(0).warm_start(plan.clone())).unwrap();
            assert!(again.reason().is_none() && values(&again) <= values(&plan), "{method} on {}", case.json);
        }
    }
}
