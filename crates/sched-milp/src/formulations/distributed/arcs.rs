//! The model of the MDPMASP paper (2022), equations (4)-(30): each job and each product chooses the one straight
//! before it.
//!
//! Unlike the printed one, it subtracts the big-M terms of (20) and (25), and reads (16) and (17), which lost their
//! signs, as "at most one". The recursions (6), (7), (12) and (13) are left to (20), (24) and (25), which bound the
//! same times; (26) defines a makespan that no objective uses.

use std::collections::{BTreeMap, HashSet};

use sched_distributed::internal::{Plan, Shop};

use super::Formulation;
use crate::{Expression, Model, Variable};

/// From one job or product to the next; `None` is the paper's dummy 0.
type Arc = (Option<usize>, Option<usize>);

pub(super) fn size(shop: &Shop) -> u128 {
    let mut eligible = vec![0_u128; shop.factories.len()];
    shop.options.iter().flatten().for_each(|&(m, _)| eligible[m] += 1);
    eligible.into_iter().chain([shop.products.len() as u128]).map(|count| 2 * (count + 1).pow(2)).sum()
}

/// The arcs of one machine's sequence.
struct Sequence(BTreeMap<Arc, Variable>);

impl Sequence {
    fn new(model: &mut Model, [letter, suffix]: [&str; 2], members: &[usize], start: Option<Vec<usize>>) -> Self {
        let used = start.map(|order| {
            let stops = || order.iter().copied().map(Some);
            [None].into_iter().chain(stops()).zip(stops().chain([None])).collect::<HashSet<Arc>>()
        });
        let nodes = || members.iter().copied().map(Some).chain([None]);
        let name = |node: Option<usize>| node.map_or("dummy".into(), |node| node.to_string());
        let arcs = nodes().flat_map(|from| nodes().map(move |to| (from, to))).filter(|(from, to)| from != to);
        let variable = |arc: Arc| {
            let name = format!("{letter}_{}_{}{suffix}", name(arc.0), name(arc.1));
            (arc, model.binary(name, used.as_ref().map(|used| used.contains(&arc))))
        };
        Self(arcs.map(variable).collect())
    }

    /// The sums of the arcs that enter each node, and of those that leave it.
    fn degrees(&self) -> BTreeMap<Option<usize>, [Expression; 2]> {
        let mut degrees = BTreeMap::<_, [Expression; 2]>::new();
        for (&(from, to), &arc) in &self.0 {
            for (side, node) in [to, from].into_iter().enumerate() {
                let sum = &mut degrees.entry(node).or_default()[side];
                *sum = std::mem::take(sum) + arc;
            }
        }
        degrees
    }
}

pub(super) fn formulate<'a>(shop: &'a Shop, most_tardy: usize, start: Option<&Plan>) -> Formulation<'a> {
    let mut model = Model::new();
    let (job_ends, runs_on) = production(&mut model, shop, start);
    let (ends, order) = assembly(&mut model, shop, &job_ends, start);
    let mut tardy = Expression::default();
    for (s, product) in shop.products.iter().enumerate() {
        // (9)-(11).
        let is_tardy = model.binary(format!("U_{s}"), start.map(|plan| super::is_tardy(shop, plan, s)));
        model.require_unless(format!("due_{s}"), ends[s].at_most(product.due.min(shop.horizon)), is_tardy);
        tardy = tardy + is_tardy;
    }
    model.require("tardy", tardy.at_most(most_tardy as i64));
    model.minimise(ends.into_iter().sum::<Expression>());
    // With its jobs in the order of their products, no machine delays an assembly, so its own sequence is not needed.
    let decode = move |solution: &crate::Solution| {
        let taken = order.0.iter().filter(|(_, arc)| solution.is_set(**arc)).map(|(&arc, _)| arc);
        let next: BTreeMap<_, _> = taken.collect();
        let after = |product: Option<usize>| next.get(&product).copied().flatten();
        let order = std::iter::successors(after(None), |&s| after(Some(s))).take(shop.products.len()).collect();
        super::plan_of(shop, order, &runs_on, solution)
    };
    Formulation { model, decode: Box::new(decode) }
}

