//! Exploding orders through the bill of materials, and netting each level against the stock.

use std::cmp::Ordering;
use std::collections::HashMap;

use jiff::civil::DateTime;
use sched_core::InputError;
use sched_core::toolkit::Faults;

use super::Workshop;
use super::model::{Order, Step, as_whole, shown};

/// Of operations, and of the components that are walked through to find them.
const MOST_OPERATIONS: f64 = 1_000_000.0;
const MOST_CHOICES: f64 = 20_000_000.0;
/// Rounding up by more than this factor gets a note.
const MOST_INFLATION: f64 = 1.1;

/// What an operation does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Work {
    /// Its product's step of this index.
    Step(usize),
    /// Nothing: it ends the order for a kit, which has no step of its own.
    Kit,
    /// Nothing: it ends an order that has still to wait, for a delivery or after its last step.
    Ready,
}

/// An operation, before it has times.
#[derive(Clone, Debug)]
pub(super) struct Job {
    pub(super) id: String,
    pub(super) order: usize,
    pub(super) product: usize,
    pub(super) work: Work,
    /// 0 if it is left out, since its order is closed or the stock covers it.
    pub(super) quantity: f64,
    pub(super) inputs: Vec<usize>,
    pub(super) ends_order: bool,
}

impl Job {
    pub(super) fn is_planned(&self) -> bool {
        self.quantity > 0.0
    }

