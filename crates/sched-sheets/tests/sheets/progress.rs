use jiff::civil::DateTime;
use sched_assembly_tree::{Options, Problem, Schedule};
use sched_sheets::{Book, Dialect, Period, Workshop, charted_plan_csv, charted_plan_xlsx, read_plan};

use crate::case::{START, assert_says, book, case, refusal};

const PINS: &str = "[Orders]\nOrder,Product,Quantity,Due\nA,Pin,4,2027-03-26
    [Routings]\nProduct,Step,Machine,Unit time (min)\nPin,10,Lathe,30\nPin,20,Mill,30\n";
const OLD: &str = "[Plan]\nid,machine,start,end,setup (min),quantity
    A/Pin/10,Lathe,2027-01-04 08:00,2027-01-04 10:00,0,4\nA/Pin/20,Mill,2027-01-04 10:00,2027-01-04 12:00,0,4";

/// Each task's start and end, in hours from 08:00, after a replan so many hours in.
fn hours(shop: &str, old: Option<&str>, now: f64) -> Vec<[f64; 2]> {
    let old = old.map(|old| read_plan(&book(old), &Dialect::new()).unwrap());
    let options = old.into_iter().fold(Options::new().iterations(200).now(now * 3600.0), Options::warm_start);
    let plan = case(shop).instance.solve(&options).unwrap();
    plan.tasks().iter().map(|task| [task.start, task.end].map(|time| time.to_f64() / 3600.0)).collect()
}

#[test]
fn what_is_still_running_has_all_but_its_done_units_left_with_or_without_an_old_plan() {
    let shop = format!("{PINS}[Progress]\nOperation,Start,Done\nA/Pin/10,2027-01-04 08:00,2\nA/Pin/20,,0");
    for old in [Some(OLD), None] {
        assert_eq!(hours(&shop, old, 4.0), [[0.0, 5.0], [5.0, 7.0]]);
    }
}

#[test]
fn a_reported_end_outranks_the_old_plan() {
    let shop =
        format!("{PINS}[Progress]\nOperation,Actual start,Actual end\na/pin/10,2027-01-04 08:00,2027-01-04 11:30");
    assert_eq!(hours(&shop, Some(OLD), 3.5), [[0.0, 3.5], [3.5, 5.5]]);
}

#[test]
fn an_end_that_is_typed_into_the_plan_stands() {
    let edited = OLD.replace("12:00", "15:00").replace("10:00", "13:00");
    assert_eq!(hours(PINS, Some(&edited), 4.0), [[0.0, 5.0], [5.0, 7.0]]);
}

#[test]
fn finished_work_stays_finished_when_its_routing_changes() {
    assert_eq!(hours(&PINS.replace("Lathe,30", "Lathe,90"), Some(OLD), 4.5), [[0.0, 2.0], [2.0, 4.0]]);
}

#[test]
fn a_report_that_cannot_be_true_is_refused_at_its_cell() {
    let with = |rows: &str| format!("{PINS}[Progress]\nOperation,Machine,Start,End,Done\n{rows}");
    for (rows, words) in [
        ("A/Pin/1O,,2027-01-04 08:00,,", ["Progress!A2", "A/Pin/10"]),
        ("A/Pin/10,Lahte,2027-01-04 08:00,,", ["Progress!B2", "Lathe"]),
        ("A/Pin/10,,,2027-01-04 09:00,", ["Progress!C2", "empty"]),
        ("A/Pin/10,,2027-01-03 08:00,,", ["Progress!C2", "--start"]),
        ("A/Pin/10,,2027-01-04 09:00,2027-01-04 08:30,", ["Progress!D2", "before its Start"]),
        ("A/Pin/10,,2027-01-04 08:00,,5", ["Progress!E2", "of 4"]),
        ("A/Pin/10,,2027-01-04 08:00,,1\nA/Pin/10,,2027-01-04 08:00,,2", ["Progress!A3", "row 2"]),
    ] {
        assert_says(&refusal(&with(rows)), &words);
    }
    let early = Period::new(START).now("2027-01-04T09:00".parse::<DateTime>().ok());
    let workshop = case(&with("A/Pin/10,,2027-01-04 08:00,2027-01-04 10:00,")).workshop;
    assert_says(&workshop.explode(&early).unwrap_err().to_string(), &["Progress!D2", "after --now"]);
}

#[test]
fn just_in_time_reaches_a_due_date_that_is_months_away() {
    let shop = book(&format!("{PINS}[Shifts]\nMachine,Days,From,To\n*,Mon-Fri,08:00,16:00"));
    let workshop = Workshop::read(&shop, &Dialect::new()).unwrap();
    let (instance, _) = workshop.explode(&Period::new(START).just_in_time(true)).unwrap();
    let plan = instance.solve(&Options::new().iterations(200).just_in_time(86_400)).unwrap();
    let starts: Vec<_> =
        plan.tasks().iter().map(|task| instance.clock().date(task.start).unwrap().to_string()).collect();
    assert_eq!(starts, ["2027-03-25T12:00:00", "2027-03-25T14:00:00"]);
}

#[test]
fn a_replan_s_files_carry_its_moment_and_so_check_as_it_does() {
    let instance =
        case(&format!("{PINS}[Progress]\nOperation,Start,End\nA/Pin/10,2027-01-04 08:00,2027-01-04 11:30")).instance;
    for now in [12_600, 14_400] {
        let plan = instance.solve(&Options::new().iterations(200).now(now)).unwrap();
        let (mut chart, tables) = (instance.chart(plan.tasks()), instance.tables(plan.tasks()));
        chart.now = plan.now();
        let csv = charted_plan_csv(plan.tasks(), &chart, &tables);
        assert_eq!(csv.matches(",A,2027-03-26,").count(), 2, "{csv}");
        let xlsx = Book::from_bytes(&charted_plan_xlsx(plan.tasks(), &chart, &tables).unwrap()).unwrap();
        for file in [book(&format!("[Plan]\n{csv}")), xlsx] {
            let read = read_plan(&file, &Dialect::new()).unwrap().on_clock(instance.clock());
            assert_eq!((read.tasks(), read.now()), (plan.tasks(), plan.now()));
            assert!(instance.check(&read).is_ok());
            assert!(instance.check(&Schedule::from_tasks("", read.tasks().to_vec())).is_err());
        }
    }
}

#[test]
fn a_plain_workbook_holds_the_reports_too() {
    let instance = case(&format!("{PINS}[Progress]\nOperation,Start,Done\nA/Pin/10,2027-01-04 08:00,2")).instance;
    let book = Book::from_bytes(&sched_sheets::instance_xlsx(&instance).unwrap()).unwrap();
    assert_says(&sched_sheets::instance_json(&book, &Dialect::new()).unwrap(), &["progress", "done"]);
}
