//! The setups' part of the Lagrangian relaxation, for one line.
//!
//! An order runs on a line only if the line is set up for its model when the order's window opens, or is set up for it
//! inside that window. That rule is relaxed: the order pays the line a multiplier, and the line takes the path through
//! the periods and models that earns the most, less the price of its setups.

use crate::shop::Shop;

pub(super) const PERIODS: usize = 24;

/// So low that a smoothed maximum is the maximum. It is never less, so the bound holds at any temperature.
const EXACT: f64 = 1e-9;

/// An order that may run on the line.
struct Candidate {
    order: usize,
    model: usize,
    /// The first and the last period in which it can start.
    periods: [usize; 2],
}

/// A number for each period and model.
type Grid = Vec<Vec<f64>>;

pub(super) struct SetupPath {
    candidates: Vec<Candidate>,
    /// For each model, the shortest setup from another, and how many periods back it can reach.
    setups: Vec<(f64, usize)>,
    /// By order.
    pub(super) multipliers: Vec<f64>,
}

/// What the line earns by being in a model as a period opens, and by setting up for it within the period.
struct Earnings {
    being: Grid,
    entering: Grid,
}

fn smooth_max(a: f64, b: f64, temperature: f64) -> f64 {
    a.max(b) + temperature * (-(a - b).abs() / temperature).exp().ln_1p()
}

fn smooth_max_of(values: impl Iterator<Item = f64>, temperature: f64) -> f64 {
    values.reduce(|a, b| smooth_max(a, b, temperature)).unwrap_or(0.0)
}

impl Earnings {
    /// For each model, the earnings of a period that has setups, the last of them for that model.
    fn changing(&self, period: usize, temperature: f64) -> Vec<f64> {
        let optional = |earning: f64| smooth_max(earning, 0.0, temperature);
        let all: f64 = self.entering[period].iter().map(|&earning| optional(earning)).sum();
        self.entering[period].iter().map(|&earning| all - optional(earning) + earning).collect()
    }

    /// What is still to be earned from each period on, by the model that it opens in.
    fn to_go(&self, temperature: f64) -> Grid {
        let mut to_go = vec![vec![0.0; self.being[0].len()]; PERIODS + 1];
        for period in (0..PERIODS).rev() {
            let (changing, later) = (self.changing(period, temperature), &to_go[period + 1]);
            let changed = smooth_max_of(changing.iter().zip(later).map(|(now, later)| now + later), temperature);
            let best = |(being, &stayed): (&f64, &f64)| being + smooth_max(stayed, changed, temperature);
            to_go[period] = self.being[period].iter().zip(later).map(best).collect();
        }
        to_go
    }

    /// The probabilities of being in each model and of setting up for it, where a path's is by its earnings.
    fn probabilities(&self, temperature: f64) -> [Grid; 2] {
        let (to_go, models) = (self.to_go(temperature), 0..self.being[0].len());
        let weight = |value: f64, total: f64| ((value - total) / temperature).exp();
        let total = smooth_max_of(to_go[0].iter().copied(), temperature);
        let mut being: Grid = vec![to_go[0].iter().map(|&value| weight(value, total)).collect()];
        let mut entering = Grid::new();
        for period in 0..PERIODS {
            let (changing, later) = (self.changing(period, temperature), &to_go[period + 1]);
            let changed = smooth_max_of(models.clone().map(|model| changing[model] + later[model]), temperature);
            let stays = |model: usize| {
                being[period][model] * weight(self.being[period][model] + later[model], to_go[period][model])
            };
            let stayed: Vec<f64> = models.clone().map(stays).collect();
            let changes = (1.0 - stayed.iter().sum::<f64>()).max(0.0);
            let last = |model: usize| changes * weight(changing[model] + later[model], changed);
            let between = |model: usize| (changes - last(model)) / (1.0 + weight(0.0, self.entering[period][model]));
            entering.push(models.clone().map(|model| last(model) + between(model)).collect());
            being.push(models.clone().map(|model| stayed[model] + last(model)).collect());
        }
        [being, entering]
    }
}

impl SetupPath {
    /// `None` if every model can be reached with no setup.
    pub(super) fn new(shop: &Shop, line: usize, period: f64) -> Option<Self> {
        let shortest =
            |to: usize| (0..shop.models).filter(|&from| from != to).map(|from| shop.setup(line, from, to)).min();
        let times = (0..shop.models).map(|to| shortest(to).unwrap_or(0) as f64);
        let setups: Vec<_> = times.map(|time| (time, (time / period).ceil() as usize)).collect();
        // The margins keep a start on the edge of two periods in both.
        let period_of = |time: f64| ((time / period) as usize).min(PERIODS - 1);
        let candidates: Vec<_> = (shop.orders.iter().enumerate())
            .filter_map(|(index, order)| {
                let (_, time) = order.options().find(|&(own, _)| own == line)?;
                let periods = [order.release as f64 - 1e-3, (order.due - time) as f64 + 1e-3].map(period_of);
                Some(Candidate { order: index, model: order.model, periods })
            })
            .collect();
        let mut multipliers = vec![0.0; shop.orders.len()];
        candidates.iter().for_each(|candidate| multipliers[candidate.order] = 1e-3);
        setups.iter().any(|setup| setup.0 > 0.0).then_some(Self { candidates, setups, multipliers })
    }

    /// The cheapest period in which a setup can lie that ends in this one.
    fn cheapest(&self, model: usize, period: usize, prices: &[f64]) -> usize {
        let first = period.saturating_sub(self.setups[model].1);
        (first..=period).min_by(|&a, &b| prices[a].total_cmp(&prices[b])).unwrap_or(period)
    }

    fn earnings(&self, prices: &[f64]) -> Earnings {
        let models = 0..self.setups.len();
        let cost = |model: usize, period: usize| self.setups[model].0 * prices[self.cheapest(model, period, prices)];
        let mut entering: Grid =
            (0..PERIODS).map(|period| models.clone().map(|model| -cost(model, period)).collect()).collect();
        let mut being = vec![vec![0.0; models.len()]; PERIODS];
        for &Candidate { order, model, periods: [first, last] } in &self.candidates {
            being[first][model] += self.multipliers[order];
            entering[first..=last].iter_mut().for_each(|period| period[model] += self.multipliers[order]);
        }
        Earnings { being, entering }
    }

    /// The earnings of the best path, at these prices for the line's periods.
    pub(super) fn value(&self, prices: &[f64]) -> f64 {
        smooth_max_of(self.earnings(prices).to_go(EXACT).swap_remove(0).into_iter(), EXACT)
    }

    /// Adds the setups' time to the `demand` for each period, and scales each multiplier by `step` of its order's
    /// share in the line and the number of times that the line is ready for it.
    pub(super) fn update(
        &mut self,
        prices: &[f64],
        demand: &mut [f64],
        shares: &[f64],
        temperature: f64,
        step: impl Fn(f64, f64) -> f64,
    ) {
        let [being, entering] = self.earnings(prices).probabilities(temperature);
        for (period, models) in entering.iter().enumerate() {
            for (model, probability) in models.iter().enumerate() {
                demand[self.cheapest(model, period, prices)] += probability * self.setups[model].0;
            }
        }
        for &Candidate { order, model, periods: [first, last] } in &self.candidates {
            let ready = being[first][model] + entering[first..=last].iter().map(|period| period[model]).sum::<f64>();
            self.multipliers[order] = (self.multipliers[order] * step(shares[order], ready)).max(1e-6);
        }
    }
}
