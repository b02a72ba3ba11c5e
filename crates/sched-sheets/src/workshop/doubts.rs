//! What is legal in a workshop, but may not be what its planner meant.

use super::Workshop;
use crate::names::is_slip;
use crate::table::MOST_NAMED;

/// Past this many pairs of names, no slips are looked for.
const MOST_PAIRS: usize = 2_000_000;

/// `places` has the first cell of each product, and of each machine.
pub(super) fn doubts(shop: &Workshop, places: &[Vec<String>; 2]) -> Vec<String> {
    let mut notes = Vec::new();
    slips(shop, places, &mut notes);
    notes.extend(bought_beside_unused(shop).into_iter().chain(due_before_start(shop)));
    notes
}

/// A part that is made under another name would pass as bought.
fn bought_beside_unused(shop: &Workshop) -> Option<String> {
    let mut is_needed = vec![false; shop.products.len()];
    let components = shop.products.iter().flat_map(|product| &product.components).map(|link| link.0);
    components.chain(shop.orders.iter().map(|order| order.product)).for_each(|product| is_needed[product] = true);
    let simple = |is_bought: bool| {
        let is_listed = |&index: &usize| {
            let product = &shop.products[index];
            product.components.is_empty() && product.steps.is_empty() == is_bought && is_needed[index] == is_bought
        };
        let names: Vec<&str> = (0..is_needed.len())
            .filter(is_listed)
            .take(MOST_NAMED)
            .map(|index| shop.product_names.list[index].as_str())
            .collect();
        (!names.is_empty()).then(|| names.join("`, `"))
    };
    Some(format!(
        "`{}` count as bought, and nothing needs `{}`; if two are one part, give it one name",
        simple(true)?,
        simple(false)?
    ))
}

fn due_before_start(shop: &Workshop) -> Option<String> {
    let start = shop.first_release()?;
    let order = shop
        .orders
        .iter()
        .find(|order| order.release.is_none() && order.due.is_some_and(|due| due.or_end_of_day() <= start))?;
    let start = start.strftime("%F %R");
    Some(format!(
        "`{}` is due before the earliest release, {start}, at which the plan starts unless --start is given",
        order.id
    ))
}

/// Nothing declares bought parts or machines, so a misspelt one would pass as a new one.
fn slips(shop: &Workshop, places: &[Vec<String>; 2], notes: &mut Vec<String>) {
    let (products, machines) = (&shop.product_names.list, &shop.machines.list);
    let (routed, others): (Vec<usize>, Vec<usize>) =
        (0..products.len()).partition(|&product| !shop.products[product].steps.is_empty());
    for &other in others.iter().take(MOST_PAIRS / (routed.len() + 1)) {
        if let Some(&near) = routed.iter().find(|&&near| is_slip(&products[other], &products[near])) {
            let taken = if shop.products[other].components.is_empty() { "is taken as bought" } else { "takes no time" };
            notes.push(format!(
                "{}: `{}` has no routing, so it {taken}; did you mean `{}`?",
                places[0][other], products[other], products[near]
            ));
        }
    }
    for (later, name) in machines.iter().enumerate().take(MOST_PAIRS.isqrt()) {
        if let Some(near) = machines[..later].iter().find(|near| is_slip(name, near)) {
            notes.push(format!(
                "{}: `{name}` is taken as a machine of its own; did you mean `{near}`?",
                places[1][later]
            ));
        }
    }
}
