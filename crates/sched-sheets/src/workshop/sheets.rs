//! A [`Workshop`] as the sheets that it is read from.

use super::{Order, Workshop};
use crate::cells::weekdays;
use crate::write::{Entry, Page};

pub(super) fn pages(shop: &Workshop) -> Vec<Page> {
    let product = |index: usize| Entry::from(shop.product_names.list[index].as_str());
    let machine = |index: Option<usize>| Entry::from(index.map_or("*", |index| &shop.machines.list[index]));
    let minutes = |milliseconds: i64| Entry::Number(milliseconds as f64 / 60_000.0);
    // A date cell at midnight would be read as the whole day.
    let exact = |date: jiff::civil::DateTime| {
        if date == date.start_of_day() { Entry::Text(date.strftime("%F %R").to_string()) } else { Entry::Date(date) }
    };
    let order = |order: &Order| {
        let due = order.due.map(|due| if due.has_time { exact(due.at) } else { Entry::Date(due.at) });
        let (quantity, priority) = (Entry::Number(order.quantity as f64), order.priority.map(Entry::Number));
        vec![
            order.id.as_str().into(),
            product(order.product),
            quantity,
            order.release.map(Entry::Date).into(),
            due.into(),
            priority.into(),
        ]
    };
    let products = || shop.products.iter().enumerate();
    let bom = products().flat_map(|(index, own)| {
        own.components.iter().map(move |&(part, each)| vec![product(index), product(part), Entry::Number(each)])
    });
    let steps = products().flat_map(|(index, own)| own.steps.iter().map(move |step| (index, step)));
    let routings = steps.flat_map(|(index, step)| {
        let number = step.name.parse::<u32>().ok().filter(|number| number.to_string() == step.name);
        let name = number.map_or_else(|| step.name.as_str().into(), |number| Entry::Number(number.into()));
        step.choices.iter().map(move |choice| {
            vec![
                product(index),
                name.clone(),
                machine(Some(choice.machine)),
                minutes(choice.setup),
                minutes(choice.unit_time),
            ]
        })
    });
    let shifts = shop.shifts.iter().map(|shift| {
        vec![
            machine(shift.machine),
            Entry::Text(weekdays::show(shift.days)),
            Entry::TimeOfDay(shift.from),
            Entry::TimeOfDay(shift.to),
        ]
    });
    let downtime = shop.downtime.iter().map(|stop| vec![machine(stop.machine), Entry::Date(stop.from), exact(stop.to)]);
    let mut orders = Page::new(
        "Orders",
        ["Order", "Product", "Quantity", "Release", "Due", "Priority"],
        shop.orders.iter().map(order),
    );
    orders.has_whole_days = true;
    vec![
        orders,
        Page::new("BOM", ["Product", "Component", "Quantity"], bom),
        Page::new("Routings", ["Product", "Step", "Machine", "Setup (min)", "Unit time (min)"], routings),
        Page::new("Shifts", ["Machine", "Days", "From", "To"], shifts),
        Page::new("Downtime", ["Machine", "From", "To"], downtime),
    ]
}
