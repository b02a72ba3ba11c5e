//! What a planner can change, and the rows of the workbook that say it.

use jiff::civil::{Date, DateTime, Time};
use sched::Edit;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Change {
    Pin {
        operation: String,
        machine: String,
        start: Option<DateTime>,
    },
    Unpin {
        operation: String,
    },
    /// Of a machine, or of people or tools.
    Breakdown {
        machine: String,
        from: DateTime,
        to: DateTime,
        reason: Option<String>,
    },
    Overtime {
        machines: Vec<String>,
        day: Date,
        from: Time,
        to: Time,
    },
    NewOrder {
        order: String,
        product: String,
        quantity: f64,
        due: Date,
        priority: f64,
    },
    /// `None` leaves that as it is.
    Order {
        order: String,
        due: Option<Date>,
        priority: Option<f64>,
    },
    Progress {
        operation: String,
        machine: Option<String>,
        start: DateTime,
        end: Option<DateTime>,
        done: Option<u64>,
    },
    /// The moment of replanning. It has no row, since the plan's file keeps it.
    Now {
        now: Option<DateTime>,
    },
}

fn typed(moment: &DateTime) -> String {
    moment.strftime("%F %T").to_string()
}

pub(crate) fn shown(moment: &DateTime) -> String {
    moment.strftime("%a %-d %b %H:%M").to_string()
}

fn with_any(edit: Edit, column: &str, text: Option<impl ToString>) -> Edit {
    text.into_iter().fold(edit, |edit, text| edit.with(column, text))
}

impl Change {
    pub(crate) fn edits(&self) -> Vec<Edit> {
        let replacing = |sheet: &str, operation: &str, fill: &dyn Fn(Edit) -> Edit| {
            vec![Edit::remove(sheet, "Operation", operation), fill(Edit::add(sheet).with("Operation", operation))]
        };
        match self {
            Self::Pin { operation, machine, start } => replacing("Pins", operation, &|row| {
                with_any(row.with("Machine", machine), "Start", start.as_ref().map(typed))
            }),
            Self::Unpin { operation } => vec![Edit::remove("Pins", "Operation", operation)],
            Self::Breakdown { machine, from, to, reason } => {
                let row =
                    Edit::add("Downtime").with("Machine", machine).with("From", typed(from)).with("To", typed(to));
                vec![with_any(row, "Reason", reason.as_ref())]
            }
            Self::Overtime { machines, day, from, to } => {
                let row = Edit::add("Shifts").with("Days", day).with("From", from).with("To", to);
                machines.iter().map(|machine| row.clone().with("Machine", machine)).collect()
            }
            Self::NewOrder { order, product, quantity, due, priority } => {
                let row = Edit::add("Orders").with("Order", order).with("Product", product).with("Quantity", quantity);
                vec![row.with("Due", due).with("Priority", priority)]
            }
            Self::Order { order, due, priority } => {
                vec![with_any(with_any(Edit::update("Orders", "Order", order), "Due", *due), "Priority", *priority)]
            }
            Self::Progress { operation, machine, start, end, done } => replacing("Progress", operation, &|row| {
                let row = with_any(row.with("Start", typed(start)), "End", end.as_ref().map(typed));
                with_any(with_any(row, "Machine", machine.as_ref()), "Done", *done)
            }),
            Self::Now { .. } => Vec::new(),
        }
    }

    pub(crate) fn describe(&self) -> String {
        let day = |day: &Date| day.strftime("%a %-d %b").to_string();
        match self {
            Self::Pin { operation, machine, start } => {
                let start = start.as_ref().map(|start| format!(", {}", shown(start)));
                format!("{operation} pinned to {machine}{}", start.unwrap_or_default())
            }
            Self::Unpin { operation } => format!("{operation} no longer pinned"),
            Self::Breakdown { machine, from, to, .. } => {
                format!("{machine} down from {} to {}", shown(from), shown(to))
            }
            Self::Overtime { machines, day: date, from, to } => {
                let [from, to] = [from, to].map(|time| time.strftime("%H:%M").to_string());
                format!("Overtime on {}, {from} to {to}: {}", day(date), machines.join(", "))
            }
            Self::NewOrder { order, product, quantity, due, .. } => {
                format!("New order {order}: {quantity} {product}, due {}", day(due))
            }
            Self::Order { order, due, priority } => {
                let parts =
                    [due.map(|due| format!("due {}", day(&due))), priority.map(|own| format!("priority {own}"))];
                format!("{order}: {}", Vec::from_iter(parts.into_iter().flatten()).join(", "))
            }
            Self::Progress { operation, end: Some(end), .. } => format!("{operation} ended {}", shown(end)),
            Self::Progress { operation, start, .. } => format!("{operation} running since {}", shown(start)),
            Self::Now { now: Some(now) } => format!("It is now {}", shown(now)),
            Self::Now { now: None } => "Nothing has started".into(),
        }
    }
}
