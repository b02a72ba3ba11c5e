//! `sched` schedules for spreadsheets.
//!
//! ```
//! use sched_core::{Clock, Task};
//!
//! let csv = sched_sheets::tasks_csv(&[Task::new("=legs", "saw", 0, 2.5)], Clock::default());
//! assert_eq!(csv, "id,machine,start,end,setup,quantity\n'=legs,saw,0,2.5,0,1\n");
//! ```

use sched_core::{Clock, Task};

/// A spreadsheet runs a cell that starts with one of these as a formula, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

fn as_text(text: &str) -> String {
    if text.trim_start_matches(' ').starts_with(FORMULA_STARTS) { format!("'{text}") } else { text.to_owned() }
}

/// The tasks as CSV, a row for each. Where the clock has dates, two more columns give them.
pub fn tasks_csv(tasks: &[Task], clock: Clock) -> String {
    let (has_fixtures, has_dates) = (tasks.iter().any(|task| task.fixture_copy.is_some()), clock.start().is_some());
    let mut header = vec!["id", "machine", "start", "end", "setup", "quantity"];
    header.extend(has_fixtures.then_some("fixture_copy"));
    header.extend(["start_date", "end_date"].into_iter().filter(|_| has_dates));
    let rows = tasks.iter().map(|task| {
        let mut row = vec![as_text(&task.id), as_text(&task.machine)];
        row.extend([task.start, task.end, task.setup].map(|time| time.to_string()));
        row.push(task.quantity.to_string());
        row.extend(has_fixtures.then(|| task.fixture_copy.map(|copy| copy.to_string()).unwrap_or_default()));
        let date =
            |time| clock.date(time).map(|date| date.strftime("%Y-%m-%d %H:%M:%S").to_string()).unwrap_or_default();
        row.extend([task.start, task.end].into_iter().filter(|_| has_dates).map(date));
        row
    });
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(header.into_iter().map(str::to_owned).collect()).chain(rows) {
        writer.write_record(row).expect("rows of one length can be written to memory");
    }
    let text = String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned();
    // Without a byte-order mark, Excel reads other letters in the machine's code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}
