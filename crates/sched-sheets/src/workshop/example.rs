//! The template: a furniture plant with a busy fortnight ahead.

use super::Workshop;
use crate::{Book, Dialect};

const SHEETS: [(&str, &str); 5] = [
    ("Orders", include_str!("../../template/Orders.csv")),
    ("BOM", include_str!("../../template/BOM.csv")),
    ("Routings", include_str!("../../template/Routings.csv")),
    ("Shifts", include_str!("../../template/Shifts.csv")),
    ("Downtime", include_str!("../../template/Downtime.csv")),
];

pub(super) fn furniture() -> Workshop {
    let (mut book, dialect) = (Book::new(), Dialect::new());
    let added = SHEETS.iter().try_for_each(|(name, text)| book.add_csv(name, text.as_bytes().to_vec(), &dialect));
    added.and_then(|()| Workshop::read(&book, &dialect)).expect("the template is valid")
}
