use sched_sheets::{Book, Dialect};

use crate::saved::ods;
use crate::{edited, read};

#[test]
fn every_fault_is_reported_at_once_with_its_cell() {
    let edits = [
        ("1001,Gate,4", "\n\n1001,Gaet,four"),
        ("1002,Fence,10,2027-03-15", "1001,Fence,,2027-02-30"),
        ("Fence,Bar,6", "Fence,Bar,-6\nBar,Gate,1"),
        ("Welder,30,24", "Welder,30,2,4\nFence,10,welder,soon,1"),
        ("*,Mon-Fri,12:30", "Weldr,Mon-Fry,25:00"),
        ("2027-03-15 14:00", "2027-03-15 12:00"),
    ];
    insta::assert_snapshot!(edited(&edits, &Dialect::new()).unwrap_err());
}

#[test]
fn missing_sheets_and_columns_name_what_comes_nearest() {
    insta::assert_snapshot!(read(&[("Orders", "Order,Prodcut\n1,A"), ("Rutings", "Product")]).unwrap_err());
}

#[test]
fn what_may_be_a_slip_is_noted() {
    let edits = [
        ("Gate,Bar", "Gate,Barr"),
        ("Fence,10,Welder", "Fence,10,Weldre"),
        (",Priority", ",Prio"),
        ("Fence,Bar", "Fence,Rod"),
    ];
    insta::assert_snapshot!(edited(&edits, &Dialect::new()).unwrap().notes().join("\n"));
}

#[test]
fn a_few_rows_that_stand_for_too_much_are_refused_before_it_is_built() {
    let levels: String = (0..60)
        .map(|level| format!("A{level},A{0},1\nA{level},B{0},1\nB{level},A{0},1\nB{level},B{0},1\n", level + 1))
        .collect();
    let routings = ("Routings", "Product,Machine,Unit time (h)\nA60,M,1");
    let doubling = read(&[
        ("Orders", "Order,Product,Quantity\n1,A0,1"),
        ("BOM", &format!("Product,Component,Quantity\n{levels}")),
        routings,
    ]);
    let endless = read(&[
        ("Orders", "Order,Product,Quantity\n1,A60,1e12"),
        ("Shifts", "Machine,Days,From,To\n*,Mon,8:00,9:00"),
        routings,
    ]);
    for (workshop, cause) in [(doubling, "a million operations"), (endless, "years")] {
        let error = workshop.unwrap().instance("2027-01-04T00:00".parse().unwrap(), None).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let repeated = r#"<table:table table:name="Orders"><table:table-row table:number-rows-repeated="1000000">
        <table:table-cell table:number-columns-repeated="90" office:value="1"/></table:table-row></table:table>"#;
    assert!(Book::from_bytes(&ods(repeated)).unwrap_err().to_string().contains("5 million cells"));
}

#[test]
fn a_bill_of_materials_may_be_very_deep() {
    let levels: String = (0..50_000).map(|level| format!("P{level},P{},1\n", level + 1)).collect();
    let bom = format!("Product,Component,Quantity\n{levels}");
    let workshop = read(&[
        ("Orders", "Order,Product,Quantity\n1,P0,1"),
        ("BOM", &bom),
        ("Routings", "Product,Machine,Unit time (h)\nP50000,M,1"),
    ]);
    assert_eq!(workshop.unwrap().instance("2027-01-04T00:00".parse().unwrap(), None).unwrap().operation_count(), 1);
}
