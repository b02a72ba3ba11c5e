use std::io::Write;

use rust_xlsxwriter::{Format, Formula, Workbook};
use sched_assembly_tree::{Problem, TimeUnit};
use sched_sheets::{Book, DateOrder, DecimalMark, Dialect, Workshop};

use crate::{GATES, edited, instance, read, read_bytes};

fn json(workshop: &Workshop) -> String {
    instance(workshop).to_json()
}

fn clean() -> String {
    json(&read(&GATES).unwrap())
}

#[test]
fn every_encoding_and_delimiter_reads_like_the_clean_file() {
    let forms: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{}", text.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| text.replace(',', ";").replace('.', ",").into(),
        |text| format!("sep=;\n{}", text.replace(',', ";")).into(),
        |text| format!("Plan for March, week 11\n\n,,\n{}", text.replace('\n', "\n\n")).into(),
        |text| {
            text.lines()
                .map(|line| format!("x, {} \n", line.rsplit(',').collect::<Vec<_>>().join(" , ")))
                .collect::<String>()
                .into()
        },
    ];
    for (index, form) in forms.into_iter().enumerate() {
        let sheets = GATES.map(|(name, text)| (format!("shop - {} ", name.to_uppercase()), form(text)));
        assert_eq!(json(&read_bytes(sheets, &Dialect::new()).unwrap()), clean(), "form {index}");
    }
}

#[test]
fn other_spellings_read_like_the_clean_file() {
    let edits: [&[(&str, &str)]; 6] = [
        &[
            ("Order,Product,Quantity,Release,Due", " ORDER ,product,Qty,Release date,due_date"),
            ("Setup (min)", "setup_minutes"),
        ],
        &[("1001,Gate,4", "1001.0,gate,4.0"), ("Welder,2027", "WELDER\u{a0},2027")],
        &[
            ("2027-03-15 08:00", "3/15/2027 8:00 AM"),
            ("2027-03-16 09:30", "46462.395833"),
            (",2027-03-15,", ",15-Mar-27,"),
        ],
        &[("Säge,12,1.5", "Säge,0:12:00,90 s"), ("Painter,0,7.5", "Painter,,\"0,125 h\"")],
        &[("Mon-Fri,08:00,12:00", "Monday to Friday,8,0.5"), ("16:00", "4 pm")],
        &[(
            "Gate,20,Welder,30,15\nGate,100,Painter,0,7.5",
            "Gate,20,Welder,30,15\nProduct,Step,Machine,Setup (min),Unit time (min)\nGate,100,Painter,0,7.5",
        )],
    ];
    for edits in edits {
        assert_eq!(json(&edited(edits, &Dialect::new()).unwrap()), clean(), "{edits:?}");
    }
}

#[test]
fn an_ambiguity_names_the_flag_that_settles_it() {
    let cases = [
        (
            ("2027-03-16 09:30", "03/04/2027"),
            "--date-order",
            Dialect::new().date_order(DateOrder::MonthFirst),
            "2027-03-04",
        ),
        (
            ("Fence,10,2027", "Fence,\"1,234\",2027"),
            "--decimal",
            Dialect::new().decimal_mark(DecimalMark::Point),
            "Fence,1234,2027",
        ),
        (("Setup (min)", "Setup"), "--duration-unit", Dialect::new().duration_unit(TimeUnit::Hours), "Setup (h)"),
    ];
    for (edit, flag, dialect, meant) in cases {
        let error = edited(&[edit], &Dialect::new()).unwrap_err();
        assert!(matches!(error.faults(), [only] if only.remedy.contains(flag)), "{error}");
        assert_eq!(
            json(&edited(&[edit], &dialect).unwrap()),
            json(&edited(&[(edit.0, meant)], &Dialect::new()).unwrap())
        );
    }
}

#[test]
fn our_own_workbook_reads_back_whole() {
    for workshop in [read(&GATES).unwrap(), Workshop::example()] {
        let again = Workshop::read(&Book::from_bytes(&workshop.to_xlsx().unwrap()).unwrap(), &Dialect::new()).unwrap();
        assert_eq!((json(&again), again.notes()), (json(&workshop), &[][..]));
    }
}

fn one_order(quantity: &str) -> String {
    let orders = format!("Order,Product,Quantity,Release\n7,007,{quantity},2027-01-04 06:00");
    json(&read(&[("Orders", &orders), ("Routings", "Product,Machine,Unit time\n007,12,90 min")]).unwrap())
}

#[test]
fn number_ids_date_cells_time_cells_and_formulas_are_read_from_xlsx() {
    let mut workbook = Workbook::new();
    let orders = workbook.add_worksheet().set_name(" orders").unwrap();
    orders.write_row(2, 1, ["Order", "Product", "Quantity", "Release"]).unwrap().write_row(3, 1, [7, 7]).unwrap();
    orders.write(3, 3, Formula::new("=2*3").set_result("6")).unwrap().write(1_000_000, 16_000, "stray").unwrap();
    orders.write_with_format(3, 4, 46391.25, &Format::new().set_num_format("d/m/yy h:mm")).unwrap();
    let routings = workbook.add_worksheet().set_name("Routings").unwrap();
    routings
        .write_row(0, 0, ["Product", "Machine", "Unit time"])
        .unwrap()
        .write(1, 0, "007")
        .unwrap()
        .write(1, 1, 12)
        .unwrap();
    routings.write_with_format(1, 2, 0.0625, &Format::new().set_num_format("h:mm:ss")).unwrap();
    let book = Book::from_bytes(&workbook.save_to_buffer().unwrap()).unwrap();
    assert_eq!(json(&Workshop::read(&book, &Dialect::new()).unwrap()), one_order("6"));
}

