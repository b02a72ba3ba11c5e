//! One thread's search. It cools once toward an end of the front. Then beams and short anneals take turns, each aimed
//! at one number of tardy products.

use sched_core::toolkit::{Cooling, Meter, Random};

use super::anneal::{Aim, Annealer, BURST};
use super::beam::{Beam, Errand};
use super::bulges::bulges;
use super::construct::graft;
use super::draws::about;
use crate::archive::Archive;
use crate::shop::{Plan, Score, Shop};

/// Shares of the budget: for the opening, for a beam or an anneal, and of the rest for all beams.
pub(super) const OPENING: f64 = 0.07;
const ONE_BEAM: f64 = 0.025;
const LONGEST_ANNEAL: f64 = 0.1;
const ALL_BEAMS: f64 = 0.65;
/// The last temperature, the least with which a short anneal starts, and that for a beam's plan; in paces.
const COLD: f64 = 0.1;
const WARM: f64 = 0.15;
const POLISHING: f64 = 0.22;
/// An opening cycle's steps for each product and decision, and a short anneal's for each decision.
const OPENING_STEPS: f64 = 100.0;
const FILLING_STEPS: f64 = 300.0;
/// Grafts that are tried as they are, in each round.
const GRAFTS: usize = 200;
/// How often a search tries for fewer tardy products than any plan has.
const PUSHING: f64 = 0.2;
/// How often one of the others aims where the front bulges.
const MENDING: f64 = 0.35;

pub(super) struct Island<'a> {
    shop: &'a Shop,
    pub(super) annealer: Annealer<'a>,
    cooling: Cooling,
    beam: Option<Beam<'a>>,
    beam_steps: u64,
    least_tardy: usize,
    random: Random,
    /// The mean time from one product to the next, which sets the scale of temperatures and penalties.
    pace: f64,
}

impl<'a> Island<'a> {
    pub(super) fn new(shop: &'a Shop, archive: Archive, bound: Score, number: usize, mut random: Random) -> Self {
        let (count, points) = (shop.products.len() as f64, archive.points());
        let wants_punctuality = number.is_multiple_of(2);
        let plan = points[if wants_punctuality { 0 } else { points.len() - 1 }].1.clone();
        let mut annealer = Annealer::new(shop, plan, archive, bound, Random::new(random.bits(), 0));
        let pace = (annealer.end() / count).max(1.0);
        let penalty = pace * count * if wants_punctuality { 0.5 } else { 0.005 };
        annealer.aim = Aim { cap: bound.0, penalty, reach: 3.0 * pace, kept: 0 };
        let steps = OPENING_STEPS * (count + shop.options.len() as f64) * count;
        let cooling = Cooling::new(pace * count.sqrt(), pace * COLD, steps).ending_at(OPENING);
        Self { shop, annealer, cooling, beam: None, beam_steps: 0, least_tardy: bound.0, random, pace }
    }

    pub(super) fn open(&mut self, meter: &mut Meter) {
        while meter.take(BURST) {
            self.annealer.burst(self.cooling.temperature(meter), meter);
        }
        // Spent at once, so that the next round begins with a choice.
        self.cooling = Cooling::new(self.pace, self.pace, 0.0);
    }

    pub(super) fn fill_in(&mut self, meter: &mut Meter) {
        for _ in 0..GRAFTS.min(self.points().len().pow(2)) {
            if meter.take(self.shop.options.len() as u64 / 16 + 1) {
                let point = self.random.below(self.points().len());
                let (plan, _) = self.grafted(point);
                self.annealer.offer(&plan);
            }
        }
        while meter.take(self.beam.as_ref().map_or(BURST, Beam::last_steps)) {
            match &mut self.beam {
                Some(beam) => {
                    self.beam_steps += beam.last_steps();
                    if !beam.grow(&mut self.random) {
                        self.polish(meter);
                    }
                }
                None => match self.cooling.temperature(meter) {
                    temperature if self.cooling.cycle() == 0 => self.annealer.burst(temperature, meter),
                    _ => self.choose(meter),
                },
            }
        }
    }

    fn points(&self) -> &[(Score, Plan)] {
        self.annealer.archive().points()
    }

    /// The plan of a point of the archive with the beginning of another, and the length of that. A good beginning is
    /// hard to find, and serves the whole front.
    fn grafted(&mut self, point: usize) -> (Plan, usize) {
        let (points, random) = (self.annealer.archive().points(), &mut self.random);
        let anywhere = random.below(points.len());
        let head = &points[random.pick(&[anywhere, points.len() - 1])].1;
        let count = (head.order.len() as f64 * 0.7 * random.unit().powi(2)) as usize;
        (graft(self.shop, head, count, &points[point].1), count)
    }

