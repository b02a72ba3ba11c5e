//! One thread's search. It cools once toward an end of the front. Then each round tries for fewer tardy products, and
//! lets beams and short anneals take turns, each aimed at one number of them. It ends by quenching the points.

use sched_core::toolkit::{Cooling, Meter, Random};

use super::anneal::{Anneal, Brief, free_share};
use super::beam::{Beam, Errand};
use super::draws::about;
use super::records::Records;
use super::squeeze::{SPELL, Squeezer};
use super::targets::{draw_target, grafted, plan_beyond, slope};
use super::tolls::Aim;
use super::walk::Walker;
use crate::archive::Archive;
use crate::shop::{Plan, Score, Shop};

/// Shares of the budget: for the opening, for squeezing in vain in one round, and for a beam or an anneal.
pub(super) const OPENING: f64 = 0.07;
const SQUEEZING: f64 = 0.003;
const ONE_BEAM: f64 = 0.02;
const LONGEST_ANNEAL: f64 = 0.1;
/// The beams' share after the opening.
const ALL_BEAMS: f64 = 0.78;
/// First temperatures, in paces: the least of a short anneal, that for a beam's plan, and that for a squeezed one.
const WARM: f64 = 0.15;
const POLISHING: f64 = 0.2;
const LOOSENING: f64 = 0.5;
/// An opening cycle's steps for each product and decision.
const OPENING_STEPS: f64 = 100.0;
/// The budget beyond this share goes to quenches: each from this temperature, with so many steps for each decision.
pub(super) const QUENCHING: f64 = 0.96;
const QUENCH_HEAT: f64 = 0.04;
const QUENCH_STEPS: f64 = 20.0;
/// Grafts that are tried as they are, in each round; and how often a search starts from one.
const GRAFTS: usize = 200;
const GRAFTING: f64 = 0.2;
/// How often an anneal is held to the waits of a plan with more tardy products.
const MODELLING: f64 = 0.3;

enum Task<'a> {
    Beam(Box<Beam<'a>>),
    Anneal(Box<Anneal<'a>>),
    Choice,
}

pub(super) struct Island<'a> {
    shop: &'a Shop,
    pub(super) walker: Walker<'a>,
    task: Task<'a>,
    beam_steps: u64,
    squeezer: Option<Squeezer<'a>>,
    /// Whether the front's first plan is as squeezing left it, with no regard to its flow time.
    is_squeezed: bool,
    bound: Score,
    random: Random,
    /// The mean time from one product to the next, which sets the scale of temperatures and penalties.
    pace: f64,
}

impl<'a> Island<'a> {
    pub(super) fn new(shop: &'a Shop, archive: &Archive, bound: Score, number: usize, mut random: Random) -> Self {
        let (count, points) = (shop.products.len() as f64, archive.points());
        let wants_punctuality = number.is_multiple_of(2);
        let plan = points[if wants_punctuality { 0 } else { points.len() - 1 }].1.clone();
        let walker = Walker::new(shop, Records::new(shop, archive), Random::new(random.bits(), 0));
        let pace = (shop.progress(&plan.order, &plan.choices).end as f64 / count).max(1.0);
        let aim = Aim { cap: bound.0, penalty: pace * count * if wants_punctuality { 0.5 } else { 0.005 }, kept: 0 };
        let steps = OPENING_STEPS * (count + shop.options.len() as f64) * count;
        let cooling = Cooling::new(pace * count.sqrt(), pace * 0.1, steps).ending_at(OPENING);
        let task = Task::Anneal(Box::new(Anneal::strict(shop, plan, aim, cooling)));
        Self { shop, walker, task, beam_steps: 0, squeezer: None, is_squeezed: false, bound, random, pace }
    }

    pub(super) fn open(&mut self, meter: &mut Meter) {
        let Task::Anneal(mut anneal) = std::mem::replace(&mut self.task, Task::Choice) else { return };
        self.walker.shifter.follow(anneal.plan());
        while self.goes_on(meter, anneal.burst_steps()) {
            anneal.burst(&mut self.walker, meter);
        }
    }

