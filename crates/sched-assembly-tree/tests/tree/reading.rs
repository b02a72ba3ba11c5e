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

/// Each operation as `id<predecessors machine:time`, from a text that is recognised with no note.
fn recognised(text: &str) -> String {
    let (instance, notes) = Instance::from_job_shop(text).unwrap();
    assert_eq!(notes, [""; 0], "{text}");
    let json: Value = serde_json::from_str(&instance.to_json()).unwrap();
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let operation = |op: &Value| {
        let after = list(&op["after"]).into_iter().map(|id| format!("<{id}"));
        let modes = list(&op["modes"]).into_iter().map(|mode| format!(" {}:{}", mode["machine"], mode["unit_time"]));
        op["id"].to_string() + &after.chain(modes).collect::<String>()
    };
    list(&json["operations"]).iter().map(operation).collect::<Vec<_>>().join(", ").replace('"', "")
}

const JSP: &str = "2 3\n0 40 2 50 1 60\n2 70 1 80 0 90\n";
const TAILLARD: &str = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n\
    2 3 840000001 390000002 240 240\nTimes\n40 50 60\n70 80 90\nMachines\n1 3 2\n3 2 1\n";

fn in_or_library(name: &str) -> String {
    format!(" instance {name}\n \n ++++++\n 2 x 3 shop (Table 1, instance 5)\n{JSP} ++++++\n")
}

#[test]
fn a_job_shop_reads_alike_with_titles_comments_and_end_marks() {
    let marked = "2 3\r\n0 40 2 50 1 60 -1 -1\r\n\r\n2\t70 1 80 0 90 -1 -1 -1 -1";
    let last = in_or_library("a") + "+++ EOF +++\n";
    for text in [JSP, &format!("#++++\n# instance a\n{JSP}"), &in_or_library("a"), &last, marked] {
        assert_eq!(recognised(text), "1.1 0:40, 1.2<1.1 2:50, 1.3<1.2 1:60, 2.1 2:70, 2.2<2.1 1:80, 2.3<2.2 0:90");
        assert_eq!(Instance::from_jsp(text).unwrap().to_json(), Instance::from_job_shop(text).unwrap().0.to_json());
    }
}

#[test]
fn taillard_s_matrices_read_with_and_without_their_titles() {
    for text in [TAILLARD, "2 3\n40 50 60\n70 80 90\n1 3 2\n3 2 1\n", &TAILLARD.replace("Times", "times :")] {
        assert_eq!(recognised(text), "1.1 1:40, 1.2<1.1 3:50, 1.3<1.2 2:60, 2.1 3:70, 2.2<2.1 2:80, 2.3<2.2 1:90");
        assert_eq!(makespan(&Instance::from_taillard(text).unwrap()), 240);
    }
}

#[test]
fn jobs_may_differ_in_length_and_return_to_a_machine() {
    assert_eq!(recognised("2 2\n1 9\n0 4 1 5 0 6.5\n"), "1.1 1:9, 2.1 0:4, 2.2<2.1 1:5, 2.3<2.2 0:6.5");
    let (_, notes) = Instance::from_job_shop(JSP.trim_end_matches(" 0 90\n")).unwrap();
    assert_eq!(notes, ["line 3: the last job alone is short; check that the file is whole"]);
}

#[test]
fn machines_count_from_0_or_from_1_and_arcs_may_name_their_job() {
    assert_eq!(recognised("1 2\n2 1 0 7 2 1 3 0 4\n"), "1.1 0:7, 1.2<1.1 1:3 0:4");
    assert_eq!(recognised("1 2\n2 30 1 40\n"), "1.1 2:30, 1.2<1.1 1:40");
    let dag = "4 2 2\n0 1 0\n2 3 1\n1 0 4\n2 0 6 1 3\n1 1 2\n1 1 5\n";
    assert_eq!(recognised(dag), "0 0:4, 1<0 0:6 1:3, 2 1:2, 3<2 1:5");
    assert_eq!(makespan(&Instance::from_dag(dag).unwrap()), 10);
}

