//! An upper bound on the completed orders, by Lagrangian relaxation.
//!
//! Time is cut into periods, and each line and fixture has a price in each. An order then costs at least its time at
//! the cheapest prices in its window; it is worth doing if that is under 1. The orders' gains and the value of all
//! capacity add up to a bound, whatever the prices. Setups add a term for each line.

mod setups;

use self::setups::{PERIODS, SetupPath};
use crate::shop::{Order, Shop};

/// The choices of line and period that the search for prices may weigh in all.
const EFFORT: usize = 8_000_000;
const MOST_ROUNDS: usize = 600;
/// Steps, per unit of temperature. Longer ones overshoot, and shorter ones do not arrive within the rounds.
const PRICE_STEP: f64 = 1.5;
const MULTIPLIER_STEP: f64 = 2.0;
/// The share of the temperature that a line's path has. There are so many paths that more would blur the best.
const PATH_TEMPERATURE: f64 = 0.3;

/// A way to do an order: the resources that it draws on, and how much of each.
type Choice = [(usize, f64); 3];

struct Relaxation<'a> {
    shop: &'a Shop,
    period: f64,
    /// Each line in each period; each fixture in each period, then over the whole horizon; and one that is free.
    capacities: Vec<f64>,
    /// For each line that has setups.
    paths: Vec<Option<SetupPath>>,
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
        let paths = (0..shop.lines()).map(|line| SetupPath::new(shop, line, period)).collect();
        Self { shop, period, capacities, paths }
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

    fn cost(&self, order: usize, choice: &Choice, prices: &[f64]) -> f64 {
        let multiplier = self.paths[line_of(choice)].as_ref().map_or(0.0, |path| path.multipliers[order]);
        multiplier + choice.iter().map(|&(resource, amount)| prices[resource] * amount).sum::<f64>()
    }
}

fn line_of(choice: &Choice) -> usize {
    choice[0].0 / PERIODS
}

/// Prices follow demand, with choices softened by a falling temperature so that demand moves smoothly.
pub(crate) fn upper_bound(shop: &Shop, is_over: impl Fn() -> bool) -> usize {
    let mut relaxation = Relaxation::new(shop);
    let times: Vec<f64> = shop.orders.iter().filter_map(Order::least_time).map(|time| time as f64).collect();
    let mut prices = vec![0.15 * times.len() as f64 / times.iter().sum::<f64>().max(1.0); relaxation.capacities.len()];
    let choices: usize = shop.orders.iter().map(|order| relaxation.choices(order).count()).sum();
    let states = relaxation.paths.iter().flatten().count() * shop.models * PERIODS;
    let rounds = (EFFORT / (choices + states).max(1)).min(MOST_ROUNDS);
    let (mut best, mut weighed) = (times.len() as f64, Vec::new());
    let (mut demand, mut gains, mut shares) =
        (prices.clone(), vec![0.0; shop.orders.len()], vec![0.0; shop.orders.len()]);
    for round in (0..rounds).take_while(|_| !is_over()) {
        let temperature = 0.15 * 0.03_f64.powf(round as f64 / rounds as f64);
        let costs = |order: usize| {
            let (relaxation, prices) = (&relaxation, &prices);
            relaxation.choices(&shop.orders[order]).map(move |choice| (relaxation.cost(order, &choice, prices), choice))
        };
        let least: Vec<f64> =
            (0..shop.orders.len()).map(|order| costs(order).fold(f64::INFINITY, |least, c| least.min(c.0))).collect();
        // A trial is also worth what the orders that wait for it gain.
        for order in shop.precedence.order().rev() {
            gains[order] = 1.0 - least[order]
                + shop.precedence.after(order).iter().map(|&next| f64::max(gains[next as usize], 0.0)).sum::<f64>();
        }
        let roots =
            shop.orders.iter().zip(&gains).filter(|(order, _)| order.trial.is_none()).map(|(_, gain)| gain.max(0.0));
        let capacity = prices.iter().zip(&relaxation.capacities).map(|(price, capacity)| price * capacity);
        let paths = relaxation.paths.iter().zip(prices.chunks(PERIODS));
        let setups = paths.filter_map(|(path, prices)| Some(path.as_ref()?.value(prices)));
        best = best.min(roots.chain(capacity).chain(setups).sum());
        let mut line_shares = vec![vec![0.0; shop.orders.len()]; shop.lines()];
        demand.fill(0.0);
        for index in shop.precedence.order() {
            let order = &shop.orders[index];
            shares[index] =
                order.trial.map_or(1.0, |trial| shares[trial]) / (1.0 + (-gains[index] / temperature).exp());
            let near = costs(index).map(|(cost, choice)| ((cost - least[index]) / temperature, choice));
            weighed.clear();
            weighed.extend(near.filter(|(excess, _)| *excess < 7.0).map(|(excess, choice)| ((-excess).exp(), choice)));
            let share = shares[index] / weighed.iter().map(|(weight, _)| weight).sum::<f64>();
            for (weight, choice) in &weighed {
                line_shares[line_of(choice)][index] += share * weight;
                choice.iter().for_each(|&(resource, amount)| demand[resource] += share * weight * amount);
            }
        }
        let ratio = |demand: f64, supply: f64| (demand / supply.max(1e-9)).clamp(0.2, 5.0);
        let lines = prices.chunks(PERIODS).zip(demand.chunks_mut(PERIODS)).zip(&line_shares);
        for (path, ((prices, demand), shares)) in relaxation.paths.iter_mut().zip(lines) {
            if let Some(path) = path {
                let step = |share, ready| ratio(share, ready).powf(MULTIPLIER_STEP * temperature);
                path.update(prices, demand, shares, PATH_TEMPERATURE * temperature, step);
            }
        }
        for ((price, &demand), &capacity) in prices.iter_mut().zip(&demand).zip(&relaxation.capacities) {
            *price *= ratio(demand, capacity).powf(PRICE_STEP * temperature);
        }
    }
    (best + 1e-6) as usize
}
