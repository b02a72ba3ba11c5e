//! The templates: a furniture plant with a busy fortnight ahead, and the least that a workbook needs.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};

use super::Workshop;
use super::model::Days;
use crate::{Book, Dialect};

macro_rules! sheets {
    ($folder:literal: $($name:literal),*) => { &[$(($name, include_str!(concat!("../../template/", $folder, $name, ".csv")))),*] };
}

fn read(sheets: &[(&str, &str)]) -> Workshop {
    let (mut book, dialect) = (Book::new(), Dialect::new());
    let added = sheets.iter().try_for_each(|(name, text)| book.add_csv(name, text.as_bytes().to_vec(), &dialect));
    added.and_then(|()| Workshop::read(&book, &dialect)).expect("the template is valid")
}

pub(super) fn furniture() -> Workshop {
    let guide = csv::Reader::from_reader(&include_bytes!("../../template/Guide.csv")[..]).into_records();
    Workshop {
        guide: guide.flatten().map(|row| row.iter().map(String::from).collect()).collect(),
        ..read(
            sheets!("": "Orders", "BOM", "Routings", "Shifts", "Downtime", "Holidays", "Machines", "Changeovers", "Resources", "Stock", "Pins"),
        )
    }
}

pub(super) fn minimal() -> Workshop {
    read(sheets!("minimal/": "Orders", "Routings"))
}

fn for_each_date(shop: &mut Workshop, mut visit: impl FnMut(&mut DateTime)) {
    let orders = shop
        .orders
        .iter_mut()
        .flat_map(|order| order.release.iter_mut().chain(order.due.as_mut().map(|due| &mut due.at)));
    let downtime = shop.downtime.iter_mut().flat_map(|stop| [&mut stop.from, &mut stop.to]);
    let holidays = shop
        .holidays
        .iter_mut()
        .flat_map(|holiday| holiday.last.as_mut().map(|last| &mut last.at).into_iter().chain([&mut holiday.from]));
    let lots = shop.products.iter_mut().flat_map(|product| &mut product.lots).flat_map(|lot| &mut lot.available);
    orders
        .chain(downtime)
        .chain(holidays)
        .chain(lots)
        .chain(shop.pins.iter_mut().flat_map(|pin| &mut pin.start))
        .for_each(&mut visit);
    for shift in &mut shop.shifts {
        if let Days::Dates(dates) = &mut shift.days {
            for date in dates {
                let mut moment = DateTime::from(*date);
                visit(&mut moment);
                *date = moment.date();
            }
        }
    }
}

pub(super) fn not_before(mut shop: Workshop, day: Date) -> Workshop {
    let mut first = day;
    for_each_date(&mut shop, |date| first = first.min(date.date()));
    let weeks = (day.duration_since(first).as_hours() / 24 + 6) / 7;
    for_each_date(&mut shop, |date| *date = date.saturating_add(SignedDuration::from_hours(weeks * 7 * 24)));
    shop
}
