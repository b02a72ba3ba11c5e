//! One cooling of one plan, with the judge that suits it.

use sched_core::Time;
use sched_core::toolkit::{Cooling, Meter, Random};

use super::grid::Grid;
use super::judge::Judge;
use super::state::State;
use super::tolls::Aim;
use super::walk::{BURST, Walker};
use crate::shop::{Plan, Shop};

/// The last temperature, in paces.
const COLD: f64 = 0.055;
/// In this last share of the cooling, prices fall only while no rule is broken, so that it ends on a true plan.
const CLOSING: f64 = 0.3;
/// Steps for each decision.
const STEPS: f64 = 360.0;
/// A grid's step takes about this share of the time that the meter counts for one.
const GRID_STEP: f64 = 0.4;
/// How often a plan with free waits is allowed no overrun at all.
const STRICT: f64 = 0.35;
/// How much less the assembly machine is to wait than it does, in paces.
const CUTS: [f64; 8] = [-0.1, 0.0, 0.0, 0.0, 0.0, 0.1, 0.1, 0.2];

/// What an anneal is to look for.
pub(super) struct Brief<'a> {
    pub(super) start: Plan,
    pub(super) aim: Aim,
    /// The assembly machine is to wait no longer than in this plan.
    pub(super) model: Option<&'a Plan>,
    /// The first temperature, in paces.
    pub(super) heat: f64,
    pub(super) pace: f64,
    pub(super) most_steps: f64,
    /// The share of the budget by which it must be cold.
    pub(super) end: f64,
}

enum Tables<'a> {
    Waiting(State<'a>),
    Fixed(Grid),
}

pub(super) struct Anneal<'a> {
    tables: Tables<'a>,
    aim: Aim,
    cooling: Cooling,
    /// The temperature at which it begins to close.
    closing: f64,
}

impl<'a> Anneal<'a> {
    /// One that allows no overrun, and may cool more than once.
    pub(super) fn strict(shop: &'a Shop, start: Plan, aim: Aim, cooling: Cooling) -> Self {
        let ceilings = vec![f64::INFINITY; start.order.len()];
        Self { tables: Tables::Waiting(State::new(shop, start, ceilings)), aim, cooling, closing: 0.0 }
    }

    pub(super) fn new(shop: &'a Shop, brief: Brief<'_>, meter: &Meter, random: &mut Random) -> Self {
        let Brief { start, aim, model, heat, pace, most_steps, end } = brief;
        let (count, idles) = (start.order.len(), shop.idles(&start));
        let is_fixed = seldom_waits(&idles, pace) && Grid::suits(shop, &start);
        let cut = (random.pick(&CUTS) * pace).round() as Time;
        let mut ceilings = match model {
            Some(model) => ceilings(&idles, &shop.idles(model), aim.kept, cut.min(0)),
            None => ceilings(&idles, &idles, aim.kept, cut),
        };
        let (tables, step) = if is_fixed {
            (Tables::Fixed(Grid::new(shop, start, &ceilings)), GRID_STEP)
        } else {
            // Late in a plan a wait delays few products, and so may be worth it.
            let share = if random.chance(STRICT) { 0.0 } else { 0.4 + 1.2 * random.unit() };
            let bounded = (count as f64 * share) as usize;
            ceilings[bounded.clamp(aim.kept, count)..].fill(f64::INFINITY);
            (Tables::Waiting(State::new(shop, start, ceilings)), 1.0)
        };
        let steps = step * STEPS * (count + shop.options.len()) as f64 * free_share(shop, aim.kept);
        let cooling = Cooling::new(pace * heat, pace * COLD, steps.min(most_steps)).starting_at(meter).ending_at(end);
        Self { tables, aim, cooling, closing: pace * COLD * (heat / COLD).powf(CLOSING) }
    }

    pub(super) fn plan(&self) -> &Plan {
        match &self.tables {
            Tables::Waiting(state) => state.plan(),
            Tables::Fixed(grid) => grid.plan(),
        }
    }

    /// What the meter is to count for a burst.
    pub(super) fn burst_steps(&self) -> u64 {
        if matches!(self.tables, Tables::Fixed(_)) { (GRID_STEP * BURST as f64) as u64 } else { BURST }
    }

    pub(super) fn burst(&mut self, walker: &mut Walker<'_>, meter: &Meter) {
        let temperature = self.cooling.temperature(meter);
        let fades = temperature >= self.closing;
        match &mut self.tables {
            Tables::Waiting(state) => walker.burst(state, &self.aim, temperature, fades),
            Tables::Fixed(grid) => walker.burst(grid, &self.aim, temperature, fades),
        }
    }

    pub(super) fn has_cooled(&self) -> bool {
        self.cooling.cycle() > 0
    }
}

/// Whether the assembly machine hardly waits once it has begun, by [`Shop::idles`].
fn seldom_waits(idles: &[Time], pace: f64) -> bool {
    (idles[idles.len() - 1] - idles[0]) as f64 <= 2.0 * pace
}

/// The share of a whole search's steps that one needs which keeps so many products.
pub(super) fn free_share(shop: &Shop, kept: usize) -> f64 {
    (1.0 - kept as f64 / shop.products.len() as f64).powi(2)
}

/// The lesser of two plans' idle times, less a cut. The kept places stay, and none falls below the last of those, or
/// below the first wait.
fn ceilings(own: &[Time], model: &[Time], kept: usize, cut: Time) -> Vec<f64> {
    let floor = kept.checked_sub(1).map_or(own[0].min(model[0]), |last| own[last]);
    let later = own.iter().zip(model).skip(kept).map(|(own, model)| (own.min(model) - cut).max(floor));
    own[..kept].iter().copied().chain(later).map(|idle| idle as f64).collect()
}
