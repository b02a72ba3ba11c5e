//! A search for a plan with so many tardy products, whatever its flow time. Those go last, and the others may be
//! assembled as late as their due times allow. What is left is to fit the jobs in before, so overruns are all it counts.

use sched_core::Time;
use sched_core::toolkit::Random;

use super::hop::Hop;
use super::judge::Judge;
use super::shift::Shifter;
use super::state::{Change, State};
use super::tolls::Aim;
use crate::shop::{Plan, Shop};

/// The steps between two changes of the weights.
pub(super) const SPELL: u64 = 256;
/// In the mean of the jobs' least times.
const TEMPERATURE: f64 = 0.1;
/// What a unit of machine time counts for, against a unit of overrun at the least weight.
const WORK_WEIGHT: f64 = 0.6;
/// How often a tardy product and a punctual one trade roles, and how often the order changes otherwise.
const TRADING: f64 = 0.08;
const REORDERING: f64 = 0.35;

pub(super) struct Squeezer<'a> {
    shop: &'a Shop,
    state: State<'a>,
    /// So many of the first products are to be on time.
    punctual: usize,
    temperature: f64,
    /// The order and the ceilings as last accepted.
    order: Vec<usize>,
    ceilings: Vec<f64>,
}

impl<'a> Squeezer<'a> {
    /// Aims at one tardy product fewer than this plan has, which must have one.
    pub(super) fn new(shop: &'a Shop, plan: &Plan, random: &mut Random) -> Self {
        let mut ceilings = vec![f64::INFINITY; plan.order.len()];
        let state = State::new(shop, plan.clone(), ceilings.clone());
        let (tardy, punctual): (Vec<usize>, Vec<usize>) =
            (0..plan.order.len()).partition(|&place| state.is_tardy(place));
        let mut order: Vec<usize> = punctual.iter().chain(&tardy).map(|&place| plan.order[place]).collect();
        let last = punctual.len();
        order.swap(last, last + random.below(tardy.len()));
        settle(shop, &mut order[..=last], last);
        lower_ceilings(shop, &order[..=last], &mut ceilings);
        let state = State::new(shop, Plan { order: order.clone(), choices: plan.choices.clone() }, ceilings.clone());
        Self { shop, state, punctual: last + 1, temperature: TEMPERATURE * shop.job_time(), order, ceilings }
    }

    /// The number of tardy products aimed at.
    pub(super) fn cap(&self) -> usize {
        self.order.len() - self.punctual
    }

    /// Takes a spell of steps, and returns a plan that is within the cap once it has one.
    pub(super) fn spell(&mut self, shifter: &mut Shifter<'_>, random: &mut Random) -> Option<&Plan> {
        shifter.follow(self.state.plan());
        shifter.overruns = self.state.reweigh(&Aim { cap: usize::MAX, penalty: 0.0, kept: 0 }, true);
        for _ in 0..SPELL {
            if !self.state.has_overrun() {
                return Some(self.state.plan());
            }
            let (allowed, kind) = (self.temperature * random.exponential(), random.unit());
            if kind < TRADING + REORDERING {
                self.reorder(kind < TRADING, allowed, random);
            } else if let Some(shift) = shifter.draw(self.state.plan(), 0..self.punctual, random) {
                let allowed = allowed - shift.more_work(|_| WORK_WEIGHT);
                if self.state.shift_if(&shift, |state, change| state.relieves(change, allowed)) {
                    shifter.note(self.state.plan(), &shift);
                }
            }
        }
        None
    }

    fn reorder(&mut self, is_trade: bool, allowed: f64, random: &mut Random) -> Option<()> {
        let (order, punctual) = (self.state.order(), self.punctual);
        let places = if is_trade && punctual < order.len() {
            let (out, into) = (random.below(punctual), punctual + random.below(order.len() - punctual));
            order.swap(out, into);
            out.min(settle(self.shop, &mut order[..punctual], out))..into + 1
        } else {
            let hop = Hop::draw(0..punctual, |place| place, random)?;
            hop.apply(order);
            hop.places
        };
        lower_ceilings(self.shop, &self.state.plan.order[..punctual], &mut self.state.ceilings);
        let same = self.ceilings[..places.start].iter().zip(&self.state.ceilings).take_while(|(old, new)| old == new);
        let places = same.count()..places.end;
        if self.state.relieves(&Change { places: places.clone(), loads_end: places.end }, allowed) {
            self.order[places.clone()].copy_from_slice(&self.state.order()[places.clone()]);
            self.ceilings[places.clone()].copy_from_slice(&self.state.ceilings[places]);
        } else {
            self.state.order()[places.clone()].copy_from_slice(&self.order[places.clone()]);
            self.state.ceilings[places.clone()].copy_from_slice(&self.ceilings[places]);
        }
        Some(())
    }
}

/// Lets the assembly machine wait no longer, by each of these products, than keeps it and the later ones on time.
fn lower_ceilings(shop: &Shop, punctual: &[usize], ceilings: &mut [f64]) {
    let products = punctual.iter().map(|&product| &shop.products[product]);
    let (mut busy, mut idle) = (products.clone().map(|product| product.assembly).sum::<Time>(), Time::MAX);
    for (product, ceiling) in products.zip(ceilings).rev() {
        idle = idle.min(product.due - busy);
        (*ceiling, busy) = (idle as f64, busy - product.assembly);
    }
}

/// Moves the product at this place to where its due time ranks, and returns that place.
fn settle(shop: &Shop, order: &mut [usize], place: usize) -> usize {
    let due = shop.products[order[place]].due;
    let earlier = order[..place].iter().filter(|&&other| shop.products[other].due > due).count();
    let later = order[place..].iter().filter(|&&other| shop.products[other].due < due).count();
    let to = place + later - earlier;
    if to < place {
        order[to..=place].rotate_right(1)
    } else {
        order[place..=to].rotate_left(1)
    }
    to
}

#[cfg(test)]
mod tests {
    use sched_core::{Options, Problem};
    use sched_oracle::distributed::front_of;

    use super::*;
    use crate::Instance;

    #[test]
    fn squeezing_a_poor_plan_reaches_the_fewest_tardy_products_of_the_true_front() {
        let mut gained = 0;
        for seed in 0..8 {
            let instance = Instance::generate(&[("products", "6"), ("jobs", "12")], seed).unwrap();
            let fewest = front_of(&instance.solve_with("exact", &Options::new()).unwrap())[0].0 as usize;
            let (shop, mut random) = (&instance.shop, Random::new(seed, 0));
            let choices = shop.options.iter().map(|options| options[options.len() - 1]).collect();
            let (mut plan, mut shifter) = (Plan { order: (0..6).collect(), choices }, Shifter::new(shop));
            while shop.score(&plan).0 > fewest {
                let mut squeezer = Squeezer::new(shop, &plan, &mut random);
                assert_eq!(squeezer.cap(), shop.score(&plan).0 - 1);
                plan = (0..100).find_map(|_| squeezer.spell(&mut shifter, &mut random).cloned()).unwrap();
                assert!(shop.score(&plan).0 <= squeezer.cap(), "seed {seed}");
                gained += 1;
            }
        }
        assert!(gained >= 8);
    }
}
