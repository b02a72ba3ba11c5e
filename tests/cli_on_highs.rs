//! The `sched` command with HiGHS. `cargo xtask test` runs this.
#![cfg(test)]
#![cfg(unix)]

#[expect(dead_code, reason = "the other tests use the rest")]
#[path = "cli/desk.rs"]
mod desk;

use desk::Desk;

#[test]
fn ctrl_c_leaves_highs_and_still_writes_a_valid_schedule() {
    let desk = Desk::new();
    desk.ok(
        "generate assembly-tree --set children-min=8 --set children-max=8 --set machines=6 --variant bs -o shop.json",
    );
    desk.interrupt_after_log("solve shop.json -v --method milp -o plan.json", "solving a model");
    desk.ok("check shop.json plan.json");
}
