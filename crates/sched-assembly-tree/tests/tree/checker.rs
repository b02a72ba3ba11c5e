use sched_assembly_tree::{Instance, Machine, Operation, Problem, Rules, Schedule};
use sched_core::Task;
use sched_oracle::broken_rules;

fn shop(rules: Rules) -> Instance {
    Instance::builder()
        .rules(rules.min_batch_share(0.3))
        .machine(Machine::new("M").downtime(24, 30).downtime(20, 25))
        .machine(Machine::new("N"))
        .operation(Operation::new("a").product("P").quantity(4).release(1).mode("M", 1, 1).mode("N", 1, 1))
        .operation(Operation::new("b").product("P").after("a").deadline(40).mode("M", 2, 3))
        .build()
        .unwrap()
}

fn a(machine: &str, start: i64, units: i64) -> Task {
    Task::new("a", machine, start, start + 1 + units).with_setup(1).with_quantity(units as u64)
}

fn b(start: i64, end: i64) -> Task {
    Task::new("b", "M", start, end).with_setup(2)
}

#[test]
fn each_rule_is_caught_alone() {
    let plain = Rules::default();
    let (split, skip, pause) = (plain.split(true), plain.skip_repeat_setup(true), plain.pause_for_downtime(true));
    let cases: [(Rules, Vec<Task>, &[&str]); 21] = [
        (plain, vec![a("M", 1, 4), b(6, 11)], &[]),
        (plain, vec![a("M", 1, 4)], &["missing"]),
        (plain, vec![a("M", 1, 4), b(6, 11), Task::new("c", "N", 0, 1)], &["unknown"]),
        (plain, vec![a("M", 1, 4), b(6, 11), a("X", 1, 4)], &["unknown"]),
        (plain, vec![a("M", 1, 4), Task::new("b", "N", 6, 11)], &["eligibility"]),
        (plain, vec![a("M", 0, 4), b(6, 11)], &["release"]),
        (plain, vec![a("M", 1, 4), b(36, 41)], &["deadline"]),
        (plain, vec![a("N", 1, 4), b(5, 10)], &["precedence"]),
        (plain, vec![a("M", 1, 4), b(5, 10)], &["overlap", "precedence"]),
        (plain, vec![a("M", 1, 4), b(6, 12)], &["length"]),
        (plain, vec![a("M", 1, 3), b(6, 11)], &["quantity"]),
        (plain, vec![a("M", 1, 4), b(16, 21)], &["downtime"]),
        (plain, vec![a("M", 1, 2), a("N", 1, 2), b(6, 11)], &["split"]),
        (plain, vec![a("M", 1, 4), b(6, 9).with_setup(0)], &["setup"]),
        (split, vec![a("M", 1, 2), a("N", 1, 2), b(6, 11)], &[]),
        (split, vec![a("M", 1, 2), a("M", 4, 2), b(7, 12)], &["split"]),
        (split, vec![a("M", 1, 3), a("N", 1, 1), b(6, 11)], &["batch-size"]),
        (skip, vec![a("M", 1, 4), b(30, 33).with_setup(0)], &[]),
        (skip, vec![a("N", 1, 4), b(6, 9).with_setup(0)], &["setup"]),
        (pause, vec![a("M", 1, 4), b(16, 31)], &[]),
        (pause, vec![a("M", 1, 4), b(22, 35)], &["downtime"]),
    ];
    for (rules, tasks, broken) in cases {
        assert_eq!(broken_rules(&shop(rules), &tasks), broken, "{tasks:?}");
    }
}

#[test]
fn every_broken_rule_is_listed() {
    let broken = broken_rules(&shop(Rules::default()), &[a("M", -1, 3), b(38, 44)]);
    assert_eq!(broken, ["deadline", "interval", "length", "quantity", "release"]);
}

#[test]
fn false_claims_are_broken_rules() {
    let plan = Schedule::from_tasks(Instance::NAME, vec![a("M", 1, 4), b(6, 11)]).to_json();
    let claims = [
        (r#""objective": {"makespan": 10}"#, "objective"),
        (r#""bound": 12"#, "bound"),
        (r#""bound": 10, "status": "optimal""#, "bound"),
    ];
    for (claim, rule) in claims {
        let schedule = Schedule::from_json(&plan.replace(r#""status": "feasible""#, claim)).unwrap();
        assert_eq!(shop(Rules::default()).check(&schedule).unwrap_err()[0].rule, rule);
    }
}
