//! What is legal in a workshop, but may not be what its planner meant.

use crate::names::is_slip;
use crate::phrases::{MOST_NAMED_IN_NOTE, listed};
use crate::workshop::Workshop;

/// Past this many pairs of names, no slips are looked for.
pub(super) const MOST_PAIRS: usize = 2_000_000;

/// For each name of one kind: its first cell, and how many cells have it.
#[derive(Default)]
pub(super) struct Mentions(Vec<(String, usize)>);

impl Mentions {
    pub(super) fn add(&mut self, name: usize, place: impl FnOnce() -> String) {
        match self.0.get_mut(name) {
            Some(mention) => mention.1 = mention.1.saturating_add(1),
            None => self.0.push((place(), 1)),
        }
    }

    /// A name that its own sheet lists is no slip.
    pub(super) fn declare(&mut self, name: usize) {
        self.0[name].1 = usize::MAX;
    }

    fn count(&self, name: usize) -> usize {
        self.0[name].1
    }

    fn place(&self, name: usize) -> &str {
        &self.0[name].0
    }
}

pub(super) fn doubts(shop: &Workshop, products: &Mentions, machines: &Mentions) -> Vec<String> {
    let mut is_needed = vec![false; shop.products.len()];
    let components = shop.products.iter().flat_map(|product| &product.components).map(|link| link.0);
    components.chain(shop.orders.iter().map(|order| order.product)).for_each(|product| is_needed[product] = true);
    let slips = product_slips(shop, products).into_iter().chain(machine_slips(shop, machines));
    slips
        .chain(bought_beside_unused(shop, &is_needed))
        .chain(unused_boms(shop, &is_needed))
        .chain(due_before_start(shop))
        .collect()
}

fn named(shop: &Workshop, holds: impl Fn(usize) -> bool) -> Option<String> {
    let names: Vec<&str> =
        (0..shop.products.len()).filter(|&product| holds(product)).map(|product| shop.product_name(product)).collect();
    (!names.is_empty()).then(|| listed(&names, MOST_NAMED_IN_NOTE))
}

/// A part that is made under another name would pass as bought.
fn bought_beside_unused(shop: &Workshop, is_needed: &[bool]) -> Option<String> {
    let bought = named(shop, |at| is_needed[at] && shop.products[at].is_bought() && shop.products[at].lots.is_empty())?;
    let unused = named(shop, |at| {
        !is_needed[at] && shop.products[at].components.is_empty() && !shop.products[at].steps.is_empty()
    })?;
    Some(format!("{bought} count as bought, and nothing needs {unused}; if two are one part, give it one name"))
}

/// A product whose BOM is under another name would be made of nothing.
fn unused_boms(shop: &Workshop, is_needed: &[bool]) -> Option<String> {
    let unused = named(shop, |at| !is_needed[at] && !shop.products[at].components.is_empty())?;
    let mut is_ordered = vec![false; shop.products.len()];
    shop.orders.iter().for_each(|order| is_ordered[order.product] = true);
    let bare = named(shop, |at| is_ordered[at] && shop.products[at].components.is_empty());
    Some(format!(
        "BOM: no open order or other BOM uses {unused}{}",
        bare.map(|bare| format!(", and there is none for {bare}")).unwrap_or_default()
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

/// Nothing declares bought parts, so a misspelt one would pass as a new one. The rarer spelling is blamed.
fn product_slips(shop: &Workshop, mentions: &Mentions) -> Vec<String> {
    let (routed, others): (Vec<usize>, Vec<usize>) =
        (0..shop.products.len()).partition(|&product| !shop.products[product].steps.is_empty());
    let slip = |&other: &usize| {
        let &near = routed.iter().find(|&&near| is_slip(shop.product_name(other), shop.product_name(near)))?;
        let (name, routed) = (shop.product_name(other), shop.product_name(near));
        let taken = if shop.products[other].components.is_empty() { "is taken as bought" } else { "takes no time" };
        Some(match mentions.count(near) < mentions.count(other) {
            true => format!(
                "{}: `{routed}` has a routing, and `{name}` has none, so it {taken}; did you mean `{name}`?",
                mentions.place(near)
            ),
            false => {
                format!("{}: `{name}` has no routing, so it {taken}; did you mean `{routed}`?", mentions.place(other))
            }
        })
    };
    others.iter().take(MOST_PAIRS / (routed.len() + 1)).filter_map(slip).collect()
}

fn machine_slips(shop: &Workshop, mentions: &Mentions) -> Vec<String> {
    let slip = |later: usize| {
        let earlier = (0..later).find(|&earlier| is_slip(shop.machine_name(later), shop.machine_name(earlier)))?;
        let [rare, usual] =
            if mentions.count(earlier) < mentions.count(later) { [earlier, later] } else { [later, earlier] };
        let [name, near] = [rare, usual].map(|machine| shop.machine_name(machine));
        (mentions.count(rare) < usize::MAX).then(|| {
            format!("{}: `{name}` is taken as a machine of its own; did you mean `{near}`?", mentions.place(rare))
        })
    };
    (0..shop.machines.len().min(MOST_PAIRS.isqrt())).filter_map(slip).collect()
}
