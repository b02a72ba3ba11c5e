//! Typed tables that the terminal, the HTML report and spreadsheets all show.

use crate::{Clock, Decimal};

/// One value of a [`Table`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Nothing.
    Empty,
    /// Text, which is never to be read as markup or a formula.
    Text(String),
    /// A plain number.
    Number(Decimal),
    /// A point in the instance's time.
    Moment(Decimal),
    /// A due time. At midnight it is shown as the day that then ends.
    Due(Decimal),
    /// A length of the instance's time.
    Duration(Decimal),
    /// A share, where 1 is all.
    Share(f64),
}

impl Cell {
    /// The value as people read it.
    pub fn show(&self, clock: Clock) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
            Self::Moment(moment) if clock.start().is_some() => clock.moment(*moment),
            Self::Due(due) if clock.start().is_some() => clock.due(*due),
            Self::Moment(time) | Self::Due(time) | Self::Duration(time) if time.is_zero() => "0".into(),
            Self::Moment(time) | Self::Due(time) | Self::Duration(time) => clock.span(*time),
            Self::Share(share) => format!("{:.0}%", 100.0 * share),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// A titled table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// Its title.
    pub title: String,
    /// The heading of each column.
    pub columns: Vec<String>,
    /// Its rows, each with a cell for every column.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table of these rows.
    pub fn new(title: &str, columns: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        let columns = columns.iter().map(|&column| column.to_owned()).collect();
        Self { title: title.to_owned(), columns, rows: rows.into_iter().collect() }
    }
}
