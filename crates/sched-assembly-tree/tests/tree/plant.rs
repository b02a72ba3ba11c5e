//! `auto` and the paper's methods under a plant's rules.

use sched_assembly_tree::{
    Builder, Instance, Machine, Mode, Operation, Options, Problem, Resource, Rules, Schedule, Status,
};
use sched_core::toolkit::Random;
use sched_core::{Decimal, Goal, Task};
use sched_oracle::plant::{Rule, case};
use sched_oracle::values;

fn solved(instance: &Instance, options: Options) -> Schedule {
    instance
        .solve(&options.iterations(4000).threads(1))
        .unwrap_or_else(|error| panic!("{error}: {}", instance.to_json()))
}

/// The cases that have a schedule, each with its seed and a plan.
fn planned(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (u64, Instance, Schedule)> {
    seeds.filter_map(|seed| {
        let (case, _) = case(seed, Rule::ALL);
        let instance = case.optimum.is_some().then(|| case.instance::<Instance>())?;
        let plan = solved(&instance, Options::new());
        plan.reason().is_none().then_some((seed, instance, plan))
    })
}

#[test]
fn under_all_rules_at_once_nothing_false_is_claimed_and_the_optimum_is_nearly_always_reached() {
    let (mut feasible, mut reached) = (0, 0);
    for seed in 0..800 {
        let (case, _) = case(seed, Rule::ALL);
        let Ok(instance) = Instance::from_json(&case.json) else {
            assert_eq!(case.optimum, None, "refused: {}", case.json);
            continue;
        };
        let plan = solved(&instance, Options::new());
        case.assert_sound::<Instance>(&plan);
        feasible += usize::from(case.optimum.is_some());
        reached += usize::from(case.optimum == Some(values(&plan)));
        sched_oracle::assert_round_trip(&instance);
    }
    assert!(feasible > 400 && reached * 100 >= feasible * 98, "{reached} of {feasible}");
}

#[test]
fn a_replan_with_nothing_changed_keeps_the_past_and_is_no_worse() {
    for (seed, instance, plan) in planned(0..400) {
        let end = *values(&plan).last().unwrap();
        let now = Decimal::from(Random::new(seed, 1).between(0, end + 1));
        let again = solved(&instance, Options::new().warm_start(plan.clone()).now(now));
        let past = |plan: &Schedule| {
            let mut tasks: Vec<Task> = plan.tasks().iter().filter(|task| task.start < now).cloned().collect();
            tasks.sort_by(|a, b| (&a.id, &a.machine).cmp(&(&b.id, &b.machine)));
            tasks
        };
        let context = format!("seed {seed} at {now}: {}\n{}", instance.to_json(), plan.to_json());
        assert_eq!(past(&again), past(&plan), "{context}");
        let first = plan.objective().first();
        assert!(again.objective().first() <= first && again.bound() <= first, "{context}");
    }
}

#[test]
fn just_in_time_starts_nothing_sooner_and_adds_no_lateness() {
    let mut later = 0;
    for (seed, instance, plan) in planned(0..400).filter(|own| values(&own.2).len() > 1) {
        let late = solved(&instance, Options::new().just_in_time(Decimal::from(seed as i64 % 3)));
        assert_eq!(values(&late)[0], values(&plan)[0], "seed {seed}");
        let starts = |plan: &Schedule| plan.tasks().iter().map(|task| task.start.to_f64()).sum::<f64>();
        later += usize::from(starts(&late) > starts(&plan));
    }
    assert!(later > 10, "{later}");
}

#[test]
fn a_goal_that_ranks_first_is_bounded_and_no_worse_than_by_default() {
    let setups = |plan: &Schedule| plan.tasks().iter().map(|task| task.setup.to_integer().unwrap()).sum::<i64>();
    let makespan = |plan: &Schedule| *values(plan).last().unwrap();
    let (mut worse, mut better) = (0, 0);
    for (seed, instance, plan) in planned(0..300) {
        for (goal, value) in [(Goal::Setup, &setups as &dyn Fn(&Schedule) -> i64), (Goal::Makespan, &makespan)] {
            let own = solved(&instance, Options::new().goals([goal]));
            assert!(own.bound() <= Some(value(&plan).into()), "seed {seed}, {goal:?}");
            worse += usize::from(own.reason().is_some() || value(&own) > value(&plan));
            better += usize::from(own.reason().is_none() && value(&own) < value(&plan));
        }
    }
    assert!(worse <= 3 && better > 20, "{worse} worse, {better} better");
}

/// Orders of three steps in three families, which share two people and a setter.
fn paint_shop(orders: usize) -> Instance {
    let mut random = Random::new(1, 0);
    let machine = |m: usize| Machine::new(format!("M{m}")).changeover(None, None, 12).downtime(200, 260);
    let mut builder = (0..4).map(machine).fold(Instance::builder(), Builder::machine);
    for (order, step) in (0..orders).flat_map(|order| (0..3).map(move |step| (order, step))) {
        let mut op = Operation::new(format!("{order}.{step}")).quantity(4).family((order % 3).to_string()).transfer(2);
        for m in &random.permutation(4)[..2] {
            let mode = Mode::new(format!("M{m}"), 1, random.between(1, 3));
            op = op.with_mode(mode.needs("Fitter", 1).setup_needs("Setter", 1));
        }
        op = if step > 0 { op.after(format!("{order}.{}", step - 1)) } else { op.wait(5) };
        builder = builder.operation(if step == 2 { op.due(random.between(0, 12 * orders as i64)) } else { op });
    }
    let builder = builder.resource(Resource::new("Fitter", 3)).resource(Resource::new("Setter", 1));
    builder.rules(Rules::default().pause_for_downtime(true)).build().unwrap()
}

#[test]
fn the_search_improves_a_plant_and_gives_one_plan_on_any_number_of_threads() {
    let instance = paint_shop(20);
    let [first, later] = [0, 60_000].map(|steps| instance.solve(&Options::new().iterations(steps)).unwrap());
    assert!(values(&later)[0] < values(&first)[0] * 2 / 3, "{:?} {:?}", values(&first), values(&later));
    sched_oracle::assert_same_on_any_threads(&instance, "auto", 5000);
}

#[test]
fn among_plans_with_no_late_order_and_one_makespan_the_families_are_grouped() {
    let job = |n: usize| Operation::new(n.to_string()).family((n % 3).to_string()).due(999).mode("M", 0, 1);
    let shop = Instance::builder().machine(Machine::new("M").changeover(None, None, 5)).machine(Machine::new("N"));
    let shop = (0..12).map(job).fold(shop, Builder::operation).operation(Operation::new("long").mode("N", 0, 500));
    let plan = solved(&shop.build().unwrap(), Options::new());
    assert_eq!(plan.tasks().iter().filter(|task| !task.setup.is_zero()).count(), 2);
}

#[test]
fn with_slack_to_spare_what_is_due_first_runs_first() {
    let job = |due: i64| Operation::new(due.to_string()).due(due).mode("M", 0, 1 + due % 7);
    let shop = [300, 500, 100, 400, 200].map(job).into_iter().fold(Instance::builder(), Builder::operation);
    let mut tasks = solved(&shop.machine(Machine::new("M")).build().unwrap(), Options::new()).tasks().to_vec();
    tasks.sort_by_key(|task| task.start);
    assert_eq!(tasks.iter().map(|task| task.id.as_str()).collect::<Vec<_>>(), ["100", "200", "300", "400", "500"]);
}

#[test]
fn the_bound_counts_a_resource_s_load_waits_and_the_least_changeovers() {
    let machines =
        || Instance::builder().machine(Machine::new("M").changeover(None, None, 5)).machine(Machine::new("N"));
    let crewed = |id: &str, on: &str| Operation::new(id).with_mode(Mode::new(on, 0, 10).needs("Ann", 1));
    let painted = |id: &str| Operation::new(id).mode("M", 0, 10);
    for (shop, least) in [
        (machines().resource(Resource::new("Ann", 1)).operation(crewed("a", "M")).operation(crewed("b", "N")), 20),
        (machines().operation(painted("a").wait(7)).operation(Operation::new("b").after("a").mode("N", 0, 1)), 18),
        (machines().operation(painted("a")).operation(painted("b")).operation(painted("c")), 40),
    ] {
        let plan = solved(&shop.build().unwrap(), Options::new());
        assert_eq!((plan.bound(), plan.status()), (Some(least.into()), Status::Optimal));
    }
}

#[test]
fn what_cannot_work_is_refused_with_its_place() {
    let shop = |machine: Machine| Instance::builder().machine(machine).resource(Resource::new("Ann", 1));
    let (plain, job) = (|| shop(Machine::new("M")), |id: &str| Operation::new(id).mode("M", 0, 10));
    let needing = |name: &str, amount| Operation::new("a").with_mode(Mode::new("M", 0, 1).needs(name, amount));
    let shifts = shop(Machine::new("M").downtime(8, 24).downtime(32, 48)).horizon(48);
    let refusals = [
        plain().operation(needing("Ann", 2)),
        plain().operation(needing("Anne", 1)),
        plain().operation(job("a").pin_start(0)).operation(job("b").pin_start(5)),
        plain().operation(job("a")).operation(job("b").after("a").pin_start(5)),
        plain().operation(job("a").pin_machine("N")),
        shifts.rules(Rules::default().pause_for_downtime(true)).operation(job("a").may_pause(false)),
        shop(Machine::new("M").changeover(Some("rde"), None, 1)).operation(job("a").family("red")),
    ]
    .map(|shop| shop.build().unwrap_err().to_string());
    insta::assert_snapshot!(refusals.join("\n"));
}

#[test]
fn the_paper_s_methods_keep_a_rule_or_refuse_it() {
    let (mut kept, mut refused) = (0, 0);
    for (seed, &rule) in (0..20).flat_map(|seed| Rule::ALL.iter().map(move |rule| (seed, rule))) {
        let (case, _) = case(seed, &[rule]);
        let Ok(instance) = Instance::from_json(&case.json) else { continue };
        for method in ["letsa", "ts", "ga"] {
            match instance.solve_with(method, &Options::new().iterations(20).threads(1)) {
                Ok(plan) => {
                    case.assert_sound::<Instance>(&plan);
                    kept += 1;
                }
                Err(error) => {
                    assert!(error.to_string().contains("use `auto`"), "{error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(kept > 50 && refused > 50, "{kept} {refused}");
}
