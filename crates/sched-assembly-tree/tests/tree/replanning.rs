use sched_assembly_tree::{Builder, Fact, Instance, Machine, Operation, Options, Problem, Rules, Schedule, Status};
use sched_core::toolkit::Random;
use sched_core::{Decimal, Task};
use sched_oracle::{assembly_tree::case, values};

fn replanned(instance: &Instance, plan: &Schedule, now: impl Into<Decimal>) -> Schedule {
    instance.solve(&Options::new().iterations(3000).warm_start(plan.clone()).now(now)).unwrap()
}

fn slots(schedule: &Schedule) -> Vec<String> {
    schedule.tasks().iter().map(|task| format!("{} {} {}-{}", task.id, task.machine, task.start, task.end)).collect()
}

fn three_steps(saw: Machine, mill: Machine, rules: Rules) -> Builder {
    let machines = [Machine::new("lathe"), saw, mill, Machine::new("spare")]
        .into_iter()
        .fold(Instance::builder(), Builder::machine);
    machines
        .rules(rules)
        .operation(Operation::new("one").mode("lathe", 0, 10))
        .operation(Operation::new("two").after("one").mode("saw", 0, 15))
        .operation(Operation::new("three").after("two").mode("mill", 0, 5).mode("spare", 0, 8))
}

fn first_plan() -> Schedule {
    three_steps(Machine::new("saw"), Machine::new("mill"), Rules::default())
        .build()
        .unwrap()
        .solve(&Options::new())
        .unwrap()
}

#[test]
fn when_another_machine_fails_the_past_stays_and_the_rest_moves() {
    let failed = three_steps(Machine::new("saw"), Machine::new("mill").downtime(20, 100), Rules::default());
    let instance = failed.operation(Operation::new("new").mode("lathe", 0, 1)).build().unwrap();
    let plan = replanned(&instance, &first_plan(), 20);
    assert_eq!(slots(&plan), ["one lathe 0-10", "two saw 10-25", "new lathe 20-21", "three spare 25-33"]);
    assert_eq!(
        (plan.status(), instance.changes(first_plan().tasks(), plan.tasks())[0].rows.len()),
        (Status::Optimal, 2)
    );
}

#[test]
fn a_task_whose_own_machine_fails_pauses_or_else_starts_again() {
    for (pauses, slot) in [(true, "two saw 10-35"), (false, "two saw 30-45")] {
        let failed = three_steps(
            Machine::new("saw").downtime(20, 30),
            Machine::new("mill"),
            Rules::default().pause_for_downtime(pauses),
        );
        assert_eq!(slots(&replanned(&failed.build().unwrap(), &first_plan(), 20))[1], slot);
    }
}

#[test]
fn with_every_task_frozen_the_plan_is_optimal_at_once() {
    let instance = three_steps(Machine::new("saw"), Machine::new("mill"), Rules::default()).build().unwrap();
    let plan = instance.solve(&Options::new().iterations(u64::MAX).warm_start(first_plan()).now(26)).unwrap();
    assert_eq!((plan.tasks(), plan.status(), plan.bound()), (first_plan().tasks(), Status::Optimal, Some(30.into())));
}

#[test]
fn removing_a_finished_order_leaves_the_past_as_it_was() {
    let shop = |ids: &[&str]| {
        let builder = Instance::builder().machine(Machine::new("M")).rules(Rules::default().skip_repeat_setup(true));
        ids.iter()
            .fold(builder, |builder, &id| builder.operation(Operation::new(id).product("P").mode("M", 5, 2)))
            .build()
            .unwrap()
    };
    let tasks = vec![Task::new("a", "M", 0, 7).with_setup(5), Task::new("b", "M", 7, 9), Task::new("c", "M", 9, 11)];
    let rest = shop(&["b", "c"]);
    let plan = replanned(&rest, &Schedule::from_tasks("", tasks), 8);
    assert_eq!(slots(&plan), ["b M 7-9", "c M 9-11"]);
    assert_eq!(replanned(&rest, &Schedule::from_json(&plan.to_json()).unwrap(), 10).tasks(), plan.tasks());
}

