//! Tables as other systems export them: either the right plan, or a question whose answer gives it.

use sched_sheets::Dialect;

use crate::case::{START, assert_says, case, refusal, try_case};

const DESKS: &str = "[Orders] Order,Product,Quantity\nA,Desk,10
    [Routings] Product,Machine,Unit time (min)\nPlank,Saw,1\nTop,Press,1\nLeg,Lathe,1\nDesk,Bench,1\n[BOM] ";
const DESK_PARTS: &str = "A/Plank 60, A/Top 20, A/Leg 40, A/Desk 10";

/// The dialect that the `choice`th `--column` in a message gives.
fn following(message: &str, choice: usize, header: &str) -> Dialect {
    let flag =
        message.split("--column '").nth(choice + 1).unwrap_or_else(|| panic!("{message}")).split('\'').next().unwrap();
    let (column, named) = flag.split_once('=').unwrap();
    Dialect::new().column(column, named.replace("HEADER", header))
}

#[test]
fn every_shape_of_a_bom_gives_the_same_tree() {
    let shapes = [
        "Parent,Part No,Qty per\nDesk,Top,2\nDesk,Leg,4\nTop,Plank,3",
        "Product,Component,Quantity\nDesk,Top,2\n,Leg,4\nTop,Plank,3\nTotal,,9",
        "Product,Component,Quantity\nDesk,,2\n,Top,4\n,Leg,8\nTop,,\n,Plank,3",
        "Product,Quantity,BoM Type,BoM Lines/Component,BoM Lines/Quantity\nDesk,1,Manufacture,Top,2\n,,,Leg,4\nTop,2,Manufacture,Plank,6",
        "product_tmpl_id,product_qty,bom_line_ids/product_id,bom_line_ids/product_qty\nDesk,3,Top,6\n,,Leg,12\nTop,1,Plank,3",
        "Product,Quantity,Component,Quantity\nDesk,5,Top,10\nDesk,5,Leg,20\nTop,1,Plank,3",
        "Product,Quantity,Component,Component qty\nDesk,5,Top,10\nDesk,5,Leg,20\nTop,1,Plank,3",
        "ID,Item,Quantity,Is Active,Is Default,ID (Items),Item Code (Items),Qty (Items)\nB1,Desk,1,0,0,a,Leg,3\nB2,Desk,1,1,0,b,Top,7\nB3,Desk,2,1,1,c,Top,4\n,,,,,d,Leg,8\nB4,Top,1,1,1,e,Plank,3",
        "Product,Revision,Status,Component,Quantity\nDesk,A,Obsolete,Leg,3\nDesk,B,Released,Top,2\nDesk,B,Released,Leg,4\nTop,A,Released,Plank,3",
        "ID,Product,Component,Quantity,Rev\n1,Desk,Top,2,A\n2,Desk,Leg,4,C\n3,Top,Plank,3,A",
        "Level,Item,Quantity\n0,Desk,\n1,Top,2\n2,Plank,3\n1,Leg,4",
        "Level,Part Number,Description,Qty\n1,Desk,x,1\n2,Top,x,2\n3,Plank,x,3\n2,Leg,x,4",
        "Level,Item,Quantity\n1,Desk,1\n1.1,Top,2\n1.1.1,Plank,3\n1.2,Leg,4",
        "Explosion level,Component number,Comp. Qty\n0,Desk,1\n.1,Top,2\n..2,Plank,3\n.1,Leg,4",
        "Item,Quantity\nDesk,1\n..Top,2\n....Plank,3\n..Leg,4",
        "Product,Level,Component,Quantity\nDesk,1,Top,2\nDesk,2,Plank,3\nDesk,1,Leg,4\nTop,1,Plank,3",
        "Level,Parent,Item,Quantity\n0,,Desk,1\n1,Desk,Top,2\n2,Top,Plank,3\n1,Desk,Leg,4",
        "Level,Item,Quantity,Active\n0,Desk,1\n1,Lid,1,no\n2,Plank,9\n1,Top,2\n2,Plank,3\n1,Leg,4\n0,Top,1\n1,Plank,3",
        "operation,item,quantity,type\nMake desk,Desk,2,end\nMake desk,Top,-4,start\nMake desk,Leg,-8,start\nMake top,Top,1,end\nMake top,Plank,-3,start",
        "MATNR,BMENG,IDNRK,MENGE\nDesk,10,Top,20\nDesk,10,Leg,40\nTop,1,Plank,3",
        "Product,Component,Quantity,UoM\nDesk,Top,2 pcs,\nDesk,Leg,4,Units\nTop,Plank,0.25,Dozens",
    ];
    for shape in shapes {
        assert_eq!(case(&format!("{DESKS}{shape}")).quantities(), DESK_PARTS, "{shape}");
    }
}