#[test]
fn a_faulty_job_shop_is_refused_in_the_terms_of_its_own_format() {
    let open_shop = TAILLARD.replace("Times", "processing times :");
    let cases = [
        (JSP.replace("80", "8O"), "line 3: a processing time is `8O`", "jsp"),
        (JSP.replace(" 90", ""), "line 3: job 2 has an odd count of numbers", "jsp"),
        (JSP.replace("1 80", "3 80"), "line 3: a machine is 3; give a whole number from 0 to 2", "jsp"),
        (JSP.replace("2 3", "3 3"), "line 3: the jobs end where job 3 should follow", "jsp"),
        (JSP.replace("2 3", "1 3"), "line 3: there is more than the counts announce", "jsp"),
        (JSP.replace("60", "60 -1 -1"), "line 3: the last job alone does not end in `-1 -1`", "jsp"),
        (format!("{JSP}Due dates: 200 300\n"), "line 4: there is more than the counts announce", "jsp"),
        (TAILLARD.replace("80 90", "80"), "line 5: job 2 has 2 numbers; give 3", "taillard"),
        (TAILLARD.replace("Times", "Machines"), "line 3: `Times` should stand here", "taillard"),
        (open_shop, "line 3: `processing times` marks Taillard's open shops", "taillard"),
        ("2 2 1\n1 1 0 5\n2 1 2 5 1 1 6\n".into(), "line 3: a machine is 2; give a whole number from 0 to 1", "fjsp"),
        (
            "3 9\n1 2 1 5 2 6\n1 2 1 5 2 6\n1 2 3 4\n".into(),
            "line 4: the file ends where a machine should follow",
            "fjsp",
        ),
        ("1 2 1,5\n1 1 1 5\n".into(), "line 1: the mean flexibility is `1,5`", "fjsp"),
        ("3 2 1\n0 1 2\n1 2 1\n1 0 4\n1 0 4\n1 0 4\n".into(), "line 3: operation 1 is in job 1 here", "dag"),
        ("3 2 1\n0 1 0\n1 2\n1 0 4\n1 0 4\n1 0 4\n".into(), "line 3: this arc is not a line of three", "dag"),
    ];
    for (text, start, format) in cases {
        let message = Instance::from_job_shop(&text).unwrap_err().to_string();
        assert!(message.starts_with(start) && message.contains(&format!("read as `{format}`")), "{message}");
    }
}

#[test]
fn a_collection_is_refused_with_the_lines_of_its_first_instance() {
    let or_library = format!("Three shops.\n{}", ["a", "b", "c"].map(in_or_library).concat());
    for (text, count, lines) in [(or_library, 3, "6 to 8"), (TAILLARD.repeat(10), 10, "2 to 8")] {
        let message = Instance::from_job_shop(&text).unwrap_err().to_string();
        assert!(message.contains(&format!("holds {count} instances")) && message.ends_with(lines), "{message}");
    }
}

#[test]
fn a_text_that_reads_in_two_ways_is_never_taken_in_silence() {
    // One operation of 5 on machine 1, or two, of 1 and 5.
    let (instance, notes) = Instance::from_job_shop("1 2\n1 1 1 5\n").unwrap();
    assert!(makespan(&instance) == 5 && notes[0].ends_with("--format fjsp or --format jsp"), "{notes:?}");
    let from_zero = "1 2\n1 1 0 5\n";
    assert!(Instance::from_job_shop(from_zero).unwrap_err().to_string().ends_with("--format jsp or --format fjsp"));
    assert_eq!([Instance::from_fjsp, Instance::from_jsp].map(|read| makespan(&read(from_zero).unwrap())), [5, 6]);
    let machines_first = "1 2\n2 1\n2 2\n";
    assert!(Instance::from_job_shop(machines_first).unwrap_err().to_string().ends_with("give --format taillard"));
}

#[test]
fn the_generator_keeps_to_its_settings() {
    let wide = [("depth", "3"), ("children-min", "16"), ("children-max", "16"), ("machines", "10")];
    assert_eq!(Instance::generate(&wide, 0).unwrap().describe(), "273 operations on 10 machines");
    let chain = [("depth", "50"), ("width", "1"), ("units-max", "1")];
    assert_eq!(Instance::generate(&chain, 0).unwrap().operation_count(), 50);
    assert!(Instance::generate(&[("setup-min", "9999")], 0).unwrap_err().to_string().contains("raise setup-max"));
}