#[test]
fn an_order_that_comes_in_after_its_due_time_is_late_even_alone() {
    let instance = Instance::builder()
        .machine(Machine::new("M"))
        .operation(Operation::new("new").due(5).mode("M", 0, 1))
        .build()
        .unwrap();
    let tables = instance.replanned_tables(replanned(&instance, &first_plan(), 20).tasks(), 20.into());
    assert_eq!(tables[1].rows[0].last(), Some(&"yes, by 16 or more".into()));
}

#[test]
fn a_started_operation_cannot_change_its_quantity() {
    let instance = Instance::builder()
        .machine(Machine::new("lathe"))
        .operation(Operation::new("one").quantity(2).mode("lathe", 0, 10));
    let error = instance.build().unwrap().solve(&Options::new().warm_start(first_plan()).now(5)).unwrap_err();
    assert!(error.to_string().contains("it has started as 1 units, but is now 2"), "{error}");
}

#[test]
fn replanning_an_optimal_plan_at_any_moment_keeps_its_past_and_its_value() {
    for seed in 0..400 {
        let case = case(seed, i64::from(seed % 5 > 0));
        let (instance, mut random) = (case.instance::<Instance>(), Random::new(seed, 1));
        let plan = instance.solve(&Options::new().iterations(3000)).unwrap();
        let Some(&end) = values(&plan).last() else { continue };
        let now = Decimal::from(random.between(0, 2 * end + 1) as f64 / 2.0);
        let again = replanned(&instance, &plan, now);
        let past = |plan: &Schedule| {
            let mut tasks: Vec<Task> = plan.tasks().iter().filter(|task| task.start < now).cloned().collect();
            tasks.sort_by(|a, b| (&a.id, &a.machine).cmp(&(&b.id, &b.machine)));
            tasks
        };
        assert_eq!(past(&again), past(&plan), "seed {seed}");
        let ranked = |plan: &Schedule| plan.objective().iter().map(|value| value.1).collect::<Vec<_>>();
        assert!(ranked(&again) <= ranked(&plan) && again.bound() <= plan.objective().first(), "seed {seed}");
    }
}

/// Orders of four steps on five machines, with due times that many must miss.
fn crowded(orders: usize, seed: u64) -> Instance {
    let mut random = Random::new(seed, 0);
    let machine = |m: i32| Machine::new(format!("M{m}")).downtime(100 + 7 * m, 130 + 9 * m);
    let mut builder = (0..5).map(machine).fold(Instance::builder(), Builder::machine);
    for (order, step) in (0..orders).flat_map(|order| (0..4).map(move |step| (order, step))) {
        let mut op = Operation::new(format!("{order}.{step}")).quantity(4).product(random.below(9).to_string());
        op = random.permutation(5)[..2]
            .iter()
            .fold(op, |op, m| op.mode(format!("M{m}"), random.between(0, 5), random.between(1, 4)));
        op = if step > 0 { op.after(format!("{order}.{}", step - 1)) } else { op };
        builder = builder.operation(if step == 3 {
            op.due(random.between(0, 5 * orders as i64)).weight(random.between(1, 3))
        } else {
            op
        });
    }
    builder
        .rules(Rules::default().pause_for_downtime(true).skip_repeat_setup(true).split(seed % 2 == 1))
        .build()
        .unwrap()
}

#[test]
fn a_long_plan_with_many_late_orders_improves_toward_its_bound_on_any_number_of_threads() {
    for seed in 0..2 {
        let instance = crowded(100, seed);
        let [first, later] = [0, 30_000].map(|steps| instance.solve(&Options::new().iterations(steps)).unwrap());
        assert!(values(&later)[0] < values(&first)[0] * 9 / 10);
        assert!(later.bound().unwrap().to_f64() > values(&later)[0] as f64 / 10.0);
        sched_oracle::assert_same_on_any_threads(&instance, "auto", 3000);
    }
}

