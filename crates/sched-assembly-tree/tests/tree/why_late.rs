//! What a plan's tables say of its orders: why they are late, and what has moved.

use sched_assembly_tree::{Builder, Instance, Machine, Mode, Operation, Options, Problem, Resource, Rules};
use sched_core::{Cell, Decimal, Table, Task};
use sched_oracle::plant::{Rule, case};

fn plant(machines: impl IntoIterator<Item = Machine>) -> Builder {
    machines.into_iter().fold(Instance::builder(), Builder::machine).rules(Rules::default().pause_for_downtime(true))
}

fn titled<'a>(tables: &'a [Table], title: &str) -> &'a Table {
    tables.iter().find(|table| table.title == title).unwrap()
}

fn lines(instance: &Instance, table: &Table) -> Vec<String> {
    let line = |row: &Vec<Cell>| row.iter().map(|cell| cell.show(instance.clock())).collect::<Vec<_>>().join("|");
    table.rows.iter().map(line).collect()
}

/// Each row is `order|late by|work|setup|closed|waiting|mostly for|held by|late even alone`.
fn why_late(plant: Builder, tasks: &[Task]) -> Vec<String> {
    let instance = plant.build().unwrap();
    instance.check_tasks(tasks).unwrap();
    lines(&instance, titled(&instance.tables(tasks), "Why late"))
}

#[test]
fn an_order_that_queued_names_the_machine_and_who_had_it() {
    let shop = plant([Machine::new("saw").downtime(4, 6)])
        .operation(Operation::new("A").mode("saw", 0, 5))
        .operation(Operation::new("B").due(7).mode("saw", 1, 2));
    let tasks = [Task::new("A", "saw", 0, 7), Task::new("B", "saw", 7, 10).with_setup(1)];
    assert_eq!(why_late(shop, &tasks), ["B|3|2|1|2|5|saw|A|no"]);
}

#[test]
fn an_order_that_stood_at_a_free_machine_names_the_operator_or_the_tool() {
    for (name, is_tool) in [("Setter", false), ("Jig", true)] {
        let shop = plant(["saw", "mill"].map(Machine::new))
            .resource(Resource::new(name, 1).tool(is_tool))
            .operation(Operation::new("A").with_mode(Mode::new("saw", 0, 5).needs(name, 1)))
            .operation(Operation::new("B").due(4).with_mode(Mode::new("mill", 0, 3).needs(name, 1)));
        let tasks = [Task::new("A", "saw", 0, 5), Task::new("B", "mill", 5, 8)];
        assert_eq!(why_late(shop, &tasks), [format!("B|4|3|0|0|5|{name}|A|no")]);
    }
}

#[test]
fn an_operator_who_is_not_in_is_named() {
    let shop = plant([Machine::new("saw")])
        .resource(Resource::new("Fitter", 1).change(2, 9, 0))
        .operation(Operation::new("A").due(5).with_mode(Mode::new("saw", 0, 3).needs("Fitter", 1)));
    assert_eq!(why_late(shop, &[Task::new("A", "saw", 0, 10)]), ["A|5|3|0|0|7|Fitter|(not in)|yes, by 5 or more"]);
}

#[test]
fn a_delivery_a_wait_and_a_pin_are_named() {
    let last = || Operation::new("A").due(5).mode("bench", 0, 2);
    let shop = || plant([Machine::new("bench")]);
    let task = || Task::new("A", "bench", 9, 11);
    let delivered = why_late(shop().operation(last().release(1).delivery("Motor", 9)), &[task()]);
    assert_eq!(delivered, ["A|6|2|0|0|8|the delivery of Motor||yes, by 6 or more"]);
    let painted =
        shop().operation(Operation::new("paint").wait(8).mode("bench", 0, 1)).operation(last().after("paint"));
    let dried = why_late(painted, &[Task::new("paint", "bench", 0, 1), task()]);
    assert_eq!(dried, ["A|6|3|0|0|8|the wait after paint||yes, by 6 or more"]);
    let pinned = why_late(shop().operation(last().pin_start(9)), &[task()]);
    assert_eq!(pinned, ["A|6|2|0|0|9|the pinned start of A||yes, by 6 or more"]);
}

#[test]
fn after_a_replan_the_breakdown_is_named_apart_from_the_night_and_time_counts_from_the_release() {
    let lathe = Machine::new("lathe").downtime(8, 24).stop(5, 30, Some("spindle"));
    let instance = plant([lathe])
        .operation(Operation::new("A").mode("lathe", 0, 4))
        .operation(Operation::new("B").release(1).due(8).mode("lathe", 0, 3))
        .build()
        .unwrap();
    let tables = instance.replanned_tables(&[Task::new("A", "lathe", 0, 4), Task::new("B", "lathe", 4, 32)], 5.into());
    let expected = "B|24|3|0|16|12|lathe down: spindle||lathe (3)|its last step is running";
    assert_eq!(lines(&instance, titled(&tables, "Why late")), [expected]);
}

