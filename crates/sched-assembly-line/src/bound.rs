//! An upper bound on the completed orders, by Lagrangian relaxation.
//!
//! Time is cut into periods, and each line and fixture has a price in each. An order then costs at least its time at
//! the cheapest prices in its window; it is worth doing if that is under 1. The orders' gains and the value of all
//! capacity add up to a bound, whatever the prices. Setups are left out.

use crate::shop::{Order, Shop};

const PERIODS: usize = 24;
/// The choices of line and period that the search for prices may weigh in all.
const EFFORT: usize = 8_000_000;

/// A way to do an order: the resources that it draws on, and how much of each.
type Choice = [(usize, f64); 3];

struct Relaxation<'a> {
    shop: &'a Shop,
    period: f64,
    /// Each line in each period; each fixture in each period, then over the whole horizon; and one that is free.
    capacities: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    fn new(shop: &'a Shop) -> Self {
        let period = (shop.horizon as f64 / PERIODS as f64).max(1e-9);
        let mut capacities = vec![period; shop.lines() * PERIODS];
        for fixture in &shop.fixtures {
            capacities.extend([period * fixture.copies.len() as f64; PERIODS]);
            capacities.push((shop.horizon + fixture.cooling) as f64 * fixture.copies.len() as f64);
        }
        capacities.push(0.0);
        Self { shop, period, capacities }
    }

    fn choices(&self, order: &'a Order) -> impl Iterator<Item = Choice> {
        let period_of = |time: f64| ((time / self.period) as usize).min(PERIODS - 1);
        let periods = period_of(order.release as f64 + 1e-3).min(period_of(order.due as f64))
            ..=period_of(order.due as f64 - 1e-3).max(period_of(order.release as f64));
        let (free, first_fixture) = (self.capacities.len() - 1, self.shop.lines() * PERIODS);
        order
            .options()
            .flat_map(move |(line, time)| periods.clone().map(move |period| (line, time as f64, period)))
            .map(move |(line, time, period)| {
                let Some(index) = order.fixture else {
                    return [(line * PERIODS + period, time), (free, 0.0), (free, 0.0)];
                };
                // Every run is followed by cooling, which its orders share in proportion to their times.
                let (fixture, first) = (&self.shop.fixtures[index], first_fixture + index * (PERIODS + 1));
                let with_cooling = time * (1.0 + fixture.cooling as f64 / fixture.max_use.max(1) as f64);
                [(line * PERIODS + period, time), (first + period, time), (first + PERIODS, with_cooling)]
            })
    }
}

fn cost(choice: &Choice, prices: &[f64]) -> f64 {
    choice.iter().map(|&(resource, amount)| prices[resource] * amount).sum()
}

/// Prices follow demand, with choices softened by a falling temperature so that demand moves smoothly.
pub(crate) fn upper_bound(shop: &Shop, is_over: impl Fn() -> bool) -> usize {
    let relaxation = Relaxation::new(shop);
    let times: Vec<f64> = shop.orders.iter().filter_map(Order::least_time).map(|time| time as f64).collect();
    let mut prices = vec![0.15 * times.len() as f64 / times.iter().sum::<f64>().max(1.0); relaxation.capacities.len()];
    let rounds =
        (EFFORT / shop.orders.iter().map(|order| relaxation.choices(order).count()).sum::<usize>().max(1)).min(600);
    let (mut best, mut weighed) = (times.len() as f64, Vec::new());
    let (mut demand, mut gains, mut shares) =
        (prices.clone(), vec![0.0; shop.orders.len()], vec![0.0; shop.orders.len()]);
    for round in (0..rounds).take_while(|_| !is_over()) {
        let temperature = 0.15 * 0.03_f64.powf(round as f64 / rounds as f64);
        let least: Vec<f64> = shop
            .orders
            .iter()
            .map(|order| relaxation.choices(order).map(|c| cost(&c, &prices)).fold(f64::INFINITY, f64::min))
            .collect();
        // A trial is also worth what the orders that wait for it gain.
        for order in shop.precedence.order().rev() {
            gains[order] = 1.0 - least[order]
                + shop.precedence.after(order).iter().map(|&next| f64::max(gains[next as usize], 0.0)).sum::<f64>();
        }
        let roots =
            shop.orders.iter().zip(&gains).filter(|(order, _)| order.trial.is_none()).map(|(_, gain)| gain.max(0.0));
        best = best.min(
            roots.chain(prices.iter().zip(&relaxation.capacities).map(|(price, capacity)| price * capacity)).sum(),
        );
        demand.fill(0.0);
        for index in shop.precedence.order() {
            let order = &shop.orders[index];
            shares[index] =
                order.trial.map_or(1.0, |trial| shares[trial]) / (1.0 + (-gains[index] / temperature).exp());
            let near =
                relaxation.choices(order).map(|choice| ((cost(&choice, &prices) - least[index]) / temperature, choice));
            weighed.clear();
            weighed.extend(near.filter(|(excess, _)| *excess < 7.0).map(|(excess, choice)| ((-excess).exp(), choice)));
            let share = shares[index] / weighed.iter().map(|(weight, _)| weight).sum::<f64>();
            weighed.iter().for_each(|(weight, choice)| {
                choice.iter().for_each(|&(resource, amount)| demand[resource] += share * weight * amount)
            });
        }
        for ((price, demand), capacity) in prices.iter_mut().zip(&demand).zip(&relaxation.capacities) {
            *price *= (demand / capacity.max(1e-9)).clamp(0.2, 5.0).powf(1.5 * temperature);
        }
    }
    (best + 1e-6) as usize
}