#[test]
fn twenty_thousand_operations_get_a_valid_schedule_even_if_stopped_at_once() {
    let (instance, stop) = (crowded(5000, 0), sched_core::Stop::new());
    stop.request();
    assert_eq!(instance.solve(&Options::new().iterations(u64::MAX).stop(stop)).unwrap().tasks().len(), 20_000);
}

#[test]
fn tasks_of_no_length_keep_their_order_in_a_replan() {
    let shop = Instance::builder().machine(Machine::new("M")).rules(Rules::default().skip_repeat_setup(true));
    let job = |id: &str, setup: i64| Operation::new(id).product("A").mode("M", setup, 0);
    let instance = shop.operation(job("b", 1)).operation(job("a", 0)).build().unwrap();
    let old = Schedule::from_tasks("", vec![Task::new("a", "M", 0, 0), Task::new("b", "M", 0, 0)]);
    for now in [0, 1] {
        assert_eq!(slots(&replanned(&instance, &old, now)), ["a M 0-0", "b M 0-0"]);
    }
}

#[test]
fn a_report_outranks_the_old_plan_and_delays_what_follows() {
    let shop = || three_steps(Machine::new("saw"), Machine::new("mill"), Rules::default());
    let ended_late = shop().progress(Fact::new("one", 0).end(18)).build().unwrap();
    assert_eq!(
        slots(&replanned(&ended_late, &first_plan(), 20)),
        ["one lathe 0-18", "two saw 18-33", "three mill 33-38"]
    );
    let running = shop().progress(Fact::new("one", 2)).build().unwrap();
    assert_eq!(slots(&replanned(&running, &first_plan(), 20)), ["one lathe 2-30", "two saw 30-45", "three mill 45-50"]);
    assert!(running.solve(&Options::new()).unwrap_err().to_string().contains("--now"));
}

#[test]
fn with_no_late_order_neither_a_quiet_day_nor_a_short_stop_changes_any_queue() {
    let shop = |stop: Option<[i64; 2]>| {
        let mut random = Random::new(3, 0);
        let machine = |m: i32| {
            let own = Machine::new(format!("M{m}"));
            stop.filter(|_| m == 0).into_iter().fold(own, |own, [from, to]| own.downtime(from, to))
        };
        let mut builder = (0..3).map(machine).fold(Instance::builder(), Builder::machine);
        for (order, step) in (0..15).flat_map(|order| (0..3).map(move |step| (order, step))) {
            let mut op = Operation::new(format!("{order}.{step}")).due(5000);
            op = random.permutation(3)[..2].iter().fold(op, |op, m| op.mode(format!("M{m}"), 2, random.between(5, 30)));
            builder = builder.operation(if step > 0 { op.after(format!("{order}.{}", step - 1)) } else { op });
        }
        builder.rules(Rules::default().pause_for_downtime(true)).build().unwrap()
    };
    let queues = |plan: &Schedule| {
        let mut tasks = plan.tasks().to_vec();
        tasks.sort_by_key(|task| (task.machine.clone(), task.start));
        tasks.into_iter().map(|task| (task.machine, task.id)).collect::<Vec<_>>()
    };
    // A poor plan, which a free search would change.
    let old = shop(None).solve(&Options::new().iterations(0)).unwrap();
    let sorted = |plan: &Schedule| slots(plan).into_iter().collect::<std::collections::BTreeSet<_>>();
    assert_eq!(sorted(&replanned(&shop(None), &old, 40)), sorted(&old));
    assert_eq!(queues(&replanned(&shop(Some([50, 80])), &old, 40)), queues(&old));
    let free = Options::new().iterations(3000).warm_start(old.clone()).now(40).reoptimise(true);
    assert_ne!(queues(&shop(None).solve(&free).unwrap()), queues(&old));
}