/// (14)-(20). Returns each job's end CP, and for each of its options whether it runs there.
fn production(model: &mut Model, shop: &Shop, start: Option<&Plan>) -> (Vec<Variable>, Vec<Vec<Expression>>) {
    let ends: Vec<Variable> = (shop.options.iter().enumerate())
        .map(|(j, options)| model.continuous(format!("CP_{j}"), options[0].1..=shop.horizon))
        .collect();
    let mut runs_on: Vec<Vec<Expression>> =
        shop.options.iter().map(|options| vec![Expression::default(); options.len()]).collect();
    let mut neighbours = BTreeMap::<(usize, usize), Expression>::new();
    for m in 0..shop.factories.len() {
        let option = |j: usize| shop.options[j].iter().position(|option| option.0 == m);
        let jobs: Vec<usize> = (0..shop.options.len()).filter(|&j| option(j).is_some()).collect();
        let own = start.map(|plan| {
            let in_order = plan.order.iter().flat_map(|&s| shop.products[s].jobs.clone());
            in_order.filter(|&j| plan.choices[j].0 == m).collect()
        });
        let sequence = Sequence::new(model, ["X", &format!("_{m}")], &jobs, own);
        for (node, [entering, leaving]) in sequence.degrees() {
            match node.and_then(|j| Some((j, option(j)?))) {
                Some((j, option)) => {
                    // (18), which makes (15) follow from (14).
                    model.require(format!("flow_{j}_{m}"), leaving.equals(&entering));
                    runs_on[j][option] = entering;
                }
                None => {
                    model.require(format!("first_{m}"), leaving.at_most(1));
                    model.require(format!("last_{m}"), entering.at_most(1));
                }
            }
        }
        for (&(i, j), &follows) in &sequence.0 {
            let Some((j, option)) = j.and_then(|j| Some((j, option(j)?))) else { continue };
            let (before, time) = (i.map_or(0.into(), |i| Expression::from(ends[i])), shop.options[j][option].1);
            model.require_unless(format!("job_{}", model.rows.len()), ends[j].at_least(before + time), 1 - follows);
            if let Some(i) = i {
                let sum = neighbours.entry((i.min(j), i.max(j))).or_default();
                *sum = std::mem::take(sum) + follows;
            }
        }
    }
    for (j, options) in runs_on.iter().enumerate() {
        model.require(format!("before_{j}"), options.iter().sum::<Expression>().equals(1));
    }
    for ((i, j), both_ways) in neighbours {
        model.require(format!("one_way_{i}_{j}"), both_ways.at_most(1));
    }
    (ends, runs_on)
}

/// (21)-(25). Returns each product's end CA, and the assembly machine's sequence.
fn assembly(model: &mut Model, shop: &Shop, job_ends: &[Variable], start: Option<&Plan>) -> (Vec<Variable>, Sequence) {
    let count = shop.products.len();
    let ends: Vec<Variable> = (shop.products.iter().enumerate())
        .map(|(s, product)| model.continuous(format!("CA_{s}"), product.assembly..=shop.horizon))
        .collect();
    let sequence = Sequence::new(model, ["Y", ""], &Vec::from_iter(0..count), start.map(|plan| plan.order.clone()));
    for (number, [entering, leaving]) in sequence.degrees().into_values().enumerate() {
        model.require(format!("previous_{number}"), entering.equals(1));
        model.require(format!("next_{number}"), leaving.at_most(1));
    }
    for (s, product) in shop.products.iter().enumerate() {
        for j in product.jobs.clone() {
            model.require(format!("ready_{j}"), ends[s].at_least(job_ends[j] + product.assembly));
        }
    }
    // The paper's times are positive, which rules out cycles. Assemblies that take no time need ranks for that.
    let ranks: Vec<Option<Variable>> = (shop.products.iter().enumerate())
        .map(|(s, product)| (product.assembly == 0).then(|| model.continuous(format!("R_{s}"), 0..=count as i64)))
        .collect();
    for (&arc, &follows) in &sequence.0 {
        let (Some(l), Some(s)) = arc else { continue };
        let is_after = ends[s].at_least(ends[l] + shop.products[s].assembly);
        model.require_unless(format!("product_{l}_{s}"), is_after, 1 - follows);
        if l < s {
            model.require(format!("one_order_{l}_{s}"), (follows + sequence.0[&(arc.1, arc.0)]).at_most(1));
        }
        if let Some((earlier, later)) = ranks[l].zip(ranks[s]) {
            model.require_unless(format!("rank_{l}_{s}"), later.at_least(earlier + 1), 1 - follows);
        }
    }
    (ends, sequence)
}
