//! The sheet BOM, in each of its shapes: a row for each link, a parent on its first row alone, indented, or by operation.

use std::collections::{HashMap, HashSet};

use sched_core::toolkit::Precedence;

use super::levels::{Levels, unindented};
use super::lines::Line;
use super::schema::Found;
use super::{Loader, units};
use crate::book::Row;
use crate::column::Column;
use crate::names::key;
use crate::phrases::row_name;
use crate::reader::{Read, not_negative};
use crate::workshop::model::shown;

/// So much of a `part` goes into one `whole`.
struct Link<'a> {
    whole: usize,
    part: usize,
    quantity: f64,
    row: &'a Row,
    /// The row under which an indented BOM lists it. An assembly is listed again wherever it is used.
    listing: Option<u32>,
}

/// A row of an indented BOM that later rows may belong to.
struct Parent {
    level: u32,
    /// `None` if it is left out or at fault, and so is all below it.
    product: Option<usize>,
    listing: Option<u32>,
    /// The number of units that the rows below it are for.
    base_quantity: f64,
}

impl Loader<'_> {
    pub(super) fn bom(&mut self, found: Option<&Found<'_>>) {
        let mut places = HashMap::new();
        if let Some(found) = found {
            let [product, component] = found.get(["Product", "Component"]);
            let item = if component.is_present() { component } else { product };
            let links = if found.column("Operation").is_present() && !found.column("Level").is_present() {
                self.links_by_operation(found)
            } else {
                self.links(found, item)
            };
            for link in self.first_listings(links, item) {
                let own = &mut self.shop.products[link.whole].components;
                let (index, _, first) = *places.entry((link.part as u32, link.whole as u32)).or_insert_with(|| {
                    own.push((link.part, 0.0));
                    (own.len() - 1, item, link.row.number)
                });
                own[index].1 += link.quantity;
                if first != link.row.number {
                    let [whole, part] =
                        [link.whole, link.part].map(|product| self.shop.product_name(product).to_owned());
                    self.tally(
                        "repeated link",
                        link.row,
                        item,
                        format_args!(
                            "row {} puts `{part}` into `{whole}` too, and the quantities are added up",
                            row_name(first)
                        ),
                    );
                }
            }
        }
        let mut arcs: Vec<(u32, u32)> = places.keys().copied().collect();
        arcs.sort_unstable();
        match Precedence::new(self.shop.products.len(), arcs) {
            Ok(graph) => self.shop.bottom_up = graph.order().collect(),
            Err(cycle) => {
                let place = places
                    .get(&(cycle[1 % cycle.len()] as u32, cycle[0] as u32))
                    .map_or("BOM".into(), |link| link.1.place(link.2));
                let spelled = Precedence::spell_cycle(&cycle, |product| &self.shop.product_names.list[product]);
                self.reader.faults.add(
                    place,
                    format!("the components form a cycle: {spelled}"),
                    "remove one of these rows",
                );
            }
        }
    }

    fn item(&mut self, row: &Row, column: &Column<'_>) -> Option<usize> {
        self.name(row, column).map(|name| self.product(&name, row, column, true))
    }

    fn line_quantity(&mut self, found: &Found<'_>, row: &Row, part: Option<usize>) -> Option<f64> {
        let columns @ [quantity, _] = found.get(["Quantity", "Unit"]);
        let read = self
            .reader
            .read(row, quantity, |reader, value, column| units::signed(reader, value, column).and_then(not_negative));
        if matches!(read, Read::Blank) {
            self.reader.fault(
                row,
                quantity,
                "Quantity is empty",
                "say how much of this component goes in; if another column does, give --column 'BOM.Quantity=HEADER'",
            );
        }
        Some(self.converted(read.optional()?, part?, row, columns))
    }

    /// The number of units that a BOM's lines are for.
    fn base_quantity(&mut self, row: &Row, columns: [&Column<'_>; 2], whole: usize) -> f64 {
        let Some(number) = self.reader.optional(row, columns[0], units::signed) else { return 1.0 };
        if number <= 0.0 {
            self.reader.fault(
                row,
                columns[0],
                format!("the BOM is for {number} units"),
                "give the number of units that its components make",
            );
            return 1.0;
        }
        let number = self.converted(number, whole, row, columns);
        if number != 1.0 && columns[0].is_reported.set(()).is_ok() {
            let name = self.shop.product_name(whole).to_owned();
            self.note(row, columns[0], format_args!("the components of `{name}` are taken to make {} of it, and so for each BOM with a quantity of its own", shown(number)));
        }
        number
    }

    fn links<'f>(&mut self, found: &Found<'f>, item: &Column<'f>) -> Vec<Link<'f>> {
        let [product, component, level, base] = found.get(["Product", "Component", "Level", "Base quantity"]);
        let (levels, has_both) = (Levels::of(level, item, &found.rows), product.is_present() && component.is_present());
        let mut lines = if has_both {
            self.lines(found, product, &[component])
        } else {
            found.rows.iter().map(|&row| Line { row, head: row, is_active: true }).collect()
        };
        self.choose_versions(found, &mut lines, component);
        if !has_both || level.is_present() && levels.count_from_products(&lines, product, component) {
            return self.indented_links(found, &lines, levels, item, has_both);
        }
        if level.is_present() {
            self.reader.notes.push(format!(
                "{}: `{}` is not used, since each row names its own parent",
                level.place(level.header_row),
                level.header
            ));
        }
        let (mut links, mut above): (_, Vec<(u32, usize, u32)>) = (Vec::new(), Vec::new());
        for line @ &Line { row, head, .. } in lines.iter().filter(|line| line.is_active) {
            let depth = level.is_present().then(|| levels.level(row)).flatten();
            if depth == Some(0)
                && (!product.is_filled(row)
                    || !component.is_filled(row)
                    || row.get(product.index) == row.get(component.index))
            {
                continue;
            }
            let (whole, part) = (self.item(head, product), self.item(row, component));
            let (Some(quantity), Some(whole), Some(part)) = (self.line_quantity(found, row, part), whole, part) else {
                continue;
            };
            // A parent on a row of its own may have its quantity in the same column as its components have theirs.
            let base_quantity = match component.is_filled(head) || base.is_present() {
                true => self.base_quantity(line.with(base), found.get(["Base quantity", "Base unit"]), whole),
                false => self.base_quantity(head, found.get(["Quantity", "Unit"]), whole),
            };
            let quantity = quantity / base_quantity;
            above.truncate(above.partition_point(|parent| Some(parent.0) < depth));
            let listing = above.last().filter(|parent| parent.1 == whole).map(|parent| parent.2);
            above.extend(depth.map(|depth| (depth, part, row.number)));
            links.push(Link { whole, part, quantity, row, listing });
        }
        links
    }

    /// If the rows `name_products`, those are the end products. Otherwise the end products have rows of the top level.
    fn indented_links<'f>(
        &mut self,
        found: &Found<'f>,
        lines: &[Line<'f>],
        levels: Levels<'_, 'f>,
        item: &Column<'f>,
        name_products: bool,
    ) -> Vec<Link<'f>> {
        let ([product, base], column) = (found.get(["Product", "Base quantity"]), levels.column());
        let is_own_row = |line: &Line<'_>| {
            name_products && (!item.is_filled(line.row) || line.row.get(item.index) == line.head.get(product.index))
        };
        let top =
            lines.iter().filter(|line| !is_own_row(line)).filter_map(|line| levels.level(line.row)).min().unwrap_or(0);
        let (mut links, mut above, mut roots, mut end_product) = (Vec::new(), Vec::<Parent>::new(), Vec::new(), None);
        for line @ &Line { row, head, is_active } in lines.iter().filter(|line| !is_own_row(line)) {
            let Some(level) = levels.level(row) else {
                self.reader.fault(row, column, "this is no level", "write it like 2, ..2 or 1.3");
                continue;
            };
            let whole = if name_products { self.item(head, product) } else { None };
            if std::mem::replace(&mut end_product, whole) != whole {
                above.clear();
            }
            above.truncate(above.partition_point(|parent| parent.level < level));
            let name = self
                .name(row, item)
                .filter(|_| is_active && above.last().is_none_or(|parent| parent.product.is_some()));
            let part = name.map(|name| self.product(unindented(&name), row, item, true));
            let mut own = Parent { level, product: part, listing: Some(row.number), base_quantity: 1.0 };
            let parent = match above.last() {
                Some(parent) if parent.level + 1 == level || matches!(levels, Levels::Names(_)) => {
                    Some((parent.product, parent.listing, parent.base_quantity))
                }
                None if level == top && name_products => Some((
                    whole,
                    None,
                    whole.map_or(1.0, |whole| {
                        self.base_quantity(line.with(base), found.get(["Base quantity", "Base unit"]), whole)
                    }),
                )),
                None if level == top => {
                    own.base_quantity =
                        part.map_or(1.0, |part| self.base_quantity(row, found.get(["Quantity", "Unit"]), part));
                    roots.extend(part.map(|_| row));
                    None
                }
                _ => {
                    self.reader.fault(
                        row,
                        column,
                        format!("no row of level {} stands above this one of level {level}", level.saturating_sub(1)),
                        "add the assembly that it goes into, or restore the order of the rows",
                    );
                    None
                }
            };
            if let (Some((Some(whole), listing, base_quantity)), Some(part)) = (parent, part) {
                if base_quantity != 1.0 && above.len() == 1 && !name_products {
                    self.tally("indented base", row, item, "only the first level is taken to be for the end product's quantity; each deeper one is for one of its parent");
                }
                links.extend(self.line_quantity(found, row, Some(part)).map(|quantity| Link {
                    whole,
                    part,
                    quantity: quantity / base_quantity,
                    row,
                    listing,
                }));
            }
            above.push(own);
        }
        let listings: HashSet<u32> = links.iter().filter_map(|link| link.listing).collect();
        if let Some(row) = roots.into_iter().find(|row| !listings.contains(&row.number)).filter(|_| top > 0) {
            let remedy =
                format!("if the rows of level {top} are components, put their product above them at level {}", top - 1);
            self.reader.fault(row, item, "this row is of the top level, and has no components", remedy);
        }
        links
    }

    /// frePPLe lists what each operation makes, and with negative quantities what it uses.
    fn links_by_operation<'f>(&mut self, found: &Found<'f>) -> Vec<Link<'f>> {
        let [operation, item, quantity] = found.get(["Operation", "Product", "Quantity"]);
        let mut makers = HashMap::new();
        for (whole, product) in self.shop.products.iter().enumerate() {
            for step in &product.steps {
                makers.entry(key(&step.name)).and_modify(|only| *only = None).or_insert(Some((whole, 1.0)));
            }
        }
        let mut uses = Vec::new();
        for &row in &found.rows {
            let (Some(name), Some(part), Some(number)) =
                (self.name(row, operation), self.item(row, item), self.reader.required(row, quantity, units::signed))
            else {
                continue;
            };
            match makers.get(&key(&name)) {
                _ if number <= 0.0 => uses.push((row, name, part, -number)),
                Some(&Some((whole, _))) if whole != part => {
                    self.reader.fault(
                        row,
                        quantity,
                        format!("`{name}` makes another item, and this quantity is positive"),
                        "write what an operation uses as a negative quantity, and remove by-products",
                    );
                }
                _ => drop(makers.insert(key(&name), Some((part, number)))),
            }
        }
        let mut links = Vec::new();
        for (row, name, part, used) in uses {
            match makers.get(&key(&name)) {
                Some(&Some((whole, made))) => {
                    links.push(Link { whole, part, quantity: used / made, row, listing: None })
                }
                _ => self.unknown(row, operation, format!("nothing says which item `{name}` makes"), |_| {
                    "add a row for that item, with a positive quantity".into()
                }),
            }
        }
        links
    }

    /// Keeps each assembly's first listing, which the others must repeat.
    fn first_listings<'f>(&mut self, links: Vec<Link<'f>>, item: &Column<'_>) -> Vec<Link<'f>> {
        let (mut firsts, mut contents) = (HashMap::new(), HashMap::<_, Vec<(usize, f64)>>::new());
        for link in &links {
            firsts.entry(link.whole).or_insert((link.listing, link.row.number));
            contents.entry((link.whole, link.listing)).or_default().push((link.part, link.quantity));
        }
        contents.values_mut().for_each(|own| own.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))));
        let (kept, repeats): (Vec<_>, Vec<_>) =
            links.into_iter().partition(|link| firsts[&link.whole].0 == link.listing);
        for link in repeats {
            let ((listing, first), Some(own)) = (firsts[&link.whole], contents.remove(&(link.whole, link.listing)))
            else {
                continue;
            };
            let usual = &contents[&(link.whole, listing)];
            if own.len() != usual.len()
                || own.iter().zip(usual).any(|(a, b)| a.0 != b.0 || (a.1 - b.1).abs() > 1e-9 * a.1)
            {
                let cause = format!(
                    "`{}` has other components or quantities here than from row {} on",
                    self.shop.product_name(link.whole),
                    row_name(first)
                );
                self.reader.fault(link.row, item, cause, "give each quantity for one of its parent, and not for the end product; or give the two assemblies different names");
            }
        }
        kept
    }
}