#[test]
fn under_any_mix_of_rules_work_setup_closed_and_waiting_add_up_along_a_chain() {
    let mut n_links = 0;
    for seed in 0..150 {
        let mut file: serde_json::Value = serde_json::from_str(&case(seed, Rule::ALL).0.json).unwrap();
        file["operations"].as_array_mut().unwrap().iter_mut().for_each(|operation| operation["due"] = 0.into());
        let Ok(instance) = Instance::from_json(&file.to_string()) else { continue };
        let first = instance.solve(&Options::new().iterations(50)).unwrap();
        if first.objective().first() <= Some(Decimal::ZERO) {
            continue;
        }
        for tables in [instance.tables(first.tasks()), instance.replanned_tables(first.tasks(), 3.into())] {
            for row in &titled(&tables, "Chains of late orders").rows {
                let [ready, end, parts @ ..] = [3, 4, 5, 6, 7, 8].map(|column| match row[column] {
                    Cell::Moment(time) | Cell::Duration(time) => time.to_f64(),
                    _ => panic!("seed {seed}: {row:?}"),
                });
                assert!(parts.iter().all(|&part| part >= 0.0), "seed {seed}: {row:?}");
                assert_eq!(parts.iter().sum::<f64>(), end - ready, "seed {seed}: {row:?}");
                assert_eq!(parts[3] > 0.0, row[9] != Cell::Empty, "seed {seed}: {row:?}");
                n_links += 1;
            }
        }
    }
    assert!(n_links > 500, "{n_links}");
}

#[test]
fn twenty_thousand_late_orders_are_all_explained_but_only_the_latest_in_depth() {
    let ids = || (0..20_000).map(|order| (order, format!("O{order}")));
    let order = |shop: Builder, (_, id)| shop.operation(Operation::new(id).due(0).mode("M", 0, 1));
    let instance = ids().fold(plant([Machine::new("M")]), order).build().unwrap();
    let tables = instance.tables(&ids().map(|(start, id)| Task::new(id, "M", start, start + 1)).collect::<Vec<_>>());
    let reasons = lines(&instance, titled(&tables, "Why late"));
    assert_eq!(reasons.len(), 20_000);
    assert!(reasons[0].starts_with("O19999|20000|1|0|0|19999|M|O"), "{}", reasons[0]);
    assert!(reasons[0].ends_with(" and others|yes, by 1 or more"), "{}", reasons[0]);
    assert!(reasons[19_999].ends_with("|not tried"));
    let chains = lines(&instance, titled(&tables, "Chains of late orders"));
    assert!(chains[3000].starts_with("(17000 more, less late, are left out)"));
}

#[test]
fn only_a_new_machine_or_place_in_the_queue_is_a_move_and_finished_orders_are_left_out() {
    let order = |shop: Builder, id: &str| shop.operation(Operation::new(id).due(9).mode("M", 0, 1).mode("N", 0, 1));
    let shop = plant(["M", "N"].map(Machine::new));
    let instance = ["done", "a", "b", "c", "d", "rush"].into_iter().fold(shop, order).build().unwrap();
    let queue = |machine: &str, from: i32, ids: &[&str]| -> Vec<Task> {
        ids.iter().zip(from..).map(|(&id, start)| Task::new(id, machine, start, start + 1)).collect()
    };
    let old = queue("M", 0, &["shipped", "done", "a", "b", "c", "d", "cancelled"]);
    let new = [queue("M", 2, &["done", "rush", "c", "a", "b"]), queue("N", 3, &["d"])].concat();
    let changes = instance.compare(&old, &new, Some(3.into())).unwrap();
    assert_eq!((changes.moved, changes.added), (2, 1));
    let moved = ["d|M|5|N|3|-2", "rush|(new)||M|3|", "c|M|4|M|4|0", "cancelled|M|6|(dropped)||"];
    assert_eq!(lines(&instance, titled(&changes.tables, "Operations that moved")), moved);
    let orders = ["a|3|6|3", "b|4|7|3", "d|6|4|-2", "rush||4|"];
    assert_eq!(lines(&instance, titled(&changes.tables, "Orders that moved")), orders);
}

#[test]
fn an_order_is_not_proved_late_alone_by_a_setup_that_another_can_spare_it() {
    let job = |id: &str, release: i64| Operation::new(id).product("P").release(release).mode("M", 5, 2);
    let shop = Instance::builder().machine(Machine::new("M")).rules(Rules::default().skip_repeat_setup(true));
    let instance = shop.operation(job("a", 0)).operation(job("b", 10).due(11)).build().unwrap();
    let plan = instance.solve(&Options::new().iterations(100)).unwrap();
    assert_eq!(instance.tables(plan.tasks())[1].rows[0].last(), Some(&"yes, by 1 or more".into()));
}
