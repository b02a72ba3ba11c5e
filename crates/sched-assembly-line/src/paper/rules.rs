//! The rules that make a first priority list (section 4.1).

use sched_core::toolkit::{Outcome, Random, Run};
use sched_core::{Decimal, Method, Parameter, SolveError};

use super::Evaluator;
use crate::Instance;

pub(crate) const MF: Method<Instance> =
    Method::new("mf", "fewest units first", &[], |instance, run| solve(instance, run, "mf"));
pub(crate) const FCFS: Method<Instance> =
    Method::new("fcfs", "earliest release first", &[], |instance, run| solve(instance, run, "fcfs"));
pub(crate) const EDD: Method<Instance> =
    Method::new("edd", "earliest due time first", &[], |instance, run| solve(instance, run, "edd"));
pub(crate) const SPT: Method<Instance> =
    Method::new("spt", "shortest time first", &[], |instance, run| solve(instance, run, "spt"));
pub(crate) const RANDOM: Method<Instance> =
    Method::new("random", "a random priority list", &[], |instance, run| solve(instance, run, "random"));

pub(super) const START: Parameter =
    Parameter::choice("start", &["mf", "fcfs", "edd", "spt", "random"], "the rule of the first list");

fn solve(instance: &Instance, run: &Run<'_>, rule: &str) -> Result<Outcome, SolveError> {
    let mut evaluator = Evaluator::new(instance, run, 0);
    evaluator.count(&priorities(instance, rule, &mut run.random(0)));
    Ok(evaluator.finish("full"))
}

pub(super) fn priorities(instance: &Instance, rule: &str, random: &mut Random) -> Vec<usize> {
    let mut list: Vec<usize> = (0..instance.stated.orders.len()).collect();
    list.sort_by_cached_key(|&index| {
        let order = &instance.stated.orders[index];
        match rule {
            "mf" => order.quantity.unwrap_or(Decimal::ONE),
            "fcfs" => order.release,
            "edd" => order.due.unwrap_or(instance.stated.horizon),
            "spt" => order.times.iter().flatten().copied().min().unwrap_or_default(),
            _ => random.between(0, 1 << 40).into(),
        }
    });
    list
}
