//! An estimate of what the products that are left will add to a plan. The factories count as one machine, and the
//! products keep an order of their own, which is improved as the plan grows.

use sched_core::toolkit::{Random, greater, lesser};

use super::beam::Errand;
use super::draws::about;
use super::hop::Hop;
use super::prices::Prices;
use crate::shop::Shop;

const LANES: usize = 4;
type Lanes = [f32; LANES];
const NEVER: f32 = 1e30;

/// What one beam aims at, and how it guesses. No setting suits every shop, so each beam draws its own.
pub(super) struct Guess {
    /// The number of tardy products aimed at, and the price in flow time of each beyond it.
    pub(super) cap: usize,
    penalty: f64,
    /// How long after the mean load a product is expected to be ready, give or take `blur`.
    lag: f64,
    blur: f32,
    /// The delay at which a product counts as tardy in full.
    reach: f32,
    /// How much less each later product counts for, in the crowding of a machine.
    fading: f64,
    /// How much machine time counts for where it delays nothing yet.
    thrift: f64,
    /// What the variance of the loads adds to their mean.
    pub(super) unevenness: f64,
    /// By this factor a product is expected to bring more work than its prices say.
    stretch: f64,
    /// A small time, over which slopes are taken.
    pub(super) nudge: f64,
    /// For each product: its work, assembly time and due time.
    times: Vec<[f32; 3]>,
}

impl Guess {
    pub(super) fn new(shop: &Shop, prices: &Prices, errand: &Errand<'_>, random: &mut Random) -> Self {
        let &Errand { cap, penalty, pace, .. } = errand;
        let (job_time, stretch) = (shop.job_time(), about(1.04, 1.04, random));
        let times = shop.products.iter().zip(&prices.works);
        Self {
            cap,
            penalty: about(penalty, 2.0, random),
            lag: job_time * about(0.37, 1.6, random),
            blur: (pace * about(1.15, 1.7, random)) as f32,
            reach: (pace * about(4.5, 1.8, random)) as f32,
            fading: 1.0 - about(0.23, 1.6, random),
            thrift: about(0.045, 2.0, random),
            unevenness: about(0.036, 1.8, random) / job_time,
            stretch,
            nudge: 0.05 * pace,
            times: times.map(|(p, work)| [(stretch * work) as f32, p.assembly as f32, p.due as f32]).collect(),
        }
    }

    pub(super) fn reprice(&mut self, prices: &Prices) {
        self.times.iter_mut().zip(&prices.works).for_each(|(times, work)| times[0] = (self.stretch * work) as f32);
    }

    /// The end and the load that are expected after one more product.
    pub(super) fn after(&self, at: Position, product: usize) -> (f64, f64) {
        let [work, assembly, _] = self.times[product].map(f64::from);
        (at.end.max(at.load + work + self.lag) + assembly, at.load + work)
    }
}

/// Where a part of a plan leaves the shop.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// When the assembly machine is free, and the factories.
    pub(super) end: f64,
    pub(super) load: f64,
    pub(super) tardy: usize,
}

#[cfg_attr(test, derive(Default))]
pub(super) struct Outlook {
    pub(super) order: Vec<usize>,
    /// For each place: how far the work has run ahead of the assembly at most, and the latest start of all the
    /// assembly that keeps this product on time, unless it is excused.
    places: Vec<[Lanes; 2]>,
    /// The flow time of assembling them all from time 0 without a pause.
    flow: f64,
    /// How many more products than the excused ones may be tardy.
    spare: f64,
}

impl Outlook {
    pub(super) fn new(order: Vec<usize>, guess: &Guess, at: Position) -> Self {
        let places = vec![[[-NEVER; LANES], [NEVER; LANES]]; order.len().div_ceil(LANES)];
        let mut outlook = Self { order, places, flow: 0.0, spare: 0.0 };
        outlook.refresh(guess, at);
        outlook
    }

    /// What is left once the product at this place is made.
    pub(super) fn without(&self, place: usize, guess: &Guess, at: Position) -> Self {
        Self::new([&self.order[..place], &self.order[place + 1..]].concat(), guess, at)
    }

    /// Of trying one change.
    pub(super) fn effort(&self) -> usize {
        self.order.len() + 8
    }

    pub(super) fn refresh(&mut self, guess: &Guess, at: Position) {
        let (mut made, mut assembled, mut lead, mut flow) = (0.0, 0.0, -NEVER, 0.0);
        for (products, [leads, starts]) in self.order.chunks(LANES).zip(&mut self.places) {
            for (lane, &product) in products.iter().enumerate() {
                let [work, assembly, due] = guess.times[product];
                made += work;
                lead = greater(made - assembled, lead);
                assembled += assembly;
                flow += f64::from(assembled);
                (leads[lane], starts[lane]) = (lead, due - assembled);
            }
        }
        self.flow = flow;
        self.excuse(guess, at);
    }