    pub(super) fn fill_in(&mut self, meter: &mut Meter) {
        self.squeeze(meter);
        for _ in 0..GRAFTS.min(self.archive().points().len().pow(2)) {
            if meter.take(self.shop.options.len() as u64 / 16 + 1) {
                let point = self.random.below(self.archive().points().len());
                let (plan, _) = grafted(self.shop, self.walker.records.archive(), point, &mut self.random);
                self.walker.records.offer(&plan);
            }
        }
        if let Task::Anneal(anneal) = &self.task {
            self.walker.shifter.follow(anneal.plan());
        }
        while self.goes_on(meter, self.next_steps()) {
            match &mut self.task {
                Task::Beam(beam) => {
                    self.beam_steps += beam.last_steps();
                    if !beam.grow(&mut self.random) {
                        let (plans, cap) = (beam.plans(), beam.cap());
                        self.polish(plans, cap, meter);
                    }
                }
                Task::Anneal(anneal) => {
                    anneal.burst(&mut self.walker, meter);
                    if anneal.has_cooled() {
                        self.task = Task::Choice;
                    }
                }
                Task::Choice => self.choose(meter),
            }
        }
    }

    /// Takes points down to the last tick of flow time. Other anneals end too warm for that.
    pub(super) fn quench(&mut self, meter: &mut Meter) {
        let (heat, decisions) = (QUENCH_HEAT * self.pace, self.shop.products.len() + self.shop.options.len());
        let cooling = Cooling::new(heat, heat / 8.0, QUENCH_STEPS * decisions as f64);
        while self.goes_on(meter, self.setup_steps()) {
            let point = self.random.below(self.archive().points().len());
            let ((cap, _), plan) = self.archive().points()[point].clone();
            self.walker.shifter.follow(&plan);
            let aim = Aim { cap, penalty: 3.0 * self.worth(cap), kept: 0 };
            let mut anneal = Anneal::strict(self.shop, plan, aim, cooling.starting_at(meter));
            while !anneal.has_cooled() && self.goes_on(meter, anneal.burst_steps()) {
                anneal.burst(&mut self.walker, meter);
            }
        }
    }

    fn setup_steps(&self) -> u64 {
        self.shop.options.len() as u64 / 4 + 1
    }

    fn next_steps(&self) -> u64 {
        match &self.task {
            Task::Beam(beam) => beam.last_steps(),
            Task::Anneal(anneal) => anneal.burst_steps(),
            Task::Choice => self.setup_steps(),
        }
    }

    /// Takes so many steps from the meter, unless they are spent or the bound is met.
    fn goes_on(&self, meter: &mut Meter, steps: u64) -> bool {
        if !self.archive().wants(self.bound) {
            meter.settle();
        }
        meter.take(steps)
    }

    fn archive(&self) -> &Archive {
        self.walker.records.archive()
    }

    /// Looks for ever fewer tardy products, from where the last round left off, until that takes too long.
    fn squeeze(&mut self, meter: &mut Meter) {
        let mut until = meter.used() + SQUEEZING;
        while meter.used() < until && self.archive().points()[0].0.0 > self.bound.0 && meter.take(SPELL) {
            let ((fewest, _), plan) = &self.walker.records.archive().points()[0];
            let squeezer = match &mut self.squeezer {
                Some(squeezer) if squeezer.cap() < *fewest => squeezer,
                outdone => outdone.insert(Squeezer::new(self.shop, plan, &mut self.random)),
            };
            if let Some(plan) = squeezer.spell(&mut self.walker.shifter, &mut self.random) {
                self.walker.records.offer(plan);
                (until, self.is_squeezed) = (meter.used() + SQUEEZING, true);
            }
        }
    }

