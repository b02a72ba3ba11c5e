use calamine::{Data, Reader};
use sched_assembly_tree::{Instance, Options, Problem};
use sched_core::Cell;
use sched_sheets::{Book, Dialect, Workshop, plan_csv, plan_xlsx, read_plan};

use crate::{GATES, ends, instance, read, solved};

fn small(orders: &str, routings: &str, shifts: &str) -> Instance {
    let orders = format!("Order,Product,Quantity,Release,Due\n{orders}");
    let (routings, shifts) =
        (format!("Product,Step,Machine,Setup,Unit time (h)\n{routings}"), format!("Machine,Days,From,To\n{shifts}"));
    instance(&read(&[("Orders", &orders), ("Routings", &routings), ("Shifts", &shifts)]).unwrap())
}

#[test]
fn the_gates_end_as_worked_out_on_paper() {
    // 10 bars by 08:27, welded by 09:57, painted by 10:27. The fence's 4.5 h follow at 09:57, around lunch and a stop.
    let schedule = solved(&instance(&read(&GATES).unwrap()));
    assert_eq!(ends(&schedule), ["Mon 10:27:00", "Mon 15:57:00"]);
    assert_eq!(schedule.tasks().iter().find(|task| task.id == "1001/Bar/10").unwrap().quantity, 10);
}

#[test]
fn ten_hours_from_monday_on_an_eight_hour_shift_end_on_tuesday_at_ten() {
    assert_eq!(
        ends(&solved(&small("1,A,1,2027-01-04 08:00", "A,,Mill,0,10", "*,Mon-Fri,08:00,16:00"))),
        ["Tue 10:00:00"]
    );
}

#[test]
fn a_setup_pauses_for_lunch() {
    let shop =
        small("1,A,1,2027-01-04 11:00", "A,1,Saw,0,50 min\nA,2,Mill,20 min,1", "*,Mon,08:00,12:00\n*,Mon,12:30,16:00");
    let chart = shop.chart(solved(&shop).tasks());
    assert_eq!(shop.clock().moment(chart.bars[1].work_start), "Mon 2027-01-04 12:40");
}

#[test]
fn a_night_shift_passes_midnight_and_the_end_of_the_week() {
    assert_eq!(
        ends(&solved(&small("1,A,1,2027-01-04 04:00", "A,,Mill,0,5", "Mill,Sun,22:00,06:00"))),
        ["Mon 01:00:00"]
    );
}

#[test]
fn three_thirds_of_an_hour_are_one_hour_to_the_second() {
    let steps = ["A,1,M,0,0.3333333333333333", "A,2,M,0,0.3333333333333333", "A,3,M,0,0.3333333333333333"];
    assert_eq!(solved(&small("1,A,1,2027-01-04 08:00", &steps.join("\n"), "")).objective().first(), Some(3600.into()));
}

#[test]
fn calendars_last_as_long_as_the_work() {
    let schedule = solved(&small("1,A,1000,2027-01-04 08:00", "A,,Mill,0,1", "*,Mon,08:00,10:00"));
    assert_eq!(schedule.orders()[0].end.to_string(), "2036-07-28T10:00:00");
}

#[test]
fn a_kit_ends_with_its_last_part_and_an_overdue_order_counts_from_its_due_date() {
    let shop = instance(
        &read(&[
            ("Orders", "Order,Product,Quantity,Release,Due\n1,Kit,1,2027-01-04 00:00,2027-01-02"),
            ("BOM", "Product,Component,Quantity\nKit,A,1\nKit,Bag,1\nBag,B,1\nBag,A,1"),
            ("Routings", "Product,Machine,Unit time (h)\nA,M,1\nB,N,5"),
        ])
        .unwrap(),
    );
    let schedule = solved(&shop);
    assert_eq!(
        (ends(&schedule), schedule.objective().first()),
        (vec!["Mon 05:00:00".into()], Some((29 * 3600).into()))
    );
    assert_eq!(Instance::from_json(&shop.to_json()).unwrap().check(&schedule).as_ref(), Ok(schedule.objective()));
}

