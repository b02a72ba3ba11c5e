//! A plant's rules, each in a workbook small enough to plan on paper.

use sched_assembly_tree::{Instance, Problem};
use sched_sheets::{Book, Dialect, Workshop, instance_json, instance_xlsx, plan_csv, plan_xlsx, read_plan};

use crate::case::{START, assert_says, case, refusal};

const ORDERS: &str = "[Orders] Order,Product,Quantity\n";
const DAYS: &str = "\n[Shifts] Machine,Days,From,To,Count\n*,Mon-Fri,08:00,16:00\n";
const BOOTH: &str = "[Orders] Order,Product,Quantity\nA,Dark gate,1\nB,Pale gate,1
    [Routings] Product,Step,Machine,Unit time (min),Family\nDark gate,10,Booth,50,dark\nPale gate,10,Booth,50,pale\nRed gate,10,Booth,50,
    [Changeovers] Machine,From,To,Time (min)\n";

#[test]
fn the_closest_changeover_counts_and_a_named_machine_beats_any() {
    assert_eq!(case(&format!("{BOOTH}Booth,dark,pale,120\n*,*,*,15")).end(), "01-04 09:55");
    assert_eq!(case(&format!("{BOOTH}Booth,*,*,5\n*,*,*,60")).end(), "01-04 09:45");
    assert_eq!(case(&format!("{BOOTH}Booth,*,*,50\n*,pale,dark,20")).end(), "01-04 10:00");
}

#[test]
fn a_machine_may_start_in_a_family_that_no_order_has() {
    let rows = "Booth,Red gate,*,30\nBooth,*,Red gate,99\n[Machines] Machine,Family\nBooth,red GATE";
    assert_eq!(case(&format!("{BOOTH}{rows}")).end(), "01-04 10:10");
    assert_eq!(case(&format!("{BOOTH}Booth,dirty,*,20\n[Machines] Machine,Family\nBooth,dirty")).end(), "01-04 10:00");
}

#[test]
fn a_kit_costs_no_changeover() {
    let kit = BOOTH.replace(
        "A,Dark gate,1\nB,Pale gate,1",
        "A,Pair,1\n[BOM] Product,Component,Quantity\nPair,Dark gate,1\nPair,Pale gate,1",
    );
    assert_eq!(case(&format!("{kit}*,*,*,15")).end(), "01-04 09:55");
}

fn two_jobs(column: &str, needs: &str, resources: &str) -> String {
    format!(
        "{ORDERS}A,Bolt,1\nB,Disc,1
        [Routings] Product,Machine,Setup (min),Unit time (min),{column}\nBolt,Lathe,20,60,\"{needs}\"\nDisc,Mill,20,60,\"{needs}\"
        [Resources] Resource,Count,Tool\n{resources}"
    )
}

#[test]
fn jobs_that_share_people_take_turns() {
    assert_eq!(case(&two_jobs("Needs", "Operator", "Operator,1")).end(), "01-04 10:40");
    assert_eq!(case(&two_jobs("Needs", "Operator", "Operator,2")).end(), "01-04 09:20");
    assert_eq!(case(&two_jobs("Setup needs", "Setter", "Setter,1")).end(), "01-04 09:40");
}

#[test]
fn a_list_of_needs_has_many_spellings() {
    let json = |needs: &str| case(&two_jobs("Needs", needs, "Fitter,3\n3 way jig,2,yes")).json();
    for needs in
        ["2 Fitters; 3 way jig", "3 way jig + 2x fitter", "Fitter (2) and 1 3 way jig", "Fitter, 3 way jig, Fitter"]
    {
        assert_eq!(json(needs), json("2 Fitter, 3 way jig"), "{needs}");
    }
    assert_eq!(json("2 Fitter")["operations"][0]["modes"][0]["needs"][0]["amount"], 2);
}

