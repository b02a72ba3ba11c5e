//! Names, numbers and signals that once misled the command.

use crate::Desk;

fn tree(header: &str, operations: &str) -> String {
    format!(
        r#"{{"problem": "assembly-tree", "version": 1, {header} "machines": [{{"id": "M"}}], "operations": [{operations}]}}"#
    )
}

fn operation(id: &str, quantity: u64, mode: &str) -> String {
    format!(r#"{{"id": "{id}", "quantity": {quantity}, "modes": [{{"machine": "M", {mode}}}]}}"#)
}

#[test]
fn our_own_plans_pass_the_check_however_fine_their_times() {
    let desk = Desk::new();
    let operations = [("a", r#""unit_time": 0.333333"#), ("b", r#""setup": 0.000007, "unit_time": 1234.567891"#)];
    let operations = operations.map(|(id, mode)| operation(id, 3, mode)).join(",");
    for unit in ["s", "min", "h", "d"] {
        desk.write("shop.json", tree(&format!(r#""time_unit": "{unit}", "start": "2027-01-04T08:00","#), &operations));
        desk.ok("solve shop.json -o plan.csv -o plan.xlsx");
        desk.ok("solve shop.json --from plan.xlsx --now 0.100001 -o next.csv -o next.xlsx");
        ["plan.csv", "plan.xlsx", "next.csv", "next.xlsx"]
            .into_iter()
            .for_each(|plan| drop(desk.ok(&format!("check shop.json {plan}"))));
    }
}

#[test]
fn no_part_of_a_name_is_a_formula_a_line_or_a_change_of_direction() {
    let desk = Desk::new();
    let ids = ["a;=1+1;b", r"c\n=2+2", "\u{a0}=3+3", "d\u{202e}e"];
    let operations = ids.map(|id| operation(id, 1, r#""unit_time": 1"#).replacen('{', r#"{"due": 0, "#, 1)).join(",");
    desk.write("shop.json", tree(r#""name": "x\n  status    forged","#, &operations));
    let summary = desk.ok("solve shop.json -o plan.csv");
    assert_eq!(summary.lines().filter(|line| line.starts_with("=2+2") || line.starts_with("  status")).count(), 1);
    assert!(!summary.contains('\u{202e}'));
    assert!(
        !desk
            .read("plan.csv")
            .split([';', ',', '\n'])
            .any(|cell| cell.trim_start_matches(['"', '\u{a0}']).starts_with('='))
    );
    desk.ok("check shop.json plan.csv");
    desk.write("shop.json", tree("", &operation(r"x\nerror: forged", 0, r#""unit_time": 1"#)));
    assert_eq!(desk.run("solve shop.json").err.lines().count(), 1);
}

#[test]
fn times_that_overflow_name_what_adds_the_most() {
    let desk = Desk::new();
    let operations =
        [operation("short", 1, r#""unit_time": 1"#), operation("long", 1_000_000_000, r#""unit_time": 1e9"#)];
    let jobs = r#"[{"id": "J", "parts": [2e15], "assembly": 1}, {"id": "K", "parts": [3e15], "assembly": 1}]"#;
    let two_stage = format!(r#"{{"problem": "two-stage", "version": 1, "assembly_machines": 1, "jobs": {jobs}}}"#);
    for (instance, place) in
        [(tree("", &operations.join(",")), "operation `long`: the times"), (two_stage, "job `K`: the times")]
    {
        desk.write("shop.json", instance);
        let error = desk.run("solve shop.json").err;
        assert!(error.contains(place), "{error}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn under_nohup_a_hangup_is_ignored_and_a_signal_that_ends_the_search_is_named() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    desk.ok("generate two-stage --set jobs=200 -o shop.json");
    for (wrapper, signals, named) in [("nohup", "HUP TERM", "SIGTERM"), ("env", "HUP", "a hangup")] {
        let mut command = Command::new(wrapper);
        command.arg(env!("CARGO_BIN_EXE_sched")).args("solve shop.json -v --iterations 1000000000000000".split(' '));
        let mut child =
            command.current_dir(desk.path("")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(log.any(|line| line.contains("proved a bound")));
        let kill = format!("for signal in {signals}; do kill -$signal {}; done", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert!(log.any(|line| line.starts_with(&format!("note: {named} cut the search short"))));
        let done = child.wait_with_output().unwrap();
        assert!(done.status.success() && String::from_utf8_lossy(&done.stdout).contains(&format!("by {named}\n")));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_another_program_holds_is_refused_before_the_search() {
    // Linux lets nobody write to a program that runs, as Windows lets nobody write to a workbook that is open.
    let desk = Desk::new();
    desk.ok("example two-stage -o shop.json");
    assert!(std::process::Command::new("cp").arg("/bin/sh").arg(desk.path("plan.xlsx")).status().unwrap().success());
    let mut holder =
        std::process::Command::new(desk.path("plan.xlsx")).stdin(std::process::Stdio::piped()).spawn().unwrap();
    let ran = desk.run("solve shop.json -o plan.xlsx");
    holder.wait().unwrap();
    assert_eq!((ran.code, ran.out.as_str()), (Some(2), ""));
    assert!(ran.err.contains("close it in any other program"), "{}", ran.err);
}
