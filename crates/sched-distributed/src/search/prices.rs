//! What the beam knows of a shop: a price for each machine's time, at which demand for all is about equal; the work
//! that each product is then expected to bring; and its cheapest ways to be made.

use sched_core::Time;
use sched_core::toolkit::Random;

use super::draws::about;
use crate::shop::Shop;

/// A job is expected on a machine `e` times less often for each such share of a job's time that it costs more there.
const SPREAD: f64 = 0.2;
const PRICING_ROUNDS: usize = 25;
/// Only a job's quickest machines are priced and tried.
const MOST_OPTIONS: usize = 8;
/// About so many ways are kept for a product.
const WAYS: f64 = 55.0;
/// A product counts for the share of its order that is yet to come, to this power.
const FADING: f64 = 0.7;
/// What work that is done counts for, against work to come.
const LOAD_WEIGHT: f64 = 0.7;

/// A job's part in a way to make its product.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) machine: usize,
    pub(super) time: Time,
    /// With the product's earlier jobs on this machine.
    pub(super) end: Time,
}

/// A machine for each job of a product.
#[derive(Clone, Default)]
pub(super) struct Way {
    /// Of the time that it takes on each machine: the priced sum, and the priced sum of squares.
    pub(super) cost: f64,
    pub(super) squares: f64,
    /// Adds up over products, so that equal loads have equal keys.
    pub(super) key: u64,
    pub(super) pieces: Vec<Piece>,
}

/// A random key for each product and machine. They add up to the keys of sets and of loads.
pub(super) struct Keys {
    pub(super) products: Vec<u64>,
    machines: Vec<u64>,
}

impl Keys {
    pub(super) fn new(shop: &Shop, random: &mut Random) -> Self {
        let mut keys = |count: usize| (0..count).map(|_| random.bits()).collect();
        Self { products: keys(shop.products.len()), machines: keys(shop.factories.len()) }
    }
}

/// The work that prices are to spread evenly.
pub(super) struct Backlog {
    /// How much each product counts for; nothing once it is made.
    weights: Vec<f64>,
    loads: Vec<f64>,
}

impl Backlog {
    pub(super) fn new(shop: &Shop) -> Self {
        Self { weights: vec![0.0; shop.products.len()], loads: vec![0.0; shop.factories.len()] }
    }

    /// The early ones count most, since they can delay most.
    pub(super) fn add_products(&mut self, share: f64, order: &[usize]) {
        for (place, &product) in order.iter().enumerate() {
            self.weights[product] += share * (1.0 - place as f64 / order.len() as f64).powf(FADING);
        }
    }

    /// Only what one machine is ahead of another counts.
    pub(super) fn add_loads(&mut self, share: f64, loads: &[Time]) {
        let least = loads.iter().copied().min().unwrap_or(0);
        self.loads.iter_mut().zip(loads).for_each(|(sum, load)| *sum += LOAD_WEIGHT * share * (load - least) as f64);
    }

    /// Each product to be made, with its weight and its jobs' options.
    fn products<'a>(&'a self, shop: &'a Shop) -> impl Iterator<Item = (usize, f64, &'a [Vec<(usize, Time)>])> {
        let weights = self.weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0);
        weights.map(|(product, &weight)| (product, weight, &shop.options[shop.products[product].jobs.clone()]))
    }

    /// About how many of an annealer's steps [`Prices::new`] takes.
    pub(super) fn pricing_steps(&self, shop: &Shop) -> f64 {
        let steps = |jobs: f64| jobs * (150.0 + jobs) + shop.factories.len() as f64 / 16.0;
        self.products(shop).map(|(_, _, jobs)| steps(jobs.len() as f64)).sum()
    }
}

pub(super) struct Prices {
    /// They add up to 1, so a priced sum of loads is a mean.
    pub(super) machines: Vec<f64>,
    /// For each product to be made: its expected time on each machine, and the priced sum of that.
    pub(super) demands: Vec<Vec<f64>>,
    pub(super) works: Vec<f64>,
    /// For each product to be made, by rising cost.
    pub(super) ways: Vec<Vec<Way>>,
}