#[test]
fn people_work_their_own_shifts_and_counts() {
    let lathe = format!(
        "{ORDERS}A,Bolt,7\n[Routings] Product,Machine,Unit time (h),Needs\nBolt,Lathe,1,Operator
        [Resources] Resource,Count\nOperator,1{DAYS}"
    );
    assert_eq!(case(&lathe).end(), "01-04 15:00");
    assert_eq!(case(&format!("{lathe}Operator,Mon-Fri,08:00,12:00")).end(), "01-05 11:00");
    assert_eq!(case(&format!("{lathe}Operator,2027-01-04,10:00,16:00,0")).end(), "01-05 13:00");
    assert_eq!(
        case(&format!("{lathe}[Downtime] Machine,From,To\nOperator,2027-01-04,2027-01-05")).end(),
        "01-06 15:00"
    );
    let pair = two_jobs("Needs", "Operator", "Operator,2") + DAYS;
    assert_eq!(case(&format!("{pair}Operator,Mon-Fri,08:00,16:00,1")).end(), "01-04 10:40");
    assert_eq!(case(&format!("{pair}Operator,Mon,06:00,14:00,1\nOperator,Mon,08:00,16:00,1")).end(), "01-04 09:20");
    assert_eq!(
        case(&format!("{pair}Operator,Mon,08:00,16:00,1\nOperator,2027-01-04,08:00,16:00,2")).end(),
        "01-04 09:20"
    );
}

#[test]
fn either_of_two_people_may_do_a_step_and_the_plan_s_files_say_which() {
    let shop = case(&format!(
        "{ORDERS}A,Frame,1\nB,Bolt,1
        [Routings] Product,Step,Machine,Unit time (h),Needs\nFrame,10,Bay,3,Fitter\nFrame,10,Bay,4,Trainee\nBolt,10,Lathe,4,Fitter
        [Resources] Resource,Count\nFitter,1\nTrainee,1"
    ));
    let (plan, clock, mut csv) = (shop.plan(), shop.instance.clock(), Book::new());
    assert_eq!(shop.end(), "01-04 12:00");
    csv.add_csv("plan", plan_csv(plan.tasks(), clock, &[]).into(), &Dialect::new()).unwrap();
    for book in [csv, Book::from_bytes(&plan_xlsx(plan.tasks(), clock, &[]).unwrap()).unwrap()] {
        let read = read_plan(&book, &Dialect::new()).unwrap();
        assert_eq!(read.tasks().iter().find(|task| task.id == "A/Frame/10").unwrap().mode, Some(2));
        assert_eq!(shop.instance.check(&read).as_ref(), Ok(plan.objective()));
    }
}

#[test]
fn paint_dries_by_the_clock_also_after_the_last_step() {
    let door = format!("{ORDERS}A,Door,1\n[Routings] Product,Step,Machine,Unit time (h),Wait (h)\nDoor,10,Booth,1,");
    assert_eq!(case(&format!("{door}3\nDoor,20,Packing,1,")).end(), "01-04 13:00");
    assert_eq!(case(&format!("{door}20\nDoor,20,Packing,1,{DAYS}")).end(), "01-05 09:00");
    assert_eq!(case(&format!("{door}3")).plan().orders()[0].end.to_string(), "2027-01-04T12:00:00");
}

#[test]
fn a_vendor_takes_every_batch_at_once_and_keeps_no_shifts() {
    let shop = case(&format!(
        "{ORDERS}A,Axle,1\nB,Axle,1
        [Routings] Product,Step,Machine,Unit time (h),Fixed time\nAxle,10,Lathe,1,\nAxle,20,Plater,,2 d\nAxle,30,Grinder,1,
        [Machines] Machine,Unlimited\nPlater,yes{DAYS}[Holidays] Date\n2027-01-05"
    ));
    assert_eq!((shop.end(), shop.notes()), ("01-06 11:00".into(), String::new()));
}

#[test]
fn a_setup_that_is_a_step_s_only_time_is_never_skipped() {
    let shop = case(&format!(
        "{ORDERS}A,Pot,5\nB,Pot,5\n[Routings] Product,Machine,Setup (h),Unit time (h)\nPot,Kiln,5,0{DAYS}"
    ));
    assert_eq!(shop.end(), "01-05 10:00");
    assert_says(&shop.notes(), &["Routings!C2", "Fixed time"]);
}

#[test]
fn loads_that_may_not_pause_wait_for_a_whole_shift() {
    let shop = case(&format!(
        "[Orders] Order,Product,Quantity,Release\nA,Tile,25,2027-01-04 14:00
        [Routings] Product,Machine,Unit time (min),Load,May pause\nTile,Oven,50,10,no{DAYS}"
    ));
    assert_eq!(shop.task("A/Tile"), "Oven 01-05 08:00 to 01-05 10:30");
}