    pub(super) fn step<'a>(&self, shop: &'a Workshop) -> Option<&'a Step> {
        if let Work::Step(step) = self.work { shop.products[self.product].steps.get(step) } else { None }
    }

    /// `product/step`, which is the same in every order.
    pub(super) fn name(&self, shop: &Workshop) -> String {
        let product = shop.product_name(self.product);
        match self.step(shop).map(|step| step.name.as_str()) {
            _ if self.work == Work::Ready => format!("{product}/ready"),
            None | Some("") => product.to_owned(),
            Some(step) => format!("{product}/{step}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Origin {
    OnHand,
    Delivery(DateTime),
    /// With this lead time.
    Purchase(i64),
    /// It lacks, and nothing says when more can come.
    Shortage,
}

/// Some of an item that an order does not make.
#[derive(Clone, Debug)]
pub(super) struct Allocation {
    pub(super) order: usize,
    pub(super) item: usize,
    pub(super) quantity: f64,
    pub(super) origin: Origin,
    /// The job that waits for it.
    pub(super) job: Option<usize>,
}

/// A line of an order's tree.
pub(super) struct Node {
    pub(super) depth: usize,
    pub(super) product: usize,
    pub(super) needed: f64,
    /// What the stock does not cover.
    pub(super) net: f64,
}

/// The jobs, order by order and each after its inputs, and the stock that they use.
#[derive(Default)]
pub(super) struct Exploded {
    pub(super) jobs: Vec<Job>,
    pub(super) allocations: Vec<Allocation>,
    pub(super) tree: Vec<Node>,
    pub(super) notes: Vec<String>,
}

/// Some units of a product whose components are being made.
struct Frame {
    product: usize,
    /// What the stock does not cover.
    quantity: f64,
    next_component: usize,
    /// The last jobs of its components so far, and the allocations that its first step waits for.
    inputs: Vec<usize>,
    awaited: Vec<usize>,
    /// Its own allocations, which whatever uses it waits for.
    allocated: std::ops::Range<usize>,
}

struct Exploder<'a> {
    shop: &'a Workshop,
    /// For each product, how many operations and components one order of it has; 0 if it needs no thought.
    sizes: Vec<f64>,
    /// For each product, the first of its lots that is not used up, and how much of that is.
    used: Vec<(usize, f64)>,
    traced: Option<&'a str>,
    /// The rounding that added most: its factor and its note.
    worst_rounding: Option<(f64, String)>,
    done: Exploded,
}

/// Explodes all the orders, and keeps the tree of the `traced` one.
pub(super) fn explode(shop: &Workshop, traced: Option<&str>) -> Result<Exploded, InputError> {
    let (sizes, used) = (sizes(shop)?, vec![(0, 0.0); shop.products.len()]);
    let mut exploder = Exploder { shop, sizes, used, traced, worst_rounding: None, done: Exploded::default() };
    let mut orders: Vec<usize> = (0..shop.orders.len()).collect();
    if shop.products.iter().any(|product| !product.lots.is_empty()) {
        orders.sort_by(|&a, &b| by_urgency(&shop.orders[a], &shop.orders[b]));
    }
    orders.into_iter().for_each(|order| exploder.order(order));
    let mut done = exploder.done;
    done.notes.extend(exploder.worst_rounding.map(|worst| worst.1));
    done.restore_row_order();
    done.name_jobs(shop);
    Ok(done)
}

/// Stock goes by due date, then by priority.
fn by_urgency(one: &Order, other: &Order) -> Ordering {
    let due = |order: &Order| order.due.map_or(DateTime::MAX, |due| due.or_end_of_day());
    due(one).cmp(&due(other)).then(other.priority.unwrap_or(1.0).total_cmp(&one.priority.unwrap_or(1.0)))
}

/// Counts before anything is built, since a few rows can stand for more operations than memory holds.
fn sizes(shop: &Workshop) -> Result<Vec<f64>, InputError> {
    let (mut sizes, mut choices) = (vec![0.0; shop.products.len()], vec![0.0; shop.products.len()]);
    for &index in &shop.bottom_up {
        let (product, needed) =
            (&shop.products[index], || shop.products[index].components.iter().filter(|link| link.1 > 0.0));
        let below: f64 = needed().map(|link| sizes[link.0]).sum();
        sizes[index] = below + product.steps.len().max(usize::from(below > 0.0 || !product.lots.is_empty())) as f64;
        choices[index] = needed().map(|link| choices[link.0]).sum::<f64>()
            + product
                .steps
                .iter()
                .flat_map(|step| &step.choices)
                .map(|choice| 1.0 + choice.needs.len() as f64)
                .sum::<f64>();
    }
    let mut faults = Faults::default();
    for order in shop.orders.iter().filter(|order| order.is_open() && sizes[order.product] == 0.0) {
        let cause = format!("`{}` has no routing, nor has any component of it", shop.product_name(order.product));
        faults.add(shop.place("Orders", "Product", order.row), cause, "give it a row in Routings, or remove the order");
    }
    let total = |counts: &[f64]| shop.orders.iter().map(|order| counts[order.product]).sum::<f64>();
    if total(&sizes) > MOST_OPERATIONS || total(&choices) > MOST_CHOICES {
        let cause = "the orders explode to more than a million operations, or 20 million choices of a machine";
        faults.add("Orders", cause, "plan fewer orders at once, or leave out the components that are kept in stock");
    }
    faults.finish().map(|()| sizes)
}

impl Exploder<'_> {
    fn order(&mut self, index: usize) {
        let (shop, order) = (self.shop, &self.shop.orders[index]);
        let is_traced = self.traced == Some(&order.id);
        let mut stack = vec![self.frame(index, order.product, order.quantity, 0)];
        while let Some(mut top) = stack.pop() {
            if let Some(&(component, each)) = shop.products[top.product].components.get(top.next_component) {
                let (depth, needed) = (stack.len() + 1, top.quantity * each);
                let below =
                    (each > 0.0 && self.sizes[component] > 0.0).then(|| self.frame(index, component, needed, depth));
                self.done.tree.extend((is_traced && needed > 0.0 && below.is_none()).then_some(Node {
                    depth,
                    product: component,
                    needed,
                    net: needed,
                }));
                top.next_component += 1;
                stack.extend(std::iter::once(top).chain(below));
                continue;
            }
            // With no steps, whatever uses the product waits for its components.
            (0..shop.products[top.product].steps.len()).for_each(|step| self.add(index, &mut top, Work::Step(step)));
            top.awaited.extend(top.allocated.clone());
            match stack.last_mut() {
                Some(user) => {
                    user.inputs.extend(top.inputs);
                    user.awaited.extend(top.awaited);
                }
                None => self.finish(index, top),
            }
        }
    }

    /// Takes what it can from the stock, and leaves the rest to be made.
    fn frame(&mut self, order: usize, product: usize, needed: f64, depth: usize) -> Frame {
        let (own, first) = (&self.shop.products[product], self.done.allocations.len());
        let is_divisible = own.is_bought()
            || own.unit.as_ref().is_some_and(|unit| unit.is_divisible)
            || depth == 0 && needed.fract() != 0.0;
        let rounded = |total: f64| as_whole(total).unwrap_or(if is_divisible { total } else { total.ceil() });
        let (whole, (lot, used)) = (rounded(needed), &mut self.used[product]);
        let mut net = whole;
        while let Some(stock) = own.lots.get(*lot).filter(|_| net > 0.0) {
            let left = stock.quantity - *used;
            let (quantity, origin) = (left.min(net), stock.available.map_or(Origin::OnHand, Origin::Delivery));
            self.done.allocations.extend((quantity > 0.0).then_some(Allocation {
                order,
                item: product,
                quantity,
                origin,
                job: None,
            }));
            net = if net - quantity > 1e-9 * whole { net - quantity } else { 0.0 };
            (*lot, *used) =
                if left - quantity > 1e-9 * stock.quantity { (*lot, *used + quantity) } else { (*lot + 1, 0.0) };
        }
        let net = rounded(net);
        if own.is_bought() && net > 0.0 {
            let origin = own.lead_time.map_or(Origin::Shortage, Origin::Purchase);
            self.done.allocations.push(Allocation { order, item: product, quantity: net, origin, job: None });
        }
        let id = &self.shop.orders[order].id;
        if whole > needed * self.worst_rounding.as_ref().map_or(MOST_INFLATION, |worst| worst.0) {
            let (name, exact) = (self.shop.product_name(product), shown(needed));
            let note = format!(
                "BOM: `{id}` needs {exact} of `{name}`, which is rounded up to {whole}; if a part of one can be made, give it a Unit such as kg"
            );
            self.worst_rounding = Some((whole / needed, note));
        }
        self.done.tree.extend((self.traced == Some(id) && whole > 0.0).then_some(Node {
            depth,
            product,
            needed: whole,
            net,
        }));
        Frame {
            product,
            quantity: net,
            next_component: 0,
            inputs: Vec::new(),
            awaited: Vec::new(),
            allocated: first..self.done.allocations.len(),
        }
    }

    fn add(&mut self, order: usize, frame: &mut Frame, work: Work) {
        let (job, inputs) = (self.done.jobs.len(), std::mem::take(&mut frame.inputs));
        frame.awaited.drain(..).for_each(|allocation| self.done.allocations[allocation].job = Some(job));
        frame.inputs.extend((frame.quantity > 0.0).then_some(job));
        self.done.jobs.push(Job {
            id: String::new(),
            order,
            product: frame.product,
            work,
            quantity: frame.quantity,
            inputs,
            ends_order: false,
        });
    }

    fn finish(&mut self, order: usize, mut frame: Frame) {
        let comes_later = |&allocation: &usize| {
            matches!(self.done.allocations[allocation].origin, Origin::Delivery(_) | Origin::Purchase(1..))
        };
        let waits = |&job: &usize| self.done.jobs[job].step(self.shop).is_some_and(|step| step.wait.is_some());
        let work = match frame.inputs.len() {
            _ if frame.awaited.iter().any(comes_later) || frame.inputs.iter().any(waits) => Some(Work::Ready),
            0 | 1 => None,
            _ => Some(Work::Kit),
        };
        if let Some(work) = work {
            frame.quantity = self.shop.orders[order].quantity;
            self.add(order, &mut frame, work);
        }
        frame.inputs.into_iter().for_each(|last| self.done.jobs[last].ends_order = true);
    }
}

