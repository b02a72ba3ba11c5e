use serde_json::Value;

use crate::{Desk, SAMPLES};

const ORDERS: &str = "Order;Product;Quantity;Release;Due\nA-1;Shaft;20;04.01.2027 08:00;04.01.2027\nA-2;Shaft;30;04.01.2027 08:00;05.01.2027\n";

fn shop() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("shop")).unwrap();
    desk.write("shop/orders.CSV", ORDERS);
    desk.write(
        "shop/Routings.csv",
        "Product;Step;Machine;Setup (min);Unit time (min)\nShaft;1;Saw;10;1,5\nShaft;2;Lathe;30;12\n",
    );
    desk.write("shop/Shifts.csv", "Machine;Days;From;To\n*;Mon-Fri;8:00;16:00\n");
    desk
}

#[test]
fn a_planner_goes_from_a_folder_to_a_plan_and_replans_after_a_breakdown() {
    let desk = shop();
    let first = desk.transcript(&["solve shop --iterations 500 -o plan.xlsx -o plan.csv", "check shop plan.xlsx"]);
    desk.write("shop/Downtime.csv", "Machine;From;To\nLathe;2027-01-04 11:00;2027-01-05 10:00\n");
    desk.write("shop/orders.CSV", format!("{ORDERS}A-3;Shaft;2;01.01.2027;06.01.2027\n"));
    let second = desk
        .transcript(&["check shop plan.csv", "solve shop --iterations 500 --from plan.xlsx --now 2027-01-04T11:00"]);
    insta::assert_snapshot!(first + &desk.read("plan.csv") + &second);
}

#[test]
fn a_plan_keeps_its_dates_when_the_start_moves() {
    let desk = shop();
    let plan: Value =
        serde_json::from_str(&desk.ok("solve shop --iterations 500 --start 2027-01-01 --json -o plan.json")).unwrap();
    assert_eq!(plan["orders"][0], serde_json::json!({"id": "A-1", "end": "2027-01-04T13:10:00", "late": false}));
    desk.ok("convert shop -o shop.json");
    desk.ok("convert shop -o shop.xlsx");
    for instance in ["shop", "shop.json", "shop.xlsx"] {
        let again: Value =
            serde_json::from_str(&desk.ok(&format!("solve {instance} --iterations 0 --from plan.json --json")))
                .unwrap();
        assert_eq!(again["orders"], plan["orders"]);
    }
}

#[test]
fn the_template_is_planned_and_its_report_has_every_table() {
    let desk = Desk::new();
    desk.ok("example workshop -o shop.xlsx");
    assert!(desk.ok("solve shop.xlsx --iterations 2000 -o plan.html").contains("on 14 machines"));
    assert!(
        ["Orders", "Why late", "Chains of late orders", "Utilisation", "Dispatch lists"]
            .iter()
            .all(|title| desk.read("plan.html").contains(title))
    );
}

#[test]
fn every_family_goes_through_a_workbook_and_so_do_its_plans() {
    let desk = Desk::new();
    let parsed = |text: String| serde_json::from_str::<Value>(&text).unwrap();
    for ((family, _), command) in SAMPLES.iter().flat_map(|sample| [(sample, "example"), (sample, "generate")]) {
        desk.ok(&format!("{command} {family} -o shop.xlsx"));
        assert_eq!(parsed(desk.ok("convert shop.xlsx")), parsed(desk.ok(&format!("{command} {family}"))));
        desk.ok("solve shop.xlsx --iterations 50 -o plan.xlsx -o plan.csv -o plan.json");
        for plan in ["plan.xlsx", "plan.csv"] {
            assert_eq!(desk.ok(&format!("check shop.xlsx {plan}")), desk.ok("check shop.xlsx plan.json"));
            desk.ok(&format!("solve shop.xlsx --iterations 0 --from {plan} -o again.json"));
            assert_eq!(desk.ok("check shop.xlsx again.json"), desk.ok("check shop.xlsx plan.json"), "{family}");
        }
    }
}

#[test]
fn only_an_assembly_tree_is_replanned() {
    let desk = Desk::new();
    desk.ok("example two-stage -o shop.json");
    let ran = desk.run("solve shop.json --now 5");
    assert!(ran.code == Some(2) && ran.err.contains("cannot keep tasks that have started"), "{}", ran.err);
}