#[test]
fn transfer_lots_overlap_steps() {
    let shop = case(&format!(
        "{ORDERS}A,Cap,60\n[Routings] Product,Step,Machine,Unit time (min),Transfer\nCap,10,Cutter,1,10\nCap,20,Press,1,"
    ));
    assert_eq!(shop.end(), "01-04 09:10");
}

const TWO_MACHINES: &str = "[Orders] Order,Product,Quantity\nA,Bolt,1\nB,Bolt,1
    [Routings] Product,Step,Machine,Unit time (h)\nBolt,10,Quick,1\nBolt,10,Old,5\nBolt,20,Bench,1
    [Pins] Operation,Machine,Start\n";

#[test]
fn a_pin_holds_a_machine_or_a_start() {
    assert_eq!(case(&format!("{TWO_MACHINES}b/bolt/10,old")).task("B/Bolt/10"), "Old 01-04 08:00 to 01-04 13:00");
    assert_eq!(
        case(&format!("{TWO_MACHINES}A/Bolt/20,,2027-06-01 09:00{DAYS}")).task("A/Bolt/20"),
        "Bench 06-01 09:00 to 06-01 10:00"
    );
}

#[test]
fn dates_add_hours_and_holidays_take_them_away() {
    let end = |rows: &str| {
        case(&format!("{ORDERS}A,Bolt,50\n[Routings] Product,Machine,Unit time (h)\nBolt,Lathe,1{DAYS}{rows}")).end()
    };
    assert_eq!(end(""), "01-12 10:00");
    assert_eq!(end("Lathe,2027-01-09,08:00,16:00"), "01-11 10:00");
    for range in [
        "2027-01-09 - 2027-01-10",
        "9.1.2027..10.1.2027",
        "from 9 Jan 2027 to 10 Jan 2027",
        "\"2027-01-09, 2027-01-10\"",
        "2027-01-09/2027-01-10",
    ] {
        assert_eq!(end(&format!("*,{range},08:00,16:00")), "01-10 10:00", "{range}");
    }
    assert_eq!(end("[Holidays] Date,To\n2027-01-05,\n2027-01-07,2027-01-08"), "01-15 10:00");
    assert_eq!(end("Lathe,2027-01-05,08:00,09:00\n[Holidays] Date\n2027-01-05"), "01-13 09:00");
}

#[test]
fn shifts_are_written_out_for_as_long_as_the_rules_make_a_plan() {
    let orders: String = (0..12).map(|order| format!("O{order},P{order},1\n")).collect();
    let shop = |columns: &str, cells: &dyn Fn(usize) -> String, rest: &str| {
        let routings: String = (0..12).map(|product| format!("P{product},{}\n", cells(product))).collect();
        case(&format!("{ORDERS}{orders}[Routings] Product,Machine,Unit time (h),{columns}\n{routings}{DAYS}{rest}"))
            .end()
    };
    assert_eq!(
        shop("Needs", &|at| format!("M{at},8,Ann"), "Ann,Mon,08:00,16:00\n[Resources] Resource,Count\nAnn,1"),
        "03-22 16:00"
    );
    assert_eq!(shop("Family", &|_| "M,0.5,".into(), "[Changeovers] Machine,From,To,Time (h)\nM,*,*,40"), "03-22 14:00");
    assert_eq!(shop("Wait", &|at| format!("M{at},1,100 d"), ""), "04-14 09:00");
    assert_eq!(shop("May pause", &|_| "M,9,no".into(), "*,Sat,06:00,16:00"), "03-27 15:00");
    assert_eq!(shop("Wait", &|at| format!("M{at},1,"), "[Holidays] Date,To\n2027-01-01,2027-05-31"), "06-01 09:00");
}

