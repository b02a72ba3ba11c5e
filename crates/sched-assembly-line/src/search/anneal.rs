//! Simulated annealing in a sliding window. The count alone is flat, so it weighs each order against the time that it uses.

use std::cmp::Reverse;

use sched_core::toolkit::{Cooling, Follower, Meter, Random, Run};

use super::window::{Use, Window};
use crate::plan::Placement;
use crate::shop::{Shop, mean_time};

/// Temperatures, and an order's worth, in mean processing times. The worth is far above the temperature, so that the
/// search trades orders but seldom just drops one.
const HOT: f64 = 0.55;
const COLD: f64 = 0.14;
const WORTH: f64 = 12.0;
/// Adaptive weights, as in guided local search: what a sweep adds to the bonus of an order that is left out, and the
/// greatest bonus, in mean processing times. It stays well below an order's worth, so one order never outweighs two.
const BONUS_STEP: f64 = 0.02;
const GREATEST_BONUS: f64 = 2.0;
/// A cycle's steps, for each pair of orders. Only a small instance gets through one, and is then annealed again.
const STEPS_PER_PAIR: f64 = 400.0;
/// The window soon moves on, since the slack that a sweep gathers serves the whole plan.
const TRIES_PER_ORDER: usize = 3;
/// The weights of the parts of a window's use. Busy time weighs most, since no later sweep can win it back.
const BUSY_WEIGHT: f64 = 0.5;
const LINE_WEIGHT: f64 = 0.15;
const COPY_WEIGHT: f64 = 0.07;

pub(super) struct Annealer<'a> {
    /// The shop, and its mirror image.
    shops: [&'a Shop; 2],
    run: &'a Run<'a>,
    bound: usize,
    random: Random,
    cooling: Cooling,
    scale: f64,
    /// The plan, and the shop whose time it is in.
    current: (Vec<Placement>, usize),
    best: Vec<Placement>,
    /// What each order is worth beyond the rest. It grows while the order is left out, so that it can take the place of
    /// one that would also fit elsewhere.
    bonuses: Vec<f64>,
    pool: Vec<usize>,
    list: Vec<(usize, usize)>,
}

fn mirror(plan: &mut [Placement], shop: &Shop) {
    plan.iter_mut().for_each(|placement| {
        (placement.begin, placement.end) = (shop.horizon - placement.end, shop.horizon - placement.begin)
    });
    plan.reverse();
    plan.sort_by_key(|placement| (placement.begin, placement.end));
}

