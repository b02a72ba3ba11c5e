use insta::assert_snapshot;

use crate::{Desk, SAMPLES, repository};

#[test]
fn the_samples_are_the_built_in_examples() {
    for (family, sample) in SAMPLES {
        let stored = std::fs::read_to_string(repository(&format!("data/{sample}.json"))).unwrap();
        assert!(
            Desk::new().ok(&format!("example {family}")) == stored,
            "run: sched example {family} -o data/{sample}.json"
        );
    }
}

#[test]
fn each_family_from_example_to_check() {
    for (family, _) in SAMPLES {
        let example = format!("example {family} -o shop.json");
        let solve = "solve shop.json --iterations 20000 -o plan.json -o plan.csv -o plan.svg -o plan.html";
        assert_snapshot!(*family, Desk::new().transcript(&[&example, solve, "check shop.json plan.json"]));
    }
}

#[test]
fn each_familys_generator_makes_what_solve_reads() {
    for (family, _) in SAMPLES {
        let desk = Desk::new();
        desk.ok(&format!("generate {family} --seed 5 -o shop.json"));
        assert_eq!(desk.ok("convert shop.json"), desk.ok(&format!("generate {family} --seed 5")));
        desk.write("plan.json", desk.ok("solve shop.json --iterations 50 --json"));
        desk.ok("check shop.json plan.json");
    }
}

#[test]
fn methods() {
    assert_snapshot!(Desk::new().transcript(&["methods"]));
}

#[test]
fn faults() {
    let desk = Desk::new();
    let shop = |operations: &str| {
        format!(
            r#"{{"problem": "assembly-tree", "version": 1, "time_unit": "h", "machines": [{{"id": "M"}}], "operations": [{operations}]}}"#
        )
    };
    let op =
        |id: &str, more: &str| format!(r#"{{"id": "{id}", {more} "modes": [{{"machine": "M", "unit_time": 6}}]}}"#);
    desk.write("good.json", shop(&[op("A", ""), op("B", r#""after": ["A"],"#)].join(",")));
    desk.write("late.json", shop(&[op("A", ""), op("B", r#""after": ["A"], "deadline": 11,"#)].join(",")));
    desk.write(
        "cycle.json",
        shop(&[op("A", r#""after": ["B"],"#), op("B", r#""after": ["A"], "release": -1,"#)].join(",")),
    );
    desk.write("cut.json", &desk.read("good.json")[..90]);
    desk.write("plan.json", r#"{"tasks": [{"id": "A", "machine": "M", "start": 0, "end": 6}, {"id": "B", "machine": "M", "start": 5, "end": 9}]}"#);
    assert_snapshot!(desk.transcript(&[
        "solve late.json",
        "solve cycle.json",
        "solve cut.json",
        "solve plan.json",
        "solve good.json --method lesta",
        "solve good.json --method ts --set neighbors=5 --set patience=0",
        "solve good.json --method letsa --from plan.json",
        "solve good.json -o plan.pdf",
        "solve good.json -o good.json",
        "solve good.json --method milp",
        "model good.json",
        "check good.json plan.json",
    ]));
}

#[test]
fn logs_go_to_standard_error_and_leave_the_json_alone() {
    let desk = Desk::new();
    desk.write("shop.fjs", "1 1\n1 1 1 7\n");
    let ran = desk.run("solve shop.fjs --json -v");
    assert!(ran.err.contains("proved a bound"));
    let schedule: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!((&schedule["status"], &schedule["objective"]["makespan"]), (&"optimal".into(), &7.into()));
}

#[test]
fn a_chosen_point_is_told_by_its_place_on_the_front() {
    let desk = Desk::new();
    desk.write(
        "shop.json",
        r#"{"problem": "distributed", "version": 1, "factories": [{"id": "F", "machines": ["M"]}], "products": [
            {"id": "long", "assembly": 9, "due": 10, "jobs": [{"id": "a", "times": {"M": 1}}]},
            {"id": "short", "assembly": 1, "due": 99, "jobs": [{"id": "b", "times": {"M": 1}}]}]}"#,
    );
    assert_snapshot!(desk.transcript(&[
        "solve shop.json --point 1",
        "solve shop.json --point 3",
        "solve shop.json --point 1 --method sh1",
    ]));
}
