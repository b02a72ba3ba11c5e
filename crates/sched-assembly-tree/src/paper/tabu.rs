//! The tabu search (section VII-C).

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use sched_core::toolkit::{Islands, Meter, Outcome, Random, Run};
use sched_core::{Method, Parameter, SolveError};

use super::encoding::{Candidate, Rank};
use super::start::{START, Start};
use super::{BATCH_MUTATION, TIMEOUT};
use crate::Instance;
use crate::bound::Bounds;
use crate::goal::Cost;
use crate::shop::Shop;
use crate::timing::Timeline;

/// The paper gives each a process of its own.
const SEARCHES: usize = 32;

pub(crate) const TABU_SEARCH: Method<Instance> = Method::new(
    "ts",
    "tabu search on the (L, B) encoding; runs for the paper's 3 minutes unless limited",
    &[
        Parameter::whole("neighbours", "100", [1, 100_000], "mutations tried in an iteration"),
        Parameter::whole("tabu-size", "25", [0, 100_000], "how many recent candidates are forbidden"),
        Parameter::whole(
            "patience",
            "50",
            [1, 1_000_000],
            "iterations without gain before a random neighbour is taken",
        ),
        Parameter::whole(
            "searches",
            "0",
            [0, 256],
            "independent searches; 0 is one a thread, or 32 with no time limit",
        ),
        Parameter::whole(
            "restart",
            "100",
            [0, 1_000_000_000],
            "least iterations without a new best before a fresh start; 0 is never",
        ),
        BATCH_MUTATION,
        START,
    ],
    solve,
);

struct Rules {
    neighbours: usize,
    tabu_size: usize,
    patience: usize,
    restart: usize,
    batch_chance: f64,
}

struct Search {
    number: usize,
    random: Random,
    current: (Rank, Candidate),
    best: (Rank, Candidate),
    tabu: VecDeque<u64>,
    stalled: usize,
    descent: Descent,
}

/// A search since it last started.
struct Descent {
    best: Cost,
    iterations: usize,
    iterations_to_best: usize,
}

impl Descent {
    fn new(first: Rank) -> Self {
        Self { best: first.cost, iterations: 0, iterations_to_best: 0 }
    }

    /// Counts an iteration. A descent is spent when it has gone without a new best for as long as it took to find that.
    fn is_spent_after(&mut self, rank: Rank, least: usize) -> bool {
        self.iterations += 1;
        // Batch sizes creep for ever, so a gain in makespan counts from a thousandth on.
        if rank.cost < (Cost { makespan: self.best.makespan - self.best.makespan / 1000, ..self.best }) {
            (self.best, self.iterations_to_best) = (rank.cost, self.iterations);
        }
        least > 0 && self.iterations - self.iterations_to_best >= least.max(self.iterations_to_best)
    }
}

fn solve(instance: &Instance, run: &Run<'_>) -> Result<Outcome, SolveError> {
    super::admit(instance, "ts")?;
    let (shop, settings) = (&instance.shop, run.settings());
    let budget = run.budget_or_time(TIMEOUT, shop.modes.len());
    let bounds = match Bounds::announced(instance, run) {
        Ok(bounds) => bounds,
        Err(reason) => return Ok(Outcome::Infeasible(reason)),
    };
    let rules = Rules {
        neighbours: settings.whole("neighbours"),
        tabu_size: settings.whole("tabu-size"),
        patience: settings.whole("patience"),
        restart: settings.whole("restart"),
        batch_chance: settings.real("batch-mutation"),
    };
    let mut islands = Islands::new(run, &budget, |_| (Vec::new(), Timeline::new(shop)));
    let count = islands.states().len();
    let searches = match settings.whole("searches") {
        // Sharing a thread would starve a search of its time; but iterations must give one result on any threads.
        0 if budget.is_timed() => count,
        0 => SEARCHES,
        given => given,
    };
    let start = Start::new(instance, run);
    for number in (0..searches).take_while(|&number| number == 0 || !budget.is_over()) {
        let (searches, timeline) = &mut islands.states()[number % count];
        let mut random = run.random(number);
        let current = first_candidate(shop, &start, timeline, &mut random);
        let (best, descent) = (current.clone(), Descent::new(current.0));
        searches.push(Search { number, random, best, current, tabu: VecDeque::new(), stalled: 0, descent });
    }
    islands.round(1.0, |(searches, timeline), meter| {
        while !searches.is_empty() && meter.step() {
            for search in searches.iter_mut() {
                if search.best.0.cost <= bounds.cost {
                    return meter.settle();
                }
                search.iterate(shop, &rules, timeline, meter);
                // Not in the paper: with few threads, one search after another stands in for its 32 side by side.
                if search.descent.is_spent_after(search.current.0, rules.restart) {
                    search.current = first_candidate(shop, &start, timeline, &mut search.random);
                    (search.descent, search.stalled) = (Descent::new(search.current.0), 0);
                }
                search.best.0.cost.announce(instance, run);
            }
        }
    });
    let searches = islands.finish().into_iter().flat_map(|(searches, _)| searches);
    let best = searches.min_by_key(|search| (search.best.0, search.number)).map(|search| search.best.1);
    Ok(start.or_better(best.unwrap_or_default().solution(shop)).outcome(instance, bounds.cost))
}

fn first_candidate(shop: &Shop, start: &Start, timeline: &mut Timeline, random: &mut Random) -> (Rank, Candidate) {
    let first = start.candidate(shop).unwrap_or_else(|| Candidate::random(shop, random));
    (first.rank(shop, timeline), first)
}

fn fingerprint(candidate: &Candidate) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(candidate)
}

impl Search {
    /// Moves to the best neighbour that is not tabu if it is no worse, or to a random one when patience has run out.
    fn iterate(&mut self, shop: &Shop, rules: &Rules, timeline: &mut Timeline, meter: &Meter) {
        let is_stuck = self.stalled >= rules.patience;
        let (mut neighbour, mut chosen) = (Candidate::default(), (Rank::WORST, Candidate::default()));
        let tries = if is_stuck { 1 } else { rules.neighbours };
        for _ in (0..tries).take_while(|tried| tried % 16 != 0 || !meter.is_over()) {
            neighbour.clone_from(&self.current.1);
            neighbour.mutate(shop, rules.batch_chance, &mut self.random);
            let rank = neighbour.rank(shop, timeline);
            if rank < chosen.0 && !self.tabu.contains(&fingerprint(&neighbour)) {
                chosen.0 = rank;
                std::mem::swap(&mut chosen.1, &mut neighbour);
            }
        }
        self.stalled = if chosen.0 < self.current.0 || is_stuck { 0 } else { self.stalled + 1 };
        if chosen.0 <= self.current.0 || is_stuck && chosen.0 < Rank::WORST {
            self.tabu.push_front(fingerprint(&self.current.1));
            self.tabu.truncate(rules.tabu_size);
            self.current = chosen;
            if self.current.0 < self.best.0 {
                self.best = self.current.clone();
            }
        }
    }
}
