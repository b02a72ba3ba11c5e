//! Gantt charts of `sched` schedules, as SVG and as one self-contained HTML page.
//!
//! ```
//! use sched_assembly_tree::{Instance, Options, Problem};
//!
//! let instance = Instance::example();
//! let schedule = instance.solve(&Options::new().iterations(100))?;
//! assert!(sched_report::svg(&instance.chart(schedule.tasks()), "Mill tube").starts_with("<svg"));
//! assert!(sched_report::html(&instance, &schedule, "Mill tube").contains("800/B"));
//! # Ok::<(), sched_core::SolveError>(())
//! ```

mod axis;
mod dues;
mod folds;
mod html;
mod layout;
mod legend;
mod page_data;
mod palette;
#[doc(hidden)]
pub mod parts;
mod report;
mod summary;
mod svg;
mod tables;

pub use html::{dispatch_html, html, html_with_tables};
pub use report::Report;
pub use summary::{objective_lines, orders_line, summary};
pub use svg::svg;
pub use tables::{Load, front_table, loads, utilisation_table};

/// Makes text safe inside an element or a quoted attribute of HTML or XML.
pub fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\'' => safe += "&#39;",
            '\n' | '\t' => safe.push(character),
            // XML cannot hold these, even escaped.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(character),
        }
    }
    safe
}