impl Prices {
    pub(super) fn new(shop: &Shop, backlog: &Backlog, keys: &Keys, random: &mut Random) -> Self {
        let (count, spread) = (shop.factories.len(), about(SPREAD, 1.5, random) * shop.job_time());
        let mut machines = vec![1.0 / count as f64; count];
        for _ in 0..PRICING_ROUNDS {
            let mut loads = backlog.loads.clone();
            backlog
                .products(shop)
                .for_each(|(_, weight, jobs)| add_demand(&mut loads, weight, jobs, &machines, spread));
            let mean = priced(&machines, loads.iter().copied()).max(1e-9);
            machines.iter_mut().zip(&loads).for_each(|(price, load)| *price *= 0.75 + 0.25 * (load / mean).min(2.0));
            let total: f64 = machines.iter().sum();
            machines.iter_mut().for_each(|price| *price /= total);
        }
        let most = about(WAYS, 1.5, random) as usize;
        let longer = |ways: Vec<Way>, options| with_job(&ways, options, &machines, &keys.machines, most);
        let (mut demands, mut ways) = (vec![Vec::new(); shop.products.len()], vec![Vec::new(); shop.products.len()]);
        for (product, _, jobs) in backlog.products(shop) {
            demands[product] = vec![0.0; count];
            add_demand(&mut demands[product], 1.0, jobs, &machines, spread);
            ways[product] = jobs.iter().map(|options| quickest(options)).fold(vec![Way::default()], longer);
        }
        let works = demands.iter().map(|demand| priced(&machines, demand.iter().copied())).collect();
        Self { machines, demands, works, ways }
    }

    pub(super) fn mean(&self, loads: &[Time]) -> f64 {
        priced(&self.machines, loads.iter().map(|&load| load as f64))
    }
}

fn priced(prices: &[f64], loads: impl Iterator<Item = f64>) -> f64 {
    prices.iter().zip(loads).map(|(price, load)| price * load).sum()
}

fn quickest(options: &[(usize, Time)]) -> &[(usize, Time)] {
    &options[..options.len().min(MOST_OPTIONS)]
}

/// Adds this share of the time that these jobs are expected to take on each machine.
fn add_demand(loads: &mut [f64], share: f64, jobs: &[Vec<(usize, Time)>], prices: &[f64], spread: f64) {
    for options in jobs.iter().map(|options| quickest(options)) {
        let cost = |&(machine, time): &(usize, Time)| prices[machine] * prices.len() as f64 * time as f64 / spread;
        let least = options.iter().map(cost).fold(f64::MAX, f64::min);
        let weights: [f64; MOST_OPTIONS] =
            std::array::from_fn(|index| options.get(index).map_or(0.0, |option| (least - cost(option)).exp()));
        let total: f64 = weights.iter().sum();
        for (&(machine, time), weight) in options.iter().zip(weights) {
            loads[machine] += share * weight / total * time as f64;
        }
    }
}

/// The cheapest ways with one more job.
fn with_job(ways: &[Way], options: &[(usize, Time)], prices: &[f64], keys: &[u64], most: usize) -> Vec<Way> {
    let mut longer = Vec::with_capacity(ways.len() * options.len());
    for way in ways {
        longer.extend(options.iter().map(|&(machine, time)| {
            let key = way.key.wrapping_add(keys[machine].wrapping_mul(time as u64));
            (way.cost + prices[machine] * time as f64, key, way, machine, time)
        }));
    }
    longer.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    longer.dedup_by_key(|way| way.1);
    let extended = |&(cost, key, way, machine, time): &(f64, u64, &Way, usize, Time)| {
        let start = way.pieces.iter().rfind(|piece| piece.machine == machine).map_or(0, |piece| piece.end);
        let squares = way.squares + prices[machine] * time as f64 * (2 * start + time) as f64;
        Way { cost, squares, key, pieces: [&way.pieces[..], &[Piece { machine, time, end: start + time }]].concat() }
    };
    longer.iter().take(most).map(extended).collect()
}
