//! Changes to a planner's sheets. They are made to the cells and read anew, so they meet every check that a file does.

use sched_core::InputError;

use super::{Workshop, sheets};
use crate::write::{Entry, Page};
use crate::{Book, DecimalMark, Dialect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Action {
    Add,
    Update,
    Remove,
}

/// A change to the rows of one of a planner's sheets. Sheets and columns have the names of the template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    action: Action,
    sheet: String,
    /// A column, and the text that picks rows in it.
    key: (String, String),
    cells: Vec<(String, String)>,
}

impl Edit {
    fn new(action: Action, sheet: &str, column: &str, text: &str) -> Self {
        Self { action, sheet: sheet.into(), key: (column.into(), text.into()), cells: Vec::new() }
    }

    /// Adds a row.
    pub fn add(sheet: &str) -> Self {
        Self::new(Action::Add, sheet, "", "")
    }

    /// Changes the rows that have this text in this column. It is a fault if none has.
    pub fn update(sheet: &str, column: &str, text: &str) -> Self {
        Self::new(Action::Update, sheet, column, text)
    }

    /// Removes any rows that have this text in this column.
    pub fn remove(sheet: &str, column: &str, text: &str) -> Self {
        Self::new(Action::Remove, sheet, column, text)
    }

    /// Puts this text into a column, as if it were typed there. Dates are year first, and decimals follow a point.
    pub fn with(mut self, column: &str, text: impl ToString) -> Self {
        self.cells.push((column.into(), text.to_string()));
        self
    }

    fn apply(&self, page: &mut Page) -> Result<(), InputError> {
        let columns: Vec<usize> = self.cells.iter().map(|(name, _)| page.column(name)).collect();
        let key = (self.action != Action::Add).then(|| page.column(&self.key.0));
        let is_picked = |row: &[Entry]| {
            key.is_some_and(
                |key| matches!(&row[key], Entry::Text(text) if text.to_lowercase() == self.key.1.to_lowercase()),
            )
        };
        let fill = |row: &mut Vec<Entry>| {
            columns.iter().zip(&self.cells).for_each(|(&column, (_, text))| row[column] = text.as_str().into());
        };
        match self.action {
            Action::Add => fill(page.add_row()),
            Action::Remove => page.rows.retain(|row| !is_picked(row)),
            Action::Update if page.rows.iter().any(|row| is_picked(row)) => {
                page.rows.iter_mut().filter(|row| is_picked(row)).for_each(fill);
            }
            Action::Update => {
                let cause = format!("no row has the {} `{}`", self.key.0.to_lowercase(), self.key.1);
                return Err(InputError::new(&self.sheet, cause, "choose one that is there"));
            }
        }
        Ok(())
    }
}

impl Workshop {
    /// The workbook with these changes, made in order. Faults name cells of [`to_xlsx`](Self::to_xlsx)'s layout.
    pub fn edited(&self, edits: &[Edit]) -> Result<Self, InputError> {
        let mut pages = sheets::all_pages(self);
        for edit in edits {
            let page = pages.iter_mut().find(|page| page.name() == edit.sheet);
            let unknown = || InputError::new(&edit.sheet, "a planner has no such sheet", "use the template's name");
            edit.apply(page.ok_or_else(unknown)?)?;
        }
        let mut book = Book::new();
        for page in pages.into_iter().filter(sheets::is_needed) {
            let name = page.name().to_owned();
            book.add_table(&name, page.into_table())?;
        }
        let edited = Self::read(&book, &Dialect::new().decimal_mark(DecimalMark::Point))?;
        Ok(Self { guide: self.guide.clone(), ..edited })
    }

    /// The names of the products that can be ordered, since they have a routing or components.
    pub fn product_names(&self) -> impl Iterator<Item = &str> {
        let products = self.products.iter().zip(&self.product_names.list);
        products.filter(|(product, _)| !product.is_bought()).map(|(_, name)| name.as_str())
    }

    /// The name of each line of Orders, closed ones too.
    pub fn order_names(&self) -> impl Iterator<Item = &str> {
        self.orders.iter().map(|order| order.id.as_str())
    }
}
