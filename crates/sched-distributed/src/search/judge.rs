//! What a walk asks of the tables that judge its changes.

use std::ops::Range;

use super::shift::Shift;
use super::tolls::Aim;
use crate::shop::Plan;

/// A plan in which a product's assembly may start before its jobs have ended. Each such overrun has a price.
pub(super) trait Judge {
    fn plan(&self) -> &Plan;

    /// For a change that [`reorder`](Self::reorder) is to judge.
    fn order(&mut self) -> &mut [usize];

    /// So many of the first products end by the due time of the one at this place.
    fn ended_when_due(&self, place: usize) -> usize;

    fn is_tardy(&self, place: usize) -> bool;

    /// The number of tardy products and the flow time, as if there were no overrun.
    fn score(&self) -> (usize, f64);

    fn has_overrun(&self) -> bool;

    /// Makes this change of machines if it costs at most `allowed`.
    fn shift(&mut self, shift: &Shift, aim: &Aim, allowed: f64) -> bool;

    /// Takes in a new order of these places if it costs at most `allowed`. If not, the caller puts the old one back.
    fn reorder(&mut self, places: Range<usize>, aim: &Aim, allowed: f64) -> bool;

    /// Moves all prices on, and lists the places and machines that overrun. Unless it `fades`, no price of a rule falls
    /// while one of its kind is broken.
    fn reweigh(&mut self, aim: &Aim, fades: bool) -> Vec<(usize, usize)>;
}

#[cfg(test)]
mod tests {
    use sched_core::Problem;
    use sched_core::toolkit::Random;

    use super::*;
    use crate::Instance;
    use crate::search::exchange::Exchange;
    use crate::search::grid::Grid;
    use crate::search::hop::Hop;
    use crate::search::shift::Shifter;
    use crate::search::state::State;
    use crate::search::tolls::{FIRST_WEIGHT, LEAST_URGENCY};
    use crate::shop::{Shop, make};

    const AIM: Aim = Aim { cap: 7, penalty: 150.0, kept: 0 };

    /// The number of tardy products, the flow time, the overrun and the whole cost, by their definitions.
    fn worked_out(shop: &Shop, plan: &Plan, ceilings: &[f64], is_fixed: bool) -> (usize, f64, f64, f64) {
        let (mut loads, mut misses) = (vec![0; shop.factories.len()], Vec::new());
        let [mut busy, mut end, mut flow, mut overrun] = [0.0_f64; 4];
        for (&product, ceiling) in plan.order.iter().zip(ceilings) {
            let (product, limit) = (&shop.products[product], busy + ceiling);
            make(&mut loads, &plan.choices[product.jobs.clone()]);
            overrun += loads.iter().map(|&load| (load as f64 - limit).max(0.0)).sum::<f64>();
            let ready = if is_fixed { limit } else { limit.min(*loads.iter().max().unwrap() as f64) };
            (busy, end) = (busy + product.assembly as f64, end.max(ready) + product.assembly as f64);
            flow += end;
            misses.extend((end > product.due as f64).then_some(LEAST_URGENCY * (end - product.due as f64)));
        }
        misses.sort_by(f64::total_cmp);
        let over = misses.iter().take(misses.len().saturating_sub(AIM.cap)).enumerate();
        let toll: f64 = over.map(|(rank, miss)| if rank < 2 { miss.min(AIM.penalty) } else { AIM.penalty }).sum();
        (misses.len(), flow, overrun, flow + FIRST_WEIGHT * overrun + toll)
    }

    fn walk(shop: &Shop, mut judge: impl Judge, ceilings: &[f64], is_fixed: bool) -> [usize; 4] {
        let (mut random, mut shifter, count) = (Random::new(1, 0), Shifter::new(shop), ceilings.len());
        let mut seen = [0; 4];
        shifter.follow(judge.plan());
        for _ in 0..3000 {
            let (old, mut new) = (judge.plan().clone(), judge.plan().clone());
            let (tardy, flow, overrun, cost) = worked_out(shop, &old, ceilings, is_fixed);
            assert_eq!((judge.score(), judge.has_overrun()), ((tardy, flow), overrun > 0.0));
            seen[usize::from(overrun > 0.0)] += 1;
            seen[2 + usize::from(tardy > AIM.cap)] += 1;
            let rise = |new: &Plan| worked_out(shop, new, ceilings, is_fixed).3 - cost;
            let (from, allowed) = (random.below(count), 15.0 * random.exponential());
            let places = if random.chance(0.5) {
                let Some(shift) = shifter.draw(&old, 0..count, &mut random) else { continue };
                shift.apply(&mut new);
                assert!(!judge.shift(&shift, &AIM, rise(&new) - 0.25) && *judge.plan() == old);
                if rise(&new) <= allowed {
                    // With free waits it gives up on a shift that costs much before it gains.
                    let room = if is_fixed { 0.25 } else { 1e9 };
                    assert!(judge.shift(&shift, &AIM, rise(&new) + room) && *judge.plan() == new);
                    shifter.note(&new, &shift);
                }
                continue;
            } else if let Some(exchange) =
                Exchange::draw(shop, &old.order, from, 0..judge.ended_when_due(from), &mut random)
            {
                exchange.apply(&mut new.order);
                let mut undone = new.order.clone();
                exchange.undo(&mut undone);
                assert_eq!(undone, old.order);
                exchange.places
            } else {
                let Some(hop) = Hop::draw(0..count, |place| place, &mut random) else { continue };
                hop.apply(&mut new.order);
                hop.places
            };
            judge.order().copy_from_slice(&new.order);
            assert!(!judge.reorder(places.clone(), &AIM, rise(&new) - 0.25));
            match rise(&new) <= allowed {
                true => assert!(judge.reorder(places, &AIM, rise(&new) + 0.25)),
                false => judge.order().copy_from_slice(&old.order),
            }
        }
        seen
    }

    #[test]
    fn both_judges_take_a_change_at_its_true_cost_and_at_no_less() {
        let mut seen = [0; 4];
        for seed in 0..6 {
            let instance = Instance::generate(&[("products", "19"), ("jobs", "50")], seed).unwrap();
            let shop = &instance.shop;
            let plan = Plan { order: (0..19).collect(), choices: shop.options.iter().map(|all| all[0]).collect() };
            let ceilings: Vec<f64> = shop.idles(&plan).iter().map(|&idle| (idle / 2 + 10) as f64).collect();
            let fixed = walk(shop, Grid::new(shop, plan.clone(), &ceilings), &ceilings, true);
            let waiting = walk(shop, State::new(shop, plan, ceilings.clone()), &ceilings, false);
            seen = std::array::from_fn(|kind| seen[kind] + fixed[kind].min(waiting[kind]));
        }
        assert!(seen.iter().all(|&times| times > 100), "{seen:?}");
    }
}