impl Exploded {
    /// The orders were netted by urgency, and are planned and named in the order of their rows.
    fn restore_row_order(&mut self) {
        if self.jobs.is_sorted_by_key(|job| job.order) {
            return;
        }
        let mut old: Vec<usize> = (0..self.jobs.len()).collect();
        old.sort_by_key(|&job| self.jobs[job].order);
        let mut new = vec![0; old.len()];
        old.into_iter().enumerate().for_each(|(position, job)| new[job] = position);
        self.jobs.sort_by_key(|job| job.order);
        let references = self
            .jobs
            .iter_mut()
            .flat_map(|job| &mut job.inputs)
            .chain(self.allocations.iter_mut().flat_map(|own| &mut own.job));
        references.for_each(|job| *job = new[*job]);
    }

    /// Gives each job a name that no other has: a component that an order needs again gets a number. Jobs that are
    /// left out count too, so that a name stays the same when the stock changes or a line is closed.
    fn name_jobs(&mut self, shop: &Workshop) {
        let mut uses: HashMap<String, usize> = HashMap::new();
        for job in &mut self.jobs {
            job.id = format!("{}/{}", shop.orders[job.order].id, job.name(shop));
            while let count @ 2.. = *uses.entry(job.id.clone()).and_modify(|count| *count += 1).or_insert(1) {
                job.id = format!("{}#{count}", job.id);
            }
        }
    }
}
