//! The checker on a plant's rules. Each case is a valid schedule and its nearest invalid neighbours.

use sched_assembly_tree::{Builder, Instance, Machine, Mode, Operation, Problem, Resource, Rules};
use sched_core::Task;
use sched_oracle::broken_rules;

fn plant() -> Builder {
    Instance::builder().machine(Machine::new("M")).machine(Machine::new("N"))
}

fn pausing() -> Rules {
    Rules::default().pause_for_downtime(true)
}

/// Operation, machine, start, end, setup and quantity.
type Row = (&'static str, &'static str, i64, i64, i64, u64);

fn tasks(rows: &[Row]) -> Vec<Task> {
    let task = |&(id, on, start, end, setup, units): &Row| {
        Task::new(id, on, start, end).with_setup(setup).with_quantity(units)
    };
    rows.iter().map(task).collect()
}

#[track_caller]
fn judge(builder: &Builder, rows: &[Row], broken: &[&str]) {
    assert_eq!(broken_rules(&builder.clone().build().unwrap(), &tasks(rows)), broken);
}

fn message(builder: &Builder, rows: &[Row]) -> String {
    builder.clone().build().unwrap().check_tasks(&tasks(rows)).unwrap_err().remove(0).message
}

#[test]
fn an_oven_takes_its_fixed_time_and_a_time_for_each_load() {
    let oven =
        plant().operation(Operation::new("a").quantity(7).with_mode(Mode::new("M", 1, 10).load(3).fixed_time(5)));
    judge(&oven, &[("a", "M", 0, 36, 1, 7)], &[]);
    judge(&oven, &[("a", "M", 0, 26, 1, 7)], &["length"]);
}

#[test]
fn the_closest_changeover_counts_and_none_within_a_family() {
    let line = Machine::new("M").initial_family("red").changeover(None, None, 9).changeover(Some("red"), None, 7);
    let line = line.changeover(None, Some("blue"), 5).changeover(Some("white"), Some("blue"), 3);
    let job = |id, family| Operation::new(id).family(family).mode("M", 1, 1);
    let shop = Instance::builder().machine(line).operation(job("b", "blue")).operation(job("w", "white"));
    let shop = shop.operation(job("r", "red"));
    judge(&shop, &[("r", "M", 0, 2, 1, 1), ("w", "M", 2, 11, 8, 1), ("b", "M", 11, 16, 4, 1)], &[]);
    judge(&shop, &[("b", "M", 0, 7, 6, 1), ("w", "M", 7, 18, 10, 1), ("r", "M", 18, 29, 10, 1)], &[]);
    assert_eq!(
        message(&shop, &[("b", "M", 0, 2, 1, 1), ("w", "M", 7, 18, 10, 1), ("r", "M", 18, 29, 10, 1)]),
        "`b` on `M` has a setup of 1, not 6, of which 5 is the changeover from `red` to `blue`"
    );
}

#[test]
fn tasks_of_no_length_at_one_instant_run_in_the_order_listed() {
    let shop = Instance::builder().machine(Machine::new("M").changeover(Some("b"), Some("a"), 4));
    let shop = shop.operation(Operation::new("a").mode("M", 0, 0)).operation(Operation::new("b").mode("M", 0, 0));
    judge(&shop, &[("a", "M", 0, 0, 0, 1), ("b", "M", 0, 0, 0, 1)], &[]);
    judge(&shop, &[("b", "M", 0, 0, 0, 1), ("a", "M", 0, 0, 0, 1)], &["setup"]);
}

#[test]
fn a_vendor_takes_batches_at_once_each_with_its_full_setup() {
    let job = |id| Operation::new(id).product("P").mode("V", 2, 3);
    let shop = Instance::builder().rules(Rules::default().skip_repeat_setup(true));
    let shop = shop.machine(Machine::new("V").unlimited(true)).operation(job("a")).operation(job("b"));
    judge(&shop, &[("a", "V", 0, 5, 2, 1), ("b", "V", 1, 6, 2, 1)], &[]);
    judge(&shop, &[("a", "V", 0, 5, 2, 1), ("b", "V", 5, 8, 0, 1)], &["setup"]);
}

#[test]
fn a_wait_runs_on_the_clock() {
    let shop = plant().operation(Operation::new("a").wait(4).mode("M", 0, 2));
    let shop = shop.operation(Operation::new("b").after("a").mode("N", 0, 1));
    judge(&shop, &[("a", "M", 0, 2, 0, 1), ("b", "N", 6, 7, 0, 1)], &[]);
    judge(&shop, &[("a", "M", 0, 2, 0, 1), ("b", "N", 5, 6, 0, 1)], &["wait"]);
}

fn flow(quantity: u64, lot: u64, unit_time: i64, user: Mode) -> Builder {
    plant()
        .operation(Operation::new("a").quantity(quantity).transfer(lot).mode("M", 0, unit_time))
        .operation(Operation::new("b").quantity(quantity).after("a").with_mode(user))
}

