//! The nested JSON of Maghiar et al.: a node for each operation, whose children must end first.

use std::collections::BTreeMap;
use std::fmt;

use jiff::civil::DateTime;
use sched_core::toolkit::json;
use sched_core::{Decimal, InputError, TimeUnit};
use serde::{Deserialize, Deserializer, de};

use crate::{Builder, Machine, Operation};

/// Each level opens two brackets, and costs the parser about a kilobyte of stack.
const MOST_LEVELS: usize = 100_000;

/// A number in the published files, and text in some written by hand. Numbers sort by value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Id {
    Number(i64),
    Text(String),
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl de::Visitor<'_> for Visitor {
            type Value = Id;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a whole number or a string")
            }

            fn visit_i64<E>(self, number: i64) -> Result<Id, E> {
                Ok(Id::Number(number))
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Id, E> {
                self.visit_str(&number.to_string())
            }

            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Id, E> {
                self.visit_str(&number.to_string())
            }

            fn visit_str<E>(self, text: &str) -> Result<Id, E> {
                let number = text.parse().ok().filter(|number: &i64| number.to_string() == text);
                Ok(number.map_or_else(|| Id::Text(text.to_owned()), Id::Number))
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

#[derive(Deserialize)]
struct Node {
    operationid: Id,
    productid: Id,
    #[serde(deserialize_with = "json::count")]
    quantity: u64,
    machines: Vec<NodeMachine>,
    #[serde(default, deserialize_with = "json::or_default")]
    children: Vec<Node>,
    start_date: Option<String>,
    delivery_date: Option<String>,
    #[serde(default, deserialize_with = "json::or_default")]
    metainfo: MetaInfo,
}

/// The derived drop would recurse as deep as the tree.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children);
        while let Some(mut node) = pending.pop() {
            pending.append(&mut node.children);
        }
    }
}

#[derive(Deserialize)]
struct NodeMachine {
    id: Id,
    setup_time: Decimal,
    execution_time: Decimal,
}

#[derive(Default, Deserialize)]
struct MetaInfo {
    #[serde(default, deserialize_with = "json::or_default")]
    maintenances: Vec<Maintenance>,
}

#[derive(Deserialize)]
struct Maintenance {
    machineid: Id,
    start_date: String,
    end_date: String,
}

pub(super) fn read(text: &str) -> Result<Builder, InputError> {
    let root = parse(text.trim_start_matches('\u{feff}'))?;
    let mut builder = Builder::empty().time_unit(TimeUnit::Seconds);
    let mut machines = BTreeMap::new();
    let mut pending = vec![(&root, 1_u64)];
    while let Some((node, parent_quantity)) = pending.pop() {
        let quantity = parent_quantity.checked_mul(node.quantity).ok_or_else(|| {
            let place = format!("operation `{}`", node.operationid);
            InputError::new(place, "its quantity overflows", "give each `quantity` for one unit of its parent")
        })?;
        let mut op =
            Operation::new(node.operationid.to_string()).product(node.productid.to_string()).quantity(quantity);
        op.after = node.children.iter().map(|child| child.operationid.to_string()).collect();
        for NodeMachine { id, setup_time, execution_time } in &node.machines {
            machines.entry(id).or_insert_with(|| Machine::new(id.to_string()));
            op = op.mode(id.to_string(), *setup_time, *execution_time);
        }
        builder.operations.push(op);
        pending.extend(node.children.iter().rev().map(|child| (child, quantity)));
    }
    let seconds = |text: &str, place: &str| -> Result<Decimal, InputError> {
        let missing = || InputError::new(place, "the root has no `start_date` to count from", "add one");
        let start = date(root.start_date.as_deref().ok_or_else(missing)?, "start_date")?;
        Ok((date(text, place)?.duration_since(start).as_secs_f64().round() as i64).into())
    };
    builder.operations[0].deadline = root.delivery_date.as_deref().map(|d| seconds(d, "delivery_date")).transpose()?;
    for (index, stop) in root.metainfo.maintenances.iter().enumerate() {
        let place = format!("metainfo.maintenances[{index}]");
        let window = [seconds(&stop.start_date, &place)?, seconds(&stop.end_date, &place)?];
        if let Some(machine) = machines.get_mut(&stop.machineid) {
            machine.downtime.push(window.map(|time| time.max(Decimal::ZERO)));
        }
    }
    builder.machines = machines.into_values().collect();
    Ok(builder)
}

fn date(text: &str, place: &str) -> Result<DateTime, InputError> {
    let unreadable = |_| InputError::new(place, format!("`{text}` is not a date"), "write it like 2023-01-31 08:00:00");
    text.trim().parse().map_err(unreadable)
}

fn parse(text: &str) -> Result<Node, InputError> {
    let mut depth = 0_usize;
    for (_, mark) in json::punctuation(text) {
        depth = (depth + usize::from(matches!(mark, b'[' | b'{'))).saturating_sub(matches!(mark, b']' | b'}').into());
        if depth > 2 * MOST_LEVELS + 2 {
            let cause = format!("the bill of materials is nested more than {MOST_LEVELS} levels deep");
            return Err(InputError::new("", cause, "state it in the flat assembly-tree format"));
        }
    }
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    let root = Node::deserialize(serde_stacker::Deserializer::new(&mut deserializer));
    root.and_then(|root| deserializer.end().map(|()| root)).map_err(|error| json::explain(&error, ""))
}