fn three_orders() -> Instance {
    let orders =
        "=early,A,1,2027-01-04 00:00,2027-01-04 12:00\nlate,B,1,,2027-01-04 04:00\nlater,C,1,,2027-01-04 10:00";
    small(orders, "A,,M1,0,6\nB,,M2,0,10\nC,,M3,0,40", "")
}

#[test]
fn lateness_is_a_number_in_csv_and_xlsx_and_text_stays_text() {
    let shop = three_orders();
    let (schedule, clock) = (solved(&shop), shop.clock());
    let tables = shop.tables(schedule.tasks());
    let csv = plan_csv(schedule.tasks(), clock, &tables);
    assert_eq!(
        csv.lines().map(|line| line.rsplit(',').next().unwrap()).collect::<Vec<_>>(),
        ["lateness (h)", "-6", "6", "30"]
    );
    assert!(csv.contains("\n'=early/A,"));
    let bytes = plan_xlsx(schedule.tasks(), clock, &tables).unwrap();
    let orders = calamine::Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheet_range("Orders").unwrap();
    assert_eq!(orders.rows().skip(1).map(|row| row[6].clone()).collect::<Vec<_>>(), [30.0, 6.0, -6.0].map(Data::Float));
    assert!(matches!(orders[(1, 4)], Data::DateTime(_)) && orders[(3, 0)] == "=early");
}

#[test]
fn a_late_order_says_what_it_waited_for_and_whether_it_would_be_late_alone() {
    let orders = "rush,A,6,2027-01-04 08:00,2027-01-04 09:00\nnext,B,1,2027-01-04 09:00,2027-01-05 13:00";
    let shop = small(orders, "A,,Mill,0,1\nB,1,Mill,1 h,9\nB,2,Saw,0,1", "*,Mon-Fri,08:00,16:00");
    let tables = shop.tables(solved(&shop).tasks());
    let shown = |row: &Vec<Cell>| row.iter().map(|cell| cell.show(shop.clock())).collect::<Vec<_>>().join("|");
    assert_eq!(
        tables[1].rows.iter().map(shown).collect::<Vec<_>>(),
        ["next|20 h|10 h|1 h|32 h|5 h|Mill|rush|no", "rush|5 h|6 h|0|0|0|||yes, by 5 h or more"]
    );
    assert_eq!(tables[2].rows.len(), 3);
}

#[test]
fn an_exported_plan_reads_back_as_it_was_and_an_edit_is_caught() {
    for shop in [instance(&Workshop::example()), three_orders(), Instance::example()] {
        let (schedule, clock, dialect) = (solved(&shop), shop.clock(), Dialect::new());
        let (mut csv, xlsx) =
            (Book::new(), plan_xlsx(schedule.tasks(), clock, &shop.tables(schedule.tasks())).unwrap());
        csv.add_csv("plan", plan_csv(schedule.tasks(), clock, &[]).into(), &dialect).unwrap();
        for book in [csv, Book::from_bytes(&xlsx).unwrap()] {
            let plan = read_plan(&book, &dialect).unwrap();
            assert_eq!(shop.check(&plan).as_ref(), Ok(schedule.objective()));
            let again = shop.solve(&Options::new().iterations(0).warm_start(plan)).unwrap();
            assert!(shop.changes(schedule.tasks(), again.tasks()).iter().all(|table| table.rows.is_empty()));
        }
    }
    let (shop, mut book) = (three_orders(), Book::new());
    let edited = plan_csv(solved(&shop).tasks(), shop.clock(), &[]).replace(",M2,", ",M3,").replace(',', ";");
    book.add_csv("plan", edited.into(), &Dialect::new()).unwrap();
    let broken = shop.check(&read_plan(&book, &Dialect::new()).unwrap()).unwrap_err();
    assert_eq!(
        broken[0].message,
        "`later/C` starts on `M3` at 2027-01-04 00:00:00, before `late/B` ends at 2027-01-04 10:00:00"
    );
}