    /// Starts the next beam or anneal.
    fn choose(&mut self, meter: &Meter) {
        let archive = self.walker.records.archive();
        if std::mem::take(&mut self.is_squeezed) {
            let ((cap, _), plan) = archive.points()[0].clone();
            return self.anneal(plan, Aim { cap, penalty: 1e30, kept: 0 }, LOOSENING, Some(2), meter);
        }
        let (point, cap) = draw_target(archive, &mut self.random);
        let (plan, graft) = match self.random.chance(GRAFTING) {
            true => grafted(self.shop, archive, point, &mut self.random),
            false => (archive.points()[point].1.clone(), 0),
        };
        if let Some(beam) = self.beam(&plan, graft, cap, meter) {
            self.task = Task::Beam(Box::new(beam));
            return;
        }
        let penalty = self.worth(cap) * about(2.5, 3.0, &mut self.random);
        let aim = Aim { cap, penalty, kept: self.draw_kept(0.5, 0.85) };
        let (heat, model) = (WARM * (plan.order.len() as f64).powf(0.4 * self.random.unit()), self.draw_model());
        self.anneal(plan, aim, heat, model, meter);
    }

    /// A beam, if it is the beams' turn and time allows one. It keeps the first `graft` products, if there are any.
    fn beam(&mut self, start: &Plan, graft: usize, cap: usize, meter: &Meter) -> Option<Beam<'a>> {
        if self.beam_steps as f64 > ALL_BEAMS * meter.taken() as f64 * (1.0 - OPENING / meter.used()) {
            return None;
        }
        let kept = if graft > 0 { graft } else { self.draw_kept(0.35, 0.6) };
        let share = about(ONE_BEAM, 2.0, &mut self.random) * free_share(self.shop, kept);
        let steps = expected_steps(meter) * share.min(QUENCHING - meter.used());
        let penalty = 0.78 * (self.worth(cap) * self.delay_of_all()).sqrt();
        Beam::new(self.shop, &Errand { start, kept, cap, penalty, pace: self.pace }, steps, &mut self.random)
    }

    /// Offers a beam's plans, and anneals the best gently: the beam tried only some of each product's ways.
    fn polish(&mut self, plans: Vec<Plan>, cap: usize, meter: &Meter) {
        plans.iter().for_each(|plan| self.walker.records.offer(plan));
        self.task = Task::Choice;
        if let Some(best) = plans.into_iter().next() {
            let aim = Aim { cap, penalty: 3.0 * self.worth(cap), kept: self.draw_kept(0.5, 0.6) };
            let model = self.draw_model();
            self.anneal(best, aim, POLISHING, model, meter);
        }
    }

    /// `model` is how many points beyond the cap the plan lies whose waits it is held to.
    fn anneal(&mut self, start: Plan, aim: Aim, heat: f64, model: Option<usize>, meter: &Meter) {
        self.walker.shifter.follow(&start);
        let model = model.map(|points| plan_beyond(self.walker.records.archive(), aim.cap, points));
        let most_steps = LONGEST_ANNEAL * expected_steps(meter);
        let brief = Brief { start, aim, model, heat, pace: self.pace, most_steps, end: QUENCHING };
        self.task = Task::Anneal(Box::new(Anneal::new(self.shop, brief, meter, &mut self.random)));
    }

    fn draw_model(&mut self) -> Option<usize> {
        self.random.chance(MODELLING).then(|| 1 + self.random.below(3))
    }

    /// How many first products a search leaves alone: with this chance some, up to a share of all.
    fn draw_kept(&mut self, chance: f64, most: f64) -> usize {
        let share = if self.random.chance(chance) { most * self.random.unit() } else { 0.0 };
        (share * self.shop.products.len() as f64) as usize
    }

    /// What one tardy product is worth in flow time, around so many; something even where the front is flat.
    fn worth(&self, cap: usize) -> f64 {
        slope(self.archive(), cap) + 0.03 * self.delay_of_all()
    }

    /// The flow time of delaying every product by a pace.
    fn delay_of_all(&self) -> f64 {
        self.pace * self.shop.products.len() as f64
    }
}

/// The steps of the whole budget, at the speed so far.
fn expected_steps(meter: &Meter) -> f64 {
    meter.taken() as f64 / meter.used().max(1e-9)
}
