use sched_assembly_tree::{Instance, Options, Problem};
use sched_oracle::{assert_round_trip, refusal, values};
use serde_json::{Value, json};

fn makespan(instance: &Instance) -> i64 {
    values(&instance.solve(&Options::new().iterations(500)).unwrap())[0]
}

fn with_operations(operations: Value) -> Value {
    json!({"problem": "assembly-tree", "version": 1, "machines": [{"id": "Lathe"}], "operations": operations})
}

#[test]
fn bad_instances_are_refused_with_place_and_remedy() {
    let modes = json!([{"machine": "Lathe", "unit_time": 1}]);
    let needs = |id: &str, input: &str| json!({"id": id, "after": [input], "modes": modes});
    let cases = [
        (json!([needs("A", "B"), needs("B", "C"), needs("C", "A")]), "`A` needs `B`, which needs `C`, which needs `A`"),
        (json!([needs("A", "Z")]), "operation `A`, after: unknown operation `Z`"),
        (json!([{"id": "A", "modes": [{"machine": "lathe", "unit_time": 1}]}]), "did you mean `Lathe`?"),
        (json!([{"id": "A", "modes": []}]), "operation `A`: it has no eligible machine"),
        (json!([{"id": "A", "release": -1, "modes": modes}]), "operation `A`, release: -1 is negative"),
        (json!([{"id": "A", "quantity": -2, "modes": modes}]), "(operations[0].quantity): -2 is not a whole"),
        (json!([{"id": "A", "quantity": 0, "modes": modes}]), "its quantity is 0"),
        (json!([{"id": "A", "release": 1e30, "modes": modes}]), "the number 1e30 is too large"),
        (json!([{"id": "A", "quantity": 1e15, "modes": [{"machine": "Lathe", "unit_time": 1e15}]}]), "times add up"),
        (json!([{"id": "A", "quantiy": 2, "modes": modes}]), "unknown field `quantiy`; did you mean `quantity`?"),
        (json!([{"id": "A", "modes": modes}, {"id": "A", "modes": modes}]), "the id is used twice"),
    ];
    for (operations, expected) in cases {
        let message = refusal::<Instance>(&with_operations(operations));
        assert!(message.contains(expected), "{message}");
    }
    assert!(
        refusal::<Instance>(&json!({"problem": "assembly-tree", "version": 2, "new": 1})).contains("a version 2 file")
    );
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    let text = Instance::example().to_json();
    for length in (1..text.len() - 2).step_by(37) {
        assert!(Instance::from_json(&text[..length]).unwrap_err().to_string().contains("cut off"));
    }
}

#[test]
fn written_instances_read_back() {
    assert_round_trip(&Instance::example());
    assert_round_trip(&Instance::generate(&[("distribution", "normal"), ("deadline", "horizon")], 3).unwrap());
}

#[test]
fn a_seventh_decimal_is_rounded_with_a_note() {
    let file =
        with_operations(json!([{"id": "A", "quantity": 3, "modes": [{"machine": "Lathe", "unit_time": 0.1000001}]}]));
    let instance = Instance::from_json(&file.to_string()).unwrap();
    assert_eq!(instance.notes(), ["1 time with more than six decimals rounded"]);
    assert_eq!(instance.solve(&Options::new()).unwrap().objective().first(), Some(0.3.into()));
}

#[test]
fn a_bom_multiplies_quantities_and_dates_its_maintenance() {
    let machine = |id: u32| json!([{"id": id, "name": "same", "setup_time": 10, "execution_time": 2, "oee": 0.5}]);
    let stop =
        json!({"machineid": 2, "start_date": "2022-12-31 23:00:00.000000", "end_date": "2023-01-01 00:01:00.000000"});
    let bom = json!({
        "operationid": 1, "productid": 7, "quantity": 5, "machines": machine(1),
        "start_date": "2023-01-01 00:00:00.000000", "delivery_date": "2023-01-02 00:00:00.000000",
        "metainfo": {"maintenances": [stop]},
        "children": [{"operationid": 2, "productid": 8, "quantity": 3, "machines": machine(2)}],
    });
    let instance = Instance::from_bom(&bom.to_string()).unwrap();
    assert_eq!(makespan(&instance), 60 + (10 + 15 * 2) + (10 + 5 * 2));
    assert!(instance.to_json().contains(r#""deadline": 86400"#));
}

#[test]
fn a_bom_thousands_of_levels_deep_reads() {
    let levels = 20_000;
    let machines = r#""machines": [{"id": 1, "setup_time": 0, "execution_time": 1}]"#;
    let node =
        |id: usize| format!(r#"{{"operationid": {id}, "productid": 1, "quantity": 1, {machines}, "children": ["#);
    let text = (0..levels).map(node).collect::<String>() + &"]}".repeat(levels);
    assert_eq!(makespan(&Instance::from_bom(&text).unwrap()), levels as i64);
    assert!(Instance::from_bom(&text[..text.len() - 1]).is_err());
}

#[test]
fn job_shop_texts_read_and_name_the_line_of_a_fault() {
    let jobs = "2 1 1 3 2 1 2 2 4\n1 1 2 5\n";
    for header in ["2 2", "2 2 1.33"] {
        assert_eq!(makespan(&Instance::from_fjsp(&format!("{header}\n{jobs}")).unwrap()), 5);
    }
    assert_eq!(makespan(&Instance::from_dag("# a join\n3 2 2\n0 2\n1 2\n1 0 4\n1 1 6\n2 0 1 1 2\n").unwrap()), 7);
    let message = Instance::from_fjsp("1 2\n1 1 3 5\n").unwrap_err().to_string();
    assert_eq!(message, "line 2: a machine is 3; give a whole number from 1 to 2");
    assert!(Instance::from_dag("2 1 1\n0 1\n1 0 4\n").unwrap_err().to_string().contains("cut off"));
}

#[test]
fn the_generator_keeps_to_its_settings() {
    let wide = [("depth", "3"), ("children-min", "16"), ("children-max", "16"), ("machines", "10")];
    assert_eq!(Instance::generate(&wide, 0).unwrap().describe(), "273 operations on 10 machines");
    let chain = [("depth", "50"), ("width", "1"), ("units-max", "1")];
    assert_eq!(Instance::generate(&chain, 0).unwrap().operation_count(), 50);
    assert!(Instance::generate(&[("setup-min", "9999")], 0).unwrap_err().to_string().contains("raise setup-max"));
}
