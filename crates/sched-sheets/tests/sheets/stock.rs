//! Stock, deliveries and purchases.

use sched_assembly_tree::Problem;
use sched_sheets::Period;

use crate::case::{START, assert_says, case};

fn trolleys(orders: &str, stock: &str) -> String {
    format!(
        "[Orders] Order,Product,Quantity,Due,Priority\n{orders}
        [BOM] Product,Component,Quantity\nTrolley,Frame,1\nTrolley,Motor,1\nFrame,Tube,4\nFrame,Paint,0.25
        [Routings] Product,Machine,Unit time (min)\nTube,Saw,1\nFrame,Welder,3\nTrolley,Bench,1
        [Stock] Item,Quantity,Available,Lead time\n{stock}"
    )
}

#[test]
fn stock_is_netted_level_by_level() {
    let quantities = |stock: &str| case(&trolleys("A,Trolley,50", stock)).quantities();
    assert_eq!(quantities("Trolley,10\nFrame,15\nTube,30"), "A/Tube 70, A/Frame 25, A/Trolley 40");
    assert_eq!(quantities("Frame,30\nframe,30"), "A/Trolley 50");
}

#[test]
fn it_goes_by_due_date_then_by_priority() {
    let orders = "none,Frame,10\nlate,Frame,10,2027-02-01\nlow,Frame,10,2027-01-08,1\nhigh,Frame,10,2027-01-08,2";
    let shop = case(&trolleys(orders, "Frame,14\nTube,30"));
    assert_eq!(shop.quantities(), "none/Tube 40, none/Frame 10, late/Tube 34, late/Frame 10, low/Frame 6");
    assert_says(&shop.notes(), &["nothing is made for `high`"]);
}

#[test]
fn a_delivery_holds_up_only_what_uses_it() {
    let shop = case(&trolleys(
        "A,Trolley,30,2027-01-05\nB,Trolley,30,2027-01-06",
        "Frame,60\nMotor,40,2027-03-01 08:00\nMotor,30\n[Shifts] Machine,Days,From,To\n*,Mon,8,16",
    ));
    assert_eq!(
        [shop.task("A/Trolley"), shop.task("B/Trolley")],
        ["Bench 01-04 08:00 to 01-04 08:30", "Bench 03-01 08:00 to 03-01 08:30"]
    );
    assert_eq!((shop.late_orders(), shop.notes()), (1, String::new()));
}

#[test]
fn an_order_that_a_delivery_fills_ends_when_that_comes() {
    assert_eq!(
        case(&trolleys("A,Trolley,5,2027-01-05", "Trolley,3,2027-01-08 10:00")).plan().orders()[0].end.to_string(),
        "2027-01-08T10:00:00"
    );
    assert_eq!(case(&trolleys("A,Spare fuse,5", "Spare fuse,0,,1 week")).end(), "01-11 08:00");
}

#[test]
fn the_rest_is_bought_and_the_tables_say_by_when() {
    let shop = case(&trolleys("A,Trolley,10", "Motor,4,,2 d\nMotor,1,2027-01-07 08:00\nPaint,1"));
    assert_eq!(shop.end(), "01-07 08:10");
    assert_says(&shop.notes(), &["shortage of 1.5 of `Paint`"]);
    assert_eq!(
        shop.shown(&shop.explosion.tables(shop.plan().tasks())),
        "Stock used: Order|Item|Quantity|From|Arrives|Needed
A|Paint|1|on hand||Mon 2027-01-04 08:40
A|Motor|4|on hand||Thu 2027-01-07 08:00
A|Motor|1|delivery|Thu 2027-01-07 08:00|Thu 2027-01-07 08:00
To buy: Item|Quantity|For order|Buy by|Lead time|Needed
Paint|1.5|A|||Mon 2027-01-04 08:40
Motor|5|A|Tue 2027-01-05 08:00|48 h|Thu 2027-01-07 08:00
"
    );
}

#[test]
fn a_replan_buys_from_now_but_not_for_what_has_started() {
    let shop = case(&trolleys("A,Trolley,60", "Frame,60\nMotor,10,,2 d"));
    let plan = shop.plan();
    assert_eq!(shop.end(), "01-06 09:00");
    let release = |period: Period<'_>| {
        let json: serde_json::Value =
            serde_json::from_str(&shop.workshop.explode(&period.plan(Some(&plan))).unwrap().0.to_json()).unwrap();
        json["operations"][0]["release"].as_u64().unwrap_or(0) / 3600
    };
    assert_eq!(release(Period::new(START).now("2027-01-05T08:00".parse().ok())), 72);
    assert_eq!(release(Period::new(START).now("2027-01-06T08:30".parse().ok())), 0);
    // A plan's sheet does not say when it was made.
    assert_eq!(release(Period::new("2027-01-06T08:00".parse().unwrap()).start_is_guessed(true)), 0);
}