    /// A point of the archive to start from, and a number of tardy products near it to aim at.
    fn draw_target(&mut self) -> (usize, usize) {
        let front: Vec<Score> = self.points().iter().map(|(score, _)| *score).collect();
        let (bulges, last, random) = (bulges(&front), front.len() - 1, &mut self.random);
        if bulges.iter().any(|&bulge| bulge > 0.0) && random.chance(MENDING) {
            let cap = front[0].0 + random.weighted(&bulges);
            let within = front.partition_point(|point| point.0 <= cap) - 1;
            return (random.pick(&[within.saturating_sub(1), within, within + 1, within + 1]).min(last), cap);
        }
        // The ends of the front are the hardest to reach, and improve their neighbours too.
        let anywhere = random.below(last + 1);
        let point = random.pick(&[0, last, anywhere, anywhere, anywhere / 2]);
        (point, (front[point].0 + random.pick(&[0, 1, 1, 1, 1, 2])).saturating_sub(1).max(front[0].0))
    }

    /// Starts the next beam or anneal.
    fn choose(&mut self, meter: &Meter) {
        let fewest = self.points()[0].0.0;
        let pushes = fewest > self.least_tardy && self.random.chance(PUSHING);
        let (point, cap) = if pushes { (0, fewest - 1) } else { self.draw_target() };
        let (mut plan, mut grafted) = (self.points()[point].1.clone(), 0);
        if pushes {
            if self.random.chance(0.6) {
                plan = self.annealer.closest().clone();
            }
        } else if self.random.chance(0.25) {
            (plan, grafted) = self.grafted(point);
        }
        if self.beam_steps as f64 <= ALL_BEAMS * meter.taken() as f64 * (1.0 - OPENING / meter.used()) {
            let kept = if grafted > 0 { grafted } else { self.draw_kept(0.35, 0.6) };
            let share = about(ONE_BEAM, 2.0, &mut self.random) * self.free_share(kept);
            let steps = expected_steps(meter) * share.min(1.0 - meter.used());
            let errand = Errand { start: &plan, kept, cap, urgency: if pushes { 8.0 } else { 1.0 }, pace: self.pace };
            self.beam = Beam::new(self.shop, &errand, steps, &mut self.random);
        }
        if self.beam.is_none() {
            let penalty = self.delay_of_all(if pushes { &[0.5, 2.0, 8.0] } else { &[0.02, 0.1, 0.3, 2.0] });
            let reach = self.pace * self.random.pick(&[1.0, 3.0, 10.0]);
            let heat = WARM * (plan.order.len() as f64).powf(self.random.unit());
            let aim = Aim { cap, penalty, reach, kept: self.draw_kept(0.5, 0.85) };
            self.anneal(plan, aim, heat, meter);
        }
    }

    /// How many first products a search leaves alone: with this chance some, up to a share of all.
    fn draw_kept(&mut self, chance: f64, most: f64) -> usize {
        let share = if self.random.chance(chance) { most * self.random.unit() } else { 0.0 };
        (share * self.shop.products.len() as f64) as usize
    }

    /// The share of a whole search's steps that one needs which keeps so many products.
    fn free_share(&self, kept: usize) -> f64 {
        (1.0 - kept as f64 / self.shop.products.len() as f64).powi(2)
    }

    /// The flow time of delaying every product by one of these numbers of paces.
    fn delay_of_all(&mut self, paces: &[f64]) -> f64 {
        self.random.pick(paces) * self.pace * self.shop.products.len() as f64
    }

    /// Offers the beam's plans, and anneals the best gently: the beam tried only some of each product's ways.
    fn polish(&mut self, meter: &Meter) {
        let Some(beam) = self.beam.take() else { return };
        let (plans, cap) = (beam.plans(), beam.cap());
        plans.iter().for_each(|plan| self.annealer.offer(plan));
        let penalty = self.delay_of_all(if cap < self.points()[0].0.0 { &[2.0] } else { &[0.3] });
        if let Some(best) = plans.into_iter().next() {
            self.anneal(best, Aim { cap, penalty, reach: 3.0 * self.pace, kept: 0 }, POLISHING, meter);
        }
    }

    fn anneal(&mut self, plan: Plan, aim: Aim, heat: f64, meter: &Meter) {
        let steps = FILLING_STEPS * (plan.order.len() + self.shop.options.len()) as f64 * self.free_share(aim.kept);
        let steps = steps.min(LONGEST_ANNEAL * expected_steps(meter));
        self.cooling = Cooling::new(self.pace * heat, self.pace * COLD, steps).starting_at(meter);
        self.annealer.aim = aim;
        self.annealer.restart(plan);
    }
}

/// The steps of the whole budget, at the speed so far.
fn expected_steps(meter: &Meter) -> f64 {
    meter.taken() as f64 / meter.used().max(1e-9)
}