#[test]
fn a_merged_cell_counts_for_each_of_its_rows() {
    let mut workbook = Workbook::new();
    let orders = workbook.add_worksheet().set_name("Orders").unwrap();
    orders
        .write_row_matrix(0, 0, [["Order", "Product", "Quantity", "Due"], ["1", "A", "1", ""], ["2", "A", "1", ""]])
        .unwrap();
    orders.merge_range(1, 3, 2, 3, "2027-01-05", &Format::new()).unwrap();
    let routings = workbook.add_worksheet().set_name("Routings").unwrap();
    routings.write_row_matrix(0, 0, [["Product", "Machine", "Unit time"], ["A", "M", "1 h"]]).unwrap();
    let workshop =
        Workshop::read(&Book::from_bytes(&workbook.save_to_buffer().unwrap()).unwrap(), &Dialect::new()).unwrap();
    let json = workshop.instance("2027-01-05T00:00".parse().unwrap(), None).unwrap().to_json();
    assert_eq!(json.matches("\"due\": 86400").count(), 2);
}

pub(crate) fn ods(tables: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
    );
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn the_same_cells_are_read_from_ods() {
    let cell = |text: &str| match text.split_once('=') {
        Some((kind, value)) => format!(r#"<table:table-cell office:value-type="x" office:{kind}="{value}"/>"#),
        None => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    let table = |name: &str, rows: [&str; 2]| {
        let rows = rows
            .map(|row| format!("<table:table-row>{}</table:table-row>", row.split(',').map(cell).collect::<String>()));
        format!(r#"<table:table table:name="{name}">{}</table:table>"#, rows.concat())
    };
    let orders =
        table("Orders", ["Order,Product,Quantity,Release", "value=7,007,value=2,date-value=2027-01-04T06:00:00"]);
    let routings = table("Routings", ["Product,Machine,Unit time", "007,value=12,time-value=PT01H30M00S"]);
    let book = Book::from_bytes(&ods(&(orders + &routings))).unwrap();
    assert_eq!(json(&Workshop::read(&book, &Dialect::new()).unwrap()), one_order("2"));
}

#[test]
fn the_same_cells_are_read_from_xls_and_xlsb_and_a_hidden_row_is_noted() {
    for bytes in [&include_bytes!("saved/one-order.xls")[..], include_bytes!("saved/one-order.xlsb")] {
        let workshop = Workshop::read(&Book::from_bytes(bytes).unwrap(), &Dialect::new()).unwrap();
        assert_eq!(json(&workshop), one_order("2"));
        assert!(workshop.notes()[0].contains("1 hidden row"), "{:?}", workshop.notes());
    }
}

/// A workbook with one order, whose Due is this number in a cell of this format.
fn due(number: f64, format: &str, is_1904: bool) -> Workshop {
    let mut workbook = Workbook::new();
    let orders = workbook.add_worksheet().set_name("Orders").unwrap();
    orders
        .write_row_matrix(0, 0, [["Order", "Product", "Quantity", "Due", "Release"], ["1", "A", "1", "", "2027-01-04"]])
        .unwrap();
    orders.write_with_format(1, 3, number, &Format::new().set_num_format(format)).unwrap();
    let routings = workbook.add_worksheet().set_name("Routings").unwrap();
    routings.write_row_matrix(0, 0, [["Product", "Machine", "Unit time"], ["A", "M", "1 h"]]).unwrap();
    let mut saved = zip::ZipArchive::new(std::io::Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let mut edited = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for index in 0..saved.len() {
        let entry = saved.by_index(index).unwrap();
        edited.start_file(entry.name().unwrap(), zip::write::SimpleFileOptions::default()).unwrap();
        let epoch = format!("<workbookPr date1904=\"{}\" ", u8::from(is_1904));
        edited.write_all(std::io::read_to_string(entry).unwrap().replace("<workbookPr ", &epoch).as_bytes()).unwrap();
    }
    Workshop::read(&Book::from_bytes(&edited.finish().unwrap().into_inner()).unwrap(), &Dialect::new()).unwrap()
}

#[test]
fn a_serial_number_counts_from_its_workbook_s_epoch_and_odd_years_are_no_dates() {
    assert_eq!(json(&due(44_933.5, "General", true)), json(&due(46_395.5, "yyyy-mm-dd hh:mm", false)));
    assert!(!json(&due(2_958_465.0, "yyyy-mm-dd", false)).contains("due"));
    assert!(due(2027.0, "yyyy-mm-dd", false).notes()[0].contains("19 July 1905"));
}