#[test]
fn a_successor_never_runs_ahead_of_its_lots() {
    let made = ("a", "M", 0, 18, 0, 6);
    let slow = flow(6, 2, 3, Mode::new("N", 0, 4));
    judge(&slow, &[made, ("b", "N", 6, 30, 0, 6)], &[]);
    judge(&slow, &[made, ("b", "N", 5, 29, 0, 6)], &["transfer"]);
    let quick = flow(6, 2, 3, Mode::new("N", 0, 1));
    judge(&quick, &[made, ("b", "N", 14, 20, 0, 6)], &[]);
    assert_eq!(
        message(&quick, &[made, ("b", "N", 13, 19, 0, 6)]),
        "`b` works on units before their lot arrives from `a`: it is 1 ahead"
    );
    let oven = flow(6, 2, 3, Mode::new("N", 0, 4).fixed_time(1));
    judge(&oven, &[made, ("b", "N", 18, 43, 0, 6)], &[]);
    judge(&oven, &[made, ("b", "N", 17, 42, 0, 6)], &["precedence"]);
}

#[test]
fn a_trillion_lots_are_judged_exactly() {
    const UNITS: i64 = 1_000_000_000_000;
    let shop = flow(UNITS as u64, 1, 3, Mode::new("N", 0, 2));
    let from =
        |start| [("a", "M", 0, 3 * UNITS, 0, UNITS as u64), ("b", "N", start, start + 2 * UNITS, 0, UNITS as u64)];
    judge(&shop, &from(UNITS + 2), &[]);
    judge(&shop, &from(UNITS + 1), &["transfer"]);
}

#[test]
fn pins_and_lots_forbid_splitting() {
    let shop = |op: Operation| {
        plant().rules(Rules::default().split(true)).operation(op.quantity(2).mode("M", 0, 1).mode("N", 0, 1))
    };
    let halves = [("a", "M", 3, 4, 0, 1), ("a", "N", 3, 4, 0, 1)];
    judge(&shop(Operation::new("a")), &halves, &[]);
    judge(&shop(Operation::new("a").pin_start(3)), &halves, &["split"]);
    judge(&shop(Operation::new("a").transfer(1)), &halves, &["split"]);
    let pinned = shop(Operation::new("a").pin_start(3).pin_machine("N"));
    judge(&pinned, &[("a", "N", 3, 5, 0, 2)], &[]);
    judge(&pinned, &[("a", "M", 3, 5, 0, 2)], &["pin"]);
    judge(&pinned, &[("a", "N", 4, 6, 0, 2)], &["pin"]);
}

#[test]
fn a_setter_is_free_once_the_setup_is_done() {
    let job = |id, machine| Operation::new(id).with_mode(Mode::new(machine, 2, 5).setup_needs("setter", 1));
    let shop = plant().resource(Resource::new("setter", 1).change(4, 20, 0));
    let shop = shop.operation(job("a", "M")).operation(job("b", "N"));
    judge(&shop, &[("a", "M", 0, 7, 2, 1), ("b", "N", 2, 9, 2, 1)], &[]);
    judge(&shop, &[("a", "M", 0, 7, 2, 1), ("b", "N", 3, 10, 2, 1)], &["absence"]);
    assert_eq!(
        message(&shop, &[("a", "M", 0, 7, 2, 1), ("b", "N", 1, 8, 2, 1)]),
        "2 of `setter` are in use at 1, of 1: `a` on `M`, `b` on `N`"
    );
}

#[test]
fn a_paused_batch_frees_its_people_and_keeps_its_tool() {
    let shop = |is_tool| {
        let job = |id, machine, time| Operation::new(id).with_mode(Mode::new(machine, 0, time).needs("R", 1));
        let machines = Instance::builder().machine(Machine::new("M").downtime(2, 6)).machine(Machine::new("N"));
        let shop = machines.rules(pausing()).resource(Resource::new("R", 1).tool(is_tool));
        shop.operation(job("a", "M", 4)).operation(job("b", "N", 3))
    };
    let in_the_pause = [("a", "M", 0, 8, 0, 1), ("b", "N", 2, 5, 0, 1)];
    judge(&shop(false), &in_the_pause, &[]);
    judge(&shop(true), &in_the_pause, &["resource"]);
}

#[test]
fn work_pauses_while_its_people_are_away_unless_it_may_not() {
    let shop = |may_pause| {
        let job = Operation::new("a").may_pause(may_pause).with_mode(Mode::new("M", 0, 4).needs("crew", 2));
        let crew = Resource::new("crew", 0).change(0, 2, 2).change(5, 20, 2).change(20, 30, 1);
        plant().rules(pausing()).resource(crew).operation(job)
    };
    judge(&shop(true), &[("a", "M", 0, 7, 0, 1)], &[]);
    judge(&shop(true), &[("a", "M", 3, 9, 0, 1)], &["absence"]);
    judge(&shop(true), &[("a", "M", 17, 21, 0, 1)], &["resource"]);
    judge(&shop(true), &[("a", "M", 28, 32, 0, 1)], &["length"]);
    judge(&shop(false), &[("a", "M", 0, 7, 0, 1)], &["absence", "length"]);
    judge(&shop(false), &[("a", "M", 5, 9, 0, 1)], &[]);
}