#[test]
fn an_assembly_that_is_listed_under_two_parents_counts_once() {
    let shop = case(&format!("{DESKS}Level,Item,Quantity\n0,Desk,1\n1,Top,1\n2,Plank,3\n1,Leg,1\n2,Top,1\n3,Plank,3"));
    assert_eq!(shop.quantities(), "A/Plank 30, A/Top 10, A/Plank#2 30, A/Top#2 10, A/Leg 10, A/Desk 10");
}

#[test]
fn a_bom_that_can_mean_two_things_is_a_question() {
    let cases: [(&str, &[&str]); 4] = [
        (
            "ID,Item,Item Code (Items),Qty (Items)\nB1,Desk,Top,1\n,,Leg,3\nB2,Desk,Top,2\n,,Leg,4",
            &["BOM!A4", "`B1` and `B2`"],
        ),
        ("Level,Item,Quantity\n1,Top,2\n2,Plank,3\n1,Leg,4", &["BOM!B4", "level 0"]),
        ("Level,Item,Quantity\n0,Desk,1\n2,Plank,3", &["BOM!A3", "level 1"]),
        ("Level,Item,Quantity\n0,Desk,1\n1,Top,2\n2,Plank,6\n0,Top,1\n1,Plank,3", &["BOM!B6", "row 4"]),
    ];
    cases.iter().for_each(|(bom, words)| assert_says(&refusal(&format!("{DESKS}{bom}")), words));
}

#[test]
fn the_advice_on_an_unknown_bom_leads_to_its_lines_quantities() {
    let text = format!("{DESKS}Product,Quantity,Goes in,Qty going in\nDesk,2,Top,4\n,,Leg,8\nTop,1,Plank,3");
    let first = refusal(&text);
    assert_says(&first, &["no column Component", "`Goes in`"]);
    let named = following(&first, 0, "Goes in");
    let second = try_case(&text, &named).err().unwrap().to_string();
    assert_says(&second, &["--column 'BOM.Quantity=Qty going in'"]);
    assert_eq!(try_case(&text, &named.column("BOM.Quantity", "Qty going in")).unwrap().quantities(), DESK_PARTS);
}

fn bolts(quantity: &str, header: &str, cells: &str) -> String {
    format!(
        "[Orders] Order,Product,Quantity\nA,Bolt,{quantity}\n[Routings] Product,Machine,{header}\nBolt,Lathe,{cells}"
    )
}

#[test]
fn rates_and_times_for_many_units_are_exact() {
    let ways = [
        ("Unit time (pcs/h)", "700"),
        ("Pieces per hour", "700"),
        ("Rate (Stk/Std)", "700"),
        ("Unit time", "700 pcs/h"),
        ("Unit time (min)", "700/h"),
        ("Unit time (min/700)", "60"),
        ("Hours per 1400 pcs", "2"),
        ("Run time per 700 (min)", "60"),
        ("Unit time (pcs/h)", "30 min per 350"),
        ("Unit time (min),Base quantity", "60,700"),
        ("BMSCH,VGW02,VGE02", "700,1,H"),
        ("Run time,Unit,Base qty", "60,MIN,700"),
        ("Unit time (h/batch)", "2"),
        ("Fixed time (h)", "2"),
        ("duration,duration per unit", "01:36:40,00:00:01"),
    ];
    for (header, cells) in ways {
        assert_eq!(case(&bolts("1400", header, cells)).end(), "01-04 10:00", "{header}");
    }
}

#[test]
fn no_advice_on_a_time_turns_a_rate_into_hours() {
    let hours = Dialect::new().duration_unit(sched_core::TimeUnit::Hours);
    assert_eq!(try_case(&bolts("60", "Unit time (pcs/h)", "30"), &hours).unwrap().end(), "01-04 10:00");
    for header in
        ["Unit time (pcs/shift)", "Unit time (pcs/day)", "Unit time (1/100 h)", "Setup (min/100),Unit time (min)"]
    {
        let text = bolts("60", header, if header.contains(',') { "30,1" } else { "30" });
        assert!(!refusal(&text).contains("--duration-unit") && try_case(&text, &hours).is_err(), "{header}");
    }
    let text = bolts("60", "Output", "30");
    let named = following(&refusal(&text), 0, "Output");
    assert_says(
        &try_case(&text, &named.duration_unit(sched_core::TimeUnit::Hours)).err().unwrap().to_string(),
        &["(pcs/h)"],
    );
    assert_eq!(try_case(&text, &following(&refusal(&text), 0, "Output (pcs/h)")).unwrap().end(), "01-04 10:00");
    let text = bolts("60", "Unit tiem (pcs/h)", "30");
    assert_eq!(try_case(&text, &following(&refusal(&text), 0, "")).unwrap().end(), "01-04 10:00");
}