impl<'a> Annealer<'a> {
    pub(super) fn new(
        shops: [&'a Shop; 2],
        run: &'a Run<'a>,
        mut start: Vec<Placement>,
        bound: usize,
        island: usize,
    ) -> Self {
        start.sort_by_key(|placement| (placement.begin, placement.end));
        let (scale, steps) = (mean_time(shops[0]), STEPS_PER_PAIR * (shops[0].orders.len() as f64).powi(2));
        let (cooling, random) = (Cooling::new(scale * HOT, scale * COLD, steps), run.random(island));
        let bonuses = vec![0.0; shops[0].orders.len()];
        Self {
            bonuses,
            shops,
            run,
            bound,
            random,
            cooling,
            scale,
            current: (start.clone(), 0),
            best: start,
            pool: Vec::new(),
            list: Vec::new(),
        }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) {
        while meter.step() {
            let (cycle, temperature) = (self.cooling.cycle(), self.cooling.temperature(meter));
            if self.cooling.cycle() > cycle {
                self.cooling.reheat_to(self.scale * HOT * self.random.pick(&[1.0, 1.5, 4.0]));
            }
            self.sweep(temperature, meter);
        }
    }

    pub(super) fn into_best(self) -> Vec<Placement> {
        self.best
    }

    fn sweep(&mut self, temperature: f64, meter: &mut Meter) {
        let shop = self.shops[self.current.1];
        let width = (4 + shop.lines()) << self.random.geometric().min(2);
        let mut window = Window::new(shop, &self.current.0);
        window.fill(1 + self.random.below(width));
        while self.improve(&mut window, temperature, meter) && !window.is_last() {
            window.advance(width / 2);
            window.fill(width);
        }
        self.current = (window.plan(), 1 - self.current.1);
        mirror(&mut self.current.0, shop);
        let (step, most) = (self.scale * BONUS_STEP, self.scale * GREATEST_BONUS);
        self.bonuses.iter_mut().for_each(|bonus| *bonus += step);
        self.current.0.iter().for_each(|placement| self.bonuses[placement.order] -= step * 1.3);
        self.bonuses.iter_mut().for_each(|bonus| *bonus = bonus.clamp(0.0, most));
    }

    /// Returns whether the budget allows more.
    fn improve(&mut self, window: &mut Window<'_>, temperature: f64, meter: &mut Meter) -> bool {
        let worth = self.scale * WORTH;
        let energy_of = |used: Use| {
            BUSY_WEIGHT * used.busy as f64 + LINE_WEIGHT * used.line_ends as f64 + COPY_WEIGHT * used.copy_ends as f64
                - worth * used.orders as f64
        };
        let (shop, mut energy) = (self.shops[self.current.1], energy_of(window.open(&mut self.pool)));
        energy -= window.tried().map(|order| self.bonuses[order]).sum::<f64>();
        self.pool.extend(window.placements.iter().map(|placement| placement.order));
        for tried in 0..TRIES_PER_ORDER * (window.placements.len() + 1) {
            if !meter.step() {
                return false;
            }
            self.list.clear();
            self.list.extend(window.placements.iter().map(|placement| (placement.order, placement.line)));
            // The first trial only moves the orders as early as they can be.
            if tried > 0 && change(shop, &mut self.list, &self.pool, &mut self.random).is_none() {
                continue;
            }
            let Some(trial) = window.try_list(&self.list).map(energy_of) else { continue };
            let trial = trial - window.tried().map(|order| self.bonuses[order]).sum::<f64>();
            if trial <= energy + temperature * self.random.exponential() && window.accept() {
                energy = trial;
                if window.count() > self.best.len() {
                    self.keep(window.plan(), meter);
                }
            }
        }
        true
    }

    fn keep(&mut self, plan: Vec<Placement>, meter: &mut Meter) {
        self.best = plan;
        if self.current.1 == 1 {
            mirror(&mut self.best, self.shops[0]);
        }
        self.run.found((self.best.len() as i64).into());
        if self.best.len() >= self.bound {
            meter.settle();
        }
    }
}

/// The quickest of a few random lines.
fn some_line(shop: &Shop, order: usize, random: &mut Random) -> Option<usize> {
    let (times, draws) = (&shop.orders[order].times, 1 + random.below(2 * shop.lines()));
    (0..draws).map(|_| random.below(times.len())).filter(|&line| times[line] >= 0).min_by_key(|&line| times[line])
}

/// Adds an order, puts one in another's place, moves one, swaps two, or drops one.
fn change(shop: &Shop, list: &mut Vec<(usize, usize)>, pool: &[usize], random: &mut Random) -> Option<()> {
    let (kind, at, to) =
        (if list.is_empty() { 0 } else { random.below(16) }, random.below(list.len()), random.below(list.len()));
    match kind {
        0..7 => {
            let order =
                *pool.get(random.below(pool.len())).filter(|&&order| list.iter().all(|entry| entry.0 != order))?;
            let entry = (order, some_line(shop, order, random)?);
            if kind < 2 {
                list.insert(random.below(list.len() + 1), entry);
            } else {
                let replaced =
                    (at..list.len()).chain(0..at).find(|&place| list[place].1 == entry.1 && kind < 6).unwrap_or(at);
                list.remove(replaced);
                list.insert(if kind & 1 == 0 { replaced } else { to }, entry);
            }
        }
        7..12 => {
            let (order, line) = list.remove(at);
            list.insert(to, (order, if kind < 10 { line } else { some_line(shop, order, random)? }));
        }
        12..14 => list.swap(at, to),
        14 => (list[at].0, list[to].0) = (list[to].0, list[at].0),
        _ => _ = list.remove(at),
    }
    Some(())
}

impl Follower for Annealer<'_> {
    type Solution = (Vec<Placement>, usize);
    type Cost = (Reverse<usize>, i64);

    fn current(&self) -> Option<(Self::Cost, &Self::Solution)> {
        let plan = &self.current.0;
        let busy = plan.iter().map(|placement| placement.end - placement.begin).sum();
        self.cooling.is_last().then_some(((Reverse(plan.len()), busy), &self.current))
    }

    fn adopt(&mut self, solution: &Self::Solution) {
        self.current.clone_from(solution);
    }
}
