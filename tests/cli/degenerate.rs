use serde_json::{Value, json};

use crate::Desk;

/// One of each family with this many jobs, in which times are `unit` or multiples of it. Ids are not Latin, downtime
/// overlaps, and the setup from the first job to the last is far longer than a detour.
fn instances(jobs: usize, unit: i64, offset: i64) -> [Value; 5] {
    let ids: Vec<String> = (0..jobs).map(|job| format!("部品{job} ñ")).collect();
    let each = |job: &dyn Fn(&String) -> Value| ids.iter().map(job).collect::<Value>();
    let setups: Vec<Vec<i64>> =
        (0..jobs).map(|a| (0..jobs).map(|b| if a.abs_diff(b) > 1 { 50 * unit } else { 0 }).collect()).collect();
    let line = |id: &str| json!({"id": id, "stages": [{"id": id, "machines": [{"id": id, "times": vec![unit; jobs], "setups": setups, "first_setups": vec![offset; jobs]}]}]});
    [
        json!({"problem": "assembly-tree", "machines": [{"id": "станок", "downtime": [[offset + 2, offset + 9], [offset, offset + 5]]}],
               "operations": each(&|id| json!({"id": id, "release": offset, "due": offset, "modes": [{"machine": "станок", "unit_time": unit}]}))}),
        json!({"problem": "two-stage", "assembly_machines": 1, "jobs": each(&|id| json!({"id": id, "parts": [unit + offset], "assembly": unit}))}),
        json!({"problem": "distributed", "factories": [{"id": "مصنع", "machines": ["станок"]}],
               "products": each(&|id| json!({"id": id, "assembly": unit, "due": offset, "jobs": [{"id": format!("{id}!"), "times": {"станок": unit + offset}}]}))}),
        json!({"problem": "dual-hfs", "products": ids, "lines": [line("α"), line("β")]}),
        json!({"problem": "assembly-line", "horizon": offset + 9 * unit, "models": ids, "lines": [{"id": "γ", "setups": setups}],
               "orders": each(&|id| json!({"id": id, "model": id, "release": offset, "times": [unit]}))}),
    ]
}

#[test]
fn degenerate_instances_are_solved_drawn_and_converted_in_every_family() {
    let desk = Desk::new();
    for (jobs, unit, offset) in
        [(1, 1, 0), (4, 0, 0), (4, 3, 0), (4, 3, 10_000_000_000_000), (12, 1, 1_000_000_000_000)]
    {
        for mut instance in instances(jobs, unit, offset) {
            instance["version"] = 1.into();
            desk.write("shop.json", instance.to_string());
            desk.ok("solve shop.json --iterations 2000 -o plan.json -o plan.html -o plan.svg -o plan.xlsx");
            desk.ok("convert shop.json -o shop.xlsx");
            assert_eq!(desk.ok("check shop.xlsx plan.xlsx"), desk.ok("check shop.json plan.json"), "{instance}");
            let plan: Value = serde_json::from_str(&desk.read("plan.json")).unwrap();
            let value = |name: &str| plan["objective"][name].as_i64();
            let count = jobs as i64;
            match instance["problem"].as_str().unwrap() {
                "dual-hfs" => assert_eq!(value("makespan"), Some(offset + count * unit)),
                "assembly-line" => assert_eq!(value("completed_orders"), Some(count.min(9))),
                "assembly-tree" => {
                    assert_eq!(value("makespan"), Some(offset + count * unit + if unit > 0 { 9 } else { 0 }))
                }
                "two-stage" => assert_eq!(
                    value("total_completion_time"),
                    Some((unit + offset) * count * (count + 1) / 2 + count * unit)
                ),
                _ => assert_eq!(
                    plan["objective"]["mean_flow_time"].as_f64(),
                    Some(((unit + offset) * (count + 1)) as f64 / 2.0 + unit as f64)
                ),
            }
        }
    }
}