#[test]
fn other_systems_and_languages_read_like_our_own() {
    let ours = case(
        "[Orders] Order,Product,Quantity,Due\nA,Desk,10,2027-01-08\n[BOM] Product,Component,Quantity\nDesk,Leg,4
        [Routings] Product,Step,Machine,Setup (min),Unit time (min)\nLeg,10,Lathe,5,1\nDesk,10,Bench,5,2\n[Shifts] Machine,Days,From,To\n*,Mon-Thu,07:30,16:00",
    );
    let systems = [
        [
            "Sales orders] Sales Order,Part No,Order Qty,Delivery Date",
            "Bill of Material] Parent,Part No,Qty per",
            "Operations] Part No,Op No,Work Centre,Set-up (min),Run time (min)",
            "Working hours] Workstation,Weekdays,Start time,End time\n*,Mon-Thu,7.5,16",
        ],
        [
            "Sales Order (sale.order)] Order Reference,Order Lines/Product,Order Lines/Quantity,commitment_date",
            "mrp.bom] Product,BoM Lines/Component,BoM Lines/Quantity",
            "Work Center Usage (mrp.routing.workcenter)] Bill of Material,Sequence,Work Center,time_start,Manual Duration",
            "Shifts] Resource,Day of Week,Work from,Work to\n*,Mon-Thu,0730,1600",
        ],
        [
            "Work Order 2027-01-04] name,production_item,qty,expected_delivery_date",
            "BOM] Item,Item Code (Items),Qty (Items)",
            "BOM Operation] Item,Sequence ID (Operations),Workstation (Operations),setup_minutes,time_in_mins",
            "Shifts] Machine,Days,From,Hours\n*,Mon-Thu,7:30,8.5",
        ],
        [
            "AFKO] AUFNR,MATNR,GAMNG,GLTRP",
            "STPO] MATNR,IDNRK,MENGE",
            "PLPO] MATNR,VORNR,ARBPL,VGW01 (min),VGW02 (min)",
            "Shifts] ARBPL,Days,From,To\n*,Mon-Thu,073000,160000",
        ],
        [
            "Aufträge] Auftrag,Artikel,Menge,Liefertermin",
            "Stückliste] Baugruppe,Komponente,Menge",
            "Arbeitspläne] Artikel,Vorgang,Arbeitsplatz,Rüstzeit (Min.),Stückzeit (Minuten)",
            "Schichten] Maschine,Tage,Von,Bis\n*,Mo-Do,7.30,16 Uhr",
        ],
        [
            "Commandes] Commande,Article,Quantité,Date de livraison",
            "Nomenclature] Produit,Composant,Qté",
            "Gammes] Article,Opération,Poste de travail,Temps de réglage (mn),Temps unitaire (min)",
            "Horaires] Poste,Jours,Début,Fin\n*,lundi au jeudi,7h30,16h",
        ],
        [
            "Pedidos] Pedido,Producto,Cantidad,Fecha de entrega",
            "Lista de materiales] Producto,Componente,Cantidad",
            "Rutas] Producto,Operación,Máquina,Preparación (minutos),Tiempo unitario (min)",
            "Turnos] Máquina,Días,Desde,Hasta\n*,de lunes a jueves,7:30,16",
        ],
    ];
    for [orders, bom, routings, shifts] in systems {
        let shop = case(&format!(
            "[{orders}\nA,Desk,10,2027-01-08\n[{bom}\nDesk,Leg,4\n[{routings}\nLeg,10,Lathe,5,1\nDesk,10,Bench,5,2\n[{shifts}"
        ));
        assert_eq!((shop.json(), shop.notes()), (ours.json(), String::new()), "{orders}");
    }
}

#[test]
fn named_operations_run_in_their_sequence() {
    let shop = case(
        "[Orders] Order,Product,Quantity\nA,Cap,1
        [Routings] Product,Operation,Sequence,Machine,Unit time (h)\nCap,Sew,30,M,1\n,Check,20,Q,1\n,Cut,10,K,1\n,Check,40,Q,1",
    );
    assert_eq!(shop.quantities(), "A/Cap/Cut 1, A/Cap/Check 1, A/Cap/Sew 1, A/Cap/Check 40 1");
}

