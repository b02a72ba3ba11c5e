use sched_assembly_tree::{Instance, Machine, Operation, Options, Problem, Rules, Status, TimeUnit, Variant};
use sched_core::toolkit::Random;
use sched_oracle::{assembly_tree::case, assert_same_on_any_threads, values};

fn makespan(instance: &Instance, iterations: u64) -> i64 {
    values(&instance.solve(&Options::new().iterations(iterations)).unwrap())[0]
}

fn job_shop(seed: u64, shortest: i64) -> Instance {
    let mut random = Random::new(seed, 0);
    let mut builder = (0..5).fold(Instance::builder(), |builder, m| builder.machine(Machine::new(format!("M{m}"))));
    for index in 0..40 {
        let mut op = Operation::new(index.to_string()).release(random.between(0, 5));
        for input in (0..index).filter(|_| random.chance(0.05)).collect::<Vec<_>>() {
            op = op.after(input.to_string());
        }
        for machine in random.permutation(5).into_iter().take(1 + index % 3) {
            op = op.mode(format!("M{machine}"), 0, random.between(shortest, 9).max(0));
        }
        builder = builder.operation(op);
    }
    builder.build().unwrap()
}

#[test]
fn auto_matches_brute_force_under_every_rule() {
    for seed in 0..400 {
        let case = case(seed, i64::from(seed % 5 > 0));
        case.assert_reached::<Instance>(
            &case.instance::<Instance>().solve(&Options::new().iterations(30_000)).unwrap(),
        );
    }
}

#[test]
fn the_papers_methods_pass_the_checker_and_no_bound_exceeds_the_optimum() {
    for seed in 1000..1600 {
        let case = case(seed, i64::from(seed % 3 > 0));
        for method in ["letsa", "ts", "ga"] {
            let schedule = case.instance::<Instance>().solve_with(method, &Options::new().iterations(1).threads(1));
            case.assert_sound::<Instance>(&schedule.unwrap());
        }
    }
}

#[test]
fn every_method_schedules_generated_trees_in_every_variant() {
    for (seed, &variant) in Variant::ALL.iter().cycle().take(8).enumerate() {
        let settings = [("depth", "4"), ("products", "12"), ("machines", "6"), ("horizon-days", "9")];
        let instance = Instance::generate(&settings, seed as u64).unwrap().with_variant(variant).unwrap();
        let auto = makespan(&instance, 20_000);
        for method in ["letsa", "ts", "ga"] {
            let schedule = instance.solve_with(method, &Options::new().iterations(2)).unwrap();
            assert!(instance.check(&schedule).is_ok());
            assert!(auto <= values(&schedule)[0], "{method} beats auto in {variant}");
        }
    }
}

#[test]
fn the_tabu_search_keeps_the_graph_acyclic_even_with_operations_of_no_length() {
    for seed in 0..30 {
        let instance = job_shop(seed, if seed % 2 == 0 { 1 } else { -9 });
        assert!(makespan(&instance, 1000) <= makespan(&instance, 0));
    }
}

#[test]
fn the_mill_tube_has_the_papers_optima() {
    assert_eq!(makespan(&Instance::example(), 100_000), 138_500);
    assert_eq!(makespan(&Instance::example().with_variant(Variant::Bs).unwrap(), 400_000), 78_740);
}

#[test]
fn a_seed_gives_the_same_tasks_on_any_number_of_threads() {
    let tree = Instance::generate(&[("depth", "4")], 1).unwrap().with_variant(Variant::BsMsc).unwrap();
    for (method, iterations) in [("auto", 20_000), ("ts", 3), ("ga", 3)] {
        assert_same_on_any_threads(&tree, method, iterations);
    }
    assert_same_on_any_threads(&job_shop(3, 1), "auto", 5000);
}

#[test]
fn a_warm_start_is_kept_with_no_iterations_and_never_lost() {
    let instance = Instance::generate(&[("depth", "4")], 2).unwrap().with_variant(Variant::BsMsc).unwrap();
    let plan = instance.solve(&Options::new().iterations(30_000)).unwrap();
    let again = |iterations| instance.solve(&Options::new().iterations(iterations).warm_start(plan.clone())).unwrap();
    assert_eq!(again(0).tasks(), plan.tasks());
    assert!(values(&again(50)) <= values(&plan));
}

#[test]
fn no_operation_and_one_operation_are_optimal_at_once() {
    let one = Instance::builder().machine(Machine::new("M")).operation(Operation::new("a").mode("M", 0.1, 0.2));
    for (builder, makespan) in [(Instance::builder(), 0.0), (one, 0.3)] {
        for method in Instance::METHODS {
            let schedule = method.solve(&builder.clone().build().unwrap(), &Options::new()).unwrap();
            assert_eq!((schedule.status(), schedule.objective().first()), (Status::Optimal, Some(makespan.into())));
        }
    }
}

fn reason(builder: sched_assembly_tree::Builder) -> String {
    let schedule = builder.time_unit(TimeUnit::Hours).build().unwrap().solve(&Options::new().iterations(100)).unwrap();
    assert_eq!(schedule.status(), Status::Infeasible);
    schedule.reason().unwrap().to_owned()
}

#[test]
fn an_impossible_deadline_names_the_chain_and_the_missing_hour() {
    let shop = Instance::builder().machine(Machine::new("M")).operation(Operation::new("part").mode("M", 0, 6));
    assert_eq!(
        reason(shop.operation(Operation::new("assembly").after("part").deadline(10).mode("M", 0, 5))),
        "`assembly` cannot end before 11 h, which is 1 h past its deadline of 10 h: `part` takes at least 6 h, then \
         `assembly` takes at least 5 h; move the deadline, or shorten this chain"
    );
}

#[test]
fn too_much_work_for_a_deadline_names_the_machines() {
    let job = |id: &str| Operation::new(id).deadline(10).mode("M", 0, 7).mode("N", 0, 7);
    let shop = Instance::builder().machine(Machine::new("M")).machine(Machine::new("N"));
    let reason = reason(shop.operation(job("a")).operation(job("b")).operation(job("c")));
    assert!(reason.starts_with("there is too much work for `M`, `N` (`a`, `b`, `c`)"), "{reason}");
}

#[test]
fn ten_hours_on_an_eight_hour_shift_end_next_day_or_fit_no_window() {
    let shop = Instance::builder()
        .machine(Machine::new("mill").downtime(8, 24).downtime(32, 48))
        .operation(Operation::new("long").deadline(48).mode("mill", 0, 10));
    assert_eq!(makespan(&shop.clone().rules(Rules::default().pause_for_downtime(true)).build().unwrap(), 0), 26);
    assert!(reason(shop).contains("no window on `mill` is long enough for `long` (the longest is 8 h)"));
}