#[test]
fn what_no_plan_can_keep_is_refused_at_its_cell() {
    let oven = format!("{ORDERS}A,Tile,9\n[Routings] Product,Machine,Unit time (h),May pause\nTile,Oven,1,no{DAYS}");
    let cases: [(String, &[&str]); 12] = [
        (two_jobs("Needs", "3 Operator", "Operator,2"), &["Routings!E2", "3 of `Operator`", "more than 2"]),
        (two_jobs("Needs", "Opertor", "Operator,2"), &["Routings!E2", "did you mean `Operator`"]),
        (two_jobs("Needs", "Ann or Bob", "Ann,1\nBob,1"), &["Routings!E2", "a row of its own"]),
        (two_jobs("Needs", "Ann", "Ann,1") + DAYS + "Ann,Sat,08:00,16:00", &["Routings!E2", "never open"]),
        (format!("{BOOTH}Booth,drak,pale,5"), &["Changeovers!B2", "did you mean `dark`"]),
        (format!("{BOOTH}Booth,dark,pale,5\nBooth,Dark,pale,6"), &["Changeovers!D3", "row 2"]),
        (oven, &["Routings!D2", "9 h", "8 h"]),
        (format!("{TWO_MACHINES}A/Bolt/10,Bench"), &["Pins!B2", "`Quick`, `Old`"]),
        (format!("{TWO_MACHINES}A/Blot/10,Old"), &["Pins!A2", "A/Bolt/10"]),
        (format!("{TWO_MACHINES}A/Bolt/10,,2027-01-01 08:00"), &["Pins!C2", "--start"]),
        (format!("{TWO_MACHINES}A/Bolt/20,,2027-01-04 08:30"), &["Pins!C2", "A/Bolt/20"]),
        (
            format!("{TWO_MACHINES}A/Bolt/20,,2027-01-05 08:00\nB/Bolt/20,,2027-01-05 08:30"),
            &["Pins!C", "A/Bolt/20", "B/Bolt/20"],
        ),
    ];
    cases.iter().for_each(|(text, words)| assert_says(&refusal(text), words));
}

#[test]
fn a_workbook_with_its_own_use_for_a_new_name_opens_as_before() {
    let plain = format!("{ORDERS}A,Bolt,2\n[Routings] Product,Machine,Unit time (h)\nBolt,\"Saw, large\",1");
    let own = "[Orders] Order,Product,Quantity,Rank,Delivery date\nA,Bolt,2,gold,week 3
        [Routings] Product,Resource,Unit time (h),Needs,Load,Wait,Duration\nBolt,\"Saw, large\",1,gloves,heavy,4,9
        [Stock] Shelf,Count\n1,2\n[Machines] Serial,Bought\n7,1999\n[Pins] Operation,Diameter\nx,1\n[Calendar] Machine,Day,From,To\nAnn,soon,a,b";
    let shop = case(own);
    assert_eq!(shop.json(), case(&plain).json());
    assert_says(
        &shop.notes(),
        &[
            "Rank",
            "week 3",
            "Needs is not used",
            "heavy",
            "Wait has no unit",
            "`Duration`",
            "Stock!",
            "Machines!",
            "Pins!",
            "Calendar!",
        ],
    );
}

#[test]
fn the_template_shows_every_rule_with_no_note_at_any_date() {
    let (instance, explosion) = Workshop::example().explode(&sched_sheets::Period::new(START.start_of_day())).unwrap();
    let fields = [
        "unlimited",
        "changeovers",
        "initial_family",
        "changes",
        "tool",
        "wait",
        "transfer",
        "may_pause",
        "pin",
        "fixed_time",
        "load",
        "needs",
        "setup_only",
        "awaits",
    ];
    assert_says(&instance.to_json(), &fields);
    assert!(
        Workshop::example().notes().is_empty()
            && explosion.notes().is_empty()
            && Workshop::minimal_example().notes().is_empty()
    );
    let later = Workshop::example().not_before(jiff::civil::date(2031, 5, 1));
    assert_eq!(later.first_release().unwrap().to_string(), "2031-05-05T06:00:00");
    let moved = later.instance("2031-05-05T00:00".parse().unwrap(), None).unwrap();
    assert_eq!(moved.to_json().replace("2031-05-05", "2027-01-04"), instance.to_json());
}

#[test]
fn a_plain_workbook_carries_every_rule() {
    let instance = Workshop::example().instance(START.start_of_day(), None).unwrap();
    let book = Book::from_bytes(&instance_xlsx(&instance).unwrap()).unwrap();
    assert_eq!(
        Instance::from_json(&instance_json(&book, &Dialect::new()).unwrap()).unwrap().to_json(),
        instance.to_json()
    );
}