const BOLT: &str = "\n[Routings] Product,Machine,Unit time (h)\nBolt,Lathe,1\nDisc,Lathe,1";

#[test]
fn two_headers_for_one_column_are_a_question_that_a_flag_settles() {
    let text = format!("[Orders] Job,Part No,Order Qty,Open Qty\nA,Bolt,9,4{BOLT}");
    let asked = refusal(&text);
    assert_eq!(
        [0, 1].map(|choice| try_case(&text, &following(&asked, choice, "")).unwrap().quantities()),
        ["A/Bolt 9", "A/Bolt 4"]
    );
    let text = format!("[Orders] Order,Product,Quantity,Ship date,Delivery date\nA,Bolt,1,2027-01-03,2027-01-09{BOLT}");
    assert_eq!(try_case(&text, &following(&case(&text).notes(), 0, "")).unwrap().late_orders(), 1);
    for (dialect, words) in [
        (Dialect::new().column("Order.Dew", "x"), ["--column", "`Due`"]),
        (Dialect::new().column("Orders.Due", "x"), ["no column `x`", "`Ship date`"]),
        (Dialect::new().sheet("BOM", "x"), ["--sheet", "`Routings`"]),
    ] {
        assert_says(&try_case(&text, &dialect).err().unwrap().to_string(), &words);
    }
    assert_eq!(
        try_case(
            &text.replace("[Orders", "[Backlog"),
            &Dialect::new().sheet("orders", "backlog").column("Orders.Due", "Ship date")
        )
        .unwrap()
        .quantities(),
        "A/Bolt 1"
    );
}

#[test]
fn an_order_may_have_several_lines_and_keeps_their_names_when_one_closes() {
    let orders = |first: &str| {
        format!(
            "[Orders] Order,Product,Quantity,Due,Status\nS7,Bolt,1,2027-01-06,{first}\nS7,Disc,1,2027-01-04 09:00,\nS7,Bolt,2,2027-01-08,{BOLT}"
        )
    };
    let shop = case(&orders("Open"));
    assert_eq!(
        (shop.quantities(), shop.late_orders(), shop.notes()),
        ("S7/Bolt 1, S7/Disc 1, S7/Bolt#2 2".into(), 0, String::new())
    );
    for closed in ["Cancelled", "storniert", "REL CNF TECO", "Terminé"] {
        assert_eq!(case(&orders(closed)).quantities(), "S7/Disc 1, S7/Bolt#2 2");
    }
    assert_says(&case(&orders("Not completed")).notes(), &["`Not completed` are planned"]);
    let continued = case(&format!(
        "[Orders] Order,Status,Due,Product,Quantity\nA,Cancelled,,Bolt,1\n,,,Disc,1\nB,Open,2027-01-03,Bolt,2\n,,,Disc,3{BOLT}"
    ));
    assert_eq!((continued.quantities(), continued.late_orders()), ("B/Bolt 2, B/Disc 3".into(), 2));
}

#[test]
fn totals_and_remarks_are_left_out_but_a_half_typed_row_is_not() {
    for below in [
        "Total,,6",
        ",,6",
        ",Summe,6",
        "Grand total:,,6\n\nPrinted by Ann",
        "Note: prices exclude tax, see terms",
        "\nExported on Monday,page 1",
    ] {
        let shop =
            case(&format!("[Orders] Order,Product,Quantity\nOpen (2),,6\nA,Bolt,1\nTotal,Disc,5\n{below}{BOLT}"));
        assert_eq!(shop.quantities(), "A/Bolt 1, Total/Disc 5", "{below}");
        assert_says(&shop.notes(), &["left out"]);
    }
    for below in ["B", "B,Bolt", "\nB,,4"] {
        assert_says(&refusal(&format!("[Orders] Order,Product,Quantity\nA,Bolt,1\n{below}{BOLT}")), &["is empty"]);
    }
}

#[test]
fn a_quantity_with_decimals_is_one_batch_timed_in_proportion() {
    assert_eq!(case(&bolts("2.5", "Unit time (min)", "8")).end(), "01-04 08:20");
    assert_eq!(case(&bolts("20.5 kg", "Unit time (min),Load", "30,10")).end(), "01-04 09:30");
    let glue = |rows: &str| {
        case(&format!(
            "[Orders] Order,Product,Quantity\nA,Disc,10\n[BOM] Product,Component,Quantity,Unit\n{rows}{BOLT}"
        ))
    };
    assert_eq!(glue("Disc,Bolt,0.05,kg").task("A/Bolt"), "Lathe 01-04 08:00 to 01-04 08:30");
    assert_eq!(
        glue("Disc,Bolt,50,g\n[Stock] Item,Quantity,Unit\nBolt,0.25,kg").task("A/Bolt"),
        "Lathe 01-04 08:00 to 01-04 08:15"
    );
    assert_says(&glue("Disc,Bolt,0.05,").notes(), &["0.5 of `Bolt`", "rounded up to 1"]);
}