    /// Lets off the latest products, as many as may still be tardy. Were the cap set against the sum of all instead,
    /// several products that are a little late would pass for one.
    fn excuse(&mut self, guess: &Guess, at: Position) {
        let (behind, end) = ((at.load + guess.lag - at.end) as f32, at.end as f32);
        let delay = |lead: f32, start: f32| end + greater(lead + behind, 0.0) - start;
        let (allowed, mut least) = (guess.cap as f64 - at.tardy as f64, 0.0);
        self.spare = allowed;
        if allowed <= 0.0 {
            return;
        }
        loop {
            let (mut later, mut next) = ([0.0; LANES], [NEVER; LANES]);
            for [leads, starts] in &self.places {
                for lane in 0..LANES {
                    let delay = delay(leads[lane], starts[lane]);
                    later[lane] += if delay > least { 1.0 } else { 0.0 };
                    next[lane] = lesser(if delay > least { delay } else { NEVER }, next[lane]);
                }
            }
            self.spare = allowed - f64::from(later.iter().sum::<f32>());
            if self.spare >= 0.0 {
                break;
            }
            least = next.into_iter().fold(NEVER, lesser);
        }
        for [leads, starts] in &mut self.places {
            *starts =
                std::array::from_fn(|lane| if delay(leads[lane], starts[lane]) > least { NEVER } else { starts[lane] });
        }
    }

    /// The flow time still to come, with the price of too many tardy products. It is convex in the end and the load,
    /// but for that price.
    #[inline]
    pub(super) fn cost(&self, guess: &Guess, at: Position) -> f64 {
        let (flow, toll) = self.flow_and_toll(guess, at);
        flow + toll
    }

    /// The two parts of the [`cost`](Self::cost).
    #[inline]
    pub(super) fn flow_and_toll(&self, guess: &Guess, at: Position) -> (f64, f64) {
        let (behind, end) = ((at.load + guess.lag - at.end) as f32, at.end as f32);
        let (blur, rounding, steepness) = (guess.blur, 0.25 / guess.blur, 1.0 / guess.reach);
        let (mut idle, mut tardy) = ([0.0; LANES], [0.0; LANES]);
        for [leads, starts] in &self.places {
            for lane in 0..LANES {
                // The assembly machine's wait, with the corner at zero rounded off.
                let late = leads[lane] + behind;
                let corner = lesser(greater(late + blur, 0.0), 2.0 * blur);
                let wait = lesser(greater(late - blur, 0.0), NEVER) + corner * corner * rounding;
                idle[lane] += wait;
                tardy[lane] += lesser(greater((end + wait - starts[lane]) * steepness, 0.0), 1.0);
            }
        }
        let [idle, tardy] = [idle, tardy].map(|lanes| f64::from((lanes[0] + lanes[2]) + (lanes[1] + lanes[3])));
        let excess = greater(tardy - self.spare, 0.0);
        (self.flow + self.order.len() as f64 * (at.end + guess.thrift * at.load) + idle, guess.penalty * excess)
    }

    /// Tries so many changes of order, at a temperature that falls to zero.
    pub(super) fn improve(&mut self, guess: &Guess, at: Position, tries: usize, heat: f64, random: &mut Random) {
        let mut cost = self.cost(guess, at);
        for turn in 0..tries {
            let on_time = |from: usize| {
                let ([_, _, due], mut end) = (guess.times[self.order[from]], at.end.max(at.load + guess.lag) as f32);
                let is_in_time = |&&product: &&usize| {
                    end += guess.times[product][1];
                    end <= due
                };
                self.order.iter().take_while(is_in_time).count()
            };
            let Some(hop) = Hop::draw(0..self.order.len(), on_time, random) else { continue };
            hop.apply(&mut self.order);
            self.refresh(guess, at);
            let (tried, cooled) = (self.cost(guess, at), 1.0 - turn as f64 / tries as f64);
            if tried <= cost + heat * cooled * cooled * random.exponential() {
                cost = tried;
            } else {
                hop.undo(&mut self.order);
            }
        }
        self.refresh(guess, at);
    }

    /// How much more than its share each machine is wanted by the next few products.
    pub(super) fn crowding(&self, guess: &Guess, prices: &Prices) -> Vec<f64> {
        let (mut crowding, mut weight) = (vec![0.0; prices.machines.len()], 1.0);
        for &product in self.order.iter().take(10) {
            weight *= guess.fading;
            let (demands, work) = (&prices.demands[product], prices.works[product]);
            crowding.iter_mut().zip(demands).for_each(|(extra, demand)| *extra += weight * (demand - work));
        }
        crowding
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The price of tardiness for products that each take 10 to assemble, and need no other work.
    fn price(cap: usize, tardy: usize, dues: &[f32]) -> f64 {
        let cost = |penalty: f64| {
            let guess = Guess {
                cap,
                penalty,
                lag: -100.0,
                blur: 1.0,
                reach: 8.0,
                fading: 1.0,
                thrift: 0.0,
                unevenness: 0.0,
                stretch: 1.0,
                nudge: 1.0,
                times: dues.iter().map(|&due| [0.0, 10.0, due]).collect(),
            };
            let at = Position { end: 0.0, load: 0.0, tardy };
            Outlook::new((0..dues.len()).collect(), &guess, at).cost(&guess, at)
        };
        cost(8.0) - cost(0.0)
    }

    #[test]
    fn only_the_latest_products_are_excused_and_the_others_pay_for_their_delays() {
        // Late by 1, 0, 4, 2 and 0.
        let dues = [9.0, 20.0, 26.0, 38.0, 99.0];
        assert_eq!([0, 1, 2, 3, 4].map(|cap| price(cap, 0, &dues)), [7.0, 3.0, 1.0, 0.0, 0.0]);
        assert_eq!([price(3, 2, &dues), price(1, 2, &dues)], [3.0, 15.0]);
    }
}
