//! Our own model: product s takes place k of the order, and its jobs take machines there.

use sched_distributed::internal::{Plan, Shop};

use super::Formulation;
use crate::{Expression, Model, Solution};

/// Its rows are long, so each binary counts as a constraint.
pub(super) fn size(shop: &Shop) -> u128 {
    shop.products.len() as u128 * (shop.options.iter().map(Vec::len).sum::<usize>() + shop.products.len()) as u128
}

pub(super) fn formulate<'a>(shop: &'a Shop, most_tardy: usize, start: Option<&Plan>) -> Formulation<'a> {
    let (count, mut model) = (shop.products.len(), Model::new());
    model.comment("Distributed factories: total flow time, under the cap on tardy products in the row `tardy`.");
    model.comment("X_s_k: product s takes place k. Y_j_m_k: job j runs on machine m for place k. All count from 0, in file order.");
    let mut chosen: Vec<Vec<Expression>> =
        shop.options.iter().map(|options| vec![Expression::default(); options.len()]).collect();
    let (mut places, mut loads) = (vec![Vec::new(); count], vec![Expression::default(); shop.factories.len()]);
    let (mut flow, mut tardy, mut last_end) = (Expression::default(), Expression::default(), Expression::default());
    for k in 0..count {
        let (mut taken, mut assembly, mut due) = (Expression::default(), Expression::default(), Expression::default());
        for (s, product) in shop.products.iter().enumerate() {
            let is_here = model.binary(format!("X_{s}_{k}"), start.map(|plan| plan.order[k] == s));
            (taken, assembly, due) =
                (taken + is_here, assembly + product.assembly * is_here, due + product.due.min(shop.horizon) * is_here);
            places[s].push(is_here);
            for j in product.jobs.clone() {
                let mut made = Expression::default();
                for (&(m, time), chosen) in shop.options[j].iter().zip(&mut chosen[j]) {
                    let runs = model.binary(
                        format!("Y_{j}_{m}_{k}"),
                        start.map(|plan| plan.order[k] == s && plan.choices[j].0 == m),
                    );
                    (made, *chosen) = (made + runs, std::mem::take(chosen) + runs);
                    loads[m] = std::mem::take(&mut loads[m]) + time * runs;
                }
                model.require(format!("job_{j}_{k}"), made.equals(is_here));
            }
        }
        model.require(format!("place_{k}"), taken.equals(1));
        let end = model.continuous(format!("C_{k}"), 0..=shop.horizon);
        model.require(format!("assembly_{k}"), end.at_least(last_end + &assembly));
        for (m, sum) in loads.iter_mut().enumerate() {
            let load = model.continuous(format!("L_{m}_{k}"), 0..=shop.horizon);
            model.require(format!("load_{m}_{k}"), load.equals(std::mem::replace(sum, load.into())));
            model.require(format!("ready_{m}_{k}"), end.at_least(load + &assembly));
        }
        let is_tardy = model.binary(format!("U_{k}"), start.map(|plan| super::is_tardy(shop, plan, plan.order[k])));
        model.require_unless(format!("due_{k}"), end.at_most(due), is_tardy);
        (flow, tardy, last_end) = (flow + end, tardy + is_tardy, end.into());
    }
    for (s, own) in places.iter().enumerate() {
        model.require(format!("product_{s}"), own.iter().copied().sum::<Expression>().equals(1));
    }
    model.require("tardy", tardy.at_most(most_tardy as i64));
    model.minimise(flow);
    let decode = move |solution: &Solution| {
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_cached_key(|&s| places[s].iter().position(|&is_here| solution.is_set(is_here)));
        super::plan_of(shop, order, &chosen, solution)
    };
    Formulation { model, decode: Box::new(decode) }
}