#[test]
fn a_cell_lists_machines_only_if_each_is_named_elsewhere() {
    let machines = |cell: &str, rest: &str| {
        let shop = case(&format!(
            "[Orders] Order,Product,Quantity\nA,Bolt,1\n[Routings] Product,Machine,Unit time (h)\nBolt,\"{cell}\",1\nDisc,D1,1\n{rest}"
        ));
        shop.json()["operations"][0]["modes"].as_array().unwrap().len()
    };
    for cell in ["D1, D2", "D1;d2", "D1 / D2", "D1 or D2"] {
        assert_eq!(
            [machines(cell, "Disc,D2,1"), machines(cell, "[Machines] Machine\nD2"), machines(cell, "")],
            [2, 2, 1],
            "{cell}"
        );
    }
}

#[test]
fn rank_one_is_the_most_urgent_and_9999_is_never_late() {
    let shop = case(&format!(
        "[Orders] Order,Product,Quantity,Due,Rank\nA,Bolt,1,2027-01-04 09:00,\nB,Bolt,1,2027-01-04 09:00,5\nC,Bolt,1,2027-01-04 09:00,1\nD,Bolt,1,31.12.9999,2{BOLT}"
    ));
    assert_eq!(
        ["C/Bolt", "B/Bolt"].map(|id| shop.task(id)),
        ["Lathe 01-04 08:00 to 01-04 09:00", "Lathe 01-04 09:00 to 01-04 10:00"]
    );
    assert_eq!(shop.late_orders(), 2);
}

#[test]
fn an_accent_is_the_same_in_either_unicode_form() {
    let shop = case(
        "[Orders] Order,Product,Quantity\nA,Tu\u{308}r,1\nB,Disc,1\n[Routings] Product,Machine,Unit time (h)\nT\u{fc}r,Fr\u{e4}se,1\nDisc,Fra\u{308}se,1",
    );
    assert_eq!((shop.end(), shop.notes()), ("01-04 10:00".into(), String::new()));
}

#[test]
fn whatever_is_in_doubt_is_noted() {
    let shop = case(
        "[Orders] Order,Product,Quantity,Release,Due,Priority,Customer,# mine\nA,Desk,2,2027-01-04,2027-01-08,0,Ann,x\nA,Desk,2,2027-01-04,2027-01-08,1
        [BOM] Product,Component,Quantity\nDesk,Leg,2\nDesk,Leg,2\nOffice set 4,Leg,1
        [Routings] Product,Step,Operation,Machine,Setup (min),Unit time (min),Humidity\nLeg,10,Turn,Lahte,1,1,40\nLeg,20,Sand,Lathe,1,1,,stray\nDesk,10,Glue,Lathe,1,1\nDesk,10,Screw,Bench,1,1
        [Shifts] Machine,Days,From,To\n*,Mon-Fri,8,16\nBench,Sat,8,16\n[Downtime]\n[Forecast] Month\n1\n[# Mine] x",
    );
    insta::assert_snapshot!(shop.notes());
}

#[test]
fn an_overview_shows_the_columns_a_tree_and_the_load() {
    let shop = case(
        "[Aufträge] Auftrag,Artikel,Menge,Termin\nA,Leg,60,2027-01-05\nB,Desk,10,9999-12-31\n[BOM] Level,Item,Qty\n0,Desk,1\n1,Leg,4\n1,Glue,0.02 kg
        [Routings] Item,Op No,Work Centre,Rate (pcs/h),Needs\nLeg,10,Lathe,10,\nDesk,10,Bench,2,Ann\nDesk,10,Lathe,1,Ann
        [Resources] Resource,Count\nAnn,1\n[Stock] Item,Quantity\nLeg,70\n[Shifts] Machine,Days,From,To\n*,Mon-Fri,8,16",
    );
    insta::assert_snapshot!(shop.shown(&shop.workshop.overview(START, Some("b")).unwrap()));
    assert_says(&shop.workshop.overview(START, Some("C")).unwrap_err().to_string(), &["--order", "`C`"]);
}
